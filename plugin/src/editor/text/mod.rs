//! Editing a snippet as plain text, with no drawing. Positions are byte offsets on character boundaries.

mod buffer;
mod edit;
mod rows;
mod scan;
mod search;
#[cfg(test)]
mod tests;

pub use buffer::Buffer;
pub use edit::{Edit, Motion};
pub use rows::Rows;
pub use scan::{Brackets, Number, call_at, carry, difference, line_at, offset_of, word_at};
pub use search::Search;
