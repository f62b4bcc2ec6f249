//! The host's input, as voices read it.

use crate::chunk::{Chunk, SILENCE, Span};
use crate::limits::INPUTS;

/// +24 dB, which no host sends on purpose.
const LOUDEST: f32 = 16.0;

/// A chunk of the input's mix, and then of each of its channels.
#[derive(Clone, Copy)]
pub(super) struct InputChunks(pub [Chunk; 1 + INPUTS]);

impl InputChunks {
    pub const SILENT: Self = Self([SILENCE; 1 + INPUTS]);

    /// Takes a span from the frame `offset` of the host's slices. A mix that comes alone is also left and right.
    pub fn take(&mut self, span: &Span, host: &[&[f32]], offset: usize) {
        for (index, chunk) in self.0.iter_mut().enumerate() {
            let channel = host.get(if host.len() == 1 && index <= 2 { 0 } else { index });
            let samples = channel.and_then(|channel| channel.get(offset..)).unwrap_or_default();
            let (given, missing) = chunk[span.clone()].split_at_mut(samples.len().min(span.len()));
            for (kept, sample) in given.iter_mut().zip(samples) {
                *kept = if sample.is_finite() { sample.clamp(-LOUDEST, LOUDEST) } else { 0.0 };
            }
            missing.fill(0.0);
        }
    }
}
