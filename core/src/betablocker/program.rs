//! The bytes that are loaded into a heap.

use super::{BYTES, Heap};
use crate::random::Random;

/// Any number as a byte: floored, and modulo 256.
#[inline]
pub fn byte(number: f64) -> u8 {
    number.floor() as i64 as u8
}

/// The bytes that a heap starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Program {
    /// Zeros from `length` on.
    heap: Heap,
    length: u16,
}

impl Program {
    /// No bytes.
    pub const EMPTY: Self = Self { heap: [0; BYTES], length: 0 };

    /// Of the first 256 bytes.
    pub fn new(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut program = Self::EMPTY;
        for (cell, byte) in program.heap.iter_mut().zip(bytes) {
            *cell = byte;
            program.length += 1;
        }
        program
    }

    /// Without the zeros that fill the rest of the heap.
    pub fn bytes(&self) -> &[u8] {
        &self.heap[..usize::from(self.length)]
    }

    /// The program, then zeros.
    pub fn heap(&self) -> Heap {
        self.heap
    }

    /// The program, then random bytes up to `highest`. Each address has its own, however long the program is.
    pub fn filled(&self, mut random: Random, highest: u8) -> Self {
        Self::new((0..BYTES).map(|address| {
            let junk = random.below(usize::from(highest) + 1) as u8;
            self.bytes().get(address).copied().unwrap_or(junk)
        }))
    }
}
