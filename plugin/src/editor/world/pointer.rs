//! What the pointer does in the world: add, move, record, audition and paint.

use std::collections::BTreeSet;

use egui::{CursorIcon, DragValue, PointerButton, Pos2, Response, Stroke, StrokeKind, Ui, vec2};
use wavefolk_core::engine::Command;
use wavefolk_core::point::Point;
use wavefolk_core::problem::Owner;
use wavefolk_core::scene::Section;
use wavefolk_core::terrain::Kind;

use super::agents::spot;
use super::ground::{Ground, portrait};
use super::map::Map;
use super::{heap, routes};
use crate::editor::code::Sheets;
use crate::editor::live::Live;
use crate::editor::paths::Recording;
use crate::editor::session::EditorSession;
use crate::editor::{theme, widgets};

/// How near the pointer has to be to grab an agent or the listener, in points.
const REACH: f32 = 14.0;
/// Seconds between the runs of one brush stroke.
const STROKE_PERIOD: f64 = 0.12;

#[derive(Clone, PartialEq)]
enum Dragged {
    Listener,
    Copy { name: String, copy: usize },
}

pub struct PointerTool {
    pub painting: bool,
    value: f32,
    /// Cells along the brush's side.
    side: usize,
    dragged: Option<Dragged>,
    stroke: Option<BrushStroke>,
    /// Whether the next drag is to be recorded.
    is_armed: bool,
    recording: Option<Recording>,
}

struct BrushStroke {
    value: f32,
    last: Point,
    cells: BTreeSet<(usize, usize)>,
    unsent: Vec<(usize, usize, f32)>,
    sent_at: f64,
}

impl Default for PointerTool {
    fn default() -> Self {
        Self { painting: false, value: 1.0, side: 1, dragged: None, stroke: None, is_armed: false, recording: None }
    }
}

impl PointerTool {
    /// Whether a drag would neither paint nor move an agent or the listener.
    pub fn is_idle(&self) -> bool {
        !self.painting && self.dragged.is_none()
    }

    pub fn record_button(&mut self, ui: &mut Ui) {
        self.is_armed &= !self.painting;
        ui.add_space(4.0);
        let button = widgets::key(ui, "", "Record a path", self.is_armed.then_some(theme::ERROR));
        ui.painter().circle_filled(button.rect.center(), 4.0, if self.is_armed { theme::NIGHT } else { theme::ERROR });
        if button.clicked() {
            (self.is_armed, self.painting) = (!self.is_armed, false);
        }
    }

    pub fn brush_options(&mut self, ui: &mut Ui, live: &Live<'_>) {
        let terrain = live.terrain();
        let value = DragValue::new(&mut self.value).speed(0.1).max_decimals(0);
        ui.label(theme::dim("Value"));
        let value = match terrain.kind() {
            Kind::Heap => {
                value.range(0..=255).custom_formatter(|byte, _| heap::name(byte as u8)).custom_parser(heap::parse)
            }
            Kind::Samples => value.range(-1..=terrain.samples().len() as i32 - 1),
            Kind::Bool => value.range(0..=1),
            Kind::Int => value.range(-1_000_000..=1_000_000),
            _ => value.range(-1e6..=1e6).speed(0.01).max_decimals(2),
        };
        ui.add(value).accessible_name("Brush value");
        ui.label(theme::dim("Size"));
        ui.add(DragValue::new(&mut self.side).range(1..=16).speed(0.1)).accessible_name("Brush size");
        if !live.scene().terrain.paint.is_empty() && widgets::quiet(ui, "Clear paint").clicked() {
            live.project.clear_paint();
        }
    }

    pub fn act(
        &mut self,
        ui: &Ui,
        response: &Response,
        map: Map,
        live: &Live<'_>,
        (session, sheets): (&mut EditorSession, &mut Sheets),
        ground: &Ground,
    ) {
        if self.painting {
            self.paint(ui, response, map, live, ground);
        } else {
            self.carry(ui, response, map, live, session);
            self.record(ui, response, map, live, (session, sheets));
        }
        let Some(pointer) = response.hover_pos().filter(|_| !self.is_armed) else { return };
        let at = map.world(pointer);
        let value = ground.cells[live.terrain().field().index(at)];
        let sound = portrait(live.terrain(), value).map(|_| value as usize);
        if let Some(sound) = sound.filter(|_| response.clicked() && !response.double_clicked() && !self.painting) {
            live.project.send(Command::Audition { sound });
        }
        let what = match sound {
            Some(sound) => format!("{sound}, {}", live.terrain().samples()[sound].name),
            None if live.terrain().kind() == Kind::Heap => heap::name(value as u8),
            None => format!("{}", (value * 1000.0).round() / 1000.0 + 0.0),
        };
        response.clone().on_hover_text_at_pointer(format!("x {}   y {}   p {what}", at.x.floor(), at.y.floor()));
    }

    fn carry(&mut self, ui: &Ui, response: &Response, map: Map, live: &Live<'_>, session: &mut EditorSession) {
        let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
        // The agent is picked at the press, since it may have moved on by the time that the drag starts.
        if !response.is_pointer_button_down_on() && !response.drag_stopped() && !response.clicked()
            || ui.input(|input| input.pointer.primary_pressed())
        {
            self.dragged = nearest(ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer), map, live);
        }
        let Some(dragged) = &self.dragged else {
            if response.double_clicked() && live.has_room() {
                live.add_agent(session, Some(rounded(map.world(pointer))));
            }
            return;
        };
        ui.set_cursor_icon(if response.dragged() { CursorIcon::Grabbing } else { CursorIcon::Grab });
        if response.clicked() {
            session.open(match dragged {
                Dragged::Listener => Owner::Listener,
                Dragged::Copy { name, .. } => Owner::Agent(name.clone()),
            });
        }
        if response.dragged() || response.drag_stopped() {
            move_to(dragged, map.world(pointer), response.drag_stopped() && !self.is_armed, live);
        }
    }

    /// Escape gives a recording up.
    fn record(
        &mut self,
        ui: &Ui,
        response: &Response,
        map: Map,
        live: &Live<'_>,
        (session, sheets): (&mut EditorSession, &mut Sheets),
    ) {
        self.is_armed &= !ui.input(|input| input.key_pressed(egui::Key::Escape));
        if !self.is_armed {
            self.recording = None;
            return;
        }
        let painter = ui.painter_at(map.view.expand(2.0));
        painter.rect_stroke(map.view, 0.0, (1.5, theme::ERROR), StrokeKind::Outside);
        let is_held = response.dragged_by(PointerButton::Primary) || response.drag_stopped_by(PointerButton::Primary);
        let Some((dragged, pointer)) = self.dragged.as_ref().zip(response.interact_pointer_pos()).filter(|_| is_held)
        else {
            self.recording = None;
            let hint = "Drag an agent or the listener".to_owned();
            let hint = painter.layout(hint, theme::bold(11.0), theme::TEXT, map.view.width() - 20.0);
            let corner = map.view.center_top() + vec2(-hint.size().x / 2.0, 8.0);
            painter.rect_filled(egui::Rect::from_min_size(corner, hint.size()).expand(4.0), 4.0, theme::PANEL);
            return painter.galley(corner, hint, theme::TEXT);
        };
        let (at, now) = (map.world(pointer), ui.input(|input| input.time));
        let recording = self.recording.get_or_insert_with(|| Recording::new(at, live, now));
        recording.add(at, live, now);
        routes::paint_recording(&painter, &map, recording);
        if let Some(mut recording) = self.recording.take_if(|_| response.drag_stopped()) {
            let whose = match dragged {
                Dragged::Listener => {
                    recording.shift(listener_offset(live) * -1.0);
                    (Owner::Listener, 0)
                }
                Dragged::Copy { name, copy } => (Owner::Agent(name.clone()), *copy),
            };
            recording.write(whose, (map.view.size().max_elem() / map.scale).into(), live, session, sheets);
            self.is_armed = false;
        }
    }

    fn paint(&mut self, ui: &Ui, response: &Response, map: Map, live: &Live<'_>, ground: &Ground) {
        let (terrain, now) = (live.terrain(), ui.input(|input| input.time));
        let painter = ui.painter_at(map.view);
        let side = self.side;
        let under = |at: Point| {
            let span = |at: f64, cells: f64| {
                let first = (at - (side - 1) as f64 / 2.0).floor();
                first.max(0.0) as usize..(first + side as f64).min(cells) as usize
            };
            let columns = span(at.x, map.size.x);
            span(at.y, map.size.y).flat_map(move |y| columns.clone().map(move |x| (x, y)))
        };
        let panning =
            ui.input(|input| input.pointer.middle_down() || input.pointer.button_released(PointerButton::Middle));
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| !panning) {
            let at = map.world(pointer);
            let erasing =
                ui.input(|input| input.pointer.secondary_down()) || response.clicked_by(PointerButton::Secondary);
            let value = match terrain.kind() {
                Kind::Samples if erasing => -1.0,
                _ if erasing => 0.0,
                _ => self.value,
            };
            let fresh = || BrushStroke { value, last: at, cells: BTreeSet::new(), unsent: Vec::new(), sent_at: 0.0 };
            let stroke = self.stroke.get_or_insert_with(fresh);
            // A quick hand skips cells between two frames.
            let path = at - std::mem::replace(&mut stroke.last, at);
            let steps = (2.0 * path.length()).ceil().max(1.0);
            for (x, y) in (0..steps as usize).flat_map(|step| under(at - path * (step as f64 / steps))) {
                if stroke.cells.insert((x, y)) {
                    stroke.unsent.push((x, y, stroke.value));
                }
            }
        }
        let down = response.is_pointer_button_down_on();
        if let Some(stroke) = &mut self.stroke {
            for &(x, y) in &stroke.cells {
                painter.rect_filled(map.cell(x, y), 0.0, ground.colour(terrain, stroke.value));
            }
            if !stroke.unsent.is_empty() && (!down || now - stroke.sent_at > STROKE_PERIOD) {
                let cells = std::mem::take(&mut stroke.unsent);
                live.project.edit(move |document| document.paint(&cells));
                stroke.sent_at = now;
            }
        }
        if !down {
            self.stroke = None;
        }
        let cells = response.hover_pos().into_iter().flat_map(|pointer| under(map.world(pointer)));
        if let Some(outline) = cells.map(|(x, y)| map.cell(x, y)).reduce(|a, b| a.union(b)) {
            painter.rect_stroke(outline, 0.0, Stroke::new(1.0, theme::TEXT), StrokeKind::Inside);
            ui.set_cursor_icon(CursorIcon::Crosshair);
        }
    }
}

fn nearest(pointer: Pos2, map: Map, live: &Live<'_>) -> Option<Dragged> {
    let everyone =
        live.snapshot.copies.iter().map(|copy| (Some(copy), copy.position)).chain([(None, live.snapshot.listener)]);
    let distances = everyone.map(|(who, position)| (who, spot(&map, position).distance(pointer)));
    let (who, _) = distances.filter(|(_, distance)| *distance <= REACH).min_by(|a, b| a.1.total_cmp(&b.1))?;
    let Some(copy) = who else { return Some(Dragged::Listener) };
    Some(Dragged::Copy {
        name: live.snapshot_scene.agents.get(usize::from(copy.agent))?.name.clone(),
        copy: copy.copy.into(),
    })
}

/// Where it is dropped becomes the start of the listener, or of an agent with one copy.
fn move_to(dragged: &Dragged, at: Point, dropped: bool, live: &Live<'_>) {
    let (name, to) = match dragged {
        Dragged::Listener => {
            let to = rounded(at - listener_offset(live));
            live.project.send(Command::MoveListener { to });
            (None, to)
        }
        Dragged::Copy { name, copy } => {
            let Some(agent) = live.scene().agents.iter().position(|agent| agent.name == *name) else { return };
            let to = rounded(at);
            live.project.send(Command::MoveAgent { agent, copy: Some(*copy), to });
            if live.scene().agents[agent].count > 1 || *copy > 0 {
                return;
            }
            (Some(name.clone()), to)
        }
    };
    if dropped {
        live.project.edit(move |document| {
            let section = name.as_deref().map_or(Section::Listener, Section::Agent);
            document.set(section, "x", to.x)?;
            document.set(section, "y", to.y)
        });
    }
}

/// What the host's parameters add to the listener's own position.
fn listener_offset(live: &Live<'_>) -> Point {
    live.controls.offset_in(live.terrain().field().size()).0
}

/// Rounded, so that the number is short in the scene file.
fn rounded(at: Point) -> Point {
    Point::new((at.x * 100.0).round() / 100.0, (at.y * 100.0).round() / 100.0)
}
