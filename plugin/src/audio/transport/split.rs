//! The position of each part of a block that the framework has split at a parameter or a transport event.
//!
//! The framework gets two things wrong there. It adds the part's offset in the block to the host's latest position, even
//! if the transport is stopped or that position came later in the block (at a loop wrap or a change of tempo). And it
//! counts bars from beat 0, which is wrong after any change of metre.

use wavefolk_core::clock::Transport;

use super::advance::later;
use super::marks::{HostBar, MOST_MARKS, Mark, MarkReader};

pub struct SplitBlock {
    reader: MarkReader,
    /// The frames at which the host gave a position in this block, each with its bar.
    positions: Vec<(usize, Option<HostBar>)>,
    /// The frames of this block before the next part.
    offset: usize,
    pub offline: bool,
}

impl SplitBlock {
    pub fn new(reader: MarkReader) -> Self {
        Self { reader, positions: Vec::with_capacity(MOST_MARKS), offset: 0, offline: false }
    }

    /// The true position of the next part, which has so many frames.
    pub fn correct(&mut self, reported: Transport, frames: usize, sample_rate: f64) -> Transport {
        self.read_marks();
        let offset = self.offset;
        self.offset += frames;
        let Some(&(given_at, bar)) = self.positions.iter().rfind(|(frame, _)| *frame <= offset) else {
            return reported;
        };
        // Without a tempo the framework adds nothing to the beats, and in CLAP nothing to the seconds.
        let surplus = if reported.playing { given_at } else { offset };
        let surplus = if reported.tempo.is_some() { surplus as f64 / sample_rate } else { 0.0 };
        let mut transport = later(Transport { playing: true, ..reported }, -surplus);
        transport.playing = reported.playing;
        transport.extrapolated = offset > given_at;
        if let (Some(bar), Some((_, length)), Some(beats)) = (bar, reported.bar, transport.beats)
            && bar.start.is_finite()
        {
            let passed = if transport.extrapolated { ((beats - bar.start) / length).floor().max(0.0) } else { 0.0 };
            transport.bar = Some((bar.start + passed * length, length));
            transport.bar_number = bar.number.map(|number| number.saturating_add(passed as i32));
        }
        transport
    }

    fn read_marks(&mut self) {
        while let Some(mark) = self.reader.0.as_mut().and_then(|marks| marks.pop().ok()) {
            match mark {
                Mark::Block { offline } => {
                    self.positions.clear();
                    self.offset = 0;
                    self.offline = offline;
                }
                Mark::Position { frame, bar } if self.positions.len() < MOST_MARKS => self.positions.push((frame, bar)),
                Mark::Position { .. } => {}
            }
        }
    }
}
