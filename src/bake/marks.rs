//! What is known to be visible so far.

use super::level::{Level, Way};
use super::matrix::{Matrix, MatrixRow};

/// Where sightlines start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Source {
    Cell(u32),
    /// One direction through a portal: see [`Way::passage`].
    Passage(u32),
}

/// A source and a cell. Of two cells the lower is the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Pair {
    pub source: Source,
    pub target: u32,
}

impl Pair {
    #[inline(always)]
    pub fn of_cells(a: u32, b: u32) -> Self {
        Self {
            source: Source::Cell(a.min(b)),
            target: a.max(b),
        }
    }

    #[inline(always)]
    pub fn through(way: Way, target: u32) -> Self {
        let source = Source::Passage(way.passage());
        Self { source, target }
    }
}

#[derive(Default)]
pub(super) struct Marks {
    pub cells: Matrix,
    /// Only if portal sets are kept.
    pub passages: Option<Matrix>,
    cell_count: usize,
}

impl Marks {
    pub fn new(level: &Level, portal_sets: bool) -> Self {
        let mut marks = Self {
            passages: portal_sets.then(Matrix::default),
            ..Self::default()
        };
        marks.grow(level);
        marks
    }

    pub fn grow(&mut self, level: &Level) {
        let count = level.cell_count();
        self.cells.grow(count, count);
        for cell in self.cell_count..count {
            self.cells.put(cell as u32, cell as u32, true);
        }
        self.cell_count = self.cell_count.max(count);
        if let Some(passages) = &mut self.passages {
            passages.grow(level.passage_count(), count);
        }
    }

    #[inline(always)]
    fn matrix(&self, source: Source) -> (&Matrix, u32) {
        match source {
            Source::Cell(cell) => (&self.cells, cell),
            Source::Passage(row) => (self.passages.as_ref().expect("portal sets are kept"), row),
        }
    }

    #[inline(always)]
    pub fn row(&self, source: Source) -> MatrixRow<'_> {
        let (matrix, row) = self.matrix(source);
        matrix.row(row)
    }

    #[inline(always)]
    pub fn has(&self, pair: Pair) -> bool {
        self.row(pair.source).has(pair.target)
    }

    /// True if this call changed the pair: of threads that race, just one is told so.
    pub fn put(&self, pair: Pair, visible: bool) -> bool {
        let (matrix, row) = self.matrix(pair.source);
        let changed = matrix.put(row, pair.target, visible);
        if changed && let Source::Cell(_) = pair.source {
            matrix.put(pair.target, row, visible);
        }
        changed
    }

    pub fn catch_up(&mut self, newer: &Self) {
        self.cells.catch_up(&newer.cells);
        if let (Some(passages), Some(newer)) = (&mut self.passages, &newer.passages) {
            passages.catch_up(newer);
        }
    }
}
