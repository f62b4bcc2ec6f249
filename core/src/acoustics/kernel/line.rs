//! A delay line that costs nothing while it holds only silence, and can grow while it sounds.

use bytemuck::{Pod, Zeroable};

use crate::acoustics::reserve::Reserve;
use crate::acoustics::sizing::{Lengths, Need};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::dsp::blocks::BLOCK;
use crate::dsp::{prefetch, smoothstep};
use crate::state::{State, state};

/// The longest run that [`TravelLine::window`] gives. So much of the start is repeated after the end.
pub const WINDOW: usize = 3 * CHUNK;
/// Frames beyond the longest delay: for the far ear, the interpolator and the curve between two knots.
const MARGIN: usize = 6 * CHUNK;
/// Quieter samples are dropped, which keeps every later product clear of denormals.
const FLOOR: f32 = 1e-15;
const CEILING: f32 = 1e6;
/// Frames before a sound's beginning that a path may read in the chunk in which that sound arrives.
const LEAD_IN: usize = 8 * CHUNK;
/// A line grows by at least this much: a window of silence, and a chunk to write in.
const LEAST_GROWTH: usize = WINDOW + CHUNK;

/// A chunk on cache lines of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Stored(Chunk);

#[derive(Clone)]
pub struct TravelLine {
    /// A ring, and then its first [`WINDOW`] again.
    chunks: Reserve<Stored>,
    /// The frames in the ring after a reset.
    least: u32,
    /// Where this chunk starts.
    head: u32,
    /// Frames after this chunk that growth has added, and that have not been written since.
    vacant: u32,
    /// Chunks until all is silence again.
    dirty: u32,
    /// This chunk's place still holds old sound. Clearing it is put off, since a whole write mostly comes instead.
    stale: bool,
    /// The number of the chunk after the last that held sound, now and when this chunk began.
    pub sounded: u64,
    pub sounded_before: u64,
    /// The chunk that ended the last whole silence. What lies further back may be left over from before a reset.
    pub begun: u64,
}

state!(TravelLine {
    chunks: buffer + no_reset,
    least: fixed,
    head: value,
    vacant: value,
    dirty: value,
    stale: value,
    sounded: value,
    sounded_before: value,
    begun: value,
}, before_reset: Self::clear_around_start);

/// The frames in a ring for a delay.
fn ring_for(delay: f64) -> usize {
    (delay as u32 as usize).next_multiple_of(CHUNK) + MARGIN
}

/// The chunks that a ring of so many frames is stored in, and the reverse.
fn stored(length: usize) -> usize {
    (length + WINDOW) / CHUNK
}

fn ring_in(chunks: usize) -> usize {
    chunks * CHUNK - WINDOW
}

impl TravelLine {
    pub fn new(lengths: Lengths) -> Self {
        let most = ring_for(lengths.longest);
        let up_to = |limit: usize, length: usize| if length + LEAST_GROWTH > limit { limit } else { length };
        let usual = up_to(most, ring_for(lengths.usual));
        let least = up_to(usual, ring_for(lengths.least));
        let mut chunks = Reserve::new(stored(usual), stored(most));
        chunks.resize(stored(least));
        let least = least as u32;
        Self { chunks, least, head: 0, vacant: 0, dirty: 0, stale: false, sounded: 0, sounded_before: 0, begun: 0 }
    }

    #[inline(always)]
    fn samples(&self) -> &[f32] {
        bytemuck::must_cast_slice(&self.chunks)
    }

    #[inline(always)]
    fn samples_mut(&mut self) -> &mut [f32] {
        bytemuck::must_cast_slice_mut(&mut self.chunks)
    }

    #[inline(always)]
    fn length(&self) -> usize {
        self.samples().len() - WINDOW
    }

    /// The longest delay that it is sure to hold.
    #[inline(always)]
    pub fn longest(&self) -> f64 {
        f64::from((self.length() - MARGIN) as u32)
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
            self.head = if self.head as usize + CHUNK == self.length() { 0 } else { self.head + CHUNK as u32 };
            self.vacant = self.vacant.saturating_sub(CHUNK as u32);
        }
    }

    #[inline(always)]
    pub fn settle(&mut self) {
        if self.stale {
            self.stale = false;
            self.chunks[self.head as usize / CHUNK].0 = SILENCE;
            self.mirror();
        }
    }

    #[inline(always)]
    pub fn write(&mut self, chunk: u64, span: Span, input: &Chunk) {
        if span != (0..CHUNK) {
            self.settle();
        }
        self.stale = false;
        // A copy, or the compiler must allow for an input that overlaps the line.
        let (input, mut any) = (*input, 0);
        for (slot, &sample) in self.chunks[self.head as usize / CHUNK].0[span.clone()].iter_mut().zip(&input[span]) {
            *slot = if (sample.abs() > FLOOR) & (sample.abs() < CEILING) { sample } else { 0.0 };
            any |= slot.to_bits();
        }
        if any != 0 {
            self.begun = if self.dirty == 0 { chunk } else { self.begun };
            (self.sounded, self.dirty) = (chunk + 1, (self.length() / CHUNK) as u32);
        }
        self.mirror();
    }

    #[inline(always)]
    fn mirror(&mut self) {
        if (self.head as usize) < WINDOW {
            let (head, length) = (self.head as usize / CHUNK, self.length() / CHUNK);
            self.chunks[length + head] = self.chunks[head];
        }
    }

    fn mirror_all(&mut self) {
        let length = self.length();
        self.samples_mut().copy_within(..WINDOW, length);
    }

    /// Before [`begin`](Self::begin): sees to it that no sound is overwritten which may yet be read.
    pub fn hold(&mut self, need: Need) {
        let (length, usual, most) = (self.length(), ring_in(self.chunks.usual()), ring_in(self.chunks.most()));
        let ample = ring_for(need.soon).max(length + (length / 2).next_multiple_of(CHUNK));
        let ample = if ample + LEAST_GROWTH > most { most } else { ample };
        if ring_for(need.soon) > usual.max(length) {
            self.chunks.expect(stored(ample));
        }
        // A delay grows by a frame for each frame at most, so a line with vacant frames can wait until those are used up.
        if ring_for(need.now) > length && self.vacant == 0 && length < most {
            self.grow(if ring_for(need.now) <= usual { usual } else { ample });
        }
    }

    /// Makes room between the newest chunk and the oldest. Only a listener that has jumped away reads from before the
    /// oldest. It hears silence, and then that chunk fades in.
    fn grow(&mut self, length: usize) {
        self.settle();
        let (oldest, was) = (self.head as usize + CHUNK, self.length());
        let added = length - was;
        self.chunks.resize(stored(length));
        let samples = self.samples_mut();
        for (sample, frame) in samples[oldest % was..][..CHUNK].iter_mut().zip(0u8..) {
            *sample = smoothstep(f32::from(frame) / CHUNK as f32, *sample);
        }
        samples.copy_within(oldest..was, oldest + added);
        let vacant = added.saturating_sub(WINDOW);
        samples[oldest + vacant..oldest + added].fill(0.0);
        self.mirror_all();
        self.vacant = vacant as u32;
        self.dirty += if self.dirty > 0 { (added / CHUNK) as u32 } else { 0 };
    }

    /// The offset of the first sound in this chunk.
    pub fn first_sound(&self) -> usize {
        self.window(0)[..CHUNK].iter().position(|&sample| sample != 0.0).unwrap_or(0)
    }

    /// The samples from an offset on, counted from the start of this chunk and negative for the past. What lies further
    /// back than the line holds is silence.
    #[inline(always)]
    pub fn window(&self, offset: isize) -> &[f32; WINDOW] {
        let (place, length) = (self.head as isize + offset, self.length() as isize);
        let place = if place < 0 { place + length } else { place };
        if offset >= self.vacant as isize + CHUNK as isize - length
            && let Some(window) = self.samples().get(place as usize..).and_then(<[f32]>::first_chunk)
        {
            return window;
        }
        std::hint::cold_path();
        &[0.0; WINDOW]
    }

    /// Prefetches this chunk's place, and its mirror. The processor's own prefetcher cannot follow hundreds of lines.
    #[inline(always)]
    pub fn prefetch_head(&self) {
        let first = self.samples().as_ptr().wrapping_add(self.head as usize);
        let fetch =
            |first: *const f32| (0..CHUNK / BLOCK).for_each(|block| prefetch(first.wrapping_add(BLOCK * block)));
        fetch(first);
        if (self.head as usize) < WINDOW {
            fetch(first.wrapping_add(self.length()));
        }
    }

    /// Takes over the sound in `old`, which is left silent. If `old` is the shorter, so many of its newest frames are
    /// copied: those that can still be heard.
    pub fn take_over(&mut self, old: &mut Self, frames: usize) {
        old.settle();
        if old.length() >= self.length() && old.chunks.most() >= self.chunks.most() {
            return self.adopt(old);
        }
        if !old.is_silent() {
            let count = (frames.next_multiple_of(CHUNK) + MARGIN).min(old.length() - old.vacant as usize);
            self.chunks.resize(stored(count.max(self.length())));
            let count = count.min(self.length());
            let (newer, older) = old.samples()[..old.length()].split_at(old.head as usize + CHUNK);
            let newer = &newer[newer.len().saturating_sub(count)..];
            let older = &older[older.len() - (count - newer.len())..];
            self.samples_mut()[..older.len()].copy_from_slice(older);
            self.samples_mut()[older.len()..count].copy_from_slice(newer);
            self.mirror_all();
            (self.head, self.dirty) = ((count - CHUNK) as u32, (self.length() / CHUNK) as u32);
        }
        (self.sounded, self.begun) = (old.sounded, old.begun);
        old.reset();
    }

    /// Clears only what a path can read before a new sound, so a reset takes the same short time for any length.
    fn clear_around_start(&mut self) {
        self.settle();
        if self.dirty > 0 || self.head > 0 || self.length() != self.least as usize {
            self.chunks.resize(stored(self.least as usize));
            let recent = self.length().saturating_sub(LEAD_IN);
            self.samples_mut()[recent..].fill(0.0);
            self.samples_mut()[..WINDOW].fill(0.0);
        }
    }
}
