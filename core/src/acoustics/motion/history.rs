//! The newest entries of an endless sequence.

use std::ops::{Index, IndexMut};

use crate::dsp::prefetch;

#[derive(Clone)]
pub struct History<T>(Box<[T]>);

impl<T: Copy + Default> History<T> {
    pub fn new(entries: usize) -> Self {
        Self(vec![T::default(); entries.next_power_of_two()].into())
    }

    pub fn bytes(entries: usize) -> usize {
        entries.next_power_of_two() * size_of::<T>()
    }

    pub fn capacity(&self) -> u64 {
        self.0.len() as u64
    }

    #[inline(always)]
    pub fn prefetch(&self, number: u64) {
        prefetch(self.0.as_ptr().wrapping_add(number as usize & self.0.len().wrapping_sub(1)));
    }

    pub fn clear(&mut self) {
        self.0.fill(T::default());
    }

    /// Takes over the entries of `old` up to `newest`. Where `old` is the shorter, its oldest fills the rest.
    pub fn adopt(&mut self, old: &mut Self, newest: u64) {
        if old.capacity() >= self.capacity() {
            std::mem::swap(self, old);
        } else {
            for age in 0..self.capacity() {
                self[newest.wrapping_sub(age)] = old[newest.wrapping_sub(age.min(old.capacity() - 1))];
            }
        }
    }
}

impl<T> Index<u64> for History<T> {
    type Output = T;
    #[inline]
    fn index(&self, number: u64) -> &T {
        &self.0[number as usize & (self.0.len() - 1)]
    }
}

impl<T> IndexMut<u64> for History<T> {
    #[inline]
    fn index_mut(&mut self, number: u64) -> &mut T {
        &mut self.0[number as usize & (self.0.len() - 1)]
    }
}
