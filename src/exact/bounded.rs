//! An f64 that carries a bound on its own error.

use std::cmp::Ordering;

use super::{Exact, Ring};

/// The largest relative error of one rounded f64 operation.
pub(crate) const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;
/// Covers the roundings made while computing a bound.
const GUARD: f64 = 1.0 + 16.0 * UNIT_ROUNDOFF;
/// Covers underflow. Its square is still normal, because subnormal arithmetic is slow.
const UNDERFLOW: f64 = 1e-150;

/// The true number lies within `error` of `value`. After an overflow the sign is never decided.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounded {
    pub value: f64,
    pub error: f64,
}

impl Bounded {
    /// The f64 next to an exact number.
    pub fn rounding(number: &Exact) -> Self {
        let value = number.to_f64();
        Self::rounded(value, value.abs() * UNIT_ROUNDOFF + UNDERFLOW)
    }

    /// The true sign, if the bound decides it.
    #[inline(always)]
    pub fn sign(&self) -> Option<Ordering> {
        if self.value > self.error {
            Some(Ordering::Greater)
        } else if -self.value > self.error {
            Some(Ordering::Less)
        } else {
            self.is_zero().then_some(Ordering::Equal)
        }
    }

    /// The quotient. Its bound is infinite if the divisor may be zero.
    #[inline]
    pub fn over(&self, divisor: &Self) -> Self {
        let value = self.value / divisor.value;
        let least = (divisor.value.abs() - divisor.error).max(0.0);
        let spread = self.error + (value.abs() + UNDERFLOW) * divisor.error + UNDERFLOW;
        Self::rounded(value, spread / least + UNDERFLOW)
    }

    /// The square root of a number that is known to be positive.
    #[inline]
    pub fn root(&self) -> Self {
        let value = self.value.sqrt();
        Self::rounded(value, self.error / value + UNDERFLOW)
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        (self.value == 0.0) & (self.error == 0.0)
    }

    #[inline(always)]
    fn rounded(value: f64, inherited: f64) -> Self {
        let error = (inherited + value.abs() * UNIT_ROUNDOFF) * GUARD;
        Self { value, error }
    }
}

impl From<f64> for Bounded {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self { value, error: 0.0 }
    }
}

impl Ring for Bounded {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let value = self.value + other.value;
        // A sum that is this small may be inexact while its bound underflows.
        let underflow = if value == 0.0 { 0.0 } else { UNDERFLOW };
        Self::rounded(value, self.error + other.error + underflow)
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let inherited =
            self.value.abs() * other.error + (other.value.abs() + other.error) * self.error;
        // Axis-aligned geometry is full of true zeros, which stay decided this way.
        let exact_zero = self.is_zero() | other.is_zero();
        let underflow = if exact_zero { 0.0 } else { UNDERFLOW };
        Self::rounded(self.value * other.value, inherited + underflow)
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        Self {
            value: -self.value,
            error: self.error,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs one random program in both number types, steering it into cancellation and underflow.
    #[test]
    fn the_bound_holds_the_exact_value() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..2000 {
            let scale = [1.0, 1e8, 1e-8, 1e-160, 1e-305][round % 5];
            let (base, other) = (random.f64() * scale, random.f64());
            let mut numbers: Vec<(Bounded, Exact)> = (0..4)
                .map(|_| f64::from_bits(base.to_bits() + random.u64(..4)))
                .chain([0.0, other])
                .map(|x| (x.into(), x.into()))
                .collect();
            for _ in 0..12 {
                let [a, b] = [(); 2].map(|()| &numbers[random.usize(..numbers.len())]);
                let (fast, exact) = match random.u8(..3) {
                    0 => (a.0.plus(&b.0), a.1.plus(&b.1)),
                    1 => (a.0.minus(&b.0), a.1.minus(&b.1)),
                    _ => (a.0.times(&b.0), a.1.times(&b.1)),
                };
                if !fast.error.is_finite() {
                    assert_eq!(fast.sign(), None);
                    break;
                }
                let off = exact.minus(&fast.value.into());
                assert!(off.minus(&fast.error.into()).sign().is_le());
                assert!(off.plus(&fast.error.into()).sign().is_ge());
                assert!(fast.sign().is_none_or(|sign| sign == exact.sign()));
                numbers.push((fast, exact));
            }
        }
    }
}
