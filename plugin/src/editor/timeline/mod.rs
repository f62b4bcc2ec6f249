//! The timeline under the world: a piano roll for each agent, played and to come.

mod axis;
mod lane;
mod notes;
mod origins;
mod ruler;
mod worker;

use egui::{
    Align2, CursorIcon, FontId, Label, Rangef, Rect, Response, RichText, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2,
};
use wavefolk_core::engine::Section;
use wavefolk_core::problem::Owner;

use super::code::Sheets;
use super::live::Live;
use super::session::EditorSession;
use super::{theme, widgets};
use axis::{Axis, Window};
use lane::{Lane, note_name};
pub use notes::Notes;
use notes::Shown;
use origins::{Origin, Origins};
pub use ruler::place;

/// The width of the agents' names.
const GUTTER: f32 = 62.0;
const LEAST_LANE: f32 = 14.0;
/// The open agent's lane is so many times as high as the others.
const OPEN_LANE: f32 = 2.0;
/// The most notes that all lanes together draw.
const NOTES: usize = 8000;
/// **Fit** shows at least so many bars.
const FITTED_BARS: f64 = 16.0;

#[derive(Default)]
pub struct Timeline {
    window: Window,
    /// Where the notes were drawn in the last frame, and how.
    axis: Option<Axis>,
    /// Points by which the lanes are scrolled up, and the tab that they were last scrolled to.
    scroll: f32,
    shown: Option<Owner>,
}

impl Timeline {
    /// For a row that runs from the right.
    pub fn tools(&mut self, ui: &mut Ui, live: &Live<'_>) {
        let Some(axis) = self.axis else { return };
        for (face, name, factor) in [("+", "Fewer bars", 2.0), ("−", "More bars", 0.5)] {
            if widgets::key(ui, face, name, None).clicked() {
                self.window.zoom(factor, axis.beats_at(axis.across.center()));
            }
        }
        if widgets::quiet(ui, "Fit").on_hover_text("Show the whole song").clicked() {
            self.window.fit(song_end(live), axis.across);
        }
        if widgets::choice(ui, "Follow", self.window.follows).on_hover_text("Keep the playhead in view").clicked() {
            self.window.follows ^= true;
        }
        if let Some(doubt) = live.notes.outlook().and_then(|outlook| outlook.doubt) {
            ui.add(Label::new(RichText::new("Rough ").color(theme::WARNING)).extend()).on_hover_text(doubt);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) {
        let (names, song) = rect.split_left_right_at_x((rect.left() + GUTTER).round());
        let (ruler, lanes) = song.split_top_bottom_at_y(song.top() + ruler::HEIGHT);
        let response = ui.interact(song, ui.make_persistent_id("timeline"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Notes"));
        let axis = *self.axis.insert(self.window.axis(song.x_range(), live.snapshot, ui.pixels_per_point()));
        live.notes.look_at(&axis.seen());

        let painter = ui.painter_at(song);
        ui.painter().rect_filled(rect, 0.0, theme::PAPER);
        painter.rect_filled(lanes, 0.0, theme::NIGHT);
        if let Some(brace) = ruler::paint_loop(&painter, (ruler, lanes), &axis, live.snapshot) {
            let (start, end) = live.snapshot.cycle.unwrap_or_default();
            let [start, end] = [start, end].map(|beats| place(&live.snapshot.bars, beats));
            label(ui, brace, "loop", &format!("The host's loop, from {start} to {end}"));
        }
        ruler::paint_grid(&painter, (ruler, lanes), &axis, &live.snapshot.bars);

        let agents = live.notes.run().into_iter().flat_map(|run| run.agents.iter().zip(&run.playing.scene.agents));
        let agents = Vec::from_iter(agents.filter(|(origins, _)| origins.has_voices() || !origins.sections.is_empty()));
        let open = agents.iter().position(|(_, agent)| session.settings.tab == Owner::Agent(agent.name.clone()));
        let (rows, overflow) = self.lay_out(agents.len(), open, lanes.y_range(), &session.settings.tab);
        let pointer = response.hover_pos().filter(|at| lanes.contains(*at) && !response.dragged());
        let painter = ui.painter_at(lanes);
        for (index, ((origins, agent), row)) in agents.iter().zip(rows).enumerate() {
            let rect = Rect::from_x_y_ranges(lanes.x_range(), row);
            if !rect.intersect(lanes).is_positive() {
                continue;
            }
            let colour = theme::hue(agent.slot);
            let colour = if live.controls.muted[agent.slot] { colour.lerp_to_gamma(theme::FAINT, 0.9) } else { colour };
            let lane =
                Lane { rect, axis: &axis, snapshot: live.snapshot, origins, colour, budget: NOTES / agents.len() };
            let name = Rect::from_x_y_ranges(names.x_range(), row);
            paint_name(ui, (name, lanes.y_range()), &lane, open == Some(index), session);
            let pointer = pointer.filter(|at| rect.contains(*at));
            let section = lane.paint_sections(&painter, pointer);
            let origin = match lane.paint_notes(ui, &painter, live.notes.of(&agent.name), pointer) {
                Some((shown, rect)) => {
                    painter.rect_stroke(rect, 1.0, (1.0, theme::TEXT), StrokeKind::Outside);
                    Some(explain_note(&response, &shown, live))
                }
                None => section.map(|section| explain_section(&response, &section, origins)),
            };
            if let Some(origin) = origin.filter(|_| response.clicked()) {
                sheets.reveal(live, session, &origin.owner, origin.carried_to(&live.project.draft(&origin.owner)));
            }
        }
        if agents.is_empty() {
            let text = "The notes of the agents will show here.";
            painter.text(lanes.center(), Align2::CENTER_CENTER, text, FontId::proportional(11.5), theme::FAINT);
        }
        self.paint_scroll_bar(ui, lanes, overflow);
        let is_playing = live.snapshot.playing && live.running;
        ruler::paint_playhead(&ui.painter_at(song), (ruler, lanes), axis.x(live.snapshot.beats), is_playing);
        self.steer(ui, &response, (rect, ruler), &axis, overflow, live);
    }

    /// The lanes' heights on the screen, and by how much they are too high for their space.
    fn lay_out(&mut self, count: usize, open: Option<usize>, space: Rangef, tab: &Owner) -> (Vec<Rangef>, f32) {
        let weight = |index| if open == Some(index) { OPEN_LANE } else { 1.0 };
        let all: f32 = (0..count).map(weight).sum();
        let unit = (space.span() / all.max(1.0)).max(LEAST_LANE);
        let overflow = (all * unit - space.span()).max(0.0).floor();
        if let Some(open) = open.filter(|_| self.shown.replace(tab.clone()).as_ref() != Some(tab)) {
            self.scroll = self.scroll.min(open as f32 * unit).max((open as f32 + OPEN_LANE) * unit - space.span());
        }
        self.scroll = self.scroll.clamp(0.0, overflow);
        let rows = (0..count).scan(space.min - self.scroll, |top, index| {
            let start = std::mem::replace(top, *top + unit * weight(index));
            Some(Rangef::new(start.round(), top.round()))
        });
        (rows.collect(), overflow)
    }

    fn paint_scroll_bar(&self, ui: &Ui, lanes: Rect, overflow: f32) {
        if overflow > 0.0 {
            let share = lanes.height() / (lanes.height() + overflow);
            let bar = Rect::from_min_size(
                lanes.right_top() + vec2(-4.0, self.scroll * share),
                vec2(3.0, lanes.height() * share),
            );
            ui.painter().rect_filled(bar, 1.5, theme::FAINT.gamma_multiply(0.7));
        }
    }

    /// Drags and the wheel. A drag down the ruler zooms in.
    fn steer(
        &mut self,
        ui: &Ui,
        response: &Response,
        (whole, ruler): (Rect, Rect),
        axis: &Axis,
        overflow: f32,
        live: &Live<'_>,
    ) {
        let (pointer, wheel, pinch) =
            ui.input(|input| (input.pointer.clone(), input.smooth_scroll_delta, input.zoom_delta()));
        let Some(at) = pointer.latest_pos() else { return };
        let (mut moved, mut factor) = (response.drag_delta(), 1.0);
        if response.dragged() {
            ui.set_cursor_icon(CursorIcon::Grabbing);
            if pointer.press_origin().is_some_and(|origin| ruler.contains(origin)) {
                factor = (std::mem::take(&mut moved.y) / 60.0).exp();
            }
        } else if ui.rect_contains_pointer(whole) {
            // The plain wheel goes along the song, unless there are lanes to go through.
            moved += if overflow > 0.0 && at.y > ruler.bottom() { wheel } else { vec2(wheel.x + wheel.y, 0.0) };
            factor = pinch;
        }
        self.window.pan(moved.x);
        self.scroll -= moved.y;
        if factor != 1.0 {
            self.window.zoom(factor, axis.beats_at(at.x));
            self.window.follows &= live.snapshot.playing;
        }
        if response.double_clicked() && ruler.contains(at) {
            self.window.fit(song_end(live), axis.across);
        }
    }
}

/// The beat at which the last section, the loop and the bar of the playhead have ended.
fn song_end(live: &Live<'_>) -> f64 {
    let sections = live.notes.run().into_iter().flat_map(|run| &run.agents).flat_map(|agent| &agent.sections);
    let ends = sections.map(|section| if section.to.is_finite() { section.to } else { section.from + 4.0 });
    let bars = ends.fold(FITTED_BARS.max(live.snapshot.bar.bar.floor() + 1.0), f64::max);
    live.snapshot.bars.beats_of(bars).0.max(live.snapshot.cycle.map_or(0.0, |(_, end)| end))
}

/// Names a part of the picture for screen readers and the pointer.
fn label(ui: &Ui, rect: Rect, id: &str, text: &str) {
    let response = ui.interact(rect, ui.make_persistent_id(id), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    response.on_hover_text(text);
}

/// `clip` is the height in which lanes can be seen.
fn paint_name(ui: &Ui, (rect, clip): (Rect, Rangef), lane: &Lane<'_>, is_open: bool, session: &mut EditorSession) {
    let (name, seen) = (&lane.origins.name, Rect::from_x_y_ranges(rect.left()..=lane.rect.right(), clip));
    let response = ui.interact(rect.intersect(seen), ui.make_persistent_id(("lane", name)), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{name} lane")));
    let painter = ui.painter_at(seen);
    if is_open {
        painter.rect_filled(rect, 0.0, theme::PANEL);
        painter.rect_filled(lane.rect, 0.0, theme::glow(theme::TEXT, 0.018));
    }
    painter.rect_filled(rect.with_min_x(rect.right() - 2.0).with_max_y(rect.bottom() - 1.0), 0.0, lane.colour);
    painter.hline(seen.x_range(), rect.bottom() - 0.5, (1.0, theme::PANEL));
    let ink = if is_open || response.hovered() { theme::TEXT } else { theme::DIM };
    let mut job = egui::text::LayoutJob::simple_singleline(name.clone(), FontId::proportional(10.5), ink);
    job.wrap = egui::text::TextWrapping::truncate_at_width(rect.width() - 15.0);
    let text = painter.layout_job(job);
    painter.galley(rect.left_center() + vec2(10.0, -text.size().y / 2.0), text, ink);
    if response.clicked() {
        session.open(Owner::Agent(name.clone()));
    }
}

fn explain_note<'a>(response: &Response, Shown { note, origins, .. }: &Shown<'a>, live: &Live<'_>) -> Origin<'a> {
    let (origin, at) = (origins.of_note(note), place(&live.snapshot.bars, note.start));
    let what = if note.is_pitched { format!("{} at {at}", note_name(note.pitch)) } else { format!("At {at}") };
    explain(response, &format!("{what}, gain {:.2}", note.gain), &origin);
    origin
}

fn explain_section<'a>(response: &Response, section: &Section, origins: &'a Origins) -> Origin<'a> {
    let origin = origins.of_call(section.call);
    // Hosts count bars from 1, and `between` from 0.
    let what = match section {
        Section { from, to: f64::INFINITY, .. } => format!("From bar {} on", from + 1.0),
        Section { from, to, .. } => format!("From bar {} until bar {}", from + 1.0, to + 1.0),
    };
    explain(response, &what, &origin);
    origin
}

fn explain(response: &Response, what: &str, origin: &Origin<'_>) {
    let whose = if origin.owner == Owner::Prelude { " of the prelude" } else { "" };
    response.clone().on_hover_cursor(CursorIcon::PointingHand).on_hover_ui_at_pointer(|ui| {
        ui.add(Label::new(what).extend());
        let whence = format!("Click for `{}` in line {}{whose}", origin.text(), origin.line());
        ui.add(Label::new(theme::dim(whence).small()).extend());
    });
}
