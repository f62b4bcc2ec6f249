//! Writing a part into another scene.

use std::collections::{BTreeMap, BTreeSet};

use wavefolk_core::compile::uses;
use wavefolk_core::problem::{Owner, Problem};
use wavefolk_core::scene::{Document, Section};
use wavefolk_core::terrain::Job;

use super::sounds::{self, Bring};
use super::{needs, prelude};
use crate::project::Playing;
use crate::source::{mentions, rename_agents, rename_sounds};

pub struct Merged {
    /// The whole scene.
    pub text: String,
    /// What the part is called in it.
    pub name: String,
    /// What was added to the prelude.
    pub definitions: String,
    /// Sentences on what did not simply fit.
    pub remarks: Vec<String>,
}

struct Merger<'a> {
    source: &'a Playing,
    members: Vec<usize>,
    target: &'a Playing,
    drafts: &'a BTreeMap<Owner, String>,
}

/// The result compiles, and in it every agent plays the files that it did before.
pub fn merge(
    source: &Playing,
    first: usize,
    target: &Playing,
    drafts: &BTreeMap<Owner, String>,
    job: &Job,
) -> Result<Merged, String> {
    let merger = Merger { source, members: needs::members(source, first, Some(target))?, target, drafts };
    let attempt = |how| {
        let mut merged = merger.write(how).map_err(|problem| problem.message)?;
        let was_broken = |owner: &Owner, _: Option<&str>| target.silenced.contains(owner);
        let new = Playing::compile(Some(&target.score), merged.text.clone(), target.assets.clone(), job, was_broken)
            .map_err(|problems| problems.into_iter().next().map(|problem| problem.message).unwrap_or_default())?;
        merged.remarks.extend(merger.compare_sounds(&new)?);
        Ok(merged)
    };
    attempt(Bring::Entries).or_else(|reason| attempt(Bring::Files).map_err(|_: String| reason))
}

impl Merger<'_> {
    fn write(&self, how: Bring) -> Result<Merged, Problem> {
        let Self { source, members, target, drafts } = self;
        let (from, mut document) = (Document::parse(&source.text)?, Document::parse(&target.text)?);
        let agents = Vec::from_iter(members.iter().map(|member| &source.scene.agents[*member]));
        let mut names = Vec::new();
        for agent in &agents {
            let is_taken = |name: &str| {
                let is_other_member = name != agent.name && agents.iter().any(|other| other.name == name);
                is_other_member || document.agents().contains(&name) || drafts.contains_key(&Owner::Agent(name.into()))
            };
            let name = needs::free_name(&agent.name, is_taken);
            document.copy_agent(&from, &agent.name, &name)?;
            document.remove(Section::Agent(&name), "output");
            // It starts at the same place in a world of another size.
            let [was, is] = [source, target].map(|scene| scene.score.terrain().field().size());
            for (key, start, factor) in [("x", agent.start.x, is.x / was.x), ("y", agent.start.y, is.y / was.y)] {
                if let Some(start) = start.filter(|_| factor != 1.0) {
                    document.set(Section::Agent(&name), key, (start * factor * 100.0).round() / 100.0)?;
                }
            }
            names.push(name);
        }

        let sound_renames = sounds::bring((source, members), (target, &mut document), how)?;
        let agent_renames = Vec::from_iter(agents.iter().zip(&names).map(|(agent, name)| (&*agent.name, &**name)));
        let renamed = |code: &str| rename_agents(&rename_sounds(code, &sound_renames, &from.agents()), &agent_renames);
        let codes = Vec::from_iter(agents.iter().map(|agent| renamed(&agent.code.text)));
        let owners = target.scene.agents.iter().map(|agent| Owner::Agent(agent.name.clone()));
        let owners = owners.chain([Owner::Prelude, Owner::Listener, Owner::Terrain]);
        let theirs = owners.filter_map(|owner| target.code(&owner)).chain(drafts.values().map(String::as_str));
        let (ours, mentioned) = (renamed(&source.scene.prelude.text), BTreeSet::from_iter(theirs.flat_map(mentions)));
        let placed = prelude::place(&ours, &codes, &target.scene.prelude.text, &mentioned);
        if !placed.prelude.is_empty() {
            document.set_code(&Owner::Prelude, &prelude::append(&target.scene.prelude.text, &placed.prelude))?;
        }
        for (name, code) in names.iter().zip(&placed.codes) {
            document.set_code(&Owner::Agent(name.clone()), code)?;
        }

        let remarks = [
            remark("It needs these agents, which came with it", &names[1..]),
            remark("The scene has these names too, so the part's own definitions are in its tab", &placed.clashes),
            remark("The scene's prelude defines these built-ins anew, also for the part", &placed.overridden),
            remark("These sounds have new names", sound_renames.iter().map(|(_, new)| new)),
        ];
        let (text, remarks) = (document.to_string(), remarks.into_iter().flatten().collect());
        Ok(Merged { text, name: names.swap_remove(0), definitions: placed.prelude, remarks })
    }

    /// Fails if an agent has lost a file or been given one. Only a drum of the kit cannot be kept: it has no other name.
    fn compare_sounds(&self, new: &Playing) -> Result<Option<String>, String> {
        let agents = &self.target.scene.agents;
        let has_changed =
            |agent: &usize| sounds::files(&self.target.score, *agent) != sounds::files(&new.score, *agent);
        if let Some(agent) = (0..agents.len()).find(has_changed) {
            return Err(format!("its samples would replace some that `{}` plays", agents[agent].name));
        }
        let mut replaced = Vec::new();
        for (&was, is) in self.members.iter().zip(agents.len()..) {
            if !sounds::files(&self.source.score, was).is_subset(&sounds::files(&new.score, is)) {
                return Err("the scene has samples of the same names, which it would play in place of its own".into());
            }
            let (before, after) = (uses(&self.source.score, was).sounds, uses(&new.score, is).sounds);
            let is_file_now = |name: &&str| before[name].is_none() && after.get(name).is_some_and(Option::is_some);
            replaced.extend(before.keys().copied().filter(is_file_now).map(str::to_owned));
        }
        Ok(remark("For these it plays the scene's own samples", &replaced))
    }
}

fn remark<'a>(words: &str, names: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let names = Vec::from_iter(BTreeSet::from_iter(names).into_iter().map(|name| format!("`{name}`")));
    (!names.is_empty()).then(|| format!("{words}: {}.", names.join(", ")))
}
