//! Plays a drum of the kit or a sample of the terrain.

use super::synth::{Cue, Ending, Play, Shared, Synth};
use crate::chunk::Chunk;
use crate::dsp::sinc::{FRAME, Place, Sincs, place};
use crate::dsp::{Glide, QUIET, flush};
use crate::random::Random;
use crate::render::voice::kit::Kit;
use crate::samples::Sample;
use crate::sound::Source;
use crate::state::state;
use fearless_simd::{Simd, dispatch};
use std::sync::Arc;

/// Seconds of fade at an end of the recording that the note runs into, or loops through.
const EDGE: f32 = 0.002;

/// A recording that stands still is an offset, so it fades out under this step.
const HALTING: Place = FRAME / 200;
/// Frames of a recording for each one played.
const FASTEST: f64 = 256.0;

#[derive(Clone)]
pub struct Library {
    kit: Arc<Kit>,
    pub sincs: Sincs,
}

state!(Library { kit: shared, sincs: fixed });

impl Shared for Library {
    fn new(sample_rate: f32) -> Self {
        Self { kit: Kit::shared(sample_rate), sincs: Sincs::shared() }
    }
}

impl Library {
    #[inline]
    pub fn find<'a>(&'a self, source: Source, samples: &'a [Arc<Sample>]) -> Option<&'a Sample> {
        let sample = match source {
            Source::Kit(index) => self.kit.get(index),
            Source::Sample(index) => samples.get(index).map(|sample| &**sample),
            Source::Synth(_) | Source::Silence => None,
        };
        sample.filter(|sample| !sample.frames.is_empty() && sample.sample_rate > 0.0)
    }
}

#[derive(Clone)]
pub struct Sampler {
    source: Source,
    speed: Glide,
    looping: bool,
    /// Whether it began at the recording's start and has not come round since, so that the attack is left as it is.
    fresh: bool,
    /// The length of the recording, once it has been seen.
    length: Option<usize>,
    position: Place,
    ended: bool,
    /// The last sample, which is eased down if the recording is taken away.
    last: f32,
}

state!(Sampler {
    source: value(Source::Silence),
    speed: value,
    looping: value,
    fresh: value(true),
    length: value,
    position: value,
    ended: value,
    last: value,
});

impl Synth for Sampler {
    type Shared = Library;
    const ENDING: Ending = Ending::ByItself;

    fn new(_: f32) -> Self {
        let (source, speed) = (Source::Silence, Glide::default());
        Self { source, speed, looping: false, fresh: true, length: None, position: 0, ended: false, last: 0.0 }
    }

    fn start(&mut self, cue: &Cue, sustained: bool, _: Random) {
        self.source = cue.sound.source;
        self.looping = sustained;
    }

    fn change(&mut self, cue: &Cue) {
        cue.steer(&mut self.speed, cue.speed());
    }

    fn render(&mut self, library: &mut Library, play: &Play, out: &mut Chunk) {
        let sample = library.find(self.source, play.context.samples);
        match sample.filter(|sample| !self.ended && self.length.is_none_or(|length| length == sample.frames.len())) {
            Some(sample) => {
                dispatch!(play.level, simd => self.play(simd, sample, library.sincs, play, out));
                self.last = out[play.span.end - 1];
            }
            None => {
                self.ended = true;
                for out in &mut out[play.span.clone()] {
                    self.last = flush(self.last * (1.0 - 1.0 / (EDGE * play.sample_rate)));
                    *out = self.last;
                }
            }
        }
    }

    fn is_over(&self) -> bool {
        self.ended && self.last.abs() < QUIET
    }
}

impl Sampler {
    #[inline(always)]
    fn play<S: Simd>(&mut self, simd: S, sample: &Sample, sincs: Sincs, play: &Play, out: &mut Chunk) {
        let (frames, length) = (&sample.frames[..], sample.frames.len() as Place * FRAME);
        if self.length.replace(frames.len()).is_none() && self.speed.at(play.time(play.span.start)) < 0.0 {
            (self.position, self.fresh) = (length - FRAME, false);
        }
        let edge = place(f64::from(EDGE * sample.sample_rate)).min(length / 8).max(1);

        // Most spans are at a steady speed and far from either end, where there is nothing to do but read.
        let step = step_through(sample, self.speed.target(), play);
        let margin = edge + step.abs() * play.span.len() as Place;
        if self.speed.rests_at(self.speed.target(), play.start)
            && (margin..length - margin).contains(&self.position)
            && step.abs() >= HALTING
        {
            self.fresh &= step >= 0;
            return sincs.read(simd, frames, &mut self.position, step, &mut out[play.span.clone()]);
        }

        for offset in play.span.clone() {
            let step = step_through(sample, self.speed.at(play.time(offset)), play);
            self.fresh &= step >= 0;
            let from_start = if self.fresh { edge } else { self.position + FRAME };
            let inside = from_start.min(length - self.position).min(edge) as f32 / edge as f32;
            sincs.read(simd, frames, &mut self.position, step, &mut out[offset..=offset]);
            out[offset] *= inside * inside * (3.0 - 2.0 * inside) * (step.abs().min(HALTING) as f32 / HALTING as f32);
            let ran_out = !(0..length).contains(&self.position);
            if self.looping && ran_out {
                (self.position, self.fresh) = (self.position.rem_euclid(length), false);
            } else if !self.looping && (ran_out || step == 0) {
                self.ended = true;
                return out[offset..].fill(0.0);
            }
        }
    }
}

#[inline]
pub fn step_through(sample: &Sample, speed: f32, play: &Play) -> Place {
    place((f64::from(speed) * f64::from(sample.sample_rate) / f64::from(play.sample_rate)).clamp(-FASTEST, FASTEST))
}
