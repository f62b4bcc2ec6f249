//! A note of a written synth. It holds the note's inputs, and passes on the wave that the bank has computed for it.

use super::synth::{Cue, Play, Synth};
use crate::chunk::{Chunk, Span};
use crate::dsp::Glide;
use crate::dsp::blocks::{Row, WHOLE, blocks, load, store};
use crate::random::Random;
use crate::render::voice::written::{Instance, Tail};
use crate::state::state;
use fearless_simd::{Simd, dispatch};

#[derive(Clone, Default)]
pub(in crate::render::voice) struct WrittenSynth {
    pub instance: Instance,
    pub hz: Glide,
    /// Which of [`Play::waves`] is its own.
    pub wave: usize,
    /// Whether its gate closed before this chunk.
    pub is_closed: bool,
    pub tail: Tail,
}

state!(WrittenSynth { instance: value, hz: value, wave: value, is_closed: value, tail: value });

impl Synth for WrittenSynth {
    type Shared = ();

    fn new(_: f32) -> Self {
        Self::default()
    }

    fn start(&mut self, cue: &Cue, _: bool, mut random: Random) {
        self.instance = Instance::new(cue.sound.synth_call().function, random.bits(), cue.phase != 0.0);
    }

    fn change(&mut self, cue: &Cue) {
        cue.steer(&mut self.hz, cue.hz.min(cue.sample_rate.into()) as f32);
        self.instance.follow(cue.sound.synth_call(), cue.now, cue.glide);
    }

    #[inline]
    fn render(&mut self, (): &mut (), play: &Play, out: &mut Chunk) {
        let Some(Row(wave)) = play.waves.get(self.wave) else { return out.fill(0.0) };
        dispatch!(play.level, simd => self.pass_on(simd, wave, &play.span, out));
    }
}

impl WrittenSynth {
    /// In whole vectors: the envelope reads them next, and would stall on narrower stores.
    #[inline(always)]
    fn pass_on<S: Simd>(&mut self, simd: S, wave: &Chunk, span: &Span, out: &mut Chunk) {
        for at in blocks(&WHOLE) {
            store(load(simd, wave, at), out, at);
        }
        if self.is_closed {
            self.tail.hear(if *span == WHOLE { wave } else { &wave[span.clone()] });
        }
    }
}
