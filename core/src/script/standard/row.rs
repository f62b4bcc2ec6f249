//! What the standard rows are declared with.

use crate::limits::RING;
use crate::script::builtin::{Action, Builtin, Form, Gives, Length, PureFn};
use crate::script::fault::Refusal;
use crate::script::number;
use crate::script::param::{Param, Takes};
use crate::script::ring::TOO_LONG;

pub type Row = Builtin<()>;

pub(super) const NUMBERS: Param = Param::ring("ring", "");
pub(super) const ITEMS: Param = Param::new("ring", Takes::Items);

pub(super) const fn number(name: &'static str) -> Param {
    Param::number(name, "")
}

pub(super) const fn pure(name: &'static str, params: &'static [Param], gives: Gives, code: PureFn) -> Row {
    Row::new(name, Form::Function, params, gives, Action::Pure { code, seeded: false, length: Length::Any })
}

impl Row {
    /// Marks a function that draws from the seed's stream.
    pub(super) const fn seeded(mut self) -> Self {
        if let Action::Pure { seeded, .. } = &mut self.action {
            *seeded = true;
        }
        self
    }

    pub(super) const fn within(mut self, bound: Length) -> Self {
        if let Action::Pure { length, .. } = &mut self.action {
            *length = bound;
        }
        self
    }
}

/// A number as a count of elements. Less than one is none.
pub(super) fn count(value: f64) -> Result<usize, Refusal> {
    let count = number::whole(value) as usize;
    if count > RING { Err(TOO_LONG) } else { Ok(count) }
}
