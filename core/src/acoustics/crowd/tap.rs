//! A cheap read of a line: delay and gain are straight lines over a chunk, and so is the sound between its samples.

use fearless_simd::prelude::*;

use crate::acoustics::kernel::line::TravelLine;
use crate::acoustics::kernel::sweep::Ramp;
use crate::chunk::{CHUNK, Chunk};
use crate::dsp::blocks::{BLOCK, F32x16, WHOLE, blocks, load, offsets, store};

/// Up to this change of delay in a chunk, the frames of a vector can share their whole delay.
const GENTLE: f32 = 8.0;
/// A greater change than this does not fit a line's window, and no body that glides makes it.
const LEAP: f32 = 120.0;

#[derive(Clone, Copy, Default)]
pub struct FarTap {
    delay: Ramp,
    pub gain: Ramp,
    /// The lowest bits of the number of the chunk after the one that it was last moved to.
    moved: u32,
}

impl FarTap {
    /// Moves on to a chunk that ends at this delay and gain. It fades in if it sat out the last, and out before a leap.
    #[inline(always)]
    pub fn move_to(&mut self, chunk: u64, delay: f32, gain: f32) {
        let (was, from) = (self.delay[1], if self.moved == chunk as u32 { self.gain[1] } else { 0.0 });
        (self.delay, self.gain) = if from == 0.0 {
            ([delay; 2], [0.0, gain])
        } else if (delay - was).abs() < LEAP {
            ([was, delay], [from, gain])
        } else {
            ([was; 2], [from, 0.0])
        };
        self.moved = (chunk + 1) as u32;
    }

    #[inline(always)]
    pub fn is_heard(&self, chunk: u64) -> bool {
        self.moved == (chunk + 1) as u32 && self.gain != [0.0; 2]
    }

    /// Adds its chunk, at a further gain.
    #[inline(always)]
    pub fn add<S: Simd>(&self, simd: S, line: &TravelLine, scale: Ramp, out: &mut Chunk) {
        let ([from, to], gain) = (self.delay, self.gain[0] * scale[0]);
        let (slope, rise) = ((to - from) / CHUNK as f32, (self.gain[1] * scale[1] - gain) / CHUNK as f32);
        // From here on, frame t reads the window at t + ahead - slope t, and `ahead - slope t` is at least 1.
        let oldest = (if from > to { from } else { to }) as i32 + 2;
        let (window, ahead) = (line.window(-oldest as isize), oldest as f32 - from);
        if (to - from).abs() > GENTLE {
            return add_steep(window, [ahead, slope], [gain, rise], out);
        }
        for at in blocks(&WHOLE) {
            // No further than the newest sample, even with no delay.
            let whole = ((ahead - slope * (at as f32 + 7.5)) as i32).min(oldest - 1) as usize % BLOCK;
            let (frames, points) = (offsets(simd, at), &window[at + whole..][..BLOCK + 1]);
            let (older, newer) = (F32x16::from_slice(simd, &points[..BLOCK]), F32x16::from_slice(simd, &points[1..]));
            let sound = (newer - older).mul_add(frames.mul_add(-slope, ahead - whole as f32), older);
            store(sound.mul_add(frames.mul_add(rise, gain), load(simd, out, at)), out, at);
        }
    }
}

#[inline(never)]
fn add_steep(window: &[f32], [ahead, slope]: [f32; 2], [gain, rise]: [f32; 2], out: &mut Chunk) {
    for (frame, out) in out.iter_mut().enumerate() {
        let place = ahead + (1.0 - slope) * frame as f32;
        if let Some(&[older, newer]) = window.get(place as usize..place as usize + 2) {
            *out += (older + (newer - older) * (place - (place as usize) as f32)) * (gain + rise * frame as f32);
        }
    }
}

#[test]
fn a_tap_reads_a_sine_where_the_scalar_formula_does_at_every_vector_level() {
    let sine = |frame: f64| (0.05 * frame).sin();
    let mut line = TravelLine::new(crate::acoustics::sizing::Lengths::fixed(1000.0));
    for chunk in 0..20 {
        line.begin();
        line.write(chunk, WHOLE, &std::array::from_fn(|at| sine((chunk as usize * CHUNK + at) as f64) as f32));
    }
    for (from, to) in
        [(0.0, 0.0), (0.0, 3.3), (0.7, 0.0), (500.2, 500.4), (600.5, 592.6), (300.0, 340.0), (400.0, 290.0)]
    {
        let mut tap = FarTap::default();
        tap.move_to(18, from, 0.5);
        tap.move_to(19, to, 1.0);
        for level in crate::dsp::measure::levels() {
            let mut out = [0.0; CHUNK];
            fearless_simd::dispatch!(level, simd => tap.add(simd, &line, [1.0; 2], &mut out));
            for (frame, sample) in out.into_iter().enumerate() {
                let share = frame as f64 / CHUNK as f64;
                let exact = sine((19 * CHUNK + frame) as f64 - f64::from(from) - f64::from(to - from) * share);
                // A straight line misses by half the curvature, times up to 2 where it is drawn on past its samples.
                assert!((f64::from(sample) - exact * (0.5 + 0.5 * share)).abs() < 0.0025, "{from} to {to}, at {frame}");
            }
        }
    }
}
