//! The built-ins that need no context. With constant arguments they are worked out while compiling.

mod arrays;
mod maths;
mod rings;

pub use arrays::{APPEND, LENGTH, LITERAL, RANGE, SAME, TRUTH, TURNS};
pub use rings::JOIN;

use super::builtin::{Action, Builtin, Form, Gives, Length, Param, PureFn, Takes};
use super::fault::Refusal;
use super::number;
use super::ring::TOO_LONG;
use crate::limits::RING;

pub type Row = Builtin<()>;

const NUMBERS: Param = Param::ring("ring", "");
const ITEMS: Param = Param::new("ring", Takes::Items);

pub fn rows() -> impl Iterator<Item = &'static Row> {
    [maths::ROWS, rings::ROWS, arrays::ROWS].into_iter().flatten()
}

const fn number(name: &'static str) -> Param {
    Param::number(name, "")
}

const fn pure(name: &'static str, params: &'static [Param], gives: Gives, code: PureFn) -> Row {
    Row::new(name, Form::Function, params, gives, Action::Pure { code, seeded: false, length: Length::Any })
}

impl Row {
    /// Marks a function that draws from the seed's stream.
    const fn seeded(mut self) -> Self {
        if let Action::Pure { seeded, .. } = &mut self.action {
            *seeded = true;
        }
        self
    }

    const fn within(mut self, bound: Length) -> Self {
        if let Action::Pure { length, .. } = &mut self.action {
            *length = bound;
        }
        self
    }
}

/// A number as a count of elements. Less than one is none.
fn count(value: f64) -> Result<usize, Refusal> {
    let count = number::whole(value) as usize;
    if count > RING { Err(TOO_LONG) } else { Ok(count) }
}
