//! What the audio thread tells an open editor beside the snapshot: each note, each turn of the song, and variables.
//!
//! The editor asks in every frame, and the [`Inspector`] works only for a short while after each asking. So a closed
//! editor costs nothing, and needs to say nothing when it closes.

mod inspector;
mod roll;

pub use inspector::{Happening, Position, Turn, WATCHES, Watch};
pub(super) use inspector::{Inspection, Inspector};
pub use roll::Roll;
