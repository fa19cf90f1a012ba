//! The order of planes about a line, after Devillers, Glisse and Lazard.
//!
//! The planes about the axis are `x first + second`, where `first` is the reference plane. One of them
//! holds a transversal to three lines when the line through its points on two of them meets the third.
//! That is a quadratic in `x` with coefficients of degree 9, 8 and 7, so the resultant has degree 32.

use std::cmp::Ordering;

use super::Plane;
use super::count::solve_lines;
use super::input::{Cube, Frame, Near, Point, check_lines, check_points, exactly};
use super::projective::{Edge, Spot, find};
use super::roots::{Quadratic, Real};
use crate::exact::{Decide, Exactly, product};
use crate::{Error, Result};

/// A plane through the axis of [`compare_planes`], named by something else that it holds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PlaneThrough<P> {
    /// A point off the axis.
    Point(P),
    /// A transversal to the axis and three lines.
    Transversal {
        /// The three lines.
        lines: [[P; 2]; 3],
        /// Its place in [`line_transversals`](super::line_transversals) of the axis and these, in that order.
        index: usize,
    },
}

impl<P> PlaneThrough<P> {
    #[inline(always)]
    fn points(&self) -> &[P] {
        match self {
            Self::Point(point) => std::slice::from_ref(point),
            Self::Transversal { lines, .. } => lines.as_flattened(),
        }
    }
}

/// Which of two planes comes first as a plane makes a half turn about `axis` by the right-hand rule,
/// starting at the plane through `reference`, which is the least of all.
///
/// The degree is 32 for two transversals, 13 for a transversal and a point, and 5 for two points.
///
/// # Errors
/// A coordinate is not finite, two points of a line are the same, a point is on the axis, or `index`
/// names no transversal out of finitely many, or names the axis itself.
#[inline]
pub fn compare_planes<P: Point>(
    axis: &[P; 2],
    reference: P,
    first: &PlaneThrough<P>,
    second: &PlaneThrough<P>,
) -> Result<Ordering> {
    let cube = Cube::around(&[axis, &[reference], first.points(), second.points()]);
    match cube.and_then(|cube| generic_order(&cube, axis, reference, [first, second])) {
        Some(order) => Ok(order),
        None => careful_order(axis, reference, [first, second]),
    }
}

#[cold]
fn careful_order<P: Point>(
    axis: &[P; 2],
    reference: P,
    planes: [&PlaneThrough<P>; 2],
) -> Result<Ordering> {
    check_lines(&[*axis]).map_err(|error| error.at("the axis"))?;
    check_points(&[reference]).map_err(|error| error.at("the reference"))?;
    for (plane, name) in planes.into_iter().zip(NAMES) {
        match plane {
            PlaneThrough::Point(point) => check_points(&[*point]),
            PlaneThrough::Transversal { lines, .. } => check_lines(lines),
        }
        .map_err(|error| error.at(name))?;
    }
    let generic = generic_order(&Near::to(axis[0]), axis, reference, planes);
    generic.map_or_else(
        || exactly!(|frame| exact_order(frame, axis, reference, planes)),
        Ok,
    )
}

const NAMES: [&str; 2] = ["the first plane", "the second plane"];

/// The planes about an axis.
struct Book<R> {
    first: Plane<R>,
    second: Plane<R>,
    /// Which side of the first plane the point that gave the second is on.
    turn: Ordering,
}

impl<R: Decide> Book<R> {
    #[inline(always)]
    fn new(axis: &Edge<R>, reference: &Spot<R>, other: &Spot<R>) -> Option<Self> {
        let (first, second) = (
            axis.line.plane_through(reference),
            axis.line.plane_through(other),
        );
        let turn = first.at(other).decided()?;
        Some(Self {
            first,
            second,
            turn,
        })
    }

    /// The `x` of the plane through a point; the inner `None` for the reference plane.
    #[inline(always)]
    fn through(&self, point: &Spot<R>) -> Option<Option<Real<R::Wide>>> {
        let height = self.first.at(point);
        match height.decided()? {
            Ordering::Equal => Some(None),
            _ => Real::ratio(self.second.at(point).negated().widened(), height.widened()).map(Some),
        }
    }

    #[inline(always)]
    fn quadratic<P: Point>(
        &self,
        frame: &impl Frame<Number = R>,
        [b, c, d]: &[[P; 2]; 3],
    ) -> Quadratic<R::Wide> {
        let (b, c, d) = (frame.edge(b), frame.edge(c), frame.edge(d).line);
        let (first, second) = (
            d.plane_through(&b.piercing(&self.first)),
            d.plane_through(&b.piercing(&self.second)),
        );
        let (p, q) = (c.piercing(&self.first), c.piercing(&self.second));
        Quadratic {
            a: first.at(&p).widened(),
            b: first.at(&q).plus(&second.at(&p)).widened(),
            c: second.at(&q).widened(),
        }
    }

    /// The sign of the quadratic's slope at a transversal out of two.
    #[inline(always)]
    fn slope(&self, index: usize) -> Ordering {
        if index == 0 {
            self.turn
        } else {
            self.turn.reverse()
        }
    }

    #[inline(always)]
    fn generic_place<P: Point>(
        &self,
        frame: &impl Frame<Number = R>,
        plane: &PlaneThrough<P>,
    ) -> Option<Real<R::Wide>> {
        match plane {
            PlaneThrough::Point(point) => self.through(&frame.spot(*point))?,
            PlaneThrough::Transversal { lines, index } => {
                let quadratic = self.quadratic(frame, lines);
                let two = *index < 2 && quadratic.discriminant().decided()?.is_gt();
                two.then(|| quadratic.root(self.slope(*index), Ordering::Greater))??
            }
        }
    }
}

#[inline(always)]
pub(crate) fn generic_order<P: Point>(
    frame: &impl Frame,
    axis: &[P; 2],
    reference: P,
    [first, second]: [&PlaneThrough<P>; 2],
) -> Option<Ordering> {
    // A direction that neither walls nor their diagonals are likely to hold.
    let other = Spot::new([3.0, 7.0, 19.0, 0.0]);
    let book = Book::new(&frame.edge(axis), &frame.spot(reference), &other)
        .filter(|book| book.turn.is_ne())?;
    let (first, second) = (
        book.generic_place(frame, first)?,
        book.generic_place(frame, second)?,
    );
    Some(product(first.compare(&second)?, book.turn.reverse()))
}

pub(crate) fn exact_order<R: Exactly, P: Point>(
    frame: &impl Frame<Number = R>,
    axis: &[P; 2],
    reference: P,
    planes: [&PlaneThrough<P>; 2],
) -> Option<Result<Ordering>> {
    let refuse = |place: &str, fault: &str| Some(Err(Error::invalid(fault).at(place)));
    let on_axis = "the point is on the axis and so fixes no plane; give a point off the axis";
    let (edge, reference) = (frame.edge(axis), frame.spot(reference));
    let book = |k| Book::new(&edge, &reference, &Spot::basis(k));
    let Some(other) = find(0..4, |k| Some(book(k)?.turn.is_ne()))? else {
        return refuse("the reference", on_axis);
    };
    let book = book(other)?;
    let mut places = Vec::new();
    for (plane, name) in planes.into_iter().zip(NAMES) {
        places.push(match *plane {
            PlaneThrough::Point(point) if edge.line.passes(&frame.spot(point))? => return refuse(name, on_axis),
            PlaneThrough::Point(point) => book.through(&frame.spot(point))?,
            PlaneThrough::Transversal { lines: [b, c, d], index } => {
                let Some(found) = solve_lines(&frame.edges(&[*axis, b, c, d]))? else {
                    return refuse(name, "the lines have infinitely many transversals; name the plane by a point");
                };
                let count = found.branches.1.count_ones() as usize + found.lines.len();
                if index >= count {
                    return refuse(name, &format!("the lines have {count} transversals, so none has the index {index}; count them first"));
                }
                if count == 1 && edge.line.coincides(&found.lines[0])? {
                    return refuse(name, "the transversal is the axis itself and so fixes no plane; name the plane by a point");
                }
                book.quadratic(frame, &[b, c, d]).root(book.slope(index), count.cmp(&1))?
            }
        });
    }
    Some(Ok(match (&places[0], &places[1]) {
        (Some(first), Some(second)) => product(first.compare(second)?, book.turn.reverse()),
        (first, second) => first.is_some().cmp(&second.is_some()),
    }))
}
