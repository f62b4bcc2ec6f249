//! What is drawn on a sheet: errors, the flash of a run, sounding elements, matches, brackets and the caret.

use std::ops::Range;

use egui::{Color32, Painter, Rect, Stroke, StrokeKind, Ui, vec2};
use wavefolk_core::problem::Owner;

use super::Sheet;
use crate::editor::code::paint::{Fault, Grid, Style};
use crate::editor::code::scrub::Scrub;
use crate::editor::live::Live;
use crate::editor::text::{carry, difference, offset_of};
use crate::editor::theme;

/// Seconds.
const FLASH: f64 = 0.45;
const MOST_FAULTS: usize = 6;

impl Sheet {
    pub(super) fn faults(&self, live: &Live<'_>) -> Vec<Fault> {
        let text = self.text();
        let ran = self.ran.as_deref().or(live.playing.code(&self.owner)).unwrap_or_default();
        let placed =
            live.problems_of(&self.owner).filter_map(|problem| Some((problem.snippet.as_ref()?.1, &problem.message)));
        let faults = placed.take(MOST_FAULTS).map(|(place, message)| {
            let at = offset_of(ran, place);
            let bytes = match carry(ran, text, at..ran.ceil_char_boundary(at + 1)) {
                // At the end of a line there is no token, so the mark covers the gap there.
                Some(bytes) => bytes.start..self.syntax.at(bytes.start).map_or(bytes.start + 1, |(token, _)| token.end),
                None => offset_of(text, place)..0,
            };
            Fault { bytes, message: message.clone() }
        });
        faults.chain(self.refusal.clone().map(|message| Fault { bytes: self.buffer.caret()..0, message })).collect()
    }

    /// The steps of patterns and the elements of rings that are sounding, where the draft still has them.
    fn lights(&self, live: &Live<'_>) -> Vec<Range<usize>> {
        let index = live.index_in_snapshot(&self.owner);
        let code =
            index.map_or(&live.snapshot_scene.prelude.text, |index| &live.snapshot_scene.agents[index].code.text);
        let ours = live.snapshot.lights.iter().filter(|light| match self.owner {
            Owner::Prelude => light.in_prelude,
            _ => !light.in_prelude && index == Some(light.agent.into()),
        });
        let mut lights = Vec::from_iter(ours.map(|light| light.bytes.clone()));
        lights.sort_by_key(|bytes| bytes.start);
        lights.dedup();
        lights
            .into_iter()
            .filter_map(|bytes| carry(code, self.text(), code.get(bytes.clone()).and(Some(bytes))?))
            .collect()
    }

    pub(super) fn paint(&self, ui: &Ui, rect: Rect, grid: &Grid<'_>, live: &Live<'_>, focused: bool, now: f64) {
        let (painter, text, caret) = (ui.painter(), self.text(), self.buffer.caret());
        grid.paint_ground(painter, focused.then_some(caret));
        let flash = (1.0 - (now - self.ran_at) / FLASH).clamp(0.0, 1.0) as f32;
        if flash > 0.0 {
            let colour = if live.problems_of(&self.owner).next().is_some() { theme::ERROR } else { self.colour(live) };
            painter.rect_filled(rect, 0.0, colour.gamma_multiply(0.25 * flash * flash));
        }
        if !self.buffer.selection().is_empty() {
            for row in grid.rects(self.buffer.selection()) {
                let row = row.with_max_x(row.right().max(row.left() + 4.0));
                painter.rect_filled(row, 2.0, theme::FUNCTION.gamma_multiply(if focused { 0.25 } else { 0.12 }));
            }
        }
        // They are white, since the boxes of sounding elements may have any hue.
        for found in self.marked.find(text) {
            let edge = if found == self.buffer.selection() { Stroke::new(1.2, theme::TEXT) } else { Stroke::NONE };
            for row in grid.rects(found).map(|row| row.expand2(vec2(0.5, -1.0))).filter(|row| ui.is_rect_visible(*row))
            {
                painter.rect(row, 2.0, theme::TEXT.gamma_multiply(0.22), edge, StrokeKind::Outside);
            }
        }
        self.paint_lights(painter, grid, live);
        let pair = self.syntax.brackets.beside(caret).filter(|_| focused);
        for bracket in pair.into_iter().flatten().flat_map(|at| grid.rects(at..at + 1)) {
            let (fill, edge) = (theme::DIM.gamma_multiply(0.2), Stroke::new(1.0, theme::DIM));
            painter.rect(bracket.shrink2(vec2(0.0, 1.5)), 2.0, fill, edge, StrokeKind::Inside);
        }
        grid.paint_text(painter, &self.syntax, difference(live.playing.code(&self.owner).unwrap_or_default(), text));
        if focused && (now - self.touched_at) % 1.1 < 0.7 {
            let caret = grid.caret(caret).shrink2(vec2(0.0, 1.5));
            painter.vline(caret.left(), caret.y_range(), Stroke::new(2.0, theme::ACCENT));
        }
    }

    /// Draws the code small and dim, to be watched and not edited.
    pub fn glance(&mut self, ui: &Ui, live: &Live<'_>, size: f32, opacity: f32) {
        self.syntax.update(self.buffer.text());
        let style = Style { size, stage: true, min_height: 0.0, spare_lines: None };
        let (grid, mut painter) = (Grid::new(ui, self.text(), style, &[]), ui.painter().clone());
        self.paint_lights(&painter, &grid, live);
        painter.multiply_opacity(opacity);
        grid.paint_text(&painter, &self.syntax, None);
    }

    fn colour(&self, live: &Live<'_>) -> Color32 {
        if matches!(self.owner, Owner::Agent(_)) { live.colour(&self.owner) } else { theme::ACCENT }
    }

    fn paint_lights(&self, painter: &Painter, grid: &Grid<'_>, live: &Live<'_>) {
        let (colour, dragged) = (self.colour(live), self.scrub.as_ref().map(Scrub::bytes));
        for light in self.lights(live).into_iter().chain(dragged).flat_map(|bytes| grid.rects(bytes)) {
            let (light, edge) = (light.expand2(vec2(1.0, -1.5)), Stroke::new(1.0, colour.gamma_multiply(0.9)));
            painter.rect(light, 3.0, colour.gamma_multiply(0.25), edge, StrokeKind::Inside);
        }
    }
}
