//! The state of one copy of an agent, or of the listener.

use super::sequencer::Part;
use super::swarm::Membership;
use super::world::{Body, Finger, Flight, Foresight};
use crate::betablocker::Walker;
use crate::clock::{Cadence, Clock, Cursor, Grid, Ticker};
use crate::notation::Mark;
use crate::protocol::Heard;
use crate::random::Random;
use crate::state::state;
use crate::units::{Beats, Frames, Seconds};

/// Whether a copy is alive. A *round* is the ticks of one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Life {
    /// In the pool since this round of ticks.
    Free(u64),
    /// Taken from the pool in this round, by the copy with this id.
    Hatching(usize),
    /// It ticks.
    Alive,
    /// Goes back to the pool when this round ends.
    Dying,
}

/// Walks ahead of a copy's steps, to the positions at which its latest tick is replayed: see `preview.rs`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scout {
    pub cursor: Cursor,
    /// A played beat and its position, before the cursor's, on which a voice may have its first step.
    pub between: Option<(Beats, Beats)>,
    /// The furthest played beat that it has looked at.
    pub latest: Beats,
    /// The frame and the played beat of its last look, which need not be made twice.
    pub looked_at: Option<(u64, Beats)>,
}

impl Scout {
    pub const GRID: Grid<'static> = Grid { lengths: &[1.0 / 16.0], offsets: &[0.0] };

    /// The exact frame of its next look.
    #[inline]
    pub fn due(&mut self, clock: &Clock, lead: Frames) -> Frames {
        if self.cursor.is_stale(clock) {
            self.cursor.follow(Self::GRID, clock);
            (self.between, self.latest) = (None, Beats::ZERO);
        }
        self.between.map_or_else(|| self.cursor.due(clock, lead), |(played, _)| clock.time_of(played) - lead)
    }
}

/// Says that a copy's settings are those that its next tick would give it: see `steady.rs`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Described {
    /// The steps that the voices' calls take.
    pub steps: u32,
    /// The value of `n` that they saw.
    pub living: u32,
}

/// All of a copy that owns no memory.
#[derive(Clone, Copy, Debug)]
pub struct CopyState {
    /// Whether it is alive.
    pub life: Life,
    /// Where it is, and how it moves.
    pub body: Body,
    /// When it ticks.
    pub ticker: Ticker,
    /// For `rand` and its kin.
    pub rng: Random,
    /// The time from its first tick to its latest; none before the first.
    pub age: Option<Seconds>,
    /// The cell that `entered` last saw it on.
    pub cell: Option<usize>,
    /// The round of its latest tick.
    pub round: u64,
    /// The MIDI note that hatched it.
    pub key: u8,
    /// That key's velocity, while it is held.
    pub velocity: f32,
    /// Whose bend, pressure and timbre it reads.
    pub finger: Finger,
    /// What it heard at its latest tick.
    pub heard: Heard,
    /// The host's seconds at the latest onset that it heard.
    pub onset_time: Seconds,
    /// Whether the listener hears it with no travel time.
    pub direct: bool,
    /// How early it plays, so that its hits reach the listener on the grid.
    pub lead: Frames,
    /// How early it ticks, so that those who play early find `world` written.
    pub cue: Frames,
    /// How early its next tick is because it may jump, and how early it would need to be: see `placing.rs`.
    pub(super) run_up: Frames,
    pub(super) farthest: Frames,
    /// Keeps its sound from trailing it.
    pub foresight: Foresight,
    pub(super) flight: Flight,
    /// Counts its hits, wrapping.
    pub hits: u32,
    /// The steps of the first few patterns that its latest tick read as numbers, for the editor to light.
    pub lights: [Mark; 4],
    /// Its place in its agent's swarms.
    pub swarms: Membership,
    /// Its thread on the terrain.
    pub walker: Option<Walker>,
    pub(super) scout: Scout,
    pub(super) described: Option<Described>,
    /// The frame of its next tick while the transport stands.
    pub(super) stopped_due: u64,
}

impl CopyState {
    /// One that has not ticked yet.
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
            finger: Finger::Any,
            heard: Heard::default(),
            onset_time: Seconds::ZERO,
            direct: false,
            lead: Frames::ZERO,
            cue: Frames::ZERO,
            run_up: Frames::ZERO,
            farthest: Frames::ZERO,
            foresight: Foresight::default(),
            flight: Flight::default(),
            hits: 0,
            lights: Default::default(),
            swarms: Membership::default(),
            walker: None,
            scout: Scout::default(),
            described: None,
            stopped_due: 0,
        }
    }

    /// How early a tick on the grid runs.
    #[inline]
    pub fn tick_lead(&self) -> Frames {
        self.lead.max(self.cue).max(self.run_up)
    }

    /// Whether it ticks.
    #[inline]
    pub fn is_alive(&self) -> bool {
        self.life == Life::Alive
    }
}

/// One copy of an agent, or the listener.
#[derive(Clone, Debug)]
pub struct AgentCopy {
    /// Its plain values.
    pub state: CopyState,
    /// One for each voice that its snippet can name in a tick.
    pub parts: Box<[Part]>,
}

// Its first state depends on the score, so the simulation sets that.
state!(AgentCopy { state: value + no_reset + copied, parts: nested });
