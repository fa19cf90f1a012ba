//! The run-time queries of the C API allocate nothing.
#![allow(unsafe_code, reason = "calls as C makes them")]

use std::ptr::null_mut;

use stabvis::{CellShape, Locator, Pvs, Viewer};

use crate::rooms::{Level, ROOM, Triangles};
use crate::tracing::baked;

type Point = [f64; 3];
#[repr(C)]
struct Camera(u32, u32, [f64; 14]);

// These handles are the Rust types themselves.
#[allow(improper_ctypes, reason = "opaque to C")]
unsafe extern "C" {
    safe fn stabvis_pvs_sees(pvs: &Pvs, a: u32, b: u32) -> bool;
    safe fn stabvis_pvs_row(
        pvs: &Pvs,
        cell: u32,
        cells: &mut [u32; 100],
        room: usize,
        count: &mut usize,
    ) -> i32;
    safe fn stabvis_pvs_row_bits(
        pvs: &Pvs,
        cell: u32,
        words: &mut [u64; 2],
        room: usize,
        count: &mut usize,
    ) -> i32;
    safe fn stabvis_locator_locate(locator: &Locator, point: &Point, cell: &mut u32) -> i32;
    safe fn stabvis_locator_touching(
        locator: &Locator,
        low: &Point,
        high: &Point,
        cells: &mut [u32; 100],
        room: usize,
        count: &mut usize,
    ) -> i32;
    safe fn stabvis_camera_perspective(
        camera: &mut Camera,
        cell: u32,
        eye: &Point,
        forward: &Point,
        up: &Point,
        fov: f64,
        aspect: f64,
    ) -> i32;
    safe fn stabvis_viewer_follow(
        viewer: &Viewer,
        cell: u32,
        from: &Point,
        to: &Point,
        out: &mut u32,
    ) -> i32;
    safe fn stabvis_viewer_cull(
        viewer: &mut Viewer,
        camera: &Camera,
        cells: *mut *const u32,
        count: &mut usize,
    ) -> i32;
    safe fn stabvis_viewer_sees(viewer: &Viewer, cell: u32) -> bool;
}

#[test]
fn queries_allocate_nothing() {
    let scene = Level::outdoors(10, 10, u32::MAX, 1).scene();
    let pvs = baked(&scene);
    let place = |cell: usize, share: f64| {
        [(cell % 10) as f64, (cell / 10) as f64, 0.0].map(|x| (x + share) * ROOM)
    };
    let rooms: Vec<_> = (0..100)
        .map(|cell| Triangles::cuboid(place(cell, 0.0), place(cell, 1.0), 1))
        .collect();
    let shape = |cell: usize| {
        [
            CellShape::Mesh(rooms[cell].mesh()),
            CellShape::Hull(&rooms[cell].positions),
        ][cell % 2]
    };
    let locator = Locator::from_shapes((0..100).map(|cell| (cell, shape(cell)))).unwrap();
    let mut viewer = Viewer::new(&scene, &pvs).unwrap().clone();

    assert!(allocation_counter::measure(|| drop(viewer.clone())).count_total > 0);
    let (mut cells, mut count, mut camera) = (
        [0; 100],
        0,
        Camera(size_of::<Camera>() as u32, 0, [0.0; 14]),
    );
    let query = |number: usize| {
        let (eye, mut cell, mut followed) = (place(number, 0.5), 0, 0);
        let statuses = [
            stabvis_locator_locate(&locator, &eye, &mut cell),
            stabvis_locator_touching(&locator, &[0.0; 3], &eye, &mut cells, 100, &mut count),
            stabvis_pvs_row(&pvs, cell, &mut cells, 100, &mut count),
            stabvis_pvs_row_bits(&pvs, cell, &mut [0; 2], 2, &mut count),
            stabvis_viewer_follow(&viewer, 0, &[1.0; 3], &eye, &mut followed),
            stabvis_camera_perspective(
                &mut camera,
                cell,
                &eye,
                &[1.0, 1.0, 0.0],
                &[0.0, 0.0, 1.0],
                2.0,
                2.0,
            ),
            stabvis_viewer_cull(&mut viewer, &camera, null_mut(), &mut count),
        ];
        assert_eq!(
            (statuses, cell, followed),
            ([0; 7], number as u32, number as u32)
        );
        assert!(stabvis_viewer_sees(&viewer, 99) && stabvis_pvs_sees(&pvs, cell, u32::MAX));
    };
    let allocations = allocation_counter::measure(|| (0..100).for_each(query));
    assert_eq!(allocations.count_total, 0);
}
