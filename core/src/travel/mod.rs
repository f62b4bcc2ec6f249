//! Keeping a scene and its files together when the scene moves: saving it elsewhere, and collecting it.

#![warn(missing_docs)]

mod collect;
mod moves;
mod references;

pub use collect::{collect, save_takes};
pub use moves::{Moves, rebase};
pub use references::{Reference, references};
