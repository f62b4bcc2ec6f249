//! Cutoffs that move by themselves: with the song, or from each hit. They move in pitch, so they hold logarithms.

use super::{Context, Param, Sound};
use crate::chunk::CHUNK;
use crate::dsp::{Frame, Glide, frames};
use std::f32::consts::LN_2;
use std::f64::consts::TAU;

/// When and where effects are set.
pub(super) struct Clock<'a> {
    /// The start of the chunk.
    pub start: Frame,
    pub sample_rate: f32,
    /// The longest delay, in frames.
    pub delay_frames: usize,
    /// The same in whole notes.
    pub delay_limit: f32,
    pub context: &'a Context<'a>,
}

/// A cosine from one cutoff, on the beat, to another and back.
#[derive(Clone, Copy, Default)]
pub(super) struct Sweep {
    beats: f64,
    ends: [Glide; 2],
}

impl Sweep {
    pub fn follow(&mut self, sound: &Sound, now: Frame, glide: Frame) {
        self.beats = 4.0 * f64::from(sound.get(Param::SweepPeriod));
        self.ends[0].to(sound.get(Param::SweepFrom).ln(), now, glide);
        self.ends[1].to(sound.get(Param::SweepTo).ln(), now, glide);
    }

    pub fn hz(&self, offset: usize, clock: &Clock) -> f32 {
        let beats = clock.context.beats + clock.context.beats_per_frame * offset as f64;
        let turn = ((beats / self.beats).fract() * TAU) as f32;
        let along = if turn.is_finite() { 0.5 - 0.5 * turn.cos() } else { 0.0 };
        let [from, to] = self.ends.map(|end| end.at(clock.start + offset as Frame));
        (from + (to - from) * along).exp()
    }
}

/// The low-pass's envelope: each hit throws the cutoff off its place, and it comes back along a parabola.
#[derive(Clone, Copy, Default)]
pub(super) struct Bite {
    pub is_on: bool,
    place: Glide,
    throw: f32,
    fall: Glide,
}

impl Bite {
    pub fn strike(&mut self, sound: &Sound, now: Frame, sample_rate: f32) {
        self.throw = if sound.has(Param::Bite) { LN_2 * sound.get(Param::Bite) } else { 0.0 };
        self.fall = Glide::line(1.0, 0.0, now, frames(sound.get(Param::BiteLength), sample_rate).max(CHUNK as Frame));
    }

    pub fn follow(&mut self, sound: &Sound, now: Frame, glide: Frame) {
        self.is_on = sound.has(Param::Bite);
        self.place.to(sound.get(Param::Lowpass).ln(), now, glide);
    }

    pub fn hz(&self, offset: usize, clock: &Clock) -> f32 {
        let time = clock.start + offset as Frame;
        (self.place.at(time) + self.throw * self.fall.at(time).powi(2)).exp()
    }
}
