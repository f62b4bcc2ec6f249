//! A copy of the terrain's cells, which knows where it has been painted.

use crate::reserved::Reserved;
use crate::state::State;
use crate::terrain::Field;

/// How many painted cells are listed for the snapshot.
pub const PAINTED: usize = 1 << 14;

#[derive(Clone)]
pub(super) struct Canvas {
    pub field: Field,
    /// A bit for each cell that is painted, and how many are.
    marks: Box<[u64]>,
    pub count: usize,
    /// The first [`PAINTED`] of them.
    listed: Reserved<u32>,
    /// No word of `marks` before this one has a bit set.
    first_word: usize,
}

impl Canvas {
    pub fn new(field: &Field) -> Self {
        let marks = vec![0; field.cells().len().div_ceil(64)].into();
        Self { field: field.clone(), marks, count: 0, listed: Reserved::new(PAINTED), first_word: usize::MAX }
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(self.field.cells()) + size_of_val(&*self.marks) + self.listed.heap_bytes()
    }

    #[inline]
    pub fn is_painted(&self, index: usize) -> bool {
        self.marks[index / 64] >> (index % 64) & 1 == 1
    }

    #[inline]
    pub fn paint(&mut self, index: usize, value: f32) {
        self.field.cells_mut()[index] = value;
        if !self.is_painted(index) {
            self.marks[index / 64] |= 1 << (index % 64);
            self.first_word = self.first_word.min(index / 64);
            self.count += 1;
            if self.listed.len() < PAINTED {
                self.listed.push(index as u32);
            }
        }
    }

    pub fn listed(&self) -> impl Iterator<Item = (u32, f32)> {
        self.listed.iter().map(|&index| (index, self.field.cells()[index as usize]))
    }

    /// Takes the paint off about so many cells, and gives `visit` the index and the paint of each.
    pub fn wipe(&mut self, original: &Field, most: usize, mut visit: impl FnMut(usize, f32)) {
        let left = self.count.saturating_sub(most);
        self.listed.clear();
        while self.count > left {
            let mut word = std::mem::take(&mut self.marks[self.first_word]);
            self.count -= word.count_ones() as usize;
            while word != 0 {
                let index = 64 * self.first_word + word.trailing_zeros() as usize;
                visit(index, std::mem::replace(&mut self.field.cells_mut()[index], original.cells()[index]));
                word &= word - 1;
            }
            self.first_word += 1;
        }
        if self.count == 0 {
            self.first_word = usize::MAX;
        }
    }
}
