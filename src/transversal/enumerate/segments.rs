//! The input of an enumeration, and the quick tests on a few of its segments.

use std::sync::Arc;

use rayon::prelude::*;

use crate::exact::{Decide, Exact, product};
use crate::transversal::Line;
use crate::transversal::four::{self, Joins, Verdict};
use crate::transversal::hull::HullEdge;
use crate::transversal::input::{Cube, Ends, Frame, Near, Plain, decide};
use crate::transversal::projective::{Edge, Signs, Wedge, all};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    Skew,
    Coplanar,
    /// On one line, or one of them a point.
    Dependent,
}

pub(crate) struct Segments {
    pub ends: Arc<[Ends]>,
    /// The polytope of each edge. Without polytopes, each segment is its own.
    pub owners: Vec<u32>,
    /// [`HullEdge::wings`], or empty without polytopes.
    wings: Vec<[[f64; 4]; 2]>,
    cube: Option<Cube>,
    relations: Vec<Vec<Relation>>,
    /// Whether any two segments of different owners are [`Relation::Dependent`].
    pub any_dependent: bool,
}

fn relation<R: Decide>(a: &Edge<R>, b: &Edge<R>) -> Option<Relation> {
    Some(if a.line.side(&b.line).decided()?.is_ne() {
        Relation::Skew
    } else if a.line.is_zero()? || b.line.is_zero()? || a.line.coincides(&b.line)? {
        Relation::Dependent
    } else {
        Relation::Coplanar
    })
}

/// For coplanar edges that are not points.
fn touch<R: Decide>(a: &Edge<R>, b: &Edge<R>) -> Option<bool> {
    Some(match a.line.coincides(&b.line)? {
        true => a.holds(&b.ends[0])? || a.holds(&b.ends[1])? || b.holds(&a.ends[0])?,
        false => a.line.separates(b)? && b.line.separates(a)?,
    })
}

/// Whether the numbers are known to be all positive or all negative.
#[inline(always)]
fn one_sided<R: Decide, const N: usize>(numbers: [R; N]) -> bool {
    let first = numbers[0].decided().filter(|sign| sign.is_ne());
    numbers
        .iter()
        .fold(first.is_some(), |same, x| same & (x.decided() == first))
}

impl Segments {
    pub fn new(ends: Arc<[Ends]>) -> Self {
        Self::with_owners((0..ends.len() as u32).collect(), ends, Vec::new())
    }

    pub fn of_polytopes(edges: &[(u32, HullEdge)]) -> Result<Self> {
        let (owners, wings) = edges
            .iter()
            .map(|(owner, edge)| (*owner, edge.wings))
            .unzip();
        let segments = Self::with_owners(
            owners,
            edges.iter().map(|(_, edge)| edge.ends).collect(),
            wings,
        );
        for (i, (first, a)) in edges.iter().enumerate() {
            for (j, (second, b)) in edges.iter().enumerate().skip(i) {
                if first != second
                    && !segments.skew(i, j)
                    && decide!(a.ends[0], |frame| touch(
                        &frame.edge(&a.ends),
                        &frame.edge(&b.ends)
                    ))
                {
                    return Err(Error::invalid(format!(
                        "polytopes {first} and {second}: an edge of one touches an edge of the other; move them apart"
                    )));
                }
            }
        }
        Ok(segments)
    }

    fn with_owners(owners: Vec<u32>, ends: Arc<[Ends]>, wings: Vec<[[f64; 4]; 2]>) -> Self {
        let row = |(i, a): (usize, &Ends)| {
            let with = |(b, owner): (&Ends, &u32)| match *owner == owners[i] {
                true => Relation::Skew,
                false => decide!(a[0], |frame| relation(&frame.edge(a), &frame.edge(b))),
            };
            ends.iter().zip(&owners).map(with).collect()
        };
        let relations: Vec<Vec<_>> = ends.par_iter().enumerate().map(row).collect();
        Self {
            cube: Cube::around(&[ends.as_flattened()]),
            any_dependent: relations
                .iter()
                .any(|row| row.contains(&Relation::Dependent)),
            ends,
            owners,
            wings,
            relations,
        }
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn are_polytopes(&self) -> bool {
        !self.wings.is_empty()
    }

    #[inline(always)]
    pub fn skew(&self, i: usize, j: usize) -> bool {
        self.relations[i][j] == Relation::Skew
    }

    pub fn dependent(&self, i: usize, j: usize) -> bool {
        self.relations[i][j] == Relation::Dependent
    }

    #[inline(always)]
    pub fn differ(&self, i: usize, j: usize) -> bool {
        self.owners[i] != self.owners[j]
    }

    /// The faces at those of the segments that are edges of polytopes.
    pub fn wedges<F: Frame, const N: usize>(
        &self,
        frame: &F,
        of: [usize; N],
    ) -> impl Iterator<Item = Wedge<F::Number>> {
        of.into_iter().filter_map(move |k| {
            let (&[first, second], line) = (self.wings.get(k)?, frame.edge(&self.ends[k]).line);
            Some([
                line.plane_through(&frame.spot(first)),
                line.reversed().plane_through(&frame.spot(second)),
            ])
        })
    }

    /// False only if no line through both edges is tangent at the first.
    pub fn may_graze(&self, i: usize, j: usize) -> bool {
        let frame = Near::to(self.ends[i][0]);
        !self.wedges(&frame, [i]).any(|wedge| {
            let [[a, b], [c, d]] = wedge.map(|face| frame.edge(&self.ends[j]).heights(&face));
            one_sided([a, b, c, d])
        })
    }

    /// Drops some of the segments that share no line with both `a` and `b`.
    pub fn keep_possible_thirds(&self, a: usize, b: usize, thirds: &mut Vec<usize>) {
        let Some(cube) = self.cube else { return };
        let (a, b) = (cube.edge(&self.ends[a]), cube.edge(&self.ends[b]));
        let joins = Joins::new(&a, &b);
        let mut kept = 0;
        for k in 0..thirds.len() {
            let c = cube.edge(&self.ends[thirds[k]]);
            if !(one_sided(joins.sides(&c.line))
                || one_sided(Joins::new(&a, &c).sides(&b.line))
                || one_sided(Joins::new(&b, &c).sides(&a.line)))
            {
                thirds[kept] = thirds[k];
                kept += 1;
            }
        }
        thirds.truncate(kept);
    }

    /// False only if no line from a point of the input meets both segments.
    pub fn may_overlap_from(&self, point: [f64; 4], b: usize, c: usize) -> bool {
        self.cube.is_none_or(|cube| {
            let (point, b, c) = (
                cube.spot(point),
                cube.edge(&self.ends[b]),
                cube.edge(&self.ends[c]),
            );
            !one_sided(c.heights(&b.line.plane_through(&point)))
                && !one_sided(b.heights(&c.line.plane_through(&point)))
        })
    }

    /// The verdict as far as the filters know it.
    #[inline]
    pub fn quick_verdict(&self, [a, b, c, d]: [usize; 4]) -> Option<Verdict> {
        let four = [&self.ends[a], &self.ends[b], &self.ends[c], &self.ends[d]];
        match self.cube.and_then(|cube| four::verdict_in(&cube, four)) {
            // A line that is coplanar with the other three makes the discriminant zero.
            None if [b, c, d].iter().all(|&k| !self.skew(a, k)) => Some(Verdict::Degenerate),
            None => Self::running_verdict(four),
            verdict => verdict,
        }
    }

    #[inline(never)]
    fn running_verdict(four: [&Ends; 4]) -> Option<Verdict> {
        four::verdict_in(&Near::to(four[0][0]), four)
    }

    /// Whether a transversal of four edges is tangent at them all, if the filter can tell.
    pub fn quickly_tangent(&self, line: &Line, four: [usize; 4]) -> Option<bool> {
        let direction = line.estimate().direction;
        all(
            &self
                .wedges(&Near::to(self.ends[four[0]][0]), four)
                .collect::<Vec<_>>(),
            |wedge| {
                let [first, second] = wedge.map(|face| direction.dot(&face.normal).sign());
                // A zero may come from an estimate that is zero as a whole.
                let sign = product(first?, second?);
                sign.is_ne().then_some(sign.is_lt())
            },
        )
    }

    /// Whether a line meets four edges and is tangent at them.
    pub fn touches(&self, line: &Line, four: [usize; 4]) -> bool {
        let frame = &Plain::<Exact>::FRAME;
        let (edges, wedges) = (
            frame.edges(&four.map(|k| self.ends[k])),
            Vec::from_iter(self.wedges(frame, four)),
        );
        line.surd().touches_all(&edges, &wedges) == Some(true)
    }
}
