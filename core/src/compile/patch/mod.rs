//! Compiles a function that runs for every sample to a [`Patch`].
//!
//! [`lower`] walks the function once, with calls inlined, loops unrolled and both arms of each `if` taken, into a
//! [`graph`] of values. [`precision`] decides which of those need 64 bits. [`schedule`] finds the feedback, puts the
//! rest in order round it, and gives out registers.

mod calls;
mod control;
mod graph;
mod lower;
mod maths;
mod precision;
mod ranges;
mod schedule;
#[cfg(test)]
mod tests;
mod units;
mod value;

use crate::patch::Patch;
use crate::script::{self, Error};
use lower::{Lowering, Origin};

/// What a function is given for one of its parameters.
#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    /// A number that never changes.
    Constant(f64),
    /// A name, for `read` or `output`.
    Text(String),
    /// A number that is asked for while it runs.
    Signal {
        /// Its bounds only decide how long delay lines are.
        low: f64,
        /// The same.
        high: f64,
    },
}

impl Argument {
    /// A signal of which nothing is known.
    pub const ANY: Self = Self::Signal { low: f64::NEG_INFINITY, high: f64::INFINITY };
    /// A note's frequency. A delay of one cycle is in tune down to the lowest that can be heard.
    pub const FREQ: Self = Self::Signal { low: 16.0, high: f64::INFINITY };
}

/// A function, and all that it depends on beside its names.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request<'a> {
    /// The snippet, whose functions come first.
    pub code: &'a str,
    /// Constants and functions.
    pub prelude: &'a str,
    /// Built-in functions, which come last and see only each other. An error in one of them is placed at the user's
    /// call of it, or else on line 0.
    pub library: &'a str,
    /// The function.
    pub name: &'a str,
    /// One for each of its parameters.
    pub arguments: &'a [Argument],
}

/// What a name in a function stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    /// In `read`.
    Sample,
    /// In `output`.
    Agent,
}

/// Turns a name into its number, or says why it cannot.
pub type Resolver<'a> = dyn FnMut(Named, &str) -> Result<usize, String> + Send + 'a;

/// Compiles a function, for any sample rate.
pub fn compile(request: &Request, resolver: &mut Resolver) -> Result<Patch, Error> {
    script::on_deep_stack(|| {
        let snippet = script::syntax::parse(request.code, false)?;
        let prelude = script::syntax::parse(request.prelude, true)?;
        let parse_library = || script::syntax::parse(request.library, false).map_err(lower::in_library);
        let library = std::cell::OnceCell::new();
        // Most functions need nothing of the library, which is long.
        let library = || library.get_or_init(parse_library).as_ref().map_err(Error::clone);
        let mut lowering = Lowering::new(&snippet, &prelude, &library, resolver);
        let (output, function, origin) = lowering.entry(request.name, request.arguments)?;
        let mut blame = function.body.span.error("");
        if origin == Origin::Library {
            blame = lower::in_library(blame);
        }
        let (nodes, output) = precision::assign(&lowering.graph.nodes, output);
        let patch = schedule::build(&nodes, output).map_err(|message| Error { message, ..blame.clone() })?;
        Ok(Patch { place: blame.place, in_prelude: blame.in_prelude, ..patch })
    })?
}
