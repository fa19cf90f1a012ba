//! The polynomials of four lines, after Devillers, Glisse and Lazard.
//!
//! The lines through B, C and D fill a quadric, whose equation along A is a quadratic of degree 6 in
//! the input. Its discriminant, of degree 12, is the same along all four lines. Where it is positive
//! there are two transversals, and the one at which A's quadratic rises is also the one at which the
//! others rise, if each takes the lines in an even permutation. That label replaces any comparison of roots.

use std::cmp::Ordering;

use super::Plucker;
use super::input::{Frame, Point};
use super::projective::Edge;
use crate::exact::{Decide, Ring, determinant, product};

/// A set of the two transversals of four lines.
pub(crate) type Branches = u8;
pub(crate) const RISING: Branches = 1;
pub(crate) const FALLING: Branches = 2;
pub(crate) const BOTH: Branches = RISING | FALLING;

/// The members of a set, in the order in which the public functions number them.
pub(crate) fn each(branches: Branches) -> impl Iterator<Item = Branches> {
    [RISING, FALLING]
        .into_iter()
        .filter(move |branch| branches & branch != 0)
}

/// The sign of the quadratic's slope at a branch.
#[inline(always)]
pub(crate) fn slope(branch: Branches) -> Ordering {
    FALLING.cmp(&branch).then(Ordering::Less)
}

/// `f s² + g s t + h t²`, at the point with weights `s` and `t` on a segment's ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Along<R> {
    pub f: R,
    pub g: R,
    pub h: R,
}

impl<R: Ring> Along<R> {
    /// `a d - b c`, for linear functions given by their values at the ends.
    #[inline(always)]
    pub fn determinant([a, b]: [[&R; 2]; 2], [c, d]: [[&R; 2]; 2]) -> Self {
        let mixed = determinant([a[0], b[0]], [c[1], d[1]]);
        Self {
            f: determinant([a[0], b[0]], [c[0], d[0]]),
            g: mixed.plus(&determinant([a[1], b[1]], [c[0], d[0]])),
            h: determinant([a[1], b[1]], [c[1], d[1]]),
        }
    }

    #[inline(always)]
    pub fn discriminant(&self) -> R {
        determinant([&self.g, &self.f.times(&4.0.into())], [&self.h, &self.g])
    }
}

impl<R: Decide> Along<R> {
    #[inline(always)]
    pub fn widened(&self) -> Along<R::Wide> {
        let (f, g, h) = (self.f.widened(), self.g.widened(), self.h.widened());
        Along { f, g, h }
    }

    /// The roots on the closed segment, if the discriminant is positive. Whatever the discriminant,
    /// the empty set means that there is no root.
    #[inline(always)]
    pub fn roots_within(&self) -> Option<Branches> {
        let (f, h) = (self.f.decided()?, self.h.decided()?);
        if f == h && f.is_ne() {
            return Some(if self.g.decided()? == f.reverse() {
                BOTH
            } else {
                0
            });
        }
        if f.is_ne() && h.is_ne() || product(self.g.decided()?, f.then(h)).is_gt() {
            return Some(if f < h { RISING } else { FALLING });
        }
        Some(BOTH)
    }
}

/// The four lines from an end of A to an end of B.
pub(crate) struct Joins<R>([Plucker<R>; 4]);

impl<R: Ring> Joins<R> {
    #[inline(always)]
    pub fn new(a: &Edge<R>, b: &Edge<R>) -> Self {
        let ([a0, a1], [b0, b1]) = (&a.ends, &b.ends);
        Self([a0.join(b0), a0.join(b1), a1.join(b0), a1.join(b1)])
    }

    /// Their sides with a line: the coefficients of the side of any line from A to B.
    #[inline(always)]
    pub fn sides(&self, line: &Plucker<R>) -> [R; 4] {
        let [a, b, c, d] = &self.0;
        [a.side(line), b.side(line), c.side(line), d.side(line)]
    }
}

/// The quadratics along A and along B, from the [`Joins::sides`] of C and D.
#[inline(always)]
pub(crate) fn quadratics<R: Ring>(c: &[R; 4], d: &[R; 4]) -> [Along<R>; 2] {
    let along_a = Along::determinant(
        [[&c[0], &c[2]], [&c[1], &c[3]]],
        [[&d[0], &d[2]], [&d[1], &d[3]]],
    );
    let along_b = Along::determinant(
        [[&d[0], &d[1]], [&d[2], &d[3]]],
        [[&c[0], &c[1]], [&c[2], &c[3]]],
    );
    [along_a, along_b]
}

/// The quadratics along the first two of four segments.
#[inline(always)]
pub(crate) fn along<R: Ring>([a, b, c, d]: [&Edge<R>; 4]) -> [Along<R>; 2] {
    let joins = Joins::new(a, b);
    quadratics(&joins.sides(&c.line), &joins.sides(&d.line))
}

/// What the quadratics say of four segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Exactly these transversals of the four lines meet the segments.
    Only(Branches),
    /// The discriminant is zero.
    Degenerate,
}

#[inline(always)]
pub(crate) fn verdict<R: Decide>([a, b, c, d]: [&Edge<R>; 4]) -> Option<Verdict> {
    let [along_a, along_b] = along([a, b, c, d]);
    let mut branches = along_a.roots_within()? & along_b.roots_within()?;
    if branches != 0 {
        let [along_c, along_d] = along([c, d, a, b]);
        branches &= along_c.roots_within()? & along_d.roots_within()?;
    }
    // A quadratic with one simple root on its segment has a positive discriminant.
    if branches != BOTH {
        return Some(Verdict::Only(branches));
    }
    Some(match along_a.widened().discriminant().decided()? {
        Ordering::Less => Verdict::Only(0),
        Ordering::Equal => Verdict::Degenerate,
        Ordering::Greater => Verdict::Only(BOTH),
    })
}

#[inline(always)]
pub(crate) fn verdict_in<P: Point>(
    frame: &impl Frame,
    [a, b, c, d]: [&[P; 2]; 4],
) -> Option<Verdict> {
    verdict([
        &frame.edge(a),
        &frame.edge(b),
        &frame.edge(c),
        &frame.edge(d),
    ])
}

/// The discriminant as the determinant of the lines' pairwise sides: degree 12.
#[inline(always)]
pub(crate) fn discriminant<R: Ring>([a, b, c, d]: [&Plucker<R>; 4]) -> R {
    let x = a.side(b).times(&c.side(d));
    let y = a.side(c).times(&b.side(d));
    let z = a.side(d).times(&b.side(c));
    let g = z.minus(&x).minus(&y);
    Along { f: x, g, h: y }.discriminant()
}

/// Half the determinant of five lines' pairwise sides: degree 15, and zero if they have a transversal.
#[inline(always)]
pub(crate) fn five_line_determinant<R: Ring>([a, b, c, d, e]: [&Plucker<R>; 5]) -> R {
    let (ab, ac, ad, bc, bd, cd) = (
        a.side(b),
        a.side(c),
        a.side(d),
        b.side(c),
        b.side(d),
        c.side(d),
    );
    let (ea, eb, ec, ed) = (e.side(a), e.side(b), e.side(c), e.side(d));
    let (x, y, z) = (ab.times(&cd), ac.times(&bd), ad.times(&bc));
    // The adjugate of the first four, as a quadratic form in the sides with the fifth.
    let row = |e: &R, p: &R, q: &R, r: &R| e.times(e).times(&p.times(q).times(r));
    let diagonal = row(&ea, &bc, &bd, &cd).plus(&row(&eb, &ac, &ad, &cd));
    let diagonal = diagonal.plus(&row(&ec, &ab, &ad, &bd).plus(&row(&ed, &ab, &ac, &bc)));
    let by_x = ea.times(&eb).times(&cd).plus(&ec.times(&ed).times(&ab));
    let by_y = ea.times(&ec).times(&bd).plus(&eb.times(&ed).times(&ac));
    let by_z = ea.times(&ed).times(&bc).plus(&eb.times(&ec).times(&ad));
    let mixed = by_x
        .times(&y.plus(&z).minus(&x))
        .plus(&by_y.times(&x.plus(&z).minus(&y)));
    mixed
        .plus(&by_z.times(&x.plus(&y).minus(&z)))
        .minus(&diagonal)
}

/// The one transversal of four independent lines with a zero discriminant, which is a combination of
/// them. The inner `None` if no three of them are pairwise skew.
pub(crate) fn double_transversal<R: Decide>(
    mut lines: [&Plucker<R>; 4],
) -> Option<Option<Plucker<R>>> {
    for _ in 0..4 {
        let [a, b, c, d] = lines;
        let (bc, bd, cd) = (b.side(c), b.side(d), c.side(d));
        let triple = bc.times(&bd).times(&cd);
        if triple.decided()?.is_ne() {
            let (x, y, z) = (
                a.side(b).times(&cd),
                a.side(c).times(&bd),
                a.side(d).times(&bc),
            );
            let line = a.scaled(&triple.plus(&triple));
            let line = line.plus(&b.scaled(&cd.times(&x.minus(&y).minus(&z))));
            let line = line.plus(&c.scaled(&bd.times(&y.minus(&x).minus(&z))));
            return Some(Some(
                line.plus(&d.scaled(&bc.times(&z.minus(&x).minus(&y)))),
            ));
        }
        lines.rotate_left(1);
    }
    Some(None)
}
