//! What a running snippet acts on.

use std::ops::Range;
use std::sync::Arc;

use super::world::{Body, Ground, World, fold, fold_height};
use super::{AgentCopy, CopyState, Life, Names, Prints, Swarms};
use crate::clock::{BarPosition, Cadence, Clock, Moment};
use crate::plan::Plan;
use crate::point::{Point, Point3};
use crate::random::Random;
use crate::reserved::Reserved;
use crate::script::{Call, VARS};
use crate::state::{State, state};
use crate::units::Seconds;

/// How many cells a replayed tick can paint and read back.
const PAINTS: usize = 64;

/// The variables that live in the machine's registers.
#[allow(missing_docs)] // Each is named after its variable.
pub mod slot {
    pub const X: usize = 0;
    pub const Y: usize = 1;
    pub const VX: usize = 2;
    pub const VY: usize = 3;
    pub const T: usize = 4;
    pub const DT: usize = 5;
    pub const SECS: usize = 6;
    pub const BEATS: usize = 7;
    pub const TEMPO: usize = 8;
    pub const W: usize = 9;
    pub const H: usize = 10;
    pub const I: usize = 11;
    pub const N: usize = 12;
}

/// The copies of one agent.
#[derive(Clone, Debug)]
pub struct CopyRange {
    /// Their ids.
    pub copies: Range<usize>,
    /// How many of them are alive.
    pub living: usize,
    /// See [`Plan::shares_voices`].
    pub shares_voices: bool,
}

state!(CopyRange { copies: shared, living: value + no_reset, shares_voices: fixed });

/// All that a built-in can read and change.
#[derive(Clone)]
pub struct TickContext {
    /// What all agents share.
    pub world: World,
    /// By id.
    pub copies: Box<[AgentCopy]>,
    /// One for each agent, then the listener's.
    pub ranges: Box<[CopyRange]>,
    /// What the running snippet has printed.
    pub prints: Prints,
    /// The models of the swarms.
    pub swarms: Swarms,
    /// What the compiler made of the snippets' texts.
    pub names: Arc<Names>,
    /// The scene's seed.
    pub seed: u64,
    /// The agent whose snippet is running.
    pub agent: usize,
    /// The id of the copy that runs it.
    pub me: usize,
    /// The time that it runs at.
    pub moment: Moment,
    /// The same in the host's bars.
    pub bar: BarPosition,
    /// The tick rate that it has asked for so far.
    pub cadence: Option<Cadence>,
    /// A bit for each part that it has named.
    pub voices: u64,
    /// The cell that it stood on when it last read `entered` in this tick.
    pub looked: Option<usize>,
    /// Whether the tick is being run again for a step. It must then change nothing outside its own copy, but for what
    /// goes through [`TickContext::paint`].
    pub replaying: bool,
    /// Whether that replay asks where the copy will be, and so sees the others where they will be.
    pub foreseeing: bool,
    /// The first cells that it has painted, each with the value that was there.
    pub(super) paints: Reserved<(usize, f32)>,
}

state!(TickContext {
    world: nested,
    copies: nested + no_adopt,
    ranges: nested + no_adopt,
    prints: nested + no_adopt,
    swarms: nested,
    names: shared,
    seed: fixed,
    agent: value,
    me: value,
    moment: value,
    bar: value,
    cadence: value,
    voices: value,
    looked: value,
    replaying: value,
    foreseeing: value,
    paints: nested,
});

impl TickContext {
    pub(super) fn new(world: World, copies: Box<[AgentCopy]>, plans: &[Plan], names: Arc<Names>, seed: u64) -> Self {
        Self {
            copies,
            ranges: plans
                .iter()
                .map(|plan| CopyRange {
                    copies: plan.copies.clone(),
                    living: plan.count,
                    shares_voices: plan.shares_voices,
                })
                .collect(),
            prints: if plans.iter().any(|plan| plan.prints) { Prints::with_capacity() } else { Prints::default() },
            swarms: Swarms::new(plans.iter().map(|plan| plan.copies.clone()), world.ground.field().size()),
            world,
            names,
            seed,
            agent: 0,
            me: 0,
            moment: Moment::default(),
            bar: BarPosition::default(),
            cadence: None,
            voices: 0,
            looked: None,
            replaying: false,
            foreseeing: false,
            paints: Reserved::new(PAINTS),
        }
    }

    /// Brings a copy's body and age up to a tick.
    pub(super) fn advance(&mut self, id: usize, moment: &Moment, tempo: f64) {
        let state = &mut self.copies[id].state;
        if !moment.first {
            state.flight.finish(&mut state.body, moment.dt.0, tempo, &self.world.ground);
        }
        state.age = Some(state.age.map_or(Seconds::ZERO, |age| age + moment.dt));
        state.direct = false;
    }

    /// Makes ready for a copy's snippet to run, and fills its variables. It leaves the settings of its voices.
    #[inline]
    pub(super) fn open(&mut self, agent: usize, me: usize, moment: Moment, clock: &Clock, vars: &mut [f64; VARS]) {
        self.agent = agent;
        self.me = me;
        self.moment = moment;
        self.bar = clock.bars().at(moment.beats);
        self.cadence = None;
        self.voices = 0;
        self.looked = None;
        self.replaying = false;
        self.foreseeing = false;
        self.paints.reset();
        self.prints.reset();
        let state = &mut self.copies[me].state;
        state.lights = Default::default();

        let (range, size) = (&self.ranges[agent], self.world.ground.field().size());
        store(&state.body, vars);
        vars[slot::T] = moment.count as f64;
        vars[slot::DT] = moment.dt.0;
        vars[slot::SECS] = moment.seconds.0;
        vars[slot::BEATS] = moment.beats.0;
        vars[slot::TEMPO] = clock.tempo();
        (vars[slot::W], vars[slot::H]) = (size.x, size.y);
        (vars[slot::I], vars[slot::N]) = ((me - range.copies.start) as f64, range.living as f64);
    }

    /// Takes the variables back from a snippet that has run to its end.
    pub(super) fn close(&mut self, vars: &[f64; VARS]) {
        let (state, ground) = (&mut self.copies[self.me].state, &self.world.ground);
        load(&mut state.body, vars);
        (state.body.blocked, state.body.impact) = (false, 0.0);
        state.body.settle(ground);
        state.cell = self.looked.or(Some(ground.field().index(state.body.position)));
        state.round = self.world.mail.round();
    }

    /// Sets a cell, by its index in the field.
    pub fn paint(&mut self, cell: usize, value: f32) {
        if self.paints.try_push((cell, self.world.ground.field().cells()[cell])) || !self.replaying {
            self.world.ground.paint(cell, value);
        }
    }

    /// Takes back the paint of a replayed tick.
    pub(super) fn undo_paint(&mut self) {
        self.paints.drain(..).rev().for_each(|(cell, before)| self.world.ground.paint(cell, before));
    }

    /// The copy of an agent that has been in the pool longest, so that the others' tails can ring out.
    pub fn free_copy(&self, agent: usize) -> Option<usize> {
        let free = |copy: usize| match self.copies[copy].state.life {
            Life::Free(since) => Some((since, copy)),
            _ => None,
        };
        self.ranges[agent].copies.clone().filter_map(free).min().map(|(_, copy)| copy)
    }

    /// The copy that is running.
    #[inline]
    pub fn state(&mut self) -> &mut CopyState {
        &mut self.copies[self.me].state
    }

    /// Tells the copies of an agent apart, for the chance in patterns and in modulation. It never advances.
    pub fn chance_of_patterns(&self) -> Random {
        Random::new((self.me - self.ranges[self.agent].copies.start) as u64)
    }

    /// Whether that is the listener.
    pub fn is_listener(&self) -> bool {
        self.me + 1 == self.copies.len()
    }

    /// Where the snippet has put its agent so far, within the edges.
    #[inline]
    pub fn here(&self, call: &mut Call<'_>) -> Point {
        let vars = call.vars();
        let edges = self.copies[self.me].state.body.edges;
        fold(Point::new(vars[slot::X], vars[slot::Y]), self.world.ground.field().size(), edges)
    }

    /// The same with its height.
    #[inline]
    pub fn place(&self, call: &mut Call<'_>) -> Point3 {
        let body = &self.copies[self.me].state.body;
        self.here(call).at_height(fold_height(body.height, self.world.ground.storey(), body.edges).0)
    }

    /// Acts on the body, with the snippet's `x`, `y`, `vx` and `vy` in it before and taken from it after.
    #[inline]
    pub fn move_body(&mut self, call: &mut Call<'_>, act: impl FnOnce(&mut Body, &Ground)) {
        let body = &mut self.copies[self.me].state.body;
        load(body, call.vars());
        act(body, &self.world.ground);
        store(body, call.vars());
    }
}

fn load(body: &mut Body, vars: &[f64; VARS]) {
    body.position = Point::new(vars[slot::X], vars[slot::Y]);
    body.velocity = Point::new(vars[slot::VX], vars[slot::VY]);
}

fn store(body: &Body, vars: &mut [f64; VARS]) {
    (vars[slot::X], vars[slot::Y]) = (body.position.x, body.position.y);
    (vars[slot::VX], vars[slot::VY]) = (body.velocity.x, body.velocity.y);
}
