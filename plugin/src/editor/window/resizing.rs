//! Passes the sizes that the editor wants on to the host.

use std::sync::Arc;

use egui::{Context, FullOutput, Plugin, ViewportCommand};
use nice_plug::editor::dpi::LogicalSize;

use super::handle::Requests;

pub struct Resizing {
    requests: Arc<Requests>,
    /// The zoom of the last frame, and its size in points.
    last: Option<(f32, egui::Vec2)>,
}

impl Resizing {
    pub fn new(requests: Arc<Requests>) -> Self {
        Self { requests, last: None }
    }
}

impl Plugin for Resizing {
    fn debug_name(&self) -> &'static str {
        "resizing"
    }

    /// A new zoom keeps the size in points, unless the same frame asks for another.
    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        let zoom = context.zoom_factor();
        let last = self.last.replace((zoom, context.content_rect().size()));
        let zoomed = last.filter(|(before, _)| *before != zoom).map(|(_, size)| size);
        let mut commands = output.viewport_output.values().flat_map(|viewport| &viewport.commands).rev();
        let asked = commands.find_map(|command| match command {
            ViewportCommand::InnerSize(size) => Some(*size),
            _ => None,
        });
        if let Some(size) = asked.or(zoomed).map(|size| size * zoom) {
            self.requests.resize(LogicalSize::new(size.x.into(), size.y.into()));
        }
    }
}
