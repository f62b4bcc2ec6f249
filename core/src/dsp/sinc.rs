//! Reads a recording between its frames, at any speed, through a windowed sinc.

use super::blocks::{BLOCK, F32x16};
use super::flush;
use fearless_simd::prelude::*;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Kernels are tabulated at this many fractions of a frame, and interpolated between them.
const PHASES: usize = 64;
/// The kernel's cutoff, as a fraction of the lower of the two sample rates.
const CUTOFF: f64 = 0.45;
/// Faster playback needs a wider kernel, whose cutoff lies under the new Nyquist frequency.
const STRETCHES: [f64; 7] = [1.0, 1.4, 2.0, 2.8, 4.0, 5.6, 8.0];
/// How far a speed may exceed its kernel's stretch before aliases fall under the cutoff.
const SLACK: f64 = 1.1;
const MOST_TAPS: usize = 8 * BLOCK;

static KERNELS: LazyLock<[Sinc; STRETCHES.len()]> = LazyLock::new(|| STRETCHES.map(Sinc::new));

/// A place in a recording, or a step through it, in 2^-32 of a frame. Integers add up alike in any block size.
pub type Place = i64;

/// One frame.
pub const FRAME: Place = 1 << 32;

/// A number of frames as a [`Place`].
#[inline]
pub fn place(frames: f64) -> Place {
    (frames * FRAME as f64) as Place
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Weights {
    values: [f32; BLOCK],
    /// What the next phase adds to each.
    slopes: [f32; BLOCK],
}

struct Sinc {
    /// Blocks of taps.
    width: usize,
    weights: Box<[Weights]>,
}

/// The kernels for all speeds.
#[derive(Clone, Copy)]
pub struct Sincs(&'static [Sinc; STRETCHES.len()]);

impl Sincs {
    /// The first call computes the tables, so make it off the audio thread.
    pub fn shared() -> Self {
        Self(&KERNELS)
    }

    /// Fills `out` from `position` on, and moves that along. There is silence around `frames`. At the recording's own
    /// rate they are left as they are.
    #[inline(always)]
    pub fn read<S: Simd>(self, simd: S, frames: &[f32], position: &mut Place, step: Place, out: &mut [f32]) {
        let from = *position;
        *position += step * out.len() as Place;
        if step == FRAME && from % FRAME == 0 && from >= 0 {
            let frames = frames.get((from / FRAME) as usize..).unwrap_or_default();
            out.fill(0.0);
            out.iter_mut().zip(frames).for_each(|(out, frame)| *out = flush(*frame));
            return;
        }
        let fit = STRETCHES.iter().position(|stretch| step.abs() <= place(stretch * SLACK));
        let sinc = &self.0[fit.unwrap_or(STRETCHES.len() - 1)];
        // With a constant in the common case, the inner loop goes away.
        if sinc.width == 1 {
            sinc.read(simd, 1, frames, from, step, out);
        } else {
            sinc.read(simd, sinc.width, frames, from, step, out);
        }
        out.iter_mut().for_each(|out| *out = flush(*out));
    }
}

impl Sinc {
    fn new(stretch: f64) -> Self {
        let width = stretch.ceil() as usize;
        let taps = width * BLOCK;
        let weight = |distance: f64| {
            let (angle, window) = (2.0 * PI * CUTOFF * distance / stretch, (2.0 * PI * distance / taps as f64).cos());
            // Blackman's window, in powers of the cosine.
            (if angle == 0.0 { 1.0 } else { angle.sin() / angle }) * (0.34 + window * (0.5 + 0.16 * window))
        };
        let mut table = Vec::new();
        for phase in 0..=PHASES {
            let centre = (taps / 2 - 1) as f64 + phase as f64 / PHASES as f64;
            let row: Vec<f64> = (0..taps).map(|tap| weight(tap as f64 - centre)).collect();
            let sum: f64 = row.iter().sum();
            table.extend(row.iter().map(|weight| (weight / sum) as f32));
        }
        let blocks = table.as_chunks::<BLOCK>().0;
        let weights = blocks
            .iter()
            .zip(&blocks[width..])
            .map(|(&values, next)| Weights { values, slopes: std::array::from_fn(|tap| next[tap] - values[tap]) });
        Self { width, weights: weights.collect() }
    }

    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, width: usize, frames: &[f32], mut position: Place, step: Place, out: &mut [f32]) {
        const PHASE: u32 = (FRAME / PHASES as Place) as u32;
        let taps = width * BLOCK;
        let mut padded = [0.0; MOST_TAPS];
        for out in out {
            let first = ((position >> 32) as usize).wrapping_sub(taps / 2 - 1);
            let window = match frames.get(first..first.wrapping_add(taps)) {
                Some(window) => window,
                None => pad(frames, first, &mut padded[..taps]),
            };
            let (phase, between) = (position as u32 / PHASE, (position as u32 % PHASE) as f32 / PHASE as f32);
            let mut sum = F32x16::splat(simd, 0.0);
            for (window, weights) in window.as_chunks().0.iter().zip(&self.weights[phase as usize * width..][..width]) {
                let weights = F32x16::load_array_ref(simd, &weights.slopes)
                    .mul_add(between, F32x16::load_array_ref(simd, &weights.values));
                sum = weights.mul_add(F32x16::load_array_ref(simd, window), sum);
            }
            *out = sum.reduce_sum();
            position += step;
        }
    }
}

#[cold]
fn pad<'a>(frames: &[f32], first: usize, window: &'a mut [f32]) -> &'a [f32] {
    for (tap, frame) in window.iter_mut().enumerate() {
        *frame = frames.get(first.wrapping_add(tap)).copied().unwrap_or(0.0);
    }
    window
}
