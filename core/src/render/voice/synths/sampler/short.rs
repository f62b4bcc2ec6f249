//! Plays a whole sample through the short kernel, as the kit and the samples of a format 1 terrain were released.

use fearless_simd::Simd;

use super::playhead::{EDGE, FASTEST, HALTING};
use crate::chunk::Chunk;
use crate::dsp::sinc::{FRAME, Place, Sincs, place};
use crate::dsp::{Glide, smoothstep};
use crate::render::voice::synths::synth::Play;
use crate::samples::Sample;

#[derive(Clone, Copy)]
pub struct ShortReader {
    looping: bool,
    /// Whether it began at the recording's start and has not come round since, so that the attack is left as it is.
    fresh: bool,
    position: Place,
    pub has_ended: bool,
}

impl ShortReader {
    pub fn new(sample: &Sample, looping: bool, backwards: bool) -> Self {
        let position = if backwards { (sample.frames.len() as Place - 1) * FRAME } else { 0 };
        Self { looping, fresh: !backwards, position, has_ended: false }
    }

    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        sample: &Sample,
        sincs: Sincs,
        speed: Glide,
        play: &Play,
        out: &mut Chunk,
    ) {
        let (frames, length) = (&sample.frames[..], sample.frames.len() as Place * FRAME);
        let edge = place(f64::from(EDGE * sample.sample_rate)).min(length / 8).max(1);

        // Most spans are at a steady speed and far from either end, where there is nothing to do but read.
        let step = step_through(sample, speed.target(), play);
        let margin = edge + step.abs() * play.span.len() as Place;
        if speed.rests_at(speed.target(), play.start)
            && (margin..length - margin).contains(&self.position)
            && step.abs() >= HALTING
        {
            self.fresh &= step >= 0;
            return sincs.read(simd, frames, &mut self.position, step, &mut out[play.span.clone()]);
        }

        for offset in play.span.clone() {
            let step = step_through(sample, speed.at(play.time(offset)), play);
            self.fresh &= step >= 0;
            let from_start = if self.fresh { edge } else { self.position + FRAME };
            let inside = from_start.min(length - self.position).min(edge) as f32 / edge as f32;
            sincs.read(simd, frames, &mut self.position, step, &mut out[offset..=offset]);
            out[offset] *= smoothstep(inside, 1.0) * (step.abs().min(HALTING) as f32 / HALTING as f32);
            let ran_out = !(0..length).contains(&self.position);
            if self.looping && ran_out {
                (self.position, self.fresh) = (self.position.rem_euclid(length), false);
            } else if !self.looping && (ran_out || step == 0) {
                self.has_ended = true;
                return out[offset..].fill(0.0);
            }
        }
    }
}

/// How far a frame of output moves through a sample.
#[inline]
pub fn step_through(sample: &Sample, speed: f32, play: &Play) -> Place {
    place((f64::from(speed) * f64::from(sample.sample_rate) / f64::from(play.sample_rate)).clamp(-FASTEST, FASTEST))
}
