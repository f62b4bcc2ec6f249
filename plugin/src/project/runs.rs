//! The history of runs.

use std::sync::Arc;

use wavefolk_core::engine::When;
use wavefolk_core::terrain::Assets;

use super::Project;
use super::data::{Origin, Piece, Run};

impl Project {
    /// The versions of the scene that have played in this instance. The last one plays now.
    pub fn runs(&self) -> Vec<Arc<Run>> {
        self.data().runs.list.iter().cloned().collect()
    }

    /// Until the drag ends, its changes count as one run.
    pub fn set_dragging(&self, is_dragging: bool) {
        self.in_turn(move |project| project.data().runs.set_dragging(is_dragging));
    }

    /// Plays an earlier version, as a new run. Drafts would hide its code, so they go to Undo.
    pub fn bring_back(&self, run: Arc<Run>) {
        self.enqueue(move |project, job| {
            let text = |assets: &mut Assets| {
                run.folder.iter().for_each(|folder| assets.set_folder(folder));
                run.text.clone()
            };
            if run.is_whole && run.assets.get().is_none() {
                // A swap keeps the faders, and all that is alive.
                project.vary(
                    job,
                    (&[], When::Now),
                    |_, assets| Ok(text(assets)),
                    |data| {
                        if !data.drafts.is_empty() {
                            project.remember(data);
                            data.drafts
                                .keys()
                                .for_each(|owner| data.journal.forget_failures(std::slice::from_ref(owner)));
                            data.drafts.clear();
                        }
                    },
                );
            } else {
                let playing = project.playing();
                let mut assets = run.assets.get().unwrap_or(&playing.assets).with_detached_takes();
                project.load_piece(job, Piece::new(text(&mut assets), assets, Origin::new(None, "")));
            }
        });
    }
}
