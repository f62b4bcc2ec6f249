//! The buffer behind a ring. Its values are always finite, and never more than [`RING`].

use super::fault::Refusal;
use super::number;
use crate::limits::RING;
use crate::reserved::Reserved;
use crate::state::state;

pub(super) const TOO_LONG: Refusal = Refusal::with("a ring is limited to 1,024 values", 0.0);
const _: () = assert!(RING == 1024, "the message names the limit");

/// A ring literal in the code: see [`Program::element`](super::Program::element).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin(pub(super) u32);

/// What a ring register holds just now. A variable that is ever given a ring lives in one, even while it is a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Shape {
    #[default]
    Ring,
    Number,
    /// A `mem` that was never set: the number 0, but with no elements to count or to push after.
    Unset,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Ring {
    pub values: Reserved<f64>,
    pub shape: Shape,
    pub origin: Option<Origin>,
}

state!(Ring { values: nested, shape: value, origin: value });

#[inline]
pub(super) fn finite(value: f64) -> Result<f64, Refusal> {
    if value.is_finite() { Ok(value) } else { Err(Refusal::not_finite(value)) }
}

impl Ring {
    pub const FULL_BYTES: usize = size_of::<Self>() + RING * size_of::<f64>();

    /// An empty ring that no later change makes allocate.
    pub fn with_room() -> Self {
        Self { values: Reserved::new(RING), ..Self::default() }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.values.clear();
        self.shape = Shape::Ring;
        self.origin = None;
    }

    #[inline]
    pub fn push(&mut self, value: f64) -> Result<(), Refusal> {
        if self.values.len() == RING {
            return Err(TOO_LONG);
        }
        self.values.push(finite(value)?);
        Ok(())
    }

    /// Makes this the finite number `value`.
    pub fn hold(&mut self, value: f64, shape: Shape) {
        self.clear();
        self.values.push(value);
        self.shape = shape;
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.values.clear();
        self.values.extend_from_slice(&other.values);
        self.shape = other.shape;
        self.origin = other.origin;
    }

    #[inline]
    pub fn items(&self) -> &[f64] {
        if self.shape == Shape::Unset { &[] } else { &self.values }
    }

    /// The elements, for a change that may move them.
    pub fn edit(&mut self) -> &mut Vec<f64> {
        if self.shape == Shape::Unset {
            self.values.clear();
        }
        self.shape = Shape::Ring;
        self.origin = None;
        &mut self.values
    }

    /// The element at a finite index, which wraps.
    #[inline]
    pub fn get(&self, index: f64) -> Option<f64> {
        (!self.values.is_empty()).then(|| self.values[number::wrap(index, self.values.len())])
    }

    pub fn set(&mut self, index: f64, value: f64) -> Result<(), Refusal> {
        if self.values.is_empty() {
            return Err("an empty ring has no element to set: use `push`".into());
        }
        let index = number::wrap(finite(index)?, self.values.len());
        self.values[index] = finite(value)?;
        self.shape = Shape::Ring;
        Ok(())
    }

    /// The number that a ring of one stands for.
    pub fn single(&self) -> Result<f64, Refusal> {
        match self.values[..] {
            [value] => Ok(value),
            _ => Err(Refusal::with(
                "one number is needed here, not a ring of {}: pick one with `[index]`",
                self.values.len() as f64,
            )),
        }
    }

    /// Makes this `code` of each element of `a`.
    pub fn map(&mut self, a: &Self, code: fn(f64) -> f64) -> Result<(), Refusal> {
        self.clear();
        self.shape = if a.shape == Shape::Ring { Shape::Ring } else { Shape::Number };
        self.origin = a.origin;
        a.values.iter().try_for_each(|&value| self.push(code(value)))
    }

    /// Makes this `code` of each pair of elements. The shorter ring cycles.
    pub fn zip(&mut self, a: &Self, b: &Self, code: fn(f64, f64) -> f64) -> Result<(), Refusal> {
        let longer = if a.values.len() >= b.values.len() { a } else { b };
        self.clear();
        self.shape = if a.shape == Shape::Ring || b.shape == Shape::Ring { Shape::Ring } else { Shape::Number };
        self.origin = longer.origin;
        let pairs = a.values.iter().cycle().zip(b.values.iter().cycle());
        pairs.take(longer.values.len()).try_for_each(|(&a, &b)| self.push(code(a, b)))
    }

    /// Makes this `a + b`: two rings join, as in Rhai, and a number is added to each element.
    pub fn plus(&mut self, a: &Self, b: &Self) -> Result<(), Refusal> {
        match (a.shape, b.shape) {
            (Shape::Ring, Shape::Ring | Shape::Unset) | (Shape::Unset, Shape::Ring) => {
                self.clear();
                a.items().iter().chain(b.items()).try_for_each(|&value| self.push(value))
            }
            _ => self.zip(a, b, |a, b| a + b),
        }
    }
}
