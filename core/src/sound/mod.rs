//! The words in which the simulation describes a sound to the renderer.

#![warn(missing_docs)]

mod bytes;
mod calls;
mod catalogue;
mod description;
mod function;
mod needs;
mod packed;
mod param;
mod written;

pub use bytes::Bytes;
pub(crate) use calls::voice_calls;
pub use catalogue::{DrumInfo, KINDS, KIT, SAMPLER, SYNTHS, Source, SynthInfo, WRITTEN_KIND};
pub use description::{FULL_SEND, MIDDLE_C, Sound};
pub use function::{Function, Role};
pub use needs::VoiceNeeds;
pub(crate) use packed::PackedSound;
pub use param::Param;
pub use written::{FIRST_FUNCTION, FunctionCall, Written, function_number, is_name_code, name_code};
