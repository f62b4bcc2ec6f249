//! Takes a bus's ambisonic bed to its two ears.

use std::sync::Arc;

use fearless_simd::{Level, dispatch};

use super::convolver::Convolver;
use crate::chunk::{CHUNK, Chunk, SILENCE, Span, add_span};
use crate::dsp::harmonics::HARMONICS;
use crate::hrtf::Head;
use crate::state::state;

/// The binaural decoder of one bus. A channel of the bed that is silent costs next to nothing.
#[derive(Clone)]
pub struct Decoder {
    head: Arc<Head>,
    level: Level,
    channels: [Convolver; HARMONICS],
}

state!(Decoder { head: shared, level: fixed, channels: nested });

impl Decoder {
    /// Silent.
    pub fn new(head: &Arc<Head>) -> Self {
        let channels = std::array::from_fn(|_| Convolver::new(head.bed_taps()));
        Self { head: head.clone(), level: Level::new(), channels }
    }

    /// Whether it must be run even though its bus is silent.
    pub fn is_ringing(&self) -> bool {
        !self.channels.iter().all(Convolver::is_silent)
    }

    /// Adds a span of the bed to the ears before it.
    pub fn process(&mut self, span: &Span, bus: &mut [Chunk]) {
        let (ears, bed) = bus.split_at_mut(2);
        dispatch!(self.level, simd => {
            let mut sums = [SILENCE; 2];
            for ((channel, input), pair) in self.channels.iter_mut().zip(&*bed).zip(self.head.bed()) {
                channel.write(span, input);
                if !channel.is_silent() {
                    channel.add(simd, pair, span, &mut sums);
                }
                if span.end == CHUNK {
                    channel.end_chunk();
                }
            }
            sums.iter().zip(ears).for_each(|(sum, ear)| add_span(sum, ear, span));
        });
    }
}
