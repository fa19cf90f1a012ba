//! Seeding, frontier search and edits.

mod options;

pub use options::{Control, Options, Stats};

use crate::pvs::Row;
use crate::{PortalId, Pvs, Result, Scene};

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
    pvs: Pvs,
}

impl Bake {
    /// Works out which cells of `scene` see which.
    pub fn new(scene: &Scene, _options: &Options, _control: &Control) -> Result<Self> {
        let count = scene.cell_count();
        let rows = (0..count).map(|_| Row::from_sorted(0..count)).collect();
        Ok(Self { pvs: Pvs { rows } })
    }

    /// The result.
    pub fn pvs(&self) -> &Pvs {
        &self.pvs
    }

    /// Counts from the bake.
    pub fn stats(&self) -> Stats {
        Stats::default()
    }

    /// A sightline from cell `a` to cell `b`. `None` if they are hidden, in doubt or the same cell.
    pub fn witness(&self, _a: usize, _b: usize) -> Option<Witness> {
        None
    }
}
