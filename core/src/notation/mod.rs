//! Tidal's mini-notation: `"kick [hat hat] <snare clap>"`.
//!
//! A pattern is a function of the song's position, in whole notes, and has no state. It is a tree that is packed into
//! numbers, so it lives in a ring's buffer, is copied like a ring, and outlasts the program that made it. Only
//! [`parse`] allocates.

#![warn(missing_docs)]

mod euclid;
mod fraction;
mod measure;
mod parse;
mod read;
#[cfg(test)]
mod tests;
mod tree;
mod words;
mod write;

pub use measure::{DENSITY, Excess, LAYERS};
pub use parse::{ParseError, parse};
pub use read::{Event, Reading};
pub use tree::{Arithmetic, Atom, Branch, Mark, Pattern};
pub use words::{Slashes, is_one_word, number};
pub use write::Writer;
