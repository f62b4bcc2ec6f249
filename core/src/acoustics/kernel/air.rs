//! The filter by which air absorbs as ISO 9613-1 says, for any length of path.
//!
//! The loss has two parts. That by nitrogen is a shelf of a few thousandths of a decibel a metre, from 330 Hz up: a one-pole
//! filter after the line is read. The rest grows about with the square of the frequency: a symmetrical kernel over the line's own
//! samples, before they are read. Sound still on its way supplies the kernel's later half, so it delays nothing.

use std::f64::consts::{LN_10, PI, TAU};
use std::sync::{Arc, Mutex, PoisonError};

use fearless_simd::{i32x16, prelude::*};

use super::line::TravelLine;
use super::sweep::Ramp;
use crate::acoustics::medium::iso;
use crate::acoustics::medium::properties::{AIR_METRES, AIR_REACH};
use crate::dsp::blocks::{BLOCK, F32x16, offsets};

/// A row is found from the bits of 1 + metres: its exponent, and so many bits of its fraction.
const FRACTION_BITS: u32 = 3;
const OTHER_BITS: u32 = f32::MANTISSA_DIGITS - 1 - FRACTION_BITS;
/// The frames to either side that the kernel of a short path reads at most. With the shelf, its numbers fill one vector.
pub const SHORT_REACH: usize = BLOCK - 2;
/// Frequencies at which a kernel is designed.
const POINTS: usize = 2 * AIR_REACH;

/// The filter for one length of path.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Row {
    /// Of x[n - k] + x[n + k] - 2 x[n], from k = 1 on. The first `reach` are not 0.
    weights: [f32; AIR_REACH],
    reach: usize,
    /// The shelf takes `depth` of what a low-pass with this pole does not pass.
    pole: f32,
    depth: f32,
}

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct ShortRow([f32; BLOCK]);

/// More than there are rows. As a power of two, it spares the checks of bounds.
const SHORT_ROWS: usize = 128;

/// The filters at one sample rate.
pub struct Air {
    rows: Vec<Row>,
    /// The first of those again, as far as they are within [`SHORT_REACH`]: the weights, then the pole and the depth.
    short_rows: [ShortRow; SHORT_ROWS],
    short_reaches: [u8; SHORT_ROWS],
    /// The metres under which a path is short.
    short: f32,
}

/// The filter of one path during one chunk.
pub struct AirSweep<const WEIGHTS: usize = AIR_REACH> {
    /// At the start of the chunk, and their change by its end.
    weights: [[f32; WEIGHTS]; 2],
    reach: usize,
    pub shelf: Shelf,
}

/// Takes `depth` of what a low-pass with this pole does not pass.
#[derive(Clone, Copy, Default)]
pub struct Shelf {
    pub pole: f32,
    pub depth: Ramp,
}

impl Air {
    /// All scenes at a sample rate share one.
    pub fn at(sample_rate: f64) -> Arc<Self> {
        static MADE: Mutex<Vec<(f64, Arc<Air>)>> = Mutex::new(Vec::new());
        let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
        let known = made.iter().find(|(rate, _)| *rate == sample_rate).map(|(_, air)| air.clone());
        known.unwrap_or_else(|| made.push_mut((sample_rate, Arc::new(Self::new(sample_rate)))).1.clone())
    }

    fn new(sample_rate: f64) -> Self {
        let (nepers, cosines) = (treble(sample_rate), Vec::from_iter((0..4 * POINTS).map(|at| angle(at).cos())));
        let metres = |row: u32| f64::from(f32::from_bits(1f32.to_bits() + (row << OTHER_BITS))) - 1.0;
        let rows = (0..place(AIR_METRES).0 as u32 + 2).map(|row| Row::new(metres(row), &nepers, &cosines, sample_rate));
        let rows = Vec::from_iter(rows);
        let short = rows.iter().take_while(|row| row.reach <= SHORT_REACH).count();
        let (mut short_rows, mut short_reaches) = ([ShortRow::default(); SHORT_ROWS], [0; SHORT_ROWS]);
        for ((ShortRow(numbers), reach), row) in short_rows.iter_mut().zip(&mut short_reaches).zip(&rows[..short]) {
            numbers[..SHORT_REACH].copy_from_slice(&row.weights[..SHORT_REACH]);
            (numbers[SHORT_REACH], numbers[SHORT_REACH + 1], *reach) = (row.pole, row.depth, row.reach as u8);
        }
        Self { rows, short_rows, short_reaches, short: metres(short.max(1) as u32 - 1) as f32 }
    }

    /// The metres under which a path is short.
    #[inline(always)]
    pub fn short(&self) -> f32 {
        self.short
    }

    /// For a short path that goes from one of the [`places`] to another.
    #[inline(always)]
    pub fn short_sweep<S: Simd>(&self, simd: S, [from, to]: [(i32, f32); 2]) -> AirSweep<BLOCK> {
        let row = |row: i32, next: usize| (row as usize).wrapping_add(next) % SHORT_ROWS;
        let mut ends = [F32x16::splat(simd, 0.0); 2];
        for (end, (at, along)) in ends.iter_mut().zip([from, to]) {
            let near = F32x16::load_array_ref(simd, &self.short_rows[row(at, 0)].0);
            *end = (F32x16::load_array_ref(simd, &self.short_rows[row(at, 1)].0) - near).mul_add(along, near);
        }
        let [first, last] = ends;
        let shelf = Shelf { pole: last[SHORT_REACH], depth: [first[SHORT_REACH + 1], last[SHORT_REACH + 1]] };
        let reach = usize::from(self.short_reaches[row(from.0.max(to.0), 1)]).min(SHORT_REACH);
        AirSweep { weights: [*first, *(last - first)], reach, shelf }
    }

    /// For a path that goes from one length to another, and whose line holds `ahead` frames past those that are read.
    #[inline(always)]
    pub fn sweep<S: Simd>(&self, simd: S, metres: Ramp, ahead: usize) -> AirSweep {
        let [(from, along), (to, further)] = [place(metres[0]), place(metres[1])];
        let (from, to) = (&self.rows[from..from + 2], &self.rows[to..to + 2]);
        let reach = from[1].reach.max(to[1].reach).min(ahead);
        let mut weights = [[0.0; AIR_REACH]; 2];
        for at in (0..reach).step_by(BLOCK) {
            let [a, b, c, d] = [&from[0], &from[1], &to[0], &to[1]].map(
                #[inline(always)]
                |row| &row.weights[at..at + BLOCK],
            );
            let (a, b) = (F32x16::from_slice(simd, a), F32x16::from_slice(simd, b));
            let (c, d) = (F32x16::from_slice(simd, c), F32x16::from_slice(simd, d));
            let first = (b - a).mul_add(along, a);
            first.store_slice(&mut weights[0][at..at + BLOCK]);
            ((d - c).mul_add(further, c) - first).store_slice(&mut weights[1][at..at + BLOCK]);
        }
        let depth = |rows: &[Row], along: f32| rows[0].depth + (rows[1].depth - rows[0].depth) * along;
        let pole = to[0].pole + (to[1].pole - to[0].pole) * further;
        AirSweep { weights, reach, shelf: Shelf { pole, depth: [depth(from, along), depth(to, further)] } }
    }
}

#[cfg(test)]
impl Air {
    /// The weights of the kernel for so many metres, and the shelf's pole and depth, with no vectors.
    pub fn plain(&self, metres: f32) -> ([f64; AIR_REACH], f64, f64) {
        let (row, along) = place(metres);
        let between = |of: &dyn Fn(&Row) -> f32| {
            let [from, to] = [row, row + 1].map(|row| f64::from(of(&self.rows[row])));
            from + (to - from) * f64::from(along)
        };
        let weights = std::array::from_fn(|tap| between(&|row| row.weights[tap]));
        (weights, between(&|row| row.pole), between(&|row| row.depth))
    }
}

/// The row for so many metres, and the share of the way to the next.
#[inline(always)]
fn place(metres: f32) -> (usize, f32) {
    let bits = (1.0 + if metres > 0.0 { metres.min(AIR_METRES) } else { 0.0 }).to_bits() - 1f32.to_bits();
    ((bits >> OTHER_BITS) as usize, (bits & ((1 << OTHER_BITS) - 1)) as f32 / (1 << OTHER_BITS) as f32)
}

/// The same for sixteen lengths, none of them negative or past the last row.
#[inline(always)]
pub fn places<S: Simd>(metres: F32x16<S>) -> (i32x16<S>, F32x16<S>) {
    let bits = (metres + 1.0).bitcast::<i32x16<S>>() - 1f32.to_bits() as i32;
    (bits >> OTHER_BITS, (bits & ((1 << OTHER_BITS) - 1)).to_float::<F32x16<S>>() * (1.0 / (1 << OTHER_BITS) as f32))
}

impl<const WEIGHTS: usize> AirSweep<WEIGHTS> {
    /// The filtered block of a line from an offset on. Its first sample is read at the share `along` of the chunk, and each later one
    /// `step` after that.
    #[inline(always)]
    pub fn block<S: Simd>(&self, simd: S, line: &TravelLine, offset: isize, along: f32, step: f32) -> F32x16<S> {
        let reach = self.reach.min(WEIGHTS);
        let [block] = self.blocks(simd, line.window(offset - reach as isize), reach, along, step);
        block
    }

    /// The same for several blocks of a window in a row, from `first` on.
    #[inline(always)]
    pub fn blocks<S: Simd, const BLOCKS: usize>(
        &self,
        simd: S,
        window: &[f32],
        first: usize,
        along: f32,
        step: f32,
    ) -> [F32x16<S>; BLOCKS] {
        let zeros = [F32x16::splat(simd, 0.0); BLOCKS];
        let (mut sums, mut changes, mut centres) = (zeros, zeros, zeros);
        for block in 0..BLOCKS {
            centres[block] = F32x16::from_slice(simd, &window[first + block * BLOCK..][..BLOCK]);
            sums[block] = centres[block];
        }
        for tap in 0..self.reach.min(WEIGHTS) {
            let earlier = &window[first - tap - 1..][..BLOCKS * BLOCK];
            let later = &window[first + tap + 1..][..BLOCKS * BLOCK];
            for block in 0..BLOCKS {
                let earlier = F32x16::from_slice(simd, &earlier[block * BLOCK..][..BLOCK]);
                let pair = earlier + F32x16::from_slice(simd, &later[block * BLOCK..][..BLOCK]);
                let bend = pair - (centres[block] + centres[block]);
                sums[block] = bend.mul_add(self.weights[0][tap], sums[block]);
                changes[block] = bend.mul_add(self.weights[1][tap], changes[block]);
            }
        }
        let mut along = offsets(simd, 0).mul_add(step, along);
        for block in 0..BLOCKS {
            sums[block] = along.max(0.0).min(1.0).mul_add(changes[block], sums[block]);
            along += step * BLOCK as f32;
        }
        sums
    }
}

/// Radians per frame, in steps of half the way from one design frequency to the next.
fn angle(halves: usize) -> f64 {
    0.5 * PI * halves as f64 / POINTS as f64
}

/// Nepers per metre at each design frequency, without the shelf. It is a cubic in 1 - cos ω, fitted to the standard for the least
/// relative error, because the exponential of such a polynomial has a short kernel.
fn treble(sample_rate: f64) -> Vec<f64> {
    let radians = || (0..POINTS).map(|point| angle(2 * point + 1));
    let powers = |radians: f64| [1, 2, 3].map(|power| (1.0 - radians.cos()).powi(power));
    let mut equations = [[0.0; 4]; 3];
    for radians in radians() {
        let hz = radians * sample_rate / TAU;
        let wanted = (iso::decibels_per_metre(hz) - iso::nitrogen().at(hz)) * LN_10 / 20.0;
        // What cannot be heard counts only enough to keep the loss positive there.
        let weight = if hz < (0.46 * sample_rate).min(20_000.0) { 1.0 } else { 0.02 };
        let [a, b, c] = powers(radians).map(|power| power / wanted);
        for (equation, own) in equations.iter_mut().zip([a, b, c]) {
            equation.iter_mut().zip([a, b, c, 1.0]).for_each(|(sum, term)| *sum += weight * own * term);
        }
    }
    for pivot in 0..3 {
        let own = equations[pivot].map(|term| term / equations[pivot][pivot]);
        equations = equations.map(|other| std::array::from_fn(|term| other[term] - other[pivot] * own[term]));
        equations[pivot] = own;
    }
    let fitted = |radians| powers(radians).iter().zip(&equations).map(|(power, row)| power * row[3]).sum::<f64>();
    radians().map(|radians| fitted(radians).max(0.0)).collect()
}

impl Row {
    fn new(metres: f64, nepers: &[f64], cosines: &[f64], sample_rate: f64) -> Self {
        let gains = Vec::from_iter(nepers.iter().map(|nepers| (-metres * nepers).exp()));
        let weights: [f64; AIR_REACH] = std::array::from_fn(|tap| {
            let term =
                |(point, gain): (usize, &f64)| (gain - 1.0) * cosines[(tap + 1) * (2 * point + 1) % cosines.len()];
            gains.iter().enumerate().map(term).sum::<f64>() / POINTS as f64
        });
        // What is left out must be small beside the loss in the lows, and beside what is left of the highs, down to -60 dB.
        let spread =
            |first: usize| (first..AIR_REACH).map(|tap| weights[tap].abs() * ((tap + 1) as f64).powi(2)).sum::<f64>();
        let size = |first: usize| weights[first..].iter().map(|weight| weight.abs()).sum::<f64>();
        let suffices =
            |reach: &usize| spread(*reach) <= 0.02 * spread(0) && size(*reach) <= 0.02 * gains[POINTS - 1].max(1e-3);
        let reach = (0..AIR_REACH).find(suffices).unwrap_or(AIR_REACH);

        // The pole and the zero lie either side of the relaxation, and a little higher as the shelf grows deep.
        let nitrogen = iso::nitrogen();
        let nepers = (metres * nitrogen.most * LN_10 / 20.0).max(1e-12);
        let hz = nitrogen.hz * (-0.5 * nepers).exp() * (nepers.sinh() / nepers).powf(0.25);
        let pole = (-TAU * hz / sample_rate).exp();
        Self {
            weights: std::array::from_fn(|tap| if tap < reach { weights[tap] as f32 } else { 0.0 }),
            reach,
            pole: pole as f32,
            depth: (-(-nepers).exp_m1() * (1.0 + pole) / (2.0 * pole)) as f32,
        }
    }
}
