//! Editing a snippet as plain text, with no drawing. Positions are byte offsets on character boundaries.

mod buffer;
mod edit;
mod rows;
mod scan;
#[cfg(test)]
mod tests;

pub use buffer::Buffer;
pub use edit::{Edit, Motion};
pub use rows::Rows;
pub use scan::{Number, bracket_pair, call_at, carry, difference, line_at, offset_of, word_at};
