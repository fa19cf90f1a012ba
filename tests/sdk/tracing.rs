//! The oracle of the run-time queries: single rays, followed through the portals as they were given.

use std::collections::BTreeSet;

use glam::DVec3;
use stabvis::{Bake, Control, Options, PortalId, Pvs, Scene};

pub fn baked(scene: &Scene) -> Pvs {
    Bake::new(scene, &Options::default(), &Control::new())
        .unwrap()
        .pvs()
        .clone()
}

pub fn unit_cube(random: &mut fastrand::Rng) -> DVec3 {
    DVec3::from([(); 3].map(|()| random.f64()))
}

pub fn direction(random: &mut fastrand::Rng) -> DVec3 {
    (unit_cube(random) - 0.5).normalize()
}

pub struct Doorway {
    pub id: PortalId,
    pub beyond: usize,
    /// They turn about the way out.
    pub points: Vec<DVec3>,
}

impl Doorway {
    pub fn middle(&self) -> DVec3 {
        self.points.iter().sum::<DVec3>() / self.points.len() as f64
    }

    pub fn normal(&self) -> DVec3 {
        self.edges(self.middle()).sum::<DVec3>().normalize()
    }

    fn edges(&self, eye: DVec3) -> impl Iterator<Item = DVec3> {
        let next = self.points.iter().cycle().skip(1);
        self.points
            .iter()
            .zip(next)
            .map(move |(&a, &b)| (a - eye).cross(b - eye))
    }
}

/// The open ways out of each cell.
pub struct Tracer(pub Vec<Vec<Doorway>>);

impl Tracer {
    pub fn new(scene: &Scene) -> Self {
        let mut exits: Vec<Vec<_>> = (0..scene.cell_count()).map(|_| Vec::new()).collect();
        for (id, portal) in scene.portals().filter(|(_, portal)| portal.is_open()) {
            let [from, to] = portal.cells().map(|cell| cell.index());
            let points: Vec<DVec3> = portal.points().iter().map(|&point| point.into()).collect();
            exits[to].push(Doorway {
                id,
                beyond: from,
                points: points.iter().rev().copied().collect(),
            });
            exits[from].push(Doorway {
                id,
                beyond: to,
                points,
            });
        }
        Self(exits)
    }

    /// Adds the cells that a ray reaches within `far` times `along`. A cell is empty inside, so the ray
    /// may leave by any portal ahead.
    pub fn trace(
        &self,
        cell: usize,
        eye: DVec3,
        along: DVec3,
        far: f64,
        shut: &[PortalId],
        reached: &mut BTreeSet<usize>,
    ) {
        let mut pending = vec![(cell, 0.0)];
        while let Some((cell, entered)) = pending.pop() {
            reached.insert(cell);
            for exit in self.0[cell].iter().filter(|exit| !shut.contains(&exit.id)) {
                if exit.edges(eye).all(|edge| edge.dot(along) > 0.0) {
                    let at = exit.normal().dot(exit.middle() - eye) / exit.normal().dot(along);
                    pending.extend((entered < at && at <= far).then_some((exit.beyond, at)));
                }
            }
        }
    }
}
