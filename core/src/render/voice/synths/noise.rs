//! White noise.

use super::synth::{Cue, Play, Synth};
use crate::chunk::Chunk;
use crate::dsp::Frame;
use crate::dsp::blocks::{blocks, offsets, store};
use crate::dsp::waves::noise;
use crate::random::Random;
use crate::state::state;
use fearless_simd::{dispatch, prelude::*, u32x16};

/// Each frame is a hash of its time, so that sixteen can be made at once.
#[derive(Clone, Default)]
pub struct Noise {
    key: u64,
    born: Frame,
}

state!(Noise { key: value, born: value });

impl Synth for Noise {
    type Shared = ();

    fn new(_: f32) -> Self {
        Self::default()
    }

    fn start(&mut self, cue: &Cue, _: bool, mut random: Random) {
        *self = Self { key: random.bits(), born: cue.now };
    }

    fn render(&mut self, (): &mut (), play: &Play, out: &mut Chunk) {
        dispatch!(play.level, simd => self.hiss(simd, play, out));
    }
}

impl Noise {
    #[inline(always)]
    fn hiss<S: Simd>(&self, simd: S, play: &Play, out: &mut Chunk) {
        // The same power per hertz at any sample rate.
        let scale = (play.sample_rate / 48e3).sqrt() / (1u32 << 31) as f32;
        let first = (self.key as u32).wrapping_add((play.start - self.born) as u32);
        for at in blocks(&play.span) {
            let times = offsets(simd, at).to_int::<u32x16<S>>() + first;
            store(noise(times, u32x16::splat(simd, (self.key >> 32) as u32)) * scale, out, at);
        }
    }
}

#[cfg(test)]
#[test]
fn the_vector_hash_equals_the_scalar_one() {
    use crate::chunk::{CHUNK, SILENCE};
    let (mut noise, field) =
        (Noise { key: 0x1234_5678_ffff_ffe0, born: 5 }, crate::terrain::Field::new(1, 1, vec![0.0]));
    let context = &crate::render::voice::Context {
        beats: 0.0,
        beats_per_frame: 0.0,
        field: &field,
        samples: &[],
        input: &[],
        heard: &[],
        sampling: Default::default(),
        heaps: &[],
        touches: &crate::protocol::Touches::PLAIN,
        outlook: Default::default(),
        opening: false,
    };
    let expected: Chunk = std::array::from_fn(|offset| {
        let bits = 0xffff_ffe0u32.wrapping_add(offset as u32).wrapping_sub(5);
        let bits = (bits ^ bits >> 16).wrapping_mul(0x85eb_ca6b).wrapping_add(0x1234_5678);
        let bits = (bits ^ bits >> 13).wrapping_mul(0xc2b2_ae35);
        (bits ^ bits >> 16).cast_signed() as f32 / 2f32.powi(31)
    });
    for level in crate::dsp::measure::levels() {
        let (mut out, release) = (SILENCE, Default::default());
        noise.render(
            &mut (),
            &Play {
                waves: &[],
                level,
                start: 0,
                span: 0..CHUNK,
                resumed: false,
                sample_rate: 48e3,
                copy: 0,
                context,
                release,
            },
            &mut out,
        );
        assert_eq!(out, expected);
    }
}
