//! The baked result, its file, and run-time queries.

mod row;

use crate::chunked::Chunked;
pub(crate) use row::Row;

/// Which cells see which: symmetric, reflexive and immutable. Cloning is cheap.
///
/// Cells go by their numbers ([`CellId::index`](crate::CellId::index)).
#[derive(Clone, Debug, Default)]
pub struct Pvs {
    pub(crate) rows: Chunked<Row>,
}

impl Pvs {
    /// The number of rows.
    pub fn cell_count(&self) -> usize {
        self.rows.len()
    }

    /// Whether a sightline may join the two cells. A number out of range sees nothing.
    #[inline]
    pub fn sees(&self, a: usize, b: usize) -> bool {
        self.rows.get(a).is_some_and(|row| row.contains(b))
    }

    /// The cells that `cell` sees, ascending.
    pub fn row(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.rows.get(cell).into_iter().flat_map(Row::iter)
    }

    /// The number of ordered pairs that are visible, each cell with itself included.
    pub fn pair_count(&self) -> u64 {
        self.rows.iter().map(|row| row.len() as u64).sum()
    }
}

impl PartialEq for Pvs {
    fn eq(&self, other: &Self) -> bool {
        self.rows.iter().eq(other.rows.iter())
    }
}

impl Eq for Pvs {}
