//! The fixed grid on which audio is computed.
//!
//! Control-rate work happens at chunk boundaries, which are counted from the last reset and not from the start of
//! the host's block. That is what makes the output independent of the block size. A block that ends inside a chunk
//! renders a part of it, a [`Span`], and the next block renders the rest.

#![warn(missing_docs)]

use std::ops::Range;

/// Frames per chunk.
pub const CHUNK: usize = 64;

/// One channel of one chunk, indexed by a frame's offset in the chunk.
pub type Chunk = [f32; CHUNK];

/// A non-empty run of offsets within a chunk. The spans of a chunk come in order and cover it.
pub type Span = Range<usize>;

/// A chunk of zeros.
pub const SILENCE: Chunk = [0.0; CHUNK];

/// The largest magnitude among some samples. It is not finite if any of them is not.
#[inline]
pub fn peak(samples: &[f32]) -> f32 {
    // Magnitudes are in the order of their bits, and a maximum of integers vectorises.
    f32::from_bits(samples.iter().map(|sample| sample.abs().to_bits()).max().unwrap_or(0))
}

/// Adds a span of one chunk to the same span of another.
#[inline]
pub fn add_span(from: &Chunk, to: &mut Chunk, span: &Span) {
    to[span.clone()].iter_mut().zip(&from[span.clone()]).for_each(|(sum, sample)| *sum += sample);
}
