//! Everything that the audio thread needs to play one score, allocated before it gets there.

use super::agenda::Agenda;
use super::schedule::Diary;
use super::{Score, Setup, When};
use crate::acoustics::{self, Geometry, Space};
use crate::builtins::{AgentCopy, Cast, Life, Machines, Prints, State, TickContext};
use crate::chunk::{Chunk, SILENCE};
use crate::compile::plan;
use crate::dsp::{Fader, Reverb};
use crate::limits;
use crate::plan::Plan;
use crate::point::Point;
use crate::problem::Problem;
use crate::random::Random;
use crate::render::hearing::Hearing;
use crate::render::voice::Bank;
use crate::script::{Machine, Memory};
use crate::sim::sequencer::{Part, VOICES};
use crate::sim::world::{Body, Crowd, Ground, Keyboard, Mail, Sighting, World, fold};
use crate::sound::{Source, VoiceNeeds};

/// What each stream that is forked from an agent's is for.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Scatter,
    Rand,
    Steps,
    Voices,
}

impl Stream {
    pub fn of(self, agent: Random, index: usize) -> Random {
        agent.fork(self as u64).fork(index as u64)
    }
}

/// A reverb's amount and seconds.
pub(super) type Room = (f32, f32);
pub(super) const DRY: Room = (0.0, 2.0);

/// What the copies of one agent share, and what they own that snippets cannot see.
pub(super) struct Troupe {
    pub rng: Random,
    pub machine: Machine,
    pub memories: Vec<Memory>,
    /// One for each voice. After a swap there may be more, which are ringing out.
    pub banks: [Option<Bank>; VOICES],
    pub hearings: Vec<Hearing>,
    /// What each copy heard in the last chunk, for `echo`.
    pub mixtures: Vec<Chunk>,
    pub reverb: Option<Box<Reverb>>,
    pub fader: Fader,
    pub status: Status,
}

#[derive(Clone, Copy)]
pub(super) struct Status {
    /// As last asked for, and as it stood when the chunk began.
    pub room: Room,
    pub chunk_room: Room,
    /// Frames for which its reverb stays off after a panic, until what was cut has left the air.
    pub dry_for: usize,
    pub muted: bool,
    pub stopped: bool,
    /// The frame on which it last skipped a tick for the budget.
    pub yielded: Option<u64>,
    /// Counts the MIDI keys, which go to the copies in turn.
    pub presses: usize,
    /// Since the last snapshot.
    pub peak: f32,
}

impl Default for Status {
    fn default() -> Self {
        let (room, chunk_room) = (DRY, DRY);
        Self { room, chunk_room, dry_for: 0, muted: false, stopped: false, yielded: None, presses: 0, peak: 0.0 }
    }
}

impl Troupe {
    fn new(score: &Score, agent: usize, sample_rate: f64) -> Self {
        let (plan, program, rng) = (&score.plans()[agent], score.program(agent), score.rng(agent));
        let bank = |voice| Bank::new(plan.players.len(), &plan.needs, sample_rate, Stream::Voices.of(rng, voice));
        let hearing = |player| plan.senses.map(|senses| Hearing::new(sample_rate, senses, player));
        Self {
            rng,
            machine: Machine::new(program),
            memories: plan.players.clone().map(|_| Memory::new(program)).collect(),
            banks: std::array::from_fn(|voice| (voice < plan.voices).then(|| bank(voice))),
            hearings: plan.players.clone().filter_map(hearing).collect(),
            mixtures: vec![SILENCE; plan.echo.map_or(0, |_| plan.players.len())],
            reverb: plan.reverb.then(|| Box::new(Reverb::new(sample_rate))),
            fader: Fader::new(sample_rate, 0.0),
            status: Status::default(),
        }
    }

    fn reset(&mut self) {
        self.memories.iter_mut().for_each(Memory::reset);
        self.banks.iter_mut().flatten().for_each(Bank::reset);
        self.hearings.iter_mut().for_each(Hearing::reset);
        self.mixtures.fill(SILENCE);
        self.reverb.iter_mut().for_each(|reverb| reverb.reset());
        self.status = Status::default();
    }
}

pub(super) struct Stage {
    pub run: u64,
    pub when: When,
    pub score: Score,
    pub tick: TickContext,
    /// One for each agent, then the listener's.
    pub troupes: Vec<Troupe>,
    /// The agent of each player.
    pub agents: Vec<u8>,
    /// The values of `world.NAME`.
    pub shared: Vec<f64>,
    pub space: Space,
    pub geometry: Geometry,
    /// What the space was built for.
    pub air: acoustics::Setup,
    pub ears: usize,
    /// The longest that a sound can be on its way, in frames.
    pub farthest: u64,
    /// Plays the terrain's samples for the editor.
    pub audition: Option<Bank>,
    /// Steps that the snippets may still spend.
    pub budget: i64,
    pub agenda: Agenda,
    pub diary: Diary,
    /// Room for one frame's players, one agent's voices, and a swap's matches.
    pub due: Vec<u32>,
    pub voices: Vec<Chunk>,
    pub sounding: Vec<bool>,
    pub kept: Vec<Option<u32>>,
}

impl Stage {
    pub fn new(score: &Score, setup: Setup, run: u64, when: When) -> Result<Box<Self>, Problem> {
        let (scene, plans, air) = (score.scene(), score.plans(), plan::space(score, setup)?);
        let (terrain, ears) = (score.terrain(), air.layout.ears());
        let world = World {
            ground: Ground::new(terrain.clone(), scene.terrain.walls, plans.iter().any(|plan| plan.paints)),
            crowd: Crowd::new(air.sources, terrain.field().size()),
            mail: Mail::new(score.names().messages.len()),
            keyboard: Keyboard::default(),
            knobs: scene.macros,
        };
        let each_player =
            || plans.iter().enumerate().flat_map(|(agent, plan)| plan.players.clone().map(move |_| agent));
        let players = each_player().enumerate().map(|(player, agent)| AgentCopy {
            state: first_state(score, agent, player),
            parts: (0..plans[agent].voices).map(|_| Part::new(plans[agent].capacity)).collect(),
        });
        let casts = plans.iter().map(|plan| Cast { players: plan.players.clone(), living: plan.count }).collect();
        let prints = plans.iter().any(|plan| plan.prints);
        let most_copies = plans.iter().map(|plan| plan.players.len()).max().unwrap_or(1);
        let mut sampler = VoiceNeeds::default();
        sampler.add_source(Source::Sample(0));
        let slowest = scene.law.speed / 8.0;
        let mut stage = Box::new(Self {
            run,
            when,
            score: score.clone(),
            tick: TickContext::new(
                world,
                players.collect(),
                casts,
                if prints { Prints::with_room() } else { Prints::default() },
                Machines::new(&score.names().programs, scene.seed, plans.iter().map(|plan| plan.thread).collect()),
            ),
            troupes: (0..plans.len()).map(|agent| Troupe::new(score, agent, setup.sample_rate)).collect(),
            agents: each_player().map(|agent| agent as u8).collect(),
            shared: vec![0.0; score.names().shared.len()],
            space: Space::new(&air),
            geometry: Geometry::new(&air, |player| plans.iter().any(|it| it.leads && it.players.contains(&player))),
            ears,
            farthest: ((air.reach / slowest).min(limits::TRAVEL_SECONDS) * setup.sample_rate) as u64,
            audition: (!terrain.samples().is_empty())
                .then(|| Bank::new(1, &sampler, setup.sample_rate, Random::new(0))),
            budget: super::perform::BUDGET,
            agenda: Agenda::new(air.sources + 1),
            diary: Diary::new(air.sources + 1),
            due: Vec::with_capacity(air.sources + 1),
            voices: vec![SILENCE; most_copies],
            sounding: vec![false; most_copies],
            kept: vec![None; air.sources],
            air,
        });
        stage.take_roll();
        Ok(stage)
    }

    /// Returns to the state of a new stage, but for the MIDI keys that are down.
    pub fn reset(&mut self) {
        for (player, agent) in self.agents.iter().enumerate() {
            let AgentCopy { state, parts } = &mut self.tick.players[player];
            *state = first_state(&self.score, usize::from(*agent), player);
            parts.iter_mut().for_each(Part::reset);
        }
        self.troupes.iter_mut().for_each(Troupe::reset);
        self.audition.iter_mut().for_each(Bank::reset);
        self.tick.world.ground.reset();
        self.tick.world.mail.reset();
        self.tick.swarms.reset();
        self.tick.machines.reset();
        self.shared.fill(0.0);
        self.space.reset();
        self.geometry.reset();
        self.diary.reset();
        self.budget = super::perform::BUDGET;
        self.take_roll();
    }

    /// Tells the crowd, the casts and the air who is alive and where.
    pub fn take_roll(&mut self) {
        for cast in &mut self.tick.casts {
            cast.living = self.tick.players[cast.players.clone()].iter().filter(|it| it.state.is_alive()).count();
        }
        (0..self.agents.len()).for_each(|player| self.show(player));
    }

    /// Lets the others see a player as it is now.
    #[inline]
    pub fn show(&mut self, player: usize) {
        let State { body, .. } = &self.tick.players[player].state;
        let alive = self.tick.players[player].state.is_alive();
        self.tick.world.crowd.show(player, Sighting { position: body.position, velocity: body.velocity, alive });
        if player != self.listener() {
            self.space.set_hearing(player, alive);
        }
    }

    /// The listener's number among the players.
    #[inline]
    pub fn listener(&self) -> usize {
        self.agents.len() - 1
    }

    #[inline]
    pub fn agent_of(&self, player: usize) -> usize {
        usize::from(self.agents[player])
    }

    #[inline]
    pub fn plan(&self, agent: usize) -> &Plan {
        &self.score.plans()[agent]
    }
}

/// Where a copy starts, in cells. One that is scattered keeps out of walls.
pub(crate) fn start(score: &Score, agent: usize, copy: usize) -> Point {
    /// Few, since this also runs on the audio thread.
    const DRAWS: usize = 24;
    let (scene, terrain, first) = (score.scene(), score.terrain(), first_draw(score, agent, copy));
    let (x, y) = match scene.agents.get(agent) {
        Some(written) if scene.terrain.walls && written.count > 1 => (written.start.x, written.start.y),
        _ => return first,
    };
    if x.and(y).is_some() || !terrain.field().is_wall(first) {
        return first;
    }
    let mut rng = Stream::Scatter.of(score.rng(agent), copy).fork(0);
    (1..DRAWS).map(|_| draw(score, agent, &mut rng)).find(|at| !terrain.field().is_wall(*at)).unwrap_or_else(|| {
        let clearing = terrain.clearings().get(rng.below(terrain.clearings().len())).filter(|_| x.or(y).is_none());
        clearing.map_or(first, |corner| *corner + Point::new(0.5, 0.5))
    })
}

/// Where a copy would start if there were no walls.
pub(super) fn first_draw(score: &Score, agent: usize, copy: usize) -> Point {
    draw(score, agent, &mut Stream::Scatter.of(score.rng(agent), copy))
}

fn draw(score: &Score, agent: usize, rng: &mut Random) -> Point {
    let (scene, size) = (score.scene(), score.terrain().field().size());
    let Some(written) = scene.agents.get(agent) else { return scene.listener.start.or(size * 0.5) };
    let default = if written.count > 1 { Point::new(rng.unit() * size.x, rng.unit() * size.y) } else { size * 0.5 };
    fold(written.start.or(default), size, scene.world.edges)
}

pub(super) fn first_state(score: &Score, agent: usize, player: usize) -> State {
    let (scene, plan) = (score.scene(), &score.plans()[agent]);
    let copy = player - plan.players.start;
    let heading = if agent == scene.agents.len() { scene.listener.heading } else { 0.0 };
    let body = Body::new(start(score, agent, copy), heading, scene.world.edges);
    let life = if copy < plan.count { Life::Alive } else { Life::Free(0) };
    State::new(life, body, plan.cadence, Stream::Rand.of(score.rng(agent), copy))
}
