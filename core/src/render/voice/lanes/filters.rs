//! One filter of each copy of a group.

use super::Frames;
use crate::chunk::{CHUNK, Span};
use crate::dsp::blocks::{F32x16, blend, smoothstep};
use crate::dsp::lanes::{LaneSet, PerLane, flush_lanes};
use crate::dsp::svf::{Coefficients, Mode, Svf};
use crate::dsp::{Frame, Glide, GlideLanes};
use fearless_simd::prelude::*;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct FilterLanes {
    /// The lanes with a control that glides, and those in which the filter is on or fading.
    moving: LaneSet,
    used: LaneSet,
    band: PerLane<f32>,
    low: PerLane<f32>,
    /// The cutoff, the damping and the mix.
    controls: [GlideLanes; 3],
}

impl FilterLanes {
    /// Takes a lane's controls, in the chunk that begins at `start`.
    #[inline]
    pub fn steer(&mut self, lane: usize, controls: &[Glide; 3], start: Frame) {
        self.controls.iter_mut().zip(controls).for_each(|(lanes, glide)| lanes.set(lane, *glide, start));
        self.moving.set(lane, controls.iter().any(|glide| glide.at_rest(start).is_none()));
        self.used.set(lane, !controls[2].rests_at(0.0, start));
    }

    #[inline]
    pub fn state(&self, lane: usize) -> Svf {
        Svf { band: self.band[lane], low: self.low[lane] }
    }

    #[inline]
    pub fn set_state(&mut self, lane: usize, svf: Svf) {
        (self.band[lane], self.low[lane]) = (svf.band, svf.low);
    }

    /// Filters a piece of the signals in place.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, mode: Mode, start: Frame, piece: &Span, signals: &mut Frames<S>) {
        let mut state = (self.band.load(simd), self.low.load(simd));
        let frames = piece.start..piece.end.min(CHUNK);
        let [cutoff, damping, mix] = &self.controls;
        if self.moving.any() {
            let (cutoff, damping, mix) =
                (cutoff.ramps(simd, start), damping.ramps(simd, start), mix.ramps(simd, start));
            for frame in frames {
                let wet = Coefficients::new(cutoff.at(frame), damping.at(frame)).take(mode, &mut state, signals[frame]);
                signals[frame] = blend(signals[frame], wet, smoothstep(mix.at(frame)));
            }
        } else {
            let (step, used) =
                (Coefficients::new(cutoff.targets.load(simd), damping.targets.load(simd)), self.used.mask(simd));
            macro_rules! run {
                ($mode:expr) => {
                    for signal in &mut signals[frames] {
                        *signal = used.select(step.take($mode, &mut state, *signal), *signal);
                    }
                };
            }
            // With a constant mode the loop has no branch.
            match mode {
                Mode::Low => run!(Mode::Low),
                Mode::High => run!(Mode::High),
                Mode::Band => run!(Mode::Band),
            }
        }
        self.band.store(state.0);
        self.low.store(state.1);
    }

    /// Once per chunk. A filter that is off holds nothing, and none holds a denormal number.
    #[inline(always)]
    pub fn settle<S: Simd>(&mut self, simd: S) {
        let (used, zero) = (self.used.mask(simd), F32x16::splat(simd, 0.0));
        self.band.store(used.select(flush_lanes(self.band.load(simd)), zero));
        self.low.store(used.select(flush_lanes(self.low.load(simd)), zero));
    }
}
