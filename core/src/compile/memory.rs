//! Refuses a scene that needs too much memory, before any of it is allocated.

use crate::acoustics::{self, Space};
use crate::limits;
use crate::plan::Plan;
use crate::problem::{Place, Problem};
use crate::render::voice::Bank;
use crate::render::{AgentRenderer, Buses};
use crate::sim::{AgentCopy, Replays, Score};
use crate::state::{State, bytes_for};

fn agent_bytes(score: &Score, agent: usize, sample_rate: f64) -> usize {
    let (plan, program) = (&score.plans()[agent], score.program(agent));
    let copy = AgentCopy::new(score, agent, 0).total_bytes() + program.memory_bytes();
    let renderer = |copies| AgentRenderer::new(&Plan { copies: 0..copies, ..plan.clone() }, sample_rate);
    let replays = bytes_for(plan.copies.len(), |copies| Replays::new(score, agent, copies));
    let voices =
        bytes_for(plan.copies.len(), renderer) + plan.voices * Bank::crowd_bytes(plan.copies.len(), &plan.needs);
    plan.copies.len() * copy + replays + program.machine_bytes() + voices
}

/// The bytes that a score needs.
pub(super) struct Memory {
    /// For each agent, then the listener.
    pub agents: Vec<usize>,
    pub air: usize,
}

impl Memory {
    pub fn of(score: &Score, air: &acoustics::Setup) -> Self {
        let agents = (0..score.plans().len()).map(|agent| agent_bytes(score, agent, air.sample_rate));
        Self {
            agents: agents.collect(),
            air: Space::bytes(air) + air.headphones.as_ref().map_or(0, |it| it.head.bytes()) + Buses::bytes(air),
        }
    }

    pub fn total(&self) -> usize {
        self.agents.iter().sum::<usize>() + self.air
    }
}

pub(super) fn check_memory(score: &Score, air: &acoustics::Setup) -> Result<(), Problem> {
    let scene = score.scene();
    let Memory { agents: each, air: lines } = Memory::of(score, air);
    let (heaviest, _) = each.iter().copied().enumerate().max_by_key(|(_, bytes)| *bytes).unwrap_or_default();
    let agents = each.iter().sum::<usize>();
    if agents + lines <= limits::MEMORY_BYTES {
        return Ok(());
    }
    let advice = if lines > agents {
        "most of it is sound in the air: use fewer copies, fewer that hear, a smaller world or faster sound".to_owned()
    } else {
        format!("{:?} takes the most: give it fewer copies, shorter delays or shorter rings", score.name(heaviest))
    };
    let message = format!(
        "the scene needs {} MiB at {} Hz, past the limit of {} MiB of memory; {advice}",
        (agents + lines) >> 20,
        air.sample_rate,
        limits::MEMORY_BYTES >> 20
    );
    Err(Problem::new(scene.agents.get(heaviest).map_or(Place::START, |agent| agent.place), message))
}
