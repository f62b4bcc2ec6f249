//! The output's spectrum, and the agents' pitch over time, on one scale of frequency.

use std::sync::Arc;

use egui::{Align2, Color32, FontId, Mesh, Painter, Rect, Stroke, TextureHandle, pos2};
use realfft::num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};
use wavefolk_core::engine::{SCOPE, Snapshot};
use wavefolk_core::scene::Scene;

use super::agents::colour;
use super::sprites::{Batch, extend_strip};
use super::traces::{PITCH_STEPS, Traces};
use crate::editor::theme;

const BANDS: usize = 144;
const LOWEST: f32 = 30.0;
const HIGHEST: f32 = 18_000.0;
const FLOOR_DB: f32 = -84.0;
const FALL_DB_PER_SECOND: f32 = 70.0;

/// From 0 to 1 along the scale.
fn along(hz: f32) -> f32 {
    (hz / LOWEST).ln() / (HIGHEST / LOWEST).ln()
}

pub struct Spectrum {
    transform: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    bins: Vec<Complex<f32>>,
    /// Decibels; a full-scale sine reads 0.
    levels: [f32; BANDS],
    age: f64,
}

impl Default for Spectrum {
    fn default() -> Self {
        let transform = RealFftPlanner::new().plan_fft_forward(SCOPE);
        // Hann, scaled for its own gain and the transform's.
        let hann = |index| (std::f32::consts::PI * index as f32 / SCOPE as f32).sin().powi(2) * 4.0 / SCOPE as f32;
        let (window, bins) = ((0..SCOPE).map(hann).collect(), transform.make_output_vec());
        Self { transform, window, bins, levels: [FLOOR_DB; BANDS], age: 0.0 }
    }
}

impl Spectrum {
    pub fn update(&mut self, snapshot: &Snapshot, sample_rate: f32) {
        let elapsed = (snapshot.age - std::mem::replace(&mut self.age, snapshot.age)).abs() as f32;
        if elapsed == 0.0 {
            return;
        }
        let mut frames: Vec<f32> = snapshot.scope.iter().zip(&self.window).map(|(frame, gain)| frame * gain).collect();
        if self.transform.process(&mut frames, &mut self.bins).is_err() {
            return;
        }
        let bin = |band: f32| LOWEST * (HIGHEST / LOWEST).powf(band / (BANDS - 1) as f32) * SCOPE as f32 / sample_rate;
        let power = |index: usize| self.bins.get(index).map_or(0.0, Complex::norm_sqr);
        for (band, level) in self.levels.iter_mut().enumerate() {
            // Low bands fall between bins; high ones take their loudest.
            let centre = bin(band as f32);
            let between = egui::lerp(power(centre as usize)..=power(centre as usize + 1), centre.fract());
            let within = bin(band as f32 - 0.5).ceil() as usize..=bin(band as f32 + 0.5) as usize;
            let decibels = 10.0 * within.map(power).fold(between, f32::max).max(1e-12).log10();
            *level = decibels.max(*level - FALL_DB_PER_SECOND * elapsed).max(FLOOR_DB);
        }
    }

    pub fn paint(&self, painter: &Painter, rect: Rect) {
        for (hz, label) in [(100.0, "100"), (1000.0, "1k"), (10_000.0, "10k")] {
            let x = rect.left() + rect.width() * along(hz);
            painter.vline(x, rect.y_range(), Stroke::new(1.0, theme::PANEL));
            painter.text(pos2(x + 4.0, rect.top()), Align2::LEFT_TOP, label, FontId::proportional(9.5), theme::FAINT);
        }
        let mut fill = Mesh::default();
        let mut outline = Vec::with_capacity(BANDS);
        for (band, level) in self.levels.iter().enumerate() {
            let height = (1.0 - level / FLOOR_DB).min(1.0);
            let top = rect.lerp_inside(egui::vec2(band as f32 / (BANDS - 1) as f32, 1.0 - height));
            let colours = [theme::ACCENT.gamma_multiply(0.6 * height), Color32::TRANSPARENT];
            extend_strip(&mut fill, [top, pos2(top.x, rect.bottom())], colours);
            outline.push(top);
        }
        painter.add(fill);
        painter.line(outline, Stroke::new(1.0, theme::ACCENT.gamma_multiply(0.7)));
    }
}

/// Time runs to the right, and the view spans the pitches in it.
pub fn paint_pitches(
    painter: &Painter,
    rect: Rect,
    (scene, snapshot): (&Scene, &Snapshot),
    traces: &Traces,
    atlas: &TextureHandle,
) {
    let followed = || snapshot.copies.iter().filter_map(|copy| Some((copy, &traces.of(copy)?.pitches)));
    let sounding = followed().flat_map(|(_, pitches)| pitches).filter(|hz| **hz > 0.0);
    let (low, high) = sounding.fold((HIGHEST, LOWEST), |(low, high), &hz| (low.min(hz), high.max(hz)));
    if low > high {
        return;
    }
    // Whole octaves of A, so that the scale holds still.
    let octave = |hz: f32| (hz / 55.0).log2();
    let (bottom, top) = (octave(low).floor(), octave(high).floor() + 1.0);
    let y = |octave: f32| rect.bottom() - rect.height() * (octave - bottom) / (top - bottom);
    let mut batch = Batch::new(atlas);
    for (copy, pitches) in followed() {
        let colour = colour(scene, copy.agent.into());
        let x = |step: usize| rect.right() - rect.width() * step as f32 / PITCH_STEPS as f32;
        for (step, (&now, &before)) in
            pitches.iter().zip(pitches.iter().skip(1)).enumerate().filter(|(_, hz)| *hz.0 > 0.0)
        {
            // A leap is a new note, not a glide.
            let from = if (before / now - 1.0).abs() < 0.05 { before } else { now };
            let tint = theme::glow(colour, 1.0 - 0.8 * step as f32 / PITCH_STEPS as f32);
            batch.line([pos2(x(step + 1), y(octave(from))), pos2(x(step), y(octave(now)))], 1.6, [tint; 2]);
        }
    }
    painter.add(batch.0);
    for (corner, align, octave) in
        [(rect.left_top(), Align2::LEFT_TOP, top), (rect.left_bottom(), Align2::LEFT_BOTTOM, bottom)]
    {
        painter.text(corner, align, format!("{:.0} Hz", 55.0 * octave.exp2()), FontId::proportional(9.5), theme::FAINT);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sine_peaks_at_its_frequency_and_level() {
        for sample_rate in [44_100.0, 96_000.0] {
            let sine = |frame| 0.1 * (std::f32::consts::TAU * 2000.0 * frame as f32 / sample_rate).sin();
            let mut spectrum = Spectrum::default();
            spectrum.update(
                &Snapshot { age: 1.0, scope: (0..SCOPE).map(sine).collect(), ..Snapshot::default() },
                sample_rate,
            );
            let (band, level) = spectrum.levels.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)).unwrap();
            assert!((band as f32 - along(2000.0) * (BANDS - 1) as f32).abs() <= 1.0);
            // A Hann window loses up to 1.42 dB between bins.
            assert!((-21.5..=-19.9).contains(level), "{level}");
        }
    }
}
