//! An editor, its project and an engine, stepped together a frame at a time.

use std::sync::Arc;

use egui::epaint::{ClippedShape, TextShape};
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Shape, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{AccessKitNode, NodeT, Queryable};
use wavefolk_core::engine::Snapshot;
use wavefolk_core::scene::Scene;

use crate::editor::App;
use crate::editor::session::SMALLEST;
use crate::project::Project;
pub use crate::project::tests::{Host, RATE, TONE, agent, scene};

pub struct Rig {
    pub host: Host,
    pub project: Arc<Project>,
    pub ui: Harness<'static, (App, bool)>,
}

/// A window of the smallest size on an editor.
pub fn window(app: App, scale: f32) -> Harness<'static, (App, bool)> {
    let show = |ui: &mut egui::Ui, (app, attached): &mut (App, bool)| {
        if std::mem::replace(attached, true) {
            ui.set_clip_rect(ui.ctx().content_rect());
            app.show(ui);
        } else {
            app.attach(ui.ctx());
        }
    };
    let builder = Harness::builder().with_size(SMALLEST).with_pixels_per_point(scale).with_step_dt(1.0 / 60.0);
    builder.with_max_steps(2).with_accessibility_check(false).build_ui_state(show, (app, false))
}

impl Rig {
    pub fn new(text: &str) -> Self {
        Self::on(Host::new(text), 1.0)
    }

    pub fn on(host: Host, scale: f32) -> Self {
        let project = host.project.clone();
        let mut rig = Self { ui: window(App::new(project.clone()), scale), host, project };
        rig.settle();
        rig
    }

    /// One agent, named `a`, with the keyboard in its code and the caret at the end.
    pub fn typing(code: &str) -> Self {
        let mut rig = Self::new(&scene(&[("a", code)]));
        rig.click("a strip");
        rig
    }

    pub fn frames(&mut self, count: usize) {
        for _ in 0..count {
            self.ui.step();
            self.host.render(1.0 / 60.0);
        }
        let faults = Vec::from_iter(self.project.notices().into_iter().filter(|notice| notice.contains("a bug in")));
        assert!(faults.is_empty(), "{faults:?}");
    }

    pub fn settle(&mut self) {
        self.frames(4);
    }

    pub fn shows(&self, label: &str) -> bool {
        self.ui.query_all_by_label_contains(label).next().is_some()
    }

    pub fn rect(&self, label: &str) -> Rect {
        self.ui.get_by_label(label).rect()
    }

    /// Scrolls to the widget first.
    pub fn click(&mut self, label: &str) {
        let id = self.ui.get_by_label(label).accesskit_node().id();
        self.click_where(|node| node.id() == id);
    }

    fn click_where(&mut self, matches: impl Fn(&AccessKitNode<'_>) -> bool) {
        self.ui.ctx.global_style_mut(|style| style.scroll_animation = egui::style::ScrollAnimation::none());
        self.ui.get_by(&matches).scroll_to_me();
        self.settle();
        self.ui.get_by(&matches).click();
        self.settle();
    }

    pub fn button(&mut self, at: Pos2, button: PointerButton, pressed: bool) {
        self.ui.event(Event::PointerMoved(at));
        self.ui.event(Event::PointerButton { pos: at, button, pressed, modifiers: Modifiers::NONE });
    }

    pub fn click_at(&mut self, at: Pos2, times: usize) {
        for pressed in [true, false].repeat(times) {
            self.button(at, PointerButton::Primary, pressed);
        }
        self.settle();
    }

    pub fn drag(&mut self, from: Pos2, by: Vec2) {
        self.button(from, PointerButton::Primary, true);
        for step in 1..=4 {
            self.ui.hover_at(from + by * (step as f32 / 4.0));
            self.frames(1);
        }
        self.button(from + by, PointerButton::Primary, false);
        self.settle();
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// A character at a time, all within one frame, as a slow window gets them.
    pub fn write(&mut self, text: &str) {
        self.ui.input_mut().events.extend(text.chars().map(|character| match character {
            '\n' => key(Modifiers::NONE, Key::Enter),
            _ => Event::Text(character.into()),
        }));
        self.settle();
    }

    pub fn rewrite(&mut self, text: &str) {
        self.press(Modifiers::COMMAND, Key::A);
        self.write(text);
    }

    pub fn run(&mut self) {
        self.press(Modifiers::COMMAND, Key::Enter);
    }

    /// Replaces what a field holds.
    pub fn fill(&mut self, label: &str, text: &str) {
        let is_field = |node: &AccessKitNode<'_>| {
            matches!(node.role(), egui::Role::TextInput | egui::Role::SpinButton)
                && node.label().as_deref() == Some(label)
        };
        self.click_where(is_field);
        self.rewrite(text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    pub fn scene(&self) -> Scene {
        self.project.playing().scene.clone()
    }

    pub fn draft(&self) -> String {
        self.project.draft(&agent("a"))
    }

    pub fn snapshot(&self) -> Snapshot {
        self.project.snapshot(Snapshot::clone).unwrap()
    }

    /// A quarter of a second of the left channel, once fades have passed.
    pub fn listen(&mut self) -> Vec<f32> {
        self.host.render(0.3);
        let [left, _] = self.host.render(0.25);
        self.settle();
        left
    }

    /// The amplitude that is heard at a frequency.
    pub fn level(&mut self, hz: f64) -> f64 {
        amplitude(&self.listen(), hz)
    }

    /// What the last frame drew, with nested shapes laid flat.
    pub fn shapes(&self) -> Vec<(Rect, &Shape)> {
        let shapes = self.ui.output().shapes.iter().flat_map(|ClippedShape { clip_rect, shape, .. }| {
            let parts = if let Shape::Vec(parts) = shape { &parts[..] } else { std::slice::from_ref(shape) };
            parts.iter().map(move |part| (*clip_rect, part))
        });
        shapes.collect()
    }

    pub fn texts(&self) -> Vec<(Rect, &TextShape)> {
        let texts = self.shapes().into_iter();
        texts
            .filter_map(|(clip, shape)| if let Shape::Text(text) = shape { Some((clip, text)) } else { None })
            .collect()
    }

    /// The middle of the first character of a piece of code on the screen.
    pub fn find(&self, code: &str) -> Pos2 {
        let found = self.texts().into_iter().find_map(|(_, text)| {
            let column = text.galley.text().find(code)?;
            let glyph = text.galley.rows[0].glyphs.get(column)?;
            Some(text.pos + vec2(glyph.pos.x + glyph.advance_width / 2.0, text.galley.size().y / 2.0))
        });
        found.unwrap_or_else(|| panic!("`{code}` is not on the screen"))
    }
}

pub fn key(modifiers: Modifiers, key: Key) -> Event {
    Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers }
}

/// One bin of a Hann-windowed Fourier transform.
pub fn amplitude(frames: &[f32], hz: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (index, frame) in frames.iter().enumerate() {
        let weighted = f64::from(*frame) * (std::f64::consts::PI * index as f64 / frames.len() as f64).sin().powi(2);
        let (sin, cos) = (std::f64::consts::TAU * hz * index as f64 / RATE).sin_cos();
        (real, imaginary) = (real + weighted * cos, imaginary + weighted * sin);
    }
    4.0 * real.hypot(imaginary) / frames.len() as f64
}

pub fn peak(frames: &[f32]) -> f32 {
    frames.iter().fold(0.0, |peak, frame| frame.abs().max(peak))
}

/// Amplitudes on either side of any doubt.
pub const HEARD: f64 = 0.01;
pub const UNHEARD: f64 = 1e-4;
