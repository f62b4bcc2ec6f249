//! A delay line that costs nothing while it holds only silence.

use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};

use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::dsp::prefetch;
use crate::state::{Buffer, State, state};

/// The longest run that [`TravelLine::window`] gives. So much of the start is repeated after the end.
pub const WINDOW: usize = 3 * CHUNK;
/// Frames beyond the longest delay: for the far ear, the interpolator and the curve between two knots.
const MARGIN: usize = 6 * CHUNK;
/// Quieter samples are dropped, which keeps every later product clear of denormals.
const FLOOR: f32 = 1e-15;
const CEILING: f32 = 1e6;
/// Frames before a sound's beginning that a path may read in the chunk in which that sound arrives.
const LEAD_IN: usize = 8 * CHUNK;

/// Whole chunks, each on cache lines of its own.
#[derive(Clone)]
struct Samples(Box<[Stored]>);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Stored(Chunk);

impl Deref for Samples {
    type Target = [f32];
    #[inline(always)]
    fn deref(&self) -> &[f32] {
        bytemuck::must_cast_slice(&self.0)
    }
}

impl DerefMut for Samples {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        bytemuck::must_cast_slice_mut(&mut self.0)
    }
}

impl Buffer for Samples {
    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn exchange(&mut self, old: &mut Self) {
        std::mem::swap(self, old);
    }
}

#[derive(Clone)]
pub struct TravelLine {
    samples: Samples,
    /// Where this chunk starts.
    head: usize,
    /// This chunk's place still holds old sound. Clearing it is put off, since a whole write mostly comes instead.
    stale: bool,
    /// Chunks until all is silence again.
    dirty: usize,
    /// The number of the chunk after the last that held sound, now and when this chunk began.
    pub sounded: u64,
    pub sounded_before: u64,
    /// The chunk that ended the last whole silence. What lies further back may be left over from before a reset.
    pub begun: u64,
}

state!(TravelLine {
    samples: buffer + no_reset,
    head: value,
    stale: value,
    dirty: value,
    sounded: value,
    sounded_before: value,
    begun: value,
}, before_reset: Self::clear_around_start);

impl TravelLine {
    pub fn new(longest: f64) -> Self {
        let chunks = (longest as usize).div_ceil(CHUNK) + (MARGIN + WINDOW) / CHUNK;
        let mut samples = Samples(vec![Stored(SILENCE); chunks].into());
        // Fresh pages are mapped when first written, which must not be left to the audio thread.
        std::hint::black_box(&mut *samples).fill(0.0);
        Self { samples, head: 0, stale: false, dirty: 0, sounded: 0, sounded_before: 0, begun: 0 }
    }

    #[inline]
    fn length(&self) -> usize {
        self.samples.len() - WINDOW
    }

    /// The longest delay that a path may ask for.
    pub fn longest(&self) -> f64 {
        (self.length() - MARGIN) as f64
    }

    #[inline]
    pub fn is_silent(&self) -> bool {
        self.dirty == 0
    }

    /// Moves on to a chunk of silence, which must be [settled](Self::settle) before it is read.
    #[inline(always)]
    pub fn begin(&mut self) {
        self.settle();
        self.sounded_before = self.sounded;
        if self.dirty > 0 {
            (self.dirty, self.stale) = (self.dirty - 1, true);
            self.head = if self.head + CHUNK == self.length() { 0 } else { self.head + CHUNK };
        }
    }

    #[inline(always)]
    pub fn settle(&mut self) {
        if std::mem::take(&mut self.stale) {
            self.samples[self.head..][..CHUNK].fill(0.0);
            self.mirror();
        }
    }

    #[inline(always)]
    pub fn write(&mut self, chunk: u64, span: Span, input: &Chunk) {
        if span != (0..CHUNK) {
            self.settle();
        }
        self.stale = false;
        let mut any = 0;
        for (slot, &sample) in self.samples[self.head..][span.clone()].iter_mut().zip(&input[span]) {
            *slot = if (sample.abs() > FLOOR) & (sample.abs() < CEILING) { sample } else { 0.0 };
            any |= slot.to_bits();
        }
        if any != 0 {
            self.begun = if self.dirty == 0 { chunk } else { self.begun };
            (self.sounded, self.dirty) = (chunk + 1, self.length() / CHUNK);
        }
        self.mirror();
        self.prefetch(CHUNK as isize, CHUNK);
    }

    #[inline]
    fn mirror(&mut self) {
        if self.head < WINDOW {
            let length = self.length();
            self.samples.copy_within(self.head..self.head + CHUNK, length + self.head);
        }
    }

    /// The offset of the first sound in this chunk.
    pub fn first_sound(&self) -> usize {
        self.window(0)[..CHUNK].iter().position(|&sample| sample != 0.0).unwrap_or(0)
    }

    /// The samples from an offset on, counted from the start of this chunk and negative for the past.
    #[inline(always)]
    pub fn window(&self, offset: isize) -> &[f32; WINDOW] {
        self.samples[self.place(offset).min(self.length())..].first_chunk().unwrap_or(&[0.0; WINDOW])
    }

    #[inline(always)]
    fn place(&self, offset: isize) -> usize {
        let place = self.head as isize + offset;
        (if place < 0 { place + self.length() as isize } else { place }) as usize
    }

    /// Prefetches so many samples from an offset on. The processor's own prefetcher cannot follow hundreds of lines.
    #[inline(always)]
    pub fn prefetch(&self, offset: isize, samples: usize) {
        let first = self.samples.as_ptr().wrapping_add(self.place(offset));
        for line in 0..samples / 16 {
            prefetch(first.wrapping_add(16 * line));
        }
    }

    /// Takes over the sound in `old`, which is left silent. If `old` is the shorter, so many of its newest frames are
    /// copied: those that can still be heard.
    pub fn take_over(&mut self, old: &mut Self, frames: usize) {
        old.settle();
        if old.length() >= self.length() {
            return self.adopt(old);
        }
        if !old.is_silent() {
            let count = (frames.next_multiple_of(CHUNK) + MARGIN).min(old.length());
            let (newer, older) = old.samples[..old.length()].split_at(old.head + CHUNK);
            let newer = &newer[newer.len().saturating_sub(count)..];
            let older = &older[older.len() - (count - newer.len())..];
            self.samples[..older.len()].copy_from_slice(older);
            self.samples[older.len()..count].copy_from_slice(newer);
            let length = self.length();
            self.samples.copy_within(..WINDOW, length);
            (self.head, self.dirty) = (count - CHUNK, self.length() / CHUNK);
        }
        (self.sounded, self.begun) = (old.sounded, old.begun);
        old.reset();
    }

    /// Clears only what a path can read before a new sound, so a reset takes the same short time for any length.
    fn clear_around_start(&mut self) {
        self.settle();
        if self.dirty > 0 || self.head > 0 {
            let recent = self.length().saturating_sub(LEAD_IN);
            self.samples[recent..].fill(0.0);
            self.samples[..WINDOW].fill(0.0);
        }
    }
}
