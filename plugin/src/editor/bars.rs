//! The rows along the top and the bottom of the window.

use egui::{Align, Button, Color32, CursorIcon, Label, Layout, RichText, Sense, Stroke, Ui, ViewportCommand, vec2};
use wavefolk_core::engine::Command;

use super::live::Live;
use super::session::{EditorSession, Page, SMALLEST};
use super::{keyboard, theme, widgets};
use crate::params::Control;

pub const HEAD: f32 = 38.0;
pub const STATUS: f32 = 34.0;
/// With less, the scene's name needs it all.
const ROOM_FOR_OUR_NAME: f32 = 240.0;

/// A row that fills its region, laid out from the right.
fn bar(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    widgets::plate(Color32::TRANSPARENT, 10, 0)
        .show(ui, |ui| ui.with_layout(Layout::right_to_left(Align::Center), contents));
}

/// Gives 1 when the next preset is asked for, and -1 for the previous one.
pub fn title(ui: &mut Ui, live: &Live<'_>, tools: impl FnOnce(&mut Ui)) -> Option<isize> {
    let mut step = None;
    bar(ui, |ui| {
        tools(ui);
        widgets::rest(ui, |ui| {
            let (mark, _) = ui.allocate_exact_size(vec2(20.0, 20.0), Sense::hover());
            // The wavefronts of a source that moves to the right.
            for (radius, strength) in [(9.0, 0.45), (5.6, 0.8)] {
                let stroke = Stroke::new(1.3, theme::ACCENT.gamma_multiply(strength));
                ui.painter().circle_stroke(mark.center() + vec2(0.4 * (9.0 - radius), 0.0), radius, stroke);
            }
            ui.painter().circle_filled(mark.center() + vec2(2.7, 0.0), 2.3, theme::ACCENT);
            if ui.available_width() >= ROOM_FOR_OUR_NAME {
                ui.label(RichText::new("wavefolk").font(theme::bold(14.5)));
            }
            ui.spacing_mut().item_spacing.x = 0.0;
            for (face, name, by) in [("‹", "Previous preset", -1), ("›", "Next preset", 1)] {
                step = widgets::key(ui, face, name, None).clicked().then_some(by).or(step);
            }
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.add_space(4.0);
            if live.project.file().is_some() && live.project.unsaved() {
                let mark = ui.label(RichText::new("•").color(theme::WARNING));
                mark.on_hover_text("Changed since its file was saved (Ctrl+S)");
            }
            let name = ui.add(Label::new(&live.scene().name).truncate());
            if !live.scene().about.is_empty() {
                name.on_hover_text(&live.scene().about);
            }
        });
    });
    step
}

pub fn pages(ui: &mut Ui, session: &mut EditorSession) {
    bar(ui, |ui| {
        if ui.button("Stage").on_hover_text("Code over the world, for an audience (Ctrl+G)").clicked() {
            session.settings.stage = true;
            session.focus_code = true;
        }
        let pages = [
            (Page::Code, "Code"),
            (Page::Scene, "Scene"),
            (Page::Samples, "Samples"),
            (Page::Library, "Library"),
            (Page::Reference, "Reference"),
            (Page::Setup, "Setup"),
        ];
        let lit = if session.page == Page::Export { Page::Library } else { session.page };
        widgets::rest(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            for (page, label) in pages {
                if widgets::choice(ui, label, page == lit).clicked() {
                    session.page = page;
                    session.focus_code |= page == Page::Code;
                }
            }
        });
    });
}

pub fn status(ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession) {
    bar(ui, |ui| {
        ui.add_space(6.0);
        panic_button(ui, live);
        ui.allocate_ui(vec2(250.0, 22.0), |ui| {
            widgets::control_menu(ui, live.project, Control::Master, "Master", |_| {});
            widgets::readout(ui, live.project, Control::Master);
            widgets::rest(ui, |ui| {
                let limiting = live.snapshot.limiter < 0.98 && live.snapshot.age > 0.0;
                let (label, colour) = if limiting { ("Limiting", theme::WARNING) } else { ("Master", theme::DIM) };
                ui.add_sized([48.0, 20.0], Label::new(RichText::new(label).color(colour)));
                let peak = live.snapshot.peaks.iter().copied().fold(0.0, f32::max);
                widgets::fader(ui, live.project, session, Control::Master, Some(peak), theme::ACCENT);
            });
        });
        widgets::rest(ui, |ui| {
            transport(ui, live);
            ui.add_space(6.0);
            let mut free = live.project.value(Control::Clock) >= 0.5;
            if widgets::choices(ui, &mut free, &[(false, "Host"), (true, "Free")]) {
                live.project.set(Control::Clock, f32::from(free));
            }
            ui.add_space(6.0);
            load(ui, live.project.load());
            if let Some(keys) = &live.snapshot.keys {
                keyboard::show(ui, keys);
            }
        });
    });
    resize_corner(ui, session);
}

pub fn panic_button(ui: &mut Ui, live: &Live<'_>) {
    let button = Button::new(RichText::new("Panic").color(theme::ERROR));
    if ui.add(button).on_hover_text("Cut every voice, tail and MIDI note (Ctrl+P)").clicked() {
        live.project.send(Command::Panic);
    }
}

fn transport(ui: &mut Ui, live: &Live<'_>) {
    let snapshot = live.snapshot;
    let playing = snapshot.playing && live.running;
    let beat = if playing { 1.0 - snapshot.beats.rem_euclid(1.0) as f32 } else { 0.0 };
    let (lamp, _) = ui.allocate_exact_size(vec2(12.0, 12.0), Sense::hover());
    ui.painter().circle_filled(lamp.center(), 4.0, theme::LINE.lerp_to_gamma(theme::ACCENT, beat * beat));
    let bar = snapshot.bar.bar.floor() + 1.0;
    let within = (snapshot.bar.bar.rem_euclid(1.0) * snapshot.bar.metre.0 + 1e-6).floor() + 1.0;
    let colour = if playing { theme::TEXT } else { theme::FAINT };
    ui.label(RichText::new(format!("{bar:>3}.{within}")).monospace().color(colour)).on_hover_text("Bar and beat");
    if snapshot.catching_up {
        let why = "The world is being played from the top to this place. Until it is here, the parts on the grid play";
        ui.label(RichText::new("Catching up").color(theme::WARNING)).on_hover_text(why);
    } else {
        ui.label(RichText::new(format!("{:>6.1} bpm", snapshot.tempo)).monospace().color(theme::DIM));
    }
}

fn load(ui: &mut Ui, load: f32) {
    let (rect, _) = ui.allocate_exact_size(vec2(40.0, 5.0), Sense::hover());
    let colour = if load > 0.7 { theme::WARNING } else { theme::DIM };
    ui.painter().rect_filled(rect, 2.5, theme::NIGHT);
    ui.painter().rect_filled(rect.with_max_x(rect.left() + rect.width() * load.clamp(0.05, 1.0)), 2.5, colour);
    ui.label(RichText::new(format!("Load {:.0}%", 100.0 * load)).small().color(colour))
        .on_hover_text("The share of real time that this instance's audio takes");
}

/// Not every host puts a handle on a plugin's window.
fn resize_corner(ui: &mut Ui, session: &EditorSession) {
    let corner = ui.max_rect().max;
    let rect = egui::Rect::from_min_max(corner - vec2(13.0, 13.0), corner);
    let response = ui.interact(rect, egui::Id::unique("resize"), Sense::DRAG).on_hover_cursor(CursorIcon::ResizeNwSe);
    for reach in [6.0, 10.0] {
        ui.painter()
            .line_segment([corner - vec2(reach, 3.0), corner - vec2(3.0, reach)], Stroke::new(1.0, theme::FAINT));
    }
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        let size = (pointer.to_vec2() + rect.size() / 2.0).round().max(SMALLEST);
        if size != session.settings.size {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
        }
    }
}
