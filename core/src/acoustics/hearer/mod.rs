//! What an agent hears: one omnidirectional mixture of the other sources.

mod echo_guard;
mod mixer;
mod selection;

pub use mixer::{Gathered, Hearer, bound};
pub use selection::Ranking;
