//! What to leave out for a score to cost no more than it is allowed.

use crate::compile::cost::{AgentLoad, Load, STEP};
use crate::limits::AGENTS;
use crate::render::Shedding;
use crate::scene::RoomSettings;
use crate::sim::STEPS_PER_SECOND;

/// Hearing, voices and ticks are cut in that order, but each keeps this share of what is allowed. So a little hearing
/// is not lost in vain to a flood of voices.
const HEARING_KEEPS: f64 = 0.15;
const VOICES_KEEP: f64 = 0.35;
const TICKS_KEEP: f64 = 0.3;
/// Rather than hear fewer sources than this, some copies hear none.
const FEWEST_HEARD: f64 = 3.0;
/// They do so too if that many would still cost this share of hearing all.
const WORTH_CUTTING: f64 = 0.5;

/// The limits for a renderer and its simulation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cuts {
    pub shedding: Shedding,
    /// For all snippets together, in a second.
    pub steps: f64,
}

impl Default for Cuts {
    fn default() -> Self {
        Self { shedding: Shedding::default(), steps: STEPS_PER_SECOND }
    }
}

impl Cuts {
    /// `allowed` is a share of one core, as the load's figures are.
    pub fn of(load: &Load, allowed: f64) -> Self {
        let mut cuts = Self::default();
        let mut excess = load.total() - allowed;
        if excess <= 0.0 {
            return cuts;
        }
        let quality = load.sum(|agent| agent.quality);
        cuts.shedding.quality = quality > 0.0;
        excess -= quality;
        // The tail makes up for echoes, so they are missed less than anything below.
        for kept in (0..RoomSettings::HIGHEST_ORDER).rev() {
            let echoes = load.sum(|agent| agent.echoes[kept]);
            if excess > 0.0 && echoes > 0.0 {
                cuts.shedding.order = Some(kept as u8);
                excess -= echoes;
            }
        }
        // Takes what it can of the excess from a cause, and gives the most that one agent may then spend on it.
        let mut cut = |cost: fn(&AgentLoad) -> f64, keeps: f64| {
            let whole = load.sum(cost);
            let kept = (whole - excess).max(keeps * allowed).min(whole);
            excess -= whole - kept;
            (kept < whole).then(|| (fair_share(load, cost, kept), kept / whole))
        };
        let hearing = cut(|agent| agent.hearing + agent.analysis, HEARING_KEEPS);
        let voices = cut(|agent| agent.voices, VOICES_KEEP);
        let ticks = cut(|agent| agent.ticks, TICKS_KEEP);

        for (limits, agent) in cuts.shedding.agents.iter_mut().zip(&load.agents[..load.agents.len() - 1]) {
            if let Some((share, _)) = hearing.filter(|(share, _)| *share < agent.hearing + agent.analysis) {
                let (ear, whole) = (agent.analysis / agent.copies, agent.hearing / agent.copies);
                let heard = ((share / agent.copies - ear) / agent.path).max(FEWEST_HEARD);
                // The level of a whole crowd can cost little more than its nearest few sources would.
                let saves = FEWEST_HEARD * agent.path < WORTH_CUTTING * whole;
                let hearers = (share / (ear + if saves { heard * agent.path } else { whole })).round().max(1.0);
                limits.heard = saves.then_some(heard as u16);
                limits.hearers = (hearers < agent.copies).then_some(hearers as u16);
            }
            if let Some((share, _)) = voices.filter(|(share, _)| *share < agent.voices && agent.copies > 1.0) {
                limits.sounding = Some((agent.copies * share / agent.voices).max(1.0) as u16);
            }
        }
        // Code can turn out heavier than its trial showed, so it is bounded even where it is not the cause.
        let steps = load.sum(|agent| agent.steps);
        cuts.steps =
            ticks.map_or((2.0 * steps).max(allowed * 1e9 / STEP), |(_, kept)| steps * kept).min(STEPS_PER_SECOND);
        cuts
    }
}

/// The cap on each agent's cost that brings their sum down to `total`. Agents under it lose nothing.
fn fair_share(load: &Load, cost: fn(&AgentLoad) -> f64, mut total: f64) -> f64 {
    let mut costs = [0.0; AGENTS + 1];
    costs.iter_mut().zip(&load.agents).for_each(|(each, agent)| *each = cost(agent));
    costs.sort_unstable_by(f64::total_cmp);
    for (cheaper, cost) in costs.into_iter().enumerate() {
        let share = total / (costs.len() - cheaper) as f64;
        if cost > share {
            return share;
        }
        total -= cost;
    }
    f64::INFINITY
}
