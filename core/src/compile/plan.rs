//! What a compiled scene will need, worked out before anything is allocated.

use super::needs::Mentions;
use super::score::{Score, problem};
use crate::acoustics::{self, Space};
use crate::builtins::{AgentCopy, Need, TickContext};
use crate::dsp::Reverb;
use crate::engine::Setup;
use crate::engine::stage::start;
use crate::limits;
use crate::plan::Plan;
use crate::point::Point;
use crate::problem::{Owner, Place, Problem};
use crate::render::hearing::Hearing;
use crate::render::voice::Bank;
use crate::scene::{Choice, Edges, LawKind, Layout, Scene};
use crate::script::{Memory, Program};
use crate::sim::sequencer::{Part, Pattern};

/// How many copies an agent that hatches has, unless it says otherwise or starts with more than half of them.
const POOL: usize = 64;
/// In a world with open edges, the delay lines grow towards the limit of travel time as far as this many bytes allow.
const OPEN_BYTES: usize = 64 << 20;

fn bytes(plan: &Plan, program: &Program<TickContext>, sample_rate: f64) -> usize {
    let copies = plan.players.len();
    let copy = size_of::<(AgentCopy, Memory)>()
        + program.memory_bytes()
        + plan.voices * (size_of::<Part>() + Pattern::bytes(plan.capacity))
        + plan.senses.map_or(0, |senses| Hearing::bytes(sample_rate, senses));
    let reverb = if plan.reverb { Reverb::bytes(sample_rate) } else { 0 };
    copies * copy + plan.voices * Bank::bytes(copies, &plan.needs, sample_rate) + reverb + program.machine_bytes()
}

/// A plan for each agent, then the listener's.
pub(crate) fn plan(scene: &Scene, programs: &[&Program<TickContext>]) -> Result<Vec<Plan>, Problem> {
    let named: usize = scene.agents.iter().map(|agent| agent.pool.unwrap_or(agent.count)).sum();
    let mut spare = limits::COPIES.saturating_sub(named);
    let (mut plans, mut first) = (Vec::new(), 0);
    for (agent, program) in scene.agents.iter().zip(programs) {
        let mut plan = Mentions::of(program).plan(scene, first, agent.count);
        if plan.hatches {
            let unasked = (POOL.max(2 * agent.count) - agent.count).min(spare);
            spare -= if agent.pool.is_none() { unasked } else { 0 };
            plan.players.end = first + agent.pool.unwrap_or(agent.count + unasked);
        }
        first = plan.players.end;
        plans.push(plan);
    }
    let program = programs[scene.agents.len()];
    if let Some(name) = Mentions::of(program).first_name(Need::Agent) {
        let text = &scene.listener.code.text;
        let place = Place::of(text, text.find(name).unwrap_or(0));
        let message = format!("`{name}` is for agents: the listener only moves");
        return Err(problem(scene, &Owner::Listener, false, place, message));
    }
    plans.push(Mentions::of(program).plan(scene, first, 1));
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
pub(crate) fn space(score: &Score, setup: Setup) -> Result<acoustics::Setup, Problem> {
    check_travel(score)?;
    let (scene, plans) = (score.scene(), score.plans());
    let size = score.terrain().field().size();
    // The host can move the listener by half the world, from a start that may itself be outside.
    let off_centre = (scene.listener.start.or(size * 0.5) - size * 0.5).length().max(size.length() / 2.0);
    let closed = (off_centre + size.length()) * scene.world.cell;
    let mut air = acoustics::Setup {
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

    let each = plans.iter().enumerate().map(|(agent, plan)| bytes(plan, score.program(agent), setup.sample_rate));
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
