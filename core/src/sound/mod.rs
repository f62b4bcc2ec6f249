//! The words in which the simulation describes a sound to the renderer.

mod description;
mod needs;
mod param;

pub use description::{MIDDLE_C, Sound, Source};
pub use needs::VoiceNeeds;
pub use param::Param;
pub(crate) use param::ParamSet;

pub use crate::render::voice::{KIT, SYNTHS};
