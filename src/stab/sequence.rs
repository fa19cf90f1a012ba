//! Whether one line stabs a sequence of faces in order.

use glam::DVec3;

use super::{
    Bounds, Chart, Constraint, Coordinates, Cut, ExactSet, Face, Line, LineSet, Pick, Relaxed,
    Shaft, Tally, coordinates,
};

pub(crate) enum Stab {
    Never,
    By(Line),
    /// Some line does, but f64 cannot write one.
    TooThin,
}

/// A line through the middle of a face, tilted so that it lies in no wall's plane.
pub(crate) fn through_middle(face: Face) -> Coordinates {
    let corners = &face.polygon.corners;
    let middle = corners.iter().sum::<DVec3>() / corners.len() as f64;
    let along = face.normal() + DVec3::new(0.013_71, 0.029_13, 0.041_97);
    coordinates(along, middle.cross(along))
}

/// Sets `set` to the lines of `chart` through both ends of the shaft. False if there are none.
pub(crate) fn enter_chart(
    set: &mut Relaxed,
    shaft: &Shaft,
    chart: &Chart,
    [near, far]: [Face; 2],
) -> bool {
    set.reset(chart);
    let open = set.narrow_to(near) != Cut::Emptied
        && set.narrow_to(far) != Cut::Emptied
        && !(shaft.straddles && set.cut(Constraint::Order(near, far)) == Cut::Emptied);
    if open {
        set.tighten();
    }
    open
}

/// A sequence of one or more faces, all relative to one origin.
pub(crate) struct Sequence<'a, 'f> {
    pub faces: &'a [Face<'f>],
    pub tally: &'a mut Tally,
}

impl Sequence<'_, '_> {
    pub fn stab(&mut self, shaft: &mut Shaft, set: &mut Relaxed) -> Stab {
        let (near, inner, far) = match self.faces {
            &[near, ref inner @ .., far] => (near, inner, far),
            _ => {
                return self
                    .test(&through_middle(self.faces[0]))
                    .map_or(Stab::TooThin, Stab::By);
            }
        };
        let mut best = Stab::Never;
        if !shaft.open(near, far) {
            return best;
        }
        for chart in shaft.charts() {
            if !enter_chart(set, shaft, &chart, [near, far])
                || inner
                    .iter()
                    .any(|&face| set.narrow_to(face) == Cut::Emptied)
            {
                continue;
            }
            let exactly =
                |this: &mut Self| this.settle_exactly(&mut ExactSet::around(&chart), || false);
            match self.settle(set, || false).unwrap_or_else(|| exactly(self)) {
                Stab::Never => {}
                Stab::TooThin => best = Stab::TooThin,
                found @ Stab::By(_) => return found,
            }
        }
        best
    }

    /// The line near `guess` if it stabs the faces; else what stops it, if it can be written at all.
    pub fn test(&mut self, guess: &Coordinates) -> Result<Line, Option<Constraint<'_>>> {
        let ends = [self.faces[0], self.faces[self.faces.len() - 1]];
        let place = Bounds::union(ends.map(|face| face.polygon.bounds));
        let line = Line::near(guess, &place, ends[0].polygon.origin).ok_or(None)?;
        line.obstacle(self.faces.iter().copied(), self.tally)
            .map_or(Ok(line), |constraint| Err(Some(constraint)))
    }

    /// Cuts `set` by whatever stops its lines until one passes. `None` if rounding stalls that, or on `stop`.
    pub fn settle(&mut self, set: &mut impl LineSet, stop: impl Fn() -> bool) -> Option<Stab> {
        while !stop() {
            let guess = match set.pick(true) {
                Pick::None => return Some(Stab::Never),
                Pick::Unsure => return None,
                Pick::Line(guess) => guess,
            };
            match self
                .test(&guess)
                .map_err(|constraint| constraint.map(|c| set.cut(c)))
            {
                Ok(line) => return Some(Stab::By(line)),
                Err(Some(Cut::Emptied)) => return Some(Stab::Never),
                Err(Some(Cut::Shrunk)) => {}
                Err(Some(Cut::Unchanged) | None) => return None,
            }
        }
        None
    }

    /// As [`Self::settle`], but makes every cut once no rounded line shows which is lacking.
    pub fn settle_exactly(&mut self, set: &mut impl LineSet, stop: impl Fn() -> bool) -> Stab {
        if let Some(settled) = self.settle(set, &stop) {
            return settled;
        }
        let faces = self.faces;
        let edges = faces.iter().flat_map(|&face| face.edges());
        let orders = faces
            .windows(2)
            .map(|pair| Constraint::Order(pair[0], pair[1]));
        if edges
            .chain(orders)
            .take_while(|_| !stop())
            .any(|cut| set.cut(cut) == Cut::Emptied)
        {
            return Stab::Never;
        }
        self.settle(set, stop).unwrap_or(Stab::TooThin)
    }
}
