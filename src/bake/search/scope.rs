//! What an edit leaves to be searched.
//!
//! A pair that was hidden before can only have gained a sightline that passes something the edit
//! opened. So no proof needs to be stored: only the pairs that lost their witness are searched in full.

use rustc_hash::FxHashSet;

use super::routes::Between;
use crate::bake::level::{Level, Step};
use crate::bake::marks::{Marks, Pair, Source};
use crate::bake::matrix::MatrixRow;
use crate::stab::{Bounds, Portable, Shaft};

/// Where new sightlines may pass.
#[derive(Clone, Copy)]
pub(in crate::bake) enum Opening {
    /// A gate that is new or has changed, and its cells.
    Gate(u32, [u32; 2]),
    /// The space that an occluder has left, and a cell in which lines may pass it.
    Space(Bounds, u32),
}

impl Opening {
    fn cells(&self) -> [u32; 2] {
        match *self {
            Self::Gate(_, cells) => cells,
            Self::Space(_, cell) => [cell; 2],
        }
    }

    pub(super) fn is_within(&self, seen: MatrixRow) -> bool {
        self.cells().iter().all(|&cell| seen.has(cell))
    }
}

#[derive(Default)]
pub(in crate::bake) struct Scope {
    pub openings: Vec<Opening>,
    /// The pairs that lost their witness.
    pub suspects: FxHashSet<Pair>,
}

impl Scope {
    pub(super) fn suspects(&self, pair: Pair) -> bool {
        self.suspects.contains(&pair)
    }

    pub(super) fn openings_seen(
        &self,
        _level: &Level,
        source: Source,
        row: MatrixRow,
    ) -> Vec<&Opening> {
        let is_own = |opening: &Opening| matches!((source, opening), (Source::Passage(passage), Opening::Gate(gate, _)) if passage / 2 == *gate);
        self.openings
            .iter()
            .filter(|opening| opening.is_within(row) || is_own(opening))
            .collect()
    }

    /// The cells, or else the passages, that may have something to search, ascending.
    pub fn sources(&self, level: &Level, marks: &Marks, passages: bool) -> Vec<Source> {
        let mut near: Vec<u32> = self
            .openings
            .iter()
            .map(|opening| opening.cells()[0])
            .collect();
        near.sort_unstable();
        near.dedup();
        let mut words = vec![0; level.cell_count().div_ceil(256) * 4];
        for (number, bits) in near.iter().flat_map(|&cell| marks.cells.row(cell).words()) {
            words[number] |= bits;
        }
        for cell in self.openings.iter().flat_map(Opening::cells) {
            words[cell as usize / 64] |= 1 << (cell % 64);
        }
        let cells = (0..).zip(words).flat_map(|(number, bits)| {
            crate::bits::ones(bits).map(move |bit| number * 64 + bit as u32)
        });
        let mut sources: Vec<Source> = match passages {
            true => cells
                .flat_map(|cell| level.exits(cell))
                .map(|step| Source::Passage(step.way.passage()))
                .collect(),
            false => cells.map(Source::Cell).collect(),
        };
        let unsettled = self
            .suspects
            .iter()
            .filter(|&&pair| !marks.has(pair))
            .map(|pair| pair.source);
        sources.extend(unsettled.filter(|source| matches!(source, Source::Passage(_)) == passages));
        sources.sort_unstable();
        sources.dedup();
        sources
    }
}

/// Which sightlines of a candidate could be new.
pub(super) enum Need {
    Nothing,
    /// Only those through this gate.
    Gate(u32),
    Everything,
}

/// Adds to `obstacles` the cells that keep an opening from counting.
pub(super) fn needs(
    openings: &[&Opening],
    level: &Level,
    shaft: &Shaft,
    ends: [Step; 2],
    between: Between,
    obstacles: &mut Vec<u32>,
) -> Need {
    let mut need = Need::Nothing;
    let [near, far] = ends.map(|step| level.face(step.way).polygon.bounds);
    for opening in openings {
        let found = match **opening {
            Opening::Gate(gate, _) if ends.iter().any(|step| step.way.gate() == gate) => {
                return Need::Everything;
            }
            Opening::Gate(gate, _) => {
                let polygon = &level.gates[gate as usize]
                    .as_ref()
                    .expect("an open gate")
                    .polygon;
                let stabbed = |flipped| !shaft.misses(Portable, polygon.face(flipped));
                (polygon.bounds.meets_sweep(&near, &far) && (stabbed(false) || stabbed(true)))
                    .then_some(Need::Gate(gate))
            }
            Opening::Space(bounds, _) => {
                bounds.meets_sweep(&near, &far).then_some(Need::Everything)
            }
        };
        let Some(found) = found else { continue };
        match (
            opening.cells().into_iter().find(|&cell| !between.has(cell)),
            &need,
            found,
        ) {
            (Some(cell), ..) => obstacles.push(cell),
            (None, Need::Nothing, found @ Need::Gate(_)) => need = found,
            _ => return Need::Everything,
        }
    }
    need
}
