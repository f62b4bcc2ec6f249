//! The row for the scene's own file.

use std::path::Path;

use egui::{Label, RichText, Ui};
use wavefolk_core::scene::FORMAT;

use crate::editor::live::Live;
use crate::editor::pages::browser::Purpose;
use crate::editor::session::Page;
use crate::editor::{theme, widgets};
use crate::project::Project;

pub fn show(ui: &mut Ui, live: &Live<'_>, page: &mut Page) -> Option<Purpose> {
    let (project, mut wanted) = (live.project, None);
    widgets::from_right(ui, |ui| {
        if ui.button("Export…").on_hover_text("A range of bars as audio, stems or MIDI").clicked() {
            *page = Page::Export;
        }
        widgets::rest(ui, |ui| {
            if ui.button("New").on_hover_text("An empty scene. Undo brings this one back").clicked() {
                project.load_text(&format!("format = {FORMAT}\n"));
            }
            for (label, purpose) in [("Open…", Purpose::Open), ("Save", Purpose::Save), ("Save as…", Purpose::SaveAs)]
            {
                if ui.button(label).clicked() {
                    wanted = Some(purpose);
                }
            }
        });
    });
    let file = project.file();
    file.iter().for_each(|file| own_file(ui, project, file));
    if !live.edited.is_empty() {
        let words = "A file holds the code that plays. Run your drafts to save them too.";
        ui.label(RichText::new(words).small().color(theme::WARNING));
    } else if file.is_none() {
        let words = "The host's project keeps this scene. It has no file of its own.";
        ui.label(RichText::new(words).small().color(theme::FAINT));
    }
    wanted
}

fn own_file(ui: &mut Ui, project: &Project, file: &Path) {
    widgets::from_right(ui, |ui| {
        let mut following = project.following();
        let follow = ui.checkbox(&mut following, "Follow the file");
        if follow.on_hover_text("Run the file whenever another editor saves it").changed() {
            project.follow(following);
        }
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let state = format!("{name}{}", if project.unsaved() { " (changed since it was saved)" } else { "" });
        let label = Label::new(theme::dim(state).small()).truncate().show_tooltip_when_elided(false);
        widgets::rest(ui, |ui| ui.add(label).on_hover_text(file.display().to_string()));
    });
}
