//! The two-pole filters. A recursion cannot be spread over time, so the copies of a group take a lane of a vector each.

use super::cutoffs::Cutoff;
use super::effect::{CONTROLS, Change, Effect, Tracks};
use crate::chunk::{CHUNK, Span};
use crate::dsp::blocks::{LANES, Row, WHOLE};
use crate::dsp::svf::{self, Mode, Settings, Svf};
use crate::dsp::{Frame, Glide, QUIET};
use crate::render::voice::context::VoiceClock;
use crate::sound::{Param, VoiceNeeds};
use crate::state::state;
use fearless_simd::{Level, Simd, dispatch};
use std::slice::{from_mut, from_ref};

const CUTOFF: usize = 0;
const DAMPING: usize = 1;
const MIX: usize = 2;

#[derive(Clone, Default)]
pub struct Filter<K> {
    controls: [Glide; CONTROLS],
    svf: Svf,
    cutoff: K,
    /// The last cutoff that did not move by itself, in Hz and as a coefficient. Most hits have it again.
    warped: (f32, f32),
}

state!(impl[K: Cutoff] Filter<K> { controls: value, svf: value, cutoff: value, warped: value });

/// A filter of any kind, for code that runs it elsewhere.
pub struct FilterParts<'a> {
    /// The cutoff, the damping and the mix.
    pub controls: &'a [Glide; CONTROLS],
    pub svf: &'a mut Svf,
    /// Whether its cutoff moves by itself while it is on.
    pub sweeps: bool,
}

impl<K: Cutoff> Filter<K> {
    #[inline(always)]
    pub fn parts(&mut self) -> FilterParts<'_> {
        FilterParts { controls: &self.controls, svf: &mut self.svf, sweeps: self.cutoff.moves() }
    }

    /// The coefficient of a cutoff that moves by itself, at an offset from the chunk's start.
    #[inline]
    fn moving_cutoff(&self, offset: usize, clock: &VoiceClock) -> Option<f32> {
        self.cutoff.hz(offset, clock).map(|hz| svf::warp(hz, clock.sample_rate))
    }
}

impl<K: Cutoff> Effect for Filter<K> {
    const SWITCH: Param = K::SWITCH;
    const FADES: [bool; CONTROLS] = [false, false, true];

    fn new(_: &VoiceNeeds, _: f32) -> Self {
        Self::default()
    }

    fn controls(&self) -> &[Glide; CONTROLS] {
        &self.controls
    }

    #[inline]
    fn follow(&mut self, change: &Change, on: bool) {
        let Change { sound, offset, clock, .. } = *change;
        let now = change.now();
        let was_on = self.is_in_use(now);
        if change.strikes {
            self.cutoff.strike(sound, now, clock.sample_rate);
        }
        if on {
            let glide = if was_on { change.glide } else { 0 };
            self.controls[DAMPING].to(svf::damping(sound.get(K::RESONANCE)), now, glide);
            self.cutoff.follow(sound, now, glide);
            if let Some(later) = self.moving_cutoff(offset + CHUNK, clock) {
                if glide == 0 {
                    self.controls[CUTOFF] = Glide::steady(self.moving_cutoff(offset, clock).unwrap_or(later));
                }
                self.controls[CUTOFF].to(later, now, CHUNK as Frame);
            } else {
                let hz = sound.get(K::SWITCH);
                if hz != self.warped.0 {
                    self.warped = (hz, svf::warp(hz, clock.sample_rate));
                }
                self.controls[CUTOFF].to(self.warped.1, now, glide);
            }
        }
        if on || was_on {
            self.controls[MIX].to(f32::from(on), now, change.switch());
        }
    }

    #[inline]
    fn is_in_use(&self, now: Frame) -> bool {
        !self.controls[MIX].rests_at(0.0, now)
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, span: &Span, signal: &mut Row, controls: [&Row; CONTROLS]) {
        let [cutoff, damping, wet] = controls.map(from_ref);
        svf::filter(simd, K::MODE, span, from_mut(&mut self.svf), from_mut(signal), &Settings { cutoff, damping, wet });
    }

    /// Sets a moving cutoff off for where it should be a chunk later.
    #[inline]
    fn begin_chunk(&mut self, clock: &VoiceClock) {
        if self.is_in_use(clock.start)
            && let Some(later) = self.moving_cutoff(CHUNK, clock)
        {
            self.controls[CUTOFF].to(later, clock.start, CHUNK as Frame);
        }
    }

    #[inline]
    fn end_chunk(&mut self, now: Frame, _: f32) -> bool {
        if !self.is_in_use(now) {
            self.svf = Svf::default();
        }
        self.svf.settle() > QUIET
    }

    #[inline(always)]
    fn trace<S: Simd>(&self, simd: S, start: Frame, span: &Span, tracks: &mut Tracks, lane: usize) {
        let [cutoff, damping, mix] = &self.controls;
        if let (Some(cutoff), Some(damping)) = (cutoff.at_rest(start), damping.at_rest(start))
            && mix.rests_at(1.0, start)
            && *span == WHOLE
        {
            tracks.steady |= 1 << lane;
            tracks.steady_values[lane] = [cutoff, damping];
        } else {
            tracks.steady &= !(1 << lane);
            tracks.write(simd, &self.controls, Self::FADES, start, span, lane);
        }
    }

    #[inline(always)]
    fn process_group<S: Simd, C>(
        simd: S,
        span: &Span,
        chains: &mut [C],
        pick: impl Fn(&mut C) -> &mut Self,
        group: &[usize],
        signals: &mut [Row],
        tracks: &mut Tracks,
    ) {
        let lanes = group.len();
        let mut states = [Svf::default(); LANES];
        group.iter().zip(&mut states).for_each(|(&copy, state)| *state = pick(&mut chains[copy]).svf);
        filter_lanes(simd.level(), K::MODE, span, &mut states[..lanes], &mut signals[..lanes], tracks);
        group.iter().zip(states).for_each(|(&copy, state)| pick(&mut chains[copy]).svf = state);
    }
}

/// It is not inlined, so that one copy of these large loops serves all filters.
#[inline(never)]
fn filter_lanes(level: Level, mode: Mode, span: &Span, states: &mut [Svf], signals: &mut [Row], tracks: &mut Tracks) {
    let lanes = states.len();
    if tracks.steady.trailing_ones() as usize >= lanes {
        let settings = &tracks.steady_values[..lanes];
        return dispatch!(level, simd => svf::filter_steadily(simd, mode, states, signals, settings));
    }
    // Another lane moves, so the steady ones need their rows after all.
    let steady = tracks.steady;
    for lane in (0..lanes).filter(|lane| steady >> lane & 1 == 1) {
        let [cutoff, damping] = tracks.steady_values[lane];
        for (control, value) in [(CUTOFF, cutoff), (DAMPING, damping), (MIX, 1.0)] {
            tracks.row(control, lane).fill(value);
        }
    }
    let settings = Settings { cutoff: tracks.of(CUTOFF), damping: tracks.of(DAMPING), wet: tracks.of(MIX) };
    dispatch!(level, simd => svf::filter(simd, mode, span, states, signals, &settings));
}
