//! The world view.

mod agents;
mod bodies;
mod echoes;
mod ground;
mod heap;
mod map;
mod pointer;
mod relief;
mod spectrum;
mod sprites;
mod traces;

use egui::{Color32, Mesh, Painter, PointerButton, Rect, Sense, StrokeKind, TextureHandle, Ui, WidgetInfo, vec2};
use wavefolk_core::scene::LawKind;
use wavefolk_core::terrain::Kind;

use super::live::Live;
use super::session::EditorSession;
use super::{notices, theme, widgets};
use agents::AgentPainter;
use ground::Ground;
use map::{Lens, Map};
use pointer::PointerTool;
use spectrum::Spectrum;
use traces::Traces;

#[derive(Default)]
pub struct World {
    atlas: Option<TextureHandle>,
    ground: Ground,
    traces: Traces,
    spectrum: Spectrum,
    tool: PointerTool,
    lens: Lens,
}

impl World {
    /// The choice between moving and painting, and the zoom, for a row that runs from the right.
    pub fn tools(&mut self, ui: &mut Ui) {
        widgets::choices(ui, &mut self.tool.painting, &[(true, "Brush"), (false, "Move")]);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for (face, name, factor) in [("+", "Zoom in", 1.6), ("−", "Zoom out", 1.0 / 1.6)] {
                if widgets::key(ui, face, name, None).clicked() {
                    self.lens.zoom *= factor;
                }
            }
        });
    }

    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession) {
        if self.tool.painting {
            widgets::plate(theme::PAPER, 10, 4).show(ui, |ui| {
                ui.take_available_width();
                ui.horizontal(|ui| self.tool.brush_options(ui, live));
            });
        }
        let whole = ui.available_rect_before_wrap();
        let size = live.terrain().field().size();
        // The spectrum also takes the height that a wide world leaves over.
        let spare = whole.height() - Map::fit(size, whole).rect.height();
        let share = if session.settings.pitch_trails { 0.25 } else { 0.11 };
        let height = (whole.height() * share).max(0.7 * spare).clamp(44.0, 160.0);
        let (space, scope) = whole.split_top_bottom_at_y(whole.bottom() - height);
        let map = self.lens.map(size, space.shrink(10.0));
        let response = ui.interact(map.view.expand(8.0), ui.make_persistent_id("map"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Canvas, true, "World"));

        let painter = ui.painter_at(space);
        let close = self.tool.painting || self.lens.zoom > 2.0;
        self.paint_ground(&ui.painter_at(map.view), map, live, close);
        painter.rect_stroke(map.view, 0.0, (1.0, theme::RAISED), StrokeKind::Outside);
        self.paint_folk(&painter, map, map.view, live, session);
        self.tool.act(ui, &response, map, live, session, &self.ground);
        if self.tool.is_idle() || response.dragged_by(PointerButton::Middle) {
            self.lens.pan(map, response.drag_delta());
        }
        if let Some(pointer) = response.hover_pos() {
            let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 250.0).exp());
            self.lens.magnify(map, pointer, factor);
        }
        self.scope(ui, scope.shrink2(vec2(10.0, 2.0)), live, session);
        notices::silence(ui, space.shrink(6.0), live);
    }

    /// The world behind the stage's code. Where the window is wide, it keeps to the right.
    pub fn background(&mut self, ui: &Ui, whole: Rect, live: &Live<'_>, session: &EditorSession) {
        let mut map = Map::fit(live.terrain().field().size(), whole);
        map.rect = map.rect.translate(vec2(whole.right() - map.rect.right(), 0.0));
        map.view = map.rect;
        self.paint_ground(ui.painter(), map, live, false);
        // The ground fades out towards the code.
        let mut veil = Mesh::default();
        for (along, opacity) in [(0.0, 0.9), (0.15, 0.62), (0.5, 0.25), (1.0, 0.1)] {
            let ends = [0.0, 1.0].map(|down| map.rect.lerp_inside(vec2(along, down)));
            sprites::extend_strip(&mut veil, ends, [theme::NIGHT.gamma_multiply(opacity); 2]);
        }
        ui.painter().add(veil);
        self.paint_folk(ui.painter(), map, whole, live, session);
        notices::silence(ui, whole.shrink(6.0), live);
    }

    fn paint_ground(&mut self, painter: &Painter, map: Map, live: &Live<'_>, bare: bool) {
        let atlas = self.atlas.get_or_insert_with(|| sprites::atlas(painter.ctx()));
        // Walls stand on whole cells, so those must show.
        self.ground.paint(painter, map, live, atlas, bare || live.scene().terrain.walls);
    }

    /// Wavefronts spread as far as the edge of `air`.
    fn paint_folk(&mut self, painter: &Painter, map: Map, air: Rect, live: &Live<'_>, session: &EditorSession) {
        let travels = live.snapshot_scene.law.kind != LawKind::Flat;
        // In a room a wavefront lasts until its echoes have come back.
        let lengths = if live.snapshot_scene.room.is_some() { 1.1 } else { 0.6 };
        let reach = if travels { lengths * map.size.x.max(map.size.y) } else { 0.0 };
        self.traces.update(live.snapshot, reach);
        let chosen = live.index_in_snapshot(&session.settings.tab);
        // Wavefronts must not hide the mnemonics of a heap.
        let fronts = if live.terrain().kind() == Kind::Heap { 0.4 } else { 1.0 };
        let agent_painter = AgentPainter {
            painter,
            map,
            scene: live.snapshot_scene,
            snapshot: live.snapshot,
            traces: &self.traces,
            chosen,
            fronts,
        };
        agent_painter.paint(self.atlas.get_or_insert_with(|| sprites::atlas(painter.ctx())), air, reach);
    }

    fn scope(&mut self, ui: &mut Ui, rect: Rect, live: &Live<'_>, session: &mut EditorSession) {
        let painter = ui.painter_at(rect.expand(2.0));
        let pitch_trails = &mut session.settings.pitch_trails;
        let (plot, switch) = rect.split_left_right_at_x(rect.right() - 62.0);
        let plot = plot.with_max_x(plot.right() - 6.0);
        match &self.atlas {
            Some(atlas) if *pitch_trails => {
                spectrum::paint_pitches(&painter, plot, (live.snapshot_scene, live.snapshot), &self.traces, atlas);
            }
            _ => {
                self.spectrum
                    .update(live.snapshot, live.project.setup().map_or(48_000.0, |setup| setup.sample_rate as f32));
                self.spectrum.paint(&painter, plot);
            }
        }
        widgets::region(ui, "scope", switch.with_min_y(switch.bottom() - 38.0), |ui| {
            ui.style_mut().override_font_id = Some(egui::FontId::proportional(10.5));
            ui.visuals_mut().selection.bg_fill = Color32::TRANSPARENT;
            let spacing = ui.spacing_mut();
            (spacing.interact_size.y, spacing.item_spacing.y, spacing.button_padding) = (17.0, 0.0, vec2(5.0, 1.0));
            widgets::bare_choices(ui, pitch_trails, &[(false, "Spectrum"), (true, "Pitch")]);
        });
    }
}
