//! The scene's opaque triangles, and finding those that block a line.

mod bvh;
mod covers;
mod regions;
mod solid;
mod surface;

use glam::DVec3;

use super::jobs::Crew;
use crate::Scene;
use crate::stab::{Bounds, Constraint, Face, Line, Tally};
use bvh::{Bvh, Segment};
pub(super) use solid::Layer;
use solid::Solid;
pub(super) use surface::Constraints;
use surface::Surface;

/// Edited occluders are tested one by one until there are more than this, which spares most commits a new tree.
const MOST_LOOSE: usize = 16;

/// A blocker that a line meets.
#[derive(Clone, Copy)]
pub(super) struct Hit<'a> {
    /// Faces along the line.
    pub face: Face<'a>,
    /// Its mesh and a triangle of it, if that is curved here.
    curved: Option<(&'a Surface, u32)>,
}

impl<'a> Hit<'a> {
    /// The lines between `ends` that meet all of these are blocked.
    pub fn shadow(&self, [near, far]: [Face<'a>; 2]) -> Constraints<'a> {
        let orders = [(near, self.face), (self.face, far)]
            .into_iter()
            .filter(|&(a, b)| !a.always_precedes(b));
        self.face
            .edges()
            .chain(orders.map(|(a, b)| Constraint::Order(a, b)))
            .collect()
    }

    /// As [`Self::shadow`], for the mesh around the hit, if that blocks much more around `line`.
    pub fn wider_shadow(&self, line: &Line, ends: [Face; 2]) -> Option<Constraints<'a>> {
        let (surface, triangle) = self.curved?;
        surface.fence_in(triangle, self.face.polygon, line, ends)
    }
}

pub(super) struct Occluders {
    clearance: f64,
    origin: DVec3,
    /// By the occluder's number.
    solids: Vec<Option<Solid>>,
    count: usize,
    tree: Bvh,
    /// Those that have changed since `tree` was built.
    loose: Vec<u32>,
}

impl Occluders {
    pub fn new<W: Send>(scene: &Scene, clearance: f64, origin: DVec3, crew: &Crew<W>) -> Self {
        let solid = |index| Some(Solid::new(scene.occluders.at(index)?.1, clearance, origin));
        let mut occluders = Self {
            clearance,
            origin,
            solids: crew.map(scene.occluders.span(), solid),
            count: scene.occluders.count(),
            tree: Bvh::default(),
            loose: Vec::new(),
        };
        occluders.rebuild();
        occluders
    }

    fn rebuild(&mut self) {
        let boxes =
            (0..self.solids.len()).filter_map(|index| Some((self.bounds(index)?, index as u32)));
        self.tree = Bvh::new(boxes.collect());
        self.loose.clear();
    }

    /// Brings some occluders up to date with `scene`.
    pub fn update(&mut self, scene: &Scene, indices: &[usize]) {
        self.solids
            .resize_with(scene.occluders.span().max(self.solids.len()), || None);
        self.count = scene.occluders.count();
        for &index in indices {
            let occluder = scene.occluders.at(index);
            self.solids[index] =
                occluder.map(|(_, occluder)| Solid::new(occluder, self.clearance, self.origin));
            self.loose.push(index as u32);
        }
        self.loose.sort_unstable();
        self.loose.dedup();
        if self.loose.len() > MOST_LOOSE {
            self.rebuild();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Holds all that one occluder blocks; `None` if it blocks nothing.
    pub fn bounds(&self, index: usize) -> Option<Bounds> {
        Some(self.solids.get(index)?.as_ref()?.bounds).filter(|&bounds| bounds != Bounds::EMPTY)
    }

    /// Calls `visit` with each blocker of `layer` that `line` meets strictly between `ends`, facing
    /// along the line, until it returns false. The line must stab both ends.
    pub fn each_hit<'a>(
        &'a self,
        line: &Line,
        [near, far]: [Face; 2],
        layer: Layer,
        tally: &mut Tally,
        mut visit: impl FnMut(Hit<'a>, &mut Tally) -> bool,
    ) {
        let segment = Segment::new(line, &near.polygon.bounds, &far.polygon.bounds);
        let mut search = |index: u32| {
            self.solids[index as usize].as_ref().is_none_or(|solid| {
                solid.each_near(&segment, line, layer, |polygon, curved| {
                    let Some(hit) = line.touches(polygon, tally) else {
                        return true;
                    };
                    let between =
                        line.order(near, hit, tally).is_lt() && line.order(hit, far, tally).is_lt();
                    !between
                        || visit(
                            Hit {
                                face: hit,
                                curved: solid.surface.as_ref().zip(curved),
                            },
                            tally,
                        )
                })
            })
        };
        let _ = self.loose.iter().all(|&index| search(index))
            && self.tree.each(&segment, |index| {
                self.loose.contains(&index) || search(index)
            });
    }

    /// Of the blockers between `ends`, the one that promises to block most of the lines around `line`.
    pub fn best_hit(&self, line: &Line, ends: [Face; 2], tally: &mut Tally) -> Option<Hit<'_>> {
        if self.is_empty() {
            return None;
        }
        Layer::BOTH.into_iter().find_map(|layer| {
            let mut best: Option<(f64, Hit)> = None;
            self.each_hit(line, ends, layer, tally, |hit, _| {
                let depth = line.depth_in(hit.face);
                if best.is_none_or(|(deepest, _)| depth > deepest) {
                    best = Some((depth, hit));
                }
                true
            });
            best.map(|(_, hit)| hit)
        })
    }
}
