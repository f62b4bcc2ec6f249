//! One filter of each copy of a group.

use crate::chunk::{CHUNK, Span};
use crate::dsp::blocks::{F32x16, blend, smoothstep};
use crate::dsp::lanes::{LaneChunk, LaneSet, PerLane, flush_lanes};
use crate::dsp::svf::{Coefficients, Mode, Svf};
use crate::dsp::{Frame, Glide, GlideLanes};
use fearless_simd::{mask32x16, prelude::*};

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

    /// Itself in registers, unless a control glides. Hand it back with [`FilterLanes::go_on_from`].
    #[inline(always)]
    pub fn steady<S: Simd>(&self, simd: S, mode: Mode) -> Option<SteadyFilter<S>> {
        if self.moving.any() {
            return None;
        }
        let step = Coefficients::new(self.controls[0].targets.load(simd), self.controls[1].targets.load(simd));
        Some(SteadyFilter {
            mode,
            step,
            used: self.used.mask(simd),
            state: (self.band.load(simd), self.low.load(simd)),
        })
    }

    #[inline(always)]
    pub fn go_on_from<S: Simd>(&mut self, filter: SteadyFilter<S>) {
        self.band.store(filter.state.0);
        self.low.store(filter.state.1);
    }

    /// Filters a piece of the signals in place.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, mode: Mode, start: Frame, piece: &Span, signals: &mut LaneChunk<S>) {
        let frames = piece.start..piece.end.min(CHUNK);
        if let Some(mut filter) = self.steady(simd, mode) {
            for signal in &mut signals[frames] {
                *signal = filter.take(*signal);
            }
            return self.go_on_from(filter);
        }
        let mut state = (self.band.load(simd), self.low.load(simd));
        let [cutoff, damping, mix] = &self.controls;
        let (cutoff, damping, mix) = (cutoff.ramps(simd, start), damping.ramps(simd, start), mix.ramps(simd, start));
        for frame in frames {
            let wet = Coefficients::new(cutoff.at(frame), damping.at(frame)).take(mode, &mut state, signals[frame]);
            signals[frame] = blend(signals[frame], wet, smoothstep(mix.at(frame)));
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

/// The filter of each lane, while all controls are at rest.
pub struct SteadyFilter<S: Simd> {
    mode: Mode,
    step: Coefficients<F32x16<S>>,
    used: mask32x16<S>,
    state: (F32x16<S>, F32x16<S>),
}

impl<S: Simd> SteadyFilter<S> {
    /// One frame.
    #[inline(always)]
    pub fn take(&mut self, input: F32x16<S>) -> F32x16<S> {
        self.used.select(self.step.take(self.mode, &mut self.state, input), input)
    }
}
