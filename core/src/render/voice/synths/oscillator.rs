//! The four classic waveforms.

use super::synth::{Cue, Play, Synth};
use crate::chunk::{Chunk, Span};
use crate::dsp::blocks::{F32x16, WHOLE, blocks, load, store};
use crate::dsp::partials::{self, purified};
use crate::dsp::waves::{Kernel, neighbours, sine};
use crate::dsp::{Frame, Phasor};
use crate::random::Random;
use crate::state::state;
use fearless_simd::{Simd, dispatch};

/// The waves are the first kinds of synth in the catalogue, so a wave's number is also its kind.
pub const WAVES: usize = 4;
const SINE: usize = 0;
const TRIANGLE: usize = 1;
const SAW: usize = 2;
const SQUARE: usize = 3;

pub type Sine = Oscillator<SINE>;
pub type Triangle = Oscillator<TRIANGLE>;
pub type Saw = Oscillator<SAW>;
pub type Square = Oscillator<SQUARE>;

#[derive(Clone)]
pub struct Oscillator<const WAVE: usize> {
    phasor: Phasor,
    /// Whether a high note is summed from its partials.
    is_pure: bool,
}

state!(impl[const WAVE: usize] Oscillator<WAVE> { phasor: value, is_pure: value });

impl<const WAVE: usize> Synth for Oscillator<WAVE> {
    type Shared = ();

    fn new(_: f32) -> Self {
        Self { phasor: Phasor::default(), is_pure: false }
    }

    fn start(&mut self, cue: &Cue, _: bool, _: Random) {
        self.phasor = cue.phasor();
    }

    fn change(&mut self, cue: &Cue) {
        self.phasor.tune(cue.cycles_per_frame(), cue.now, cue.glide);
    }

    fn purify(&mut self) {
        self.is_pure = WAVE != SINE;
    }

    fn oscillator(&self) -> Option<(Phasor, bool)> {
        Some((self.phasor, self.is_pure))
    }

    fn render(&mut self, (): &mut (), play: &Play, out: &mut Chunk) {
        dispatch!(play.level, simd => wave::<_, WAVE>(simd, self.phasor, play, out));
        if self.is_pure {
            let series = match WAVE {
                TRIANGLE => &partials::TRIANGLE,
                SAW => &partials::SAW,
                _ => &partials::SQUARE,
            };
            dispatch!(play.level, simd => purify(simd, self.phasor, series, play, out));
        }
    }
}

#[inline(always)]
fn purify<S: Simd>(simd: S, phasor: Phasor, series: &partials::Series, play: &Play, out: &mut Chunk) {
    for at in blocks(&play.span) {
        let (phase, steps) = (phasor.phases(simd, play.start, at), phasor.steps(simd, play.start, at));
        store(purified(load(simd, out, at), series, phase, steps), out, at);
    }
}

#[inline(always)]
fn wave<S: Simd, const WAVE: usize>(simd: S, phasor: Phasor, play: &Play, out: &mut Chunk) {
    let neighbours = if WAVE == SINE { 0 } else { neighbours(phasor.fastest(play.time(play.span.start))) };
    // With constants in the common case, the loops unroll and the blocks overlap in the pipeline.
    if play.span == WHOLE && neighbours == 0 {
        fill::<S, WAVE>(simd, phasor, play.start, &WHOLE, 0, out);
    } else {
        fill::<S, WAVE>(simd, phasor, play.start, &play.span, neighbours, out);
    }
}

#[inline(always)]
fn fill<S: Simd, const WAVE: usize>(
    simd: S,
    phasor: Phasor,
    start: Frame,
    span: &Span,
    neighbours: i32,
    out: &mut Chunk,
) {
    let mut kernel = Kernel::new(phasor.steps(simd, start, 0), neighbours);
    for at in blocks(span) {
        if !phasor.is_steady(start) {
            kernel = Kernel::new(phasor.steps(simd, start, at), neighbours);
        }
        store(wave_of::<S, WAVE>(kernel, phasor.phases(simd, start, at)), out, at);
    }
}

/// One of the waves at some phases.
#[inline(always)]
pub fn wave_of<S: Simd, const WAVE: usize>(kernel: Kernel<S>, phases: F32x16<S>) -> F32x16<S> {
    match WAVE {
        SINE => sine(phases),
        TRIANGLE => kernel.triangle(phases),
        SAW => kernel.saw(phases),
        _ => kernel.square(phases),
    }
}
