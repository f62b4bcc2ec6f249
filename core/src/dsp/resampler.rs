//! Reads a recording between its frames with no aliases, at speeds up to five octaves above its own.
//!
//! The kernel is a sinc under a Kaiser window. Its stop band starts at the Nyquist frequency of the slower of the two
//! rates, so a faster read takes a longer kernel, and nothing above that frequency folds back at more than -80 dB.

use std::f64::consts::PI;
use std::sync::LazyLock;

use fearless_simd::prelude::*;

use super::blocks::{BLOCK, F32x16};
use super::flush;
use super::sinc::{FRAME, Place, place};

/// At the recording's own speed and below. They keep the response flat to 0.4 of the sample rate.
const TAPS: usize = 48;
/// Kaiser's parameter for a stop band at -85 dB, and the width of the transition that it gives, times the taps.
const BETA: f64 = 8.4;
const TRANSITION: f64 = 5.4;
/// A read takes the kernel for the next speed up, which costs it at most a tone and a half of its highs.
const KERNELS_PER_OCTAVE: usize = 8;
const OCTAVES: usize = 5;
/// The taps of the longest kernel.
pub const MOST_TAPS: usize = TAPS << OCTAVES;
/// The shortest kernel is tabulated at this many fractions of a frame. Longer ones are smoother, and need fewer.
const PHASES: usize = 64;

static KERNELS: LazyLock<Vec<Kernel>> = LazyLock::new(|| {
    (0..=OCTAVES * KERNELS_PER_OCTAVE)
        .map(|step| Kernel::new((step as f64 / KERNELS_PER_OCTAVE as f64).exp2()))
        .collect()
});

/// The kernels for all speeds.
#[derive(Clone, Copy)]
pub struct Resampler(&'static [Kernel]);

impl Resampler {
    /// The first call computes the tables, so make it off the audio thread.
    pub fn shared() -> Self {
        Self(&KERNELS)
    }

    /// The kernel for steps up to this size.
    #[inline]
    pub fn kernel(self, step: Place) -> &'static Kernel {
        &self.0[self.0.partition_point(|kernel| kernel.fastest < step.abs()).min(self.0.len() - 1)]
    }
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Weights {
    values: [f32; BLOCK],
    /// What the next phase adds to each.
    slopes: [f32; BLOCK],
}

/// One low-pass, tabulated at fractions of a frame.
pub struct Kernel {
    fastest: Place,
    /// Blocks of taps.
    width: usize,
    /// The bits of a position that lie under its phase.
    phase_shift: u32,
    weights: Box<[Weights]>,
}

impl Kernel {
    fn new(speed: f64) -> Self {
        let width = (TAPS as f64 * speed / BLOCK as f64).ceil() as usize;
        let taps = width * BLOCK;
        let phases = ((PHASES as f64 / speed).ceil() as usize).next_power_of_two();
        let cutoff = 0.5 / speed - TRANSITION / taps as f64 / 2.0;
        let weight = |distance: f64| {
            let angle = 2.0 * PI * cutoff * distance;
            let window = bessel_i0(BETA * (1.0 - (2.0 * distance / taps as f64).powi(2)).max(0.0).sqrt());
            // Less its value at the ends, the window has no step there for the phases to disagree on.
            (window - 1.0) * if angle == 0.0 { 1.0 } else { angle.sin() / angle }
        };
        let mut table = Vec::new();
        for phase in 0..=phases {
            let centre = (taps / 2 - 1) as f64 + phase as f64 / phases as f64;
            let row = Vec::from_iter((0..taps).map(|tap| weight(tap as f64 - centre)));
            let sum: f64 = row.iter().sum();
            table.extend(row.iter().map(|weight| (weight / sum) as f32));
        }
        let blocks = table.as_chunks::<BLOCK>().0;
        let weights = blocks
            .iter()
            .zip(&blocks[width..])
            .map(|(&values, next)| Weights { values, slopes: std::array::from_fn(|tap| next[tap] - values[tap]) });
        Self { fastest: place(speed), width, phase_shift: 32 - phases.ilog2(), weights: weights.collect() }
    }

    /// How many frames each output reads. The first is half as many, less one, before its position.
    #[inline]
    pub fn taps(&self) -> usize {
        self.width * BLOCK
    }

    /// Reads each channel at `positions`. The channels start with the first tap of the position `origin`, which is a
    /// whole frame. A position whose taps they do not hold reads as silence.
    #[inline(always)]
    pub fn read<S: Simd, const CHANNELS: usize>(
        &self,
        simd: S,
        channels: [&[f32]; CHANNELS],
        origin: Place,
        positions: &[Place],
        out: [&mut [f32]; CHANNELS],
    ) {
        let mut sums = [[F32x16::splat(simd, 0.0); BLOCK]; CHANNELS];
        for (block, positions) in positions.chunks(BLOCK).enumerate() {
            for (lane, position) in positions.iter().enumerate() {
                // With a constant in the common cases, the loop over the taps unrolls.
                let products = match self.width {
                    3 => self.products(simd, 3, channels, position - origin),
                    4 => self.products(simd, 4, channels, position - origin),
                    5 => self.products(simd, 5, channels, position - origin),
                    6 => self.products(simd, 6, channels, position - origin),
                    width => self.products(simd, width, channels, position - origin),
                };
                for channel in 0..CHANNELS {
                    sums[channel][lane] = products[channel];
                }
            }
            for channel in 0..CHANNELS {
                let mut totals = [0.0; BLOCK];
                totals_of(&sums[channel]).store_slice(&mut totals);
                let out = &mut out[channel][block * BLOCK..][..positions.len()];
                out.iter_mut().zip(totals).for_each(|(out, total)| *out = flush(total));
            }
        }
    }

    /// For each channel, a vector whose lanes add up to its value. The channels share the work on the weights.
    #[inline(always)]
    fn products<S: Simd, const CHANNELS: usize>(
        &self,
        simd: S,
        width: usize,
        channels: [&[f32]; CHANNELS],
        position: Place,
    ) -> [F32x16<S>; CHANNELS] {
        let mut sums = [F32x16::splat(simd, 0.0); CHANNELS];
        let first = (position >> 32) as u32 as usize;
        let mut windows = [&[][..]; CHANNELS];
        for channel in 0..CHANNELS {
            let Some(window) = channels[channel].get(first..first + width * BLOCK) else { return sums };
            windows[channel] = &window.as_chunks::<BLOCK>().0[..width];
        }
        let fraction = position as u32;
        let between = (fraction << (32 - self.phase_shift)) as f32 / FRAME as f32;
        let weights = &self.weights[(fraction >> self.phase_shift) as usize * width..][..width];
        for block in 0..width {
            let weights = F32x16::load_array_ref(simd, &weights[block].slopes)
                .mul_add(between, F32x16::load_array_ref(simd, &weights[block].values));
            for channel in 0..CHANNELS {
                sums[channel] = weights.mul_add(F32x16::load_array_ref(simd, &windows[channel][block]), sums[channel]);
            }
        }
        sums
    }
}

/// Each lane is the sum of one vector's lanes. Sixteen at once take a quarter of the shuffles that they would singly,
/// and all are added in the same order, so a frame's value does not depend on its lane.
#[inline(always)]
fn totals_of<S: Simd>(vectors: &[F32x16<S>; BLOCK]) -> F32x16<S> {
    #[inline(always)]
    fn pair<S: Simd>(a: F32x16<S>, b: F32x16<S>) -> F32x16<S> {
        a.unzip_low(b) + a.unzip_high(b)
    }
    #[inline(always)]
    fn four<S: Simd>(vectors: &[F32x16<S>]) -> F32x16<S> {
        pair(pair(vectors[0], vectors[1]), pair(vectors[2], vectors[3]))
    }
    four(&[four(&vectors[..4]), four(&vectors[4..8]), four(&vectors[8..12]), four(&vectors[12..])])
}

/// The modified Bessel function of order zero, by its series.
pub fn bessel_i0(x: f64) -> f64 {
    let terms = (1..24).scan(1.0, |term, k| {
        *term *= (x / f64::from(2 * k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}

#[test]
fn the_vector_read_equals_a_scalar_sum_over_the_taps() {
    use super::measure::{difference, levels, noise};
    let channels = [noise(1.0, 900), super::measure::sine(0.013, 1.0, 900)];
    for speed in [0.7, 1.3, 1.6, 2.0, 5.1] {
        let (kernel, positions) =
            (Kernel::new(f64::max(speed, 1.0)), Vec::from_iter((0..37).map(|at| at * place(speed))));
        let scalar = |channel: &[f32], position: Place| {
            let phase = (position % FRAME) as f64 / f64::from(1u32 << kernel.phase_shift);
            let weights = &kernel.weights[phase as usize * kernel.width..][..kernel.width];
            let weights = weights.iter().flat_map(|weights| weights.values.into_iter().zip(weights.slopes));
            let products = weights.zip(&channel[(position / FRAME) as usize..]).map(|((value, slope), sample)| {
                (f64::from(value) + f64::from(slope) * phase.fract()) * f64::from(*sample)
            });
            products.sum::<f64>() as f32
        };
        for level in levels() {
            let [mut left, mut right] = [[0.0; 37]; 2];
            let inputs = [&channels[0][..], &channels[1]];
            fearless_simd::dispatch!(level, simd => kernel.read(simd, inputs, 0, &positions, [&mut left, &mut right]));
            for (found, channel) in [left, right].iter().zip(&channels) {
                let expected = Vec::from_iter(positions.iter().map(|position| scalar(channel, *position)));
                assert!(difference(found, &expected) < 1e-6, "{speed}");
            }
        }
    }
}
