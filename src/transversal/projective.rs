//! Points and segments in homogeneous coordinates, over any number type.

use std::cmp::Ordering;

use super::{Plane, Plucker};
use crate::exact::{Decide, Exact, Exactly, Ring, Vector, determinant, first_nonzero, product};

/// The point `xyz / w`, or the point at infinity along `xyz` if `w` is zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot<R> {
    pub xyz: Vector<R>,
    pub w: R,
}

/// The sums of its two ends with weights that are not negative. Its line is zero if it is a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge<R> {
    pub ends: [Spot<R>; 2],
    pub line: Plucker<R>,
}

/// The two faces at an edge of a polytope. A line through the edge is tangent if none of its points
/// is strictly in front of both or strictly behind both.
pub(crate) type Wedge<R> = [Plane<R>; 2];

impl<R: Ring> Spot<R> {
    #[inline(always)]
    pub fn new([x, y, z, w]: [f64; 4]) -> Self {
        let xyz = Vector([x.into(), y.into(), z.into()]);
        Self { xyz, w: w.into() }
    }

    /// One of four points that span space.
    #[inline(always)]
    pub fn basis(k: usize) -> Self {
        let mut coordinates = [0.0; 4];
        coordinates[k] = 1.0;
        Self::new(coordinates)
    }

    #[inline(always)]
    pub fn join(&self, to: &Self) -> Plucker<R> {
        Plucker {
            direction: to.xyz.scaled(&self.w).minus(&self.xyz.scaled(&to.w)),
            moment: self.xyz.cross(&to.xyz),
        }
    }

    #[inline(always)]
    pub fn blend([a, b]: &[Self; 2], [s, t]: &[R; 2]) -> Self {
        Self {
            xyz: a.xyz.scaled(s).plus(&b.xyz.scaled(t)),
            w: a.w.times(s).plus(&b.w.times(t)),
        }
    }

    pub fn coordinates(&self) -> [&R; 4] {
        let [x, y, z] = &self.xyz.0;
        [x, y, z, &self.w]
    }
}

impl<R: Ring> Edge<R> {
    #[inline(always)]
    pub fn new(from: Spot<R>, to: Spot<R>) -> Self {
        let line = from.join(&to);
        let ends = [from, to];
        Self { ends, line }
    }

    /// The values of a plane at the two ends.
    #[inline(always)]
    pub fn heights(&self, plane: &Plane<R>) -> [R; 2] {
        [plane.at(&self.ends[0]), plane.at(&self.ends[1])]
    }

    /// The point of the edge's line where a linear function with these values at the ends is zero.
    #[inline(always)]
    pub fn zero_of(&self, [from, to]: &[R; 2]) -> Spot<R> {
        Spot::blend(&self.ends, &[to.clone(), from.negated()])
    }

    #[inline(always)]
    pub fn piercing(&self, plane: &Plane<R>) -> Spot<R> {
        self.zero_of(&self.heights(plane))
    }
}

impl<R: Ring> Plane<R> {
    #[inline(always)]
    pub(crate) fn at(&self, point: &Spot<R>) -> R {
        let along = self.normal.dot(&point.xyz);
        along.minus(&self.offset.times(&point.w))
    }

    pub(crate) fn coordinates(&self) -> [&R; 4] {
        let [x, y, z] = &self.normal.0;
        [x, y, z, &self.offset]
    }
}

impl<R: Ring> Plucker<R> {
    /// The plane through the line and a point; zero if the point is on the line. Its value at `q` is
    /// the line's `side` with the line from `point` to `q`.
    #[inline(always)]
    pub(crate) fn plane_through(&self, point: &Spot<R>) -> Plane<R> {
        let turn = self.direction.cross(&point.xyz);
        Plane {
            normal: turn.plus(&self.moment.scaled(&point.w)),
            offset: self.moment.dot(&point.xyz),
        }
    }

    /// One coordinate of [`Self::plane_through`].
    pub(crate) fn plane_coordinate(&self, point: &Spot<R>, k: usize) -> R {
        if k == 3 {
            return self.moment.dot(&point.xyz);
        }
        let (i, j, d, p) = ((k + 1) % 3, (k + 2) % 3, &self.direction.0, &point.xyz.0);
        determinant([&d[i], &d[j]], [&p[i], &p[j]]).plus(&self.moment.0[k].times(&point.w))
    }

    pub(crate) fn coordinates(&self) -> [&R; 6] {
        let ([a, b, c], [d, e, f]) = (&self.direction.0, &self.moment.0);
        [a, b, c, d, e, f]
    }

    pub(crate) fn of([a, b, c, d, e, f]: [R; 6]) -> Self {
        let (direction, moment) = (Vector([a, b, c]), Vector([d, e, f]));
        Self { direction, moment }
    }

    /// One of the six lines whose other coordinates are zero.
    pub(crate) fn axis(k: usize) -> Self {
        Self::of([0, 1, 2, 3, 4, 5].map(|j| f64::from(j == k).into()))
    }

    pub(crate) fn scaled(&self, factor: &R) -> Self {
        Self::of(self.coordinates().map(|x| x.times(factor)))
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self {
            direction: self.direction.plus(&other.direction),
            moment: self.moment.plus(&other.moment),
        }
    }
}

impl<R: Decide> Plucker<R> {
    pub(crate) fn is_zero(&self) -> Option<bool> {
        Some(first_nonzero(self.coordinates())?.is_none())
    }

    pub(crate) fn passes(&self, point: &Spot<R>) -> Option<bool> {
        let plane = self.plane_through(point);
        if first_nonzero(&plane.normal.0)?.is_some() {
            return Some(false);
        }
        // Only the plane at infinity has no normal, so the offset, of higher degree, is seldom needed.
        Some(point.w.decided()?.is_ne() || plane.offset.decided()?.is_eq())
    }

    /// Neither line may be zero.
    pub(crate) fn coincides(&self, other: &Self) -> Option<bool> {
        let (ours, theirs) = (self.coordinates(), other.coordinates());
        let k = first_nonzero(ours)??;
        let minors =
            [0, 1, 2, 3, 4, 5].map(|j| determinant([ours[k], ours[j]], [theirs[k], theirs[j]]));
        Some(first_nonzero(&minors)?.is_none())
    }
}

impl<R: Exactly> Plucker<R> {
    pub(crate) fn exact(&self) -> Option<Plucker<Exact>> {
        let [a, b, c, d, e, f] = self.coordinates().map(R::exact);
        Some(Plucker::of([a?, b?, c?, d?, e?, f?]))
    }
}

impl<R: Decide> Edge<R> {
    pub fn holds(&self, point: &Spot<R>) -> Option<bool> {
        let Some(k) = first_nonzero(self.line.coordinates())? else {
            return self.ends[0].join(point).is_zero();
        };
        if !self.line.passes(point)? {
            return Some(false);
        }
        let toward = |end: &Spot<R>| end.join(point).coordinates()[k].decided();
        Some(product(toward(&self.ends[0])?, toward(&self.ends[1])?).is_le())
    }
}

/// A line known by the signs that linear functions take at its coordinates.
pub(crate) trait Signs<R: Decide> {
    fn sign(&self, linear: impl Fn(&Plucker<R>) -> R) -> Option<Ordering>;

    fn meets(&self, edge: &Edge<R>) -> Option<bool> {
        Some(self.sign(|line| line.side(&edge.line))?.is_eq() && self.separates(edge)?)
    }

    /// Whether it meets an edge that it is coplanar with.
    fn separates(&self, edge: &Edge<R>) -> Option<bool> {
        for k in 0..4 {
            let side = |end| self.sign(|line| line.plane_coordinate(end, k));
            let sides = [side(&edge.ends[0])?, side(&edge.ends[1])?];
            if sides != [Ordering::Equal; 2] {
                return Some(sides[0] != sides[1]);
            }
        }
        Some(true)
    }

    /// Whether it is tangent at an edge that it meets.
    fn grazes(&self, [first, second]: &Wedge<R>) -> Option<bool> {
        let slope = |face: &Plane<R>| self.sign(|line| line.direction.dot(&face.normal));
        Some(product(slope(first)?, slope(second)?).is_le())
    }

    fn touches_all(&self, edges: &[Edge<R>], wedges: &[Wedge<R>]) -> Option<bool> {
        Some(all(edges, |edge| self.meets(edge))? && all(wedges, |wedge| self.grazes(wedge))?)
    }
}

impl<R: Decide> Signs<R> for Plucker<R> {
    fn sign(&self, linear: impl Fn(&Self) -> R) -> Option<Ordering> {
        linear(self).decided()
    }
}

/// The first item that passes a test. The outer `None` is a test that could not be decided.
pub(crate) fn find<T: Copy>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Option<bool>,
) -> Option<Option<T>> {
    for item in items {
        if test(item)? {
            return Some(Some(item));
        }
    }
    Some(None)
}

pub(crate) fn all<T: Copy>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Option<bool>,
) -> Option<bool> {
    Some(find(items, |item| Some(!test(item)?))?.is_none())
}
