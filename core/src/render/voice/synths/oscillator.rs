//! The four classic waveforms.

use super::synth::{Cue, Play, Synth};
use crate::chunk::{Chunk, Span};
use crate::dsp::blocks::{WHOLE, blocks, load, store};
use crate::dsp::partials::{self, purified};
use crate::dsp::waves::{Kernel, neighbours, sine};
use crate::dsp::{Frame, Phasor};
use crate::random::Random;
use crate::state::state;
use fearless_simd::{Simd, dispatch};

const SINE: u8 = 0;
const TRIANGLE: u8 = 1;
const SAW: u8 = 2;
const SQUARE: u8 = 3;

pub type Sine = Oscillator<SINE>;
pub type Triangle = Oscillator<TRIANGLE>;
pub type Saw = Oscillator<SAW>;
pub type Square = Oscillator<SQUARE>;

#[derive(Clone)]
pub struct Oscillator<const WAVE: u8> {
    phasor: Phasor,
    /// Whether a high note is summed from its partials.
    is_pure: bool,
}

state!(impl[const WAVE: u8] Oscillator<WAVE> { phasor: value, is_pure: value });

impl<const WAVE: u8> Synth for Oscillator<WAVE> {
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
fn wave<S: Simd, const WAVE: u8>(simd: S, phasor: Phasor, play: &Play, out: &mut Chunk) {
    let neighbours = if WAVE == SINE { 0 } else { neighbours(phasor.fastest(play.time(play.span.start))) };
    // With constants in the common case, the loops unroll and the blocks overlap in the pipeline.
    if play.span == WHOLE && neighbours == 0 {
        fill::<S, WAVE>(simd, phasor, play.start, &WHOLE, 0, out);
    } else {
        fill::<S, WAVE>(simd, phasor, play.start, &play.span, neighbours, out);
    }
}

#[inline(always)]
fn fill<S: Simd, const WAVE: u8>(simd: S, phasor: Phasor, start: Frame, span: &Span, neighbours: i32, out: &mut Chunk) {
    let mut kernel = Kernel::new(phasor.steps(simd, start, 0), neighbours);
    for at in blocks(span) {
        if !phasor.is_steady(start) {
            kernel = Kernel::new(phasor.steps(simd, start, at), neighbours);
        }
        let phase = phasor.phases(simd, start, at);
        let block = match WAVE {
            SINE => sine(phase),
            TRIANGLE => kernel.triangle(phase),
            SAW => kernel.saw(phase),
            _ => kernel.square(phase),
        };
        store(block, out, at);
    }
}
