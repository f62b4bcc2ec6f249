//! A delay that is longer than a chunk, and so can be written and read a chunk at a time.

use super::blocks::{BLOCK, Row, blocks, load, store_inside};
use crate::chunk::{CHUNK, Chunk, Span};
use crate::state::state;
use fearless_simd::Simd;

/// The first rows of the ring are repeated after its end, so that what is read is always one slice.
const REPEATED: usize = 2;

#[derive(Clone)]
pub struct ChunkDelay {
    rows: Box<[Row]>,
    /// The row of the current chunk.
    current: usize,
    delay: usize,
}

state!(ChunkDelay { rows: buffer(Row::SILENT), current: value, delay: fixed });

impl ChunkDelay {
    /// A reader may stray from `delay` by `play` frames, and one more.
    pub fn new(delay: f64, play: f64) -> Self {
        let delay = delay.max(play + (CHUNK + 2) as f64);
        let rows = ((delay + play) as usize + 2).div_ceil(CHUNK) + 1 + REPEATED;
        // Writing -0 maps the pages now, and not on the audio thread.
        Self { rows: vec![Row([-0.0; CHUNK]); rows].into(), current: 0, delay: delay as usize }
    }

    pub fn delay(&self) -> usize {
        self.delay
    }

    #[inline(always)]
    fn period(&self) -> usize {
        self.rows.len() - REPEATED
    }

    /// Moves on to the next chunk.
    #[inline]
    pub fn advance(&mut self) {
        self.current = if self.current + 1 == self.period() { 0 } else { self.current + 1 };
    }

    /// The current chunk and two more frames, delayed by `extra` more than the line's own delay.
    #[inline(always)]
    pub fn read(&self, extra: isize) -> &[f32] {
        let (now, back) = (self.current * CHUNK, self.delay.wrapping_add_signed(extra));
        let first = if back > now { now + self.period() * CHUNK - back } else { now - back };
        &bytemuck::must_cast_slice::<Row, f32>(&self.rows)[first..][..CHUNK + 2]
    }

    /// Has the processor fetch what the next chunk will touch. It cannot foresee that by itself among so many lines.
    #[inline(always)]
    pub fn prefetch(&self) {
        let read = self.read(0).as_ptr().wrapping_add(CHUNK + BLOCK);
        let written = self.rows.as_ptr().wrapping_add(self.current + 1).cast::<f32>();
        for at in (0..CHUNK).step_by(BLOCK) {
            super::prefetch(read.wrapping_add(at));
            super::prefetch(written.wrapping_add(at));
        }
    }

    #[inline(always)]
    pub fn write<S: Simd>(&mut self, simd: S, span: &Span, row: &Chunk) {
        let (period, rows) = (self.period(), &mut self.rows);
        for at in blocks(span) {
            store_inside(simd, load(simd, row, at), span, &mut rows[self.current].0, at);
        }
        if self.current < REPEATED {
            rows[self.current + period] = rows[self.current];
        }
    }
}
