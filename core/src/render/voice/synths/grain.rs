//! Granular synthesis on the sample under the agent.

use super::sampler::{Library, step_through};
use super::synth::{Cue, Play, Synth};
use crate::chunk::{Chunk, SILENCE, Span};
use crate::dsp::blocks::{blocks, load, store_inside};
use crate::dsp::sinc::{FRAME, Place, place};
use crate::dsp::{DcBlocker, Frame, Glide, approach, flush};
use crate::random::Random;
use crate::sound::{KIT, Param, Source};
use crate::state::state;
use fearless_simd::{dispatch, prelude::*};

/// A grain that finds this many sounding is left out.
const GRAINS: usize = 16;
/// How far the time to the next grain strays from its mean, which keeps a cloud from humming at its density.
const JITTER: f64 = 0.5;
/// The peak that a cloud is turned down to, and the seconds in which it goes down and comes back. It comes back slowly,
/// so as not to follow the cycles of a bass note.
const LOUDEST: f32 = 0.85;
const REACTION: (f64, f64) = (0.0005, 1.0);
/// How far a peak that comes too fast for that may pass full scale. After the trim it is under -1 dBFS.
const HEADROOM: f32 = 0.25;

#[derive(Clone, Copy)]
struct Particle {
    source: Source,
    position: Place,
    step: Place,
    /// From -1 to 1 through the window.
    phase: Glide,
    gain: f32,
}

#[derive(Clone)]
pub struct Grain {
    particles: [Option<Particle>; GRAINS],
    /// The share of the mean interval that is left until the next grain.
    wait: f64,
    random: Random,
    underfoot: Option<usize>,
    /// The drum that stands in where there are no samples: they lie in diagonal stripes.
    drum: usize,
    speed: f32,
    frames: f32,
    per_frame: f32,
    position: f32,
    spray: f32,
    /// A grain shorter than a cycle has an offset even where its recording has none.
    blocker: DcBlocker,
    restraint: Restraint,
}

state!(Grain {
    particles: value,
    wait: value,
    random: value,
    underfoot: value,
    drum: value,
    speed: value,
    frames: value,
    per_frame: value,
    position: value,
    spray: value,
    blocker: nested,
    restraint: nested,
});

impl Synth for Grain {
    type Shared = Library;

    fn new(sample_rate: f32) -> Self {
        Self {
            particles: [None; GRAINS],
            wait: 0.0,
            random: Random::default(),
            underfoot: None,
            drum: 0,
            speed: 0.0,
            frames: 0.0,
            per_frame: 0.0,
            position: 0.0,
            spray: 0.0,
            blocker: DcBlocker::new(sample_rate),
            restraint: Restraint::new(sample_rate),
        }
    }

    fn start(&mut self, _: &Cue, _: bool, random: Random) {
        self.random = random;
    }

    /// Each grain keeps the settings that it started with, so there is nothing to glide.
    fn change(&mut self, cue: &Cue) {
        let sound = cue.sound;
        self.underfoot = sound.underfoot;
        self.drum = (sound.position.x.floor() + sound.position.y.floor()).rem_euclid(KIT.len() as f64) as usize;
        self.speed = cue.speed();
        self.frames = sound.get(Param::GrainSize) * cue.sample_rate * 1e-3;
        self.per_frame = sound.get(Param::GrainDensity) / cue.sample_rate;
        (self.position, self.spray) = (sound.get(Param::GrainPosition), sound.get(Param::GrainSpray));
    }

    fn render(&mut self, library: &mut Library, play: &Play, out: &mut Chunk) {
        *out = SILENCE;
        let mut from = play.span.start;
        for offset in play.span.start..=play.span.end {
            let is_due = offset < play.span.end && self.wait <= 0.0;
            if is_due || offset == play.span.end {
                dispatch!(play.level, simd => self.add_particles(simd, library, play, from..offset, out));
                from = offset;
            }
            if is_due {
                self.wait += self.random.between(1.0 - JITTER, 1.0 + JITTER);
                self.scatter(library, play, play.time(offset));
            }
            if offset < play.span.end {
                self.wait -= f64::from(self.per_frame);
            }
        }
        self.blocker.process(&mut out[play.span.clone()], play.resumed);
        self.restraint.process(&mut out[play.span.clone()]);
    }
}

impl Grain {
    fn scatter(&mut self, library: &Library, play: &Play, now: Frame) {
        let along = f64::from(self.position + self.spray * self.random.unit() as f32);
        let source = match self.underfoot {
            _ if play.context.samples.is_empty() => Source::Kit(self.drum),
            Some(index) => Source::Sample(index),
            None => return,
        };
        let Some(sample) = library.find(source, play.context.samples) else { return };
        let Some(free) = self.particles.iter_mut().find(|particle| particle.is_none()) else { return };
        let step = step_through(sample, self.speed, play);
        if step == 0 {
            return;
        }
        let stride = step.abs() as f64 / FRAME as f64;
        // A grain stays within the recording, and is shortened if that is too short for it.
        let length = sample.frames.len() as f64 - 1.0;
        let frames = f64::from(self.frames).min(length / stride).max(1.0);
        let reach = frames * stride;
        let first = (if along > 1.0 { 2.0 - along } else { along } * length).min(length - reach).max(0.0).floor();
        // Grains are mostly unrelated, so their powers add. The window keeps 0.4 of each one's.
        let overlap = (frames as f32 * self.per_frame).min(GRAINS as f32);
        *free = Some(Particle {
            source,
            position: place(if step < 0 { first + reach } else { first }),
            step,
            phase: Glide::line(-1.0, 1.0, now - 1, frames as Frame + 1),
            gain: (0.4 * overlap).max(1.0).sqrt().recip(),
        });
    }

    #[inline(always)]
    fn add_particles<S: Simd>(&mut self, simd: S, library: &Library, play: &Play, span: Span, out: &mut Chunk) {
        let mut wave = SILENCE;
        for slot in &mut self.particles {
            let Some(mut particle) = *slot else { continue };
            let frames = library.find(particle.source, play.context.samples).map_or(&[][..], |sample| &sample.frames);
            library.sincs.read(simd, frames, &mut particle.position, particle.step, &mut wave[span.clone()]);
            for at in blocks(&span) {
                let phase = particle.phase.block(simd, play.start, at);
                let window = phase.mul_add(-phase, 1.0);
                let shaped = load(simd, &wave, at) * window * window * particle.gain;
                store_inside(simd, load(simd, out, at) + shaped, &span, out, at);
            }
            *slot = (!particle.phase.rests_at(1.0, play.time(span.end))).then_some(particle);
        }
    }
}

/// Turns a cloud down where its grains fall in phase, and so add up by more than their powers.
#[derive(Clone)]
struct Restraint {
    /// The latest peak over [`LOUDEST`], less 1, and that smoothed once and twice, since a kink in the gain is a click.
    excess: [f32; 3],
    attack: f32,
    release: f32,
}

state!(Restraint { excess: value, attack: fixed, release: fixed });

impl Restraint {
    fn new(sample_rate: f32) -> Self {
        let speed = |seconds| approach(seconds, sample_rate.into()) as f32;
        Self { excess: [0.0; 3], attack: speed(REACTION.0), release: speed(REACTION.1) }
    }

    fn process(&mut self, cloud: &mut [f32]) {
        if self.excess == [0.0; 3] && !cloud.iter().fold(false, |over, sample| over | (sample.abs() > LOUDEST)) {
            return;
        }
        let [mut peak, mut once, mut twice] = self.excess;
        for sample in cloud {
            peak = (peak - (1.0 + peak) * self.release).max((sample.abs() / LOUDEST - 1.0).max(0.0));
            once = flush(once + (peak - once) * self.attack);
            twice = flush(twice + (once - twice) * self.attack);
            *sample /= 1.0 + twice;
            if sample.abs() > 1.0 {
                *sample = (1.0 + HEADROOM * ((sample.abs() - 1.0) / HEADROOM).tanh()).copysign(*sample);
            }
        }
        self.excess = [peak, once, twice];
    }
}
