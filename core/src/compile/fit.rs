//! Makes a score fit the limit on memory at a higher sample rate than it was checked at.

use std::sync::Arc;

use super::air::{air, unchecked_air};
use super::memory::Memory;
use crate::acoustics;
use crate::host::Setup;
use crate::limits;
use crate::problem::Problem;
use crate::sim::{Compiled, Score};

/// A score as it can be played on a host, and its air.
pub struct Fitted {
    /// The score itself, or one with fewer copies.
    pub score: Score,
    /// What the air must be built for.
    pub air: acoustics::Setup,
    /// Says for each agent that has lost copies how many are left.
    pub left_out: Vec<Problem>,
}

/// Lines grow with the sample rate. Where they no longer fit, the largest agents lose their last copies, so that a
/// project made at one rate still opens at another. Fails if one copy of each is too much.
pub fn fit(score: &Score, setup: Setup) -> Result<Fitted, Problem> {
    let refusal = match air(score, setup) {
        Ok(air) => return Ok(Fitted { score: score.clone(), air, left_out: Vec::new() }),
        Err(refusal) => refusal,
    };
    let mut fitted = score.clone();
    loop {
        let air = unchecked_air(&fitted, setup);
        let memory = Memory::of(&fitted, &air);
        if memory.total() <= limits::MEMORY_BYTES {
            return Ok(Fitted { left_out: left_out(score, &fitted, setup), score: fitted, air });
        }
        let copies = |agent: usize| fitted.plans()[agent].copies.len();
        let bytes = |agent: usize| memory.agents[agent] + memory.air / air.sources.max(1) * copies(agent);
        let several = (0..fitted.scene().agents.len()).filter(|agent| copies(*agent) > 1);
        let Some(largest) = several.max_by_key(|agent| bytes(*agent)) else { return Err(refusal) };
        let excess = (memory.total() - limits::MEMORY_BYTES) as f64 / bytes(largest) as f64;
        let kept = (copies(largest) as f64 * (1.0 - excess).max(0.75)) as usize;
        fitted = with_copies(&fitted, largest, kept.clamp(1, copies(largest) - 1));
    }
}

/// The same score, with room for only so many copies of one agent.
fn with_copies(score: &Score, agent: usize, copies: usize) -> Score {
    let mut compiled = Compiled::clone(&score.0);
    let count = compiled.plans[agent].count.min(copies);
    (compiled.scene.agents[agent].count, compiled.plans[agent].count) = (count, count);
    let mut first = 0;
    for (number, plan) in compiled.plans.iter_mut().enumerate() {
        plan.copies = first..first + if number == agent { copies } else { plan.copies.len() };
        first = plan.copies.end;
    }
    // The listener is no source.
    first -= 1;
    for plan in &mut compiled.plans {
        plan.first_linked = first;
        first = plan.linked().end();
    }
    Score(Arc::new(compiled))
}

fn left_out(whole: &Score, fitted: &Score, setup: Setup) -> Vec<Problem> {
    let counts = whole.plans().iter().zip(fitted.plans()).map(|(whole, kept)| (whole.copies.len(), kept.copies.len()));
    let warning = |(agent, (all, kept))| {
        let text = format!(
            "only {kept} of its {all} copies play, and the rest are left out: at {} Hz the scene is past the limit of \
             {} MiB of memory",
            setup.sample_rate,
            limits::MEMORY_BYTES >> 20
        );
        whole.warning_about(agent, &text)
    };
    counts.enumerate().filter(|(_, (all, kept))| kept < all).map(warning).collect()
}
