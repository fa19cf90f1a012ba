//! Sequences of C calls with any ids and numbers. Each commit must equal a fresh bake.
#![no_main]

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use stabvis as _;

type Handle = *mut c_void;

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Id(u32, u32);

#[repr(C)]
struct Mesh(
    u32,
    u32,
    *const f64,
    usize,
    usize,
    *const u32,
    usize,
    u32,
    u32,
);

#[repr(C)]
struct Options(u32, u32, f64, u32, u32, *const c_void);

const INTERNAL_ERROR: i32 = 10;

unsafe extern "C" {
    fn stabvis_scene_create(cells: u32, out: &mut Handle) -> i32;
    fn stabvis_scene_destroy(scene: Handle);
    fn stabvis_scene_add_cell(scene: Handle, out: &mut Id) -> i32;
    fn stabvis_scene_remove_cell(scene: Handle, cell: Id) -> i32;
    fn stabvis_scene_add_portal(
        scene: Handle,
        from: Id,
        to: Id,
        points: *const f64,
        count: usize,
        out: &mut Id,
    ) -> i32;
    fn stabvis_scene_move_portal(
        scene: Handle,
        portal: Id,
        points: *const f64,
        count: usize,
    ) -> i32;
    fn stabvis_scene_set_portal_open(scene: Handle, portal: Id, open: bool) -> i32;
    fn stabvis_scene_remove_portal(scene: Handle, portal: Id) -> i32;
    fn stabvis_scene_add_occluder(
        scene: Handle,
        mesh: &Mesh,
        transform: *const f64,
        out: &mut Id,
    ) -> i32;
    fn stabvis_scene_move_occluder(scene: Handle, occluder: Id, transform: *const f64) -> i32;
    fn stabvis_scene_remove_occluder(scene: Handle, occluder: Id) -> i32;
    fn stabvis_bake_create(
        scene: Handle,
        options: &Options,
        control: Handle,
        out: &mut Handle,
    ) -> i32;
    fn stabvis_bake_destroy(bake: Handle);
    fn stabvis_bake_stats(bake: Handle, stats: &mut [u64; 4]) -> i32;
    fn stabvis_bake_begin_edit(bake: Handle, out: &mut Handle) -> i32;
    fn stabvis_bake_commit(
        bake: Handle,
        scene: Handle,
        control: Handle,
        changes: *mut Handle,
    ) -> i32;
    fn stabvis_bake_snapshot(bake: Handle, out: &mut Handle) -> i32;
    fn stabvis_snapshot_destroy(snapshot: Handle);
    fn stabvis_snapshot_stab(
        snapshot: Handle,
        start: Id,
        portals: *const Id,
        count: usize,
        out: &mut [f64; 7],
    ) -> i32;
    fn stabvis_snapshot_cells_through(
        snapshot: Handle,
        portal: Id,
        from: Id,
        cells: *mut u32,
        capacity: usize,
        count: &mut usize,
    ) -> i32;
}

/// Mostly a small grid, where everything is degenerate; now and then something extreme.
fn number(byte: u8) -> f64 {
    let extremes = [
        f64::NAN,
        f64::INFINITY,
        1e8,
        -1e9,
        5e-324,
        1e-200,
        1e-9,
        0.1,
    ];
    usize::from(byte)
        .checked_sub(248)
        .map_or(f64::from(byte % 8), |n| extremes[n])
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options(size_of::<Options>() as u32, 1, 0.001, 1, 200, null());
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
            let mesh = Mesh(
                size_of::<Mesh>() as u32,
                2,
                values,
                4,
                24,
                indices.as_ptr(),
                6,
                2,
                0,
            );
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
