//! The words in which the simulation describes a sound to the renderer.

#![warn(missing_docs)]

mod bytes;
mod calls;
mod catalogue;
mod description;
mod needs;
mod param;

pub use bytes::Bytes;
pub(crate) use calls::voice_calls;
pub use catalogue::{DrumInfo, KINDS, KIT, SAMPLER, SYNTHS, Source, SynthInfo};
pub use description::{FULL_SEND, MIDDLE_C, Sound};
pub use needs::VoiceNeeds;
pub use param::Param;
