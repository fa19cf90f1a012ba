//! Filtered arithmetic and its exact fallback. Knows no geometry.
//!
//! A formula is written once, over [`Ring`]. [`Bounded`] evaluates it in f64 with a proven error
//! bound; where the bound leaves the sign open, [`Exact`] evaluates it without error.
//! `docs/error-bounds.md` derives the bounds.

mod bounded;
mod decide;
mod dyadic;
mod unit;
mod vector;
mod whole;

pub(crate) use bounded::{Bounded, UNIT_ROUNDOFF};
pub(crate) use decide::{Decide, Exactly, determinant, first_nonzero, product, sign_with_root};
pub(crate) use dyadic::Exact;
pub(crate) use unit::Unit;
pub(crate) use vector::Vector;
pub(crate) use whole::Whole;

/// Numbers that add, subtract and multiply.
pub(crate) trait Ring: Clone + From<f64> {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
}

/// Unchecked evaluation, for guesses that decide nothing.
impl Ring for f64 {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    #[inline(always)]
    fn negated(&self) -> Self {
        -self
    }
}

/// The true sign, as an `Ordering`, of a call to a function whose one type parameter is a [`Ring`].
macro_rules! sign_of {
    ($($function:ident)::+($($argument:expr),* $(,)?)) => {
        $($function)::+::<$crate::exact::Bounded>($($argument),*)
            .sign()
            .unwrap_or_else(|| $($function)::+::<$crate::exact::Exact>($($argument),*).sign())
    };
}
pub(crate) use sign_of;
