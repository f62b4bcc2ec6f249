//! Where the user is in the editor, and the choices that are saved with the project.

use std::ops::RangeInclusive;

use egui::{Vec2, vec2};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use wavefolk_core::engine::When;
use wavefolk_core::problem::Owner;

use super::theme;
use crate::params::Control;
use crate::project::{Project, View};

/// In points, before the zoom.
pub const SMALLEST: Vec2 = vec2(800.0, 560.0);
const LARGEST: Vec2 = vec2(7680.0, 4320.0);
pub const ZOOMS: [(f32, &str); 5] = [(1.0, "100%"), (1.25, "125%"), (1.5, "150%"), (1.75, "175%"), (2.0, "200%")];
pub const CODE_SIZES: RangeInclusive<f32> = 10.0..=28.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Code,
    Scene,
    Samples,
    Library,
    Reference,
    Setup,
    /// It has no tab, and is opened from the library.
    Export,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "When", rename_all = "snake_case")]
enum SavedWhen {
    Now,
    NextBeat,
    NextBar,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Owner", rename_all = "snake_case")]
enum SavedOwner {
    Prelude,
    Listener,
    Terrain,
    Agent(String),
}

/// The names of these fields are part of the saved state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    #[serde(skip)]
    pub size: Vec2,
    #[serde(skip)]
    pub zoom: f32,
    pub code_size: f32,
    /// The world's share of the window's width.
    pub split: f32,
    #[serde(with = "SavedOwner")]
    pub tab: Owner,
    #[serde(with = "SavedWhen")]
    pub when: When,
    pub stage: bool,
    pub line_limit: bool,
    pub console: bool,
    /// What is under the world: the timeline, or else the pitches, or else the spectrum.
    pub timeline: bool,
    pub pitch_trails: bool,
    /// The timeline's share of the height that it has together with the world.
    pub timeline_share: f32,
    /// Whether the other agents' code shows under the open tab.
    pub others: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: SMALLEST,
            zoom: 1.0,
            code_size: theme::CODE_SIZE,
            split: 0.46,
            // No agent has this name, so the first one is opened.
            tab: Owner::Agent(String::new()),
            when: When::Now,
            stage: false,
            line_limit: false,
            console: true,
            timeline: true,
            pitch_trails: false,
            timeline_share: 0.38,
            others: true,
        }
    }
}

impl Settings {
    /// Whatever the project holds, the result gives a usable window.
    pub fn read(project: &Project) -> Self {
        let View { width, height, zoom, rest } = project.view();
        let saved: Self = serde_json::from_value(Value::Object(rest)).unwrap_or_default();
        let within = |value: f32, low: f32, high: f32| if value.is_nan() { low } else { value.clamp(low, high) };
        let zoom = within(zoom, ZOOMS[0].0, ZOOMS[ZOOMS.len() - 1].0);
        Self {
            size: vec2(within(width, SMALLEST.x, LARGEST.x / zoom), within(height, SMALLEST.y, LARGEST.y / zoom)),
            zoom,
            code_size: within(saved.code_size, *CODE_SIZES.start(), *CODE_SIZES.end()),
            split: within(saved.split, 0.0, 1.0),
            timeline_share: within(saved.timeline_share, 0.0, 1.0),
            ..saved
        }
    }

    /// Keeps any keys that a later version has written.
    pub fn write(&self, project: &Project) {
        let mut rest = project.view().rest;
        if let Ok(Value::Object(ours)) = serde_json::to_value(self) {
            rest.extend(ours);
        }
        project.set_view(View { width: self.size.x, height: self.size.y, zoom: self.zoom, rest });
    }
}

#[derive(Default)]
pub struct EditorSession {
    pub settings: Settings,
    pub page: Page,
    /// An agent that was just added or renamed, whose tab opens once the scene has it.
    pub awaited: Option<String>,
    /// An agent for which the Library is to open its form.
    pub part_to_save: Option<String>,
    /// Give the keyboard to the open tab's code.
    pub focus_code: bool,
    /// The fader whose gesture is open.
    held: Option<Control>,
}

impl EditorSession {
    pub fn open(&mut self, tab: Owner) {
        self.settings.tab = tab;
        self.page = Page::Code;
        self.focus_code = true;
    }

    /// Ends the open gesture, if it is another control's, and begins this one's. True if that changed anything.
    pub fn hold(&mut self, project: &Project, control: Option<Control>) -> bool {
        let before = std::mem::replace(&mut self.held, control);
        if before != control {
            before.inspect(|&control| project.release(control));
            control.inspect(|&control| project.grab(control));
        }
        before != control
    }
}
