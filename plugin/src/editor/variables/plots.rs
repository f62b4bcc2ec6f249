//! The small plots of the watched variables.

use std::collections::VecDeque;

use egui::{Align2, Color32, FontId, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use wavefolk_core::script::Reading;

use super::{PASSED_OVER, PLOTTED, State, Variable, Variables, number};
use crate::editor::live::{Live, title};
use crate::editor::{theme, widgets};

const PLOT: egui::Vec2 = vec2(128.0, 38.0);

impl Variables {
    /// A small plot for each watched variable, down the sides of `space`.
    pub fn show(&self, ui: &mut Ui, space: Rect, live: &Live<'_>) {
        let State { watched, time, .. } = &mut *self.0.borrow_mut();
        let (step, mut index) = (PLOT + vec2(4.0, 4.0), 0);
        let rows = ((space.height() / step.y) as usize).max(1);
        watched.retain(|variable| {
            let (row, column) = (index % rows, index / rows);
            let inset = (column / 2) as f32 * step.x;
            let left = if column % 2 == 0 { space.left() + inset } else { space.right() - PLOT.x - inset };
            index += 1;
            !plot(ui, Rect::from_min_size(pos2(left, space.top() + row as f32 * step.y), PLOT), variable, *time, live)
        });
    }
}

/// True when the user has closed it.
fn plot(ui: &mut Ui, rect: Rect, variable: &Variable, now: f64, live: &Live<'_>) -> bool {
    let (name, value) = (&variable.name, variable.value().unwrap_or_else(|| "…".into()));
    let is_live = variable.unreached <= PASSED_OVER || variable.probe.is_constant();
    let colour = live.colour(&variable.owner).gamma_multiply(if is_live { 1.0 } else { 0.5 });
    let response = ui.interact(rect, ui.make_persistent_id(("watch", variable.id)), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("Watching {name} = {value}")));
    let painter = ui.painter_at(rect);
    painter.rect(
        rect,
        theme::RADIUS,
        theme::PANEL.gamma_multiply(0.93),
        (1.0, theme::RAISED),
        egui::StrokeKind::Inside,
    );
    let (head, graph) = rect.shrink2(vec2(6.0, 4.0)).split_top_bottom_at_y(rect.top() + 18.0);
    let (head, cross) = head.split_left_right_at_x(head.right() - 12.0);
    let font = FontId::monospace(10.5);
    let named = ui.painter_at(head.with_max_x(head.center().x + 6.0)).text(
        head.left_top(),
        Align2::LEFT_TOP,
        name,
        font.clone(),
        colour,
    );
    let rest = head.with_min_x(named.right().min(head.center().x + 6.0) + 4.0);
    let text = painter.layout_no_wrap(value, font, if is_live { theme::TEXT } else { theme::FAINT });
    ui.painter_at(rest).galley(pos2((rest.right() - text.size().x).max(rest.left()), rest.top()), text, theme::TEXT);

    let (low, high) = match variable.probe.reading.filter(|reading| reading.length.is_some()) {
        Some(ring) => paint_ring(&painter, graph, &ring, colour),
        None => paint_history(&painter, graph, &variable.history, now, colour),
    };
    let range = (low <= high && !variable.probe.is_text).then(|| format!(": from {} to {}", number(low), number(high)));
    let remark = variable.remark(live.snapshot.playing).map(|remark| format!("\n{remark}")).unwrap_or_default();
    response.on_hover_text(format!("{name} in {}{}{remark}", title(&variable.owner), range.unwrap_or_default()));
    let cross = Rect::from_center_size(cross.center() + vec2(3.0, -2.0), vec2(20.0, 20.0));
    let close = |ui: &mut Ui| widgets::key(ui, "×", &format!("Stop watching {name}"), None).clicked();
    widgets::region(ui, &format!("close {}", variable.id), cross, close)
}

/// Gives the least and the most of it.
fn paint_history(
    painter: &egui::Painter,
    rect: Rect,
    history: &VecDeque<(f64, f32)>,
    now: f64,
    colour: Color32,
) -> (f64, f64) {
    let (low, high) =
        history.iter().fold((f32::INFINITY, f32::NEG_INFINITY), |(low, high), (_, it)| (low.min(*it), high.max(*it)));
    let point = |(then, value): &(f64, f32)| {
        let up = Some((value - low) / (high - low)).filter(|up| up.is_finite()).unwrap_or(0.5);
        rect.lerp_inside(vec2(1.0 - ((now - then) / PLOTTED) as f32, 1.0 - up))
    };
    painter.line(history.iter().map(point).collect(), (1.2, colour));
    (low.into(), high.into())
}

/// A bar for each of its first elements. Gives the least and the most of those.
fn paint_ring(painter: &egui::Painter, rect: Rect, ring: &Reading, colour: Color32) -> (f64, f64) {
    let values = ring.values();
    let (low, high) =
        values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), it| (low.min(*it), high.max(*it)));
    let (floor, width) = (low.min(0.0), rect.width() / values.len() as f32);
    for (index, value) in values.iter().enumerate() {
        let height = ((value - floor) / (high - floor).max(f64::MIN_POSITIVE)) as f32 * (rect.height() - 1.0) + 1.0;
        let corner = pos2(rect.left() + index as f32 * width, rect.bottom() - height);
        painter.rect_filled(Rect::from_min_size(corner, vec2(width - 2.0, height)), 0.0, colour.gamma_multiply(0.8));
    }
    (low, high)
}
