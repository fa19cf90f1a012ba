//! What an edit leaves to be searched.
//!
//! A pair that was hidden before can only have gained a sightline that passes something the edit
//! opened. So no proof needs to be stored: only the pairs that lost their witness are searched in full.

use rustc_hash::{FxHashMap, FxHashSet};

use super::routes::Between;
use crate::bake::level::{Level, Step};
use crate::bake::marks::{Marks, Pair, Source};
use crate::bake::matrix::MatrixRow;
use crate::bits::ones;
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

    /// Whether a sightline from the owner of the row can get there.
    pub(super) fn is_near(&self, seen: MatrixRow) -> bool {
        self.cells().iter().any(|&cell| seen.has(cell))
    }
}

pub(in crate::bake) struct Scope {
    openings: Vec<Opening>,
    /// The places in `openings` of those at each cell.
    at_cell: FxHashMap<u32, Vec<usize>>,
    /// The pairs that lost their witness.
    pub suspects: FxHashSet<Pair>,
}

impl Scope {
    pub fn new(openings: Vec<Opening>) -> Self {
        let mut at_cell: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        for (at, opening) in openings.iter().enumerate() {
            opening
                .cells()
                .iter()
                .for_each(|&cell| at_cell.entry(cell).or_default().push(at));
        }
        Self {
            openings,
            at_cell,
            suspects: FxHashSet::default(),
        }
    }

    pub(super) fn suspects(&self, pair: Pair) -> bool {
        self.suspects.contains(&pair)
    }

    /// The openings that sightlines out of `home` into the cells of `row` can pass, in a fixed order.
    pub(super) fn openings_seen(&self, home: u32, row: MatrixRow) -> Vec<&Opening> {
        if self.openings.len() < 64 {
            let is_seen =
                |opening: &&Opening| opening.is_near(row) || opening.cells().contains(&home);
            return self.openings.iter().filter(is_seen).collect();
        }
        let at_cells = row
            .columns()
            .chain([home])
            .filter_map(|cell| self.at_cell.get(&cell));
        let mut seen: Vec<usize> = at_cells.flatten().copied().collect();
        seen.sort_unstable();
        seen.dedup();
        seen.into_iter().map(|at| &self.openings[at]).collect()
    }

    /// The cells, or else the passages, that may have something to search, ascending.
    pub fn sources(&self, level: &Level, marks: &Marks, passages: bool) -> Vec<Source> {
        let mut words: FxHashMap<usize, u64> = FxHashMap::default();
        for (number, bits) in self
            .at_cell
            .keys()
            .flat_map(|&cell| marks.cells.row(cell).words())
        {
            *words.entry(number).or_default() |= bits;
        }
        let cells = words
            .into_iter()
            .flat_map(|(number, bits)| ones(bits).map(move |bit| (number * 64 + bit) as u32));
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
                let polygon = &level.gate(gate).polygon;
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
