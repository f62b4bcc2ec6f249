//! Reads a recording between its frames, at any speed, through a windowed sinc.

use super::blocks::{BLOCK, Block};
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

pub struct Sinc {
    taps: usize,
    rows: Box<[f32]>,
}

/// The kernels for all speeds.
#[derive(Clone, Copy)]
pub struct Sincs(&'static [Sinc; STRETCHES.len()]);

impl Sincs {
    /// The first call computes the tables, so make it off the audio thread.
    pub fn shared() -> Self {
        Self(&KERNELS)
    }

    /// The kernel for a reader that moves `step` frames at a time.
    #[inline]
    pub fn for_step(self, step: f64) -> &'static Sinc {
        let fit = STRETCHES.iter().position(|stretch| step.abs() <= stretch * SLACK);
        &self.0[fit.unwrap_or(STRETCHES.len() - 1)]
    }
}

impl Sinc {
    fn new(stretch: f64) -> Self {
        let taps = stretch.ceil() as usize * BLOCK;
        let weight = |distance: f64| {
            let (angle, window) = (2.0 * PI * CUTOFF * distance / stretch, (2.0 * PI * distance / taps as f64).cos());
            // Blackman's window, in powers of the cosine.
            (if angle == 0.0 { 1.0 } else { angle.sin() / angle }) * (0.34 + window * (0.5 + 0.16 * window))
        };
        let mut rows = Vec::with_capacity((PHASES + 1) * taps);
        for phase in 0..=PHASES {
            let centre = (taps / 2 - 1) as f64 + phase as f64 / PHASES as f64;
            let row: Vec<f64> = (0..taps).map(|tap| weight(tap as f64 - centre)).collect();
            let sum: f64 = row.iter().sum();
            rows.extend(row.iter().map(|weight| (weight / sum) as f32));
        }
        Self { taps, rows: rows.into() }
    }

    /// The value at a position that is not negative. There is silence around `frames`.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, frames: &[f32], position: f64) -> f32 {
        let fine = (position * (PHASES << 16) as f64) as i64;
        let (phase, between) = ((fine >> 16) as usize % PHASES, (fine & 0xffff) as f32 / 65_536.0);
        let first = ((fine >> 16) as usize / PHASES).wrapping_sub(self.taps / 2 - 1);
        let padded;
        let window = match frames.get(first..first.wrapping_add(self.taps)) {
            Some(window) => window,
            None => {
                padded = self.padded(frames, first);
                &padded[..self.taps]
            }
        };
        let (before, after) = self.rows[phase * self.taps..].split_at(self.taps);
        let mut sum = Block::splat(simd, 0.0);
        for ((window, before), after) in window.as_chunks().0.iter().zip(before.as_chunks().0).zip(after.as_chunks().0)
        {
            let (before, after) = (Block::load_array_ref(simd, before), Block::load_array_ref(simd, after));
            sum = (after - before).mul_add(between, before).mul_add(Block::load_array_ref(simd, window), sum);
        }
        sum.reduce_sum()
    }

    #[cold]
    fn padded(&self, frames: &[f32], first: usize) -> [f32; MOST_TAPS] {
        let mut window = [0.0; MOST_TAPS];
        for (tap, frame) in window[..self.taps].iter_mut().enumerate() {
            *frame = frames.get(first.wrapping_add(tap)).copied().unwrap_or(0.0);
        }
        window
    }
}
