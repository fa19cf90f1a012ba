//! Tests of the stated degrees: the exact code runs on numbers that know their degree in the input.

use std::array::from_fn;
use std::cell::Cell;
use std::cmp::Ordering;

use fastrand::Rng;

use super::count::{exact_segment_count, solve_lines};
use super::input::{Frame, Point, check_lines, ends};
use super::occlusion::exact_occlusion;
use super::order::{PlaneThrough, exact_order};
use super::projective::Spot;
use crate::exact::{Bounded, Decide, Exact, Exactly, Ring, Vector};

/// A value and the degree of its polynomial; `None` for the constant zero.
#[derive(Clone)]
struct Graded(Exact, Option<u32>);

thread_local! {
    /// The highest degree of a polynomial whose sign was taken.
    static HIGHEST: Cell<u32> = const { Cell::new(0) };
}

impl From<f64> for Graded {
    fn from(constant: f64) -> Self {
        Self(constant.into(), (constant != 0.0).then_some(0))
    }
}

impl Ring for Graded {
    fn plus(&self, other: &Self) -> Self {
        Self(self.0.plus(&other.0), self.1.max(other.1))
    }
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }
    fn times(&self, other: &Self) -> Self {
        Self(
            self.0.times(&other.0),
            self.1.zip(other.1).map(|(a, b)| a + b),
        )
    }
    fn negated(&self) -> Self {
        Self(self.0.negated(), self.1)
    }
}

impl Decide for Graded {
    const EXACT: bool = true;
    type Wide = Self;

    fn decided(&self) -> Option<Ordering> {
        HIGHEST.set(HIGHEST.get().max(self.1.unwrap_or(0)));
        self.0.decided()
    }
    fn widened(&self) -> Self {
        self.clone()
    }
    fn estimate(&self) -> Bounded {
        self.0.estimate()
    }
}

impl Exactly for Graded {
    fn exact(&self) -> Option<Exact> {
        self.0.exact()
    }
}

struct Cartesian;

impl Frame for Cartesian {
    type Number = Graded;

    fn spot(&self, point: impl Point) -> Spot<Graded> {
        let [x, y, z, w] = ends(&[point; 2])[0];
        Spot {
            xyz: Vector([x, y, z].map(|x| Graded(x.into(), Some(1)))),
            w: w.into(),
        }
    }
}

/// The highest degree over many segments from small grids and from one ruling.
fn degree(of_lines: bool, run: impl Fn(&[[[f64; 3]; 2]; 7]) -> Option<()>) -> u32 {
    HIGHEST.set(0);
    for seed in 0..2400 {
        let mut random = Rng::with_seed(seed);
        let sides = [
            [2, 2, 2],
            [3, 3, 2],
            [3, 3, 3],
            [4, 4, 1],
            [6, 6, 6],
            [0; 3],
        ][seed as usize % 6];
        let input = from_fn(|_| match sides {
            [0, ..] => {
                let [x, from, to] = from_fn(|_| f64::from(random.i8(-3..=3)));
                [from, to].map(|y| [x, y, x * y])
            }
            _ => from_fn(|_| sides.map(|side| f64::from(random.u8(..side)))),
        });
        if !of_lines || check_lines(&input).is_ok() {
            run(&input).unwrap();
        }
    }
    HIGHEST.get()
}

#[test]
fn counts_have_degree_12_for_four_and_15_for_more() {
    for (count, expected) in [(4, 12), (5, 15), (7, 15)] {
        assert_eq!(
            degree(true, |input| solve_lines(&Cartesian.edges(&input[..count]))
                .map(drop)),
            expected
        );
        assert_eq!(
            degree(false, |input| exact_segment_count(
                &Cartesian.edges(&input[..count])
            )
            .map(drop)),
            expected
        );
    }
}

#[test]
fn occlusion_has_degree_15() {
    let run = |&[a, b, c, d, [p, q], [r, _], _]: &[[[f64; 3]; 2]; 7]| {
        exact_occlusion(&Cartesian, &[a, b, c, d], 0, &[p, q, r]).map(drop)
    };
    assert_eq!(degree(false, run), 15);
}

#[test]
fn the_order_of_planes_has_degree_32() {
    let order = |transversals: usize| {
        degree(true, |input| {
            let [first, second] = from_fn(|k| match k < transversals {
                true => PlaneThrough::Transversal {
                    lines: from_fn(|j| input[1 + 3 * k + j]),
                    index: 0,
                },
                false => PlaneThrough::Point(input[5 + k][0]),
            });
            exact_order(&Cartesian, &input[0], [7.0, 11.0, -5.0], [&first, &second]).map(drop)
        })
    };
    assert_eq!([0, 1, 2].map(order), [5, 13, 32]);
}
