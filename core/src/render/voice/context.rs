//! What voices know of the world around them.

use super::sampling::Sampling;
use super::written::Outlook;
use crate::betablocker::SharedHeap;
use crate::chunk::Chunk;
use crate::dsp::Frame;
use crate::protocol::Touches;
use crate::samples::Sample;
use crate::state::State;
use crate::terrain::Field;
use crate::warning::Warning;
use std::cell::Cell;

/// The peak of a sine at a gain of 1. Other voices are trimmed to its loudness.
pub const NOMINAL: f32 = 0.25;

/// The milliseconds of the shortest fade that does not click, for a sound that ends when it did not expect to.
pub(super) const FADE: f32 = 5.0;

/// What voices read from the rest of the world while they render a chunk.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The position at the start of the chunk, in quarter notes.
    pub beats: f64,
    /// The tempo.
    pub beats_per_frame: f64,
    /// Whether this is the first chunk since the transport started.
    pub opening: bool,
    /// The terrain.
    pub field: &'a Field,
    /// The scene's samples.
    pub samples: &'a [std::sync::Arc<Sample>],
    /// The takes and the chokes.
    pub sampling: Sampling<'a>,
    /// The mix of the host's input, and then its channels from 1. One that is missing is silent.
    pub input: &'a [Chunk],
    /// What each copy hears. A copy past the end hears nothing.
    pub heard: &'a [Chunk],
    /// The memory that voices share, which they may write to.
    pub heaps: &'a [SharedHeap],
    /// How the keys are being played.
    pub touches: &'a Touches,
    /// What written functions read besides.
    pub outlook: Outlook<'a>,
}

/// When and where the effects of one bank are set.
pub(super) struct VoiceClock<'a> {
    /// The start of the chunk.
    pub start: Frame,
    pub sample_rate: f32,
    /// The longest delay, in frames and in whole notes.
    pub delay_frames: usize,
    pub delay_limit: f32,
    pub context: &'a Context<'a>,
    pub warnings: &'a Warnings,
}

/// What a bank has had to cut to fit, and has not reported yet: one warning of each kind.
#[derive(Clone, Default)]
pub(super) struct Warnings {
    raised: [Cell<Option<Warning>>; 3],
}

// By hand, since a `Cell` is not `Copy`. A swap comes after the old bank's warnings have been taken.
impl State for Warnings {
    fn reset(&mut self) {
        *self = Self::default();
    }

    fn adopt(&mut self, _: &mut Self) {}

    fn heap_bytes(&self) -> usize {
        0
    }
}

impl Warnings {
    #[cold]
    pub fn raise(&self, warning: Warning) {
        if let Some(place) = self.raised.iter().find(|place| place.get().is_none_or(|it| it.text() == warning.text())) {
            place.set(place.get().or(Some(warning)));
        }
    }

    #[inline]
    pub fn take(&mut self) -> Option<Warning> {
        self.raised.iter().rev().find_map(Cell::take)
    }
}
