//! One occluder as blockers: convex polygons, slightly grown so that no line slips between two.

use std::sync::OnceLock;

use glam::DVec3;

use super::bvh::{Bvh, Segment};
use super::covers::covers;
use crate::Occluder;
use crate::stab::{Bounds, Line, Outline, Polygon, ROUNDING, direction};

/// The margin by which blockers grow, as a share of the clearance. They reach five times as far at most.
const TRIANGLE_MARGIN: f64 = 0.04;
/// More than a triangle's, so that a cover's own triangles do not stick out of it.
const COVER_MARGIN: f64 = 0.05;
/// How bent a region may be to get covers. They grow by their bend too, which keeps a box closed at its edges.
const COVER_BEND: f64 = 1.0 / 12.0;

#[derive(Clone, Copy)]
pub(in crate::bake) enum Layer {
    /// The covers of flat regions, and the triangles outside them.
    Coarse,
    /// The triangles inside covers. Only lines that graze meet one of these and no cover.
    Covered,
}

impl Layer {
    pub const BOTH: [Self; 2] = [Self::Coarse, Self::Covered];
}

struct Triangle {
    corners: [DVec3; 3],
    /// Made when a line first comes near. `None` inside if it has no area.
    blocker: OnceLock<Option<Box<Polygon>>>,
}

pub(super) struct Solid {
    pub bounds: Bounds,
    clearance: f64,
    origin: DVec3,
    triangles: Vec<Triangle>,
    covers: Vec<Polygon>,
    /// By [`Layer`]. Items past the triangles are covers.
    trees: [Bvh; 2],
}

impl Solid {
    pub fn new(occluder: &Occluder, clearance: f64, origin: DVec3) -> Self {
        let corners: Vec<[DVec3; 3]> = occluder
            .triangles()
            .map(|t| t.map(|p| DVec3::from(p) + 0.0))
            .collect();
        let (outlines, layers) = covers(&corners, clearance * COVER_BEND);
        let grow = |outline: &Outline| {
            Polygon::new(
                outline.grown(clearance * COVER_MARGIN + outline.bend),
                origin,
            )
        };
        let covers: Vec<Polygon> = outlines.iter().map(grow).collect();
        let mut boxes = [Vec::new(), Vec::new()];
        let mut triangles = Vec::new();
        for (corners, layer) in corners.into_iter().zip(layers) {
            let Some(layer) = layer else { continue };
            let bounds = Bounds::around(corners.map(|corner| corner - origin));
            let margin = clearance + ROUNDING * (bounds.magnitude() + origin.abs().max_element());
            boxes[layer as usize].push((bounds.padded(margin), triangles.len() as u32));
            triangles.push(Triangle {
                corners,
                blocker: OnceLock::new(),
            });
        }
        boxes[0].extend(
            covers
                .iter()
                .map(|cover| cover.bounds)
                .zip(triangles.len() as u32..),
        );
        let trees = boxes.map(Bvh::new);
        Self {
            bounds: Bounds::union(trees.iter().map(Bvh::bounds)),
            clearance,
            origin,
            triangles,
            covers,
            trees,
        }
    }

    /// Calls `visit` with at least the blockers that `segment` of `line` meets, until it returns false.
    #[inline]
    pub fn each_near<'a>(
        &'a self,
        segment: &Segment,
        line: &Line,
        layer: Layer,
        mut visit: impl FnMut(&'a Polygon) -> bool,
    ) -> bool {
        self.trees[layer as usize].each(segment, |item| match self.triangles.get(item as usize) {
            Some(triangle) if self.passes_wide(line, triangle) => true,
            Some(triangle) => self.blocker(triangle).is_none_or(&mut visit),
            None => visit(&self.covers[item as usize - self.triangles.len()]),
        })
    }

    /// Whether the line certainly stays further than the clearance from the triangle.
    fn passes_wide(&self, line: &Line, triangle: &Triangle) -> bool {
        let along = direction(&line.coordinates);
        let [a, b, c] = triangle.corners.map(|corner| corner - line.points[0]);
        let reach = a.abs().max(b.abs()).max(c.abs()).element_sum();
        let (mut left, mut right) = (false, false);
        for (from, to) in [(a, b), (b, c), (c, a)] {
            let size = (to - from).abs().element_sum();
            let limit = along.abs().element_sum()
                * (size * self.clearance + ROUNDING * reach * reach)
                + 1e-150;
            let side = along.dot(from.cross(to));
            (left, right) = (left | (side > limit), right | (side < -limit));
        }
        left && right
    }

    fn blocker<'a>(&self, triangle: &'a Triangle) -> Option<&'a Polygon> {
        let make = || {
            let outline =
                Outline::around(&triangle.corners)?.grown(self.clearance * TRIANGLE_MARGIN);
            Some(Box::new(Polygon::new(outline, self.origin)))
        };
        triangle.blocker.get_or_init(make).as_deref()
    }
}
