//! Warnings for code that compiles, and does not do what its writer meant.
//!
//! They go by what the compiler knows for certain, which is mostly constant arguments, so none is a guess.

mod arguments;
mod findings;
mod pitch;
mod start;
mod stored;
mod voices;

use findings::Findings;

use crate::plan::Plan;
use crate::problem::Problem;
use crate::scene::Scene;
use crate::script::Program;
use crate::sim::TickContext;

/// The most warnings for one snippet.
const SHOWN: usize = 20;

/// The slips in all the snippets of a scene, in the order of the file.
pub fn find(scene: &Scene, programs: &[&Program<TickContext>], plans: &[Plan]) -> Vec<Problem> {
    let shared = stored::written(programs.iter().copied(), true);
    let mut all: Vec<Problem> = Vec::new();
    for (agent, (program, plan)) in programs.iter().zip(plans).enumerate() {
        let mut findings = Findings::new(scene, agent, SHOWN);
        let has_bad_rhythm = arguments::check(program, &mut findings);
        voices::check(program, plan, has_bad_rhythm, &mut findings);
        start::check(agent, &mut findings);
        stored::check(program, &shared, &mut findings);
        for (in_prelude, place, message) in plan.functions.iter().flat_map(|function| &function.patch.slips) {
            findings.at(*in_prelude, *place, message.clone());
        }
        // A slip in the prelude is found with each snippet that uses it.
        let new = Vec::from_iter(findings.into_problems().into_iter().filter(|problem| !all.contains(problem)));
        all.extend(new);
    }
    all.sort_by_key(|problem| problem.place);
    all
}
