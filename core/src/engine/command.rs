//! What the other threads can ask of the engine.

use crate::point::Point;

/// When a run takes over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum When {
    /// With the next chunk.
    #[default]
    Now,
    /// In time for the next beat.
    NextBeat,
    /// In time for the next bar.
    NextBar,
}

/// Agents are numbered as in the latest run's scene.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Command {
    /// Moves one copy, or all of them.
    MoveAgent {
        agent: usize,
        copy: Option<usize>,
        to: Point,
    },
    MoveListener {
        to: Point,
    },
    /// Sets `world.NAME`, by its number.
    Share {
        name: usize,
        value: f64,
    },
    /// Plays a sound of the samples terrain, straight to the output.
    Audition {
        sound: usize,
    },
    /// Lets an agent's continuous voices sound for a moment, if the transport stands.
    AuditionAgent {
        agent: usize,
    },
    /// Plays any sample of the score between two shares of it, in place of the last one.
    AuditionPart {
        sound: usize,
        part: [f32; 2],
    },
    /// Cuts every voice, tail and MIDI note.
    Panic,
}
