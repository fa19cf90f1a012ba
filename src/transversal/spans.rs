//! Closed sets of points of one segment, cut out by linear functions.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use crate::exact::{Decide, Ring, determinant};

/// A point of a segment, as weights on its two ends that are not negative.
pub(crate) type Weights<R> = [R; 2];
/// A linear function along a segment, as its values at the two ends.
pub(crate) type Linear<R> = [R; 2];

#[inline(always)]
pub(crate) fn evaluate<R: Ring>(function: &Linear<R>, at: &Weights<R>) -> R {
    function[0].times(&at[0]).plus(&function[1].times(&at[1]))
}

pub(crate) fn compare<R: Decide>(a: &Weights<R>, b: &Weights<R>) -> Option<Ordering> {
    determinant([&a[1], &a[0]], [&b[1], &b[0]]).decided()
}

/// An interval, which may be a single point.
#[derive(Clone, Debug)]
pub(crate) struct Span<R> {
    pub from: Weights<R>,
    pub to: Weights<R>,
}

impl<R: Decide> Span<R> {
    fn whole() -> Self {
        let (from, to) = ([1.0.into(), 0.0.into()], [0.0.into(), 1.0.into()]);
        Self { from, to }
    }

    /// Where a function is zero or has the given sign. The inner `None` for nowhere.
    fn where_sign(function: &Linear<R>, sign: Ordering) -> Option<Option<Self>> {
        let wrong = |k: usize| Some(function[k].decided()? == sign.reverse());
        let [start, end] = function
            .each_ref()
            .map(|x| if sign.is_gt() { x.clone() } else { x.negated() });
        let Self { from, to } = Self::whole();
        Some(match (wrong(0)?, wrong(1)?) {
            (true, true) => None,
            (true, false) => Some(Self {
                from: [end, start.negated()],
                to,
            }),
            (false, true) => Some(Self {
                from,
                to: [end.negated(), start],
            }),
            (false, false) => Some(Self { from, to }),
        })
    }

    fn common(&self, other: &Self) -> Option<Option<Self>> {
        let from = if compare(&self.from, &other.from)?.is_ge() {
            &self.from
        } else {
            &other.from
        };
        let to = if compare(&self.to, &other.to)?.is_le() {
            &self.to
        } else {
            &other.to
        };
        let (from, to) = (from.clone(), to.clone());
        Some(compare(&from, &to)?.is_le().then_some(Self { from, to }))
    }

    pub fn is_point(&self) -> Option<bool> {
        Some(compare(&self.from, &self.to)?.is_eq())
    }

    /// A point strictly inside, unless the span is a point.
    pub fn middle(&self) -> Weights<R> {
        let [a, b] = [&self.from, &self.to].map(|[s, t]| s.plus(t));
        [0, 1].map(|k| self.from[k].times(&b).plus(&self.to[k].times(&a)))
    }
}

/// Disjoint spans in order.
#[derive(Clone, Debug)]
pub(crate) struct Spans<R>(pub SmallVec<[Span<R>; 2]>);

impl<R: Decide> Spans<R> {
    pub fn whole() -> Self {
        Self(smallvec![Span::whole()])
    }

    /// Keeps the points where the product of two functions is zero or negative.
    pub fn keep_opposite(&mut self, first: &Linear<R>, second: &Linear<R>) -> Option<()> {
        let mut allowed = SmallVec::<[Span<R>; 2]>::new();
        for sign in [Ordering::Greater, Ordering::Less] {
            if let Some(a) = Span::where_sign(first, sign)?
                && let Some(b) = Span::where_sign(second, sign.reverse())?
            {
                allowed.extend(a.common(&b)?);
            }
        }
        if let [a, b] = &mut allowed[..] {
            if compare(&a.from, &b.from)?.is_gt() {
                std::mem::swap(a, b);
            }
            if compare(&a.to, &b.from)?.is_ge() {
                if compare(&a.to, &b.to)?.is_lt() {
                    std::mem::swap(&mut a.to, &mut b.to);
                }
                allowed.pop();
            }
        }
        for span in std::mem::take(&mut self.0) {
            for other in &allowed {
                self.0.extend(span.common(other)?);
            }
        }
        Some(())
    }
}
