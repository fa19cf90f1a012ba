//! The predicates of Everett, Lazard, Lenhart, Redburn and Zhang: build the transversals as a + b √c by
//! Cramer's rule, then test them. The oracle of the tests and the baseline of the benchmarks; it shares
//! no formula with the library. `None` means that the number type could not tell a sign.

use std::array::from_fn;
use std::cmp::Ordering::{self, Equal, Greater, Less};

pub trait Number: Clone {
    fn whole(value: i8) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn sub(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn sign(&self) -> Option<Ordering>;
}

pub type Point<N> = [N; 4];
pub type Segment<N> = [Point<N>; 2];
/// Direction, then moment.
pub type Six<N> = [N; 6];
/// The parts of `a + b √c`, and its sign.
type Signed<N> = ([N; 2], Ordering);

#[inline(always)]
pub fn cross<N: Number>(a: &N, b: &N, c: &N, d: &N) -> N {
    a.mul(b).sub(&c.mul(d))
}

#[inline(always)]
pub fn join<N: Number>(p: &Point<N>, q: &Point<N>) -> Six<N> {
    let minor = |i: usize, j: usize| cross(&p[i], &q[j], &p[j], &q[i]);
    [
        minor(3, 0),
        minor(3, 1),
        minor(3, 2),
        minor(1, 2),
        minor(2, 0),
        minor(0, 1),
    ]
}

#[inline(always)]
pub fn side<N: Number>(a: &Six<N>, b: &Six<N>) -> N {
    let pair = |k: usize| a[k].mul(&b[k + 3]).add(&a[k + 3].mul(&b[k]));
    pair(0).add(&pair(1)).add(&pair(2))
}

pub fn unit<N: Number>(k: usize) -> Point<N> {
    from_fn(|j| N::whole((j == k).into()))
}

pub fn times(a: Ordering, b: Ordering) -> Ordering {
    (a as i8 * b as i8).cmp(&0)
}

/// The sign of `a + b √c`, given how to find that of `a² - b² c`.
#[inline(always)]
fn root_sign(
    a: Ordering,
    b: Ordering,
    norm: impl FnOnce() -> Option<Ordering>,
) -> Option<Ordering> {
    Some(match (a, b) {
        (Equal, sign) | (sign, Equal) => sign,
        _ if a == b => a,
        _ => times(a, norm()?),
    })
}

/// `a + b √c`, where `b` is zero if `c` is.
#[derive(Clone)]
pub struct Line<N> {
    pub a: Six<N>,
    pub b: Six<N>,
    pub c: N,
}

impl<N: Number> Line<N> {
    pub fn rational(a: Six<N>) -> Self {
        Self {
            a,
            b: from_fn(|_| N::whole(0)),
            c: N::whole(0),
        }
    }

    #[inline(always)]
    pub fn sign(&self, [a, b]: &[N; 2]) -> Option<Ordering> {
        root_sign(a.sign()?, b.sign()?, || {
            cross(a, a, &b.mul(b), &self.c).sign()
        })
    }

    #[inline(always)]
    pub fn side(&self, other: &Six<N>) -> [N; 2] {
        [side(&self.a, other), side(&self.b, other)]
    }

    /// The weights, but for a common sign, of the ends of a coplanar segment at the point where the
    /// line meets it; the inner `None` if it holds both ends.
    #[inline(always)]
    pub fn contact(&self, [p, q]: &Segment<N>) -> Option<Option<[Signed<N>; 2]>> {
        for k in [3, 0, 1, 2] {
            let (s, t) = (self.side(&join(&unit(k), q)), self.side(&join(p, &unit(k))));
            let signs = (self.sign(&s)?, self.sign(&t)?);
            if signs != (Equal, Equal) {
                return Some(Some([(s, signs.0), (t, signs.1)]));
            }
        }
        Some(None)
    }

    #[inline(always)]
    pub fn hits(&self, segment: &Segment<N>) -> Option<bool> {
        Some(
            self.contact(segment)?
                .is_none_or(|[s, t]| times(s.1, t.1) != Less),
        )
    }

    pub fn meets(&self, segment: &Segment<N>) -> Option<bool> {
        Some(
            self.sign(&self.side(&join(&segment[0], &segment[1])))? == Equal
                && self.hits(segment)?,
        )
    }

    pub fn is_blocked(&self, segments: &[Segment<N>], [p, q, r]: &[Point<N>; 3]) -> Option<bool> {
        let side_of = |from, to| self.sign(&self.side(&join(from, to)));
        let (first, second) = (side_of(p, q)?, side_of(q, r)?);
        if times(first, second) == Less || times(first.then(second), side_of(r, p)?) == Less {
            return Some(false);
        }
        let (edge, mut seen) = (join(p, q), [false; 3]);
        for segment in segments {
            let [from, to] = segment.each_ref().map(|end| side(&edge, &join(r, end)));
            let signs = match self.contact(segment)? {
                None => [from.sign()?, to.sign()?],
                Some([s, t]) => {
                    let height = from_fn(|k| s.0[k].mul(&from).add(&t.0[k].mul(&to)));
                    [times(self.sign(&height)?, s.1.then(t.1)); 2]
                }
            };
            signs
                .into_iter()
                .for_each(|sign| seen[(sign as i8 + 1) as usize] = true);
        }
        Some(seen[0] && seen[2])
    }

    /// A point of the line off the axis; the inner `None` if the line is the axis.
    pub fn point_off(&self, axis: &Segment<N>) -> Option<Option<Spot<N>>> {
        for k in 0..4 {
            let [a, b] = [&self.a, &self.b].map(|[x, y, z, u, v, w]| {
                let (zero, minus) = (N::whole(0), |x: &N| N::whole(0).sub(x));
                match k {
                    0 => [zero, minus(w), v.clone(), x.clone()],
                    1 => [w.clone(), zero, minus(u), y.clone()],
                    2 => [minus(v), u.clone(), zero, z.clone()],
                    _ => [x.clone(), y.clone(), z.clone(), zero],
                }
            });
            let spot = Spot {
                a,
                b,
                c: self.c.clone(),
            };
            for j in 0..4 {
                if turn(axis, &Spot::rational(&unit(j)), &spot)? != Equal {
                    return Some(Some(spot));
                }
            }
        }
        Some(None)
    }
}

/// The point `a + b √c`.
pub struct Spot<N> {
    a: Point<N>,
    b: Point<N>,
    c: N,
}

impl<N: Number> Spot<N> {
    pub fn rational(a: &Point<N>) -> Self {
        Self {
            a: a.clone(),
            b: from_fn(|_| N::whole(0)),
            c: N::whole(0),
        }
    }
}

/// Positive if `q` lies less than a half turn after `p` about the axis.
#[inline(always)]
pub fn turn<N: Number>(axis: &Segment<N>, p: &Spot<N>, q: &Spot<N>) -> Option<Ordering> {
    let axis = join(&axis[0], &axis[1]);
    let volume = |p, q| side(&axis, &join(p, q));
    let sign =
        |a: &N, b: &N, c| root_sign(a.sign()?, b.sign()?, || cross(a, a, &b.mul(b), c).sign());
    let (a, c) = (volume(&p.a, &q.a), volume(&p.a, &q.b));
    if p.c.sign()? == Equal {
        return sign(&a, &c, &q.c);
    }
    let (b, d) = (volume(&p.b, &q.a), volume(&p.b, &q.b));
    root_sign(sign(&a, &b, &p.c)?, sign(&c, &d, &p.c)?, || {
        let square = |a: &N, b: &N| a.mul(a).add(&b.mul(b).mul(&p.c));
        let radical = cross(&a, &b, &c.mul(&d), &q.c);
        sign(
            &square(&a, &b).sub(&square(&c, &d).mul(&q.c)),
            &radical.add(&radical),
            &p.c,
        )
    })
}

pub fn compare_planes<N: Number>(
    axis: &Segment<N>,
    reference: &Point<N>,
    p: &Spot<N>,
    q: &Spot<N>,
) -> Option<Ordering> {
    let reference = Spot::rational(reference);
    Some(
        match (turn(axis, &reference, p)?, turn(axis, &reference, q)?) {
            (Equal, Equal) => Equal,
            (Equal, _) => Less,
            (_, Equal) => Greater,
            (first, second) => times(times(first, second), turn(axis, p, q)?).reverse(),
        },
    )
}

pub enum Transversals<N> {
    Finite([Option<Line<N>>; 2]),
    Infinite,
}

/// Two solutions that span all those of the four side equations, if the pivots' determinant is not zero.
#[inline(always)]
fn kernel<N: Number>(
    lines: &[Six<N>; 4],
    [p, q, r, s, t, u]: [usize; 6],
) -> Option<Option<[Six<N>; 2]>> {
    let entry = |row: usize, unknown: usize| &lines[row][(unknown + 3) % 6];
    // The 2 by 2 minors of two columns, which are a line's coordinates for the purpose of Laplace's rule.
    let minors = |i, j| {
        join(
            &from_fn(|row| entry(row, i).clone()),
            &from_fn(|row| entry(row, j).clone()),
        )
    };
    let (left, right) = (minors(p, q), minors(r, s));
    let delta = side(&left, &right);
    if delta.sign()? == Equal {
        return Some(None);
    }
    let solution = |free| {
        let mut x: Six<N> = from_fn(|_| N::whole(0));
        x[p] = side(&minors(free, q), &right);
        x[q] = side(&minors(p, free), &right);
        x[r] = side(&left, &minors(free, s));
        x[s] = side(&left, &minors(r, free));
        x[free] = N::whole(0).sub(&delta);
        x
    };
    Some(Some([solution(t), solution(u)]))
}

#[inline(always)]
fn any_kernel<N: Number>(lines: &[Six<N>; 4]) -> Option<Option<[Six<N>; 2]>> {
    let mut found = kernel(lines, [0, 1, 2, 3, 4, 5])?;
    for (t, u) in (0..4).flat_map(|t| (t + 1..6).map(move |u| (t, u))) {
        if found.is_some() {
            break;
        }
        let mut columns = (0..6).filter(|&k| k != t && k != u).chain([t, u]);
        found = kernel(lines, from_fn(|_| columns.next().unwrap()))?;
    }
    Some(found)
}

#[inline(always)]
pub fn transversals<N: Number>(segments: [&Segment<N>; 4]) -> Option<Transversals<N>> {
    let Some([u, v]) = any_kernel(&segments.map(|[p, q]| join(p, q)))? else {
        return Some(Transversals::Infinite);
    };
    let (a, b, c) = (side(&u, &u), side(&u, &v), side(&v, &v));
    let discriminant = cross(&b, &b, &a, &c);
    let middle = || from_fn(|k| cross(&a, &v[k], &b, &u[k]));
    let lines = match (discriminant.sign()?, a.sign()?) {
        (Less, _) => [None, None],
        (Equal, Equal) if c.sign()? == Equal => return Some(Transversals::Infinite),
        (Equal, Equal) => [Some(Line::rational(u)), None],
        (Equal, _) => [Some(Line::rational(middle())), None],
        (Greater, Equal) => {
            let other = from_fn(|k| cross(&c, &u[k], &b.add(&b), &v[k]));
            [u, other].map(|line| Some(Line::rational(line)))
        }
        (Greater, _) => {
            let (a, minus) = (middle(), from_fn(|k| N::whole(0).sub(&u[k])));
            [u, minus].map(|b| {
                Some(Line {
                    a: a.clone(),
                    b,
                    c: discriminant.clone(),
                })
            })
        }
    };
    Some(Transversals::Finite(lines))
}

/// Those transversals of the first four lines that meet all the segments.
#[inline(always)]
pub fn segment_transversals<N: Number>(segments: &[Segment<N>]) -> Option<Transversals<N>> {
    let mut found = transversals(from_fn(|k| &segments[k]))?;
    if let Transversals::Finite(lines) = &mut found {
        for slot in lines {
            for (k, segment) in segments.iter().enumerate().rev() {
                if let Some(line) = slot
                    && !if k < 4 {
                        line.hits(segment)?
                    } else {
                        line.meets(segment)?
                    }
                {
                    *slot = None;
                }
            }
        }
    }
    Some(found)
}
