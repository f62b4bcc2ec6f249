//! The panel under the world: the timeline, the spectrum or the pitches.

use egui::{Color32, CursorIcon, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::{World, spectrum};
use crate::editor::code::Sheets;
use crate::editor::live::Live;
use crate::editor::session::{EditorSession, Settings};
use crate::editor::{theme, widgets};

const HEAD: f32 = 24.0;
/// The least heights of the timeline, with its head, and of the world above it.
const LEAST: (f32, f32) = (76.0, 120.0);

#[derive(Clone, Copy, PartialEq)]
enum Panel {
    Timeline,
    Spectrum,
    Pitch,
}

impl Panel {
    fn of(settings: &Settings) -> Self {
        match (settings.timeline, settings.pitch_trails) {
            (true, _) => Self::Timeline,
            (false, false) => Self::Spectrum,
            (false, true) => Self::Pitch,
        }
    }
}

impl World {
    /// Of the panel, out of the `whole` that it shares with the world. It also takes most of what a wide world has to `spare`.
    pub(super) fn panel_height(settings: &Settings, whole: f32, spare: f32) -> f32 {
        let plot = |share: f32| (whole * share).max(0.7 * spare - HEAD).clamp(44.0, 160.0) + HEAD;
        let height = match Panel::of(settings) {
            Panel::Timeline => (whole * settings.timeline_share).min(whole - LEAST.1).max(LEAST.0),
            Panel::Spectrum => plot(0.11),
            Panel::Pitch => plot(0.25),
        };
        height.round()
    }

    /// `whole` is the panel and the world together.
    pub(super) fn panel(
        &mut self,
        ui: &mut Ui,
        (whole, rect): (Rect, Rect),
        live: &Live<'_>,
        session: &mut EditorSession,
        sheets: &mut Sheets,
    ) {
        let (head, body) = rect.split_top_bottom_at_y(rect.top() + HEAD);
        let mut panel = Panel::of(&session.settings);
        ui.painter().rect_filled(head, 0.0, theme::PANEL);
        if panel == Panel::Timeline {
            let edge = ui.interact(head.expand2(vec2(0.0, 2.0)), ui.make_persistent_id("edge"), Sense::DRAG);
            edge.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Timeline's edge"));
            if edge.on_hover_and_drag_cursor(CursorIcon::ResizeVertical).dragged() {
                let raised = -ui.input(|input| input.pointer.delta().y);
                session.settings.timeline_share = ((rect.height() + raised) / whole.height()).clamp(0.0, 1.0);
            }
        }
        widgets::region(ui, "panel head", head.shrink2(vec2(6.0, 2.0)), |ui| {
            ui.style_mut().override_font_id = Some(egui::FontId::proportional(11.0));
            ui.visuals_mut().selection.bg_fill = Color32::TRANSPARENT;
            let spacing = ui.spacing_mut();
            (spacing.interact_size.y, spacing.item_spacing.x, spacing.button_padding) = (20.0, 0.0, vec2(5.0, 1.0));
            widgets::from_right(ui, |ui| {
                if panel == Panel::Timeline {
                    // In a scope, so that a label which comes and goes changes the ID of no other button.
                    ui.scope(|ui| self.timeline.tools(ui, live));
                }
                let panels = [(Panel::Timeline, "Timeline"), (Panel::Spectrum, "Spectrum"), (Panel::Pitch, "Pitch")];
                widgets::rest(ui, |ui| widgets::bare_choices(ui, &mut panel, &panels));
            });
        });
        (session.settings.timeline, session.settings.pitch_trails) = (panel == Panel::Timeline, panel == Panel::Pitch);

        let (painter, plot) = (ui.painter_at(body), body.shrink2(vec2(10.0, 3.0)));
        match (panel, &self.atlas) {
            (Panel::Timeline, _) => self.timeline.show(ui, body, live, session, sheets),
            (Panel::Pitch, Some(atlas)) => {
                spectrum::paint_pitches(&painter, plot, (live.snapshot_scene, live.snapshot), &self.traces, atlas);
            }
            _ => {
                let sample_rate = live.project.setup().map_or(48_000.0, |setup| setup.sample_rate as f32);
                self.spectrum.update(live.snapshot, sample_rate);
                self.spectrum.paint(&painter, plot);
            }
        }
    }
}
