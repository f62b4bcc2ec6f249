//! The built-in effects and the library of synths, which are written in the language of snippets.
//!
//! Each is a file here, which holds all that it needs so that it can be copied into a prelude, and a row in
//! `table.rs`.

mod docs;
mod table;

pub use docs::{unit_docs, written_docs};
pub use table::{WRITTEN, WrittenInfo};
