//! Random lines, which find most pairs far more cheaply than a search. They change no result.

use fastrand::Rng;
use glam::DVec3;

use super::level::Level;
use super::marks::Marks;
use super::walk::Walker;
use crate::stab::{Face, Portable, coordinates};

/// Most unmarked pairs see each other only past corners, so the point is drawn close to one.
fn near_a_corner(face: Face, random: &mut Rng) -> DVec3 {
    let corners = &face.polygon.corners;
    let bits = random.u64(..);
    let at = ((bits & 0xffff) as usize * corners.len()) >> 16;
    let share = |bits: u64| {
        ((bits & 0xff_ffff) as f64 / 16_777_216.0).powi(4) * 0.5 + 1e-5
    };
    let before = corners[at.checked_sub(1).unwrap_or(corners.len() - 1)];
    let after = corners.get(at + 1).unwrap_or(&corners[0]);
    corners[at]
        + (before - corners[at]) * share(bits >> 16)
        + (after - corners[at]) * share(bits >> 40)
}

/// Shoots `rays` lines through each exit of `cell`, at the gates of cells that it is known to see.
pub(super) fn seed_cell(
    level: &Level,
    [known, marks]: [&Marks; 2],
    walker: &mut Walker,
    cell: u32,
    rays: usize,
    random: &mut Rng,
) {
    let exits = level.exits(cell);
    let neighbours = exits.iter().map(|step| step.cell);
    let seen: Vec<u32> = known.cells.row(cell).columns().chain(neighbours).collect();
    for &step in exits {
        let face = level.face(step.way);
        for _ in 0..rays {
            let targets = level.exits(seen[random.usize(..seen.len())]);
            let target = targets[random.usize(..targets.len())];
            let from = near_a_corner(face, random);
            let along = near_a_corner(level.face(target.way), random) - from;
            let along = along * along.dot(face.normal()).signum();
            let line = coordinates(along, from.cross(along));
            if face.seems_stabbed(Portable, &line) {
                walker.begin(cell, step);
                walker.follow(level, marks, &line, None);
            }
        }
    }
}
