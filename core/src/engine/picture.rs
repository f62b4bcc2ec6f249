//! The world as the editor draws it.

use std::ops::Range;

use crate::limits::{AGENTS, EARS};
use crate::point::Point;

/// Frames of recent output in a picture.
pub const SCOPE: usize = 4096;

/// A snapshot, taken about sixty times a second. Its vectors have their capacity from the start.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    /// Which run this shows: see [`super::Remote::run`]. Agent numbers refer to that run's scene.
    pub run: u64,
    /// Seconds of audio that the engine has made. It never runs backwards, so it can time animations.
    pub age: f64,
    pub playing: bool,
    pub beats: f64,
    pub tempo: f64,
    /// In cells, with the host's offset.
    pub listener: Point,
    pub heading: f64,
    /// The speed of sound in cells per second.
    pub sound_speed: f64,
    /// The living copies, in the scene's order.
    pub copies: Vec<CopyPicture>,
    /// In the scene's order.
    pub agents: [AgentPicture; AGENTS],
    /// The cells that snippets have painted: index and value.
    pub painted: Vec<(u32, f32)>,
    /// The ring elements that are sounding.
    pub lights: Vec<Light>,
    /// Linear, falling slowly.
    pub peaks: [f32; EARS],
    /// The limiter's lowest recent gain: 1 when it rests.
    pub limiter: f32,
    /// The latest output, averaged over the ears, oldest first.
    pub scope: Vec<f32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct AgentPicture {
    /// Linear, after the fader, falling slowly.
    pub peak: f32,
    /// Stopped by a fault.
    pub stopped: bool,
    /// Has lately skipped ticks because the snippets together are over their budget.
    pub yielding: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct CopyPicture {
    pub agent: u8,
    pub copy: u16,
    /// In cells.
    pub position: Point,
    /// The name of the synth, or `sample`; empty when silent.
    pub voice: &'static str,
    /// Linear, at the agent.
    pub level: f32,
    /// Hz; 0 when silent.
    pub pitch: f32,
    /// Counts the hits, wrapping.
    pub hits: u32,
}

#[derive(Clone, Debug)]
pub struct Light {
    pub agent: u8,
    /// Whether `bytes` are in the prelude and not in the agent's snippet.
    pub in_prelude: bool,
    pub bytes: Range<usize>,
}
