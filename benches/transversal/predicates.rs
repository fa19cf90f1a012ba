//! Each predicate against its own formulas in unchecked f64, and against the Plücker method with the
//! library's running error bounds and exact fallback.

use std::array::from_fn;
use std::cmp::Ordering;
use std::hint::black_box;

use fastrand::Rng;

use crate::everett::{self, Number, Transversals};
use crate::exact::{Bounded, Decide, Exact, Ring};
use crate::quickest;
use crate::transversal::count::{generic_line_count, generic_segment_count};
use crate::transversal::input::{Cube, Frame, Near, Plain};
use crate::transversal::occlusion::generic_occlusion;
use crate::transversal::order::generic_order;
use crate::transversal::*;

impl Decide for f64 {
    type Wide = Self;

    #[inline(always)]
    fn decided(&self) -> Option<Ordering> {
        Some((i8::from(*self > 0.0) - i8::from(*self < 0.0)).cmp(&0))
    }
    #[inline(always)]
    fn widened(&self) -> Self {
        *self
    }
    fn estimate(&self) -> Bounded {
        (*self).into()
    }
}

impl<R: Decide> Number for R {
    #[inline(always)]
    fn whole(value: i8) -> Self {
        f64::from(value).into()
    }
    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        Ring::plus(self, other)
    }
    #[inline(always)]
    fn sub(&self, other: &Self) -> Self {
        Ring::minus(self, other)
    }
    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        Ring::times(self, other)
    }
    #[inline(always)]
    fn sign(&self) -> Option<Ordering> {
        self.decided()
    }
}

/// Each predicate takes what it needs of these.
type Input = [[[f64; 3]; 2]; 8];

#[inline(always)]
fn point<N: Ring>([x, y, z]: [f64; 3]) -> everett::Point<N> {
    [x.into(), y.into(), z.into(), 1.0.into()]
}

#[inline(always)]
fn segments<N: Ring, const K: usize>(input: &[[[f64; 3]; 2]]) -> [everett::Segment<N>; K] {
    from_fn(|k| [point(input[k][0]), point(input[k][1])])
}

#[inline(always)]
fn count<N>(found: Transversals<N>) -> Count {
    match found {
        Transversals::Finite(lines) => Count::Finite(lines.iter().flatten().count() as u32),
        Transversals::Infinite => Count::Infinite,
    }
}

#[inline(always)]
fn first_line<N>(found: Transversals<N>) -> Option<everett::Line<N>> {
    match found {
        Transversals::Finite([first, second]) => first.or(second),
        Transversals::Infinite => None,
    }
}

trait Predicate {
    const NAME: &str;
    type Answer;

    fn public(input: &Input) -> Result<Self::Answer, crate::Error>;
    fn formula(frame: &impl Frame, input: &Input) -> Option<Self::Answer>;
    fn plucker<N: Decide>(input: &Input) -> Option<Self::Answer>;
}

struct Lines;
struct Segments<const K: usize>;
struct Occlusion;
struct Order;

impl Predicate for Lines {
    const NAME: &str = "four lines";
    type Answer = Count;

    fn public(input: &Input) -> crate::Result<Count> {
        count_line_transversals(&input[..4])
    }
    fn formula(frame: &impl Frame, input: &Input) -> Option<Count> {
        generic_line_count(frame, &input[..4])
    }
    fn plucker<N: Decide>(input: &Input) -> Option<Count> {
        everett::transversals(segments::<N, 4>(input).each_ref()).map(count)
    }
}

impl<const K: usize> Predicate for Segments<K> {
    const NAME: &str = ["four segments", "five segments"][K - 4];
    type Answer = Count;

    fn public(input: &Input) -> crate::Result<Count> {
        count_segment_transversals(&input[..K])
    }
    fn formula(frame: &impl Frame, input: &Input) -> Option<Count> {
        generic_segment_count(frame, &input[..K])
    }
    fn plucker<N: Decide>(input: &Input) -> Option<Count> {
        everett::segment_transversals(&segments::<N, K>(input)).map(count)
    }
}

fn triangle(input: &Input) -> &[[f64; 3]; 3] {
    input[4..].as_flattened().first_chunk().unwrap()
}

impl Predicate for Occlusion {
    const NAME: &str = "occlusion";
    type Answer = bool;

    fn public(input: &Input) -> crate::Result<bool> {
        is_blocked(input.first_chunk().unwrap(), 0, triangle(input))
    }
    fn formula(frame: &impl Frame, input: &Input) -> Option<bool> {
        generic_occlusion(frame, input.first_chunk()?, 0, triangle(input))
    }
    fn plucker<N: Decide>(input: &Input) -> Option<bool> {
        let four = segments::<N, 4>(input);
        first_line(everett::segment_transversals(&four)?)?
            .is_blocked(&four, &triangle(input).map(point))
    }
}

#[inline(always)]
fn planes(&[_, b, c, d, e, f, g, _]: &Input) -> [PlaneThrough<[f64; 3]>; 2] {
    [
        PlaneThrough::Transversal {
            lines: [b, c, d],
            index: 0,
        },
        PlaneThrough::Transversal {
            lines: [e, f, g],
            index: 0,
        },
    ]
}

impl Predicate for Order {
    const NAME: &str = "order of planes";
    type Answer = Ordering;

    fn public(input: &Input) -> crate::Result<Ordering> {
        let [first, second] = &planes(input);
        compare_planes(&input[0], input[7][0], first, second)
    }
    fn formula(frame: &impl Frame, input: &Input) -> Option<Ordering> {
        generic_order(frame, &input[0], input[7][0], planes(input).each_ref())
    }
    fn plucker<N: Decide>(input: &Input) -> Option<Ordering> {
        let [axis, b, c, d, e, f, g] = &segments::<N, 7>(input);
        let spot = |four| first_line(everett::transversals(four)?)?.point_off(axis)?;
        everett::compare_planes(
            axis,
            &point(input[7][0]),
            &spot([axis, b, c, d])?,
            &spot([axis, e, f, g])?,
        )
    }
}

/// Inputs that the predicate does not refuse.
fn inputs<P: Predicate>(mut make: impl FnMut(&mut Rng) -> Input) -> Vec<Input> {
    let mut random = Rng::with_seed(1);
    std::iter::repeat_with(|| make(&mut random))
        .filter(|input| P::public(input).is_ok())
        .take(2000)
        .collect()
}

fn time<P: Predicate>() {
    let inputs = inputs::<P>(|random| from_fn(|_| from_fn(|_| from_fn(|_| random.f64()))));
    let time = |run: &dyn Fn(&Input) -> Option<P::Answer>| {
        let all = || {
            inputs
                .iter()
                .filter(|input| black_box(run(black_box(input))).is_some())
                .count()
        };
        quickest(40, all) * 1e9 / inputs.len() as f64
    };
    let ours = time(&|input| P::public(input).ok());
    let unchecked = time(&|input| P::formula(&Plain::<f64>::FRAME, input));
    let plucker =
        time(&|input| P::plucker::<Bounded>(input).or_else(|| P::plucker::<Exact>(input)));
    let bare = time(&|input| P::plucker::<f64>(input));
    println!(
        "{:16} {ours:8.0} {unchecked:9.0} {:6.2} {plucker:8.0} {:6.1} {bare:10.0}",
        P::NAME,
        ours / unchecked,
        plucker / ours
    );
}

pub fn speed() {
    println!("ns a call        filtered unchecked  ratio  Plücker  ratio  unchecked");
    time::<Lines>();
    time::<Segments<4>>();
    time::<Segments<5>>();
    time::<Occlusion>();
    time::<Order>();
}

const NOISE: [f64; 7] = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14];

/// Segments of one ruling of z = x y, which is degenerate for every predicate, with noise added.
fn rates<P: Predicate>() {
    print!("{:16}", P::NAME);
    for noise in NOISE {
        let inputs = inputs::<P>(|random| {
            let mut input: Input = from_fn(|_| {
                let x = random.f64();
                [0.0, 0.5].map(|low| {
                    let y = low + random.f64() / 2.0;
                    [x, y, x * y].map(|exact| exact + noise * random.f64())
                })
            });
            input[7][0][2] += 1.0;
            input
        });
        let fails = |input: &&Input| {
            let cube = Cube::around(&[input.as_flattened()]).unwrap();
            P::formula(&cube, input)
                .or_else(|| P::formula(&Near::to(input[0][0]), input))
                .is_none()
        };
        let ours = inputs.iter().filter(fails).count();
        let theirs = inputs
            .iter()
            .filter(|input| P::plucker::<Bounded>(input).is_none())
            .count();
        let [ours, theirs] = [ours, theirs].map(|count| count as f64 * 100.0 / inputs.len() as f64);
        print!(" {ours:5.1} /{theirs:5.1} ");
    }
    println!();
}

pub fn failure_rates() {
    println!("% of calls that need exact arithmetic, ours / Plücker, by distance from one ruling");
    println!(
        "{:16}{}",
        "",
        NOISE.map(|noise| format!("{noise:10e}    ")).concat()
    );
    rates::<Lines>();
    rates::<Segments<4>>();
    rates::<Segments<5>>();
    rates::<Occlusion>();
    rates::<Order>();
}
