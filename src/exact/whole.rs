//! Exact arithmetic without allocation, for the small integers that most degenerate input is made of.

use std::cmp::Ordering;

use super::{Bounded, Decide, Exact, Exactly, Ring};

/// An integer, or [`LOST`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Whole(i128);

/// Stands for a number that was not whole or grew too long.
const LOST: Whole = Whole(i128::MIN);

impl Whole {
    #[inline(always)]
    fn known(self) -> Option<i128> {
        (self.0 != LOST.0).then_some(self.0)
    }

    #[inline(always)]
    fn with(self, other: Self, operation: impl Fn(i128, i128) -> Option<i128>) -> Self {
        let result = self.known().zip(other.known());
        result.and_then(|(a, b)| operation(a, b)).map_or(LOST, Self)
    }
}

impl From<f64> for Whole {
    #[inline(always)]
    fn from(value: f64) -> Self {
        let whole = value as i32;
        if f64::from(whole) == value {
            Self(whole.into())
        } else {
            LOST
        }
    }
}

impl Ring for Whole {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self.with(*other, i128::checked_add)
    }
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.with(*other, i128::checked_sub)
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        match (i64::try_from(self.0), i64::try_from(other.0)) {
            (Ok(a), Ok(b)) => Self(i128::from(a) * i128::from(b)),
            _ => self.with(*other, i128::checked_mul),
        }
    }
    #[inline(always)]
    fn negated(&self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

impl Decide for Whole {
    const EXACT: bool = true;
    type Wide = Self;

    #[inline(always)]
    fn decided(&self) -> Option<Ordering> {
        Some(self.known()?.cmp(&0))
    }
    #[inline(always)]
    fn widened(&self) -> Self {
        *self
    }
    fn estimate(&self) -> Bounded {
        self.exact().map_or(f64::NAN.into(), |x| x.estimate())
    }
}

impl Exactly for Whole {
    fn exact(&self) -> Option<Exact> {
        self.known().map(Exact::whole)
    }
}
