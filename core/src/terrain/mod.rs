//! The ground that all agents share.

#![warn(missing_docs)]

mod assets;
pub mod corpus;
mod export;
mod field;
mod file;
pub mod grid;
mod heap;
mod layout;
mod load;
mod loaded;
mod model;
mod picture;
mod shared;
mod sounds;
#[cfg(test)]
mod tests;

pub use assets::Assets;
pub use field::Field;
pub use load::{Formula, files, load};
pub use model::{Kind, Terrain};
pub use sounds::Portrait;

pub use crate::samples::Job;
