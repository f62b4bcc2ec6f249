//! Enters the written functions of each snippet in the plans.

use std::sync::Arc;

use crate::patch::Machine;
use crate::plan::Plan;
use crate::sim::Snippet;
use crate::sound::Role;

/// What the notes of one agent may take, at this sample rate, before its copies each get fewer of them. Only synths
/// with long delays come near it.
const NOTE_BYTES: usize = 64 << 20;
const RATE: f64 = 48_000.0;

pub fn enter(plans: &mut [Plan], snippets: &[Arc<Snippet>]) {
    let read = Vec::from_iter(snippets.iter().flat_map(|snippet| &snippet.functions).flat_map(|it| it.outputs()));
    for (agent, (plan, snippet)) in plans.iter_mut().zip(snippets).enumerate() {
        plan.functions.clone_from(&snippet.functions);
        plan.reads_place = plan.functions.iter().any(|function| function.reads_place());
        plan.output_is_read = read.contains(&agent);
        let patches = plan.functions.iter().filter(|it| it.role == Role::Synth).map(|it| &it.patch);
        let per_note: usize =
            patches.map(|patch| Machine::bytes(patch, 2, RATE) - Machine::bytes(patch, 1, RATE)).sum();
        let per_slot = per_note.saturating_mul(plan.copies.len() * plan.voices);
        NOTE_BYTES.checked_div(per_slot).into_iter().for_each(|slots| plan.needs.limit_slots(slots));
    }
}
