//! The newest entries of an endless sequence.

use std::ops::{Index, IndexMut};

use bytemuck::Zeroable;

use crate::acoustics::reserve::Reserve;
use crate::dsp::prefetch;
use crate::state::state;

/// Its owner knows which entries are valid, so a reset clears nothing.
#[derive(Clone)]
pub struct History<T: Copy + Zeroable> {
    entries: Reserve<T>,
}

state!(impl[T: Copy + Zeroable] History<T> { entries: buffer + no_reset + swapped });

impl<T: Copy + Zeroable> History<T> {
    pub fn new(entries: usize) -> Self {
        Self::growing(entries, entries)
    }

    /// With room for at least `usual` entries, and later for `most`.
    pub fn growing(usual: usize, most: usize) -> Self {
        Self { entries: Reserve::new(usual.next_power_of_two(), most.next_power_of_two()) }
    }

    pub fn most(&self) -> u64 {
        self.entries.most() as u64
    }

    /// Says that it will soon need room for so many entries.
    pub fn expect(&self, entries: u64) {
        self.entries.expect(entries.next_power_of_two() as usize);
    }

    /// Makes room for so many entries, or as many as it can. One that grows keeps those that it had.
    pub fn resize(&mut self, entries: u64) {
        let was = self.entries.len();
        self.entries.resize(entries.next_power_of_two() as usize);
        for first in (was..self.entries.len()).step_by(was) {
            self.entries.copy_within(..was, first);
        }
    }

    #[inline(always)]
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

impl<T: Copy + Zeroable> Index<u64> for History<T> {
    type Output = T;
    #[inline]
    fn index(&self, number: u64) -> &T {
        &self.entries[number as usize & (self.entries.len() - 1)]
    }
}

impl<T: Copy + Zeroable> IndexMut<u64> for History<T> {
    #[inline]
    fn index_mut(&mut self, number: u64) -> &mut T {
        let mask = self.entries.len() - 1;
        &mut self.entries[number as usize & mask]
    }
}
