//! Which players have something due on which frame of the chunk.

use crate::chunk::CHUNK;

/// A set of players for each offset. Sets give their players in order, whatever order they were added in.
pub(super) struct Agenda {
    words: usize,
    sets: Vec<u64>,
    /// A bit for each offset whose set is not empty.
    busy: u64,
}

impl Agenda {
    pub fn new(players: usize) -> Self {
        const { assert!(CHUNK <= 64) };
        let words = players.div_ceil(64);
        Self { words, sets: vec![0; words * CHUNK], busy: 0 }
    }

    #[inline]
    pub fn add(&mut self, offset: usize, player: usize) {
        self.sets[offset * self.words + player / 64] |= 1 << (player % 64);
        self.busy |= 1 << offset;
    }

    pub fn first(&self) -> Option<usize> {
        (self.busy != 0).then_some(self.busy.trailing_zeros() as usize)
    }

    /// Empties an offset's set into `players`.
    pub fn take(&mut self, offset: usize, players: &mut Vec<u32>) {
        players.clear();
        for (first, word) in (0..).step_by(64).zip(&mut self.sets[offset * self.words..][..self.words]) {
            while *word != 0 {
                players.push(first + word.trailing_zeros());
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
