//! Whole decisions written once: each sign is an `Option`, and `?` hands the case to a stronger type.

use std::cmp::Ordering;

use super::{Bounded, Exact, Ring};

/// A [`Ring`] that may know the signs of its numbers.
pub(crate) trait Decide: Ring {
    /// Whether a zero is recognised, so that degenerate cases are worth pursuing.
    const EXACT: bool = false;
    /// The type for the last few operations of a polynomial of high degree.
    type Wide: Decide;

    /// The true sign, if known.
    fn decided(&self) -> Option<Ordering>;
    fn widened(&self) -> Self::Wide;
    fn estimate(&self) -> Bounded;
}

/// A type whose numbers carry no error.
pub(crate) trait Exactly: Decide<Wide = Self> {
    /// `None` after an overflow.
    fn exact(&self) -> Option<Exact>;
}

impl Decide for Bounded {
    type Wide = Self;

    #[inline(always)]
    fn decided(&self) -> Option<Ordering> {
        self.sign()
    }
    #[inline(always)]
    fn widened(&self) -> Self {
        *self
    }
    #[inline(always)]
    fn estimate(&self) -> Self {
        *self
    }
}

impl Decide for Exact {
    const EXACT: bool = true;
    type Wide = Self;

    fn decided(&self) -> Option<Ordering> {
        Some(self.sign())
    }
    fn widened(&self) -> Self {
        self.clone()
    }
    fn estimate(&self) -> Bounded {
        Bounded::rounding(self)
    }
}

impl Exactly for Exact {
    fn exact(&self) -> Option<Exact> {
        Some(self.clone())
    }
}

/// `a d - b c`.
#[inline(always)]
pub(crate) fn determinant<R: Ring>([a, b]: [&R; 2], [c, d]: [&R; 2]) -> R {
    a.times(d).minus(&b.times(c))
}

/// The sign of a product.
#[inline(always)]
pub(crate) fn product(a: Ordering, b: Ordering) -> Ordering {
    (a as i8 * b as i8).cmp(&0)
}

/// The sign of `u + v √c` for a positive `c`, from those of `u`, `v` and, if needed, `u² - v² c`.
#[inline(always)]
pub(crate) fn sign_with_root(
    u: Ordering,
    v: Ordering,
    norm: impl FnOnce() -> Option<Ordering>,
) -> Option<Ordering> {
    if product(u, v).is_lt() {
        Some(product(u, norm()?))
    } else {
        Some(u.then(v))
    }
}

/// The place of the first number that is not zero; the inner `None` if all are zero.
pub(crate) fn first_nonzero<'a, R: Decide + 'a>(
    numbers: impl IntoIterator<Item = &'a R>,
) -> Option<Option<usize>> {
    for (k, number) in numbers.into_iter().enumerate() {
        if number.decided()?.is_ne() {
            return Some(Some(k));
        }
    }
    Some(None)
}
