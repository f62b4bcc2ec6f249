//! A delay that is longer than a chunk, and so can be written and read a chunk at a time.

use super::blocks::{BLOCK, blocks, load, store_inside};
use crate::chunk::{CHUNK, Chunk, Span};
use fearless_simd::Simd;

/// The first rows of the ring are repeated after its end, so that what is read is always one slice.
const REPEATED: usize = 2;

pub struct Line {
    frames: Box<[f32]>,
    /// Where the rows begin: on a cache line, so that no write straddles two.
    origin: usize,
    /// The row of the current chunk.
    current: usize,
    delay: usize,
}

impl Line {
    /// A reader may stray from `delay` by `play` frames, and one more.
    pub fn new(delay: f64, play: f64) -> Self {
        let delay = delay.max(play + (CHUNK + 2) as f64);
        let frames = super::touched(Self::size(delay + play));
        let origin = frames.as_ptr().align_offset(size_of::<[f32; BLOCK]>()) % BLOCK;
        Self { frames, origin, current: 0, delay: delay as usize }
    }

    /// The frames that a line takes up.
    pub fn size(longest: f64) -> usize {
        ((longest as usize + 2).div_ceil(CHUNK) + 1 + REPEATED) * CHUNK + BLOCK
    }

    pub fn delay(&self) -> usize {
        self.delay
    }

    pub fn clear(&mut self) {
        self.frames.fill(0.0);
    }

    #[inline(always)]
    fn period(&self) -> usize {
        self.frames.len() / CHUNK - REPEATED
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
        &self.frames[self.origin + first..][..CHUNK + 2]
    }

    /// Has the processor fetch what the next chunk will touch. It cannot foresee that by itself among so many lines.
    #[inline(always)]
    pub fn prefetch(&self) {
        let read = self.read(0).as_ptr().wrapping_add(CHUNK + BLOCK);
        let written = self.frames.as_ptr().wrapping_add(self.origin + (self.current + 1) * CHUNK);
        for at in (0..CHUNK).step_by(BLOCK) {
            super::prefetch(read.wrapping_add(at));
            super::prefetch(written.wrapping_add(at));
        }
    }

    #[inline(always)]
    pub fn write<S: Simd>(&mut self, simd: S, span: &Span, row: &Chunk) {
        let (period, rows) = (self.period(), self.frames[self.origin..].as_chunks_mut::<CHUNK>().0);
        for at in blocks(span) {
            store_inside(simd, load(simd, row, at), span, &mut rows[self.current], at);
        }
        if self.current < REPEATED {
            rows[self.current + period] = rows[self.current];
        }
    }
}
