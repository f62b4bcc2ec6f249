//! What is kept of a copy's latest tick, so that it can be replayed at another song position.

use super::sequencer::Part;
use super::swarm::Membership;
use super::world::{Body, Finger};
use super::{AgentCopy, CopyState, Life, Score};
use crate::betablocker::Walker;
use crate::clock::Moment;
use crate::notation::Mark;
use crate::protocol::Heard;
use crate::random::Random;
use crate::reserved::Reserved;
use crate::script::Memory;
use crate::state::{State, state};
use crate::units::Seconds;

/// Of the cells that one tick paints, so many look to its replay as they did before it.
const PAINTS: usize = 8;

/// Declares [`Visible`]. Every field of [`CopyState`] must be in one list or the other.
macro_rules! visible {
    ($($field:ident: $type:ty),*; hidden: $($hidden:ident),*) => {
        /// All of a copy's state that its snippet can read or change, which is under half of it.
        #[derive(Clone, Copy)]
        pub(super) struct Visible {
            $(pub $field: $type,)*
        }

        impl Visible {
            #[inline]
            pub fn of(state: &CopyState) -> Self {
                let CopyState { $($field,)* $($hidden: _,)* } = *state;
                Self { $($field),* }
            }

            #[inline]
            pub fn put_in(&self, state: &mut CopyState) {
                $(state.$field = self.$field;)*
            }
        }
    };
}

visible! {
    life: Life, body: Body, rng: Random, age: Option<Seconds>, cell: Option<usize>, round: u64, key: u8, velocity: f32,
    finger: Finger, heard: Heard, onset_time: Seconds, direct: bool, lights: [Mark; 4], swarms: Membership,
    walker: Option<Walker>;
    hidden: ticker, lead, cue, run_up, farthest, foresight, flight, hits, scout, described, stopped_due
}

/// How one tick began, and what it changed outside its copy.
#[derive(Clone)]
pub(super) struct TickRecord {
    /// None before the copy's first tick.
    pub start: Option<(Visible, Moment)>,
    pub memory: Memory,
    /// Each `world.NAME` before the tick and after it.
    pub shared: Box<[(f64, f64)]>,
    /// Each cell that it painted, with the value that was there.
    pub paints: Reserved<(usize, f32)>,
}

// `mem` and `world` go by name, so `swap.rs` moves them.
state!(TickRecord { start: value, memory: nested + no_adopt, shared: buffer + no_adopt, paints: nested });

impl TickRecord {
    #[inline]
    pub fn begin(&mut self, state: &CopyState, moment: Moment, memory: &Memory, shared: &[f64]) {
        self.start = Some((Visible::of(state), moment));
        self.memory.copy_from(memory);
        self.shared.iter_mut().zip(shared).for_each(|(pair, before)| pair.0 = *before);
    }

    pub fn end(&mut self, shared: &[f64], paints: &[(usize, f32)]) {
        self.shared.iter_mut().zip(shared).for_each(|(pair, after)| pair.1 = *after);
        self.paints.reset();
        self.paints.extend(paints.iter().take(PAINTS));
    }

    /// The number of each `world.NAME` that it changed, with the value before and after.
    pub fn changes(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let all = self.shared.iter().enumerate().map(|(slot, (before, after))| (slot, *before, *after));
        all.filter(|(_, before, after)| before != after)
    }
}

/// What an agent needs to replay its copies' ticks.
#[derive(Clone)]
pub struct Replays {
    /// One for each copy.
    pub(super) records: Box<[TickRecord]>,
    /// Scratch for a replay's `mem` and settings.
    pub(super) memory: Memory,
    pub(super) parts: Box<[Part]>,
}

state!(Replays { records: nested + no_adopt, memory: nested + no_adopt, parts: nested + no_adopt });

impl Replays {
    /// For so many copies of an agent, if its ticks are ever replayed.
    pub fn new(score: &Score, agent: usize, copies: usize) -> Option<Self> {
        let plan = &score.plans()[agent];
        if !plan.previews && !plan.foreseen && !plan.motion.is_replayed() {
            return None;
        }
        let memory = Memory::new(score.program(agent));
        let shared = vec![(0.0, 0.0); score.names().shared.len()].into();
        let record = TickRecord { start: None, memory: memory.clone(), shared, paints: Reserved::new(PAINTS) };
        Some(Self { records: vec![record; copies].into(), memory, parts: AgentCopy::new(score, agent, 0).parts })
    }
}
