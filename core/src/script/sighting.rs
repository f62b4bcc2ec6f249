//! What the compiler notes of each mention of a variable, for a probe to read it there.

use super::fault::Span;
use super::op::Reg;
use super::ring::{Ring, Shape};

/// How many elements of a ring a reading holds.
const SHOWN: usize = 12;

/// Where a variable's value is at one mention.
pub(super) enum Location {
    Constant(Reading),
    Register(Reg),
    /// In the result of the instruction before, which the compiler may yet send to another register.
    Result,
}

/// One reachable mention of a variable.
pub(super) struct Sighting {
    pub span: Span,
    /// Of the instruction that follows it.
    pub address: usize,
    pub location: Location,
    pub is_ring: bool,
    pub is_text: bool,
}

/// The value of a variable. A text is its key: see [`Program::text`](super::Program::text).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    values: [f64; SHOWN],
    /// The length of the whole ring, if it is one.
    pub length: Option<usize>,
}

impl Reading {
    pub(super) fn number(number: f64) -> Self {
        Self { values: [number; SHOWN], length: None }
    }

    pub(super) fn ring(ring: &Ring) -> Self {
        let values = std::array::from_fn(|index| ring.values.get(index).copied().unwrap_or(0.0));
        Self { values, length: (ring.shape == Shape::Ring).then_some(ring.values.len()) }
    }

    /// The number, or the start of the ring.
    pub fn values(&self) -> &[f64] {
        &self.values[..self.length.unwrap_or(1).min(SHOWN)]
    }
}
