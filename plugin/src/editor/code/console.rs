//! What the snippets print, and what the project reports.

use egui::text::LayoutJob;
use egui::{FontId, Label, TextFormat, Ui};
use wavefolk_core::problem::Owner;

use crate::editor::live::Live;
use crate::editor::{theme, widgets};
use crate::project::ConsoleKind;

const CLOSED: f32 = 28.0;

/// With nothing to show, it leaves the room to the code.
pub fn height(live: &Live<'_>, open: bool, page: f32) -> f32 {
    if open && !live.project.console().is_empty() { (page * 0.17).clamp(80.0, 150.0) } else { CLOSED }
}

pub fn show(ui: &mut Ui, live: &Live<'_>, open: &mut bool) {
    ui.painter().hline(ui.max_rect().x_range(), ui.max_rect().top() + 0.5, (1.0, theme::LINE));
    ui.spacing_mut().item_spacing.y = 0.0;
    let lines = if *open { live.project.console() } else { Vec::new() };
    widgets::plate(egui::Color32::TRANSPARENT, 6, 3).show(ui, |ui| {
        widgets::from_right(ui, |ui| {
            if !lines.is_empty() && widgets::quiet(ui, "Clear").clicked() {
                live.project.clear_console();
            }
            widgets::rest(ui, |ui| {
                let label = if *open { "▾ Console" } else { "▸ Console" };
                *open ^= widgets::quiet(ui, label).accessible_name("Console").clicked();
                if *open && lines.is_empty() {
                    ui.label(egui::RichText::new("print(value) writes here").size(11.5).color(theme::FAINT));
                }
            });
        });
    });
    if lines.is_empty() {
        return;
    }
    let font = FontId::monospace(11.5);
    let height = ui.fonts_mut(|fonts| fonts.row_height(&font));
    let area = egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).stick_to_bottom(true);
    widgets::plate(egui::Color32::TRANSPARENT, 14, 0).show(ui, |ui| {
        area.max_height(ui.available_height() - 6.0).show_rows(ui, height, lines.len(), |ui, shown| {
            for line in &lines[shown] {
                let mut job = LayoutJob::default();
                // A copy's number follows its agent's name.
                let names = [Some(&*line.source), line.source.rsplit_once(' ').map(|(name, _)| name)];
                let agent = names
                    .into_iter()
                    .flatten()
                    .map(|name| Owner::Agent(name.into()))
                    .find(|agent| live.playing.code(agent).is_some());
                let source = agent.map_or(theme::DIM, |agent| live.colour(&agent));
                let (gap, ink) = (if line.source.is_empty() { "" } else { " " }, ink(line.kind));
                job.append(&format!("{}{gap}", line.source), 0.0, TextFormat::simple(font.clone(), source));
                job.append(&line.text, 0.0, TextFormat::simple(font.clone(), ink));
                ui.add(Label::new(job).truncate());
            }
        });
    });
}

fn ink(kind: ConsoleKind) -> egui::Color32 {
    match kind {
        ConsoleKind::Print => theme::TEXT,
        ConsoleKind::Error => theme::ERROR,
        ConsoleKind::Notice => theme::WARNING,
    }
}
