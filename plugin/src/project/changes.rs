//! Changes to the scene. Each applies to the last good scene, so a broken draft blocks nothing else.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use wavefolk_core::engine::{Command, When};
use wavefolk_core::point::Point;
use wavefolk_core::problem::{Owner, Problem};
use wavefolk_core::scene::{Document, Scalar, Section};
use wavefolk_core::terrain::{Assets, Job};

use super::data::{ProjectData, TabChange};
use super::{About, Playing, Project, lock};
use crate::source::rename_agents;

impl Project {
    /// Hands a compiled scene to the engine and makes it the one that plays. `owners` are the snippets that were run.
    /// `prepare` runs just before the scene is replaced, under the same lock.
    pub(super) fn commit(
        &self,
        mut new: Playing,
        owners: &[Owner],
        when: When,
        prepare: impl FnOnce(&mut ProjectData, &Playing),
    ) -> Result<(), Vec<Problem>> {
        let mut link = lock(&self.link);
        if let Some(link) = &mut *link {
            new.run = link.run(&new.score, when).map_err(|problem| vec![problem])?;
            // While the host is stopped, code that was just run is heard for a moment.
            for (index, agent) in new.scene.agents.iter().enumerate() {
                if owners.contains(&Owner::Agent(agent.name.clone())) {
                    link.handle.send(Command::AuditionAgent { agent: index });
                }
            }
        }
        self.host.tail.store(new.tail_in(self.variant()), Relaxed);
        let about = About::read(&new.scene.about);
        self.params.name_macros(|index| about.macro_name(index));
        let mut data = self.data();
        prepare(&mut data, &new);
        let new = Arc::new(new);
        let old = std::mem::replace(&mut data.playing, new.clone());
        data.journal.succeeded(owners, &old, &new);
        data.runs.record(&old, &new);
        data.drafts.retain(|owner, draft| new.code(owner) != Some(draft));
        Ok(())
    }

    /// Compiles and plays the text that `write` gives, or records why not. Code that was silenced may stay broken.
    pub(super) fn vary(
        &self,
        job: &Job,
        (owners, when): (&[Owner], When),
        write: impl FnOnce(&Playing, &mut Assets) -> Result<String, Problem>,
        prepare: impl FnOnce(&mut ProjectData),
    ) -> bool {
        let old = self.playing();
        let mut assets = old.assets.clone();
        let was_broken = |owner: &Owner, code: Option<&str>| {
            !owners.contains(owner) && old.silenced.contains(owner) && old.code(owner) == code
        };
        let outcome = write(&old, &mut assets).map_err(|problem| vec![problem]).and_then(|text| {
            self.commit(
                Playing::compile(Some(&old.score), text, assets, job, was_broken)?,
                owners,
                when,
                |data, new| {
                    self.follow_starting_values(&old.scene, &new.scene);
                    prepare(data);
                    if new.text != old.text || !Arc::ptr_eq(new.score.terrain(), old.score.terrain()) {
                        data.worked();
                    }
                },
            )
        });
        outcome.map_err(|problems| self.refused(job, owners, problems)).is_ok()
    }

    fn refused(&self, job: &Job, owners: &[Owner], problems: Vec<Problem>) {
        if !job.is_cancelled() {
            self.data().journal.failed(owners, problems);
        }
    }

    /// Edits the current scene on this thread.
    pub(super) fn amend(
        &self,
        job: &Job,
        change: impl FnOnce(&mut Document, &mut Assets) -> Result<(), Problem>,
        prepare: impl FnOnce(&mut ProjectData),
    ) -> bool {
        self.vary(job, (&[], When::Now), |old, assets| edited(old, |document| change(document, assets)), prepare)
    }

    /// Runs the drafts of these snippets, as they stand now.
    pub fn run(&self, owners: &[Owner], when: When) {
        self.run_code(owners.to_vec(), owners.iter().map(|owner| self.draft(owner)).collect(), when, |_, _| {});
    }

    /// Runs code that is not a draft, and leaves the drafts alone. `done` hears whether it plays.
    pub(crate) fn run_code(&self, owners: Vec<Owner>, codes: Vec<String>, when: When, done: fn(&Self, bool)) {
        self.queue.push(owners.clone(), move |project, job| {
            let set = |document: &mut Document| {
                owners.iter().zip(&codes).try_for_each(|(owner, code)| document.set_code(owner, code))
            };
            done(project, project.vary(job, (&owners, when), |old, _| edited(old, set), |_| {}));
        });
    }

    /// Queues a change to the scene's text. If the result does not compile, the last good scene plays on.
    pub fn edit(&self, change: impl FnOnce(&mut Document) -> Result<(), Problem> + Send + 'static) {
        self.edit_with_assets(|document, _| change(document));
    }

    pub(super) fn edit_with_assets(
        &self,
        change: impl FnOnce(&mut Document, &mut Assets) -> Result<(), Problem> + Send + 'static,
    ) {
        self.enqueue(|project, job| _ = project.amend(job, change, |_| {}));
    }

    /// Adds an agent on this thread.
    pub(crate) fn add_agent_now(&self, job: &Job, name: &str, code: &str, at: Option<Point>) -> bool {
        self.amend(job, |document, _| add_agent(document, name, code, at), |_| {})
    }

    /// Gives the new agent's name.
    pub fn add_agent(&self, at: Option<Point>, code: &str) -> String {
        let mut data = self.data();
        let name = (1..).map(|number| format!("agent{number}")).find(|name| !data.has_agent(name)).unwrap_or_default();
        data.promised.insert(name.clone());
        drop(data);
        let (promised, code) = (name.clone(), code.to_owned());
        self.enqueue(move |project, job| {
            project.add_agent_now(job, &promised, &code, at);
            project.data().promised.remove(&promised);
        });
        name
    }

    /// The agent's draft follows it, and so does the code that names it.
    pub fn rename_agent(&self, from: &str, to: &str) {
        let (from, to) = (from.to_owned(), to.to_owned());
        self.enqueue(move |project, job| {
            let follow = |code: &str| rename_agents(code, &[(&from, &to)]);
            let rename = |document: &mut Document, _: &mut Assets| {
                document.rename_agent(&from, &to)?;
                let agents = Vec::from_iter(document.agents().into_iter().map(|name| Owner::Agent(name.into())));
                for owner in agents.into_iter().chain([Owner::Prelude, Owner::Listener]) {
                    document.code(&owner).map(follow).map_or(Ok(()), |code| document.set_code(&owner, &code))?;
                }
                Ok(())
            };
            let move_draft = |data: &mut ProjectData| {
                data.drafts.values_mut().for_each(|draft| *draft = follow(draft));
                data.tab_changes.push(TabChange::Renamed(from.clone(), to.clone()));
                let draft = data.drafts.remove(&Owner::Agent(from.clone()));
                data.drafts.extend(draft.map(|draft| (Owner::Agent(to.clone()), draft)));
            };
            project.amend(job, rename, move_draft);
        });
    }

    /// Changes the scene's description, tags or names of macros.
    pub fn edit_about(&self, change: impl FnOnce(&mut About) + Send + 'static) {
        self.edit(|document| {
            let Scalar::Text(old) = document.get(Section::Top, "about").unwrap_or("".into()) else { return Ok(()) };
            let mut about = About::read(&old);
            change(&mut about);
            document.set(Section::Top, "about", about.to_string())
        });
    }

    /// Reads the terrain's files again.
    pub fn reload_terrain(&self) {
        self.edit_with_assets(|_, assets| {
            assets.refresh();
            Ok(())
        });
    }

    /// Lays the samples out afresh, and forgets those that are missing.
    pub fn rearrange_samples(&self) {
        self.edit_with_assets(|_, assets| {
            assets.rearrange();
            Ok(())
        });
    }

    /// Looks for missing samples in `folder`, and keeps their layout.
    pub fn locate(&self, folder: &Path) {
        let folder = folder.to_owned();
        self.edit_with_assets(|_, assets| {
            assets.relocate(folder);
            Ok(())
        });
    }
}

fn edited(old: &Playing, change: impl FnOnce(&mut Document) -> Result<(), Problem>) -> Result<String, Problem> {
    let mut document = Document::parse(&old.text)?;
    change(&mut document)?;
    Ok(document.to_string())
}

fn add_agent(document: &mut Document, name: &str, code: &str, at: Option<Point>) -> Result<(), Problem> {
    document.add_agent(name, code)?;
    let mut place = at.into_iter().flat_map(|at| [("x", at.x), ("y", at.y)]);
    place.try_for_each(|(key, value)| document.set(Section::Agent(name), key, (value * 100.0).round() / 100.0))
}
