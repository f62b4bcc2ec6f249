//! One preset or part in a list.

use egui::{Button, Label, Popup, RichText, Sense, Ui, UiBuilder, WidgetInfo};

use crate::editor::live::Live;
use crate::editor::{theme, widgets};
use crate::project::{Listing, PresetSource};

/// A click loads a preset, and adds a part.
pub fn show(ui: &mut Ui, live: &Live<'_>, listing: &Listing, is_part: bool, is_current: bool) {
    let card = ui.scope_builder(UiBuilder::new().sense(Sense::click()), |ui| {
        let fill = match ui.response() {
            response if response.hovered() || response.has_focus() => theme::RAISED,
            _ if is_current => theme::PANEL.lerp_to_gamma(theme::ACCENT, 0.09),
            _ => theme::PANEL,
        };
        widgets::plate(fill, 10, 6).corner_radius(theme::RADIUS).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            widgets::from_right(ui, |ui| title(ui, live, listing, is_part, is_current));
            let (words, ink) =
                listing.fault.as_ref().map_or((&listing.about.description, theme::DIM), |it| (it, theme::ERROR));
            if !words.is_empty() {
                let mut job = egui::text::LayoutJob::simple(
                    Vec::from_iter(words.split_whitespace()).join(" "),
                    egui::FontId::proportional(11.5),
                    ink,
                    ui.available_width(),
                );
                job.wrap.max_rows = 3;
                ui.label(ui.painter().layout_job(job));
            }
            macros(ui, listing);
        });
    });
    let verb = if is_part { "Add" } else { "Load" };
    card.response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, format!("{verb} {}", listing.name)));
    match card.response.clicked() {
        true if is_part => live.project.add_part(&listing.source, None),
        true => live.project.load_from_library(&listing.source),
        false => {}
    }
}

fn title(ui: &mut Ui, live: &Live<'_>, listing: &Listing, is_part: bool, is_current: bool) {
    Popup::menu(&widgets::key(ui, "···", &format!("{} menu", listing.name), None))
        .show(|ui| menu(ui, live, listing, is_part));
    let tags = widgets::clipped_small(ui, &listing.about.tags.join(" · "), ui.available_width() * 0.55, theme::FAINT);
    ui.label(tags);
    let name = RichText::new(listing.name.replace(char::is_control, " ")).font(theme::bold(12.5));
    widgets::rest(ui, |ui| {
        ui.add(Label::new(name.color(if is_current { theme::ACCENT } else { theme::TEXT })).truncate())
    });
}

fn macros(ui: &mut Ui, listing: &Listing) {
    let mut job = egui::text::LayoutJob::default();
    let format = |font, ink| egui::TextFormat { valign: egui::Align::Center, ..egui::TextFormat::simple(font, ink) };
    for index in (0..listing.about.macros.len()).filter(|index| !listing.about.macro_name(*index).is_empty()) {
        let gap = if job.is_empty() { 0.0 } else { 10.0 };
        job.append(&(index + 1).to_string(), gap, format(theme::bold(10.0), theme::ACCENT.gamma_multiply(0.7)));
        job.append(listing.about.macro_name(index), 4.0, format(egui::FontId::proportional(11.0), theme::FAINT));
    }
    if !job.is_empty() {
        ui.add_space(2.0);
        ui.add(Label::new(job).truncate());
    }
}

fn menu(ui: &mut Ui, live: &Live<'_>, listing: &Listing, is_part: bool) {
    widgets::roomy_menu(ui);
    ui.set_max_width(240.0);
    // The further agents of a part come with it as it needs them.
    let agents = &listing.agents[..if is_part { listing.agents.len().min(1) } else { listing.agents.len() }];
    ui.label(theme::dim(if agents.is_empty() { "It has no agent" } else { "Add to this scene" }).small());
    egui::ScrollArea::vertical().max_height(280.0).show(ui, |ui| {
        for agent in agents {
            let item = ui.add_enabled(live.has_room(), Button::new(agent).truncate());
            if item.accessible_name(format!("Add the agent {agent}")).clicked() {
                live.project.add_part(&listing.source, Some(agent));
            }
        }
    });
    if let PresetSource::File(file) = &listing.source {
        ui.separator();
        ui.menu_button("Delete", |ui| {
            if ui.button("Delete its file for good").clicked() {
                live.project.delete_from_library(file);
            }
        });
    }
}
