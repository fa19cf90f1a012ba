//! Seeding, frontier search and edits. `docs/method.md` explains how they fit together.

mod engine;
mod jobs;
mod level;
mod marks;
mod matrix;
mod occluders;
mod options;
mod search;
mod seed;
mod sightline;
mod store;
mod walk;

pub use jobs::Jobs;
pub use options::{Control, Options, Stats};

use crate::{PortalId, Pvs, Result, Scene};
use engine::Engine;
use marks::{Pair, Source};

/// A sightline: the evidence that two cells see each other.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Witness {
    /// Two points of the line, in its direction.
    pub line: [[f64; 3]; 2],
    /// The portals that it crosses, in order.
    pub portals: Vec<PortalId>,
    /// The cells that it passes: one more than the portals.
    pub cells: Vec<usize>,
}

/// A baked scene.
pub struct Bake {
    engine: Engine,
    scene: Scene,
    pvs: Pvs,
    stats: Stats,
}

impl Bake {
    /// Works out which cells of `scene` see which.
    pub fn new(scene: &Scene, options: &Options, control: &Control) -> Result<Self> {
        control.restart();
        let mut engine = Engine::new(scene, options)?;
        engine.solve(None, control)?;
        let (sightlines, doubts, tally) = engine.harvest();
        engine.sightlines.add(sightlines);
        engine.doubts = doubts;
        let rows = engine.crew.map(scene.cell_count(), |cell| {
            engine.published_row(Source::Cell(engine.level.cells.inner[cell]))
        });
        let pvs = Pvs::from_rows(rows.into_iter().collect());
        control.advance_to(1.0);
        Ok(Self {
            stats: engine.stats(tally),
            engine,
            scene: scene.clone(),
            pvs,
        })
    }

    /// The result.
    pub fn pvs(&self) -> &Pvs {
        &self.pvs
    }

    /// Counts from the bake.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// A sightline from cell `a` to cell `b`. `None` if they are hidden, in doubt or the same cell.
    pub fn witness(&self, a: usize, b: usize) -> Option<Witness> {
        let Engine {
            level, sightlines, ..
        } = &self.engine;
        let (from, to) = (*level.cells.inner.get(a)?, *level.cells.inner.get(b)?);
        let pair = Pair::of_cells(from, to);
        let (line, claim) = sightlines.through(from).iter().find_map(|&id| {
            let line = sightlines.get(id);
            Some((
                line,
                *line
                    .claims
                    .iter()
                    .find(|&&claim| line.chain.pair(claim) == pair)?,
            ))
        })?;
        let steps = claim.first as usize..claim.last as usize + 1;
        let portal = |at: usize| {
            let index = level.portals.outer[line.chain.steps[at].way.gate() as usize];
            PortalId(
                self.scene
                    .portals
                    .at(index as usize)
                    .expect("an open portal")
                    .0,
            )
        };
        let cell = |at: usize| level.cells.outer[line.chain.cell(at) as usize] as usize;
        let mut witness = Witness {
            line: line.points.map(Into::into),
            cells: (steps.start..=steps.end).map(cell).collect(),
            portals: steps.map(portal).collect(),
        };
        if witness.cells[0] != a {
            witness.line.reverse();
            witness.portals.reverse();
            witness.cells.reverse();
        }
        Some(witness)
    }
}
