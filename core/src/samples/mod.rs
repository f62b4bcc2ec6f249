//! Recorded sound: decoding files, the scene's `[samples]`, and the takes that `.record` makes.
//!
//! Nothing here runs on the audio thread, which only reads finished [`Sample`]s. A [`Library`] is loaded for each
//! compile, through a store that all instances share, so a file is decoded once for as long as it stays the same.

#![warn(missing_docs)]

pub mod bands;
pub mod decode;
pub mod folder;
mod job;
mod library;
mod load;
mod locate;
pub mod onsets;
pub mod paths;
mod sample;
mod store;
mod takes;
pub mod workers;

pub use decode::{Channels, Decoded, decode, decode_apart};
pub use job::Job;
pub use library::{Library, LibraryEntry, LibraryFile, split_index};
pub use load::load;
pub use locate::Whereabouts;
pub use sample::{Interpolation, Sample, is_silent};
pub use takes::{Take, TakeOutlet, Takes};
