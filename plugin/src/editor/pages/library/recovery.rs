//! The part of the Library that offers work which no project has, as after a host's crash.

use std::time::SystemTime;

use egui::Ui;

use crate::editor::live::Live;
use crate::editor::{theme, widgets};
use crate::project::{Backup, Project};

/// The presets must stay within reach, so older copies wait behind a button.
const SHOWN_AT_FIRST: usize = 3;

#[derive(Default)]
pub struct Recovery {
    backups: Vec<Backup>,
    is_stale: bool,
    show_all: bool,
}

impl Recovery {
    /// Reads the list if it is `asked` to, or a copy has been deleted.
    pub fn read(&mut self, project: &Project, asked: bool) {
        if std::mem::take(&mut self.is_stale) || asked {
            self.backups = project.backups();
        }
    }

    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>) {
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
                        self.is_stale = true;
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

fn count(number: u64, unit: &str) -> String {
    format!("{number} {unit}{}", if number == 1 { "" } else { "s" })
}

/// As "3 hours ago".
pub fn age(time: SystemTime) -> String {
    match time.elapsed().unwrap_or_default().as_secs() / 60 {
        0 => "just now".into(),
        minutes @ ..120 => count(minutes, "minute") + " ago",
        minutes @ ..2880 => count(minutes / 60, "hour") + " ago",
        minutes => count(minutes / 1440, "day") + " ago",
    }
}

fn describe(backup: &Backup) -> String {
    let name = if backup.name.is_empty() { "Untitled" } else { &backup.name };
    let drafts = if backup.drafts > 0 { format!(", with {}", count(backup.drafts as u64, "draft")) } else { "".into() };
    format!("{name}, {}{drafts}", age(backup.written))
}
