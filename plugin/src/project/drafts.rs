//! The code that is being typed, and the editor's settings.

use std::sync::Arc;

use wavefolk_core::problem::Owner;

use super::{Playing, Project, TabChange, View};

impl Project {
    /// The last good scene.
    pub fn playing(&self) -> Arc<Playing> {
        self.data().playing.clone()
    }

    /// The draft, or else the code that plays.
    pub fn draft(&self, owner: &Owner) -> String {
        let data = self.data();
        data.drafts.get(owner).map(String::as_str).or(data.playing.code(owner)).unwrap_or_default().to_owned()
    }

    /// Keeps what has been typed. It changes no sound until it is run.
    pub fn set_draft(&self, owner: &Owner, text: &str) {
        if self.draft(owner) == text {
            return;
        }
        // A queued run is about to change what plays, and would take the place of a draft that was dropped now.
        let settled = self.backlog() == 0;
        let mut data = self.data();
        if settled && data.playing.code(owner).unwrap_or_default() == text {
            data.drafts.remove(owner);
        } else {
            data.drafts.insert(owner.clone(), text.to_owned());
        }
        data.worked();
    }

    /// The drafts that differ from what plays.
    pub fn edited(&self) -> Vec<Owner> {
        let data = self.data();
        let differs = |(owner, draft): &(&Owner, &String)| match (data.playing.code(owner), owner) {
            (None, Owner::Agent(_)) => false,
            (code, _) => code.unwrap_or_default() != *draft,
        };
        data.drafts.iter().filter(differs).map(|(owner, _)| owner.clone()).collect()
    }

    /// Drops a draft, and what was wrong with it.
    pub fn revert(&self, owner: &Owner) {
        let mut data = self.data();
        data.journal.forget_failures(std::slice::from_ref(owner));
        if data.drafts.remove(owner).is_some() {
            data.worked();
        }
    }

    /// What has happened to agents since the last call.
    pub fn take_tab_changes(&self) -> Vec<TabChange> {
        std::mem::take(&mut self.data().tab_changes)
    }

    /// The editor's settings.
    pub fn view(&self) -> View {
        self.data().view.clone()
    }

    /// Sizes that no window can have are brought into range.
    pub fn set_view(&self, view: View) {
        self.data().view = view.sane();
    }

    /// Counts the host's state loads. Each one replaces the view and the drafts.
    pub fn loads(&self) -> u64 {
        self.data().loads
    }
}
