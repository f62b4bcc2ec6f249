//! What `print` has been given during one tick.

use std::ops::Range;

use crate::reserved::Reserved;
use crate::state::state;

/// A tick may print this many times, and this many numbers.
const PRINTS: usize = 4096;
const NUMBERS: usize = 4 * PRINTS;

/// One call of `print`.
#[derive(Clone, Debug, PartialEq)]
pub enum Print {
    /// A number.
    Number(f64),
    /// A stretch of the numbers that [`Prints`] holds.
    Ring(Range<usize>),
    /// The program's key for a text.
    Text(f64),
}

/// The prints of one tick. The default has no capacity, for a scene that never prints.
#[derive(Clone, Debug, Default)]
pub struct Prints {
    pub(super) list: Reserved<Print>,
    pub(super) numbers: Reserved<f64>,
}

state!(Prints { list: nested, numbers: nested });

impl Prints {
    pub(super) fn with_capacity() -> Self {
        Self { list: Reserved::new(PRINTS), numbers: Reserved::new(NUMBERS) }
    }

    /// False when it does not fit.
    pub fn push(&mut self, print: Print) -> bool {
        self.list.try_push(print)
    }

    /// The same for a ring.
    pub fn push_ring(&mut self, ring: &[f64]) -> bool {
        let start = self.numbers.len();
        let fits = start + ring.len() <= self.numbers.capacity();
        if fits {
            self.numbers.extend_from_slice(ring);
        }
        fits && self.push(Print::Ring(start..self.numbers.len()))
    }
}
