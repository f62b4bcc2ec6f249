//! The form that saves the scene as a preset, or one of its agents as a part.

use egui::{ComboBox, Key, RichText, Ui};
use wavefolk_core::samples::paths::fold;

use super::shelves::{Shelf, Shelves};
use crate::editor::live::Live;
use crate::editor::{theme, widgets};
use crate::project::{About, PresetSource, SaveRequest};

pub struct SaveForm {
    /// For a part.
    agent: Option<String>,
    name: String,
    description: String,
    tags: String,
    has_had_focus: bool,
}

impl SaveForm {
    pub fn preset(live: &Live<'_>) -> Self {
        let (About { description, tags, .. }, name) = (About::read(&live.scene().about), live.scene().name.clone());
        Self { agent: None, name, description, tags: tags.join(", "), has_had_focus: false }
    }

    pub fn part(live: &Live<'_>, agent: String) -> Self {
        let description = format!("From {}.", live.scene().name);
        Self { name: agent.clone(), agent: Some(agent), description, tags: String::new(), has_had_focus: false }
    }

    /// False once it is closed.
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, shelves: &Shelves) -> bool {
        let mut is_open = true;
        ui.add_space(4.0);
        let plate = widgets::plate(theme::PANEL, 12, 10).corner_radius(theme::RADIUS).stroke((1.0, theme::LINE));
        plate.show(ui, |ui| {
            ui.heading(if self.agent.is_some() { "Save an agent as a part" } else { "Save as a preset" });
            self.choose_agent(ui, live);
            let is_entered = self.fields(ui);
            let shelf = if self.agent.is_some() { Shelf::Parts } else { Shelf::Presets };
            let name = self.name.trim();
            let replaces = shelves.users(shelf).find_map(|listing| match &listing.source {
                PresetSource::File(file) if fold(&listing.name) == fold(name) => Some(file.clone()),
                _ => None,
            });
            widgets::from_right(ui, |ui| {
                let verb = if replaces.is_some() { "Replace" } else { "Save to Library" };
                let is_clicked = ui.add_enabled_ui(!name.is_empty(), |ui| widgets::primary(ui, verb)).inner.clicked();
                is_open = !ui.button("Cancel").clicked();
                if replaces.is_some() {
                    widgets::rest(ui, |ui| {
                        ui.label(RichText::new("One of yours has this name.").color(theme::WARNING))
                    });
                }
                // Enter alone replaces nothing.
                if is_clicked || is_entered && replaces.is_none() && !name.is_empty() {
                    let mut about = About::read(&live.scene().about);
                    about.set_tags(&self.tags);
                    about.set_description(&self.description);
                    live.project.save_to_library(SaveRequest {
                        agent: self.agent.clone(),
                        name: name.into(),
                        about,
                        replaces,
                    });
                    is_open = false;
                }
            });
        });
        is_open
    }

    fn choose_agent(&mut self, ui: &mut Ui, live: &Live<'_>) {
        let Some(chosen) = &mut self.agent else { return };
        let before = chosen.clone();
        widgets::field(ui, "Agent", |ui| {
            let menu = ComboBox::from_id_salt("agent").selected_text(&before).width(160.0).truncate();
            let shown = menu.show_ui(ui, |ui| {
                widgets::roomy_menu(ui);
                for agent in &live.scene().agents {
                    ui.selectable_value(chosen, agent.name.clone(), &agent.name);
                }
            });
            shown.response.accessible_name("Agent");
        });
        if self.name == before {
            self.name.clone_from(chosen);
        }
    }

    /// True when Enter is pressed in one.
    fn fields(&mut self, ui: &mut Ui) -> bool {
        let mut is_entered = false;
        for (label, text, hint) in
            [("Name", &mut self.name, ""), ("About", &mut self.description, ""), ("Tags", &mut self.tags, "dub, bass")]
        {
            let line = |ui: &mut Ui| ui.add(widgets::line(text, ui.available_width()).hint_text(hint));
            let field = widgets::field(ui, label, line).accessible_name(label);
            if !std::mem::replace(&mut self.has_had_focus, true) {
                widgets::focus_whole(&field, text);
                ui.scroll_to_rect_animation(field.rect.expand(120.0), None, egui::style::ScrollAnimation::none());
            }
            is_entered |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        }
        is_entered
    }
}
