//! Cutting a scene down to one agent and what it needs.

use std::collections::BTreeSet;

use wavefolk_core::compile::uses;
use wavefolk_core::problem::Owner;
use wavefolk_core::samples::paths::fold;
use wavefolk_core::scene::{Document, Section};

use super::{needs, prelude, sounds};
use crate::project::Playing;
use crate::source::statements;

/// `document` is the text of `playing`. Gives the names of the takes that the part plays.
pub fn reduce_to_part(document: &mut Document, playing: &Playing, agent: &str) -> Result<BTreeSet<String>, String> {
    let (scene, whole) = (&playing.scene, document.clone());
    let first =
        scene.agents.iter().position(|it| it.name == agent).ok_or(format!("there is no agent named `{agent}`"))?;
    let members = needs::members(playing, first, None)?;
    for agent in &scene.agents {
        document.remove_agent(&agent.name).map_err(|problem| problem.message)?;
    }
    for name in members.iter().map(|member| &scene.agents[*member].name) {
        document.copy_agent(&whole, name, name).map_err(|problem| problem.message)?;
    }
    document.remove(Section::Listener, "code");

    // Calls of `scale` and the terrain stay, so that the file sounds by itself as the agent did in its scene.
    let all = statements(&scene.prelude.text);
    let calls = || all.iter().enumerate().filter(|(_, statement)| statement.defines.is_none());
    let codes = members.iter().map(|member| &*scene.agents[*member].code.text).chain(playing.code(&Owner::Terrain));
    let needed = codes.chain(calls().map(|(_, call)| call.text)).flat_map(|code| needs::definitions(&all, code));
    let kept = BTreeSet::from_iter(needed.chain(calls().map(|(index, _)| index)));
    if kept.is_empty() {
        document.remove(Section::Top, "prelude");
    } else {
        let text = prelude::join(kept.iter().map(|index| &all[*index]));
        document.set_code(&Owner::Prelude, &text).map_err(|problem| problem.message)?;
    }

    let entries = sounds::entries(&playing.score, &members);
    for unused in scene.samples.iter().filter(|source| entries.iter().all(|entry| entry.name != source.name)) {
        document.remove(Section::Samples, &unused.name);
    }
    Ok(members.iter().flat_map(|member| uses(&playing.score, *member).plays).map(fold).collect())
}
