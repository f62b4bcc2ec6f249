//! A list with a fixed capacity, for the audio thread.

#![warn(missing_docs)]

use std::ops::{Deref, DerefMut};

use crate::state::State;

/// A `Vec` whose clone keeps its capacity, so that pushing to a copy allocates no more than pushing to the original.
#[derive(Debug, PartialEq)]
pub struct Reserved<T>(Vec<T>);

impl<T> Reserved<T> {
    /// An empty list. Its user must keep within the capacity.
    pub fn new(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity))
    }

    /// Adds a value if there is space, and says whether there was.
    #[inline]
    pub fn try_push(&mut self, value: T) -> bool {
        let fits = self.0.len() < self.0.capacity();
        if fits {
            self.0.push(value);
        }
        fits
    }
}

impl<T> Default for Reserved<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> FromIterator<T> for Reserved<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(Vec::from_iter(values))
    }
}

impl<T: Clone> Clone for Reserved<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.0.capacity());
        copy.0.extend_from_slice(&self.0);
        copy
    }
}

impl<T> Deref for Reserved<T> {
    type Target = Vec<T>;

    #[inline]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Reserved<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T: Clone> State for Reserved<T> {
    fn reset(&mut self) {
        self.0.clear();
    }

    /// Takes as many of the old values as fit.
    fn adopt(&mut self, old: &mut Self) {
        let fitting = old.0.len().min(self.0.capacity());
        self.0.clear();
        self.0.extend(old.0.drain(..).take(fitting));
    }

    fn heap_bytes(&self) -> usize {
        self.0.capacity() * size_of::<T>()
    }
}
