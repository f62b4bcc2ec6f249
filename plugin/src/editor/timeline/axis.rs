//! Between the song and the screen.

use std::ops::{Range, RangeInclusive};

use egui::Rangef;
use wavefolk_core::engine::Snapshot;
use wavefolk_core::limits::CHASE_SECONDS;

/// Points in a beat.
const SCALES: RangeInclusive<f64> = 0.25..=320.0;
const USUAL_SCALE: f64 = 18.0;
/// The share of the view that lies behind a playhead that is followed.
const BEHIND: f64 = 0.36;
/// Points that are left before the top of the song, and round a stretch that is fitted.
const MARGIN: f64 = 4.0;

/// Which part of the song is looked at.
pub struct Window {
    /// The beat at the left edge.
    left: f64,
    scale: f64,
    pub follows: bool,
    was_playing: bool,
}

#[derive(Clone, Copy)]
pub struct Axis {
    pub across: Rangef,
    /// Points in a beat.
    pub scale: f64,
    left: f64,
    pixel: f64,
}

impl Default for Window {
    fn default() -> Self {
        Self { left: 0.0, scale: USUAL_SCALE, follows: true, was_playing: false }
    }
}

impl Window {
    /// As in a host, a start makes it follow again. A loop that fits in the view holds it still.
    pub fn axis(&mut self, across: Rangef, snapshot: &Snapshot, pixels_per_point: f32) -> Axis {
        self.follows |= !std::mem::replace(&mut self.was_playing, snapshot.playing) && snapshot.playing;
        let (span, margin) = (f64::from(across.span()) / self.scale, MARGIN / self.scale);
        if self.follows {
            let fits = |(start, end): &(f64, f64)| (*start..=*end).contains(&snapshot.beats) && end - start <= span;
            let around_the_loop = snapshot.cycle.filter(fits).map(|(start, end)| (start + end - span) / 2.0);
            self.left = around_the_loop.unwrap_or(snapshot.beats - BEHIND * span);
        }
        let last = (CHASE_SECONDS * snapshot.tempo / 60.0).max(snapshot.beats);
        self.left = self.left.min(last).max(snapshot.beats.min(0.0) - margin);
        Axis { across, scale: self.scale, left: self.left, pixel: f64::from(pixels_per_point).recip() }
    }

    pub fn pan(&mut self, points: f32) {
        self.left -= f64::from(points) / self.scale;
        self.follows &= points == 0.0;
    }

    /// The beat `about` stays where it is, or else the playhead while that is followed on its way.
    pub fn zoom(&mut self, factor: f32, about: f64) {
        let scale = (self.scale * f64::from(factor)).clamp(*SCALES.start(), *SCALES.end());
        (self.left, self.scale) = (about - (about - self.left) * self.scale / scale, scale);
    }

    /// Shows the song from its top to a beat.
    pub fn fit(&mut self, end: f64, across: Rangef) {
        self.scale = ((f64::from(across.span()) - 2.0 * MARGIN) / end).clamp(*SCALES.start(), *SCALES.end());
        (self.left, self.follows) = (-MARGIN / self.scale, false);
    }
}

impl Axis {
    /// On a whole pixel. The view itself moves by whole pixels, so that a note keeps its width as it scrolls.
    pub fn x(&self, beats: f64) -> f32 {
        let pixels = |beats: f64| (beats * self.scale / self.pixel).round();
        self.across.min + ((pixels(beats) - pixels(self.left)) * self.pixel).clamp(-1e5, 1e5) as f32
    }

    pub fn beats_at(&self, x: f32) -> f64 {
        self.left + f64::from(x - self.across.min) / self.scale
    }

    pub fn seen(&self) -> Range<f64> {
        self.left..self.beats_at(self.across.max)
    }
}
