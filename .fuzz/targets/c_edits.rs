//! Sequences of C calls that edit, with any ids and numbers. Each commit must equal a fresh bake.
#![no_main]

use std::ptr::{null, null_mut};

use stabvis_fuzz::c::*;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::from(bytes.last().copied().unwrap_or(0));
    let (mut scene, mut bake) = (null_mut(), null_mut());
    let mut ids = [(); 3].map(|()| vec![Id::default()]);
    // SAFETY: handles are live until destroyed, and every array is as long as the count given with it.
    unsafe {
        stabvis_scene_create(0, &mut scene);
        stabvis_bake_create(scene, &options, null_mut(), &mut bake);
        for &[call, a, b, ref rest @ ..] in bytes.as_chunks::<15>().0.iter().take(40) {
            let numbers = rest.map(number);
            let (values, count) = (numbers.as_ptr(), 3 + usize::from(call >> 7));
            let pick = |kind: usize, n: u8| ids[kind][usize::from(n) % ids[kind].len()];
            let (cell, portal, occluder) = (pick(0, a), pick(1, b), pick(2, a));
            let (mut made, mut other) = (Id::default(), null_mut());
            let indices = [0, 1, 2, 0, 2, u32::from(b % 5)];
            let mesh = Mesh::new(&numbers, &indices);
            let status = match call % 16 {
                0 | 1 => stabvis_scene_add_cell(scene, &mut made),
                2..=5 => {
                    stabvis_scene_add_portal(scene, cell, pick(0, b), values, count, &mut made)
                }
                6 => stabvis_scene_add_occluder(scene, &mesh, null(), &mut made),
                7 => stabvis_scene_remove_cell(scene, cell),
                8 => stabvis_scene_move_portal(scene, portal, values, count),
                9 => stabvis_scene_set_portal_open(scene, portal, a % 2 == 0),
                10 => stabvis_scene_remove_portal(scene, portal),
                11 => stabvis_scene_move_occluder(scene, occluder, values),
                12 => stabvis_scene_remove_occluder(scene, occluder),
                13 => {
                    stabvis_bake_snapshot(bake, &mut other);
                    let (portals, mut cells) =
                        ([portal, pick(1, rest[0]), pick(1, rest[1])], [0; 4]);
                    let statuses = [
                        stabvis_snapshot_stab(
                            other,
                            cell,
                            portals.as_ptr(),
                            usize::from(rest[2] % 4),
                            &mut [0.0; 7],
                        ),
                        stabvis_snapshot_cells_through(
                            other,
                            portal,
                            cell,
                            cells.as_mut_ptr(),
                            4,
                            &mut 0,
                        ),
                    ];
                    stabvis_snapshot_destroy(other);
                    statuses[0].max(statuses[1])
                }
                _ => {
                    let status = stabvis_bake_commit(bake, scene, null_mut(), null_mut());
                    stabvis_scene_destroy(scene);
                    stabvis_bake_begin_edit(bake, &mut scene);
                    assert_eq!(
                        stabvis_bake_create(scene, &options, null_mut(), &mut other),
                        0
                    );
                    let [[_, edited, doubts, _], [_, fresh, more_doubts, _]] =
                        [bake, other].map(|bake| {
                            let mut stats = [32, 0, 0, 0];
                            assert_eq!(stabvis_bake_stats(bake, &mut stats), 0);
                            stats
                        });
                    assert!(edited == fresh || doubts + more_doubts > 0);
                    stabvis_bake_destroy(other);
                    status
                }
            };
            assert_ne!(status, INTERNAL_ERROR);
            if let (0, Some(&kind)) = (status, [0, 0, 1, 1, 1, 1, 2].get(usize::from(call % 16))) {
                ids[kind].push(made);
            }
        }
        stabvis_scene_destroy(scene);
        stabvis_bake_destroy(bake);
    }
});
