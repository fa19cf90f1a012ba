//! The baked result, its file, and run-time queries.

mod file;
pub(crate) mod locate;
mod row;
pub(crate) mod wire;

use std::sync::Arc;

use crate::chunked::Chunked;
use crate::{Error, Result};
pub(crate) use row::Row;

/// Which cells see which: symmetric, reflexive and immutable. Cloning is cheap.
///
/// Cells go by their numbers ([`CellId::index`](crate::CellId::index)).
#[derive(Clone, Debug, Default)]
pub struct Pvs {
    pub(crate) rows: Chunked<Row>,
    /// One for each cell, or none at all.
    names: Arc<[String]>,
}

impl Pvs {
    /// The rows must be symmetric and reflexive.
    pub(crate) fn from_rows(rows: Chunked<Row>) -> Self {
        let names = Arc::default();
        Self { rows, names }
    }

    /// The same result with a name for each cell, in order. Names are saved with it, but play no
    /// part in equality.
    pub fn with_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Result<Self> {
        let names: Arc<[String]> = names.into_iter().map(Into::into).collect();
        let (given, cells) = (names.len(), self.cell_count());
        if given != cells {
            let message = format!("{given} names do not fit {cells} cells; give one for each");
            return Err(Error::invalid(message));
        }
        Ok(Self { names, ..self })
    }

    /// The name of a cell. `None` if the cells have no names or the number is out of range.
    pub fn name(&self, cell: usize) -> Option<&str> {
        self.names.get(cell).map(String::as_str)
    }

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
