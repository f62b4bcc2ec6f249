//! The song's tempo, as a fitted sample follows it.

use crate::chunk::CHUNK;
use crate::dsp::Frame;

/// Frames by which a sample may be off the grid before it catches up. It lies well above rounding.
const SLACK: f64 = 0.25;

/// Voices learn the tempo once a chunk. What a change inside a chunk gains or loses is made up in the next.
#[derive(Clone, Copy, Debug)]
pub struct Tempo {
    /// The chunk that it last saw, the song's position at its start, and the tempo there.
    chunk: Frame,
    beats: f64,
    beats_per_frame: f64,
    /// Beats still to make up.
    behind: f64,
    /// Beats per frame in this chunk, with what it makes up.
    pub pace: f64,
}

impl Tempo {
    pub fn new(chunk: Frame, beats: f64, beats_per_frame: f64) -> Self {
        Self { chunk, beats, beats_per_frame, behind: 0.0, pace: beats_per_frame }
    }

    /// The song's position at a frame of this chunk.
    pub fn beats_at(&self, frame: Frame) -> f64 {
        self.beats + (frame - self.chunk) as f64 * self.beats_per_frame
    }

    /// Moves on to a new chunk, and says whether the song has jumped.
    pub fn follow(&mut self, chunk: Frame, beats: f64, beats_per_frame: f64) -> bool {
        let surprise = beats - self.beats_at(chunk);
        let most = CHUNK as f64 * (beats_per_frame - self.beats_per_frame).abs() + beats_per_frame;
        // A transport that is stopped stays where it is, and the sample plays on.
        let has_jumped = surprise.abs() > most && beats != self.beats;
        let behind = if surprise.abs() > most { 0.0 } else { self.behind + surprise };
        *self = Self { behind, ..Self::new(chunk, beats, beats_per_frame) };
        if behind.abs() > SLACK * beats_per_frame {
            // Spread out, so that the pitch moves by no more than a sixth of a tone.
            let made_up = (behind / CHUNK as f64).clamp(-0.02 * beats_per_frame, 0.02 * beats_per_frame);
            self.pace += made_up;
            self.behind -= made_up * CHUNK as f64;
        }
        has_jumped
    }
}
