//! The snippet language. Rhai parses; its tree is lowered to a compact program over preallocated registers, which
//! runs within a budget of steps and never allocates.
//!
//! Nothing here knows of the world: whoever compiles a snippet brings a table of [`Builtin`]s for a context of its own.

#![warn(missing_docs)]

mod build;
mod builtin;
mod call;
mod compiler;
mod fault;
mod machine;
mod memory;
pub(crate) mod number;
mod op;
mod param;
mod probe;
mod program;
mod resolver;
mod ring;
mod sighting;
mod standard;
mod steady;
pub(crate) mod syntax;
mod usage;

pub(crate) use build::on_deep_stack;
pub use build::{Source, check_prelude, compile, standard};
pub use builtin::{Builtin, Doc, Form, Gives, HostFn};
pub use call::{Argument, Call, Outcome, VARS};
pub(crate) use fault::Span;
pub use fault::{Error, Fault, Refusal};
pub use machine::Machine;
pub use memory::Memory;
pub use param::{Param, Patterns, Presence, Takes};
pub use probe::Probe;
pub use program::{Mention, Program};
pub use resolver::{NOW, Resolver, WORLD};
pub use ring::Origin;
pub use sighting::Reading;
pub(crate) use standard::Maths;
pub use syntax::{Outline, TokenKind, highlight, outline};
pub use usage::{Access, Known, Usage};
