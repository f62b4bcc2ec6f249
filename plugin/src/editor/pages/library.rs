//! Scene files and presets.

use egui::{Label, RichText, Sense, Ui, UiBuilder, WidgetInfo};
use wavefolk_core::presets::{self, Preset};
use wavefolk_core::scene::{FORMAT, Scene};

use super::browser::Purpose;
use super::recovery::Recovery;
use crate::editor::live::Live;
use crate::editor::session::Page;
use crate::editor::{theme, widgets};

#[derive(Default)]
pub struct Library {
    /// Each preset with its title and description, by group. Read when the page is first shown.
    shelf: Vec<(&'static Preset, String, String)>,
    search: String,
    recovery: Recovery,
}

impl Library {
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, page: &mut Page) -> Option<Purpose> {
        if self.shelf.is_empty() {
            let read =
                |preset: &'static Preset| Scene::parse(preset.text).ok().map(|scene| (preset, scene.name, scene.about));
            self.shelf = presets::ALL.iter().filter_map(read).collect();
            self.shelf.sort_by_key(|(preset, ..)| presets::ALL.iter().position(|other| other.group == preset.group));
        }
        let mut wanted = None;
        widgets::page(ui, "library", |ui| {
            widgets::section(ui, "Scene file");
            wanted = file(ui, live);
            ui.horizontal(|ui| {
                if ui.button("Export…").clicked() {
                    *page = Page::Export;
                }
                ui.label(theme::dim("A range of bars as audio, stems or MIDI").small());
            });
            self.recovery.show(ui, live);
            ui.add_space(8.0);
            ui.add(widgets::line(&mut self.search, f32::INFINITY).hint_text("Search the presets"))
                .accessible_name("Search");
            let search = self.search.to_lowercase();
            let found = self.shelf.iter().filter(|(preset, title, about)| {
                [preset.name, preset.group, title, about].iter().any(|text| text.to_lowercase().contains(&search))
            });
            ui.spacing_mut().item_spacing.y = 2.0;
            let mut group = None;
            for (preset, title, about) in found {
                if group.replace(preset.group) != Some(preset.group) {
                    widgets::section(ui, preset.group);
                    ui.add_space(2.0);
                }
                if card(ui, title, about, *title == live.scene().name) {
                    live.project.load_preset(preset);
                }
            }
        });
        wanted
    }
}

fn file(ui: &mut Ui, live: &Live<'_>) -> Option<Purpose> {
    let (project, mut wanted) = (live.project, None);
    ui.horizontal(|ui| {
        if ui.button("New").on_hover_text("An empty scene. Undo brings this one back").clicked() {
            project.load_text(&format!("format = {FORMAT}\n"));
        }
        for (label, purpose) in [("Open…", Purpose::Open), ("Save", Purpose::Save), ("Save as…", Purpose::SaveAs)] {
            if ui.button(label).clicked() {
                wanted = Some(purpose);
            }
        }
        let mut following = project.following();
        let follow = ui.add_enabled(project.file().is_some(), egui::Checkbox::new(&mut following, "Follow the file"));
        if follow.on_hover_text("Run the file whenever another editor saves it").changed() {
            project.follow(following);
        }
    });
    let state = match project.file() {
        Some(file) => {
            format!("{}{}", file.display(), if project.unsaved() { " (changed since it was saved)" } else { "" })
        }
        None => "This scene is kept in the host's project. It has no file of its own.".into(),
    };
    ui.label(theme::dim(state).small());
    if !live.edited.is_empty() {
        ui.label(
            RichText::new("A file holds the code that plays. Run your drafts to save them too.")
                .small()
                .color(theme::WARNING),
        );
    }
    wanted
}

/// True when it is clicked.
fn card(ui: &mut Ui, title: &str, about: &str, current: bool) -> bool {
    let card = ui.scope_builder(UiBuilder::new().id_salt(title).sense(Sense::click()), |ui| {
        let lit = ui.response().hovered() || ui.response().has_focus();
        widgets::plate(if lit { theme::RAISED } else { theme::PANEL }, 10, 7).corner_radius(theme::RADIUS).show(
            ui,
            |ui| {
                ui.take_available_width();
                ui.label(RichText::new(title).font(theme::bold(12.5)).color(if current {
                    theme::ACCENT
                } else {
                    theme::TEXT
                }));
                if !about.is_empty() {
                    ui.add(
                        Label::new(theme::dim(about.split_whitespace().collect::<Vec<_>>().join(" ")).size(11.5))
                            .wrap(),
                    );
                }
            },
        );
    });
    card.response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, format!("Load {title}")));
    card.response.clicked()
}
