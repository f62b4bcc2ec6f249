//! From a scene to its programs, needs and cost. None of it runs on the audio thread.

#![warn(missing_docs)]

mod air;
pub mod cost;
mod crowd;
mod ears;
mod fit;
mod functions;
mod input;
mod memory;
mod names;
mod needs;
pub mod patch;
mod plan;
mod samples;
mod score;
mod slips;
mod snippet;
mod terrain;
mod upgrade;
mod uses;

pub use air::air;
pub use fit::{Fitted, fit};
pub use functions::{can_play, playable};
pub use input::{reads_channels, tail};
pub use upgrade::upgrade_notes;
pub use uses::{Uses, uses};
