//! Real roots of quadratics, compared by signs of polynomials in the coefficients.

use std::cmp::Ordering;

use crate::exact::{Bounded, Decide, Ring, determinant, product, sign_with_root};

/// `a x² + b x + c`.
#[derive(Clone, Debug)]
pub(crate) struct Quadratic<R> {
    pub a: R,
    pub b: R,
    pub c: R,
}

#[derive(Clone, Debug)]
pub(crate) enum Real<R> {
    /// A numerator and a positive denominator.
    Ratio(R, R),
    /// The greater or lesser of two different roots, where `a` is positive.
    Root(Quadratic<R>, Ordering),
}

impl<R: Decide> Quadratic<R> {
    #[inline(always)]
    pub fn discriminant(&self) -> R {
        determinant([&self.b, &self.a.times(&4.0.into())], [&self.c, &self.b])
    }

    /// The double root, or the simple root at which the slope has the given sign. The inner `None` if
    /// there is no such real number. `discriminant` is that one's sign.
    #[inline(always)]
    pub fn root(self, slope: Ordering, discriminant: Ordering) -> Option<Option<Real<R>>> {
        let Self { a, b, c } = self;
        let lead = a.decided()?;
        Some(match (lead, discriminant) {
            (_, Ordering::Less) => None,
            (Ordering::Equal, _) if b.decided()? == slope => Some(Real::ratio(c.negated(), b)?),
            (Ordering::Equal, _) => None,
            (_, Ordering::Equal) => Some(Real::ratio(b.negated(), a.plus(&a))?),
            (Ordering::Greater, _) => Some(Real::Root(Self { a, b, c }, slope)),
            (Ordering::Less, _) => {
                let (a, b, c) = (a.negated(), b.negated(), c.negated());
                Some(Real::Root(Self { a, b, c }, slope.reverse()))
            }
        })
    }
}

impl<R: Decide> Real<R> {
    /// The denominator must not be zero.
    pub fn ratio(numerator: R, denominator: R) -> Option<Self> {
        Some(match denominator.decided()? {
            Ordering::Less => Self::Ratio(numerator.negated(), denominator.negated()),
            _ => Self::Ratio(numerator, denominator),
        })
    }

    /// The sign of `slope x + offset` here.
    #[inline(always)]
    pub fn linear_sign(&self, slope: &R, offset: &R) -> Option<Ordering> {
        match self {
            Self::Ratio(n, d) => slope.times(n).plus(&offset.times(d)).decided(),
            Self::Root(q, which) => q.sign_at_root(*which, slope, offset, || {
                let square = determinant([&q.a, &q.b], [slope, offset]).times(offset);
                square.plus(&q.c.times(slope).times(slope)).decided()
            }),
        }
    }

    #[inline(always)]
    pub fn quadratic_sign(&self, other: &Quadratic<R>) -> Option<Ordering> {
        match self {
            Self::Ratio(n, d) => {
                let upper = other.a.times(n).plus(&other.b.times(d)).times(n);
                upper.plus(&other.c.times(d).times(d)).decided()
            }
            Self::Root(q, which) => {
                // The remainder of the division by `q` has the same sign, and its norm is the resultant.
                let slope = determinant([&q.a, &q.b], [&other.a, &other.b]);
                let offset = determinant([&q.a, &q.c], [&other.a, &other.c]);
                q.sign_at_root(*which, &slope, &offset, || {
                    let rest = determinant([&q.b, &q.c], [&other.b, &other.c]);
                    determinant([&offset, &slope], [&rest, &offset]).decided()
                })
            }
        }
    }

    #[inline(always)]
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match other {
            Self::Ratio(n, d) => self.linear_sign(d, &n.negated()),
            Self::Root(q, which) => match self.quadratic_sign(q)? {
                Ordering::Less => Some(which.reverse()),
                outside => match self.linear_sign(&q.a.plus(&q.a), &q.b)? {
                    side if side == *which => Some(product(side, outside)),
                    side => Some(side),
                },
            },
        }
    }

    #[inline(always)]
    pub fn estimate(&self) -> Bounded {
        match self {
            Self::Ratio(n, d) => n.estimate().over(&d.estimate()),
            Self::Root(q, which) => {
                let (a, root) = (q.a.estimate(), q.discriminant().estimate().root());
                let root = if which.is_gt() { root } else { root.negated() };
                root.minus(&q.b.estimate()).over(&a.plus(&a))
            }
        }
    }
}

impl<R: Decide> Quadratic<R> {
    /// The sign of `slope x + offset` at a root, given that of its product at both roots.
    #[inline(always)]
    fn sign_at_root(
        &self,
        which: Ordering,
        slope: &R,
        offset: &R,
        norm: impl FnOnce() -> Option<Ordering>,
    ) -> Option<Ordering> {
        let at_vertex = determinant([&self.a.plus(&self.a), &self.b], [slope, offset]);
        sign_with_root(at_vertex.decided()?, product(which, slope.decided()?), norm)
    }
}
