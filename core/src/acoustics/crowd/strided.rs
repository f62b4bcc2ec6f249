//! Copies of the sources' lines in which every so many frames lie side by side, so that one load takes
//! samples from all over a longer stretch. They keep the upper half of their bits, which is ample for a level.

use fearless_simd::{i32x16, prelude::*, u16x32, u32x16};

use super::survey::EARLY;
use crate::acoustics::kernel::line::TravelLine;
use crate::chunk::{CHUNK, SILENCE};
use crate::dsp::blocks::{F32x16, LANES};
use crate::dsp::prefetch;
use crate::state::state;

/// The samples in one load.
pub const MOMENTS: usize = 2 * LANES;

/// Each line is a ring of `stride` rows: frame n is in row n % stride and column n / stride. A row's first columns are
/// repeated after its last.
#[derive(Clone)]
pub struct StridedLines {
    samples: Box<[u16]>,
    pub stride: usize,
    /// Of a ring.
    chunks: usize,
}

// A line's past is written when it begins to count, so nothing needs clearing.
state!(StridedLines { samples: buffer + no_reset, stride: fixed, chunks: fixed });

impl StridedLines {
    /// A load spans `period` chunks, at a delay of up to `longest` frames.
    pub fn new(lines: usize, period: usize, longest: f64) -> Self {
        let (stride, chunks) = (period * CHUNK / MOMENTS, longest as usize / CHUNK + period + 2);
        // Unlike zero, -0 has to be written, which maps the pages before the audio thread comes to them.
        Self { samples: vec![1 << 15; lines * (chunks * CHUNK + stride * MOMENTS)].into(), stride, chunks }
    }

    #[inline(always)]
    fn columns(&self) -> usize {
        self.chunks * CHUNK / self.stride
    }

    /// Starts to copy a line, with its chunks from `since` up to the one before `chunk`, and silence before them.
    pub fn start(&mut self, number: usize, line: &TravelLine, since: u64, chunk: u64) {
        let (since, chunk) = (since as i64, chunk as i64);
        let lead_in = (self.stride * MOMENTS / CHUNK) as i64 + EARLY as i64 + 1;
        for past in since - lead_in..chunk {
            let samples =
                if past < since { &SILENCE } else { &line.window((past - chunk) as isize * CHUNK as isize)[..CHUNK] };
            self.write(number, self.column_of(past), samples);
        }
    }

    /// The column in which a chunk begins.
    pub fn column_of(&self, chunk: i64) -> usize {
        chunk.rem_euclid(self.chunks as i64) as usize * CHUNK / self.stride
    }

    /// Writes a chunk that begins in this column.
    #[inline(always)]
    pub fn write(&mut self, number: usize, column: usize, samples: &[f32]) {
        match self.stride {
            2 => self.write_by::<2>(number, column, samples),
            4 => self.write_by::<4>(number, column, samples),
            8 => self.write_by::<8>(number, column, samples),
            16 => self.write_by::<16>(number, column, samples),
            _ => self.write_by::<32>(number, column, samples),
        }
    }

    #[inline(always)]
    fn write_by<const STRIDE: usize>(&mut self, number: usize, column: usize, samples: &[f32]) {
        let (columns, mut halves) = (self.chunks * CHUNK / STRIDE, [0; CHUNK]);
        for (half, sample) in halves.iter_mut().zip(&samples[..CHUNK]) {
            *half = (sample.to_bits().wrapping_add(1 << 15) >> 16) as u16;
        }
        for phase in 0..STRIDE {
            let row = &mut self.samples[(number * STRIDE + phase) * (columns + MOMENTS)..][..columns + MOMENTS];
            for (index, slot) in row[column..][..CHUNK / STRIDE].iter_mut().enumerate() {
                *slot = halves[index * STRIDE + phase];
            }
            if column < MOMENTS {
                row.copy_within(column..column + CHUNK / STRIDE, columns + column);
            }
        }
    }

    /// Where each of some lines has its first row.
    #[inline(always)]
    pub fn starts<S: Simd>(&self, simd: S, lines: &[u32; LANES]) -> i32x16<S> {
        u32x16::load_array_ref(simd, lines).bitcast::<i32x16<S>>() * (self.stride * (self.columns() + MOMENTS)) as i32
    }

    /// Where the lines that have those `starts` have the frames that lie so far `back` from the start of a column.
    #[inline(always)]
    pub fn places<S: Simd>(&self, starts: i32x16<S>, column: usize, back: i32x16<S>) -> [i32; LANES] {
        let (shift, frames) = (self.stride.trailing_zeros(), -back);
        let (columns, column) = (((self.chunks * CHUNK) >> shift) as i32, (frames >> shift) + column as i32);
        let column = column.simd_lt(0).select(column + columns, column);
        *((frames & (self.stride as i32 - 1)) * (columns + MOMENTS as i32) + column + starts)
    }

    /// Prefetches so many frames of a line, up to the start of a column.
    #[inline(always)]
    pub fn prefetch(&self, line: u32, column: usize, frames: usize) {
        let (columns, count) = (self.columns(), frames / self.stride);
        for phase in 0..self.stride {
            let row = self.samples.as_ptr().wrapping_add((line as usize * self.stride + phase) * (columns + MOMENTS));
            for back in (0..count.min(columns)).step_by(MOMENTS) {
                prefetch(row.wrapping_add(if back <= column { column - back } else { column + columns - back }));
            }
        }
    }

    /// The sum of the samples from each place, at its gain: the even moments, and the odd.
    #[inline(always)]
    pub fn sum<S: Simd>(&self, simd: S, places: &[i32; LANES], gains: &[f32; LANES]) -> [F32x16<S>; 2] {
        let mut sums = [F32x16::splat(simd, 0.0); 2];
        let Some(last) = self.samples.len().checked_sub(MOMENTS) else { return sums };
        for lane in 0..LANES {
            let place = (places[lane] as u32 as usize).min(last);
            let pairs: u32x16<S> = u16x32::from_slice(simd, &self.samples[place..place + MOMENTS]).bitcast();
            sums[0] = (pairs << 16).bitcast::<F32x16<S>>().mul_add(gains[lane], sums[0]);
            sums[1] = (pairs & 0xffff_0000).bitcast::<F32x16<S>>().mul_add(gains[lane], sums[1]);
        }
        sums
    }
}

#[test]
fn a_sum_matches_scalar_reads_at_every_stride_and_vector_level() {
    // Small whole numbers lose nothing in half their bits.
    let sample = |line: usize, frame: usize| ((frame * 7 + line * 13) % 101) as f32;
    for (period, chunks) in [(1, 31), (2, 40), (4, 45), (8, 57), (16, 70)] {
        let mut lines = StridedLines::new(LANES, period, 900.0);
        for (chunk, line) in (0..chunks).flat_map(|chunk| (0..LANES).map(move |line| (chunk, line))) {
            let samples: [f32; CHUNK] = std::array::from_fn(|frame| sample(line, chunk * CHUNK + frame));
            lines.write(line, lines.column_of(chunk as i64), &samples);
        }
        let back: [i32; LANES] = std::array::from_fn(|line| (period * CHUNK + 60 * line) as i32 - i32::from(line == 1));
        let gains: [f32; LANES] = std::array::from_fn(|line| line as f32 - 5.0);
        let scalar: [f32; MOMENTS] = std::array::from_fn(|index| {
            let frame = |line: usize| chunks * CHUNK - back[line] as usize + index * lines.stride;
            (0..LANES).map(|line| gains[line] * sample(line, frame(line))).sum()
        });
        for level in crate::dsp::measure::levels() {
            let sum = fearless_simd::dispatch!(level, simd => {
                let starts = lines.starts(simd, &std::array::from_fn(|line| line as u32));
                let places = lines.places(starts, lines.column_of(chunks as i64), i32x16::load_array(simd, back));
                let [even, odd] = lines.sum(simd, &places, &gains);
                std::array::from_fn(|moment| [even, odd][moment % 2][moment / 2])
            });
            assert_eq!(sum, scalar, "over {period} chunks");
        }
    }
}
