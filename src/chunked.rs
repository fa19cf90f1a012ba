//! A vector whose copies share what they have not changed, so that a snapshot costs what an edit touched.

use std::ops::Index;
use std::sync::Arc;

const CHUNK: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Chunked<T> {
    chunks: Vec<Arc<[T; CHUNK]>>,
    len: usize,
}

impl<T: Clone + Default> Chunked<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        (index < self.len).then(|| &self[index])
    }

    /// Copies the item's chunk first if another vector shares it.
    pub fn make_mut(&mut self, index: usize) -> &mut T {
        assert!(index < self.len);
        &mut Arc::make_mut(&mut self.chunks[index / CHUNK])[index % CHUNK]
    }

    pub fn push(&mut self, item: T) {
        if self.len.is_multiple_of(CHUNK) {
            let chunk = std::array::from_fn(|_| T::default());
            self.chunks.push(Arc::new(chunk));
        }
        self.len += 1;
        *self.make_mut(self.len - 1) = item;
    }

    /// `make` gets the index of each new item.
    pub fn resize_with(&mut self, len: usize, make: impl Fn(usize) -> T) {
        if len < self.len {
            *self = self.iter().take(len).cloned().collect();
        }
        (self.len..len).for_each(|index| self.push(make(index)));
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.chunks.iter().flat_map(|c| c.iter()).take(self.len)
    }

    /// The indices, in either vector, whose items may differ.
    pub fn unshared(&self, other: &Self) -> impl Iterator<Item = usize> {
        let len = self.len.max(other.len);
        let differs = |&chunk: &usize| match (self.chunks.get(chunk), other.chunks.get(chunk)) {
            (Some(a), Some(b)) => !Arc::ptr_eq(a, b),
            _ => true,
        };
        (0..len.div_ceil(CHUNK))
            .filter(differs)
            .flat_map(move |chunk| chunk * CHUNK..len.min((chunk + 1) * CHUNK))
    }
}

impl<T> Index<usize> for Chunked<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        &self.chunks[index / CHUNK][index % CHUNK]
    }
}

impl<T: Clone + Default> FromIterator<T> for Chunked<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut all = Self::default();
        items.into_iter().for_each(|item| all.push(item));
        all
    }
}
