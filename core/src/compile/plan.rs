//! Shares out the copies among the agents, and gives each agent its plan.

use super::needs::Mentions;
use crate::builtins::Need;
use crate::limits;
use crate::plan::Plan;
use crate::problem::{Owner, Place, Problem};
use crate::scene::Scene;
use crate::script::Program;
use crate::sim::{TickContext, start_height};
use crate::sound::Param;

/// How many copies an agent that hatches has, unless it says otherwise or starts with more than half of them.
const POOL: usize = 64;

/// A plan for each agent, then the listener's. `names_stereo` says which of them name a stereo sample.
pub(crate) fn plan(
    scene: &Scene,
    programs: &[&Program<TickContext>],
    names_stereo: &[bool],
) -> Result<Vec<Plan>, Problem> {
    let named: usize = scene.agents.iter().map(|agent| agent.pool.unwrap_or(agent.count)).sum();
    let mut spare = limits::COPIES.saturating_sub(named);
    let (mut plans, mut first) = (Vec::new(), 0);
    for (agent, program) in scene.agents.iter().zip(programs) {
        let mut plan = Mentions::of(program).plan(scene, plans.len(), first..first + agent.count);
        if plan.hatches {
            let unasked = (POOL.max(2 * agent.count) - agent.count).min(spare);
            spare -= if agent.pool.is_none() { unasked } else { 0 };
            plan.copies.end = first + agent.pool.unwrap_or(agent.count + unasked);
        }
        let has_stereo_input = plan.input.is_some() && plan.needs.params.contains(Param::Width);
        plan.needs.stereo = names_stereo[plans.len()] || has_stereo_input || plan.needs.params.contains(Param::Pan);
        size_voices(&mut plan, scene, &Mentions::of(program));
        first = plan.copies.end;
        plans.push(plan);
    }
    let program = programs[scene.agents.len()];
    if let Some(name) = Mentions::of(program).first_name(Need::Agent) {
        let text = &scene.listener.code.text;
        let place = Place::of(text, text.find(name).unwrap_or(0));
        let message = format!("`{name}` is for agents: the listener only moves");
        return Err(scene.problem_in(&Owner::Listener, false, place, message));
    }
    plans.push(Mentions::of(program).plan(scene, plans.len(), first..first + 1));
    // A collision can knock any agent off the plane.
    let is_solid = plans.iter().any(|plan| plan.motion.solid);
    let agents = &mut plans[..scene.agents.len()];
    if is_solid
        && agents.iter().enumerate().any(|(agent, plan)| plan.motion.climbs || start_height(scene, agent) != 0.0)
    {
        agents.iter_mut().for_each(|plan| plan.motion.climbs = true);
    }
    for plan in &mut plans {
        plan.first_linked = first;
        first = plan.linked().end();
    }
    Ok(plans)
}

/// Completes the needs of an agent's voices, now that its copies are known.
fn size_voices(plan: &mut Plan, scene: &Scene, mentions: &Mentions<'_>) {
    let largest = |param| mentions.largest_constant(|need| matches!(need, Need::Params(all) if all.contains(&param)));
    plan.needs.set_copies(plan.copies.len());
    plan.needs.oversamples = scene.settings.clean_drive;
    plan.needs.keys_ring_on = scene.settings.full_keyboard;
    plan.needs.widest_unison = largest(Param::UnisonCount);
    // One voice with one amount sends all of its hits alike, and is spared a second path through the air.
    let sends_alike = plan.voices <= 1 && mentions.largest_constant(|need| need == Need::Reverb).is_some();
    plan.needs.sends = scene.settings.sends_per_hit && plan.reverb && !sends_alike;
    if scene.settings.delays_as_written {
        plan.needs.longest_delay = largest(Param::DelayLength);
        plan.needs.lengthen_delays(plan.copies.len() * plan.voices, scene.tempo);
    }
}
