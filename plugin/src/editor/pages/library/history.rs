//! The runs of this instance, the latest first.

use std::sync::Arc;

use egui::{Label, RichText, Ui};

use super::recovery::age;
use crate::editor::live::Live;
use crate::editor::{theme, widgets};
use crate::project::Run;

pub fn show(ui: &mut Ui, live: &Live<'_>) {
    ui.spacing_mut().item_spacing.y = 4.0;
    ui.add_space(4.0);
    for (index, run) in live.project.runs().iter().rev().enumerate() {
        widgets::list_item(ui, index, run.number, |ui| {
            widgets::plate(theme::PANEL, 10, 6)
                .corner_radius(theme::RADIUS)
                .show(ui, |ui| row(ui, live, run, index == 0));
        });
    }
    ui.add_space(6.0);
    let words = "Each run is listed here until the plugin is removed or its project is closed.";
    ui.add(Label::new(RichText::new(words).small().color(theme::FAINT)).wrap());
}

fn row(ui: &mut Ui, live: &Live<'_>, run: &Arc<Run>, is_playing: bool) {
    ui.spacing_mut().item_spacing.y = 2.0;
    widgets::from_right(ui, |ui| {
        if is_playing {
            ui.add_sized([78.0, 22.0], Label::new(RichText::new("Playing").color(theme::ACCENT)));
        } else {
            let button = ui.add_sized([78.0, 22.0], egui::Button::new("Bring back"));
            let button = button.accessible_name(format!("Bring back run {}", run.number));
            if button.on_hover_text("Play this again, as a new run. Undo brings back any drafts").clicked() {
                live.project.bring_back(run.clone());
            }
        }
        ui.label(RichText::new(age(run.at)).small().color(theme::FAINT));
        widgets::rest(ui, |ui| {
            ui.label(RichText::new(run.number.to_string()).small().color(theme::FAINT));
            ui.add(
                Label::new(RichText::new(run.change.replace(char::is_control, " ")).font(theme::bold(12.5))).truncate(),
            );
        });
    });
    for ((sign, ink), lines) in [("−", theme::FAINT), ("+", theme::STRING)].into_iter().zip(&run.lines) {
        for line in lines {
            ui.add(Label::new(RichText::new(format!("{sign} {line}")).monospace().size(11.0).color(ink)).truncate());
        }
    }
}
