//! Draws the `path` of the open tab, and a drag that is being recorded.

use egui::{Color32, Painter, TextureHandle};
use wavefolk_core::builtins::Path;
use wavefolk_core::point::Point;
use wavefolk_core::problem::Owner;

use super::agents::spot;
use super::map::Map;
use super::sprites::{Batch, Sprite};
use crate::editor::live::Live;
use crate::editor::paths::Recording;
use crate::editor::theme;

/// The dots of a path are evenly spaced in time, so they show its speed.
const DOTS_PER_BAR: f64 = 32.0;
const MOST_DOTS: f64 = 512.0;

/// Those whose length and points are constant.
pub fn paint_paths(painter: &Painter, map: &Map, live: &Live<'_>, owner: &Owner, atlas: &TextureHandle) {
    let agents = &live.scene().agents;
    let agent = agents.iter().position(|agent| matches!(owner, Owner::Agent(name) if *name == agent.name));
    let Some(agent) = agent.or((*owner == Owner::Listener).then_some(agents.len())) else { return };
    for call in live.playing.score.calls(agent, "path") {
        let constant = |index: usize| call.arguments.get(index)?.values.as_deref();
        let Some((&[bars], ring)) = constant(0).zip(constant(1)) else { continue };
        let Ok(path) = Path::new(bars, ring) else { continue };
        let (mut batch, colour) = (Batch::new(atlas), live.colour(owner));
        let dots = (bars * DOTS_PER_BAR).clamp(DOTS_PER_BAR, MOST_DOTS);
        for dot in 0..dots as u32 {
            batch.sprite(
                Sprite::Disc,
                spot(map, path.at(bars * f64::from(dot) / dots)),
                0.9,
                colour.gamma_multiply(0.5),
            );
        }
        for [_, x, y] in ring.as_chunks().0 {
            batch.sprite(Sprite::Ring, spot(map, Point::new(*x, *y)), 2.8, colour.gamma_multiply(0.8));
        }
        painter.add(batch.0);
    }
}

/// The line so far, and how long it has taken.
pub fn paint_recording(painter: &Painter, map: &Map, recording: &Recording) {
    let mut line = Vec::from_iter(recording.places().map(|at| map.screen(at)));
    line.dedup_by(|next, kept| next.distance(*kept) < 2.0);
    let Some(&end) = line.last() else { return };
    painter.line(line, (1.6, theme::ERROR));
    let text = painter.layout_no_wrap(format!("{:.1} bars", recording.bars()), theme::bold(11.0), Color32::WHITE);
    let corner = (end + egui::vec2(12.0, -22.0)).min(map.view.max - text.size()).max(map.view.min);
    painter.rect_filled(
        egui::Rect::from_min_size(corner, text.size()).expand(3.0),
        4.0,
        theme::NIGHT.gamma_multiply(0.8),
    );
    painter.galley(corner, text, Color32::WHITE);
}
