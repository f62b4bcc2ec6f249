//! What the user has made: the scene, the drafts and the editor's settings.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use wavefolk_core::problem::Owner;

use super::files::Origin;
use super::history::History;
use super::journal::Journal;
use super::network::Network;
use super::state::Unread;
use super::{Playing, Studio};
use crate::desk::Hand;

/// The editor's settings. They are saved with the project, but do not mark it as changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    pub width: f32,
    pub height: f32,
    pub zoom: f32,
    /// Whatever else the editor wants back.
    #[serde(flatten)]
    pub rest: serde_json::Map<String, serde_json::Value>,
}

impl Default for View {
    fn default() -> Self {
        Self { width: 1120.0, height: 720.0, zoom: 1.0, rest: serde_json::Map::new() }
    }
}

impl View {
    /// A window can be opened with these, whatever a state said.
    pub(super) fn sane(self) -> Self {
        let within = |value: f32, low: f32, high: f32| if value >= low { value.min(high) } else { low };
        let (width, height) = (within(self.width, 200.0, 16384.0), within(self.height, 200.0, 16384.0));
        Self { width, height, zoom: within(self.zoom, 0.25, 4.0), rest: self.rest }
    }
}

/// Whether the host knows that the project differs from what it last saved.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Saved,
    Due,
    Told,
}

pub(super) struct Session {
    pub playing: Arc<Playing>,
    pub drafts: BTreeMap<Owner, String>,
    /// The names of agents that are still in the queue.
    pub promised: BTreeSet<String>,
    pub origin: Origin,
    pub view: View,
    pub journal: Journal,
    pub history: History,
    pub hand: Hand,
    pub network: Network,
    pub unread: Unread,
    pub mark: Mark,
    /// Still the default scene, which nobody has asked for.
    pub pristine: bool,
    pub loads: u64,
}

impl Session {
    pub fn new(playing: Playing) -> Self {
        Self {
            origin: Origin::new(None, &playing.text),
            playing: Arc::new(playing),
            drafts: BTreeMap::new(),
            promised: BTreeSet::new(),
            view: View::default(),
            journal: Journal::default(),
            history: History::default(),
            hand: Hand::default(),
            network: Network::default(),
            unread: Unread::default(),
            mark: Mark::Saved,
            pristine: true,
            loads: 0,
        }
    }

    /// The host is told once between saves, so that typing does not fill its undo history.
    pub fn changed(&mut self) {
        if self.mark == Mark::Saved {
            self.mark = Mark::Due;
        }
    }

    /// For a change to the scene or a draft.
    pub fn worked(&mut self) {
        self.pristine = false;
        self.unread.set_aside();
        self.changed();
    }
}

impl Studio {
    pub fn playing(&self) -> Arc<Playing> {
        self.session().playing.clone()
    }

    /// The draft, or else the code that plays.
    pub fn draft(&self, owner: &Owner) -> String {
        let session = self.session();
        session.drafts.get(owner).map(String::as_str).or(session.playing.code(owner)).unwrap_or_default().to_owned()
    }

    pub fn set_draft(&self, owner: &Owner, text: &str) {
        if self.draft(owner) == text {
            return;
        }
        // A queued run is about to change what plays, and would take the place of a draft that was dropped now.
        let settled = self.backlog() == 0;
        let mut session = self.session();
        if settled && session.playing.code(owner).unwrap_or_default() == text {
            session.drafts.remove(owner);
        } else {
            session.drafts.insert(owner.clone(), text.to_owned());
        }
        session.worked();
    }

    /// The drafts that differ from what plays.
    pub fn edited(&self) -> Vec<Owner> {
        let session = self.session();
        let differs = |(owner, draft): &(&Owner, &String)| match (session.playing.code(owner), owner) {
            (None, Owner::Agent(_)) => false,
            (code, _) => code.unwrap_or_default() != *draft,
        };
        session.drafts.iter().filter(differs).map(|(owner, _)| owner.clone()).collect()
    }

    /// Drops a draft, and what was wrong with it.
    pub fn revert(&self, owner: &Owner) {
        let mut session = self.session();
        session.journal.forget_failures(std::slice::from_ref(owner));
        if session.drafts.remove(owner).is_some() {
            session.worked();
        }
    }

    pub fn view(&self) -> View {
        self.session().view.clone()
    }

    pub fn set_view(&self, view: View) {
        self.session().view = view.sane();
    }

    /// Counts the host's state loads. Each one replaces the view and the drafts.
    pub fn loads(&self) -> u64 {
        self.session().loads
    }
}
