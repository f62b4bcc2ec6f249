//! The changes that replace or remove work, and the way back from them.

use std::cell::Cell;
use std::collections::BTreeMap;

use wavefolk_core::engine::{Controls, When};
use wavefolk_core::presets::Preset;
use wavefolk_core::problem::Owner;
use wavefolk_core::scene::{Document, RemovedAgent, Section, TerrainSource};
use wavefolk_core::terrain::{Assets, Job};

use super::files::Origin;
use super::session::Session;
use super::state::{pack, unpack};
use super::{Control, Playing, Studio};

const STEPS: usize = 32;

/// A scene with all the work that belongs to it.
#[derive(Clone)]
pub(super) struct Piece {
    name: String,
    text: String,
    assets: Assets,
    origin: Origin,
    drafts: BTreeMap<Owner, String>,
    /// `None` stands for the scene's starting values.
    faders: Option<Controls>,
}

impl Piece {
    pub fn new(text: String, assets: Assets, origin: Origin) -> Self {
        Self { name: String::new(), text, assets, origin, drafts: BTreeMap::new(), faders: None }
    }
}

#[derive(Clone)]
enum Step {
    Scene(Box<Piece>),
    Agent { removed: Box<RemovedAgent>, draft: Option<String>, fader: Option<(Control, f32)> },
}

impl Step {
    fn label(&self) -> String {
        match self {
            Self::Scene(piece) => format!("Bring back the scene \"{}\"", piece.name),
            Self::Agent { removed, .. } => format!("Bring back the agent \"{}\"", removed.name()),
        }
    }
}

/// Nothing but age takes a step out of either pile: what was undone stays within reach of redo.
#[derive(Default)]
pub(super) struct History {
    undo: Vec<Step>,
    redo: Vec<Step>,
}

type Pile = fn(&mut History) -> &mut Vec<Step>;
const UNDO: Pile = |history| &mut history.undo;
const REDO: Pile = |history| &mut history.redo;

impl History {
    fn push(&mut self, pile: Pile, step: Step) {
        let pile = pile(self);
        pile.push(step);
        pile.drain(..pile.len().saturating_sub(STEPS));
    }
}

impl Studio {
    fn step_back_to(&self, session: &Session) -> Step {
        let Playing { text, scene, assets, .. } = &*session.playing;
        Step::Scene(Box::new(Piece {
            name: scene.name.clone(),
            text: text.clone(),
            // What a project stores of them, without the decoded samples.
            assets: unpack(&pack(assets)).unwrap_or_default(),
            origin: session.origin.clone(),
            drafts: session.drafts.clone(),
            faders: Some(self.desk.controls()),
        }))
    }

    /// Lets undo return to the scene as it is now.
    pub(super) fn remember(&self, session: &mut Session) {
        let step = self.step_back_to(session);
        session.history.push(UNDO, step);
    }

    /// Replaces the scene, and puts the old one on `pile`. Parts that do not compile are silenced.
    fn replace(&self, job: &Job, piece: Piece, pile: Pile) -> bool {
        let Piece { text, assets, origin, drafts, faders, .. } = piece;
        let file = origin.path.clone();
        let outcome = Playing::compile(None, text, assets, job, |_, _| true).and_then(|new| {
            self.commit(new, &[], When::Now, |session, new| {
                let step = self.step_back_to(session);
                session.history.push(pile, step);
                session.journal.turn_page();
                (session.origin, session.drafts) = (origin, drafts);
                self.set_up_desk(&faders.unwrap_or_else(|| Controls::of(&new.scene)));
                session.worked();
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

    pub fn load_text(&self, text: &str) {
        let piece = Piece::new(text.into(), Assets::default(), Origin::new(None, text));
        self.enqueue(|studio, job| studio.load_piece(job, piece));
    }

    pub fn load_preset(&self, preset: &Preset) {
        self.load_text(preset.text);
    }

    /// Undo brings the old terrain back, with its paint and its draft.
    pub fn replace_terrain(&self, source: TerrainSource) {
        self.enqueue(move |studio, job| {
            let replace = |document: &mut Document, _: &mut Assets| {
                document.remove(Section::Terrain, "paint");
                document.set_terrain(&source)
            };
            studio.amend(job, replace, |session| {
                studio.remember(session);
                session.drafts.remove(&Owner::Terrain);
            });
        });
    }

    /// Undo brings the paint back.
    pub fn clear_paint(&self) {
        self.enqueue(|studio, job| {
            let clear = |document: &mut Document, _: &mut Assets| {
                document.remove(Section::Terrain, "paint");
                Ok(())
            };
            studio.amend(job, clear, |session| studio.remember(session));
        });
    }

    pub fn remove_agent(&self, name: &str) {
        let name = name.to_owned();
        self.enqueue(move |studio, job| _ = studio.take_out(job, &name));
    }

    /// Removes an agent on this thread.
    pub(crate) fn take_out(&self, job: &Job, name: &str) -> bool {
        let playing = self.playing();
        let fader = playing.scene.agents.iter().find(|agent| agent.name == name).map(|agent| {
            let control = Control::Volume(agent.slot);
            (control, self.value(control))
        });
        let removed = Cell::new(None);
        let remove = |document: &mut Document, _: &mut Assets| {
            document.remove_agent(name).map(|agent| removed.set(Some(Box::new(agent))))
        };
        self.amend(job, remove, |session| {
            let draft = session.drafts.remove(&Owner::Agent(name.into()));
            if let Some(removed) = removed.take() {
                session.history.push(UNDO, Step::Agent { removed, draft, fader });
            }
        })
    }

    /// Takes the top step of one pile. It stays there if it cannot be taken.
    fn retrace(&self, from: Pile, to: Pile) {
        self.enqueue(move |studio, job| {
            let Some(step) = from(&mut studio.session().history).pop() else { return };
            let taken = match step.clone() {
                Step::Scene(piece) => studio.replace(job, *piece, to),
                Step::Agent { removed, draft, fader } => studio.amend(
                    job,
                    |document, _| document.restore_agent(&removed),
                    |session| {
                        session.drafts.extend(draft.map(|draft| (Owner::Agent(removed.name().into()), draft)));
                        if let Some((control, value)) = fader {
                            studio.desk.hold(control, value);
                        }
                    },
                ),
            };
            if !taken {
                studio.session().history.push(from, step);
            }
        });
    }

    /// Brings back what the last load or removal took away.
    pub fn undo(&self) {
        self.retrace(UNDO, REDO);
    }

    pub fn redo(&self) {
        self.retrace(REDO, UNDO);
    }

    /// What undo would do.
    pub fn undoable(&self) -> Option<String> {
        self.session().history.undo.last().map(Step::label)
    }

    pub fn redoable(&self) -> Option<String> {
        self.session().history.redo.last().map(Step::label)
    }
}
