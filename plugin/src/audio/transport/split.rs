//! The position of each part of a CLAP block.
//!
//! The framework splits a CLAP block at each event, and adds a part's offset in the block to the position. That is
//! right after a parameter event. It is wrong after a transport event (a loop wrap or a tempo change within the block),
//! whose position already is that of the part. The framework does not say which it was, nor what the offset is. But the
//! parts of a block lie end to end in memory, and only the right reading fits the position that was due.

use wavefolk_core::clock::Transport;

use super::advance::later;

#[derive(Default)]
pub struct SplitBlock {
    /// The most frames that a block has.
    longest: usize,
    /// The address just after the last part's output.
    end: usize,
    /// The frames of this block before the next part, and before its last transport event.
    offset: usize,
    skew: usize,
    /// Where the last part ended.
    due: Transport,
}

impl SplitBlock {
    pub fn new(longest: usize) -> Self {
        Self { longest, ..Self::default() }
    }

    /// `output` is a channel of the part that is about to be made.
    pub fn correct(&mut self, reported: Transport, output: &[f32], rate: f64) -> Transport {
        let span = output.as_ptr_range();
        if span.start.addr() != self.end || self.offset + output.len() > self.longest {
            (self.offset, self.skew) = (0, 0);
        }
        // The framework adds the offset to a stopped transport too.
        let reading = |skew: usize| Transport {
            playing: reported.playing,
            ..later(Transport { playing: true, ..reported }, -(skew as f64) / rate)
        };
        let misses = [self.skew, self.offset].map(|skew| (skew, self.miss(reading(skew), rate)));
        let best = misses.into_iter().filter(|(_, miss)| *miss < 1.0).min_by(|a, b| a.1.total_cmp(&b.1));
        self.skew = best.map_or(0, |(skew, _)| skew);
        let transport = reading(self.skew);
        self.due = later(transport, output.len() as f64 / rate);
        (self.end, self.offset) = (span.end.addr(), self.offset + output.len());
        transport
    }

    /// The frames between a reading and the nearest position that could follow the last part.
    fn miss(&self, reading: Transport, rate: f64) -> f64 {
        let (Some(beats), Some(tempo), Some(due)) = (reading.beats, reading.tempo, self.due.beats) else {
            return f64::INFINITY;
        };
        let wraps = reading.cycle.into_iter().flat_map(|(start, end)| [start, due - (end - start)]);
        wraps.fold((beats - due).abs(), |miss, expected| miss.min((beats - expected).abs())) * 60.0 / tempo * rate
    }
}
