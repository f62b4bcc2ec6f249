//! Soft-edged shapes in one texture, so that thousands of them are a single mesh of quads.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use egui::epaint::Vertex;
use egui::{Color32, ColorImage, Context, Mesh, Pos2, Rect, TextureHandle, TextureOptions, Vec2, pos2, vec2};

const TILE: usize = 48;
/// The share of a tile's half width that a shape of radius 1 takes.
const FILL: f32 = 0.66;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sprite {
    Disc,
    Triangle,
    Ramp,
    Square,
    Diamond,
    Hexagon,
    Star,
    Cross,
    Dots,
    Target,
    Ring,
    Glow,
}

const ALL: [Sprite; 12] = {
    use Sprite::*;
    [Disc, Triangle, Ramp, Square, Diamond, Hexagon, Star, Cross, Dots, Target, Ring, Glow]
};

impl Sprite {
    pub fn of_voice(voice: &str) -> Self {
        match voice {
            "" => Self::Ring,
            "triangle" => Self::Triangle,
            "saw" => Self::Ramp,
            "square" | "betablocker" => Self::Square,
            "sample" => Self::Diamond,
            "fm" | "terrain" => Self::Hexagon,
            "pluck" => Self::Star,
            "noise" => Self::Cross,
            "grain" => Self::Dots,
            "echo" | "input" => Self::Target,
            _ => Self::Disc,
        }
    }

    /// Opacity at a point, for a shape of radius about 1.
    fn opacity(self, at: Vec2) -> f32 {
        let (x, y, radius) = (at.x.abs(), at.y.abs(), at.length());
        let outside = match self {
            Self::Disc => radius - 1.0,
            Self::Triangle => (0.866 * x - 0.5 * at.y).max(at.y) - 0.68,
            Self::Ramp => (at.x.max(at.y) - 0.8).max(-0.707 * (at.x + at.y) - 0.28),
            Self::Square => x.max(y) - 0.86,
            Self::Diamond => 0.707 * (x + y) - 0.84,
            Self::Hexagon => (0.866 * y + 0.5 * x).max(x) - 0.92,
            Self::Star => 0.5 * (x.powf(0.62) + y.powf(0.62) - 1.25),
            Self::Cross => (0.707 * (x - y).abs() - 0.27).max(0.707 * (x + y) - 1.1),
            Self::Dots => (vec2(x, y) - Vec2::splat(0.55)).length() - 0.42,
            Self::Target => ((radius - 0.98).abs() - 0.16).min(radius - 0.42),
            Self::Ring => (radius - 0.85).abs() - 0.2,
            Self::Glow => return (1.0 - radius * FILL).max(0.0).powf(2.4),
        };
        (0.5 - outside * 6.0).clamp(0.0, 1.0)
    }

    fn tile(self) -> Rect {
        let width = 1.0 / ALL.len() as f32;
        Rect::from_min_size(pos2(self as usize as f32 * width, 0.0), vec2(width, 1.0))
    }
}

pub fn atlas(context: &Context) -> TextureHandle {
    let width = TILE * ALL.len();
    let pixels = (0..width * TILE).map(|index| {
        let (x, y) = (index % width, index / width);
        let at = (vec2((x % TILE) as f32, y as f32) + Vec2::splat(0.5)) / (TILE as f32 / 2.0) - Vec2::splat(1.0);
        Color32::from_white_alpha((255.0 * ALL[x / TILE].opacity(at / FILL)) as u8)
    });
    let options = TextureOptions::LINEAR.with_mipmap_mode(Some(egui::TextureFilter::Linear));
    context.load_texture("sprites", ColorImage::new([width, TILE], pixels.collect()), options)
}

pub struct Batch(pub Mesh);

impl Batch {
    pub fn new(atlas: &TextureHandle) -> Self {
        Self(Mesh::with_texture(atlas.id()))
    }

    /// Makes room for so many more sprites or lines, so that a crowd's mesh is not copied as it grows.
    pub fn reserve(&mut self, quads: usize) {
        self.0.reserve_vertices(4 * quads);
        self.0.reserve_triangles(2 * quads);
    }

    pub fn sprite(&mut self, sprite: Sprite, centre: Pos2, radius: f32, colour: Color32) {
        self.0.add_rect_with_uv(
            Rect::from_center_size(centre, Vec2::splat(2.0 * radius / FILL)),
            sprite.tile(),
            colour,
        );
    }

    /// A plain shape whose colour runs from its centre to each point of its rim.
    pub fn fan(&mut self, centre: (Pos2, Color32), rim: impl Iterator<Item = (Pos2, Color32)>) {
        let (first, uv) = (self.0.vertices.len() as u32, Sprite::Disc.tile().center());
        self.0.vertices.extend([centre].into_iter().chain(rim).map(|(pos, color)| Vertex { pos, uv, color }));
        self.0.indices.extend((first + 2..self.0.vertices.len() as u32).flat_map(|last| [first, last - 1, last]));
    }

    /// A line whose edges are those of the glow, and so need no feathering.
    pub fn line(&mut self, ends: [Pos2; 2], width: f32, colours: [Color32; 2]) {
        let across = (ends[1] - ends[0]).normalized().rot90() * (1.6 * width);
        let middle = Sprite::Glow.tile().center().x;
        let first = self.0.vertices.len() as u32;
        self.0.vertices.extend([
            Vertex { pos: ends[0] - across, uv: pos2(middle, 0.0), color: colours[0] },
            Vertex { pos: ends[0] + across, uv: pos2(middle, 1.0), color: colours[0] },
            Vertex { pos: ends[1] - across, uv: pos2(middle, 0.0), color: colours[1] },
            Vertex { pos: ends[1] + across, uv: pos2(middle, 1.0), color: colours[1] },
        ]);
        self.0.indices.extend([first, first + 1, first + 2, first + 2, first + 1, first + 3]);
    }

    /// The same through many points, each with half the line's width across it and its colour. It takes half the vertices.
    pub fn ribbon(&mut self, points: impl Iterator<Item = (Pos2, Vec2, Color32)>) {
        let (first, middle) = (self.0.vertices.len() as u32, Sprite::Glow.tile().center().x);
        for (at, across, color) in points {
            self.0.vertices.push(Vertex { pos: at - across * 3.2, uv: pos2(middle, 0.0), color });
            self.0.vertices.push(Vertex { pos: at + across * 3.2, uv: pos2(middle, 1.0), color });
        }
        for rung in (first + 2..self.0.vertices.len() as u32).step_by(2) {
            self.0.indices.extend_from_slice(&[rung - 2, rung - 1, rung, rung, rung - 1, rung + 1]);
        }
    }

    /// A plain band, given the two ends of each rung with their colours.
    pub fn band(&mut self, rungs: impl Iterator<Item = [(Pos2, Color32); 2]>) {
        let (first, uv) = (self.0.vertices.len() as u32, Sprite::Disc.tile().center());
        self.0.vertices.extend(rungs.flatten().map(|(pos, color)| Vertex { pos, uv, color }));
        for rung in (first + 2..self.0.vertices.len() as u32).step_by(2) {
            self.0.indices.extend_from_slice(&[rung - 2, rung - 1, rung, rung, rung - 1, rung + 1]);
        }
    }
}

/// Unit vectors once round a circle, as many as it takes for one of this radius to look round.
pub fn round(radius: f32) -> impl Iterator<Item = Vec2> + Clone {
    const STEPS: usize = 96;
    static WAYS: LazyLock<[Vec2; STEPS + 1]> =
        LazyLock::new(|| std::array::from_fn(|step| Vec2::angled(TAU * step as f32 / STEPS as f32)));
    // A chord is then within 0.3 points of its arc.
    let stride = [4, 3, 2].into_iter().find(|stride| radius * (stride * stride) as f32 <= 560.0).unwrap_or(1);
    WAYS.iter().copied().step_by(stride as usize)
}

/// Adds a rung to a ribbon of plain triangles, which is all that `mesh` holds.
pub fn extend_strip(mesh: &mut Mesh, ends: [Pos2; 2], colours: [Color32; 2]) {
    if let Some(first) = (mesh.vertices.len() as u32).checked_sub(2) {
        mesh.indices.extend([first, first + 1, first + 2, first + 1, first + 2, first + 3]);
    }
    mesh.vertices.extend([0, 1].map(|end| Vertex::untextured(ends[end], colours[end])));
}
