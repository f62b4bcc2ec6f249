//! The editor's settings, as the project stores them.

use serde::{Deserialize, Serialize};

/// The editor's settings. They are saved with the project, but do not mark it as changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    /// In points, before the zoom.
    pub width: f32,
    /// In points, before the zoom.
    pub height: f32,
    /// A factor on the system's scale.
    pub zoom: f32,
    /// Whatever else the editor wants back.
    #[serde(flatten)]
    pub rest: serde_json::Map<String, serde_json::Value>,
}

impl Default for View {
    fn default() -> Self {
        Self { width: 1120.0, height: 720.0, zoom: 1.0, rest: serde_json::Map::new() }
    }
}

impl View {
    /// A window can be opened with these, whatever a state said.
    pub(crate) fn sane(self) -> Self {
        let within = |value: f32, low: f32, high: f32| if value >= low { value.min(high) } else { low };
        let (width, height) = (within(self.width, 200.0, 16384.0), within(self.height, 200.0, 16384.0));
        Self { width, height, zoom: within(self.zoom, 0.25, 4.0), rest: self.rest }
    }
}
