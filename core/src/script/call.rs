//! What the code of a built-in sees: its arguments, and a place for the ring that it gives.

use super::fault::Refusal;
use super::ring::{Origin, Ring, Shape};
use crate::notation::{Mark, Pattern};
use crate::random::Random;

/// How many variables the host can keep in [`Machine::vars`](super::Machine::vars).
pub const VARS: usize = 32;

/// The number or handle that a built-in gives (0 if it gives none), or why it failed.
pub type Outcome = Result<f64, Refusal>;

/// An argument of a parameter that takes anything.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument<'a> {
    /// One number.
    Number(f64),
    /// A ring of numbers.
    Ring(&'a [f64]),
    /// A text.
    Text(&'a str),
}

/// The register that holds an argument.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    Number(u16),
    /// A number that may be minus infinity, for no pitch.
    Pitch(u16),
    Text(u16),
    /// A ring or a pattern.
    Ring(u16),
    /// A ring of rings.
    Rings(u16),
}

/// One call of a built-in. Arguments count from 0, without the receiver, and every number in them is finite.
pub struct Call<'a> {
    pub(super) receiver: f64,
    pub(super) rank: usize,
    pub(super) seed: Random,
    pub(super) operands: &'a [Operand],
    /// The value of each operand that is not a ring.
    pub(super) numbers: &'a [f64],
    pub(super) rings: &'a [Ring],
    /// The registers of the rings that are elements of others.
    pub(super) rows: &'a [u16],
    pub(super) literals: &'a [Vec<Mark>],
    pub(super) texts: &'a [String],
    pub(super) vars: &'a mut [f64; VARS],
    /// The ring to give, or the one being edited.
    pub(super) out: &'a mut Ring,
    pub(super) stream: &'a mut Random,
    pub(super) steps: usize,
}

impl<'a> Call<'a> {
    /// How many arguments were given.
    #[inline]
    pub fn count(&self) -> usize {
        self.operands.len()
    }

    /// The handle that a method or a property was called on.
    #[inline]
    pub fn receiver(&self) -> f64 {
        self.receiver
    }

    /// For a function that gives a handle: the most calls for the same kind of handle that a run can make before it gets
    /// to this place in the code. It is the same whichever branches this run has taken.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// A stream that is the same on every run: the snippet's, or the prelude's for a call that is written there.
    pub fn seed(&self) -> Random {
        self.seed
    }

    /// A number, a resolved name or a handle; 0 if it was left out.
    #[inline]
    pub fn number(&self, index: usize) -> f64 {
        self.number_or(index, 0.0)
    }

    /// The same with another default.
    #[inline]
    pub fn number_or(&self, index: usize, default: f64) -> f64 {
        self.numbers.get(index).copied().unwrap_or(default)
    }

    /// A ring, which may be empty, as it is if it was left out or is a pattern.
    #[inline]
    pub fn ring(&self, index: usize) -> &'a [f64] {
        match self.operands.get(index) {
            Some(&Operand::Ring(register)) => match &self.rings[usize::from(register)] {
                Ring { shape: Shape::Pattern, .. } => &[],
                ring => &ring.values,
            },
            Some(Operand::Pitch(_)) if self.numbers[index] == f64::NEG_INFINITY => &[],
            Some(Operand::Rings(_)) | None => &[],
            Some(_) => &self.numbers[index..=index],
        }
    }

    /// A pattern, if that is what was given.
    #[inline]
    pub fn pattern(&self, index: usize) -> Option<Pattern<'a>> {
        self.held(index)?.pattern()
    }

    /// The rings in a ring of rings, if that is what was given.
    pub fn rows(&self, index: usize) -> Option<impl ExactSizeIterator<Item = &'a [f64]> + use<'a>> {
        let (&Operand::Rings(register), rings, rows) = (self.operands.get(index)?, self.rings, self.rows) else {
            return None;
        };
        let row =
            move |row: &f64| rows.get(*row as usize).map_or(&[][..], |register| &rings[usize::from(*register)].values);
        Some(rings[usize::from(register)].values.iter().map(row))
    }

    /// A text. [`Call::number`] gives its key for [`Program::text`](super::Program::text).
    pub fn text(&self, index: usize) -> &'a str {
        self.texts.get(self.number(index) as usize).map_or("", String::as_str)
    }

    /// An argument of a parameter that takes anything.
    pub fn value(&self, index: usize) -> Argument<'a> {
        match (self.operands.get(index), self.held(index)) {
            (Some(Operand::Text(_)), _) => Argument::Text(self.text(index)),
            (_, Some(ring)) if ring.shape == Shape::Ring => Argument::Ring(&ring.values),
            _ => Argument::Number(self.ring(index).first().copied().unwrap_or(0.0)),
        }
    }

    /// The literal in the code that a ring came from, if its elements are still in their places.
    #[inline]
    pub fn origin(&self, index: usize) -> Option<Origin> {
        self.held(index)?.origin
    }

    /// Where an element of a ring is written.
    pub(super) fn mark(&self, index: usize, element: usize) -> Mark {
        self.origin(index).and_then(|origin| origin.mark(self.literals, element)).unwrap_or_default()
    }

    /// The host's variables, as the snippet sees them now.
    #[inline]
    pub fn vars(&mut self) -> &mut [f64; VARS] {
        self.vars
    }

    /// Adds to the ring that this call gives.
    #[inline]
    pub fn push(&mut self, value: f64) -> Result<(), Refusal> {
        self.steps += 1;
        self.out.push(value)
    }

    /// Adds all of `values` to the ring that this call gives.
    pub fn give(&mut self, values: impl IntoIterator<Item = f64>) -> Outcome {
        values.into_iter().try_for_each(|value| self.push(value))?;
        Ok(0.0)
    }

    /// Counts heavy work against the budget. A step is about one multiplication.
    #[inline]
    pub fn charge(&mut self, steps: usize) {
        self.steps = self.steps.saturating_add(steps);
    }

    /// A ring's elements, of which a `mem` that was never set has none.
    pub(super) fn items(&self, index: usize) -> &'a [f64] {
        self.held(index).map_or_else(|| self.ring(index), Ring::items)
    }

    #[inline]
    pub(super) fn held(&self, index: usize) -> Option<&'a Ring> {
        match self.operands.get(index) {
            Some(&(Operand::Ring(register) | Operand::Rings(register))) => Some(&self.rings[usize::from(register)]),
            _ => None,
        }
    }
}
