//! What the audio thread and the worker say to each other.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::thread::Thread;

use crate::clock::{BarMap, Clock};
use crate::engine::performance::Performance;
use crate::host::Controls;
use crate::render::Recorder;
use crate::sim::Score;
use crate::units::{Beats, Seconds};

/// A cue that takes over from a sounding performance starts this much early, to fade in before its place.
pub const LEAD_IN: Seconds = Seconds(0.005);

/// Why a cue is wanted. The worker serves them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The host is playing a world that was not chased. The cue is for wherever the playhead is about to be.
    CatchUp,
    /// For where the host stands, or where it last jumped back to.
    Playhead,
    /// For the start of the host's loop.
    Loop,
}

impl Purpose {
    pub const ALL: [Self; 3] = [Self::CatchUp, Self::Playhead, Self::Loop];
}

/// How much of the sound before its place a cue has played. The simulation always comes from the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// Only what is on its way through the air.
    Notes,
    /// Some seconds, for long notes, echoes and reverb.
    Tails,
    /// All of it, so that every sample is that of a bounce.
    Exact,
}

impl Depth {
    pub fn deeper(self) -> Option<Self> {
        match self {
            Self::Notes => Some(Self::Tails),
            Self::Tails => Some(Self::Exact),
            Self::Exact => None,
        }
    }
}

/// What a host cannot tell of the song before the playhead, and a chase takes to have been as it is now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assumptions {
    pub tempo: f64,
    pub bars: BarMap,
    pub controls: Controls,
    /// Stands for the takes that there are. See [`Recorder::published_beats`].
    pub recorded: f64,
}

impl Assumptions {
    /// Whatever cannot change this score's world is left at its default, so that changing it spoils no cue.
    pub fn new(score: &Score, clock: &Clock, host: &Controls, recorder: &Recorder) -> Self {
        let reads_macros = score.plans().iter().any(|plan| plan.reads_macros);
        let finite = |value: f32| if value.is_nan() { 0.0 } else { value };
        let controls = Controls {
            macros: if reads_macros { host.knobs() } else { Default::default() },
            listener_offset: host.listener_offset.map(finite),
            sound_speed: host.speed_factor() as f32,
            // What rings on a bus must be on the one that the host listens to.
            routing: host.routing,
            ..Controls::default()
        };
        Self { tempo: clock.tempo(), bars: *clock.bars(), controls, recorded: recorder.published_beats() }
    }
}

/// One cue that is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wish {
    /// Tells this wish from the earlier ones.
    pub ticket: u64,
    /// Where in the song. For [`Purpose::CatchUp`], how far ahead of the playhead.
    pub beats: Beats,
    /// The least that is of use.
    pub depth: Depth,
    pub assumptions: Assumptions,
}

/// All that is wanted now.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wishes {
    /// Counts the postings.
    pub number: u64,
    /// The run whose score is to be chased.
    pub run: u64,
    /// By purpose.
    pub wishes: [Option<Wish>; 3],
}

/// The worker's answer to a wish.
pub struct Cue {
    pub purpose: Purpose,
    pub ticket: u64,
    pub depth: Depth,
    /// None if a cue of this depth would take too long.
    pub performance: Option<Box<Performance>>,
}

/// What both sides can read at any time.
#[derive(Default)]
pub struct Shared {
    /// The bits of the playhead's position in beats.
    pub playhead: AtomicU64,
    /// The number of the latest wishes, and of the latest for which the worker has nothing left to do.
    pub posted: AtomicU64,
    pub served: AtomicU64,
    pub worker: OnceLock<Thread>,
}
