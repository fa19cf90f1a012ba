//! Linear algebra on Plücker coordinates: the minors of a few lines, and what follows from them.

use super::Plucker;
use super::projective::Edge;
use crate::exact::{Decide, Ring, first_nonzero};

/// The largest minors of a matrix with a line in each row, by their sets of columns.
#[derive(Clone)]
pub(crate) struct Minors<R> {
    rows: u32,
    by_columns: Vec<R>,
}

/// The sets of `size` columns, as bits.
fn column_sets(size: u32) -> impl Iterator<Item = usize> {
    (0..64usize).filter(move |set| set.count_ones() == size)
}

impl<R: Ring> Minors<R> {
    pub fn of<'a>(lines: impl IntoIterator<Item = &'a Plucker<R>>) -> Self
    where
        R: 'a,
    {
        let by_columns = vec![R::from(1.0); 64];
        let empty = Self {
            rows: 0,
            by_columns,
        };
        lines
            .into_iter()
            .fold(empty, |minors, line| minors.with(line))
    }

    pub fn with(&self, line: &Plucker<R>) -> Self {
        let (rows, row) = (self.rows + 1, line.coordinates());
        let mut by_columns = vec![R::from(0.0); 64];
        for set in column_sets(rows) {
            for k in (0..6).filter(|k| set >> k & 1 == 1) {
                let term = row[k].times(&self.by_columns[set ^ 1 << k]);
                by_columns[set] = match (set >> k).count_ones() % 2 {
                    1 => by_columns[set].plus(&term),
                    _ => by_columns[set].minus(&term),
                };
            }
        }
        Self { rows, by_columns }
    }

    pub fn values(&self) -> impl Iterator<Item = &R> {
        column_sets(self.rows).map(|set| &self.by_columns[set])
    }

    /// Of five lines: the coordinates that have a zero side with all. Zero if they are dependent.
    pub fn kernel(&self) -> Plucker<R> {
        Plucker::of(
            [3, 4, 5, 0, 1, 2].map(|k| match &self.by_columns[63 ^ 1 << k] {
                minor if k % 2 == 1 => minor.clone(),
                minor => minor.negated(),
            }),
        )
    }
}

/// Up to five of the edges, whose lines are independent and, if fewer, span all the others.
pub(crate) fn basis<R: Decide>(edges: &[Edge<R>]) -> Option<(Vec<usize>, Minors<R>)> {
    let (mut chosen, mut minors) = (Vec::new(), Minors::of([]));
    for (k, edge) in edges.iter().enumerate() {
        let wider = minors.with(&edge.line);
        if first_nonzero(wider.values())?.is_some() {
            minors = wider;
            chosen.push(k);
        }
        if chosen.len() == 5 {
            break;
        }
    }
    Some((chosen, minors))
}
