//! The names of notes and chords, voice leading, and tunings.

#![warn(missing_docs)]

mod chord;
mod note;
mod scala;
#[cfg(test)]
mod tests;
mod tuning;
mod voicing;

pub use chord::Chord;
pub use note::{hertz, note_named};
pub use scala::parse_scala;
pub use tuning::Tuning;
pub use voicing::{Notes, VoiceLeading};
