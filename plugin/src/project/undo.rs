//! The changes that replace or remove work, and the way back from them.

use std::cell::Cell;

use wavefolk_core::engine::{Controls, When};
use wavefolk_core::presets::Preset;
use wavefolk_core::problem::Owner;
use wavefolk_core::scene::{Document, Section, TerrainSource};
use wavefolk_core::terrain::{Assets, Job};

use super::data::{Origin, Piece, Pile, PresetSource, ProjectData, REDO, UNDO, UndoStep};
use super::state::{pack, unpack};
use super::{Playing, Project};
use crate::params::Control;

impl Project {
    fn present_piece(&self, data: &ProjectData) -> Piece {
        let Playing { text, scene, assets, .. } = &*data.playing;
        Piece {
            name: scene.name.clone(),
            text: text.clone(),
            // What a project stores of them, without the decoded samples.
            assets: unpack(&pack(assets)).unwrap_or_default(),
            origin: data.origin.clone(),
            drafts: data.drafts.clone(),
            faders: Some(self.params.controls()),
        }
    }

    /// Lets undo return to the scene as it is now.
    pub(super) fn remember(&self, data: &mut ProjectData) {
        let step = UndoStep::Scene(Box::new(self.present_piece(data)));
        data.history.push(UNDO, step);
    }

    /// Replaces the scene, and puts the old one on `pile`. Parts that do not compile are silenced.
    fn replace(&self, job: &Job, piece: Piece, pile: Pile) -> bool {
        let Piece { text, assets, origin, drafts, faders, .. } = piece;
        let file = match &origin.preset {
            Some(PresetSource::File(file)) => Some(file.clone()),
            _ => origin.path.clone(),
        };
        let is_from_library = origin.preset.is_some() && faders.is_none();
        let outcome = Playing::compile(None, text, assets, job, |_, _| true).and_then(|new| {
            self.commit(new, &[], When::Now, |data, new| {
                let old = self.present_piece(data);
                data.runs.leave_scene(old.assets.clone(), old.is_stock() || data.pristine);
                // After any number of presets that were only listened to, one Undo returns to the work.
                if !(is_from_library && old.is_stock() && self.faders_are_at_start(&data.playing.scene)) {
                    data.history.push(pile, UndoStep::Scene(Box::new(old)));
                }
                data.journal.clear_for_new_scene();
                (data.origin, data.drafts) = (origin, drafts);
                self.set_up_params(&faders.unwrap_or_else(|| Controls::of(&new.scene)));
                data.worked();
            })
        });
        if let Err(problems) = &outcome
            && let Some(first) = problems.first().filter(|_| !job.is_cancelled())
        {
            self.cannot_open(first, file.as_deref());
        }
        outcome.is_ok()
    }

    pub(super) fn load_piece(&self, job: &Job, piece: Piece) {
        self.replace(job, piece, UNDO);
    }

    /// Queues the loading of a scene that has no file. Undo brings the present one back.
    pub fn load_text(&self, text: &str) {
        let piece = Piece::new(text.into(), Assets::default(), Origin::new(None, text));
        self.enqueue(|project, job| project.load_piece(job, piece));
    }

    /// The same for a preset.
    pub fn load_preset(&self, preset: &Preset) {
        self.load_from_library(&PresetSource::Ours(*preset));
    }

    /// Undo brings the old terrain back, with its paint and its draft.
    pub fn replace_terrain(&self, source: TerrainSource) {
        self.enqueue(move |project, job| {
            let replace = |document: &mut Document, _: &mut Assets| {
                document.remove(Section::Terrain, "paint");
                document.set_terrain(&source)
            };
            project.amend(job, replace, |data| {
                project.remember(data);
                data.drafts.remove(&Owner::Terrain);
            });
        });
    }

    /// Makes the same change to a snippet as it plays and to its draft, which is not run by this. Undo takes it back.
    pub fn rewrite_code(&self, owner: Owner, rewrite: impl Fn(&str) -> String + Send + 'static) {
        self.enqueue(move |project, job| {
            let code = rewrite(project.playing().code(&owner).unwrap_or_default());
            let rewrite_draft = |data: &mut ProjectData| {
                project.remember(data);
                data.drafts.entry(owner.clone()).and_modify(|draft| *draft = rewrite(draft));
            };
            project.amend(job, |document, _| document.set_code(&owner, &code), rewrite_draft);
        });
    }

    /// Undo brings the paint back.
    pub fn clear_paint(&self) {
        self.enqueue(|project, job| {
            let clear = |document: &mut Document, _: &mut Assets| {
                document.remove(Section::Terrain, "paint");
                Ok(())
            };
            project.amend(job, clear, |data| project.remember(data));
        });
    }

    /// Undo brings it back, with its draft and its fader.
    pub fn remove_agent(&self, name: &str) {
        let name = name.to_owned();
        self.enqueue(move |project, job| _ = project.remove_agent_now(job, &name));
    }

    /// Removes an agent on this thread.
    pub(crate) fn remove_agent_now(&self, job: &Job, name: &str) -> bool {
        let playing = self.playing();
        let fader = playing.scene.agents.iter().find(|agent| agent.name == name).map(|agent| {
            let control = Control::Volume(agent.slot);
            (control, self.value(control))
        });
        let removed = Cell::new(None);
        let remove = |document: &mut Document, _: &mut Assets| {
            document.remove_agent(name).map(|agent| removed.set(Some(Box::new(agent))))
        };
        self.amend(job, remove, |data| {
            let draft = data.drafts.remove(&Owner::Agent(name.into()));
            if let Some(removed) = removed.take() {
                data.history.push(UNDO, UndoStep::Agent { removed, draft, fader });
            }
        })
    }

    /// Takes the top step of one pile. It stays there if it cannot be taken.
    fn retrace(&self, from: Pile, to: Pile) {
        self.enqueue(move |project, job| {
            let Some(step) = from(&mut project.data().history).pop() else { return };
            let taken = match step.clone() {
                UndoStep::Scene(piece) => project.replace(job, *piece, to),
                UndoStep::Agent { removed, draft, fader } => project.amend(
                    job,
                    |document, _| document.restore_agent(&removed),
                    |data| {
                        data.drafts.extend(draft.map(|draft| (Owner::Agent(removed.name().into()), draft)));
                        if let Some((control, value)) = fader {
                            project.params.hold(control, value);
                        }
                    },
                ),
            };
            if !taken {
                project.data().history.push(from, step);
            }
        });
    }

    /// Brings back what the last load or removal took away.
    pub fn undo(&self) {
        self.retrace(UNDO, REDO);
    }

    /// Takes back the last undo.
    pub fn redo(&self) {
        self.retrace(REDO, UNDO);
    }

    /// What undo would do.
    pub fn undoable(&self) -> Option<String> {
        self.data().history.undo.last().map(UndoStep::label)
    }

    /// What redo would do.
    pub fn redoable(&self) -> Option<String> {
        self.data().history.redo.last().map(UndoStep::label)
    }
}
