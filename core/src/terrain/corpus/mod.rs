//! The samples terrain: a folder of sounds, laid out by timbre.

mod arrange;
mod builtin;
mod cache;
mod load;
mod place;
#[cfg(test)]
mod tests;
mod timbre;

pub use builtin::BUILTIN;
pub(super) use builtin::builtin;
pub(super) use load::load;
pub(crate) use load::located;
pub use timbre::{DIMENSIONS, Timbre, Vector, points, squared_distance};
