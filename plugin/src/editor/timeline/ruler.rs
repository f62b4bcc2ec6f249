//! The bars, the host's loop and the playhead.

use egui::{Align2, Color32, FontId, Mesh, Painter, Rect, Shape, Stroke, pos2, vec2};
use wavefolk_core::clock::BarMap;
use wavefolk_core::engine::Snapshot;
use wavefolk_core::units::Beats;

use super::axis::Axis;
use crate::editor::theme;

pub const HEIGHT: f32 = 17.0;
/// The least points between two numbers, and between two lines.
const NUMBER_GAP: f64 = 34.0;
const LINE_GAP: f64 = 11.0;

/// A place as hosts write it: bar, beat and sixteenth, each from 1.
pub fn place(bars: &BarMap, beats: f64) -> String {
    let at = bars.at(Beats(beats + 1e-4));
    let within = at.bar.rem_euclid(1.0) * at.metre.0;
    format!("{}.{}.{}", at.bar.floor() + 1.0, within.floor() + 1.0, (4.0 * within.fract()).floor() + 1.0)
}

/// The numbers in `ruler`, and the lines that run down from it through `lanes`.
pub fn paint_grid(painter: &Painter, (ruler, lanes): (Rect, Rect), axis: &Axis, bars: &BarMap) {
    let (seen, mut lines) = (axis.seen(), Mesh::default());
    let mut line = |beats: f64, top: f32, colour: Color32| {
        lines
            .add_colored_rect(Rect::from_x_y_ranges(axis.x(beats)..=axis.x(beats) + 1.0, top..=lanes.bottom()), colour);
    };
    let first = bars.at(Beats(seen.start));
    let every = |gap: f64| (gap / (first.metre.0 * axis.scale)).log2().ceil().max(0.0).exp2();
    let (numbered, lined) = (every(NUMBER_GAP), every(LINE_GAP));
    let part = (LINE_GAP / axis.scale).log2().ceil().exp2().max(0.25);
    let mut numbers = Vec::new();
    let mut bar = (first.bar / numbered).floor() * numbered;
    while let start = bars.beats_of(bar).0
        && start < seen.end
    {
        if bar % numbered == 0.0 {
            line(start, ruler.top() + 4.0, theme::LINE);
            numbers.push((axis.x(start), bar + 1.0));
        } else {
            line(start, lanes.top(), theme::RAISED);
        }
        let parts = (1..).map(|count| start + f64::from(count) * part).take_while(|_| part <= 1.0);
        for beats in parts.take_while(|beats| *beats < bars.beats_of(bar + 1.0).0.min(seen.end) - 1e-6) {
            line(beats, lanes.top(), theme::RAISED.gamma_multiply(if beats.fract() == 0.0 { 0.6 } else { 0.3 }));
        }
        bar += lined;
    }
    painter.add(lines);
    for (x, number) in numbers {
        let text = painter.layout_no_wrap(number.to_string(), FontId::proportional(10.0), theme::DIM);
        let place = Align2::LEFT_CENTER.anchor_size(pos2(x + 4.0, ruler.center().y + 1.0), text.size());
        // Half of a number would read as another.
        if ruler.left() <= place.left() && place.right() <= ruler.right() {
            painter.galley(place.min, text, theme::DIM);
        }
    }
}

/// Gives its place in the ruler, if it is in view.
pub fn paint_loop(painter: &Painter, (ruler, lanes): (Rect, Rect), axis: &Axis, snapshot: &Snapshot) -> Option<Rect> {
    let (start, end) = snapshot.cycle.filter(|(start, end)| start < end)?;
    let brace = Rect::from_x_y_ranges(axis.x(start)..=axis.x(end), ruler.y_range());
    painter.rect_filled(brace, 0.0, theme::ACCENT.gamma_multiply(0.14));
    painter.rect_filled(brace.with_max_y(brace.top() + 2.0), 0.0, theme::ACCENT.gamma_multiply(0.8));
    for x in [brace.left(), brace.right()] {
        painter.vline(x, ruler.top()..=lanes.bottom(), Stroke::new(1.0, theme::ACCENT.gamma_multiply(0.45)));
    }
    Some(brace.intersect(ruler)).filter(Rect::is_positive)
}

pub fn paint_playhead(painter: &Painter, (ruler, lanes): (Rect, Rect), x: f32, is_playing: bool) {
    let (colour, tip) = (if is_playing { theme::TEXT } else { theme::DIM }, pos2(x + 0.5, ruler.bottom()));
    painter.vline(tip.x, tip.y..=lanes.bottom(), Stroke::new(1.0, colour));
    painter.add(Shape::convex_polygon(vec![tip, tip + vec2(-4.0, -5.0), tip + vec2(4.0, -5.0)], colour, Stroke::NONE));
}
