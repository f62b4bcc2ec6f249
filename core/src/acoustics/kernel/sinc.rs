//! The interpolator of the high quality: a Kaiser-windowed sinc.

use std::f64::consts::PI;

use crate::state::state;

pub const TAPS: usize = 16;
/// Blending two neighbouring rows errs by less than -100 dB.
pub const PHASES: usize = 256;
/// Keeps the error under -85 dB up to 0.3 of the sample rate.
const BETA: f64 = 9.8;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([f32; TAPS]);

#[derive(Clone)]
pub struct Sinc {
    table: Box<[Row; PHASES + 1]>,
}

state!(Sinc { table: scratch });

impl Sinc {
    pub fn new() -> Self {
        let half = (TAPS / 2) as f64;
        let row = |phase: usize| {
            let weights: [f64; TAPS] = std::array::from_fn(|tap| {
                let x = tap as f64 - half + phase as f64 / PHASES as f64;
                if x.fract() == 0.0 {
                    return f64::from(x == 0.0);
                }
                (PI * x).sin() / (PI * x) * bessel(BETA * (1.0 - (x / half).powi(2)).sqrt()) / bessel(BETA)
            });
            let sum: f64 = weights.iter().sum();
            Row(weights.map(|weight| (weight / sum) as f32))
        };
        Self { table: Box::new(std::array::from_fn(row)) }
    }

    /// The weights for a delay of `phase / PHASES` of a frame, and for the next phase. The first weight is for the
    /// sample `TAPS / 2` frames older than the whole delay.
    #[inline(always)]
    pub fn rows(&self, phase: usize) -> [&[f32; TAPS]; 2] {
        [&self.table[phase].0, &self.table[phase + 1].0]
    }

    /// One sample, delayed by a fraction of a frame.
    #[inline(always)]
    pub fn read(&self, window: &[f32], fraction: f32) -> f32 {
        let place = fraction * PHASES as f32;
        let phase = (place as u32 as usize).min(PHASES - 1);
        let ([near, far], blend) = (self.rows(phase), place - phase as f32);
        near.iter().zip(far).zip(window).map(|((near, far), sample)| (near + (far - near) * blend) * sample).sum()
    }
}

/// The modified Bessel function I0, by its power series.
fn bessel(x: f64) -> f64 {
    (1..32).rev().fold(1.0, |sum, k| 1.0 + sum * (0.5 * x / f64::from(k)).powi(2))
}
