//! Where a snippet's characters are on the screen, and how they and their marks are drawn.

use std::ops::Range;
use std::sync::Arc;

use egui::{Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Stroke, Ui, Vec2, pos2, vec2};

use super::syntax::Syntax;
use crate::editor::text::Rows;
use crate::editor::theme;

/// A row's height over the font's size.
pub const LINE_HEIGHT: f32 = 1.5;
/// Kept free to the right of the longest row.
pub const MARGIN: f32 = 10.0;
const NOTE_PADDING: Vec2 = vec2(8.0, 4.0);

#[derive(Clone, Copy)]
pub struct Style {
    pub size: f32,
    /// Over the world: no line numbers, and a dark plate behind each row.
    pub stage: bool,
    pub min_height: f32,
    /// How many lines may still be added, where there is a limit.
    pub spare_lines: Option<usize>,
}

/// An error in the text as it stands.
pub struct Fault {
    /// Empty once the user has changed the place itself.
    pub bytes: Range<usize>,
    pub message: String,
}

pub struct Grid<'a> {
    text: &'a str,
    style: Style,
    pub rows: Rows,
    pub columns: usize,
    /// Of one character.
    cell: Vec2,
    /// The top left of the gutter.
    corner: Pos2,
    gutter: f32,
    /// Each message, with the row that it stands under.
    notes: Vec<(usize, Arc<Galley>)>,
}

impl<'a> Grid<'a> {
    pub fn new(ui: &Ui, text: &'a str, style: Style, faults: &[Fault]) -> Self {
        let space = ui.available_rect_before_wrap();
        let advance = advance(ui, style.size);
        let digits = (text.matches('\n').count() + 1).ilog10().max(1) + 1;
        let gutter = if style.stage { 0.0 } else { advance * (digits as f32 + 2.5) };
        let width = space.width() - gutter - MARGIN;
        let columns = (width / advance) as usize;
        let rows = Rows::wrap(text, columns);
        let notes = faults.iter().map(|fault| {
            let line = rows[rows.locate(text, fault.bytes.start).0].line;
            let font = FontId::proportional((style.size * 0.9).round().clamp(11.0, 18.0));
            let note = ui.painter().layout(fault.message.clone(), font, theme::ERROR, width - 2.0 * NOTE_PADDING.x);
            (rows.partition_point(|row| row.line <= line) - 1, note)
        });
        let cell = vec2(advance, (style.size * LINE_HEIGHT).round());
        let corner = space.min + vec2(0.0, if style.stage { 0.0 } else { 8.0 });
        Self { text, style, notes: notes.collect(), rows, columns, cell, corner, gutter }
    }

    fn top(&self, row: usize) -> f32 {
        let above = self.notes.iter().filter(|(under, _)| *under < row);
        self.corner.y + row as f32 * self.cell.y + above.map(|(_, note)| note_height(note)).sum::<f32>()
    }

    pub fn bottom(&self) -> f32 {
        self.top(self.rows.len())
    }

    fn rect(&self, row: usize, columns: Range<usize>) -> Rect {
        let left = self.corner.x + self.gutter + columns.start as f32 * self.cell.x;
        Rect::from_min_size(pos2(left, self.top(row)), vec2(columns.len() as f32 * self.cell.x, self.cell.y))
    }

    /// A rectangle for each row that `bytes` touch.
    pub fn rects(&self, bytes: Range<usize>) -> impl Iterator<Item = Rect> {
        self.rows.spans(self.text, bytes).map(|(row, columns)| self.rect(row, columns))
    }

    /// It has no width.
    pub fn caret(&self, offset: usize) -> Rect {
        let (row, column) = self.rows.locate(self.text, offset);
        self.rect(row, column..column)
    }

    fn row_at(&self, y: f32) -> usize {
        let most = (((y - self.corner.y) / self.cell.y) as usize).min(self.rows.len() - 1);
        (0..=most).rev().find(|row| self.top(*row) <= y).unwrap_or(0)
    }

    /// The gap between characters that is nearest to a position.
    pub fn offset_near(&self, at: Pos2) -> usize {
        let column = ((at.x - self.corner.x - self.gutter) / self.cell.x).round() as usize;
        if at.y > self.bottom() { self.text.len() } else { self.rows.offset(self.text, self.row_at(at.y), column) }
    }

    /// The character under a position, if there is one.
    pub fn offset_under(&self, at: Pos2) -> Option<usize> {
        let offset = self.offset_near(at - vec2(self.cell.x / 2.0, 0.0));
        let cell = Rect::from_min_size(self.caret(offset).min, self.cell);
        (offset < self.text.len() && cell.expand(0.5).contains(at)).then_some(offset)
    }

    fn visible(&self, painter: &Painter) -> Range<usize> {
        self.row_at(painter.clip_rect().top())..self.row_at(painter.clip_rect().bottom()) + 1
    }

    /// What goes under the marks: the stage's plates, or the band on the caret's line.
    pub fn paint_ground(&self, painter: &Painter, caret: Option<usize>) {
        let caret_line = caret.map(|caret| self.rows[self.rows.locate(self.text, caret).0].line);
        for index in self.visible(painter) {
            let row = &self.rows[index];
            let rect = self.rect(index, 0..row.hang + self.text[row.bytes.clone()].chars().count());
            if self.style.stage && !row.bytes.is_empty() {
                painter.rect_filled(rect.expand2(vec2(self.cell.x / 2.0, 0.0)), 0.0, theme::NIGHT.gamma_multiply(0.78));
            } else if !self.style.stage && caret_line == Some(row.line) {
                painter.rect_filled(
                    Rect::from_x_y_ranges(painter.clip_rect().x_range(), rect.y_range()),
                    0.0,
                    theme::PANEL,
                );
            }
        }
    }

    /// `changed` is the stretch that differs from what plays.
    pub fn paint_text(&self, painter: &Painter, syntax: &Syntax, changed: Option<Range<usize>>) {
        for index in self.visible(painter) {
            let row = &self.rows[index];
            let rect = self.rect(index, row.hang..row.hang);
            let galley = painter.layout_job(syntax.job(row.bytes.clone(), self.style.size));
            painter.galley(rect.left_center() - vec2(0.0, galley.size().y / 2.0), galley, theme::TEXT);
            let edge = self.corner.x + self.gutter - 0.8 * self.cell.x;
            if row.hang == 0 && !self.style.stage {
                let (at, font) =
                    (pos2(edge - 0.7 * self.cell.x, rect.center().y), FontId::monospace(self.style.size - 2.0));
                painter.text(at, Align2::RIGHT_CENTER, row.line + 1, font, theme::FAINT);
            }
            if changed.as_ref().is_some_and(|bytes| bytes.start <= row.bytes.end && row.bytes.start <= bytes.end) {
                painter.vline(edge, rect.y_range(), Stroke::new(2.0, theme::WARNING));
            }
        }
    }

    /// Underlines each fault and writes its message beneath its line. Gives where the messages are.
    pub fn paint_faults(&self, painter: &Painter, faults: &[Fault]) -> Vec<Rect> {
        for rect in
            faults.iter().filter(|fault| !fault.bytes.is_empty()).flat_map(|fault| self.rects(fault.bytes.clone()))
        {
            let peaks = (rect.width().max(self.cell.x) / 2.5).ceil() as usize;
            let wave =
                (0..=peaks).map(|peak| rect.left_bottom() + vec2(peak as f32 * 2.5, -1.0 - 2.0 * (peak % 2) as f32));
            painter.line(wave.collect(), Stroke::new(1.2, theme::ERROR));
        }
        let notes = self.notes.iter().enumerate().map(|(index, (row, note))| {
            let earlier = self.notes[..index].iter().filter(|(other, _)| other == row);
            let drop = 2.0 + earlier.map(|(_, note)| note_height(note)).sum::<f32>();
            let rect = Rect::from_min_size(
                self.rect(*row, 0..0).left_bottom() + vec2(0.0, drop),
                note.size() + 2.0 * NOTE_PADDING,
            );
            painter.rect_filled(rect, 4.0, theme::PAPER.lerp_to_gamma(theme::ERROR, 0.14));
            painter.galley(rect.min + NOTE_PADDING, note.clone(), Color32::WHITE);
            rect
        });
        notes.collect()
    }
}

/// The width of a character.
pub fn advance(ui: &Ui, size: f32) -> f32 {
    ui.fonts_mut(|fonts| fonts.glyph_width(&FontId::monospace(size), 'M'))
}

fn note_height(note: &Galley) -> f32 {
    (note.size().y + 2.0 * NOTE_PADDING.y + 5.0).round()
}
