//! From how far a source has been to how much of its past must be held now. `sizing` explains the bound.

use super::medium::properties::Medium;
use super::motion::listener::Listener;
use super::setup::Conditions;
use super::sizing::Need;
use crate::chunk::CHUNK;
use crate::point::Point3;

/// Memory is asked for when a delay has come within so many frames of needing it.
const NOTICE: f64 = CHUNK as f64;
/// While the Sound Speed is low, lines that are alike take so many turns to grow, each earlier by up to this share of its delay.
const TURNS: u32 = 16;
const TURN: f64 = 1.0 / 64.0;

/// What turns a source's distance from home into a delay, during one chunk.
#[derive(Clone, Copy)]
pub struct Stretch {
    /// Metres from home to the listener.
    drift: f64,
    /// Frames per metre now, and the most that the Sound Speed is heading for in the earliest turn.
    pace: f64,
    coming_pace: f64,
    /// The share by which each turn is earlier.
    turn: f64,
}

impl Stretch {
    pub fn new(home: Point3, listener: &Listener, conditions: &Conditions, medium: &Medium) -> Self {
        let slowness = listener.conditions.slowness();
        let coming = slowness.max(conditions.slowness());
        let turn = ((coming - 1.0) / f64::from(TURNS)).clamp(0.0, TURN);
        Self {
            drift: (listener.poses[3].motion.position - home).length(),
            pace: medium.slowest_pace() * slowness,
            coming_pace: medium.slowest_pace() * coming * (1.0 + turn * f64::from(TURNS)),
            turn,
        }
    }

    /// [`Need::soon`] for a source that has been so many metres from home.
    #[inline(always)]
    pub fn soon(&self, metres: f64) -> f64 {
        (metres + self.drift) * self.coming_pace + NOTICE
    }

    /// For such a source, which has this number.
    pub fn need(&self, metres: f64, number: u32) -> Need {
        let early = self.pace * (1.0 + self.turn * f64::from(number % TURNS));
        Need { now: (metres + self.drift) * early, soon: self.soon(metres) }
    }
}
