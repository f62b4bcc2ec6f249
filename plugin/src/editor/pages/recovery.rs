//! The part of the Library that offers work which no project has, as after a host's crash.

use egui::Ui;

use crate::editor::live::Live;
use crate::editor::{theme, widgets};
use crate::project::Backup;

/// The presets must stay within reach, so older copies wait behind a button.
const SHOWN_AT_FIRST: usize = 3;

#[derive(Default)]
pub struct Recovery {
    backups: Vec<Backup>,
    /// The last pass in which the list was shown. It is read again whenever the page is opened.
    shown_in: Option<u64>,
    show_all: bool,
}

impl Recovery {
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>) {
        let pass = ui.ctx().cumulative_pass_nr();
        if self.shown_in.replace(pass).is_none_or(|last| last + 1 != pass) {
            self.backups = live.project.backups();
        }
        if self.backups.is_empty() {
            return;
        }
        widgets::section(ui, "Unsaved work");
        ui.label(theme::dim("Left by a host that crashed, or closed without saving.").small());
        let shown = if self.show_all { self.backups.len() } else { SHOWN_AT_FIRST };
        for backup in self.backups.iter().take(shown) {
            let title = describe(backup);
            ui.horizontal(|ui| {
                if ui.button("Recover").on_hover_text("Undo brings the present scene back").clicked() {
                    live.project.recover(backup);
                }
                ui.menu_button("Delete…", |ui| {
                    if ui.button("Delete this copy for good").clicked() {
                        live.project.discard(backup);
                        self.shown_in = None;
                    }
                });
                ui.add(egui::Label::new(title).truncate());
            });
        }
        if self.backups.len() > shown {
            self.show_all = ui.button(format!("Show {} older", self.backups.len() - shown)).clicked();
        }
    }
}

fn describe(backup: &Backup) -> String {
    let count = |number: u64, unit: &str| format!("{number} {unit}{}", if number == 1 { "" } else { "s" });
    let age = match backup.written.elapsed().unwrap_or_default().as_secs() / 60 {
        minutes @ ..120 => count(minutes, "minute"),
        minutes @ ..2880 => count(minutes / 60, "hour"),
        minutes => count(minutes / 1440, "day"),
    };
    let name = if backup.name.is_empty() { "Untitled" } else { &backup.name };
    let drafts = if backup.drafts > 0 { format!(", with {}", count(backup.drafts as u64, "draft")) } else { "".into() };
    format!("{name}, {age} ago{drafts}")
}
