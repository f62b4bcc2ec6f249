//! The angle by which a source is turned round the listener, which travels with its sound.

use super::history::History;
use super::spline::spline;
use crate::acoustics::medium::properties::Medium;
use crate::chunk::{CHUNK, Chunk, SILENCE};
use crate::point::Point3;
use crate::state::{State, state};

/// A change of angle takes three chunks, and the curves of the gains take two more to settle. It begins that much early
/// where the travel time allows, so that a hit arrives with its own angle.
const EARLY: f64 = 5.0;

/// Radians, clockwise.
#[derive(Clone)]
pub struct Turn {
    /// The angle at the start of each chunk.
    history: History<f32>,
    /// The number of this chunk, of the oldest whose angle counts, and of the last in which the angle changed.
    chunk: u64,
    oldest: Option<u64>,
    changed: u64,
    /// The angle on each frame of this chunk, as the commands so far have left it.
    angles: Chunk,
}

state!(Turn { history: nested, chunk: value, oldest: value, changed: value, angles: value(SILENCE) });

impl Turn {
    pub fn new(medium: &Medium) -> Self {
        let history = History::new(medium.longest as usize / CHUNK + 8);
        Self { history, chunk: 0, oldest: None, changed: 0, angles: SILENCE }
    }

    /// From an offset in this chunk on.
    pub fn set(&mut self, offset: usize, radians: f32) {
        self.angles[offset..].fill(if radians.is_finite() { radians.clamp(-1e3, 1e3) } else { 0.0 });
    }

    pub fn begin(&mut self, chunk: u64) {
        let angle = self.angles[CHUNK - 1];
        self.angles.fill(angle);
        if self.oldest.is_none() || angle != self.history[self.chunk] {
            self.changed = chunk;
        }
        self.oldest.get_or_insert(chunk);
        self.chunk = chunk;
        self.history[chunk] = angle;
    }

    /// Takes the angle at an offset in this chunk at once, for a source that has no earlier sound in the air.
    pub fn start_at(&mut self, offset: usize) {
        self.oldest = Some(self.chunk);
        self.history[self.chunk] = self.angles[offset];
    }

    /// The angle of the sound that arrives on a chunk boundary after so many frames.
    pub fn arriving(&self, boundary: u64, delay: f64) -> f32 {
        let back = (delay / CHUNK as f64 - EARLY).max(1.0);
        let newest = boundary as i64 - back as i64;
        let point = |age: i64| {
            let number = (newest - age).max(self.oldest.unwrap_or(0) as i64);
            Point3::new(self.history[number as u64].into(), 0.0, 0.0)
        };
        spline([3, 2, 1, 0].map(point), 1.0 - back.fract()).position.x as f32
    }

    /// Whether the angle has been the same since before so many frames ago.
    pub fn has_rested(&self, frames: i32) -> bool {
        self.chunk.saturating_sub(self.changed) > frames as u64 / CHUNK as u64 + 5
    }

    /// Goes on from `old`. If its history is the shorter, that is copied.
    pub fn take_over(&mut self, old: &mut Self) {
        self.adopt(old);
        if self.history.capacity() < old.history.capacity() {
            self.history.adopt(&mut old.history);
            let copied = self.history.copy_newest(&old.history, self.chunk, u64::MAX);
            self.oldest = self.oldest.map(|oldest| oldest.max((self.chunk + 1).saturating_sub(copied)));
        }
    }
}
