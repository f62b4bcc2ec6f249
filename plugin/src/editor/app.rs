//! One frame of the editor.

use std::sync::Arc;
use std::time::Duration;

use egui::{Context, CursorIcon, Id, Key, Modifiers, Rect, Sense, Stroke, Ui, ViewportCommand, vec2};
use wavefolk_core::engine::Command;
use wavefolk_core::problem::Owner;

use super::code::Sheets;
use super::live::{Feed, Live};
use super::mixer::Mixer;
use super::pace::Pace;
use super::pages::Pages;
use super::session::{EditorSession, Page, SMALLEST, Settings};
use super::widgets::region;
use super::world::World;
use super::{bars, dropped, notices, stage, theme};
use crate::project::{Project, TabChange};

/// The time between frames while something sounds or moves, and while nothing does.
const FRAME: Duration = Duration::from_millis(16);
const IDLE_FRAME: Duration = Duration::from_millis(60);
/// The least widths of the world's column and the code's.
const COLUMNS: (f32, f32) = (340.0, 420.0);
/// Seconds that a host has to grant a new size before the zoom gives way.
const RESIZE_GRACE: f64 = 1.5;

/// The editor without its window, so that it also runs in tests and benchmarks.
pub struct App {
    project: Arc<Project>,
    feed: Feed,
    parts: Parts,
    /// The settings as last written to the project, and its count of state loads at that time.
    saved: (Settings, u64),
    /// The zoom that the context was last given.
    zoom: f32,
    fitted_at: f64,
    /// Set by a panic, until the user asks for the editor again.
    failed: bool,
}

#[derive(Default)]
struct Parts {
    session: EditorSession,
    sheets: Sheets,
    world: World,
    mixer: Mixer,
    pages: Pages,
    /// Whether the project has been told that the pointer is down.
    is_dragging: bool,
}

impl App {
    /// Call [`App::attach`] before the first frame.
    pub fn new(project: Arc<Project>) -> Self {
        let saved = (Settings::default(), 0);
        Self {
            project,
            feed: Feed::default(),
            parts: Parts::default(),
            saved,
            zoom: 1.0,
            fitted_at: 0.0,
            failed: false,
        }
    }

    /// Call before the first frame in each new window. Undo histories outlast a window; textures do not.
    pub fn attach(&mut self, context: &Context) {
        theme::install(context);
        context.add_plugin(Pace::default());
        self.parts.world = World::default();
        self.parts.sheets.forget_times();
        self.read_settings();
        self.zoom = self.saved.0.zoom;
        self.fitted_at = 0.0;
        context.set_zoom_factor(self.zoom);
    }

    /// Ends a gesture that the closing of the window has cut short. True if there was one.
    pub fn detach(&mut self) -> bool {
        self.parts.set_dragging(&self.project, false);
        self.parts.session.hold(&self.project, None)
    }

    /// Draws a frame. A panic in it is caught, and the sound goes on.
    pub fn show(&mut self, ui: &mut Ui) {
        let project = self.project.clone();
        if self.failed {
            self.failed = project.guard("editor", || notices::failure(ui, &project)) != Some(true);
        } else if project.guard("editor", || self.frame(ui)).is_none() {
            self.detach();
            (self.feed, self.parts, self.failed) = (Feed::default(), Parts::default(), true);
            self.read_settings();
            self.parts.session.settings.stage = false;
        }
        ui.ctx().request_repaint_after(IDLE_FRAME);
    }

    fn frame(&mut self, ui: &mut Ui) {
        if self.saved.1 != self.project.loads() {
            self.read_settings();
            ui.send_viewport_cmd(ViewportCommand::InnerSize(self.saved.0.size));
        }
        // Before the scene is read, which then has all of these changes.
        self.parts.follow_tab_changes(&self.project);
        let live = self.feed.read(&self.project, ui.input(|input| input.time));
        self.parts.show(ui, &live);
        if live.running && (live.snapshot.playing || live.snapshot.peaks.iter().any(|peak| *peak > 0.0)) {
            ui.ctx().request_repaint_after(FRAME);
        }
        self.size_window(ui);
        if self.parts.session.settings != self.saved.0 {
            self.saved.0 = self.parts.session.settings.clone();
            self.saved.0.write(&self.project);
        }
    }

    fn read_settings(&mut self) {
        self.saved = (Settings::read(&self.project), self.project.loads());
        self.parts.session.settings = self.saved.0.clone();
    }

    /// A new zoom grows the window with it. Where the window is too small for the zoom, the zoom gives way.
    fn size_window(&mut self, ui: &Ui) {
        let (context, settings) = (ui.ctx(), &mut self.parts.session.settings);
        let (size, now) = (context.content_rect().size(), ui.input(|input| input.time));
        let fit = ((size + vec2(1.0, 1.0)) / SMALLEST).min_elem();
        if settings.zoom != self.zoom {
            self.zoom = settings.zoom;
            self.fitted_at = now;
            context.set_zoom_factor(self.zoom);
        } else if fit >= 1.0 {
            self.fitted_at = now;
            // egui guesses the size of a first frame that has a zoom.
            if context.cumulative_frame_nr() > 0 && (size - settings.size).abs().max_elem() >= 1.0 {
                settings.size = size.round();
            }
        } else if now - self.fitted_at > RESIZE_GRACE && self.zoom > 1.0 {
            settings.zoom = ((self.zoom * fit * 4.0).floor() / 4.0).max(1.0);
            context.data_mut(|data| data.insert_temp(kept_size(), size * self.zoom / settings.zoom));
        }
        // The window resizes itself in the frame in which a zoom takes hold, unless it is told a size in that frame.
        if context.zoom_factor() == settings.zoom
            && let Some(size) = context.data_mut(|data| data.remove_temp(kept_size()))
        {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
        }
    }
}

fn kept_size() -> Id {
    Id::unique("kept size")
}

impl Parts {
    fn show(&mut self, ui: &mut Ui, live: &Live<'_>) {
        self.set_dragging(live.project, ui.input(|input| input.pointer.primary_down()));
        self.settle_tab(live);
        self.shortcuts(ui, live);
        dropped::take(ui, live.project);
        let whole = ui.ctx().content_rect();
        // The first Escape only leaves the code.
        if ui.memory(|memory| memory.focused().is_none()) && ui.input(|input| input.key_pressed(Key::Escape)) {
            self.session.settings.stage = false;
        }
        if self.session.settings.stage {
            ui.painter().rect_filled(whole, 0.0, theme::NIGHT);
            self.world.background(ui, whole, live, &self.session);
            region(ui, "stage", whole, |ui| stage::show(ui, live, &mut self.session, &mut self.sheets));
        } else {
            self.panels(ui, whole, live);
        }
        if !ui.input(|input| input.pointer.primary_down()) {
            self.session.hold(live.project, None);
        }
        // A window manager may hand the keyboard to the host's window after a press, so ask for it on release.
        if ui.input(|input| input.pointer.any_released()) {
            ui.send_viewport_cmd(ViewportCommand::Focus);
        }
    }

    fn panels(&mut self, ui: &mut Ui, whole: Rect, live: &Live<'_>) {
        let Self { session, sheets, world, mixer, pages, .. } = self;
        let (upper, status) = whole.split_top_bottom_at_y(whole.bottom() - bars::STATUS);
        let divide = (whole.width() * session.settings.split).min(whole.width() - COLUMNS.1).max(COLUMNS.0).round();
        let (left, right) = upper.split_left_right_at_x(whole.left() + divide);
        let (left_head, left) = left.split_top_bottom_at_y(left.top() + bars::HEAD);
        let (right_head, right) = right.split_top_bottom_at_y(right.top() + bars::HEAD);
        let (view, strips) = left.split_top_bottom_at_y(left.bottom() - mixer.height(live, left.size()));

        let painter = ui.painter().clone();
        painter.rect_filled(whole, 0.0, theme::PANEL);
        painter.rect_filled(view, 0.0, theme::NIGHT);
        painter.rect_filled(right, 0.0, theme::PAPER);

        if let Some(by) = region(ui, "world head", left_head, |ui| bars::title(ui, live, |ui| world.tools(ui))) {
            pages.step_preset(live, session, by);
        }
        region(ui, "world", view, |ui| world.show(ui, live, session, sheets));
        region(ui, "mixer", strips, |ui| mixer.show(ui, live, session));
        region(ui, "page", right, |ui| {
            notices::banners(ui, live, || pages.locate_samples(live, session));
            pages.show(ui, live, session, sheets);
        });
        // After the page, whose fields must see the click that leaves them, or what was typed there would be lost.
        region(ui, "page head", right_head, |ui| bars::pages(ui, session));
        region(ui, "status", status, |ui| bars::status(ui, live, session));

        let line = Stroke::new(1.0, theme::LINE);
        painter.hline(whole.x_range(), left.top(), line);
        painter.hline(whole.x_range(), status.top(), line);
        painter.vline(right.left(), upper.y_range(), line);
        let edge = Rect::from_x_y_ranges(right.left() - 2.0..=right.left() + 2.0, right.y_range());
        let edge = ui.interact(edge, Id::unique("divider"), Sense::DRAG);
        if let Some(pointer) = edge.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos() {
            session.settings.split = ((pointer.x - whole.left()) / whole.width()).clamp(0.0, 1.0);
        }
    }

    fn set_dragging(&mut self, project: &Project, is_dragging: bool) {
        if std::mem::replace(&mut self.is_dragging, is_dragging) != is_dragging {
            project.set_dragging(is_dragging);
        }
    }

    fn follow_tab_changes(&mut self, project: &Project) {
        for change in project.take_tab_changes() {
            match change {
                TabChange::Added(name) => self.session.awaited = Some(name),
                TabChange::Renamed(from, to) => self.sheets.rename(&Owner::Agent(from), Owner::Agent(to)),
            }
        }
    }

    /// Keeps the open tab on something that the scene has.
    fn settle_tab(&mut self, live: &Live<'_>) {
        let owners = live.owners();
        if let Some(name) = self.session.awaited.take_if(|name| owners.contains(&Owner::Agent(name.clone()))) {
            self.session.open(Owner::Agent(name));
        }
        if !owners.contains(&self.session.settings.tab) {
            self.session.settings.tab = owners[0].clone();
        }
    }

    /// Shortcuts are read before anything is drawn, so that a run compiles meanwhile. Each key has its own modifiers.
    fn shortcuts(&mut self, ui: &Ui, live: &Live<'_>) {
        let Self { session, sheets, pages, .. } = self;
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        let command = |key| pressed(Modifiers::COMMAND, key) || pressed(Modifiers::CTRL, key);
        if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Enter) {
            sheets.run(ui, live, &live.project.edited(), session.settings.when);
        } else if command(Key::Enter) {
            sheets.run(ui, live, std::slice::from_ref(&session.settings.tab), session.settings.when);
        }
        for (key, step) in [(Key::PageUp, -1), (Key::PageDown, 1)] {
            if command(key) {
                live.step_tab(session, step);
            }
        }
        if command(Key::T) && live.has_room() {
            live.add_agent(session, None);
        }
        if command(Key::G) {
            session.settings.stage ^= true;
            session.page = Page::Code;
            session.focus_code = true;
        }
        if command(Key::P) {
            live.project.send(Command::Panic);
        }
        if command(Key::S) {
            pages.save(live, session);
        }
        pages.code_tools.shortcuts(ui, live, session, sheets);
    }
}
