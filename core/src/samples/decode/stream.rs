//! An open file: what its header says, and its audio a block at a time.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::limits;

pub const DAMAGED: &str = "it is damaged";
/// The values that the samples of one scene may hold.
pub const MOST_VALUES: usize = limits::MEMORY_BYTES / size_of::<f32>();

/// The blocks of one file, in order.
pub trait Blocks {
    /// Fills a plane for each channel.
    fn next(&mut self, planes: &mut Vec<Vec<f32>>) -> Block;
}

pub enum Block {
    Good {
        rate: u32,
    },
    /// It cannot be decoded, but the next one may.
    Bad,
    /// An error from the container ends the sound too, and the length then tells whether it is whole.
    End,
}

/// What a file says to a sampler.
#[derive(Clone, Debug, Default)]
pub struct Markers {
    /// The MIDI note that was recorded.
    pub root: Option<f32>,
    /// The frames that repeat while a note is held.
    pub sustain_loop: Option<Range<usize>>,
}

pub struct Stream {
    pub blocks: Box<dyn Blocks>,
    pub rate: Option<u32>,
    pub channels: usize,
    /// The frames to make room for.
    pub expected: usize,
    /// The frames that the header promises, or 0 where it cannot be held to that.
    pub promised: u64,
    /// Whether frames just past the promised ones are an encoder's padding.
    pub is_padded: bool,
    /// Whether the container shows that its end is missing.
    pub is_cut_short: bool,
    /// Decoding stops with the block that reaches this frame.
    pub wanted: usize,
    pub markers: Markers,
}

impl Stream {
    pub fn new(blocks: impl Blocks + 'static, rate: Option<u32>, channels: usize, expected: u64) -> Self {
        Self {
            blocks: Box::new(blocks),
            rate,
            channels,
            expected: expected.min(MOST_VALUES as u64 + 1) as usize,
            promised: 0,
            is_padded: false,
            is_cut_short: false,
            wanted: usize::MAX,
            markers: Markers::default(),
        }
    }

    /// The same stream, to be read for no more than about `seconds`.
    pub fn first(self, seconds: f64) -> Self {
        let wanted = self.rate.map_or(usize::MAX, |rate| (seconds * f64::from(rate)).ceil() as usize);
        Self { expected: self.expected.min(wanted), wanted, ..self }
    }
}

/// A decoder that panics on a damaged block must cost only that block.
pub fn or_none<T>(decode: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(decode)).ok().flatten()
}

/// The reason for refusing a codec that has no decoder here.
pub fn unsupported(codec: &str) -> String {
    format!("its encoding, {codec}, is not supported: convert it to WAV or FLAC")
}
