//! Paints egui's triangles as the window's OpenGL does, with no graphics card.

use std::collections::HashMap;

use egui::epaint::{Primitive, Vertex};
use egui::{ClippedPrimitive, Color32, ColorImage, ImageData, Pos2, Rect, TextureFilter, TextureId, TextureOptions};
use egui::{TexturesDelta, Vec2, pos2, vec2};
use image::RgbImage;

/// Premultiplied sRGB and alpha, from 0 to 1.
type Colour = [f32; 4];

#[derive(Default)]
pub struct Canvas {
    textures: HashMap<TextureId, Texture>,
}

struct Texture {
    image: ColorImage,
    options: TextureOptions,
}

impl Canvas {
    pub fn update(&mut self, changes: &mut TexturesDelta) {
        for (id, deltas) in &changes.set {
            for delta in deltas {
                let ImageData::Color(patch) = &delta.image;
                let Some([left, top]) = delta.pos else {
                    self.textures.insert(*id, Texture { image: ColorImage::clone(patch), options: delta.options });
                    continue;
                };
                let image = &mut self.textures.get_mut(id).expect("a patch follows its texture").image;
                for (y, row) in patch.pixels.chunks(patch.width()).enumerate() {
                    let start = (top + y) * image.width() + left;
                    image.pixels[start..start + row.len()].copy_from_slice(row);
                }
            }
        }
        changes.clear();
    }

    /// `size` is in points.
    pub fn paint(&self, primitives: &[ClippedPrimitive], size: Vec2, scale: f32) -> RgbImage {
        let mut image = RgbImage::new((size.x * scale) as u32, (size.y * scale) as u32);
        for ClippedPrimitive { clip_rect, primitive } in primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            let clip = clip_rect.intersect(Rect::from_min_size(Pos2::ZERO, size)) * scale;
            for corners in mesh.triangles() {
                let corners = corners.map(|index| mesh.vertices[index as usize]);
                let corners = corners.map(|corner| Vertex { pos: corner.pos * scale, ..corner });
                fill(&mut image, corners, clip, &self.textures[&mesh.texture_id]);
            }
        }
        image
    }
}

fn fill(image: &mut RgbImage, corners: [Vertex; 3], clip: Rect, texture: &Texture) {
    let points = corners.map(|corner| corner.pos);
    let area = turn(points[0], points[1], points[2]);
    let weights = |at| [(1, 2), (2, 0), (0, 1)].map(|(a, b)| (turn(points[a], points[b], at) / area) as f32);
    let texels = |weights: [f32; 3]| (0..3).fold(Vec2::ZERO, |sum, k| sum + corners[k].uv.to_vec2() * weights[k]);
    let bounds = Rect::from_points(&points).expand(0.5).intersect(clip);
    if area == 0.0 || !bounds.is_positive() {
        return;
    }
    // Where the card would use a mipmap, each pixel averages nine samples.
    let taps: &[f32] = if texture.options.mipmap_mode.is_some() { &[-0.33, 0.0, 0.33] } else { &[0.0] };
    let [across, down] = [Vec2::X, Vec2::Y].map(|step| texels(weights(points[0] + step)) - corners[0].uv.to_vec2());
    for y in bounds.top().round() as u32..bounds.bottom().round() as u32 {
        for x in bounds.left().round() as u32..bounds.right().round() as u32 {
            // Just off the centre, so that a shared edge gives the pixel to one triangle.
            let weights = weights(pos2(x as f32 + 0.5013, y as f32 + 0.5029));
            if weights.iter().any(|weight| *weight < 0.0) {
                continue;
            }
            let (centre, share) = (texels(weights), 1.0 / taps.len().pow(2) as f32);
            let spots = taps.iter().flat_map(|&x| taps.iter().map(move |&y| centre + across * x + down * y));
            let texel = mix(spots.map(|spot| (texture.sample(spot), share)));
            let tint = mix((0..3).map(|k| (colour(corners[k].color), weights[k])));
            for (channel, under) in image.get_pixel_mut(x, y).0.iter_mut().enumerate() {
                let through = f32::from(*under) * (1.0 - texel[3] * tint[3]);
                *under = (255.0 * texel[channel] * tint[channel] + through).round() as u8;
            }
        }
    }
}

/// Twice the signed area of a triangle.
fn turn(a: Pos2, b: Pos2, c: Pos2) -> f64 {
    let [ax, ay, bx, by, cx, cy] = [a.x, a.y, b.x, b.y, c.x, c.y].map(f64::from);
    (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
}

fn colour(colour: Color32) -> Colour {
    colour.to_array().map(|channel| f32::from(channel) / 255.0)
}

fn mix(parts: impl Iterator<Item = (Colour, f32)>) -> Colour {
    parts.fold([0.0; 4], |sum, (part, share)| std::array::from_fn(|channel| sum[channel] + part[channel] * share))
}

impl Texture {
    fn sample(&self, at: Vec2) -> Colour {
        let [width, height] = self.image.size;
        let texel = |at: Vec2| colour(self.image[((at.x as usize).min(width - 1), (at.y as usize).min(height - 1))]);
        let at = at * vec2(width as f32, height as f32);
        if self.options.magnification == TextureFilter::Nearest {
            return texel(at);
        }
        let first = (at - Vec2::splat(0.5)).floor();
        let Vec2 { x, y } = at - Vec2::splat(0.5) - first;
        let shares = [(1.0 - x) * (1.0 - y), x * (1.0 - y), (1.0 - x) * y, x * y];
        mix([Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|step| texel(first + step)).into_iter().zip(shares))
    }
}
