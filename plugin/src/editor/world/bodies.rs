//! Draws what a body has beside its place: its height, its beam, its wall and its solid size.

use std::f32::consts::TAU;

use egui::{Color32, Pos2, Vec2, vec2};
use wavefolk_core::engine::CopySnapshot;

use super::map::Map;
use super::sprites::{Batch, Sprite};
use crate::editor::theme;

/// From a body to its foot on the plane, for each cell of height, as if lit from the top left.
const SLANT: Vec2 = vec2(0.42, 0.3);
/// The length of a full beam's lobe, in radii of its body.
const LOBE: f32 = 9.0;

#[derive(Clone, Copy)]
pub struct Look {
    pub colour: Color32,
    /// The radius of its body, in points.
    pub unit: f32,
    /// 1 at a hit, falling to 0.
    pub pulse: f32,
    /// A factor on its light and its detail: less in a crowd.
    pub crowd: f32,
}

pub fn has_more_than_a_place(copy: &CopySnapshot) -> bool {
    copy.height != 0.0 || copy.build != Default::default()
}

/// `at` is where the body is drawn.
pub fn paint(batch: &mut Batch, map: &Map, at: Pos2, copy: &CopySnapshot, look: Look) {
    let build = copy.build;
    let ahead = Vec2::angled((copy.heading - 90.0).to_radians());
    let light = |strength: f32| theme::glow(look.colour, strength * look.crowd);
    let round = |steps: f32| {
        let steps = (steps * look.crowd).max(12.0) as usize;
        (0..=steps).map(move |step| Vec2::angled(TAU * step as f32 / steps as f32))
    };
    if build.beam > 0.0 {
        // The pattern of its power, which shows the direction more plainly than that of its amplitude.
        let gain = |way: Vec2| (1.0 - 0.5 * build.beam * (1.0 - way.dot(ahead))).powi(2);
        let rim = round(40.0).map(|way| (at + way * (LOBE * look.unit * gain(way)), light(0.09 * build.beam)));
        batch.fan((at, light((0.4 + 0.3 * look.pulse) * build.beam)), rim);
    }
    if build.radius > 0.0 {
        let radius = (build.radius as f32 * map.scale).min(map.rect.size().length());
        let rim = Vec::from_iter(round((1.5 * radius).clamp(20.0, 96.0)).map(|way| at + way * radius));
        batch.fan((at, light(0.02)), rim.iter().map(|point| (*point, light(0.1 + 0.2 * look.pulse))));
        rim.windows(2).for_each(|ends| batch.line([ends[0], ends[1]], 1.3, [light(0.65 + 0.35 * look.pulse); 2]));
    }
    if build.wall > 0.0 {
        let half = ahead.rot90() * (0.5 * build.wall * map.scale).min(map.rect.size().length());
        batch.line([at - half, at + half], 7.0, [light(0.25); 2]);
        batch.line([at - half, at + half], 2.6, [look.colour.lerp_to_gamma(Color32::WHITE, 0.3); 2]);
    }
    if copy.height != 0.0 {
        stem(batch, map, at, copy.height, look.unit, light(0.9));
    }
}

/// A line from a body to its foot on the plane. It runs the other way, and is broken, for one that is below.
pub fn stem(batch: &mut Batch, map: &Map, at: Pos2, height: f32, unit: f32, colour: Color32) {
    // However high it is, its foot stays near.
    let longest = 0.25 * map.view.size().max_elem();
    let foot = at + SLANT * longest * (height * map.scale / longest).tanh();
    let dashes = if height > 0.0 { &[(0.0, 1.0)][..] } else { &[(0.0, 0.2), (0.35, 0.55), (0.7, 0.9)] };
    for (from, to) in dashes {
        batch.line([at.lerp(foot, *from), at.lerp(foot, *to)], 1.1, [colour.gamma_multiply(0.6); 2]);
    }
    batch.sprite(Sprite::Glow, foot, 1.6 * unit, colour.gamma_multiply(0.35));
    batch.sprite(Sprite::Disc, foot, 0.3 * unit, colour.gamma_multiply(0.7));
}
