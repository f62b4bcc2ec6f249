//! Sines that pull on each other's phases in every frame, by Kuramoto's law. A note has up to 16, and all notes of all
//! copies make one swarm.
//!
//! Notes render one after another, so each ends a chunk with a forecast of its oscillators for the next, and feels the
//! others through the sum of those. For oscillators that are locked, the forecast is exact.

use super::synth::{Cue, Play, Shared, Synth};
use crate::chunk::{CHUNK, Chunk, SILENCE};
use crate::dsp::blocks::{BLOCK, F32x16, WHOLE, blocks, load, offsets, store};
use crate::dsp::waves::{sine, wrap};
use crate::dsp::{Frame, Glide};
use crate::random::Random;
use crate::sound::Param;
use crate::state::state;
use fearless_simd::{dispatch, prelude::*};

/// Hz. A stronger pull from other notes would outrun their forecasts.
const STRONGEST_BETWEEN: f32 = 50.0;
/// Cycles per frame. A stronger pull would overshoot within a frame.
const STRONGEST: f32 = 0.15;

type Lanes = [f32; BLOCK];

/// The sum of some oscillators as unit vectors, through the chunk that begins at `start`, and how many they are.
#[derive(Clone, Copy)]
struct Forecast {
    start: Frame,
    count: f32,
    cos: Chunk,
    sin: Chunk,
}

impl Forecast {
    const NONE: Self = Self { start: -1, count: 0.0, cos: SILENCE, sin: SILENCE };

    fn of_chunk(&self, start: Frame) -> &Self {
        if self.start == start { self } else { &Self::NONE }
    }
}

/// The forecasts of all notes, for even chunks and for odd ones.
#[derive(Clone)]
pub struct Field {
    forecasts: [Forecast; 2],
}

state!(Field { forecasts: value([Forecast::NONE; 2]) });

impl Shared for Field {
    fn new(_: f32) -> Self {
        Self { forecasts: [Forecast::NONE; 2] }
    }
}

fn parity(start: Frame) -> usize {
    start as usize / CHUNK % 2
}

/// A value for each oscillator, on its way from one to the other.
#[derive(Clone, Copy, Default)]
struct Ramp {
    from: Lanes,
    to: Lanes,
}

impl Ramp {
    /// `left` falls from 1 to 0.
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, left: f32) -> F32x16<S> {
        let to = F32x16::from_slice(simd, &self.to);
        (F32x16::from_slice(simd, &self.from) - to) * left + to
    }

    fn head_for(&mut self, to: Lanes, left: f32) {
        *self = Self { from: std::array::from_fn(|lane| (self.from[lane] - self.to[lane]) * left + self.to[lane]), to };
    }
}

#[derive(Clone)]
pub struct Kuramoto {
    /// In cycles, and cycles per frame.
    phases: Lanes,
    steps: Ramp,
    /// 1 for an oscillator that takes part.
    weights: Ramp,
    left: Glide,
    coupling: Glide,
    forecast: Forecast,
}

state!(Kuramoto {
    phases: value,
    steps: value,
    weights: value,
    left: value,
    coupling: value,
    forecast: value(Forecast::NONE),
});

impl Synth for Kuramoto {
    type Shared = Field;

    fn new(_: f32) -> Self {
        let (phases, steps, weights, left, coupling) = Default::default();
        Self { phases, steps, weights, left, coupling, forecast: Forecast::NONE }
    }

    fn start(&mut self, cue: &Cue, _: bool, _: Random) {
        // They set out together, a frame before the note, so that its first sample is not silent.
        self.phases = [cue.cycles_per_frame().min(0.5) as f32; BLOCK];
    }

    fn change(&mut self, cue: &Cue) {
        let (count, apart) =
            (cue.sound.get(Param::Oscillators).floor(), cue.sound.get(Param::OscillatorSpacing) / 12.0);
        let centre = cue.cycles_per_frame().min(0.5) as f32;
        let steps: Lanes =
            std::array::from_fn(|lane| (centre * (apart * (lane as f32 - (count - 1.0) / 2.0)).exp2()).min(0.5));
        // One that nears Nyquist drops out.
        let weight = |lane: usize| (count - lane as f32).min((0.49 - steps[lane]) * 50.0).clamp(0.0, 1.0);
        let weights: Lanes = std::array::from_fn(weight);
        if (steps, weights) != (self.steps.to, self.weights.to) {
            self.steps.head_for(steps, self.left.at(cue.now));
            self.weights.head_for(weights, self.left.at(cue.now));
            self.left = Glide::line(1.0, 0.0, cue.now, cue.glide);
        }
        // Left to itself it is a little short of locking, where it shimmers most, at any pitch.
        let restless = (steps[count as usize - 1] - steps[0]).abs() / 2.0;
        let given = cue.sound.has(Param::Coupling).then(|| cue.sound.get(Param::Coupling) / cue.sample_rate);
        cue.steer(&mut self.coupling, given.unwrap_or(restless).clamp(-STRONGEST, STRONGEST));
    }

    fn render(&mut self, field: &mut Field, play: &Play, out: &mut Chunk) {
        dispatch!(play.level, simd => self.couple(simd, field, play, out));
    }
}

#[inline(always)]
fn cosine<S: Simd>(phase: F32x16<S>) -> F32x16<S> {
    sine(wrap(phase + 0.25))
}

impl Kuramoto {
    #[inline(always)]
    fn couple<S: Simd>(&mut self, simd: S, field: &mut Field, play: &Play, out: &mut Chunk) {
        let (all, own) = (field.forecasts[parity(play.start)].of_chunk(play.start), self.forecast.of_chunk(play.start));
        let (others, strongest) = ((all.count - own.count).max(0.0), STRONGEST_BETWEEN / play.sample_rate);
        let mut phases = F32x16::from_slice(simd, &self.phases);
        let (mut steps, mut weights) = (F32x16::splat(simd, 0.0), F32x16::splat(simd, 0.0));
        for offset in play.span.clone() {
            let (left, coupling) = (self.left.at(play.time(offset)), self.coupling.at(play.time(offset)));
            weights = self.weights.at(simd, left);
            let (cos, sin, count) = (cosine(phases), sine(phases), weights.reduce_sum().max(1.0));
            let (own_cos, own_sin) = ((cos * weights).reduce_sum(), (sin * weights).reduce_sum());
            let (share, between) = (1.0 / (count + others), coupling.clamp(-strongest, strongest));
            let pull_cos = (coupling * own_cos + between * (all.cos[offset] - own.cos[offset])) * share;
            let pull_sin = (coupling * own_sin + between * (all.sin[offset] - own.sin[offset])) * share;
            steps = self.steps.at(simd, left) + cos * pull_sin - sin * pull_cos;
            phases = wrap(phases + steps);
            out[offset] = own_sin / count;
        }
        phases.store_slice(&mut self.phases);
        if play.span.end == CHUNK {
            let (mut frequencies, mut shares) = (Lanes::default(), Lanes::default());
            steps.store_slice(&mut frequencies);
            weights.store_slice(&mut shares);
            self.foresee(simd, play.time(CHUNK), &frequencies, &shares, field);
        }
    }

    #[inline(always)]
    fn foresee<S: Simd>(&mut self, simd: S, start: Frame, steps: &Lanes, weights: &Lanes, field: &mut Field) {
        let (own, all) = (&mut self.forecast, &mut field.forecasts[parity(start)]);
        *own = Forecast { start, count: weights.iter().sum(), ..Forecast::NONE };
        *all = Forecast { start, count: all.of_chunk(start).count + own.count, ..*all.of_chunk(start) };
        for at in blocks(&WHOLE) {
            let (mut cos, mut sin) = (F32x16::splat(simd, 0.0), F32x16::splat(simd, 0.0));
            for lane in (0..BLOCK).filter(|lane| weights[*lane] > 0.0) {
                let phases = wrap(offsets(simd, at) * steps[lane] + self.phases[lane]);
                (cos, sin) = (cos + cosine(phases) * weights[lane], sin + sine(phases) * weights[lane]);
            }
            store(cos, &mut own.cos, at);
            store(sin, &mut own.sin, at);
            store(load(simd, &all.cos, at) + cos, &mut all.cos, at);
            store(load(simd, &all.sin, at) + sin, &mut all.sin, at);
        }
    }
}
