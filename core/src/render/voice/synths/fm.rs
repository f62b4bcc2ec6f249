//! Two-operator frequency modulation (Chowning, 1973), as modulation of phase.

use super::synth::{Cue, Play, Synth};
use crate::chunk::Chunk;
use crate::dsp::blocks::{blocks, store};
use crate::dsp::waves::{sine, wrap};
use crate::dsp::{DcBlocker, Glide, Phasor};
use crate::random::Random;
use crate::sound::Param;
use crate::state::state;
use fearless_simd::{dispatch, prelude::*};
use std::f64::consts::TAU;

/// The share of the index that is left at the end of the release: a note darkens as it dies.
const DARKEST: f32 = 0.25;

#[derive(Clone)]
pub struct Fm {
    carrier: Phasor,
    modulator: Phasor,
    /// In cycles.
    depth: Glide,
    /// At whole ratios a sideband can fall on 0 Hz.
    blocker: DcBlocker,
}

state!(Fm { carrier: value, modulator: value, depth: value, blocker: nested });

fn modulator_frequency(cue: &Cue) -> f64 {
    cue.cycles_per_frame() * f64::from(cue.sound.get(Param::FmRatio))
}

impl Synth for Fm {
    type Shared = ();

    fn new(sample_rate: f32) -> Self {
        let (carrier, modulator, depth) = Default::default();
        Self { carrier, modulator, depth, blocker: DcBlocker::new(sample_rate) }
    }

    fn start(&mut self, cue: &Cue, _: bool, _: Random) {
        self.carrier = cue.phasor();
        self.modulator = Phasor::starting(modulator_frequency(cue), cue.now);
    }

    fn change(&mut self, cue: &Cue) {
        let (carrier, modulator) = (cue.cycles_per_frame(), modulator_frequency(cue));
        self.carrier.tune(carrier, cue.now, cue.glide);
        self.modulator.tune(modulator, cue.now, cue.glide);
        // The index is held to where the first sideband that would fold back under 0.4 of the sample rate is some
        // 60 dB down. The bound is a fit to Bessel's functions of that order.
        let order = ((0.6 - carrier) / modulator.max(1e-9)).max(1.0);
        let bound = (order - 2.9 * order.cbrt() + 0.3).max(0.035 * (order - 1.0).min(3.0).powi(3).min(25.0));
        let index = f64::from(cue.sound.get(Param::FmIndex)).min(bound);
        cue.steer(&mut self.depth, (index / TAU) as f32);
    }

    fn render(&mut self, (): &mut (), play: &Play, out: &mut Chunk) {
        dispatch!(play.level, simd => self.modulate(simd, play, out));
        self.blocker.process(&mut out[play.span.clone()], play.resumed);
    }
}

impl Fm {
    #[inline(always)]
    fn modulate<S: Simd>(&self, simd: S, play: &Play, out: &mut Chunk) {
        for at in blocks(&play.span) {
            let fall = play.release.block(simd, play.start, at).min(1.0);
            let depth = self.depth.block(simd, play.start, at) * (fall * fall).mul_add(1.0 - DARKEST, DARKEST);
            let bend = sine(self.modulator.phases(simd, play.start, at)) * depth;
            store(sine(wrap(self.carrier.phases(simd, play.start, at) + bend)), out, at);
        }
    }
}
