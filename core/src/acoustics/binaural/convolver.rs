//! Direct convolution of one signal with a pair of filters.

use fearless_simd::prelude::*;

use crate::acoustics::kernel::sweep::ramp;
use crate::chunk::{CHUNK, Chunk, Span};
use crate::state::state;

/// The latest samples of a signal.
#[derive(Clone)]
pub struct Convolver {
    /// As many as the filters are long, and then this chunk.
    samples: Box<[f32]>,
    /// Chunks, with this one, until they are all silence.
    busy: usize,
}

state!(Convolver { samples: buffer + no_adopt, busy: value + no_adopt }, after_adopt: Self::copy_past);

impl Convolver {
    pub fn new(taps: usize) -> Self {
        Self { samples: vec![0.0; taps + CHUNK].into(), busy: 0 }
    }

    #[inline(always)]
    fn taps(&self) -> usize {
        self.samples.len() - CHUNK
    }

    /// The old one may have had other filters, of another length.
    fn copy_past(&mut self, old: &mut Self) {
        self.samples.iter_mut().rev().zip(old.samples.iter_mut().rev()).for_each(|(new, old)| std::mem::swap(new, old));
        let longer = self.taps().saturating_sub(old.taps()).div_ceil(CHUNK);
        self.busy = if old.busy > 0 { std::mem::take(&mut old.busy) + longer } else { 0 };
        // What did not fit would be heard when the old one next sounds.
        old.samples.fill(0.0);
    }

    #[inline(always)]
    pub fn is_silent(&self) -> bool {
        self.busy == 0
    }

    /// Takes a span of the signal. One that is not given is silence.
    #[inline(always)]
    pub fn write(&mut self, span: &Span, input: &Chunk) {
        let (taps, mut any) = (self.taps(), false);
        for (slot, &sample) in self.samples[taps..][span.clone()].iter_mut().zip(&input[span.clone()]) {
            // Quieter samples would make denormal products.
            *slot = if sample.abs() > 1e-15 { sample } else { 0.0 };
            any |= *slot != 0.0;
        }
        if any {
            self.busy = taps.div_ceil(CHUNK) + 1;
        }
    }

    /// After the last span of a chunk.
    #[inline(always)]
    pub fn end_chunk(&mut self) {
        if self.busy > 0 {
            let taps = self.taps();
            self.busy -= 1;
            self.samples.copy_within(CHUNK.., 0);
            self.samples[taps..].fill(0.0);
        }
    }

    /// Adds a span of the signal to two ears, through the left and the right half of `pair`. Their other frames are left undefined.
    #[inline(always)]
    pub fn add<S: Simd>(&self, simd: S, pair: &[f32], span: &Span, ears: &mut [Chunk]) {
        let (left, right) = pair.split_at(self.taps());
        for first in groups(span, 4 * S::f32s::LEN) {
            let sums: [[S::f32s; 4]; 2] = self.sums(simd, [left, right], first);
            for (ear, sums) in ears.iter_mut().zip(sums) {
                for (out, sum) in ear[first..].chunks_exact_mut(S::f32s::LEN).zip(sums) {
                    (S::f32s::from_slice(simd, out) + sum).store_slice(out);
                }
            }
        }
    }

    /// The same through filters that go from one pair to another in the course of the chunk.
    #[inline(always)]
    pub fn add_changing<S: Simd>(&self, simd: S, [from, to]: [&[f32]; 2], span: &Span, ears: &mut [Chunk]) {
        let ((a, b), (c, d)) = (from.split_at(self.taps()), to.split_at(self.taps()));
        for first in groups(span, 2 * S::f32s::LEN) {
            let sums: [[S::f32s; 2]; 4] = self.sums(simd, [a, b, c, d], first);
            for (side, ear) in ears.iter_mut().take(2).enumerate() {
                for (vector, out) in ear[first..].chunks_exact_mut(S::f32s::LEN).take(2).enumerate() {
                    let (from, to) = (sums[side][vector], sums[2 + side][vector]);
                    let sum = (to - from).mul_add(ramp(simd, [0.0, 1.0], first + vector * S::f32s::LEN), from);
                    (S::f32s::from_slice(simd, out) + sum).store_slice(out);
                }
            }
        }
    }

    /// Each filter's output for some vectors of frames. Eight sums at a time keep the multipliers busy, and fit the registers.
    #[inline(always)]
    fn sums<S: Simd, const FILTERS: usize, const VECTORS: usize>(
        &self,
        simd: S,
        filters: [&[f32]; FILTERS],
        first: usize,
    ) -> [[S::f32s; VECTORS]; FILTERS] {
        // Taps are taken so many at a time, which spares the checks of bounds. Filters are whole blocks long.
        const RUN: usize = 8;
        let (lanes, mut sums) = (S::f32s::LEN, [[S::f32s::splat(simd, 0.0); VECTORS]; FILTERS]);
        for run in 0..self.taps() / RUN {
            let window = &self.samples[self.taps() + first + 1 - (run + 1) * RUN..][..RUN - 1 + VECTORS * lanes];
            let mut weights = [&[0.0; RUN][..]; FILTERS];
            for (weights, filter) in weights.iter_mut().zip(filters) {
                *weights = &filter[run * RUN..][..RUN];
            }
            for tap in 0..RUN {
                for vector in 0..VECTORS {
                    let input = S::f32s::from_slice(simd, &window[RUN - 1 - tap + vector * lanes..][..lanes]);
                    for (sums, weights) in sums.iter_mut().zip(weights) {
                        sums[vector] = input.mul_add(weights[tap], sums[vector]);
                    }
                }
            }
        }
        sums
    }
}

/// The first frame of each group of this width that overlaps the span.
#[inline(always)]
fn groups(span: &Span, width: usize) -> impl Iterator<Item = usize> {
    (span.start / width * width..span.end).step_by(width)
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::chunk::SILENCE;
    use crate::dsp::measure::{levels, spans};
    use crate::random::Random;

    #[test]
    fn every_instruction_set_gives_the_plain_sum_of_products() {
        const TAPS: usize = 48;
        let mut random = Random::new(2);
        let mut draw = |count| Vec::from_iter((0..count).map(|_| random.between(-1.0, 1.0) as f32));
        let (signal, from, to) = (draw(4 * CHUNK), draw(2 * TAPS), draw(2 * TAPS));
        let plain = |pair: &[f32], ear: usize, frame: usize| {
            let products = pair[ear * TAPS..][..TAPS].iter().zip(signal[..=frame].iter().rev());
            products.map(|(weight, sample)| f64::from(weight * sample)).sum::<f64>()
        };
        for level in levels() {
            let mut convolver = Convolver::new(TAPS);
            for (chunk, input) in signal.as_chunks().0.iter().enumerate() {
                for span in spans(Some(&mut random)) {
                    let (mut steady, mut changing) = ([SILENCE; 2], [SILENCE; 2]);
                    convolver.write(&span, input);
                    dispatch!(level, simd => {
                        convolver.add(simd, &from, &span, &mut steady);
                        convolver.add_changing(simd, [&from, &to], &span, &mut changing);
                    });
                    for (ear, frame) in span.flat_map(|frame| [(0, frame), (1, frame)]) {
                        let [from, to] = [&from, &to].map(|pair| plain(pair, ear, chunk * CHUNK + frame));
                        let between = from + (to - from) * frame as f64 / CHUNK as f64;
                        assert!((f64::from(steady[ear][frame]) - from).abs() < 1e-5, "{level:?}");
                        assert!((f64::from(changing[ear][frame]) - between).abs() < 1e-5, "{level:?}");
                    }
                }
                convolver.end_chunk();
            }
        }
    }
}
