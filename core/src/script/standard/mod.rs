//! The built-ins that need no context. With constant arguments they are worked out while compiling.

mod arrays;
mod generators;
mod maths;
mod patterns;
mod rings;
mod row;

pub use arrays::{APPEND, LENGTH, LITERAL, RANGE, SAME, TRUTH, TURNS};
pub use maths::Maths;
pub use patterns::COMBINE;
pub use rings::JOIN;
pub use row::Row;

pub fn rows() -> impl Iterator<Item = &'static Row> {
    [patterns::ROWS, maths::ROWS, rings::ROWS, generators::ROWS, arrays::ROWS].into_iter().flatten()
}
