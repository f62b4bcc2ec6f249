//! From what a snippet says about its voice to hits with plain numbers, after Mercury (Hoogland, 2019).

mod counter;
mod part;
mod pattern;
mod sound;

pub use part::{Action, Part};
pub use pattern::{Naming, Pattern, Pitching, Role, drum_code};
pub use sound::Surroundings;
