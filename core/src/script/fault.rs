//! What goes wrong: an [`Error`] while compiling, a [`Fault`] while running.

use std::fmt;

use crate::notation::Excess;
use crate::problem::Place;

/// A token's stretch of the snippet or the prelude.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub place: Place,
    /// In characters.
    pub length: u32,
    /// The bytes before it.
    pub offset: u32,
    pub in_prelude: bool,
}

impl Span {
    pub fn error(self, message: impl Into<String>) -> Error {
        Error { message: message.into(), place: self.place, length: self.length, in_prelude: self.in_prelude }
    }
}

/// Why code does not compile. It displays as its message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// For the user.
    pub message: String,
    /// Where it starts.
    pub place: Place,
    /// In characters.
    pub length: u32,
    /// Whether that is in the prelude, and not in the snippet.
    pub in_prelude: bool,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Why a built-in failed. The message follows the built-in's name: "`knob`: there is no knob 9".
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Refusal {
    // The first `{}` stands for the number.
    message: &'static str,
    number: f64,
}

impl Refusal {
    /// A message in which `{}` stands for `number`.
    pub const fn with(message: &'static str, number: f64) -> Self {
        Self { message, number }
    }

    pub(super) fn not_finite(value: f64) -> Self {
        if value.is_nan() {
            "got NaN (not a number), as from 0/0, 1 % 0 or sqrt(-1)".into()
        } else {
            "got infinity, as from dividing by 0".into()
        }
    }
}

impl From<&'static str> for Refusal {
    fn from(message: &'static str) -> Self {
        Self::with(message, 0.0)
    }
}

impl From<Excess> for Refusal {
    fn from(excess: Excess) -> Self {
        excess.message().into()
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.message.split_once("{}") {
            Some((before, after)) if self.number.abs() < 1e15 => write!(out, "{before}{}{after}", self.number),
            Some((before, after)) => write!(out, "{before}{:e}{after}", self.number),
            None => out.write_str(self.message),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cause {
    Budget(u32),
    Refused(Refusal),
}

impl From<Refusal> for Cause {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

/// Why a run stopped. It displays as a message, with no place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fault {
    /// Where the code was.
    pub place: Place,
    /// Whether that is in the prelude, and not in the snippet.
    pub in_prelude: bool,
    /// The built-in or variable at fault, or nothing.
    pub(super) subject: &'static str,
    pub(super) cause: Cause,
}

impl Fault {
    /// Whether it ran out of steps.
    pub fn is_over_budget(&self) -> bool {
        matches!(self.cause, Cause::Budget(_))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cause {
            Cause::Budget(steps) => write!(out, "the code ran past its budget of {steps} steps: is a loop endless?"),
            Cause::Refused(refusal) if self.subject.is_empty() => refusal.fmt(out),
            Cause::Refused(refusal) => write!(out, "`{}`: {refusal}", self.subject),
        }
    }
}

impl std::error::Error for Fault {}
