//! The code page, and the sheets that the stage shares with it.

mod clipboard;
mod complete;
mod console;
mod find;
mod help;
mod jump;
mod keys;
mod others;
mod page;
mod paint;
mod scrub;
mod sheet;
mod syntax;
mod tools;
mod topic;

use std::collections::BTreeMap;
use std::ops::Range;

use egui::Ui;
use wavefolk_core::engine::When;
use wavefolk_core::problem::Owner;

use super::live::Live;
use super::session::EditorSession;
pub use help::describe;
pub use page::{agent_menu, run_button, show};
pub use paint::{LINE_HEIGHT, MARGIN, Style, advance};
pub use sheet::Sheet;
pub use syntax::coloured;
pub use tools::Tools;

/// A sheet for each snippet that has been shown, each with its own history.
#[derive(Default)]
pub struct Sheets(BTreeMap<Owner, Sheet>);

impl Sheets {
    /// The sheet, brought up to date with the project's draft.
    pub fn get(&mut self, live: &Live<'_>, owner: &Owner) -> &mut Sheet {
        let draft = live.project.draft(owner);
        let sheet = self.0.entry(owner.clone()).or_insert_with(|| Sheet::new(owner.clone(), &draft));
        sheet.follow(&draft);
        sheet
    }

    /// Opens a tab, selects some bytes of its draft, and scrolls to them.
    pub fn reveal(&mut self, live: &Live<'_>, session: &mut EditorSession, owner: &Owner, bytes: Range<usize>) {
        self.get(live, owner).select(bytes);
        session.open(owner.clone());
    }

    /// The sheet keeps its history and its caret.
    pub fn rename(&mut self, from: &Owner, to: Owner) {
        if let Some(mut sheet) = self.0.remove(from) {
            sheet.rename(to.clone());
            self.0.insert(to, sheet);
        }
    }

    pub fn run(&mut self, ui: &Ui, live: &Live<'_>, owners: &[Owner], when: When) {
        for owner in owners {
            self.get(live, owner).mark_run(ui.input(|input| input.time));
        }
        live.project.run(owners, when);
    }

    /// A new window's clock starts from zero.
    pub fn forget_times(&mut self) {
        self.0.values_mut().for_each(Sheet::forget_times);
    }
}
