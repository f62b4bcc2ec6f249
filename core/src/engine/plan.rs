//! What a compiled scene will need, worked out before anything is allocated.

use std::ops::Range;

use super::Setup;
use super::score::{Score, problem};
use super::stage::start;
use crate::builtins::{self, Player, Tick};
use crate::clock::Cadence;
use crate::dsp::Reverb;
use crate::hearing::{Hearing, Senses};
use crate::law::{self, Space};
use crate::limits;
use crate::point::Point;
use crate::problem::{Owner, Place, Problem};
use crate::scene::{Choice, Edges, LawKind, Layout, Scene};
use crate::script::{Memory, Program};
use crate::sequencer::{Part, Pattern, VOICES};
use crate::voice::{Bank, Needs, Source};

/// How many copies an agent that hatches has, unless it says otherwise or starts with more than half of them.
const POOL: usize = 64;
/// In a world with open edges, the delay lines grow towards the limit of travel time as far as this many bytes allow.
const OPEN_BYTES: usize = 64 << 20;
const HEARD: [&str; 6] =
    ["heard.level", "heard.onset", "heard.onset_time", "heard.pitch", "heard.clarity", "heard.centroid"];

/// What one agent, or the listener, needs.
pub(super) struct Plan {
    /// Its copies, living or in the pool, among all players.
    pub players: Range<usize>,
    /// How many of them live at the start.
    pub count: usize,
    pub voices: usize,
    /// Numbers in one voice's pattern.
    pub room: usize,
    pub needs: Needs,
    pub senses: Option<Senses>,
    /// The `echo` synth, if it can play that.
    pub echo: Option<Source>,
    pub reverb: bool,
    pub hatches: bool,
    pub hatches_on_keys: bool,
    /// Whether it has hits to play early.
    pub leads: bool,
    /// Whether it can write `world` on the grid, and whether it can read that in a tick that runs early.
    pub cues: bool,
    pub follows: bool,
    pub paints: bool,
    /// Until its code says otherwise.
    pub cadence: Cadence,
    /// Whether that is what its code always says.
    pub cadence_is_written: bool,
    pub sets_cadence: bool,
    pub sets_edges: bool,
    pub sets_friction: bool,
}

impl Plan {
    fn new(scene: &Scene, program: &Program<Tick>, first: usize, count: usize) -> Self {
        let uses = |name| program.uses(name) > 0;
        let every = program.constant_argument("every").and_then(|length| builtins::every(length).ok());
        let written = every.or(program.constant_argument("rate").and_then(|hz| builtins::rate(hz).ok()));
        let senses = Senses { pitch: uses("heard.pitch") || uses("heard.clarity"), centroid: uses("heard.centroid") };
        let plays =
            |source: &Source| program.names("synth").iter().any(|name| Source::Synth(*name as usize) == *source);
        // Threads keep their order on the heap, wherever the listener stands.
        let can_be_early = scene.law.on_beat && !uses("cpu");
        let leads = can_be_early && (uses("time") || uses("trigger"));
        Self {
            players: first..first + count,
            count,
            voices: program.most_calls("synth").saturating_add(program.most_calls("sample")).min(VOICES),
            room: builtins::room(program),
            needs: builtins::needs(program),
            senses: HEARD.into_iter().any(uses).then_some(senses),
            echo: Source::synth("echo").filter(plays),
            reverb: uses("reverb"),
            hatches: uses("hatch") || uses("hatch_on_keys"),
            hatches_on_keys: uses("hatch_on_keys"),
            leads,
            cues: can_be_early && uses("every") && program.writes_shared(),
            follows: leads && uses("every") && program.reads_shared(),
            paints: ["paint", "cpu", "share"].into_iter().any(uses) || program.writes("p"),
            cadence: written.unwrap_or(Cadence::Rate(scene.world.rate)),
            cadence_is_written: written.is_some(),
            sets_cadence: uses("every") || uses("rate"),
            sets_edges: uses("edges"),
            sets_friction: uses("friction"),
        }
    }

    pub fn hears(&self) -> bool {
        self.senses.is_some() || self.echo.is_some()
    }

    fn bytes(&self, program: &Program<Tick>, sample_rate: f64) -> usize {
        let copies = self.players.len();
        let copy = size_of::<(Player, Memory)>()
            + program.memory_bytes()
            + self.voices * (size_of::<Part>() + Pattern::bytes(self.room))
            + self.senses.map_or(0, |senses| Hearing::bytes(sample_rate, senses));
        let reverb = if self.reverb { Reverb::bytes(sample_rate) } else { 0 };
        copies * copy + self.voices * Bank::bytes(copies, &self.needs, sample_rate) + reverb + program.machine_bytes()
    }
}

/// A plan for each agent, then the listener's.
pub(super) fn plan(scene: &Scene, programs: &[&Program<Tick>]) -> Result<Vec<Plan>, Problem> {
    let named: usize = scene.agents.iter().map(|agent| agent.pool.unwrap_or(agent.count)).sum();
    let mut spare = limits::COPIES.saturating_sub(named);
    let (mut plans, mut first) = (Vec::new(), 0);
    for (agent, program) in scene.agents.iter().zip(programs) {
        let mut plan = Plan::new(scene, program, first, agent.count);
        if plan.hatches {
            let unasked = (POOL.max(2 * agent.count) - agent.count).min(spare);
            spare -= if agent.pool.is_none() { unasked } else { 0 };
            plan.players.end = first + agent.pool.unwrap_or(agent.count + unasked);
        }
        first = plan.players.end;
        plans.push(plan);
    }
    let program = programs[scene.agents.len()];
    let agents_only = ["synth", "sample", "hatch", "hatch_on_keys", "die"].into_iter().chain(HEARD);
    if let Some(name) = { agents_only }.find(|name| program.uses(name) > 0) {
        let text = &scene.listener.code.text;
        let place = Place::of(text, text.find(name).unwrap_or(0));
        let message = format!("`{name}` is for agents: the listener only moves");
        return Err(problem(scene, &Owner::Listener, false, place, message));
    }
    plans.push(Plan::new(scene, program, first, 1));
    Ok(plans)
}

/// The layout that is heard on an output with this many channels.
fn layout(scene: &Scene, channels: usize) -> Layout {
    let fitting = Layout::ALL.iter().map(|(_, layout)| *layout).filter(|layout| layout.ears() <= channels);
    match scene.listener.layout {
        Layout::Mono => Layout::Mono,
        _ => fitting.max_by_key(|layout| layout.ears()).unwrap_or(Layout::Mono),
    }
}

/// Refuses a scene in which a corner of the world, or an agent's start, is too far from the listener for sound.
fn check_travel(score: &Score) -> Result<(), Problem> {
    let (scene, size) = (score.scene(), score.terrain().field().size());
    let ear = start(score, scene.agents.len(), 0);
    let corner = Point::new(ear.x.max(size.x - ear.x), ear.y.max(size.y - ear.y)).length();
    let starts = scene.agents.iter().enumerate().map(|(index, agent)| ((start(score, index, 0) - ear).length(), agent));
    let (cells, from, place) = match starts.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((cells, agent)) if cells > corner => (cells, format!("{:?}", agent.name), agent.place),
        _ => (corner, "the world's far corner".to_owned(), Place::START),
    };
    let seconds = cells * scene.world.cell / scene.law.speed;
    if scene.law.kind == LawKind::Flat || seconds <= limits::TRAVEL_SECONDS {
        return Ok(());
    }
    let message = format!(
        "sound takes {seconds:.1} s from {from} to the listener, past the limit of {} s of travel time: \
         raise the law's `speed`, or make `cell` smaller",
        limits::TRAVEL_SECONDS
    );
    Err(Problem::new(place, message))
}

/// The air for a score, if the whole of it fits the limit on memory.
pub(super) fn space(score: &Score, setup: Setup) -> Result<law::Setup, Problem> {
    check_travel(score)?;
    let (scene, plans) = (score.scene(), score.plans());
    let size = score.terrain().field().size();
    // The host can move the listener by half the world, from a start that may itself be outside.
    let off_centre = (scene.listener.start.or(size * 0.5) - size * 0.5).length().max(size.length() / 2.0);
    let closed = (off_centre + size.length()) * scene.world.cell;
    let mut air = law::Setup {
        sample_rate: setup.sample_rate,
        law: scene.law,
        layout: layout(scene, setup.channels),
        cell: scene.world.cell,
        sources: plans[scene.agents.len()].players.start,
        hearers: plans.iter().filter(|plan| plan.hears()).flat_map(|plan| plan.players.clone()).collect(),
        reach: closed,
    };
    let opens =
        |agent| score.program(agent).names("edges").iter().any(|name| Edges::ALL[*name as usize].1 == Edges::Open);
    if scene.world.edges == Edges::Open || (0..plans.len()).any(opens) {
        let starts = scene.agents.iter().map(|agent| agent.start.or(Point::ZERO).length() * scene.world.cell);
        let least = closed + starts.fold(0.0, f64::max);
        air.reach = least.max(limits::TRAVEL_SECONDS * scene.law.speed);
        while air.reach > least && Space::bytes(&air) > OPEN_BYTES {
            air.reach = least.max(air.reach / 2.0);
        }
    }

    let each = plans.iter().enumerate().map(|(agent, plan)| plan.bytes(score.program(agent), setup.sample_rate));
    let (heaviest, _) = each.clone().enumerate().max_by_key(|(_, bytes)| *bytes).unwrap_or_default();
    let (agents, lines) = (each.sum::<usize>(), Space::bytes(&air));
    if agents + lines <= limits::MEMORY_BYTES {
        return Ok(air);
    }
    let advice = if lines > agents {
        "most of it is sound in the air: use fewer copies, fewer that hear, a smaller world or faster sound".to_owned()
    } else {
        format!("{:?} takes the most: give it fewer copies, shorter delays or shorter rings", score.name(heaviest))
    };
    let message = format!(
        "the scene needs {} MiB at {} Hz, past the limit of {} MiB of memory; {advice}",
        (agents + lines) >> 20,
        setup.sample_rate,
        limits::MEMORY_BYTES >> 20
    );
    Err(Problem::new(scene.agents.get(heaviest).map_or(Place::START, |agent| agent.place), message))
}
