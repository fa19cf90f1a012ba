//! The lines from one point to a segment, and those of them that meet something else.

use super::projective::{Edge, Spot, Wedge};
use super::spans::{Linear, Spans, Weights, evaluate};
use super::{Plane, Plucker};
use crate::exact::{Decide, first_nonzero, product};

/// Each line is named by the point of the base that it passes.
pub(crate) struct Pencil<'a, R> {
    centre: &'a Spot<R>,
    base: &'a Edge<R>,
    /// The lines to the ends of the base.
    rays: [Plucker<R>; 2],
    pub plane: Plane<R>,
    /// A coordinate of the plane that is not zero: any multiple of the plane is judged by it.
    pivot: usize,
}

impl<'a, R: Decide> Pencil<'a, R> {
    /// The inner `None` if the base is a point or in line with the centre.
    pub fn new(centre: &'a Spot<R>, base: &'a Edge<R>) -> Option<Option<Self>> {
        let plane = base.line.plane_through(centre);
        Some(first_nonzero(plane.coordinates())?.map(|pivot| Self {
            centre,
            base,
            rays: base.ends.each_ref().map(|end| centre.join(end)),
            plane,
            pivot,
        }))
    }

    pub fn line(&self, at: &Weights<R>) -> Plucker<R> {
        self.rays[0]
            .scaled(&at[0])
            .plus(&self.rays[1].scaled(&at[1]))
    }

    /// Which side of each line a point of the plane is on.
    pub fn side_of(&self, point: &Spot<R>) -> Linear<R> {
        let side = |ray: &Plucker<R>| ray.plane_coordinate(point, self.pivot);
        self.rays.each_ref().map(side)
    }

    pub fn keep_meeting(&self, spans: &mut Spans<R>, edge: &Edge<R>) -> Option<()> {
        let [from, to] = edge.heights(&self.plane);
        let (from, to) = (from.decided()?, to.decided()?);
        if from != to {
            let side = self.rays.each_ref().map(|ray| ray.side(&edge.line));
            spans.keep_opposite(&side, &side)
        } else if from.is_eq() {
            spans.keep_opposite(&self.side_of(&edge.ends[0]), &self.side_of(&edge.ends[1]))
        } else {
            spans.0.clear();
            Some(())
        }
    }

    pub fn keep_tangent(&self, spans: &mut Spans<R>, [first, second]: &Wedge<R>) -> Option<()> {
        if product(
            first.at(self.centre).decided()?,
            second.at(self.centre).decided()?,
        )
        .is_gt()
        {
            spans.0.clear();
        }
        spans.keep_opposite(&self.base.heights(first), &self.base.heights(second))
    }
}

/// The lines through two skew segments A and B and a third line, by the point of A that they pass.
pub(crate) struct Ruling<'a, R> {
    pub a: &'a Edge<R>,
    pub b: &'a Edge<R>,
    /// The weights of the point of B's line that they pass.
    pub on_b: [Linear<R>; 2],
}

impl<R: Decide> Ruling<'_, R> {
    pub fn line(&self, at: &Weights<R>) -> Plucker<R> {
        let on_b = self.on_b.each_ref().map(|weight| evaluate(weight, at));
        Spot::blend(&self.a.ends, at).join(&Spot::blend(&self.b.ends, &on_b))
    }

    /// Keeps the lines that meet `edge`, if they all meet its line and that of `guide`, a different one.
    pub fn keep_meeting(
        &self,
        spans: &mut Spans<R>,
        edge: &Edge<R>,
        guide: &Edge<R>,
    ) -> Option<()> {
        let [first, second] = edge
            .ends
            .each_ref()
            .map(|end| self.a.heights(&guide.line.plane_through(end)));
        spans.keep_opposite(&first, &second)
    }

    pub fn keep_tangent(&self, spans: &mut Spans<R>, wedge: &Wedge<R>) -> Option<()> {
        spans.keep_opposite(&self.a.heights(&wedge[0]), &self.a.heights(&wedge[1]))?;
        let [first, second] = wedge.each_ref().map(|face| {
            let heights = self.b.heights(face);
            [0, 1].map(|k| {
                evaluate(
                    &heights,
                    &self.on_b.each_ref().map(|weight| weight[k].clone()),
                )
            })
        });
        spans.keep_opposite(&first, &second)
    }
}

/// [`Ruling::on_b`] for the third line with these [`Joins::sides`](super::four::Joins::sides).
pub(crate) fn weights_on_b<R: Decide>([k00, k01, k10, k11]: [R; 4]) -> [Linear<R>; 2] {
    [[k01.negated(), k11.negated()], [k00, k10]]
}
