//! The words in which the simulation describes a sound to the renderer.

#![warn(missing_docs)]

mod calls;
mod catalogue;
mod description;
mod needs;
mod param;

pub(crate) use calls::voice_calls;
pub use catalogue::{DrumInfo, EFFECT_COSTS, KINDS, KIT, SAMPLER, SYNTHS, Source, SynthInfo};
pub use description::{MIDDLE_C, Sound};
pub use needs::VoiceNeeds;
pub use param::Param;
pub(crate) use param::ParamSet;
