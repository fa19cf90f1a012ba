//! Small seeded scenes, full of the coincidences that levels are made of.

use fastrand::Rng;

use crate::rooms::{Level, Point, rectangle};

/// Boxes in a grid. Portals lie on a coarse lattice, so they touch, line up and are grazed; some boxes
/// share several, and some are merged into cells that are not convex.
pub fn lattice(seed: u64) -> Level {
    let mut random = Rng::with_seed(seed);
    let sizes = [[4, 2, 1], [3, 3, 1], [2, 2, 2], [6, 1, 1]][seed as usize % 4];
    let mut level = Level {
        cells: sizes.iter().product(),
        ..Level::default()
    };
    let merged: Vec<usize> = (0..level.cells)
        .map(|cell| {
            if random.u8(..7) == 0 {
                random.usize(..level.cells)
            } else {
                cell
            }
        })
        .collect();
    for cell in 0..level.cells {
        let strides = [1, sizes[0], sizes[0] * sizes[1]];
        let at = [0, 1, 2].map(|k| cell / strides[k] % sizes[k]);
        for axis in (0..3).filter(|&axis| at[axis] + 1 < sizes[axis]) {
            let cells = [cell, cell + strides[axis]].map(|cell| merged[cell]);
            for _ in 0..[0, 1, 1, 1, 1, 2][random.usize(..6)] * usize::from(cells[0] != cells[1]) {
                let spans = [1, 2].map(|k| {
                    let low = random.usize(..3);
                    [low, random.usize(low + 1..4.min(low + 3))]
                        .map(|n| (at[(axis + k) % 3] * 3 + n) as f64 * 16.0)
                });
                let mut points = rectangle(
                    axis,
                    (at[axis] + 1) as f64 * 48.0,
                    spans.map(|s| s[0]),
                    spans.map(|s| s[1]),
                );
                if random.u8(..4) == 0 {
                    points.remove(random.usize(..4));
                }
                level.portals.push((cells, points));
            }
        }
    }
    level
}

/// Triangles anywhere between any cells: they cross each other, and order matters.
pub fn soup(seed: u64) -> Level {
    let mut random = Rng::with_seed(seed);
    let mut level = Level {
        cells: 7,
        ..Level::default()
    };
    while level.portals.len() < 8 {
        let from = random.usize(..6);
        let corners =
            [(); 3].map(|()| glam::IVec3::from_array([(); 3].map(|()| random.i32(0..4) * 32)));
        if (corners[1] - corners[0]).cross(corners[2] - corners[0]) != glam::IVec3::ZERO {
            let points = corners.map(|corner| corner.as_dvec3().to_array());
            level.portals.push((
                [from, random.usize(from + 1..7.min(from + 3))],
                points.into(),
            ));
        }
    }
    level
}

pub fn mapped(mut level: Level, map: impl Fn(Point) -> Point) -> Level {
    level
        .portals
        .iter_mut()
        .flat_map(|(_, points)| points)
        .for_each(|point| *point = map(*point));
    level
}

/// Keeps every coincidence, and leaves nothing along an axis.
pub fn shear([x, y, z]: Point) -> Point {
    [2.0 * x + y, x + y + z, x - y + 3.0 * z]
}

pub fn far_away([x, y, z]: Point) -> Point {
    [x + 1e6, y - 1e6, z + 1e6]
}

/// Cells in a row, with one polygon between each two.
pub fn corridor(polygons: impl IntoIterator<Item = Vec<Point>>) -> Level {
    let portals: Vec<_> = (0..).map(|cell| [cell, cell + 1]).zip(polygons).collect();
    Level {
        cells: portals.len() + 1,
        portals,
        ..Level::default()
    }
}

/// The same level with its cells and portals in another order, and each portal written another way.
/// Also gives the new number of each cell.
pub fn shuffled(level: &Level, seed: u64) -> (Level, Vec<usize>) {
    let mut random = Rng::with_seed(seed);
    let mut numbers: Vec<usize> = (0..level.cells).collect();
    random.shuffle(&mut numbers);
    let mut level = level.clone();
    random.shuffle(&mut level.portals);
    random.shuffle(&mut level.boxes);
    for (cells, points) in &mut level.portals {
        *cells = cells.map(|cell| numbers[cell]);
        points.rotate_left(random.usize(..3));
        if random.bool() {
            cells.reverse();
            points.reverse();
        }
    }
    (level, numbers)
}

pub fn assert_same_but_for_numbers(old: &stabvis::Pvs, new: &stabvis::Pvs, numbers: &[usize]) {
    assert_eq!(old.pair_count(), new.pair_count());
    assert!((0..old.cell_count()).all(|a| old.row(a).all(|b| new.sees(numbers[a], numbers[b]))));
}
