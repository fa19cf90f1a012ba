//! Three numbers of any [`Ring`].

use glam::DVec3;

use super::Ring;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Vector<R>(pub [R; 3]);

impl<R: Ring> Vector<R> {
    #[inline(always)]
    fn of(coordinate: impl Fn(usize) -> R) -> Self {
        Self([coordinate(0), coordinate(1), coordinate(2)])
    }

    #[inline(always)]
    pub fn plus(&self, other: &Self) -> Self {
        Self::of(|k| self.0[k].plus(&other.0[k]))
    }

    #[inline(always)]
    pub fn minus(&self, other: &Self) -> Self {
        Self::of(|k| self.0[k].minus(&other.0[k]))
    }

    #[inline(always)]
    pub fn scaled(&self, factor: &R) -> Self {
        Self::of(|k| self.0[k].times(factor))
    }

    #[inline(always)]
    pub fn negated(&self) -> Self {
        Self::of(|k| self.0[k].negated())
    }

    #[inline(always)]
    pub fn dot(&self, other: &Self) -> R {
        let [x, y, z] = Self::of(|k| self.0[k].times(&other.0[k])).0;
        x.plus(&y).plus(&z)
    }

    #[inline(always)]
    pub fn cross(&self, other: &Self) -> Self {
        let (a, b) = (&self.0, &other.0);
        Self::of(|k| {
            let (i, j) = ((k + 1) % 3, (k + 2) % 3);
            a[i].times(&b[j]).minus(&a[j].times(&b[i]))
        })
    }
}

impl<R: Ring> From<DVec3> for Vector<R> {
    #[inline(always)]
    fn from(point: DVec3) -> Self {
        Self::of(|k| point[k].into())
    }
}
