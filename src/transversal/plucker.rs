//! Directed lines and oriented planes in Plücker coordinates, over any number type.

use glam::DVec3;

use crate::exact::{Ring, Vector};

/// Six homogeneous coordinates. They are a real line when `side` with themselves is zero.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plucker<R> {
    pub direction: Vector<R>,
    /// Any point of the line, crossed with the direction.
    pub moment: Vector<R>,
}

/// The points `x` with `normal . x = offset`. The normal points to the front.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plane<R> {
    pub normal: Vector<R>,
    pub offset: R,
}

impl<R: Ring> Plucker<R> {
    #[inline(always)]
    pub fn join(from: DVec3, to: DVec3) -> Self {
        let from = Vector::from(from);
        let direction = Vector::from(to).minus(&from);
        let moment = from.cross(&direction);
        Self { direction, moment }
    }

    /// The common line of two planes. A line that runs along both normals has a positive `side`
    /// with it when it crosses `first` before `second`.
    #[inline(always)]
    pub fn meet(first: &Plane<R>, second: &Plane<R>) -> Self {
        let along_first = first.normal.scaled(&second.offset);
        Self {
            direction: first.normal.cross(&second.normal),
            moment: along_first.minus(&second.normal.scaled(&first.offset)),
        }
    }

    /// Zero for coplanar lines. Positive between a line and each edge of a polygon that it stabs,
    /// if the edges turn about it by the right-hand rule.
    #[inline(always)]
    pub fn side(&self, other: &Self) -> R {
        let there = self.direction.dot(&other.moment);
        there.plus(&self.moment.dot(&other.direction))
    }

    #[inline(always)]
    pub fn reversed(&self) -> Self {
        Self {
            direction: self.direction.negated(),
            moment: self.moment.negated(),
        }
    }
}

impl<R: Ring> Plane<R> {
    /// The normal follows the points by the right-hand rule.
    #[inline(always)]
    pub fn through([a, b, c]: [DVec3; 3]) -> Self {
        let a = Vector::<R>::from(a);
        let normal = Vector::from(b).minus(&a).cross(&Vector::from(c).minus(&a));
        let offset = normal.dot(&a);
        Self { normal, offset }
    }

    /// Positive in front.
    #[inline(always)]
    pub fn height(&self, point: DVec3) -> R {
        self.normal.dot(&point.into()).minus(&self.offset)
    }

    #[inline(always)]
    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            normal: self.normal.scaled(&factor.into()),
            offset: self.offset.times(&factor.into()),
        }
    }
}
