//! Octagons on the screen that rounding can only grow. `docs/sdk-queries.md` derives the bound.

use std::array::from_fn;

use glam::DVec3;

use super::Camera;
use crate::exact::UNIT_ROUNDOFF;
use crate::stab::Bounds;

/// Covers underflow.
const TINY: f64 = 1e-150;
/// Keeps a slope finite, so that its product with a depth of zero is a number.
const STEEPEST: f64 = 1e100;

/// Upper bounds on x, y, (x + y) / 2 and (x - y) / 2, then on their negatives.
/// On the screen each of these runs from -1 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window([f32; 8]);

/// Unlike `f32::min` and `max`, these compile to one instruction. No NaN reaches them.
#[inline(always)]
fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

impl Window {
    pub const FULL: Self = Self([1.0; 8]);
    pub const EMPTY: Self = Self([-2.0; 8]);

    #[inline]
    pub fn meet(self, other: Self) -> Self {
        Self(from_fn(|k| lesser(self.0[k], other.0[k])))
    }

    #[inline]
    pub fn join(self, other: Self) -> Self {
        Self(from_fn(|k| greater(self.0[k], other.0[k])))
    }

    #[inline]
    pub fn holds(self, other: Self) -> bool {
        (0..8).fold(true, |all, k| all & (self.0[k] >= other.0[k]))
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        (0..4).fold(false, |any, k| any | (self.0[k] < -self.0[k + 4]))
    }
}

/// A camera, ready to project.
pub(super) struct Lens {
    pub eye: DVec3,
    axes: [DVec3; 3],
    /// The most that a step of one unit in every coordinate changes x or y, and z.
    gain: [f64; 2],
    far: f64,
}

impl Lens {
    pub fn new(camera: &Camera) -> Self {
        let axes = camera.axes();
        let [x, y, z] = axes.map(|axis| axis.abs().element_sum());
        Self {
            eye: camera.eye.into(),
            axes,
            gain: [x.max(y), z],
            far: camera.far,
        }
    }

    /// Holds every ray of the frustum that passes within `slack` of the hull of `corners`, which
    /// `bounds` holds. Corners may be behind the eye, or at it.
    #[inline]
    pub fn project(&self, corners: &[DVec3], slack: f64, bounds: &Bounds) -> Window {
        let reach = (bounds.high - self.eye)
            .max(self.eye - bounds.low)
            .max_element();
        let blur = slack + 32.0 * UNIT_ROUNDOFF * (reach + slack);
        let [across, along] = self.gain.map(|gain| gain * blur + TINY);
        let pad = across + 2.0 * along;
        let view = |&corner: &DVec3| {
            let [x, y, z] = self.axes.map(|axis| axis.dot(corner - self.eye));
            let (sum, difference) = (0.5 * (x + y), 0.5 * (x - y));
            let offsets = [x, y, sum, difference, -x, -y, -sum, -difference];
            (offsets.map(|offset| offset + pad), z + along)
        };

        let mut slopes = [-STEEPEST; 8];
        let (mut nearest, mut deepest) = (f64::INFINITY, f64::NEG_INFINITY);
        for (offsets, depth) in corners.iter().map(view) {
            (nearest, deepest) = (lesser(nearest, depth), greater(deepest, depth));
            if depth > 0.0 {
                let inverse = 1.0 / depth;
                slopes = from_fn(|k| greater(slopes[k], offsets[k] * inverse));
            }
        }
        if deepest <= 0.0 || nearest - 2.0 * along > self.far {
            return Window::EMPTY;
        }
        slopes = slopes.map(|slope| lesser(slope, 1.0));
        if nearest <= 0.0 {
            // A slope that also bounds the corners behind the eye bounds the whole hull.
            for (offsets, depth) in corners.iter().map(view).filter(|&(_, depth)| depth <= 0.0) {
                slopes = from_fn(|k| {
                    if offsets[k] <= slopes[k] * depth {
                        slopes[k]
                    } else {
                        1.0
                    }
                });
            }
        }
        Window(slopes.map(|slope| (greater(slope, -2.0) + f64::from(f32::EPSILON)) as f32))
    }
}
