//! Copies of the sources' lines in which every so many frames lie side by side, so that one load takes sixteen samples
//! from all over a longer stretch.

use fearless_simd::{i32x16, prelude::*, u32x16};

use super::survey::EARLY;
use crate::acoustics::kernel::line::TravelLine;
use crate::chunk::{CHUNK, SILENCE};
use crate::dsp::blocks::{F32x16, LANES};
use crate::dsp::touched;
use crate::state::state;

/// Each line is a ring of `stride` rows: frame n is in row n % stride and column n / stride. A row's first columns are
/// repeated after its last.
#[derive(Clone)]
pub struct StridedLines {
    samples: Box<[f32]>,
    pub stride: usize,
    /// Of a ring.
    chunks: usize,
}

// A line's past is written when it begins to count, so nothing needs clearing.
state!(StridedLines { samples: buffer + no_reset, stride: fixed, chunks: fixed });

impl StridedLines {
    /// Sixteen samples of it span `period` chunks, at a delay of up to `longest` frames.
    pub fn new(lines: usize, period: usize, longest: f64) -> Self {
        let (stride, chunks) = (period * CHUNK / LANES, longest as usize / CHUNK + period + 2);
        Self { samples: touched(lines * (chunks * CHUNK + stride * LANES)), stride, chunks }
    }

    #[inline(always)]
    fn columns(&self) -> usize {
        self.chunks * CHUNK / self.stride
    }

    /// Starts to copy a line, with its chunks from `since` up to the one before `chunk`, and silence before them.
    pub fn start(&mut self, number: usize, line: &TravelLine, since: u64, chunk: u64) {
        let (since, chunk) = (since as i64, chunk as i64);
        let lead_in = (self.stride * LANES / CHUNK) as i64 + EARLY as i64 + 1;
        for past in since - lead_in..chunk {
            let samples = if past < since { &SILENCE } else { &line.window((past - chunk) as isize * CHUNK as isize)[..CHUNK] };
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
            4 => self.write_by::<4>(number, column, samples),
            8 => self.write_by::<8>(number, column, samples),
            16 => self.write_by::<16>(number, column, samples),
            _ => self.write_by::<32>(number, column, samples),
        }
    }

    #[inline(always)]
    fn write_by<const STRIDE: usize>(&mut self, number: usize, column: usize, samples: &[f32]) {
        let (columns, samples) = (self.chunks * CHUNK / STRIDE, &samples[..CHUNK]);
        for phase in 0..STRIDE {
            let row = &mut self.samples[(number * STRIDE + phase) * (columns + LANES)..][..columns + LANES];
            for (index, slot) in row[column..][..CHUNK / STRIDE].iter_mut().enumerate() {
                *slot = samples[index * STRIDE + phase];
            }
            if column < LANES {
                row.copy_within(column..column + CHUNK / STRIDE, columns + column);
            }
        }
    }

    /// Where each of some lines has its first row.
    #[inline(always)]
    pub fn starts<S: Simd>(&self, simd: S, lines: &[u32; LANES]) -> i32x16<S> {
        u32x16::load_array_ref(simd, lines).bitcast::<i32x16<S>>() * (self.stride * (self.columns() + LANES)) as i32
    }

    /// Where the lines that have those `starts` have the frames that lie so far `back` from the start of a column.
    #[inline(always)]
    pub fn places<S: Simd>(&self, starts: i32x16<S>, column: usize, back: i32x16<S>) -> [i32; LANES] {
        let (shift, frames) = (self.stride.trailing_zeros(), -back);
        let (columns, column) = (((self.chunks * CHUNK) >> shift) as i32, (frames >> shift) + column as i32);
        let column = column.simd_lt(0).select(column + columns, column);
        *((frames & (self.stride as i32 - 1)) * (columns + LANES as i32) + column + starts)
    }

    /// The sum of the sixteen samples from each place, at its gain.
    #[inline(always)]
    pub fn sum<S: Simd>(&self, simd: S, places: &[i32; LANES], gains: &[f32; LANES]) -> F32x16<S> {
        let mut sums = [F32x16::splat(simd, 0.0); 2];
        let Some(last) = self.samples.len().checked_sub(LANES) else { return sums[0] };
        for lane in 0..LANES {
            let place = (places[lane] as u32 as usize).min(last);
            let samples = F32x16::from_slice(simd, &self.samples[place..place + LANES]);
            sums[lane % 2] = samples.mul_add(gains[lane], sums[lane % 2]);
        }
        sums[0] + sums[1]
    }
}

#[test]
fn a_sum_matches_scalar_reads_at_every_stride_and_vector_level() {
    let sample = |line: usize, frame: usize| ((frame * 7 + line * 13) % 101) as f32;
    for (period, chunks) in [(1, 31), (2, 40), (4, 45), (8, 57)] {
        let mut lines = StridedLines::new(LANES, period, 900.0);
        for (chunk, line) in (0..chunks).flat_map(|chunk| (0..LANES).map(move |line| (chunk, line))) {
            let samples: [f32; CHUNK] = std::array::from_fn(|frame| sample(line, chunk * CHUNK + frame));
            lines.write(line, lines.column_of(chunk as i64), &samples);
        }
        let back: [i32; LANES] = std::array::from_fn(|line| (period * CHUNK + 60 * line) as i32 - i32::from(line == 1));
        let gains: [f32; LANES] = std::array::from_fn(|line| line as f32 - 5.0);
        let scalar: [f32; LANES] = std::array::from_fn(|index| {
            let frame = |line: usize| chunks * CHUNK - back[line] as usize + index * lines.stride;
            (0..LANES).map(|line| gains[line] * sample(line, frame(line))).sum()
        });
        for level in crate::dsp::measure::levels() {
            let sum = fearless_simd::dispatch!(level, simd => {
                let starts = lines.starts(simd, &std::array::from_fn(|line| line as u32));
                let places = lines.places(starts, lines.column_of(chunks as i64), i32x16::load_array(simd, back));
                *lines.sum(simd, &places, &gains)
            });
            assert_eq!(sum, scalar, "over {period} chunks");
        }
    }
}
