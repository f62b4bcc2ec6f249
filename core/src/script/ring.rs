//! The buffer behind a ring. Its values are always finite, and never more than [`RING`].

use super::fault::Refusal;
use super::number;
use crate::limits::RING;
use crate::notation::{Atom, Mark, Pattern, Writer};
use crate::reserved::Reserved;
use crate::state::state;

pub(super) const TOO_LONG: Refusal = Refusal::with("a ring is limited to 1,024 values", 0.0);
const _: () = assert!(RING == 1024, "the message names the limit");

/// Where the elements of a ring are written: see [`Program::mark`](super::Program::mark).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    literal: u32,
    /// The element of the literal that is first in the ring, and whether the others follow it backwards.
    first: i16,
    backwards: bool,
}

impl Origin {
    pub(super) fn new(literal: u32) -> Self {
        Self { literal, first: 0, backwards: false }
    }

    /// The element of the literal for one of the ring. It is yet to be wrapped.
    fn element(self, index: usize) -> i64 {
        i64::from(self.first) + if self.backwards { -(index as i64) } else { index as i64 }
    }

    /// Where an element of the ring is written, given those of all literals.
    pub(super) fn mark(self, literals: &[Vec<Mark>], index: usize) -> Option<Mark> {
        let marks = literals.get(self.literal as usize)?;
        Some(marks[self.element(index).checked_rem_euclid(marks.len() as i64)? as usize])
    }

    /// Of a ring of this length once it starts from an index, and is perhaps turned round.
    pub(super) fn starting_at(self, index: usize, length: usize, turned: bool) -> Self {
        let first = self.element(index).rem_euclid(length.max(1) as i64) as i16;
        Self { first, backwards: self.backwards != turned, ..self }
    }
}

/// What a ring register holds just now. A variable that is ever given a ring lives in one, even while it is a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Shape {
    #[default]
    Ring,
    Number,
    /// A `mem` that was never set: the number 0, but with no elements to count or to push after.
    Unset,
    /// Its values are the packed form of a pattern.
    Pattern,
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

    #[inline]
    pub fn pattern(&self) -> Option<Pattern<'_>> {
        (self.shape == Shape::Pattern).then(|| Pattern::new(&self.values))
    }

    /// The keys of its texts, or of its words if it is a pattern.
    pub fn text_keys(&self) -> Vec<f64> {
        let Some(pattern) = self.pattern() else { return self.values.to_vec() };
        let mut keys = Vec::new();
        pattern.each_atom(&mut |atom| keys.extend((atom.word != 0).then_some(f64::from(atom.word))));
        keys
    }

    /// Makes this the numbers that the texts of another ring name. A word of a pattern that names nothing is kept.
    pub fn resolve(&mut self, texts: &Self, number: &mut dyn FnMut(usize) -> Option<f64>) -> Result<(), Refusal> {
        self.copy_from(texts);
        if let Some(pattern) = texts.pattern() {
            let mut name =
                |atom: Atom| match Some(atom.word).filter(|word| *word != 0).and_then(|word| number(word.into())) {
                    Some(value) => Atom { value: Some(value), named: true, ..atom },
                    None => atom,
                };
            return Ok(Writer::new(&mut self.values).copy_with(pattern, &mut name)?);
        }
        for value in self.values.iter_mut() {
            *value = number(*value as usize).ok_or("the name was never set")?;
        }
        Ok(())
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
