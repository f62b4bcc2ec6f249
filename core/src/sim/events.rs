//! What the simulation reports as it runs.

use super::{Observer, Score};
use crate::host::Midi;
use crate::problem::Problem;
use crate::protocol::CommandSink;
use crate::script::Fault;
use crate::warning::Warning;

/// Something that an agent did.
#[derive(Clone, Copy, Debug)]
pub enum EventKind<'a> {
    /// One note of a hit, when the agent plays it.
    Note {
        /// A MIDI note, with its fraction. For a drum it may be a key of General MIDI.
        note: f64,
        /// The same as MIDI is given it: a byte of Betablocker is moved to an octave that can be heard.
        audible: f64,
        /// Linear.
        gain: f64,
        /// In frames, before its release. That of a key is not known until the key is lifted.
        length: Option<u64>,
        /// The name of its synth or its sample.
        source: &'a str,
        /// From 0: that of its `.midi` or its key, or else the drums' for a drum and the first for all others.
        channel: u8,
        /// The frames from this event to its place on the grid.
        early: u64,
        /// The number of the key that struck it.
        key: Option<u8>,
    },
    /// For the host, on the grid.
    Midi(Midi),
    /// For the console.
    Print(Printed<'a>),
    /// The agent has stopped.
    Error(Failure<'a>),
    /// The agent plays on, but not quite as written.
    Warning(RaisedWarning<'a>),
}

/// What `print` was given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Printed<'a> {
    /// One number.
    Number(f64),
    /// Several.
    Ring(&'a [f64]),
    /// A text.
    Text(&'a str),
}

/// A fault in running code.
#[derive(Clone, Copy, Debug)]
pub struct Failure<'a> {
    pub(super) score: &'a Score,
    pub(super) agent: usize,
    pub(crate) fault: Fault,
}

impl Failure<'_> {
    /// Puts the fault into words. This allocates, so an audio thread leaves it to the engine's handle.
    pub fn problem(&self) -> Problem {
        self.score.describe(self.agent, &self.fault)
    }
}

/// A warning about running code.
#[derive(Clone, Copy, Debug)]
pub struct RaisedWarning<'a> {
    pub(super) score: &'a Score,
    pub(super) agent: usize,
    pub(crate) warning: Warning,
}

impl RaisedWarning<'_> {
    /// Puts it into words. This allocates, so an audio thread leaves it to the engine's handle.
    pub fn problem(&self) -> Problem {
        self.score.describe_warning(self.agent, &self.warning)
    }
}

/// Whatever takes the simulation's events.
pub trait EventSink {
    /// A copy of an agent did something on a frame of the clock. MIDI can outlive its agent, and then has none.
    fn report(&mut self, score: &Score, agent: Option<usize>, copy: usize, frame: u64, kind: EventKind<'_>);

    /// Whoever wants more than the events.
    fn observer(&mut self) -> Option<&mut dyn Observer> {
        None
    }
}

/// Lets a simulation run unobserved.
pub struct NoEvents;

impl EventSink for NoEvents {
    fn report(&mut self, _: &Score, _: Option<usize>, _: usize, _: u64, _: EventKind<'_>) {}
}

/// Where a running simulation sends what it does.
pub struct Outputs<'a> {
    /// To the renderer.
    pub commands: &'a mut dyn CommandSink,
    /// To the host and the editor.
    pub events: &'a mut dyn EventSink,
}
