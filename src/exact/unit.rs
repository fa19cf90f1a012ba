//! The static filter: an f64 whose error bound depends on the formula alone.

use std::cmp::Ordering;

use super::{Bounded, Decide, Ring, UNIT_ROUNDOFF};

/// Covers the roundings made while computing a bound. Every `size` is zero or at least one, so it
/// covers underflow too.
const GUARD: f64 = 1.0 + 16.0 * UNIT_ROUNDOFF;

/// A polynomial in inputs of magnitude at most one and whole constants. `size` bounds `value`, and
/// `error` its distance from the truth. Neither looks at `value`, so once a formula is inlined the
/// compiler folds both to constants and only the plain f64 operations remain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit {
    value: f64,
    size: f64,
    error: f64,
}

impl Unit {
    /// `(x - origin) * scale`, where `scale` is at most the rounded reciprocal of `|x - origin|`.
    #[inline(always)]
    pub fn input(x: f64, origin: f64, scale: f64) -> Self {
        Self {
            value: (x - origin) * scale,
            size: GUARD,
            error: 2.0 * UNIT_ROUNDOFF * GUARD * GUARD,
        }
    }

    #[inline(always)]
    fn rounded(value: f64, size: f64, inherited: f64) -> Self {
        Self {
            value,
            size: size * GUARD,
            error: (inherited + size * UNIT_ROUNDOFF) * GUARD,
        }
    }
}

/// The constant must be whole.
impl From<f64> for Unit {
    #[inline(always)]
    fn from(value: f64) -> Self {
        let (size, error) = (value.abs(), 0.0);
        Self { value, size, error }
    }
}

impl Ring for Unit {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let inherited = self.error + other.error;
        Self::rounded(self.value + other.value, self.size + other.size, inherited)
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let inherited = self.size * other.error + (other.size + other.error) * self.error;
        Self::rounded(self.value * other.value, self.size * other.size, inherited)
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        let value = -self.value;
        Self { value, ..*self }
    }
}

impl Decide for Unit {
    type Wide = Bounded;

    #[inline(always)]
    fn decided(&self) -> Option<Ordering> {
        let sign = (i8::from(self.value > 0.0) - i8::from(self.value < 0.0)).cmp(&0);
        (self.value.abs() > self.error).then_some(sign)
    }
    #[inline(always)]
    fn widened(&self) -> Bounded {
        let Self { value, error, .. } = *self;
        Bounded { value, error }
    }
    #[inline(always)]
    fn estimate(&self) -> Bounded {
        self.widened()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::Exact;

    fn holds(bounded: Bounded, exact: &Exact) -> bool {
        let off = exact.minus(&bounded.value.into());
        let error = bounded.error.into();
        off.minus(&error).sign().is_le() && off.plus(&error).sign().is_ge()
    }

    #[test]
    fn the_static_bound_holds_the_exact_value() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let origin = random.f64() - 0.5;
            let inputs =
                [(); 4].map(|()| (3.0 + random.f64() * 1e-3) * f64::from(random.i8(-1..2)));
            let reach = inputs
                .iter()
                .map(|x| (x - origin).abs())
                .fold(0.0, f64::max);
            let scale = 1.0 / reach;
            let exact = |x| Exact::from(x).minus(&origin.into()).times(&scale.into());
            let mut numbers = inputs
                .map(|x| (Unit::input(x, origin, scale), exact(x)))
                .to_vec();
            for _ in 0..10 {
                let [a, b] = [(); 2].map(|()| &numbers[random.usize(..numbers.len())]);
                let (fast, exact) = match random.u8(..3) {
                    0 => (a.0.plus(&b.0), a.1.plus(&b.1)),
                    1 => (a.0.minus(&b.0), a.1.minus(&b.1)),
                    _ => (a.0.times(&b.0), a.1.times(&b.1)),
                };
                assert!(holds(fast.widened(), &exact));
                numbers.push((fast, exact));
            }
        }
    }

    #[test]
    fn bounded_roots_and_quotients_hold_the_exact_value() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..2000 {
            let [(a, exact_a), (b, exact_b)] = [(); 2].map(|()| {
                let value = random.f64() * 10f64.powi(random.i32(-20..20));
                let error = value * 0.9f64.powi(random.i32(1..400));
                let off = if random.bool() { error } else { -error };
                (
                    Bounded { value, error },
                    Exact::from(value).plus(&off.into()),
                )
            });
            assert!(holds(a.root(), &exact_a.root()));
            assert!(holds(a.over(&b), &exact_a.over(&exact_b)));
        }
    }
}
