//! The world view.

mod agents;
mod bodies;
mod bounces;
mod echoes;
mod ground;
mod heap;
mod map;
mod panel;
mod pointer;
mod relief;
mod routes;
mod spectrum;
mod sprites;
mod traces;

use egui::{Mesh, Painter, PointerButton, Rect, Sense, StrokeKind, TextureHandle, Ui, WidgetInfo, vec2};
use wavefolk_core::scene::LawKind;
use wavefolk_core::terrain::Kind;

use super::code::Sheets;
use super::live::Live;
use super::session::EditorSession;
use super::timeline::Timeline;
use super::{notices, theme, widgets};
use agents::AgentPainter;
use bounces::PaintedWalls;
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
    timeline: Timeline,
    tool: PointerTool,
    lens: Lens,
}

impl World {
    /// The choice between moving and painting, the recording of a path, and the zoom, for a row that runs from the right.
    pub fn tools(&mut self, ui: &mut Ui) {
        widgets::choices(ui, &mut self.tool.painting, &[(true, "Brush"), (false, "Move")]);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            self.tool.record_button(ui);
            for (face, name, factor) in [("+", "Zoom in", 1.6), ("−", "Zoom out", 1.0 / 1.6)] {
                if widgets::key(ui, face, name, None).clicked() {
                    self.lens.zoom *= factor;
                }
            }
        });
    }

    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) {
        if self.tool.painting {
            widgets::plate(theme::PAPER, 10, 4).show(ui, |ui| {
                ui.take_available_width();
                ui.horizontal(|ui| self.tool.brush_options(ui, live));
            });
        }
        let whole = ui.available_rect_before_wrap();
        let size = live.terrain().field().size();
        let spare = whole.height() - Map::fit(size, whole).rect.height();
        let height = Self::panel_height(&session.settings, whole.height(), spare);
        let (space, below) = whole.split_top_bottom_at_y(whole.bottom() - height);
        let map = self.lens.map(size, space.shrink(10.0));
        let response = ui.interact(map.view.expand(8.0), ui.make_persistent_id("map"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Canvas, true, "World"));

        let painter = ui.painter_at(space);
        let close = self.tool.painting || self.lens.zoom > 2.0;
        self.paint_ground(&ui.painter_at(map.view), map, live, close);
        painter.rect_stroke(map.view, 0.0, (1.0, theme::RAISED), StrokeKind::Outside);
        self.atlas.iter().for_each(|atlas| routes::paint_paths(&painter, &map, live, &session.settings.tab, atlas));
        self.paint_folk(&painter, map, map.view, live, session);
        self.tool.act(ui, &response, map, live, (session, sheets), &self.ground);
        if self.tool.is_idle() || response.dragged_by(PointerButton::Middle) {
            self.lens.pan(map, response.drag_delta());
        }
        if let Some(pointer) = response.hover_pos() {
            let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 250.0).exp());
            self.lens.magnify(map, pointer, factor);
        }
        live.variables.show(ui, space.shrink(6.0), live);
        self.panel(ui, (whole, below), live, session, sheets);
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
        self.ground.paint(
            painter,
            map,
            live,
            atlas,
            bare || live.scene().terrain.walls || live.scene().terrain.reflect,
        );
    }

    /// Wavefronts spread as far as the edge of `air`.
    fn paint_folk(&mut self, painter: &Painter, map: Map, air: Rect, live: &Live<'_>, session: &EditorSession) {
        let travels = live.snapshot_scene.law.kind != LawKind::Flat;
        let reflects = live.scene().terrain.reflect;
        // Among walls a wavefront lasts until its echoes have come back.
        let lengths = if live.snapshot_scene.room.is_some() || reflects { 1.1 } else { 0.6 };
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
            walls: reflects.then_some(PaintedWalls { cells: &self.ground.cells, size: map.size }),
        };
        agent_painter.paint(self.atlas.get_or_insert_with(|| sprites::atlas(painter.ctx())), air, reach);
    }
}
