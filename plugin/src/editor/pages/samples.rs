//! The scene's own samples and its takes: add them, hear them, and see where they would be sliced.

use std::sync::Arc;

use egui::{Button, Color32, Label, RichText, Ui};
use wavefolk_core::engine::Command;
use wavefolk_core::samples::{Library, Sample, Take};
use wavefolk_core::scene::Section;

use super::browser::Purpose;
use super::waveform::Waveform;
use crate::editor::live::Live;
use crate::editor::{theme, widgets};

const EMPTY: &str = "Add a file or a folder, and play it by its name: sample(\"amen\"), or sample(\"drums:3\").";

/// One line of the list.
struct Row {
    /// What a snippet calls it.
    name: String,
    detail: String,
    /// The key that Remove takes out of the scene, on an entry's first line.
    key: Option<String>,
    /// Its place in the library.
    file: usize,
    is_missing: bool,
}

#[derive(Default)]
pub struct Samples {
    search: String,
    /// The rows, and the library and search that they are of.
    rows: Vec<Row>,
    listed: (Arc<Library>, String),
    /// By name, so that the choice outlasts a run.
    chosen: String,
    waveform: Waveform,
    /// The take that a file is being chosen for.
    pub take_to_save: Option<Arc<Take>>,
}

impl Samples {
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>) -> Option<Purpose> {
        let library = live.playing.score.library();
        let mut wanted = None;
        widgets::plate(Color32::TRANSPARENT, 16, 6).show(ui, |ui| {
            ui.take_available_width();
            widgets::section(ui, "Samples");
            wanted = buttons(ui, live).or(self.takes(ui, live));
            if let Some(file) = library.find(&self.chosen).or((!library.files().is_empty()).then_some(0)) {
                self.preview(ui, live, file);
            }
            if library.entries().is_empty() {
                ui.label(theme::dim(EMPTY));
                return;
            }
            let search = widgets::line(&mut self.search, f32::INFINITY).hint_text("Search the samples");
            ui.add(search).accessible_name("Search");
            if !Arc::ptr_eq(&self.listed.0, library) || self.listed.1 != self.search {
                self.rows = rows(library, &self.search.to_lowercase());
                self.listed = (library.clone(), self.search.clone());
            }
            self.list(ui, live);
        });
        wanted
    }

    fn takes(&mut self, ui: &mut Ui, live: &Live<'_>) -> Option<Purpose> {
        let kept = live.playing.takes().kept();
        let mut wanted = None;
        for take in live.playing.takes().all() {
            let name = &take.sample.name;
            widgets::from_right(ui, |ui| {
                if widgets::quiet(ui, "Delete").on_hover_text("Forget this take. This cannot be undone").clicked() {
                    live.project.delete_take(name);
                }
                if widgets::quiet(ui, "Save as WAV…").clicked() {
                    self.take_to_save = Some(take.clone());
                    wanted = Some(Purpose::SaveTake);
                }
                widgets::rest(ui, |ui| {
                    ui.label(RichText::new(name).color(theme::FUNCTION));
                    let about = match kept.iter().any(|other| other.sample.name == *name) {
                        true => theme::dim(format!("a take of {}", seconds(&take.sample))),
                        false => RichText::new("too long to be kept with the project").color(theme::WARNING),
                    };
                    ui.add(Label::new(about).truncate());
                });
            });
        }
        wanted
    }

    fn preview(&mut self, ui: &mut Ui, live: &Live<'_>, file: usize) {
        let library = live.playing.score.library();
        let Some(entry) = library.entries().iter().find(|entry| entry.files.contains(&file)) else { return };
        ui.add_space(6.0);
        if let Some(part) = self.waveform.show(ui, &library.files()[file].sample, &library.name_of(entry, file)) {
            audition(live, file, part);
        }
        ui.add_space(6.0);
    }

    fn list(&mut self, ui: &mut Ui, live: &Live<'_>) {
        widgets::plate(theme::NIGHT, 4, 4).corner_radius(theme::RADIUS).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = egui::ScrollArea::vertical().id_salt("samples").auto_shrink(false);
            area.show_rows(ui, ui.spacing().interact_size.y, self.rows.len(), |ui, shown| {
                for row in &self.rows[shown] {
                    if line(ui, live, row, row.name == self.chosen) {
                        self.chosen.clone_from(&row.name);
                        audition(live, row.file, [0.0, 1.0]);
                    }
                }
            });
        });
    }
}

fn buttons(ui: &mut Ui, live: &Live<'_>) -> Option<Purpose> {
    let all = [
        ("Add file…", Purpose::SampleFile, "Give one sound a name"),
        ("Add folder…", Purpose::SampleFolder, "Give a kit a name. Its files and subfolders are names too"),
        ("Collect…", Purpose::Collect, "Save the scene with copies of all its files, in one folder"),
    ];
    let mut wanted = None;
    ui.horizontal(|ui| {
        for (label, purpose, help) in all {
            wanted = wanted.or(ui.button(label).on_hover_text(help).clicked().then_some(purpose));
        }
        if ui.button("Reload").on_hover_text("Read the folders again, and forget files that were removed").clicked() {
            live.project.reload_terrain();
        }
    });
    wanted
}

/// True when it is clicked.
fn line(ui: &mut Ui, live: &Live<'_>, row: &Row, is_chosen: bool) -> bool {
    let mut clicked = false;
    widgets::from_right(ui, |ui| {
        if let Some(key) = row.key.clone()
            && widgets::quiet(ui, "Remove").on_hover_text("Take it out of the scene. The files stay").clicked()
        {
            live.project.edit(move |document| {
                document.remove(Section::Samples, &key);
                Ok(())
            });
        }
        let colour = if row.is_missing { theme::WARNING } else { theme::FAINT };
        ui.scope(|ui| {
            ui.set_max_width(ui.available_width() / 2.0);
            ui.add(Label::new(RichText::new(&row.detail).color(colour)).truncate());
        });
        widgets::rest(ui, |ui| {
            ui.add_space(if row.key.is_some() { 0.0 } else { 14.0 });
            let name = RichText::new(&row.name).color(if row.key.is_some() { theme::FUNCTION } else { theme::TEXT });
            clicked = ui.add(Button::selectable(is_chosen, name).truncate()).clicked();
        });
    });
    clicked
}

/// Plays the part between two shares of a file.
fn audition(live: &Live<'_>, file: usize, part: [f32; 2]) {
    live.project.send(Command::AuditionPart { sound: live.terrain().samples().len() + file, part });
}

fn rows(library: &Library, search: &str) -> Vec<Row> {
    let mut rows = Vec::new();
    for entry in library.entries() {
        rows.push(Row {
            name: entry.name.clone(),
            detail: entry.written.clone(),
            key: Some(entry.name.clone()),
            file: entry.files.start,
            is_missing: entry.root.is_none(),
        });
        for (index, file) in entry.files.clone().enumerate().filter(|_| entry.is_folder) {
            let is_missing = library.files()[file].path.is_none();
            let length = if is_missing { "missing".to_owned() } else { seconds(&library.files()[file].sample) };
            let numbered = format!("{}:{index}", entry.name);
            let detail = if library.find(&numbered) == Some(file) { format!("{numbered}   {length}") } else { length };
            rows.push(Row { name: library.name_of(entry, file), detail, key: None, file, is_missing });
        }
    }
    rows.retain(|row| row.name.to_lowercase().contains(search));
    rows
}

fn seconds(sample: &Sample) -> String {
    format!("{:.2} s", sample.seconds())
}
