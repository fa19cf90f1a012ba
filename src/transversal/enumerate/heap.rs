//! Ordering by a comparison that may be undecided, which the standard library's cannot be.

use std::cmp::Ordering;

use crate::exact::Decide;
use crate::transversal::spans::{Span, compare};

/// A binary heap that gives its least item first.
pub(super) struct Heap<T, F> {
    items: Vec<T>,
    compare: F,
}

impl<T, F: Fn(&T, &T) -> Option<Ordering>> Heap<T, F> {
    pub fn new(compare: F) -> Self {
        Self {
            items: Vec::new(),
            compare,
        }
    }

    fn is_before(&self, i: usize, j: usize) -> Option<bool> {
        Some((self.compare)(&self.items[i], &self.items[j])?.is_lt())
    }

    pub fn push(&mut self, item: T) -> Option<()> {
        let mut place = self.items.len();
        self.items.push(item);
        while place > 0 && self.is_before(place, (place - 1) / 2)? {
            self.items.swap(place, (place - 1) / 2);
            place = (place - 1) / 2;
        }
        Some(())
    }

    /// The inner `None` when it is empty.
    pub fn pop(&mut self) -> Option<Option<T>> {
        if self.items.is_empty() {
            return Some(None);
        }
        let (least, mut place) = (self.items.swap_remove(0), 0);
        while 2 * place + 1 < self.items.len() {
            let mut child = 2 * place + 1;
            child += usize::from(child + 1 < self.items.len() && self.is_before(child + 1, child)?);
            if !self.is_before(child, place)? {
                break;
            }
            self.items.swap(child, place);
            place = child;
        }
        Some(Some(least))
    }
}

pub(super) fn sorted<T>(
    items: Vec<T>,
    compare: impl Fn(&T, &T) -> Option<Ordering>,
) -> Option<Vec<T>> {
    let (mut heap, mut sorted) = (Heap::new(compare), Vec::with_capacity(items.len()));
    items.into_iter().try_for_each(|item| heap.push(item))?;
    while let Some(item) = heap.pop()? {
        sorted.push(item);
    }
    Some(sorted)
}

/// Adds the owners of each two spans that have a point in common.
pub(super) fn overlapping<R: Decide>(
    spans: Vec<(usize, Span<R>)>,
    pairs: &mut Vec<[usize; 2]>,
) -> Option<()> {
    let spans = sorted(spans, |a, b| compare(&a.1.from, &b.1.from))?;
    for (k, (owner, span)) in spans.iter().enumerate() {
        for (other, later) in &spans[k + 1..] {
            if compare(&later.from, &span.to)?.is_gt() {
                break;
            }
            pairs.push([*owner, *other]);
        }
    }
    Some(())
}
