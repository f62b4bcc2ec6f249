//! Taking an agent from one scene to another.
//!
//! A part is a scene file whose first agent is the part. The rest of the file is what that agent needs: definitions of
//! the prelude, samples, and the agents that it names. It keeps its old world, so that it also plays by itself.

mod extract;
mod merge;
mod needs;
mod prelude;
mod sounds;

use wavefolk_core::engine::When;
use wavefolk_core::problem::{Owner, Place, Problem};
use wavefolk_core::scene::Section;
use wavefolk_core::terrain::Job;

use super::data::{PresetSource, TabChange};
use super::{Playing, Project};
use crate::params::Control;
use crate::source::rename_agents;

pub(super) use extract::reduce_to_part;

impl Project {
    /// Adds a copy of an agent, with its draft and its fader.
    pub fn duplicate_agent(&self, name: &str) {
        let name = name.to_owned();
        self.enqueue(move |project, job| {
            let playing = project.playing();
            let Some(agent) = playing.scene.agents.iter().find(|agent| agent.name == name) else { return };
            let copy = needs::free_name(&name, |name| project.data().has_agent(name));
            let volume = (project.value(Control::Volume(agent.slot)) * 100.0).round() / 100.0;
            let has_moved = volume != agent.volume;
            // Copies that follow their own first one go on doing so.
            let renamed = |code: &str| rename_agents(code, &[(&name, &copy)]);
            project.amend(
                job,
                |document, _| {
                    document.copy_agent(&document.clone(), &name, &copy)?;
                    document.set_code(&Owner::Agent(copy.clone()), &renamed(&agent.code.text))?;
                    if has_moved { document.set(Section::Agent(&copy), "volume", volume) } else { Ok(()) }
                },
                |data| {
                    let draft = data.drafts.get(&Owner::Agent(name.clone())).map(|draft| renamed(draft));
                    data.drafts.extend(draft.map(|draft| (Owner::Agent(copy.clone()), draft)));
                    data.tab_changes.push(TabChange::Added(copy.clone()));
                },
            );
        });
    }

    /// Adds an agent of another scene, or its first, with all that it needs. Undo takes it out again.
    pub fn add_part(&self, from: &PresetSource, agent: Option<&str>) {
        let (from, agent) = (from.clone(), agent.map(str::to_owned));
        self.enqueue(move |project, job| {
            if let Err(reason) = project.add_part_now(job, &from, agent.as_deref())
                && !job.is_cancelled()
            {
                project.notify(format!("The part was not added: {reason}."));
            }
        });
    }

    fn add_part_now(&self, job: &Job, from: &PresetSource, agent: Option<&str>) -> Result<(), String> {
        let in_file = |problem: &Problem| match from {
            PresetSource::File(path) if problem.file.is_none() || problem.place != Place::START => {
                format!("{}:{problem}", path.display())
            }
            _ => problem.message.clone(),
        };
        let (text, assets) = from.read().map_err(|problem| in_file(&problem))?;
        let source = Playing::compile(None, text, assets, job, |_, _| true)
            .map_err(|problems| problems.first().map(in_file).unwrap_or_default())?;
        let first = source.scene.agents.iter().position(|it| agent.is_none_or(|name| name == it.name));
        let drafts = self.data().drafts.clone();
        let merged = merge::merge(&source, first.ok_or("its file has no agent")?, &self.playing(), &drafts, job)?;
        let is_added = self.vary(
            job,
            (&[], When::Now),
            |_, _| Ok(merged.text),
            |data| {
                self.remember(data);
                // Running a draft that lacks the new definitions would take them away.
                if let Some(draft) = data.drafts.get_mut(&Owner::Prelude) {
                    *draft = prelude::append(draft, &merged.definitions);
                }
                data.tab_changes.push(TabChange::Added(merged.name.clone()));
            },
        );
        if is_added && !merged.remarks.is_empty() {
            self.notify(format!("Added `{}`. {}", merged.name, merged.remarks.join(" ")));
        }
        Ok(())
    }
}
