//! The world as the editor draws it.

use std::ops::Range;

use super::{WATCHES, Watch};
use crate::clock::{BarMap, BarPosition};
use crate::limits::{AGENTS, COPIES, EARS};
use crate::point::Point;
use crate::render::Shedding;
use crate::sim::world::{Build, KeysView, PAINTED};

pub(super) const LIGHTS: usize = 512;

/// Frames of recent output in a snapshot.
pub const SCOPE: usize = 4096;

/// A snapshot, taken about sixty times a second. Its vectors have their capacity from the start.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    /// Which run this shows: see [`super::EngineHandle::run`]. Agent numbers refer to that run's scene.
    pub run: u64,
    /// Seconds of audio that the engine has made. It never runs backwards, so it can time animations.
    pub age: f64,
    /// Whether the song is running.
    pub playing: bool,
    /// The song's position.
    pub beats: f64,
    /// The same in the host's bars.
    pub bar: BarPosition,
    /// Where the host's bar lines are.
    pub bars: BarMap,
    /// The start and the end of the host's loop, in beats. This and the next are kept only while an editor inspects.
    pub cycle: Option<(f64, f64)>,
    /// The variables that were asked for, with what has been read of them.
    pub watches: [Option<Watch>; WATCHES],
    /// Whether the host has located, and the world is yet to be chased there.
    pub catching_up: bool,
    /// Beats per minute.
    pub tempo: f64,
    /// In cells, with the host's offset.
    pub listener: Point,
    /// The listener's height in cells.
    pub height: f64,
    /// Degrees clockwise from up.
    pub heading: f64,
    /// The speed of sound in cells per second.
    pub sound_speed: f64,
    /// The keyboard, if the scene reads any MIDI.
    pub keys: Option<KeysView>,
    /// The living copies, in the scene's order.
    pub copies: Vec<CopySnapshot>,
    /// In the scene's order.
    pub agents: [AgentSnapshot; AGENTS],
    /// What is being left out to keep up with a live host.
    pub shedding: Shedding,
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

/// How one agent is doing.
#[derive(Clone, Copy, Debug, Default)]
pub struct AgentSnapshot {
    /// Linear, after the fader, falling slowly.
    pub peak: f32,
    /// Stopped by a fault.
    pub stopped: bool,
    /// Has lately skipped ticks because the snippets together are over their budget.
    pub yielding: bool,
}

/// One living copy.
#[derive(Clone, Copy, Debug, Default)]
pub struct CopySnapshot {
    /// The agent's number in the scene.
    pub agent: u8,
    /// Its number within the agent.
    pub copy: u16,
    /// In cells.
    pub position: Point,
    /// In cells above the plane.
    pub height: f32,
    /// Degrees clockwise from up.
    pub heading: f32,
    /// Its beam, its wall and its radius.
    pub build: Build,
    /// The name of the synth, or `sample`; empty when silent.
    pub voice: &'static str,
    /// Linear, at the agent.
    pub level: f32,
    /// Hz; 0 when silent.
    pub pitch: f32,
    /// Counts the hits, wrapping.
    pub hits: u32,
    /// For a thread on a heap, which stands on its program counter: where its addresses count from.
    pub origin: Option<u8>,
}

/// A place in the code that is sounding.
#[derive(Clone, Debug)]
pub struct Light {
    /// The agent's number in the scene.
    pub agent: u8,
    /// Whether `bytes` are in the prelude and not in the agent's snippet.
    pub in_prelude: bool,
    /// Where it is in that text.
    pub bytes: Range<usize>,
}

impl Snapshot {
    /// A triple buffer whose three snapshots all have room for the largest scene.
    pub(super) fn buffers() -> (triple_buffer::Input<Self>, triple_buffer::Output<Self>) {
        let (mut input, mut output) = triple_buffer::TripleBuffer::<Self>::default().split();
        for _ in 0..3 {
            input.write(Self {
                copies: Vec::with_capacity(COPIES),
                painted: Vec::with_capacity(PAINTED),
                lights: Vec::with_capacity(LIGHTS),
                scope: vec![0.0; SCOPE],
                limiter: 1.0,
                ..Self::default()
            });
            output.update();
        }
        (input, output)
    }
}
