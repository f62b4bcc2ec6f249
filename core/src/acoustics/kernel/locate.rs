//! Finds where in their lines sixteen sweeps read, each in a lane of a vector.

use fearless_simd::{i32x16, prelude::*};

use super::air::{Air, AirSweep, SHORT_REACH, Shelf, places};
use super::line::{TravelLine, WINDOW};
use super::read::{GROUP, GROUPS, MOST_SLIP, ReadWindow, SPARE};
use super::sweep::{BOW, Cubic, Sweep};
use crate::chunk::CHUNK;
use crate::dsp::blocks::{BLOCK, F32x16, LANES};
use crate::dsp::prefetch;

pub const READS: usize = LANES;
/// The least whole delay at which the air's short kernel needs no sample from the future.
const AIR_DELAY: i32 = 2 * SHORT_REACH as i32;
/// The blocks that hold all that a chunk reads, unless its source comes near at a fifth of the speed of sound.
pub const SHORT_BLOCKS: usize = GROUPS + 1;
pub type Blocks = [[f32; BLOCK]; SHORT_BLOCKS];

/// A row for each number of a [`ReadWindow`].
#[repr(C, align(64))]
pub struct Located {
    start: [i32; READS],
    offsets: [[i32; READS]; GROUPS],
    starts: [[f32; READS]; GROUPS],
    slip: [i32; READS],
    /// A bit for each lane.
    has_window: u64,
    /// Whether the short blocks hold all that the cubic reads, and the line all that the air's short kernel does.
    fits_short_air: u64,
}

/// A row for each number of a short path's filter.
#[repr(C, align(64))]
pub struct ShortAir {
    /// Its [`places`] at the start and the end of the chunk.
    rows: [[i32; READS]; 2],
    alongs: [[f32; READS]; 2],
    /// The share of the chunk at which the first sample of the short blocks is read, and how much more for each later one.
    first: [f32; READS],
    step: [f32; READS],
    /// A bit for each read that can take it.
    pub lanes: u64,
}

impl Located {
    /// `shortest` is the least whole delay that the interpolator can take.
    #[inline(always)]
    pub fn of<'a, S: Simd>(simd: S, sweeps: impl Iterator<Item = &'a Sweep>, shortest: i32) -> Self {
        let (mut wholes, mut terms) = ([0; READS], [[0.0; READS]; 4]);
        for (lane, &Sweep { whole, delay: Cubic(delay), .. }) in (0..READS).zip(sweeps) {
            wholes[lane] = whole;
            terms.iter_mut().zip(delay).for_each(|(row, term)| row[lane] = term);
        }
        let (whole, start) = (i32x16::load_array(simd, wholes), F32x16::load_array(simd, terms[0]));
        let rise = F32x16::load_array(simd, terms[1]);
        let bow = F32x16::load_array(simd, terms[2]).abs() * BOW[0] + F32x16::load_array(simd, terms[3]).abs() * BOW[1];
        let step = rise * ((GROUP - 1) as f32 / CHUNK as f32);
        let change = step.abs() + bow * 2.0;
        let slip = change.to_int::<i32x16<S>>() + 1;

        let lowest = start + step.min(0.0) - bow;
        let first = lowest.floor().to_int::<i32x16<S>>();
        let (mut offsets, mut starts) = ([[0; READS]; GROUPS], [[0.0; READS]; GROUPS]);
        let (mut least, mut earliest, mut latest) = (first, i32x16::splat(simd, 0), i32x16::splat(simd, 0));
        for group in 0..GROUPS {
            let floor = rise.mul_add(group as f32 / GROUPS as f32, lowest).floor();
            let frames = floor.to_int::<i32x16<S>>();
            let later = first - frames + (group * GROUP) as i32;
            (offsets[group], starts[group]) = (*(later + SPARE), *(start - floor));
            (least, earliest, latest) = (least.min(frames), earliest.min(later), latest.max(later));
        }
        let has_window = change.simd_lt(MOST_SLIP as f32) & (least + whole).simd_ge(shortest);
        let fits = earliest.simd_ge(0) & (latest + slip).simd_le(((SHORT_BLOCKS - 1) * GROUP - 3) as i32);
        Self {
            start: *(-(whole + first + slip + (2 + SPARE))),
            offsets,
            starts,
            slip: *slip,
            has_window: has_window.to_bitmask(),
            fits_short_air: (fits & (least + whole).simd_ge(AIR_DELAY)).to_bitmask(),
        }
    }

    /// False for a delay that changes too fast for one window, or is too short for the interpolator.
    #[inline(always)]
    pub fn has_window(&self, lane: usize) -> bool {
        self.has_window >> lane & 1 == 1
    }

    /// The samples of a lane's window. Those that a steady delay reads are prefetched, with some to either side.
    #[inline(always)]
    pub fn fetch<'a>(&self, lane: usize, line: &'a TravelLine) -> &'a [f32; WINDOW] {
        let samples = line.window(self.start[lane] as isize);
        let first = samples.as_ptr().wrapping_add(SPARE as usize - 4);
        (0..=SHORT_BLOCKS).for_each(|block| prefetch(first.wrapping_add(GROUP * block)));
        samples
    }

    #[inline(always)]
    pub fn window<'a>(&self, lane: usize, samples: &'a [f32; WINDOW], sweep: &Sweep) -> ReadWindow<'a> {
        let Cubic([_, terms @ ..]) = sweep.delay;
        ReadWindow {
            window: samples,
            start: self.start[lane],
            offsets: std::array::from_fn(|group| self.offsets[group][lane]),
            starts: std::array::from_fn(|group| self.starts[group][lane]),
            slip: self.slip[lane] as u32,
            terms,
            smoothing: sweep.smoothing,
        }
    }
}

impl ShortAir {
    #[inline(always)]
    pub fn of<'a, S: Simd>(simd: S, sweeps: impl Iterator<Item = &'a Sweep>, located: &Located, air: &Air) -> Self {
        let mut metres = [[0.0; READS]; 2];
        for (lane, sweep) in (0..READS).zip(sweeps) {
            [metres[0][lane], metres[1][lane]] = sweep.air;
        }
        let (from, to) = (F32x16::load_array(simd, metres[0]), F32x16::load_array(simd, metres[1]));
        let is_short = from.min(to).simd_ge(0.0) & from.simd_lt(air.short()) & to.simd_lt(air.short());
        let (from, to) = (places(from), places(to));
        let covered = (i32x16::load_array(simd, located.offsets[GROUPS - 1]) - SPARE).max(1);
        let step = F32x16::splat(simd, 0.75) / covered.to_float::<F32x16<S>>();
        let slip = i32x16::load_array(simd, located.slip).to_float::<F32x16<S>>();
        Self {
            rows: [*from.0, *to.0],
            alongs: [*from.1, *to.1],
            first: *(slip.mul_add(-0.5, -1.5) * step),
            step: *step,
            lanes: is_short.to_bitmask() & located.fits_short_air,
        }
    }

    /// Writes the short blocks of a lane's window after the air's kernel, and gives the shelf that follows.
    #[inline(always)]
    pub fn filter<S: Simd>(&self, simd: S, air: &Air, lane: usize, window: &[f32; WINDOW], into: &mut Blocks) -> Shelf {
        let place = |end: usize| (self.rows[end][lane], self.alongs[end][lane]);
        let sweep: AirSweep<BLOCK> = air.short_sweep(simd, [place(0), place(1)]);
        let (first, step) = (self.first[lane], self.step[lane]);
        // As many at a time as the registers hold.
        if S::f32s::LEN == BLOCK {
            let blocks = sweep.blocks::<S, SHORT_BLOCKS>(simd, window, SPARE as usize, first, step);
            (0..SHORT_BLOCKS).for_each(
                #[inline(always)]
                |block| into[block] = *blocks[block],
            );
        } else {
            for (into, at) in into.iter_mut().zip((0..).step_by(BLOCK)) {
                let [block] = sweep.blocks(simd, window, SPARE as usize + at, first + step * at as f32, step);
                *into = *block;
            }
        }
        sweep.shelf
    }
}
