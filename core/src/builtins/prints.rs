//! What `print` has been given during one tick.

use std::ops::Range;

/// A tick may print this many times, and this many numbers.
const PRINTS: usize = 4096;
const NUMBERS: usize = 4 * PRINTS;

#[derive(Clone, Debug, PartialEq)]
pub enum Print {
    Number(f64),
    /// A stretch of [`Prints::numbers`].
    Ring(Range<usize>),
    /// The program's key for a text.
    Text(f64),
}

#[derive(Debug, Default)]
pub struct Prints {
    pub list: Vec<Print>,
    pub numbers: Vec<f64>,
}

impl Prints {
    pub fn with_room() -> Self {
        Self { list: Vec::with_capacity(PRINTS), numbers: Vec::with_capacity(NUMBERS) }
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.numbers.clear();
    }

    /// False when there is no room.
    pub fn push(&mut self, print: Print) -> bool {
        let fits = self.list.len() < self.list.capacity();
        if fits {
            self.list.push(print);
        }
        fits
    }

    pub fn push_ring(&mut self, ring: &[f64]) -> bool {
        let start = self.numbers.len();
        let fits = start + ring.len() <= self.numbers.capacity();
        if fits {
            self.numbers.extend_from_slice(ring);
        }
        fits && self.push(Print::Ring(start..self.numbers.len()))
    }
}
