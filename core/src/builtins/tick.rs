//! What a running snippet acts on.

use std::ops::Range;

use super::swarm::Swarms;
use super::{AgentCopy, Life, Machines, Prints, State};
use crate::clock::{Cadence, Moment};
use crate::point::Point;
use crate::script::{Call, VARS};
use crate::sim::world::{Body, Ground, World, fold};

/// The variables that live in the machine's registers.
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

/// Which players are the copies of one agent.
#[derive(Clone, Debug)]
pub struct Cast {
    pub players: Range<usize>,
    pub living: usize,
}

pub struct TickContext {
    pub world: World,
    /// The copies of every agent in turn, then the listener.
    pub players: Vec<AgentCopy>,
    /// In the same order.
    pub casts: Vec<Cast>,
    pub prints: Prints,
    pub swarms: Swarms,
    pub machines: Machines,
    /// Whose snippet is running.
    pub agent: usize,
    pub me: usize,
    pub moment: Moment,
    /// What it has asked for so far.
    pub cadence: Option<Cadence>,
    /// A bit for each part that it has named.
    pub voices: u8,
    /// The cell that it stood on when it last read `entered` in this tick.
    pub(super) looked: Option<usize>,
}

impl TickContext {
    pub fn new(world: World, players: Vec<AgentCopy>, casts: Vec<Cast>, prints: Prints, machines: Machines) -> Self {
        let (moment, swarms) = (Moment::default(), Swarms::new(&casts, world.ground.field().size()));
        Self {
            world,
            players,
            casts,
            prints,
            swarms,
            machines,
            agent: 0,
            me: 0,
            moment,
            cadence: None,
            voices: 0,
            looked: None,
        }
    }

    /// Brings a player up to `moment`, and fills the variables for its snippet.
    pub fn open(&mut self, agent: usize, me: usize, moment: Moment, tempo: f64, vars: &mut [f64; VARS]) {
        (self.agent, self.me, self.moment) = (agent, me, moment);
        (self.cadence, self.voices, self.looked) = (None, 0, None);
        self.prints.clear();
        let AgentCopy { state, parts } = &mut self.players[me];
        parts.iter_mut().for_each(|part| part.pattern.clear());
        if !moment.first {
            state.body.advance(moment.dt, tempo, &self.world.ground);
        }
        state.age = Some(state.age.map_or(0.0, |age| age + moment.dt));
        state.direct = false;

        let (cast, size) = (&self.casts[agent], self.world.ground.field().size());
        store(&state.body, vars);
        vars[slot::T] = moment.count as f64;
        vars[slot::DT] = moment.dt;
        vars[slot::SECS] = moment.seconds;
        vars[slot::BEATS] = moment.beats;
        vars[slot::TEMPO] = tempo;
        (vars[slot::W], vars[slot::H]) = (size.x, size.y);
        (vars[slot::I], vars[slot::N]) = ((me - cast.players.start) as f64, cast.living as f64);
    }

    /// Takes the variables back from a snippet that has run to its end.
    pub fn close(&mut self, vars: &[f64; VARS]) {
        let (state, ground) = (&mut self.players[self.me].state, &self.world.ground);
        load(&mut state.body, vars);
        state.body.blocked = false;
        state.body.settle(ground);
        state.cell = self.looked.or(Some(ground.field().index(state.body.position)));
        state.round = self.world.mail.round();
        self.play_thread();
    }

    /// The copy of an agent that has been in the pool longest, so that the others' tails can ring out.
    pub fn free_copy(&self, agent: usize) -> Option<usize> {
        let free = |copy: usize| match self.players[copy].state.life {
            Life::Free(since) => Some((since, copy)),
            _ => None,
        };
        self.casts[agent].players.clone().filter_map(free).min().map(|(_, copy)| copy)
    }

    #[inline]
    pub(super) fn state(&mut self) -> &mut State {
        &mut self.players[self.me].state
    }

    pub(super) fn is_listener(&self) -> bool {
        self.me + 1 == self.players.len()
    }

    /// Where the snippet has put its agent so far, within the edges.
    #[inline]
    pub(super) fn here(&self, call: &mut Call<'_>) -> Point {
        let vars = call.vars();
        let edges = self.players[self.me].state.body.edges;
        fold(Point::new(vars[slot::X], vars[slot::Y]), self.world.ground.field().size(), edges)
    }

    /// Acts on the body, with the snippet's `x`, `y`, `vx` and `vy` in it before and taken from it after.
    #[inline]
    pub(super) fn move_body(&mut self, call: &mut Call<'_>, act: impl FnOnce(&mut Body, &Ground)) {
        let body = &mut self.players[self.me].state.body;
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
