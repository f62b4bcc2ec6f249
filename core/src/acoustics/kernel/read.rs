//! Reads a delay line between its samples.

use fearless_simd::{f32x16, i32x16, prelude::*};

use super::air::AirSweep;
use super::line::{TravelLine, WINDOW};
use super::sinc::{PHASES, Sinc, TAPS};
use super::sweep::{Cubic, Ramp, Sweep, is_zero, ramp};
use crate::chunk::{CHUNK, Chunk, Span};

/// Frames whose points are picked from the same few loads: the widest vector.
pub const GROUP: usize = 16;
pub const GROUPS: usize = CHUNK / GROUP;
/// The frames by which the delay may change within a group: enough for an approach at half the speed of sound.
pub const MOST_SLIP: usize = 16;
/// Samples of the window before the first group's, for the sinc and for a delay that outgrows time.
pub const SPARE: i32 = 16;
/// No group's samples start further into the window. As a mask, it spares the checks of bounds.
const LAST_OFFSET: usize = 127;
/// The least whole delay at which the sinc needs no sample from the future.
pub const SINC_DELAY: i32 = TAPS as i32 / 2 - 1;

/// Where in a line a sweep reads.
#[derive(Clone, Copy)]
pub struct ReadWindow<'a> {
    pub window: &'a [f32; WINDOW],
    /// Its offset in the line.
    pub start: i32,
    /// For each group, the place in the window of the oldest sample that it can need.
    pub offsets: [i32; GROUPS],
    /// For each group, the delay's constant term, less the whole frames that the delay never falls below there.
    pub starts: [f32; GROUPS],
    /// The most whole frames by which the delay exceeds those.
    pub slip: u32,
    /// The other terms of the delay.
    pub terms: [f32; 3],
    pub smoothing: Ramp,
}

impl ReadWindow<'_> {
    /// The same window after the air's kernel, which is written to `filtered`.
    #[inline(always)]
    pub fn through<'b, S: Simd>(
        &self,
        simd: S,
        line: &TravelLine,
        air: &AirSweep,
        sinc: bool,
        filtered: &'b mut [f32; WINDOW],
    ) -> ReadWindow<'b> {
        let ([a, b, c, d], wider) = (self.offsets, if sinc { TAPS as i32 / 2 - 2 } else { 0 });
        let first = (a.min(b).min(c).min(d) - wider).max(0) as usize;
        let end = (a.max(b).max(c).max(d) + wider).max(0) as usize + GROUP + self.slip as usize + 3;
        // The share of the chunk that passes for each sample of the line, and the sample that its first frame reads.
        let (step, origin) = (0.75 / (d - a).max(1) as f32, a as f32 + 1.5 + 0.5 * self.slip as f32);
        for (block, at) in filtered[first.min(WINDOW)..].chunks_exact_mut(GROUP).zip((first..end).step_by(GROUP)) {
            let along = (at as f32 - origin) * step;
            air.block(simd, line, self.start as isize + at as isize, along, step).store_slice(block);
        }
        ReadWindow { window: filtered, ..*self }
    }

    /// What is left of the delay above its group's floor.
    #[inline(always)]
    fn excess(&self, first: usize) -> Cubic {
        let [rise, bend, twist] = self.terms;
        Cubic([self.starts[first / GROUP], rise, bend, twist])
    }

    /// Four-point Lagrange interpolation of the whole chunk.
    #[inline(always)]
    pub fn cubic<S: Simd>(&self, simd: S, signal: &mut Chunk) {
        // As many vectors at a time as the registers hold. The usual slip, as a constant, needs no loop.
        let slip = (self.slip as usize).wrapping_sub(1) % MOST_SLIP + 1;
        match (S::f32s::LEN == 16 || cfg!(target_arch = "aarch64"), slip) {
            (true, 1) => self.cubic_by::<S, 4>(simd, 1, signal),
            (true, _) => self.cubic_by::<S, 4>(simd, slip, signal),
            (false, 1) => self.cubic_by::<S, 2>(simd, 1, signal),
            (false, _) => self.cubic_by::<S, 2>(simd, slip, signal),
        }
    }

    /// There is no gather: the lanes' whole delays differ by little, so each picks its points from a few contiguous
    /// loads. Each step is taken for `N` vectors, since one alone would leave the processor waiting on its own results.
    #[inline(always)]
    fn cubic_by<S: Simd, const N: usize>(&self, simd: S, slip: usize, signal: &mut Chunk) {
        macro_rules! each {
            (|$index:ident| $value:expr) => {{
                let mut values = [S::f32s::splat(simd, 0.0); N];
                for ($index, value) in values.iter_mut().enumerate() {
                    *value = $value;
                }
                values
            }};
        }
        let (lanes, smooths) = (S::f32s::LEN, !is_zero(self.smoothing));
        for round in 0..CHUNK / (N * lanes) {
            let first = |vector: usize| (round * N + vector) * lanes;
            let mut offsets = [0; N];
            for (v, offset) in offsets.iter_mut().enumerate() {
                *offset = (self.offsets[first(v) / GROUP] as usize & LAST_OFFSET) + first(v) % GROUP;
            }
            let points = |vector: usize, start: usize| &self.window[offsets[vector] + start..][..lanes];
            let mut fraction = each!(|v| self.excess(first(v)).starting_at(simd, first(v)));
            let mut a = each!(|v| S::f32s::from_slice(simd, points(v, slip + 3)));
            let mut b = each!(|v| S::f32s::from_slice(simd, points(v, slip + 2)));
            let mut c = each!(|v| S::f32s::from_slice(simd, points(v, slip + 1)));
            let mut d = each!(|v| S::f32s::from_slice(simd, points(v, slip)));
            for start in (0..slip).rev() {
                for v in 0..N {
                    let older = S::f32s::from_slice(simd, points(v, start % MOST_SLIP));
                    let further = fraction[v].simd_ge(1.0);
                    (a[v], b[v]) = (further.select(b[v], a[v]), further.select(c[v], b[v]));
                    (c[v], d[v]) = (further.select(d[v], c[v]), further.select(older, d[v]));
                    fraction[v] = further.select(fraction[v] - 1.0, fraction[v]);
                }
            }
            let slope = each!(|v| c[v] - b[v]);
            let bend = each!(|v| (a[v] - b[v]) + slope[v]);
            let twist = each!(|v| slope[v].mul_add(-3.0, d[v] - a[v]));
            let curvature = each!(|v| twist[v].mul_add(fraction[v], bend[v]));
            let bow = each!(|v| bend[v].mul_add(2.0, twist[v]) + curvature[v]);
            let base =
                if smooths { each!(|v| curvature[v].mul_add(ramp(simd, self.smoothing, first(v)), b[v])) } else { b };
            let slope = each!(|v| fraction[v].mul_add(1.0 / 6.0, -1.0 / 6.0).mul_add(bow[v], slope[v]));
            for (v, vector) in each!(|v| slope[v].mul_add(fraction[v], base[v])).into_iter().enumerate() {
                vector.store_slice(&mut signal[first(v)..][..lanes]);
            }
        }
    }

    /// Reads every group that a span touches through the sinc.
    #[inline(always)]
    pub fn sinc<S: Simd>(&self, simd: S, sinc: &Sinc, span: &Span, read: &mut Chunk) {
        for first in (span.start / GROUP * GROUP..span.end).step_by(GROUP) {
            let place = self.excess(first).starting_at::<S, f32x16<S>>(simd, first) * PHASES as f32;
            let (phases, blends) = (place.floor().to_int::<i32x16<S>>(), *(place - place.floor()));
            let newest = self.offsets[first / GROUP] + (self.slip + 2) as i32 - (TAPS / 2) as i32;
            let starts = *(i32x16::from_fn(simd, |lane| lane as i32) + newest - (phases >> PHASES.ilog2()));
            let mut sums = [f32x16::splat(simd, 0.0); GROUP];
            for (lane, sum) in sums.iter_mut().enumerate() {
                let window = &self.window[(starts[lane] as usize).min(WINDOW - TAPS)..][..TAPS];
                let [near, far] = sinc.rows(phases[lane] as usize % PHASES);
                let (near, far) = (f32x16::from_slice(simd, near), f32x16::from_slice(simd, far));
                *sum = (far - near).mul_add(blends[lane], near) * f32x16::from_slice(simd, window);
            }
            // Each round adds neighbouring lanes and halves the vectors, until one holds the sum of each.
            let sums: [_; 8] = halve(&sums);
            let sums: [_; 4] = halve(&sums);
            let sums: [_; 2] = halve(&sums);
            let [sum] = halve(&sums);
            sum.store_slice(&mut read[first..][..GROUP]);
        }
    }
}

#[inline(always)]
fn halve<S: Simd, const PAIRS: usize>(vectors: &[f32x16<S>]) -> [f32x16<S>; PAIRS] {
    let mut sums = [vectors[0]; PAIRS];
    for (pair, sum) in sums.iter_mut().enumerate() {
        let (even, odd) = vectors[2 * pair].deinterleave(vectors[2 * pair + 1]);
        *sum = even + odd;
    }
    sums
}

/// Reads each frame with the longest interpolator that needs no sample from the future. They all agree at the whole
/// delays where one hands over to the next.
#[inline(always)]
pub fn singly<S: Simd>(
    simd: S,
    sinc: Option<&Sinc>,
    line: &TravelLine,
    sweep: &Sweep,
    air: Option<&AirSweep>,
    frames: Span,
    read: &mut Chunk,
) {
    let [from, to] = sweep.smoothing;
    for frame in frames {
        let delay = sweep.delay.at(frame).max(-sweep.whole as f32);
        let (whole, fraction) = (sweep.whole as isize + delay.floor() as i32 as isize, delay - delay.floor());
        let oldest = frame as isize - whole - (TAPS / 2) as isize;
        let window = match air {
            Some(air) => &*air.block(simd, line, oldest, frame as f32 / CHUNK as f32, 0.0),
            None => &line.window(oldest)[..TAPS],
        };
        let [d, c, b, a] = [0, 1, 2, 3].map(|tap| window[TAPS / 2 - 2 + tap]);
        read[frame] = match sinc {
            Some(sinc) if whole >= SINC_DELAY as isize => sinc.read(window, fraction),
            _ if whole >= 1 => {
                let (bend, twist) = ((a - b) + (c - b), (d - a) - 3.0 * (c - b));
                let bow = (fraction - 1.0) * (0.5 * bend + (fraction + 1.0) * twist * (1.0 / 6.0));
                let smoothing = from + (to - from) * (frame as f32 / CHUNK as f32);
                b + fraction * (c - b + bow) + smoothing * (bend + twist * fraction)
            }
            _ => b + fraction * (c - b),
        };
    }
}
