//! Seeded edits of every kind. Include it with `#[path]`, beside `rooms`.
#![allow(dead_code, reason = "each program uses a part")]

use fastrand::Rng;
use glam::DVec3;
use stabvis::{Bake, OccluderId, PortalId, Scene, Transform};

use crate::rooms::{Point, Triangles};

pub fn any_portal(scene: &Scene, random: &mut Rng) -> Option<PortalId> {
    let count = scene.portal_count().max(1);
    scene.portals().nth(random.usize(..count)).map(|(id, _)| id)
}

fn any_occluder(scene: &Scene, random: &mut Rng) -> Option<OccluderId> {
    random.choice(scene.occluders().map(|(id, _)| id).collect::<Vec<_>>())
}

pub fn middle(points: &[Point]) -> DVec3 {
    points.iter().map(|&p| DVec3::from(p)).sum::<DVec3>() / points.len() as f64
}

/// The points scaled about their middle, and then moved.
pub fn resized(points: &[Point], factor: f64, shift: DVec3) -> Vec<Point> {
    let middle = middle(points);
    points
        .iter()
        .map(|&p| (middle + (DVec3::from(p) - middle) * factor + shift).into())
        .collect()
}

pub fn placed_at(at: DVec3) -> Transform {
    [
        [1.0, 0.0, 0.0, at.x],
        [0.0, 1.0, 0.0, at.y],
        [0.0, 0.0, 1.0, at.z],
    ]
}

pub fn jitter(random: &mut Rng, most: f64) -> DVec3 {
    DVec3::from([(); 3].map(|()| (random.f64() * 2.0 - 1.0) * most))
}

pub fn crate_mesh() -> Triangles {
    Triangles::cuboid([-32.0; 3], [32.0; 3], 1)
}

/// Makes one edit near a random portal.
pub fn edit(scene: &mut Scene, random: &mut Rng) -> stabvis::Result<()> {
    let Some(id) = any_portal(scene, random) else {
        return Ok(());
    };
    let portal = scene.portal(id)?.clone();
    let ([from, to], points) = (portal.cells(), portal.points());
    let nearby = placed_at(middle(points) + jitter(random, 64.0));
    match (random.u8(..16), any_occluder(scene, random)) {
        (0..3, _) => scene.set_portal_open(id, !portal.is_open()),
        (3..5, _) => {
            let closed = scene.portals().find(|(_, portal)| !portal.is_open());
            scene.set_portal_open(closed.map_or(id, |(id, _)| id), true)
        }
        (5..7, _) => scene.set_portal_points(id, &resized(points, 0.5 + random.f64(), DVec3::ZERO)),
        (7, _) => scene.set_portal_points(id, &resized(points, 1.0, jitter(random, 16.0))),
        (8, _) => scene
            .add_portal(from, to, &resized(points, 1.0, jitter(random, 32.0)))
            .map(drop),
        (9, _) => scene.remove_portal(id),
        (10, _) if random.u8(..3) == 0 => scene.remove_cell(from),
        (10..12, _) => {
            // A thick wall in place of a thin one.
            let doorway = scene.add_cell()?;
            let [a, b, c] = [0, 1, 2].map(|k| DVec3::from(points[k]));
            let depth = (b - a).cross(c - a).normalize_or_zero() * 2.0;
            scene.remove_portal(id)?;
            scene.add_portal(from, doorway, &resized(points, 1.0, -depth))?;
            scene
                .add_portal(doorway, to, &resized(points, 1.0, depth))
                .map(drop)
        }
        (12..14, Some(occluder)) => scene.move_occluder(occluder, &placed_at(jitter(random, 48.0))),
        (14, Some(occluder)) => scene.remove_occluder(occluder),
        _ => scene.add_occluder(crate_mesh().mesh(), &nearby).map(drop),
    }
}

/// The set of each portal and direction.
pub fn portal_sets(bake: &Bake) -> Vec<Vec<usize>> {
    let snapshot = bake.snapshot();
    let passages = bake
        .scene()
        .portals()
        .flat_map(|(id, portal)| portal.cells().map(|cell| (id, cell)));
    passages
        .map(|(id, cell)| snapshot.cells_through(id, cell).unwrap().collect())
        .collect()
}
