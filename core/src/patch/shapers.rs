//! `saturate`, `wavefold` and `staircase`. A shaper fills its vectors with frames, so it takes one voice at a time.

use super::program::{Curve, Instruction};
use super::registers::{Extent, Registers};
use crate::chunk::SILENCE;
use crate::dsp::shaper::{Fold, Gains, Round, Saturate, Shaper};
use fearless_simd::prelude::*;

#[inline(never)]
pub(super) fn shape<S: Simd>(
    simd: S,
    curve: Curve,
    shaper: &mut Shaper,
    lane: usize,
    it: &Instruction,
    registers: &mut Registers,
    extent: &Extent,
) {
    let (places, _) = registers.operands::<4>(it);
    let out = 16 * registers.moving(it.out);
    let (numbers, span) = (registers.singles(), &extent.frames);
    let mut chunks = [SILENCE; 4];
    for (chunk, place) in chunks.iter_mut().zip(places) {
        if place.is_steady() {
            chunk.fill(numbers[place.single(lane)]);
        } else {
            let lanes = numbers[place.single(span.start * extent.width + lane)..].iter().step_by(extent.width);
            chunk[span.clone()].iter_mut().zip(lanes).for_each(|(frame, number)| *frame = *number);
        }
    }
    let [sound, push, wet, dry] = &mut chunks;
    let gains = Gains { push, wet, dry };
    macro_rules! through {
        ($curve:ty) => {
            simd.vectorize(
                #[inline(always)]
                || shaper.process::<S, $curve>(simd, span, sound, gains),
            )
        };
    }
    match curve {
        Curve::Saturate => through!(Saturate),
        Curve::Fold => through!(Fold),
        Curve::Round => through!(Round),
    }
    span.clone().for_each(|frame| numbers[out + frame * extent.width + lane] = sound[frame]);
}
