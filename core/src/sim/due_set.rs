//! Which copies have something due on which frame of the chunk.

use crate::chunk::CHUNK;
use crate::state::state;

/// A set of ids for each offset. A set gives its ids in order, whatever order they were added in.
#[derive(Clone)]
pub(super) struct DueSet {
    words: usize,
    sets: Vec<u64>,
    /// A bit for each offset whose set is not empty.
    busy: u64,
}

state!(DueSet { words: fixed, sets: buffer, busy: value });

impl DueSet {
    pub fn new(ids: usize) -> Self {
        const { assert!(CHUNK <= 64) };
        let words = ids.div_ceil(64);
        Self { words, sets: vec![0; words * CHUNK], busy: 0 }
    }

    #[inline]
    pub fn add(&mut self, offset: usize, id: usize) {
        self.sets[offset * self.words + id / 64] |= 1 << (id % 64);
        self.busy |= 1 << offset;
    }

    pub fn first(&self) -> Option<usize> {
        (self.busy != 0).then_some(self.busy.trailing_zeros() as usize)
    }

    /// Empties an offset's set into `ids`.
    pub fn take(&mut self, offset: usize, ids: &mut Vec<u32>) {
        ids.clear();
        for (first, word) in (0..).step_by(64).zip(&mut self.sets[offset * self.words..][..self.words]) {
            while *word != 0 {
                ids.push(first + word.trailing_zeros());
                *word &= *word - 1;
            }
        }
        self.busy &= !(1 << offset);
    }

    pub fn clear(&mut self) {
        while let Some(offset) = self.first() {
            self.sets[offset * self.words..][..self.words].fill(0);
            self.busy &= !(1 << offset);
        }
    }
}
