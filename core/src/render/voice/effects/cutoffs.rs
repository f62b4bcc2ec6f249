//! The kinds of filter, and how their cutoffs move: with the song, or from each hit. They move in pitch, so they hold
//! logarithms.

use crate::chunk::CHUNK;
use crate::dsp::svf::Mode;
use crate::dsp::{Frame, Glide, frames};
use crate::render::voice::context::VoiceClock;
use crate::sound::{Param, Sound};
use std::f32::consts::LN_2;
use std::f64::consts::TAU;

/// What sets one filter apart from the others.
pub trait Cutoff: Copy + Default + Send {
    const MODE: Mode;
    /// The parameter that turns the filter on, which is also its cutoff unless that moves by itself.
    const SWITCH: Param;
    const RESONANCE: Param;

    fn strike(&mut self, _sound: &Sound, _now: Frame, _sample_rate: f32) {}

    fn follow(&mut self, _sound: &Sound, _now: Frame, _glide: Frame) {}

    /// Whether it moves by itself.
    fn moves(&self) -> bool {
        false
    }

    /// If so, the cutoff at an offset from the chunk's start.
    fn hz(&self, _offset: usize, _clock: &VoiceClock) -> Option<f32> {
        None
    }
}

#[derive(Clone, Copy, Default)]
pub struct Highpass;

impl Cutoff for Highpass {
    const MODE: Mode = Mode::High;
    const SWITCH: Param = Param::Highpass;
    const RESONANCE: Param = Param::HighpassResonance;
}

#[derive(Clone, Copy, Default)]
pub struct Bandpass;

impl Cutoff for Bandpass {
    const MODE: Mode = Mode::Band;
    const SWITCH: Param = Param::Bandpass;
    const RESONANCE: Param = Param::BandpassResonance;
}

/// `.filter`: a cosine from one cutoff, on the beat, to another and back.
#[derive(Clone, Copy, Default)]
pub struct Sweep {
    beats: f64,
    ends: [Glide; 2],
}

impl Cutoff for Sweep {
    const MODE: Mode = Mode::Low;
    const SWITCH: Param = Param::SweepPeriod;
    const RESONANCE: Param = Param::SweepResonance;

    fn follow(&mut self, sound: &Sound, now: Frame, glide: Frame) {
        self.beats = 4.0 * f64::from(sound.get(Param::SweepPeriod));
        self.ends[0].to(sound.get(Param::SweepFrom).ln(), now, glide);
        self.ends[1].to(sound.get(Param::SweepTo).ln(), now, glide);
    }

    fn moves(&self) -> bool {
        true
    }

    fn hz(&self, offset: usize, clock: &VoiceClock) -> Option<f32> {
        let beats = clock.context.beats + clock.context.beats_per_frame * offset as f64;
        let turn = ((beats / self.beats).fract() * TAU) as f32;
        let along = if turn.is_finite() { 0.5 - 0.5 * turn.cos() } else { 0.0 };
        let [from, to] = self.ends.map(|end| end.at(clock.start + offset as Frame));
        Some((from + (to - from) * along).exp())
    }
}

/// `.lowpass`. With `.bite`, each hit throws the cutoff off its place, and it comes back along a parabola.
#[derive(Clone, Copy, Default)]
pub struct Lowpass {
    bites: bool,
    place: Glide,
    throw: f32,
    fall: Glide,
}

impl Cutoff for Lowpass {
    const MODE: Mode = Mode::Low;
    const SWITCH: Param = Param::Lowpass;
    const RESONANCE: Param = Param::LowpassResonance;

    fn strike(&mut self, sound: &Sound, now: Frame, sample_rate: f32) {
        self.throw = if sound.has(Param::Bite) { LN_2 * sound.get(Param::Bite) } else { 0.0 };
        self.fall = Glide::line(1.0, 0.0, now, frames(sound.get(Param::BiteLength), sample_rate).max(CHUNK as Frame));
    }

    fn follow(&mut self, sound: &Sound, now: Frame, glide: Frame) {
        self.bites = sound.has(Param::Bite);
        self.place.to(sound.get(Param::Lowpass).ln(), now, glide);
    }

    fn moves(&self) -> bool {
        self.bites
    }

    #[inline]
    fn hz(&self, offset: usize, clock: &VoiceClock) -> Option<f32> {
        let time = clock.start + offset as Frame;
        self.bites.then(|| (self.place.at(time) + self.throw * self.fall.at(time).powi(2)).exp())
    }
}
