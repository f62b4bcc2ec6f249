//! Compiles a function that runs for every sample to a [`Patch`].
//!
//! [`lower`] walks the function once, with calls inlined, loops unrolled and both arms of each `if` taken, into a
//! [`graph`] of values. [`precision`] decides which of those need 64 bits. [`schedule`] finds the feedback, puts the
//! rest in order round it, and gives out registers.

mod arrays;
mod calls;
mod control;
mod frame;
mod graph;
mod lower;
mod maths;
mod node;
mod precision;
mod ranges;
mod request;
mod schedule;
#[cfg(test)]
mod tests;
mod units;
mod value;

use crate::patch::Patch;
use crate::script::{self, Error};
use frame::Origin;
use lower::Lowering;
pub use request::{Argument, Named, Request, Resolver};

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
        let slips = lowering.unwritten_state().into_iter().map(|it| (it.in_prelude, it.place, it.message)).collect();
        Ok(Patch { place: blame.place, in_prelude: blame.in_prelude, slips, ..patch })
    })?
}
