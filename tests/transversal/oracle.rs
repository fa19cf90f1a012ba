//! Plain computations in big integers, and the inputs to try them on.

use std::array::from_fn;
use std::cmp::Ordering;

use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{Float, One, Zero};
use stabvis::transversal::{self, Count};

use crate::everett::{self, Number, Six, Transversals, cross, join, side};

pub type Point = everett::Point<BigInt>;
pub type Segment = everett::Segment<BigInt>;
pub type Line = everett::Line<BigInt>;
pub type Input = [[f64; 4]; 2];

impl Number for BigInt {
    fn whole(value: i8) -> Self {
        value.into()
    }
    fn add(&self, other: &Self) -> Self {
        self + other
    }
    fn sub(&self, other: &Self) -> Self {
        self - other
    }
    fn mul(&self, other: &Self) -> Self {
        self * other
    }
    fn sign(&self) -> Option<Ordering> {
        Some(self.cmp(&Self::ZERO))
    }
}

pub fn point(coordinates: [f64; 4]) -> Point {
    let parts = coordinates.map(|x| {
        let (mantissa, exponent, sign) = x.integer_decode();
        let zeros = mantissa.trailing_zeros();
        (mantissa != 0).then(|| {
            (
                BigInt::from(mantissa >> zeros) * sign,
                i32::from(exponent) + zeros as i32,
            )
        })
    });
    let lowest = parts.iter().flatten().map(|part| part.1).min().unwrap();
    parts.map(|part| {
        part.map_or(BigInt::ZERO, |(mantissa, exponent)| {
            mantissa << (exponent - lowest)
        })
    })
}

pub fn segments(input: &[Input]) -> Vec<Segment> {
    input.iter().map(|ends| ends.map(point)).collect()
}

pub fn affine([x, y, z]: [f64; 3]) -> [f64; 4] {
    [x, y, z, 1.0]
}

/// A line of the library, through its public exact coordinates.
pub fn line(line: &transversal::Line) -> Line {
    let exact = line.exact();
    let parse = |numbers: [String; 6]| numbers.map(|x| x.parse().unwrap());
    let line = Line {
        a: parse(exact.a),
        b: parse(exact.b),
        c: exact.c.parse().unwrap(),
    };
    assert!(!is_zero(&line.a) || !is_zero(&line.b));
    assert!((side(&line.a, &line.a) + side(&line.b, &line.b) * &line.c).is_zero());
    assert!(side(&line.a, &line.b).is_zero());
    line
}

pub fn is_zero(numbers: &[BigInt]) -> bool {
    numbers.iter().all(Zero::is_zero)
}

fn proportional(a: &Six<BigInt>, b: &Six<BigInt>) -> bool {
    let pivot = a.iter().position(|x| !x.is_zero()).unwrap();
    (0..6).all(|k| &a[pivot] * &b[k] == &a[k] * &b[pivot])
}

/// Whether two lines with any radicands are one.
pub fn same(first: &Line, second: &Line) -> bool {
    let holds = |k| {
        let pivot = (0..6)
            .find(|&k| {
                first
                    .sign(&[first.a[k].clone(), first.b[k].clone()])
                    .unwrap()
                    .is_ne()
            })
            .unwrap();
        let minor = |x: &Six<BigInt>, y: &Six<BigInt>| cross(&x[pivot], &y[k], &x[k], &y[pivot]);
        let [[a, b], [c, d]] =
            [&second.a, &second.b].map(|y| [minor(&first.a, y), minor(&first.b, y)]);
        // (a + b √first) + (c + d √first) √second is zero if the terms have opposite signs and equal squares.
        let square = |a: &BigInt, b: &BigInt| [a * a + b * b * &first.c, a * b * 2];
        let ([p, q], [r, s]) = (square(&a, &b), square(&c, &d));
        first
            .sign(&[p - r * &second.c, q - s * &second.c])
            .unwrap()
            .is_eq()
            && first.sign(&[a, b]) == first.sign(&[c, d]).map(Ordering::reverse)
    };
    (0..6).all(holds)
}

pub fn meets_all(line: &Line, segments: &[Segment]) -> bool {
    segments.iter().all(|segment| line.meets(segment).unwrap())
}

/// Of the transversals through a point, at least the isolated ones and the ends of each pencil.
fn transversals_through(centre: &Point, segments: &[Segment]) -> Vec<Six<BigInt>> {
    let mut targets: Vec<Point> = segments.as_flattened().to_vec();
    for (k, [a, b]) in segments.iter().enumerate() {
        for [c, d] in &segments[..k] {
            let [from, to] = [c, d].map(|end| side(&join(a, b), &join(centre, end)));
            targets.push(from_fn(|k| cross(&to, &c[k], &from, &d[k])));
        }
    }
    // If all the segments hold the centre, these stand for its other lines.
    targets.extend((2..10).map(|k| [1, k, k * k, k * k * k].map(BigInt::from)));
    let lines = targets.iter().map(|target| join(centre, target));
    let coplanar = |line: &Six<BigInt>| {
        !is_zero(line)
            && segments
                .iter()
                .all(|[a, b]| side(line, &join(a, b)).is_zero())
    };
    let mut found = Vec::new();
    for line in lines.filter(coplanar) {
        if !found.iter().any(|other| proportional(other, &line))
            && meets_all(&Line::rational(line.clone()), segments)
        {
            found.push(line);
        }
    }
    found
}

/// The transversals of any segments; `None` for infinitely many.
///
/// Where no four lines have finitely many, each connected set of transversals ends in lines through the
/// segments' ends. There are others just when one passes between two contacts of those with a segment.
pub fn transversals(segments: &[Segment]) -> Option<Vec<Line>> {
    for [a, b, c, d] in crate::quadruples(segments.len()) {
        if let Transversals::Finite(lines) =
            everett::transversals([a, b, c, d].map(|k| &segments[k])).unwrap()
        {
            return Some(
                lines
                    .into_iter()
                    .flatten()
                    .filter(|line| meets_all(line, segments))
                    .collect(),
            );
        }
    }
    let mut found: Vec<Six<BigInt>> = Vec::new();
    for line in segments
        .as_flattened()
        .iter()
        .flat_map(|end| transversals_through(end, segments))
    {
        if !found.iter().any(|other| proportional(other, &line)) {
            found.push(line);
        }
    }
    let lines: Vec<_> = found.iter().cloned().map(Line::rational).collect();
    // There are never more isolated transversals than segments.
    if lines.len() > segments.len().max(2) {
        return None;
    }
    for segment @ [a, b] in segments.iter().filter(|_| !found.is_empty()) {
        let contacts = lines
            .iter()
            .filter_map(|line| line.contact(segment).unwrap());
        let places = contacts.map(|[s, t]| Ratio::new(t.0[0].clone(), &s.0[0] + &t.0[0]));
        let mut places: Vec<_> = places.chain([Zero::zero(), One::one()]).collect();
        places.sort();
        places.dedup();
        for pair in places.windows(2) {
            let t = (&pair[0] + &pair[1]) / BigInt::from(2);
            let between = from_fn(|k| &a[k] * (t.denom() - t.numer()) + &b[k] * t.numer());
            if transversals_through(&between, segments)
                .iter()
                .any(|line| !found.iter().any(|other| proportional(other, line)))
            {
                return None;
            }
        }
    }
    Some(lines)
}

pub fn count<T>(lines: &Option<Vec<T>>) -> Count {
    lines
        .as_ref()
        .map_or(Count::Infinite, |lines| Count::Finite(lines.len() as u32))
}

/// Seeded input, mostly from grids so small that general position is the exception.
pub struct Scatter {
    pub random: Rng,
    sides: [u8; 3],
    style: u64,
}

impl Scatter {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let grids = [
            [2, 2, 2],
            [3, 3, 2],
            [3, 3, 3],
            [4, 4, 1],
            [5, 2, 2],
            [5, 5, 5],
            [6, 6, 1],
            [200; 3],
        ];
        let (sides, style) = (grids[random.usize(..grids.len())], random.u64(..8));
        Self {
            random,
            sides,
            style,
        }
    }

    pub fn corner(&mut self) -> [f64; 3] {
        let grid = self.sides.map(|side| f64::from(self.random.u8(1..=side)));
        match self.style {
            0 => grid.map(|x| [x, x, x, x.next_up(), x.next_down()][self.random.usize(..5)]),
            1 if self.random.u8(..6) == 0 => [grid[0], grid[1], grid[2].next_up()],
            2 => [
                grid[0] + 2.0 * grid[1],
                grid[1] - grid[2],
                grid[2] + grid[0],
            ]
            .map(|x| x / 4.0 + 1e6),
            _ => grid,
        }
    }

    /// At times at infinity.
    pub fn point(&mut self) -> [f64; 4] {
        let [x, y, z] = self.corner();
        match self.random.u8(..6) {
            0 if self.style == 3 => [x - 1.5, y - 2.0, z - 1.0, 0.0],
            1 if self.style == 3 => [x, y, z, 2.0],
            _ => [x, y, z, 1.0],
        }
    }

    pub fn finite_segment(&mut self) -> [[f64; 3]; 2] {
        if self.style == 4 {
            // On either ruling of z = x y, mostly the first.
            let [x, from, to] = [(); 3].map(|()| f64::from(self.random.i8(-3..=3)));
            let flipped = self.random.u8(..8) == 0;
            return [from, to].map(|y| {
                if flipped {
                    [y, x, x * y]
                } else {
                    [x, y, x * y]
                }
            });
        }
        [self.corner(), self.corner()]
    }

    pub fn segment(&mut self) -> Input {
        match self.style {
            3 => loop {
                let [a, b] = [self.point(), self.point()];
                if a[3] + b[3] > 0.0 || !is_zero(&join(&point(a), &point(b))) {
                    return [a, b];
                }
            },
            _ => self.finite_segment().map(affine),
        }
    }

    pub fn line(&mut self) -> Input {
        std::iter::repeat_with(|| self.segment())
            .find(|&[a, b]| !is_zero(&join(&point(a), &point(b))))
            .unwrap()
    }

    /// The same segments in another order, some of them reversed.
    pub fn shuffled<P: Copy>(&mut self, segments: &[[P; 2]]) -> Vec<[P; 2]> {
        let mut shuffled: Vec<_> = segments
            .iter()
            .map(|&[a, b]| if self.random.bool() { [a, b] } else { [b, a] })
            .collect();
        self.random.shuffle(&mut shuffled);
        shuffled
    }
}
