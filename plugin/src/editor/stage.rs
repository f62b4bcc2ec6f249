//! The code over the world, as large as it fits, for an audience.

use egui::{Color32, Rect, RichText, Ui, Vec2, vec2};
use wavefolk_core::problem::Owner;

use super::code::{self, LINE_HEIGHT, Sheets, Style};
use super::live::{Live, title};
use super::session::EditorSession;
use super::text::Rows;
use super::{bars, notices, theme, widgets};

/// Mercury's limit, which keeps the code large enough to read and makes a performer let go of old parts.
const MOST_LINES: usize = 30;
const SIZES: std::ops::RangeInclusive<u8> = 11..=40;
const MARGIN: Vec2 = vec2(32.0, 22.0);
const BAR: f32 = 40.0;
/// The heights of a snippet's name and of the gap after it, in font sizes.
const NAME: f32 = 1.2;
const GAP: f32 = 1.1;

pub fn show(ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) {
    let whole = ui.max_rect();
    notices::banners(ui, live, || session.settings.stage = false);
    let space = ui.available_rect_before_wrap().shrink2(MARGIN).with_max_y(whole.bottom() - BAR);

    let mut snippets = Vec::from_iter(live.owners().into_iter().map(|owner| (live.project.draft(&owner), owner)));
    snippets.retain(|(text, owner)| !text.trim().is_empty() || *owner == session.settings.tab);
    let lines: usize = snippets.iter().map(|(text, _)| text.lines().count()).sum();
    let spare_lines = session.settings.line_limit.then(|| MOST_LINES.saturating_sub(lines));
    // When the whole scene would be too small to read, the open tab has the stage to itself.
    let size = fitting_size(ui, live, &snippets, space.size()).or_else(|| {
        snippets.retain(|(_, owner)| *owner == session.settings.tab);
        fitting_size(ui, live, &snippets, space.size())
    });
    let style = Style { size: size.unwrap_or((*SIZES.start()).into()), stage: true, min_height: 0.0, spare_lines };

    widgets::region(ui, "snippets", space.expand2(vec2(MARGIN.x, 0.0)), |ui| {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            widgets::plate(Color32::TRANSPARENT, MARGIN.x as i8, 0).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                snippets.iter().for_each(|(_, owner)| snippet(ui, live, session, sheets, owner, style));
            });
        });
    });
    let foot = Rect::from_min_max(whole.left_bottom() - vec2(0.0, BAR), whole.max);
    widgets::region(ui, "controls", foot, |ui| controls(ui, live, session, sheets, lines));
}

/// The largest size at which all the snippets fit.
fn fitting_size(ui: &Ui, live: &Live<'_>, snippets: &[(String, Owner)], space: Vec2) -> Option<f32> {
    let advance = code::advance(ui, 20.0) / 20.0;
    let fits = |size: f32| {
        let columns = ((space.x - code::MARGIN) / (advance * size)) as usize;
        let height = |(text, owner): &(String, Owner)| {
            let rows = Rows::wrap(text, columns).len() + 2 * live.problems_of(owner).count();
            rows as f32 * (size * LINE_HEIGHT).round() + size * (NAME + gap(text))
        };
        // Past the size of the editor's own code, a line would sooner be smaller than wrapped.
        let widest = snippets.iter().flat_map(|(text, _)| text.lines()).map(|line| line.chars().count()).max();
        (size <= 16.0 || widest <= Some(columns)) && snippets.iter().map(height).sum::<f32>() <= space.y
    };
    let sizes = Vec::from_iter(SIZES.map(f32::from));
    sizes[..sizes.partition_point(|size| fits(*size))].last().copied()
}

fn snippet(
    ui: &mut Ui,
    live: &Live<'_>,
    session: &mut EditorSession,
    sheets: &mut Sheets,
    owner: &Owner,
    style: Style,
) {
    let (rect, _) = ui.allocate_exact_size(vec2(0.0, style.size * NAME), egui::Sense::hover());
    let font = theme::bold((style.size * 0.75).round().max(10.0));
    ui.painter().text(rect.left_center(), egui::Align2::LEFT_CENTER, title(owner), font, live.colour(owner));
    let take_focus = *owner == session.settings.tab && std::mem::take(&mut session.focus_code);
    let sheet = sheets.get(live, owner);
    if sheet.show(ui, live, style, take_focus).is_pointer_button_down_on() {
        session.settings.tab = owner.clone();
    }
    ui.add_space(style.size * gap(sheet.text()));
}

/// An empty last row is gap enough, so the next name moves up into it.
fn gap(text: &str) -> f32 {
    if text.ends_with('\n') { GAP - LINE_HEIGHT } else { GAP }
}

/// They fade while the pointer rests.
fn controls(ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets, lines: usize) {
    let awake =
        ui.input(|input| input.pointer.time_since_last_movement() < 2.5) || ui.rect_contains_pointer(ui.max_rect());
    ui.multiply_opacity(0.2 + 0.8 * ui.ctx().animate_bool_with_time(egui::Id::unique("stage controls"), awake, 0.5));
    widgets::plate(Color32::TRANSPARENT, MARGIN.x as i8, 6).show(ui, |ui| {
        widgets::from_right(ui, |ui| {
            if ui.button("Leave stage").on_hover_text("Ctrl+G").clicked() {
                session.settings.stage = false;
                session.focus_code = true;
            }
            bars::panic_button(ui, live);
            widgets::rest(ui, |ui| {
                code::run_button(ui, live, session, sheets);
                if ui.add_enabled(live.has_room(), egui::Button::new("Add agent")).clicked() {
                    live.add_agent(session, None);
                }
                for (label, name, step) in [("‹", "Previous tab", -1), ("›", "Next tab", 1)] {
                    if ui.button(label).accessible_name(name).on_hover_text(name).clicked() {
                        live.step_tab(session, step);
                    }
                }
                let limit = &mut session.settings.line_limit;
                session.focus_code |= ui.checkbox(limit, format!("{MOST_LINES}-line limit")).changed();
                if *limit {
                    let colour = if lines >= MOST_LINES { theme::WARNING } else { theme::DIM };
                    ui.label(RichText::new(format!("{lines} used")).color(colour));
                }
            });
        });
    });
}
