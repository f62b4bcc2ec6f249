//! The other agents' code, in the room that the open tab leaves, so that the whole piece can be watched.

use egui::{Align2, Rect, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};
use wavefolk_core::problem::Owner;

use super::paint::{LINE_HEIGHT, advance};
use super::{Sheets, paint};
use crate::editor::live::{Live, title};
use crate::editor::session::EditorSession;
use crate::editor::text::Rows;
use crate::editor::{theme, widgets};

const SIZE: f32 = 11.5;
const NAME: f32 = 26.0;
const FOOT: f32 = 7.0;
const INDENT: f32 = 27.0;
/// The rows that stay free under the open tab's code.
const SPARE_ROWS: usize = 3;

/// Fills the foot of `paper` with as many as fit, and gives what is left for code of the given `size`.
pub fn show(
    ui: &mut Ui,
    paper: Rect,
    size: f32,
    live: &Live<'_>,
    session: &mut EditorSession,
    sheets: &mut Sheets,
) -> Rect {
    let height = |text: &str, size: f32, margin: f32, more: usize| {
        let columns = ((paper.width() - margin - paint::MARGIN) / advance(ui, size)) as usize;
        (Rows::wrap(text, columns).len() + more) as f32 * (size * LINE_HEIGHT).round()
    };
    let open = &session.settings.tab;
    let spare = SPARE_ROWS + 2 * live.problems_of(open).count();
    let mut room =
        paper.height() - height(&live.project.draft(open), size, 3.0 * size, spare).max(0.45 * paper.height());
    let others = live.owners().into_iter().filter(|owner| matches!(owner, Owner::Agent(_)) && owner != open);
    let fitting = Vec::from_iter(others.map_while(|owner| {
        let height = NAME + height(live.project.draft(&owner).trim_end(), SIZE, INDENT, 0) + FOOT;
        room -= height;
        (room >= 0.0).then_some((owner, height))
    }));

    let mut left = paper;
    for (owner, height) in fitting.into_iter().rev() {
        let card;
        (left, card) = left.split_top_bottom_at_y(left.bottom() - height);
        let response = ui.interact(card, ui.make_persistent_id(&owner), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, format!("Open {}", title(&owner))));
        let (painter, colour) = (ui.painter(), live.colour(&owner));
        if response.hovered() {
            painter.rect_filled(card, 0.0, theme::PANEL);
        }
        painter.hline(card.x_range().shrink(12.0), card.top() + 0.5, Stroke::new(1.0, theme::RAISED));
        widgets::lamp(painter, card.min + vec2(17.0, 16.0), colour, live.state_of(&owner).peak);
        painter.text(card.min + vec2(INDENT, 16.0), Align2::LEFT_CENTER, title(&owner), theme::bold(11.0), colour);
        let code = Rect::from_min_max(card.min + vec2(INDENT, NAME), pos2(card.right(), card.bottom() - FOOT));
        let opacity = if response.hovered() { 1.0 } else { 0.62 };
        widgets::region(ui, "other", code, |ui| sheets.get(live, &owner).glance(ui, live, SIZE, opacity));
        if response.clicked() {
            session.open(owner);
        }
    }
    left
}
