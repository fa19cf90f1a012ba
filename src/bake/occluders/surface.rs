//! Blocking lines with a whole patch of a curved mesh at once.
//!
//! A line that links the rim of a patch an odd number of times meets the patch. So does every line
//! that it can be moved to without touching the rim, and a few fences around it keep such moves safe.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::regions::Regions;
use crate::stab::{Bounds, Constraint, Face, Line, Polygon, ROUNDING, direction, flat};

const NO_NEIGHBOUR: u32 = u32::MAX;
const MOST_TRIANGLES: usize = 512;
const MOST_FENCES: usize = 8;
/// How far a fence stands towards the nearest rim. Nearer in, it has more of the rim behind it.
const FENCE_SHARE: f64 = 0.6;
/// How steep against the line other sightlines between the same ends may be.
const STEEPEST: f64 = 1024.0;

pub(in crate::bake) type Constraints<'a> = SmallVec<[Constraint<'a>; 8]>;

pub(super) struct Surface {
    vertices: Vec<DVec3>,
    corners: Vec<[u32; 3]>,
    /// Across the edge from each corner to the next: three times a triangle, plus its edge.
    neighbours: Vec<[u32; 3]>,
}

/// Coordinates across a line, and along it.
struct Frame {
    start: DVec3,
    axes: [DVec3; 3],
}

impl Frame {
    fn of(&self, point: DVec3) -> DVec3 {
        DVec3::from_array(self.axes.map(|axis| axis.dot(point - self.start)))
    }

    fn point(&self, across: DVec2, depth: f64) -> DVec3 {
        self.start + (self.axes[0] * across.x + self.axes[1] * across.y + self.axes[2] * depth)
    }
}

impl Surface {
    /// Patches spread over the curved triangles only: elsewhere covers do better.
    pub fn new(
        Regions {
            vertices,
            corners,
            curved,
            ..
        }: Regions,
    ) -> Self {
        let mut edges = Vec::with_capacity(3 * corners.len());
        for (number, &[a, b, c]) in (0u32..).zip(&corners).filter(|&(n, _)| curved[n as usize]) {
            let ends = [[a, b], [b, c], [c, a]]
                .map(|[a, b]| u64::from(a.min(b)) << 32 | u64::from(a.max(b)));
            edges.extend(ends.into_iter().zip(3 * number..));
        }
        edges.sort_unstable();
        let mut neighbours = vec![[NO_NEIGHBOUR; 3]; corners.len()];
        for same in edges.chunk_by(|a, b| a.0 == b.0) {
            for &[(_, a), (_, b)] in same.as_chunks().0 {
                neighbours.as_flattened_mut()[a as usize] = b;
                neighbours.as_flattened_mut()[b as usize] = a;
            }
        }
        Self {
            vertices,
            corners,
            neighbours,
        }
    }

    /// Constraints that `line` meets, such that the patch around `triangle` blocks every line between
    /// `ends` that meets them all. `None` unless they hold much more than `hit` does.
    pub fn fence_in<'a>(
        &self,
        triangle: u32,
        hit: &Polygon,
        line: &Line,
        ends: [Face; 2],
    ) -> Option<Constraints<'a>> {
        let along = direction(&line.coordinates).try_normalize()?;
        let across = along.any_orthonormal_vector();
        let frame = Frame {
            start: line.points[0],
            axes: [across, along.cross(across), along],
        };
        let origin = hit.origin;
        let width = |polygon: &Polygon| {
            let corners = polygon
                .corners
                .iter()
                .map(|&corner| frame.of(corner + origin).truncate());
            flat::thickness(&corners.collect::<flat::Corners>())
        };
        let least = 2.0 * width(hit);
        if 4.0 * width(hit) > width(ends[0].polygon).max(width(ends[1].polygon)) {
            return None;
        }
        let place = Bounds::union(ends.map(|face| face.polygon.bounds));
        let [near, far] = ends
            .map(|face| Bounds::around(face.polygon.corners.iter().map(|&c| frame.of(c + origin))));
        let size = (place.high - place.low).length();
        let (rim, reach) = self.rim(triangle, &frame, ends, origin)?;
        let margin = 4.0 * STEEPEST * ROUNDING * (reach + size + frame.start.abs().max_element());
        if (far.low.z - near.high.z) * STEEPEST < size + STEEPEST * margin {
            return None;
        }
        let crosses = |[a, b]: &&[DVec3; 2]| {
            (a.y > 0.0) != (b.y > 0.0) && (a.truncate().perp_dot(b.truncate()) > 0.0) == (b.y > 0.0)
        };
        let is_linked = rim.iter().filter(crosses).count() % 2 == 1;
        is_linked.then(|| fences(rim, &frame, reach, margin, least))?
    }

    /// Grows a patch that lies between `ends` and does not fold as seen along the frame. Returns the
    /// edges that only one of its triangles has, in the frame, and a bound on their coordinates.
    fn rim(
        &self,
        first: u32,
        frame: &Frame,
        ends: [Face; 2],
        origin: DVec3,
    ) -> Option<(Vec<[DVec3; 2]>, f64)> {
        let sides = [ends[0], ends[1].reversed()];
        let seen = |vertex: u32| {
            let point = self.vertices[vertex as usize];
            let magnitude = (point - origin).abs().max_element();
            let is_between = sides
                .iter()
                .all(|side| side.height(point - origin) > side.height_error(magnitude));
            is_between.then(|| frame.of(point))
        };
        let [a, b, c] = self.corners[first as usize].map(seen);
        let mut patch = Vec::with_capacity(MOST_TRIANGLES);
        patch.push((first, [a?, b?, c?]));
        let mut members = FxHashSet::with_capacity_and_hasher(MOST_TRIANGLES, Default::default());
        members.insert(first);
        let (mut open, mut next) = (Vec::new(), 0);
        while let Some(&(triangle, points)) = patch.get(next) {
            next += 1;
            for edge in 0..3 {
                let other = self.neighbours[triangle as usize][edge];
                if members.contains(&(other / 3)) {
                    continue;
                }
                let [from, to, own] = [0, 1, 2].map(|k| points[(edge + k) % 3]);
                let turn =
                    |point: DVec3| (to - from).truncate().perp_dot((point - from).truncate());
                let corners = self
                    .corners
                    .get(other as usize / 3)
                    .filter(|_| patch.len() < MOST_TRIANGLES);
                let at = other as usize % 3;
                match corners.and_then(|corners| Some((corners[at], seen(corners[(at + 2) % 3])?)))
                {
                    Some((start, tip)) if turn(tip) * turn(own) < 0.0 => {
                        let same_way = start == self.corners[triangle as usize][edge];
                        let mut points = if same_way {
                            [from, to, tip]
                        } else {
                            [to, from, tip]
                        };
                        points.rotate_right(at);
                        members.insert(other / 3);
                        patch.push((other / 3, points));
                    }
                    _ => open.push((other / 3, [from, to])),
                }
            }
        }
        let rim = open
            .into_iter()
            .filter(|(other, _)| !members.contains(other));
        let rim: Vec<[DVec3; 2]> = rim.map(|(_, edge)| edge).collect();
        let reach = Bounds::around(rim.as_flattened().iter().copied()).magnitude();
        Some((rim, reach))
    }
}

/// Each fence is two parallel rails, at the least and the greatest depth of the rim behind it.
fn fences<'a>(
    rim: Vec<[DVec3; 2]>,
    frame: &Frame,
    reach: f64,
    margin: f64,
    least: f64,
) -> Option<Constraints<'a>> {
    let nearest = |edge: &[DVec3; 2]| flat::nearest(DVec2::ZERO, edge.map(DVec3::truncate));
    let mut rim: Vec<(DVec2, [DVec3; 2])> =
        rim.into_iter().map(|edge| (nearest(&edge), edge)).collect();
    let mut constraints = Constraints::new();
    for _ in 0..=MOST_FENCES {
        let Some(closest) = rim
            .iter()
            .map(|&(point, _)| point)
            .min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))
        else {
            return Some(constraints);
        };
        let (outward, distance) = (closest.normalize_or_zero(), closest.length());
        let out = |point: &DVec3| outward.dot(point.truncate());
        let behind = rim.extract_if(.., |(_, edge)| {
            edge.iter()
                .all(|point| out(point) >= FENCE_SHARE * distance)
        });
        let behind = Bounds::around(
            behind
                .flat_map(|(_, edge)| edge)
                .map(|point| DVec3::new(out(&point), 0.0, point.z)),
        );
        let offset = behind.low.x - margin;
        if !(offset.is_finite() && offset > least.max(margin)) {
            return None;
        }
        let half = outward.perp() * reach;
        for depth in [behind.low.z - margin, behind.high.z + margin] {
            let rail = [outward * offset - half, outward * offset + half];
            constraints.push(Constraint::Rail(
                rail.map(|across| frame.point(across, depth)),
            ));
        }
    }
    None
}
