//! The newest entries of an endless sequence.

use std::ops::{Index, IndexMut};

use crate::dsp::prefetch;
use crate::state::state;

/// Its owner knows which entries are valid, so a reset clears nothing.
#[derive(Clone)]
pub struct History<T> {
    entries: Box<[T]>,
}

state!(impl[T: Copy] History<T> { entries: buffer + no_reset + swapped });

impl<T: Copy + Default> History<T> {
    pub fn new(entries: usize) -> Self {
        Self { entries: vec![T::default(); entries.next_power_of_two()].into() }
    }

    pub fn capacity(&self) -> u64 {
        self.entries.len() as u64
    }

    #[inline(always)]
    pub fn prefetch(&self, number: u64) {
        prefetch(self.entries.as_ptr().wrapping_add(number as usize & self.entries.len().wrapping_sub(1)));
    }

    /// Copies so many entries of `other`, from `newest` back, or as many as both can hold. Tells how many.
    pub fn copy_newest(&mut self, other: &Self, newest: u64, count: u64) -> u64 {
        let count = count.min(self.capacity()).min(other.capacity());
        for number in (0..count).map(|age| newest.wrapping_sub(age)) {
            self[number] = other[number];
        }
        count
    }
}

impl<T> Index<u64> for History<T> {
    type Output = T;
    #[inline]
    fn index(&self, number: u64) -> &T {
        &self.entries[number as usize & (self.entries.len() - 1)]
    }
}

impl<T> IndexMut<u64> for History<T> {
    #[inline]
    fn index_mut(&mut self, number: u64) -> &mut T {
        &mut self.entries[number as usize & (self.entries.len() - 1)]
    }
}
