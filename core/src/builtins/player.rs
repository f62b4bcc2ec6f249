//! The state of one copy of an agent, or of the listener.

use super::cpu::Cpu;
use super::seat::Membership;
use crate::clock::{Cadence, Ticker};
use crate::random::Random;
use crate::render::hearing::Heard;
use crate::sim::sequencer::Part;
use crate::sim::world::Body;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Life {
    /// In the pool since this round of ticks.
    Free(u64),
    /// Taken from the pool in this round, by the copy with this number.
    Hatching(usize),
    Alive,
    /// Goes back to the pool when this round ends.
    Dying,
}

/// All of a copy that owns no memory.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub life: Life,
    pub body: Body,
    pub ticker: Ticker,
    /// For `rand` and its kin.
    pub rng: Random,
    /// Seconds from its first tick to its latest; none before the first.
    pub age: Option<f64>,
    /// The cell that `entered` last saw it on.
    pub cell: Option<usize>,
    /// The round of its latest tick.
    pub round: u64,
    /// The MIDI note that hatched it, and that key's velocity while it is down.
    pub key: u8,
    pub velocity: f32,
    pub heard: Heard,
    /// The host's seconds at the latest onset that it heard.
    pub onset_time: f64,
    pub direct: bool,
    /// Frames by which it plays early.
    pub lead: f64,
    /// Frames by which it ticks early so that others find `world` written.
    pub cue: f64,
    pub hits: u32,
    pub swarms: Membership,
    pub cpu: Option<Cpu>,
}

impl State {
    pub fn new(life: Life, body: Body, cadence: Cadence, rng: Random) -> Self {
        Self {
            life,
            body,
            ticker: Ticker::new(cadence),
            rng,
            age: None,
            cell: None,
            round: 0,
            key: 0,
            velocity: 0.0,
            heard: Heard::default(),
            onset_time: 0.0,
            direct: false,
            lead: 0.0,
            cue: 0.0,
            hits: 0,
            swarms: Membership::default(),
            cpu: None,
        }
    }

    /// Frames by which a tick on the grid runs early.
    #[inline]
    pub fn tick_lead(&self) -> f64 {
        self.lead.max(self.cue)
    }

    #[inline]
    pub fn is_alive(&self) -> bool {
        self.life == Life::Alive
    }
}

#[derive(Debug)]
pub struct AgentCopy {
    pub state: State,
    /// One for each voice that its snippet can name in a tick.
    pub parts: Box<[Part]>,
}
