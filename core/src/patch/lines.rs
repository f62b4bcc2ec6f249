//! The delay lines of `delayed`.

use super::real::Real;
use crate::chunk::{CHUNK, Chunk, Span};
use crate::dsp::blocks::{BLOCK, F32x16, blocks, columns, load, offsets, store};
use crate::dsp::{lagrange, prefetch, touched};
use crate::state::state;
use fearless_simd::{i32x16, prelude::*};
use std::ops::{Add, Mul};

/// Under this level (-360 dB) state is set to zero, so that neither it nor its square is ever a slow denormal number.
pub(super) const TINY: f32 = 1e-18;

/// What a ring holds beyond its longest delay: a chunk that is written before it is read, and the points of a cubic.
const SPARE: usize = CHUNK + 4;

/// How far one voice has got in its ring.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// Where the next frame goes.
    next: u32,
    /// The frames that it has written, up to all. Older ones count as silence, so a new note need not clear its ring.
    filled: u32,
}

/// One call of `delayed`: a ring for each slot.
#[derive(Clone)]
pub(super) struct Line {
    length: usize,
    frames: Box<[f32]>,
    cursors: Box<[Cursor]>,
}

state!(Line { length: fixed, frames: buffer + no_reset + no_adopt, cursors: buffer + no_adopt });

/// One voice's ring.
pub(super) struct Ring<'a> {
    frames: &'a mut [f32],
    cursor: &'a mut Cursor,
}

impl Line {
    /// `longest` is in frames.
    pub fn new(longest: f64, slots: usize) -> Self {
        let length = longest.ceil() as usize + SPARE;
        Self { length, frames: touched(length * slots), cursors: vec![Cursor::default(); slots].into() }
    }

    pub fn bytes(longest: f64, slots: usize) -> usize {
        ((longest.ceil() as usize + SPARE) * size_of::<f32>() + size_of::<Cursor>()).saturating_mul(slots)
    }

    pub fn clear(&mut self, slot: usize) {
        self.cursors[slot] = Cursor::default();
    }

    #[inline(always)]
    pub fn ring(&mut self, slot: usize) -> Ring<'_> {
        Ring { frames: &mut self.frames[slot * self.length..][..self.length], cursor: &mut self.cursors[slot] }
    }

    /// Copies as much of another line's past as fits.
    pub fn copy_from(&mut self, slot: usize, old: &Self, old_slot: usize) {
        let cursor = old.cursors[old_slot];
        let count = self.length.min(cursor.filled as usize);
        let ring = self.ring(slot);
        recall(&old.frames[old_slot * old.length..][..old.length], cursor, count, &mut ring.frames[..count]);
        *ring.cursor = Cursor { next: (count % ring.frames.len()) as u32, filled: count as u32 };
    }
}

/// Copies frames in order, from the one that was written `age` frames ago. The latest has an age of 1.
#[inline(always)]
fn recall(frames: &[f32], cursor: Cursor, age: usize, out: &mut [f32]) {
    let unwritten = age.saturating_sub(cursor.filled as usize).min(out.len());
    let (silent, out) = out.split_at_mut(unwritten);
    silent.fill(0.0);
    if !out.is_empty() {
        let (next, age) = (cursor.next as usize, age - unwritten);
        let first = if age <= next { next - age } else { next + frames.len() - age };
        let (before, after) = out.split_at_mut(out.len().min(frames.len() - first));
        before.copy_from_slice(&frames[first..first + before.len()]);
        after.copy_from_slice(&frames[..after.len()]);
    }
}

/// The cubic through four frames, oldest first, at a fraction of the way back from the third to the second.
#[inline(always)]
fn interpolate<T: Copy + Add<Output = T> + Mul<Output = T>>(points: [T; 4], weights: [T; 4]) -> T {
    (points[3] * weights[0] + points[2] * weights[1]) + (points[1] * weights[2] + points[0] * weights[3])
}

/// Interpolates a span with the same weights throughout.
#[inline(always)]
fn convolve<S: Simd>(simd: S, span: &Span, past: &[f32; CHUNK + 3], weights: [F32x16<S>; 4], out: &mut Chunk) {
    for at in blocks(span) {
        let mut points = weights;
        for (index, point) in points.iter_mut().enumerate() {
            *point = F32x16::from_slice(simd, &past[at + index..at + index + BLOCK]);
        }
        store(interpolate(points, weights), out, at);
    }
}

#[inline(always)]
pub(super) fn flushed(value: f32) -> f32 {
    if value.abs() < TINY { 0.0 } else { value }
}

impl Ring<'_> {
    #[inline(always)]
    pub fn write(&mut self, sound: &[f32]) {
        let (next, length) = (self.cursor.next as usize, self.frames.len());
        let (before, after) = sound.split_at(sound.len().min(length - next));
        match (sound.first_chunk::<CHUNK>(), self.frames[next..].first_chunk_mut::<CHUNK>()) {
            (Some(sound), Some(frames)) => *frames = sound.map(flushed),
            _ => {
                self.frames[next..].iter_mut().zip(before).for_each(|(frame, sample)| *frame = flushed(*sample));
                self.frames.iter_mut().zip(after).for_each(|(frame, sample)| *frame = flushed(*sample));
            }
        }
        self.cursor.next = if next + sound.len() < length { next + sound.len() } else { after.len() } as u32;
        self.cursor.filled = (self.cursor.filled + sound.len() as u32).min(length as u32);
    }

    /// Where the frame of this age is.
    #[inline(always)]
    fn index(&self, age: usize) -> usize {
        let next = self.cursor.next as usize;
        if age <= next { next - age } else { (next + self.frames.len()).wrapping_sub(age) }
    }

    /// The four frames round a delay of `whole` and a fraction, for the frame that has this age.
    #[inline(always)]
    fn points(&self, age: isize, whole: usize) -> [f32; 4] {
        let oldest = (age + whole as isize + 2) as usize;
        match self.frames.get(self.index(oldest)..).and_then(<[f32]>::first_chunk) {
            Some(points) if whole > 0 && oldest <= self.cursor.filled as usize => *points,
            _ => self.odd_points(oldest, whole),
        }
    }

    #[cold]
    fn odd_points(&self, oldest: usize, whole: usize) -> [f32; 4] {
        let mut points = [0.0; 4];
        recall(self.frames, *self.cursor, oldest, &mut points);
        let [_, older, newer, _] = points;
        // Under one frame the newest point is yet to come. Points on a straight line make the cubic that line.
        if whole == 0 { [2.0 * older - newer, older, newer, 2.0 * newer - older] } else { points }
    }

    /// Fetches a chunk from this age on into the cache, and the one that is written next.
    #[inline(always)]
    pub fn prefetch(&self, age: usize) {
        for first in [self.index(age), self.cursor.next as usize] {
            (0..=CHUNK)
                .step_by(BLOCK)
                .for_each(|at| prefetch(self.frames.as_ptr().wrapping_add(first).wrapping_add(at)));
        }
    }

    /// The latest frame, delayed.
    #[inline(always)]
    pub fn read_one(&self, delay: f32) -> f32 {
        interpolate(self.points(1, delay as usize), lagrange(delay - delay.floor()))
    }

    /// Reads a span whose first frame has this age, which is 0 if it is the next to be written.
    #[inline(always)]
    pub fn read_steadily<S: Simd>(&self, simd: S, span: &Span, age: usize, delay: f32, out: &mut Chunk) {
        let oldest = age + delay as usize + 2;
        let weights = lagrange(F32x16::splat(simd, delay - delay.floor()));
        let first = self.index(oldest).wrapping_sub(span.start);
        match self.frames.get(first..).and_then(<[f32]>::first_chunk) {
            Some(past) if oldest <= self.cursor.filled as usize => convolve(simd, span, past, weights, out),
            _ => {
                let mut past = [0.0; CHUNK + 3];
                recall(self.frames, *self.cursor, oldest, &mut past[span.start..span.end + 3]);
                convolve(simd, span, &past, weights, out);
            }
        }
    }

    /// The same with a delay for each frame, which is replaced by what it reads.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, span: &Span, age: usize, delays: &mut Chunk) {
        for at in blocks(span) {
            let delay = load(simd, delays, at);
            let wholes = delay.simd_gt(0.0).select(delay, F32x16::of(simd, 0.0)).to_int::<i32x16<S>>();
            let ages = -offsets(simd, at).to_int::<i32x16<S>>() + (age + span.start) as i32;
            let oldest = ages + wholes + 2;
            let firsts = -oldest + self.cursor.next as i32;
            let firsts = firsts.simd_lt(0).select(firsts + self.frames.len() as i32, firsts);
            let is_plain = wholes.simd_gt(0) & oldest.simd_gt(3) & oldest.simd_le(self.cursor.filled as i32);
            let mut windows = [[0.0; 4]; BLOCK];
            if (is_plain & firsts.simd_le(self.frames.len() as i32 - 4)).all_true() {
                for (window, first) in windows.iter_mut().zip(firsts.cast_unsigned().to_array()) {
                    window.copy_from_slice(&self.frames[first as usize..first as usize + 4]);
                }
            } else {
                for lane in span.start.saturating_sub(at)..BLOCK.min(span.end - at) {
                    // A delay that is NaN counts as none, and may then ask for a frame that is not there yet.
                    windows[lane] = self.points(ages[lane] as isize, wholes[lane].max(1 - ages[lane]) as usize);
                }
            }
            store(interpolate(columns(simd, &windows), lagrange(delay - delay.floor())), delays, at);
        }
    }
}
