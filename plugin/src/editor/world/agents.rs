//! Draws the agents, their sound in the air, and the listener.

use std::ops::Range;

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, TextureHandle, Vec2, vec2};
use wavefolk_core::engine::{CopySnapshot, Snapshot};
use wavefolk_core::point::Point;
use wavefolk_core::scene::Scene;

use super::bodies;
use super::bounces::PaintedWalls;
use super::echoes::{self, Echoes};
use super::map::Map;
use super::sprites::{Batch, Sprite, extend_strip, round};
use super::traces::{AUDIBLE, Front, Trace, Traces};
use crate::editor::theme;

/// With more copies than this, glows would only wash each other out.
const GLOWING: usize = 600;
/// Only so many wavefronts, the newest, are drawn with their echoes.
const ECHOING: usize = 24;
/// The points of a trail are at least this far apart on the screen.
const TRAIL_STEP: f32 = 4.0;

pub struct AgentPainter<'a> {
    pub painter: &'a Painter,
    pub map: Map,
    pub scene: &'a Scene,
    pub snapshot: &'a Snapshot,
    pub traces: &'a Traces,
    /// The agent whose tab is open.
    pub chosen: Option<usize>,
    /// How strongly wavefronts are drawn, up to 1.
    pub fronts: f32,
    /// If they give echoes.
    pub walls: Option<PaintedWalls<'a>>,
}

/// From 0 at -60 dB to 1 at full scale.
pub fn loudness(level: f32) -> f32 {
    (1.0 - level.max(AUDIBLE).log10() / AUDIBLE.log10()).min(1.0)
}

pub fn colour(scene: &Scene, agent: usize) -> Color32 {
    scene.agents.get(agent).map_or(theme::DIM, |agent| theme::hue(agent.slot))
}

/// Where a position is drawn. One beyond an open edge waits at that edge.
pub fn spot(map: &Map, position: Point) -> Pos2 {
    map.rect.clamp(map.screen(position))
}

/// A band between two radii, whose colour changes from the inner one to the outer.
fn arc(centre: Pos2, radii: [f32; 2], angles: Range<f32>, colours: [Color32; 2]) -> Mesh {
    let (mut mesh, steps) = (Mesh::default(), (10.0 * (angles.end - angles.start)) as usize);
    for step in 0..=steps {
        let towards = Vec2::angled(egui::lerp(angles.start..=angles.end, step as f32 / steps as f32));
        extend_strip(&mut mesh, radii.map(|radius| centre + towards * radius), colours);
    }
    mesh
}

impl AgentPainter<'_> {
    pub fn paint(&self, atlas: &TextureHandle, air: Rect, reach: f64) {
        let (inside, mut fronts) = (self.painter.with_clip_rect(air), Batch::new(atlas));
        fronts.reserve(96 * self.traces.fronts.len());
        self.traces.fronts.iter().for_each(|front| self.front(&mut fronts, front, reach));
        inside.add(fronts.0);
        let (echoes, mut reflected) = (Echoes::new(&inside, self.map, self.scene, self.snapshot), Batch::new(atlas));
        echoes.room(self.painter);
        for front in self.traces.fronts.iter().rev().take(ECHOING) {
            echoes.of(&mut reflected, front, self.light(front, reach));
            self.walls.inspect(|walls| echoes.off_paint(&mut reflected, front, *walls, self.light(front, reach)));
        }
        inside.with_clip_rect(self.map.view).add(reflected.0);
        let mut batch = Batch::new(atlas);
        batch.reserve(4 * self.snapshot.copies.len());
        for copy in self.snapshot.copies.iter().filter(|copy| bodies::has_more_than_a_place(copy)) {
            let agent = copy.agent.into();
            let pulse = self.traces.of(copy).map_or(0.0, |trace| trace.pulse);
            let crowd = (24.0 / self.snapshot.copies.len() as f32).sqrt().clamp(0.3, 1.0);
            let look = bodies::Look { colour: colour(self.scene, agent), unit: self.unit(agent), pulse, crowd };
            bodies::paint(&mut batch, &self.map, spot(&self.map, copy.position), copy, look);
        }
        if self.snapshot.height != 0.0 {
            let (at, height) = (spot(&self.map, self.snapshot.listener), self.snapshot.height as f32);
            bodies::stem(&mut batch, &self.map, at, height, 8.0, theme::TEXT);
        }
        let agents = self.snapshot.copies.chunk_by(|a, b| a.agent == b.agent).map(|copies| {
            let agent = usize::from(copies[0].agent);
            (copies, colour(self.scene, agent), self.unit(agent))
        });
        let mut points = Vec::new();
        for (copies, colour, unit) in agents.clone() {
            let (light, width) = (self.glow(colour, 0.9), (0.45 * unit).max(1.2));
            copies.iter().for_each(|copy| self.trail(&mut batch, copy, (light, width), &mut points));
        }
        for (copies, colour, unit) in agents {
            copies.iter().for_each(|copy| self.body(&mut batch, copy, colour, unit));
        }
        self.painter.add(batch.0);
        self.listener();
        self.names();
    }

    /// The colour of a wavefront's edge.
    fn light(&self, front: &Front, reach: f64) -> Color32 {
        let crowded = (8.0 / self.traces.fronts.len() as f32).sqrt().min(1.0);
        let fade = (1.0 - front.radius / reach).powf(2.4) as f32
            * (0.35 + 0.55 * loudness(front.level))
            * crowded
            * self.fronts;
        theme::glow(colour(self.scene, front.agent), fade)
    }

    /// A crisp edge, with a wake that fades behind it.
    fn front(&self, batch: &mut Batch, front: &Front, reach: f64) {
        let (centre, radius) = (self.map.screen(front.centre), front.radius as f32 * self.map.scale);
        let (light, wake) = (self.light(front, reach), (0.55 * radius).max(radius - 0.07 * self.map.view.width()));
        let beamed = |light: Color32, way: Point| {
            if front.beam == Point::ZERO { light } else { light.gamma_multiply(front.gain(way)) }
        };
        let faint = light.gamma_multiply(0.17);
        batch.band(round(radius).map(|way| {
            let edge = beamed(faint, Point::new(way.x.into(), way.y.into()));
            [(centre + way * wake, Color32::TRANSPARENT), (centre + way * radius, edge)]
        }));
        echoes::ring(batch, &self.map, front.centre, front.radius, |way| beamed(light, way));
    }

    /// The radius of a quiet copy: smaller in a small view, and in a crowd.
    fn unit(&self, agent: usize) -> f32 {
        let count = self.scene.agents.get(agent).map_or(1, |agent| agent.pool.unwrap_or(agent.count));
        let crowd = count.max(self.snapshot.copies.len() / 6).max(1);
        (self.map.view.size().max_elem() / 80.0).clamp(4.2, 11.0) / (crowd as f32).powf(0.2)
    }

    /// Light adds up, so each in a crowd gives less.
    fn glow(&self, colour: Color32, strength: f32) -> Color32 {
        theme::glow(colour, strength * (24.0 / self.snapshot.copies.len() as f32).sqrt().clamp(0.25, 1.0))
    }

    /// `points` is scratch for its corners, each with the share of the trail that is left after it.
    fn trail(
        &self,
        batch: &mut Batch,
        copy: &CopySnapshot,
        (light, width): (Color32, f32),
        points: &mut Vec<(Pos2, f32)>,
    ) {
        let Some(Trace { trail, .. }) = self.traces.of(copy).filter(|_| copy.origin.is_none()) else { return };
        // A short trail is nearly straight, so every other point will do.
        let stride = if trail.len() <= 16 { 2 } else { 1 };
        points.clear();
        points.push((spot(&self.map, copy.position), 1.0));
        for index in (stride - 1..trail.len()).step_by(stride) {
            let at = spot(&self.map, trail[index]);
            let least = if index + stride < trail.len() { TRAIL_STEP } else { 0.5 };
            if at.distance_sq(points[points.len() - 1].0) > least * least {
                points.push((at, 1.0 - (index + 1) as f32 / trail.len() as f32));
            }
        }
        // A long step is a jump or a wrap, not a path.
        let longest = 0.3 * self.map.rect.size();
        let is_path = |(from, _): &(Pos2, f32), (to, _): &(Pos2, f32)| {
            (to.x - from.x).abs() < longest.x && (to.y - from.y).abs() < longest.y
        };
        for path in points.chunk_by(is_path).filter(|path| path.len() > 1) {
            batch.ribbon(path.iter().enumerate().map(|(index, (at, left))| {
                let along = path[(index + 1).min(path.len() - 1)].0 - path[index.saturating_sub(1)].0;
                (*at, along.normalized().rot90() * (width * (0.2 + 0.3 * left)), light.gamma_multiply(*left))
            }));
        }
    }

    fn body(&self, batch: &mut Batch, copy: &CopySnapshot, colour: Color32, unit: f32) {
        let (agent, at) = (usize::from(copy.agent), spot(&self.map, copy.position));
        let pulse = self.traces.of(copy).map_or(0.0, |trace| trace.pulse);
        let loudness = loudness(copy.level);
        let radius = unit * (1.0 + 0.9 * loudness * loudness + 0.35 * pulse);
        if self.snapshot.agents[agent].stopped {
            return batch.sprite(Sprite::Cross, at, radius, theme::ERROR);
        }
        // A thread frames the instruction that it stands on, which must stay readable.
        if copy.origin.is_some() {
            let cell = Rect::from_center_size(at, Vec2::splat(self.map.scale));
            self.painter.rect(cell, 4.0, theme::glow(colour, 0.15), Stroke::new(2.0, colour), StrokeKind::Middle);
            return batch.sprite(Sprite::Glow, at, 1.3 * self.map.scale, theme::glow(colour, 0.7 * pulse));
        }
        if self.snapshot.copies.len() <= GLOWING {
            batch.sprite(Sprite::Glow, at, radius * 3.8, self.glow(colour, 0.14 + 0.4 * loudness + 0.45 * pulse));
        }
        batch.sprite(Sprite::of_voice(copy.voice), at, radius, colour.lerp_to_gamma(Color32::WHITE, 0.45 * pulse));
    }

    fn listener(&self) {
        let at = spot(&self.map, self.snapshot.listener);
        let radius = (self.map.view.size().max_elem() / 62.0).clamp(6.0, 13.0);
        let facing = Point::facing(self.snapshot.heading);
        let ahead = vec2(facing.x as f32, facing.y as f32) * radius;
        let sight = ahead.angle() - 0.6..ahead.angle() + 0.6;
        self.painter.add(arc(at, [radius, 6.0 * radius], sight, [theme::glow(theme::TEXT, 0.2), Color32::TRANSPARENT]));
        let nose =
            vec![at + ahead * 2.1, at + ahead * 1.25 - ahead.rot90() * 0.5, at + ahead * 1.25 + ahead.rot90() * 0.5];
        self.painter.add(Shape::convex_polygon(nose, theme::TEXT, Stroke::NONE));
        self.painter.circle(at, radius, theme::NIGHT.gamma_multiply(0.7), Stroke::new(1.6, theme::TEXT));
        if self.scene.listener.layout.ears() > 1 {
            for side in [ahead.rot90(), -ahead.rot90()] {
                self.painter.circle_filled(at + side * 1.1, radius * 0.33, theme::TEXT);
            }
        }
    }

    /// Each agent's name, beside its first copy.
    fn names(&self) {
        let mut placed: Vec<Rect> = Vec::new();
        for copies in self.snapshot.copies.chunk_by(|a, b| a.agent == b.agent) {
            let index = usize::from(copies[0].agent);
            let Some(agent) = self.scene.agents.get(index) else { continue };
            let chosen = self.chosen == Some(index);
            if self.scene.agents.len() > 12 && !chosen || copies[0].origin.is_some() {
                continue;
            }
            let size = (self.map.view.width() / 55.0).clamp(10.5, 15.0).round();
            let font = if chosen { theme::bold(size) } else { egui::FontId::proportional(size) };
            let name = self.painter.layout_no_wrap(agent.name.clone(), font, theme::hue(agent.slot));
            let below = spot(&self.map, copies[0].position) + Vec2::DOWN * (2.3 * self.unit(index));
            let room = self.map.view.shrink2(name.size() / 2.0 + Vec2::splat(4.0));
            let centre = (below + Vec2::DOWN * name.size().y / 2.0).max(room.min).min(room.max);
            let wanted = Align2::CENTER_CENTER.anchor_size(centre, name.size());
            // Names that would cover each other stack up.
            let places = [0.0, 1.0, 2.0, -1.0].map(|rows| wanted.translate(vec2(0.0, rows * (wanted.height() + 1.5))));
            let is_free = |rect: &Rect| {
                self.map.view.contains_rect(*rect)
                    && !placed.iter().any(|other| other.expand2(vec2(4.0, 0.0)).intersects(*rect))
            };
            let rect = places.into_iter().find(is_free).unwrap_or(wanted);
            placed.push(rect);
            self.painter.rect_filled(rect.expand2(vec2(4.0, 0.5)), 4.0, theme::NIGHT.gamma_multiply(0.55));
            self.painter.galley(rect.min, name, theme::TEXT);
        }
    }
}
