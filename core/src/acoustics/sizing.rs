//! How much of the past the lines and tracks of a crowd must hold.
//!
//! No sound of a source has further to go than the furthest that it has been from the listener's home, plus the listener's
//! own distance from there. That bound follows from the scene and the host's parameters alone, and so does every length.

use super::medium::properties::{Medium, SLOWEST};
use super::motion::listener::Listener;
use super::setup::{Conditions, Setup};
use crate::chunk::CHUNK;
use crate::point::Point3;

/// The longest usual delay, in frames, for which lines start short. To grow, a line is moved on the audio thread, and a
/// crowd of longer ones would hold that up.
const LONGEST_USUAL: f64 = 4096.0;
/// Memory is asked for when a delay has come within so many frames of needing it.
const NOTICE: f64 = CHUNK as f64;
/// While the Sound Speed is low, lines that are alike take so many turns to grow, each earlier by up to this share of its delay.
const TURNS: u32 = 16;
const TURN: f64 = 1.0 / 64.0;

/// Delays in frames that a source's lines and track are built for.
#[derive(Clone, Copy)]
pub struct Lengths {
    /// What the lines hold at first.
    pub least: f64,
    /// What they have memory for.
    pub usual: f64,
    /// What the track has memory for. A path looks up where its source was before any sound arrives from there, so a track
    /// that grows can bend a path slightly for a moment. It is made long enough that it seldom must.
    pub track: f64,
    pub longest: f64,
}

impl Lengths {
    /// For lines that never grow.
    pub fn fixed(longest: f64) -> Self {
        Self { least: longest, usual: longest, track: longest, longest }
    }

    pub fn of(setup: &Setup, medium: &Medium) -> Self {
        // After a jump, a source fades in from before the moment of the jump.
        let (least, longest) = (medium.fade_frames(), medium.longest);
        let Some(travel) = setup.usual_travel else { return Self::fixed(longest) };
        let usual = least.max(travel.reach * medium.slowest_pace());
        let track = if travel.is_open { longest } else { longest.min(usual / SLOWEST) };
        if usual < longest.min(LONGEST_USUAL) { Self { least, usual, track, longest } } else { Self::fixed(longest) }
    }

    pub fn can_grow(&self) -> bool {
        self.least < self.longest
    }
}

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

/// The longest delay that a source's sound can have, in frames.
#[derive(Clone, Copy)]
pub struct Need {
    pub now: f64,
    /// Once the Sound Speed has settled, with some to spare. It is never less.
    pub soon: f64,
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
