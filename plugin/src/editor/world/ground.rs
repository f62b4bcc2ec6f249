//! Draws the terrain, each kind as it is meant to be read.

use std::sync::{Arc, Weak};

use egui::ecolor::HsvaGamma;
use egui::{
    Align2, Color32, ColorImage, FontId, Mesh, Painter, Rect, Stroke, TextureHandle, TextureOptions, pos2, vec2,
};
use wavefolk_core::terrain::{Kind, Portrait, Terrain};

use super::heap;
use super::map::Map;
use super::relief::{Contour, Relief};
use super::sprites::Batch;
use crate::editor::live::Live;
use crate::editor::theme;

/// The greys stop well short of white, so that agents stay the brightest things in view.
const LOW: Color32 = Color32::from_rgb(0x0c, 0x10, 0x1a);
const HIGH: Color32 = Color32::from_rgb(0x64, 0x76, 0x98);
/// Cells keep their edges when they are large, and blend when many share a pixel.
const FILTER: TextureOptions = TextureOptions { minification: egui::TextureFilter::Linear, ..TextureOptions::NEAREST };

/// A texel for each cell. It is made again when the terrain changes, and patched when agents paint.
#[derive(Default)]
pub struct Ground {
    terrain: Weak<Terrain>,
    texture: Option<TextureHandle>,
    range: (f32, f32),
    /// The terrain's cells with `painted` over them.
    pub cells: Vec<f32>,
    painted: Vec<(u32, f32)>,
    /// A smooth terrain's shading and contours, which stand for its cells until someone paints.
    relief: Option<(TextureHandle, Vec<Contour>)>,
    /// The contours, and where on the screen they were made for.
    lines: Option<(Rect, Arc<Mesh>)>,
}

impl Ground {
    /// `bare` asks for the cells even of a smooth terrain.
    pub fn paint(&mut self, painter: &Painter, map: Map, live: &Live<'_>, atlas: &TextureHandle, bare: bool) {
        let terrain = live.terrain();
        self.update(painter, terrain, &live.snapshot.painted);
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        if let Some((shading, contours)) = self.relief.as_ref().filter(|_| !bare && self.painted.is_empty()) {
            painter.image(shading.id(), map.rect, whole, Color32::WHITE);
            self.lines.take_if(|(rect, _)| *rect != map.rect);
            let (_, lines) = self.lines.get_or_insert_with(|| {
                let mut batch = Batch::new(atlas);
                for (height, ends) in contours {
                    let ink = theme::glow(HIGH, 0.13 + 0.22 * height);
                    batch.line(ends.map(|end| map.rect.lerp_inside(end.to_vec2())), 1.0, [ink; 2]);
                }
                (map.rect, Arc::new(batch.0))
            });
            painter.add(lines.clone());
            return;
        }
        if let Some(texture) = &self.texture {
            painter.image(texture.id(), map.rect, whole, Color32::WHITE);
        }
        let ([columns, rows], width) = (map.seen(), terrain.field().width());
        let seen = rows.flat_map(|y| columns.clone().map(move |x| (x, y)));
        let cells = seen.map(|(x, y)| (map.cell(x, y), self.cells[y * width + x]));
        match terrain.kind() {
            Kind::Samples => {
                grid(painter, map, theme::NIGHT);
                waveforms(painter, map, cells.filter_map(|(cell, value)| Some((cell, portrait(terrain, value)?))));
            }
            Kind::Heap => heap::paint(painter, map, &self.cells, live),
            Kind::Int if map.scale >= 18.0 => {
                grid(painter, map, theme::NIGHT);
                let font = FontId::monospace((map.scale * 0.32).clamp(9.0, 16.0).round());
                for (cell, value) in cells.filter(|(_, value)| *value != 0.0 && value.abs() < 100.0) {
                    let ink = theme::TEXT.gamma_multiply(if value < 0.0 { 0.15 } else { 0.5 });
                    painter.text(cell.center(), Align2::CENTER_CENTER, format!("{value:.0}"), font.clone(), ink);
                }
            }
            Kind::Zeros => grid(painter, map, theme::glow(theme::TEXT, 0.035)),
            _ => grid(painter, map, theme::NIGHT.gamma_multiply(0.7)),
        }
    }

    pub fn colour(&self, terrain: &Terrain, value: f32) -> Color32 {
        match terrain.kind() {
            Kind::Samples => portrait(terrain, value).map_or(LOW, |portrait| LOW.lerp_to_gamma(tint(portrait), 0.12)),
            Kind::Heap => LOW,
            Kind::Int if value < 0.0 => theme::NIGHT,
            Kind::Int if value == 0.0 => LOW.lerp_to_gamma(HIGH, 0.1),
            // Round the colour wheel by fifths, so that neighbours differ and notes an octave apart match.
            Kind::Int => HsvaGamma { h: (value % 12.0 * 7.0 + 0.5) / 12.0 % 1.0, s: 0.6, v: 0.33, a: 1.0 }.into(),
            kind => grey(kind, (value - self.range.0) / (self.range.1 - self.range.0)),
        }
    }

    fn update(&mut self, painter: &Painter, terrain: &Arc<Terrain>, painted: &[(u32, f32)]) {
        let field = terrain.field();
        let width = field.width();
        if !self.terrain.ptr_eq(&Arc::downgrade(terrain)) {
            *self = Self { terrain: Arc::downgrade(terrain), range: terrain.range(), ..Self::default() };
            self.cells = field.cells().to_vec();
            let texels = self.cells.iter().map(|value| self.colour(terrain, *value)).collect();
            let image = ColorImage::new([width, field.height()], texels);
            let smooth = matches!(terrain.kind(), Kind::Image) && width > 64;
            let filter = if smooth { TextureOptions::LINEAR } else { FILTER };
            self.texture = Some(painter.ctx().load_texture("terrain", image, filter));
            let relief = matches!(terrain.kind(), Kind::Code | Kind::Float).then(|| Relief::of(field, self.range));
            self.relief = relief.flatten().map(|relief| {
                let shading = relief.image(|height| grey(Kind::Code, height));
                (painter.ctx().load_texture("relief", shading, TextureOptions::LINEAR), relief.contours())
            });
        }
        if self.painted == painted {
            return;
        }
        let bare = |&(index, _): &(u32, f32)| Some((index, *field.cells().get(index as usize)?));
        let (mut first, mut last) = (usize::MAX, 0);
        for (index, value) in self.painted.iter().filter_map(bare).chain(painted.iter().copied()) {
            if let Some(cell) = self.cells.get_mut(index as usize) {
                *cell = value;
                (first, last) = (first.min(index as usize / width), last.max(index as usize / width));
            }
        }
        self.painted = painted.to_vec();
        if first <= last {
            let rows = self.cells[first * width..(last + 1) * width].iter().map(|value| self.colour(terrain, *value));
            let image = ColorImage::new([width, last + 1 - first], rows.collect());
            if let Some(texture) = &mut self.texture {
                texture.set_partial([0, first], image, FILTER);
            }
        }
    }
}

fn grey(kind: Kind, level: f32) -> Color32 {
    let level = level.clamp(0.0, 1.0);
    // A formula covers the whole floor, so it is kept darker than walls or a drawing on an empty one.
    LOW.lerp_to_gamma(
        HIGH,
        if matches!(kind, Kind::Code | Kind::Float) { 0.5 * level * level.sqrt() } else { 0.85 * level },
    )
}

/// The sound that a cell's value names.
pub fn portrait(terrain: &Terrain, value: f32) -> Option<&Portrait> {
    terrain.portraits().get(value as usize).filter(|_| value >= 0.0)
}

fn tint(portrait: &Portrait) -> Color32 {
    let [red, green, blue] = portrait.colour;
    if portrait.missing { theme::FAINT } else { Color32::from_rgb(red, green, blue) }
}

fn grid(painter: &Painter, map: Map, colour: Color32) {
    if map.scale >= 7.0 {
        let stroke = Stroke::new(1.0, colour);
        let [columns, rows] = map.seen();
        for x in columns.skip(1) {
            painter.vline(map.cell(x, 0).left(), map.view.y_range(), stroke);
        }
        for y in rows.skip(1) {
            painter.hline(map.view.x_range(), map.cell(0, y).top(), stroke);
        }
    }
}

/// Small cells get fewer, wider bars, down to one.
fn waveforms<'a>(painter: &Painter, map: Map, tiles: impl Iterator<Item = (Rect, &'a Portrait)>) {
    let bars = ((map.scale / 3.0) as usize).next_power_of_two().min(Portrait::PEAKS);
    let mut mesh = Mesh::default();
    for (cell, portrait) in tiles {
        let inner = cell.shrink2(cell.size() * vec2(0.12, 0.2));
        if portrait.missing {
            painter.line_segment([inner.left_bottom(), inner.right_top()], Stroke::new(1.0, theme::ERROR));
            continue;
        }
        let width = inner.width() / bars as f32;
        for (bar, peaks) in portrait.waveform.chunks(Portrait::PEAKS / bars).enumerate() {
            let height = f32::from(peaks.iter().copied().max().unwrap_or(0)) / 255.0 * inner.height();
            let centre = pos2(inner.left() + (bar as f32 + 0.5) * width, inner.center().y);
            let colour = LOW.lerp_to_gamma(tint(portrait), 0.52);
            mesh.add_colored_rect(Rect::from_center_size(centre, vec2(width, height.max(1.0))), colour);
        }
    }
    painter.add(mesh);
}
