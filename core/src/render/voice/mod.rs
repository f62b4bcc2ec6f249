//! The sound that agents make, before it meets the air.
//!
//! A [`Bank`] holds the voices of all copies of one agent. A voice is a few notes, each a synth under an envelope,
//! summed and sent through filters, drive and delay. Notes are computed sixteen frames at a time; filters, which
//! cannot be, take several copies at a time.

mod bank;
mod cutoffs;
mod effects;
mod events;
mod kit;
mod note;
mod notes;
mod synths;
#[cfg(test)]
mod tests;

pub use bank::Bank;

use crate::betablocker::SharedHeap;
use crate::chunk::Chunk;
use crate::samples::Sample;
use crate::sound::{Param, Sound, Source, VoiceNeeds};
use crate::terrain::Field;

/// The peak of a sine at a gain of 1. Other voices are trimmed to its loudness.
pub const NOMINAL: f32 = 0.25;

/// What voices read from the rest of the world while they render a chunk.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The position at the start of the chunk, in quarter notes.
    pub beats: f64,
    pub beats_per_frame: f64,
    /// Whether this is the first chunk since the transport started.
    pub opening: bool,
    pub field: &'a Field,
    pub samples: &'a [std::sync::Arc<Sample>],
    /// The host's sidechain.
    pub input: &'a Chunk,
    /// What each copy hears. A copy past the end hears nothing.
    pub heard: &'a [Chunk],
    pub heaps: &'a [SharedHeap],
}
