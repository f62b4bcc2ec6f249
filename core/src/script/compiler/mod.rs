//! Lowers a tree to instructions.
//!
//! One walk checks types, works out constants, inlines functions and emits code. It assumes the best of what it has not
//! seen yet: that a variable never changes, that a `mem` is a number, that a function does not call itself. Where that
//! proves wrong it leaves a [`Hints`](state::Hints) entry and the walk is made again.

mod calls;
mod control;
mod emit;
mod expression;
mod flows;
mod foreign;
mod functions;
mod invoke;
mod lights;
mod names;
mod operators;
mod patterns;
mod per_sample;
mod prelude;
mod ranks;
mod scope;
mod state;
mod table;
mod usage;
mod value;
mod variables;
mod walk;

pub use state::{Goal, Job};
pub use table::Table;
pub use walk::lower;
