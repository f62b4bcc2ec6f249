//! How much of the past the lines and tracks of a crowd must hold.
//!
//! No sound of a source has further to go than the furthest that it has been from the listener's home, plus the listener's
//! own distance from there. That bound follows from the scene and the host's parameters alone, and so does every length.

use super::medium::properties::{Medium, SLOWEST};
use super::setup::Setup;

/// The longest usual delay, in frames, for which lines start short. To grow, a line is moved on the audio thread, and a
/// crowd of longer ones would hold that up.
const LONGEST_USUAL: f64 = 4096.0;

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

/// The longest delay that a source's sound can have, in frames.
#[derive(Clone, Copy)]
pub struct Need {
    pub now: f64,
    /// Once the Sound Speed has settled, with some to spare. It is never less.
    pub soon: f64,
}
