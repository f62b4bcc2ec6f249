//! Standard MIDI Files, in and out.

mod clip;
mod message;
mod read;
#[cfg(test)]
mod tests;
mod transcript;
mod write;

pub use clip::Clip;
pub(super) use transcript::Transcript;
