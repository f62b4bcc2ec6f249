//! The short way, which nearly every path takes: the normal quality, no fade, no low-pass, and no great length of air.
//!
//! Where a read begins follows from a long chain of arithmetic, and its samples are seldom in the cache. So reads are
//! worked out and fetched first, and wait in a queue. One loop then plays them, in their order, with nothing to wait for.

use fearless_simd::{Level, dispatch, prelude::*};

use super::air::{Air, AirSweep, SHORT_REACH};
use super::line::{TravelLine, WINDOW};
use super::mix::{Kernel, shelve, spread};
use super::read::{ReadWindow, SHORT_BLOCKS};
use super::sweep::{Cubic, Ramp, Sweep};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::dsp::blocks::{BLOCK, WHOLE};

/// Reads that can wait: one for each ear of a batch of paths.
const QUEUE: usize = 32;
/// The least whole delay at which the air's short kernel needs no sample from the future.
const AIR_DELAY: i32 = 2 * SHORT_REACH as i32;

/// A read that has been worked out.
pub struct PlainRead<'a> {
    window: ReadWindow<'a>,
    /// Metres of standard air.
    air: Ramp,
}

/// Where a read goes.
pub struct Destination<'a> {
    /// Its gain in each channel from the `first` on.
    pub gains: &'a [Cubic],
    pub first: usize,
    /// The last output of its shelf.
    pub shelf: &'a mut f32,
}

impl<'a> PlainRead<'a> {
    /// For a sweep with no pole and no fade. `None` if it must go the long way all the same.
    #[inline(always)]
    pub fn of<S: Simd>(simd: S, air: Option<&Air>, line: &'a TravelLine, sweep: &Sweep) -> Option<Self> {
        let metres = sweep.air[0].max(sweep.air[1]);
        let window = ReadWindow::of(simd, line, sweep, if metres > 0.0 { AIR_DELAY } else { 1 })?;
        if metres > 0.0 && !(air?.is_short(metres) && window.fits_short_blocks()) {
            return None;
        }
        window.prefetch();
        Some(Self { window, air: sweep.air })
    }
}

/// Adds reads to a receiver's channels, in the order in which they come.
pub struct Mixer<'a> {
    pub kernel: Kernel<'a>,
    pub span: &'a Span,
    channels: &'a mut [Chunk],
    queue: [Option<(PlainRead<'a>, Destination<'a>)>; QUEUE],
    queued: usize,
}

impl<'a> Mixer<'a> {
    /// The channels' frames outside the span are left undefined.
    #[inline(always)]
    pub fn new(kernel: Kernel<'a>, span: &'a Span, channels: &'a mut [Chunk]) -> Self {
        Self { kernel, span, channels, queue: [const { None }; QUEUE], queued: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, read: PlainRead<'a>, destination: Destination<'a>) {
        if self.queued == QUEUE {
            self.flush();
        }
        self.queue[self.queued % QUEUE] = Some((read, destination));
        self.queued += 1;
    }

    /// The channels from the `first` on, with all that has been pushed so far. A sum's rounding depends on its order,
    /// which must not depend on how paths fall into batches.
    #[inline(always)]
    pub fn channels(&mut self, first: usize) -> &mut [Chunk] {
        self.flush();
        self.channels.get_mut(first..).unwrap_or_default()
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        if self.queued > 0 {
            self.play(self.kernel.level);
        }
    }

    #[inline(never)]
    fn play(&mut self, level: Level) {
        let queue = &mut self.queue[..std::mem::take(&mut self.queued)];
        let (ends_chunk, channels) = (self.span.end == CHUNK, &mut *self.channels);
        match self.kernel.air.filter(|_| queue.iter().flatten().any(|(read, _)| read.air != [0.0; 2])) {
            Some(air) => dispatch!(level, simd => play_through_air(simd, air, queue, ends_chunk, channels)),
            None => dispatch!(level, simd => {
                for (read, destination) in queue.iter_mut().flatten() {
                    play_clear(simd, &read.window, destination, channels);
                }
            }),
        }
    }
}

#[inline(always)]
fn play_clear<S: Simd>(simd: S, window: &ReadWindow, destination: &mut Destination, channels: &mut [Chunk]) {
    *destination.shelf = 0.0;
    let mut signal = SILENCE;
    window.cubic(simd, &mut signal);
    spread(simd, &signal, (destination.gains, channels.get_mut(destination.first..).unwrap_or_default()));
}

/// Each read is filtered a turn before it is played, since samples that have just been stored cannot be loaded at once
/// from other offsets.
#[inline(always)]
fn play_through_air<S: Simd>(
    simd: S,
    air: &Air,
    queue: &mut [Option<(PlainRead, Destination)>],
    ends_chunk: bool,
    channels: &mut [Chunk],
) {
    #[repr(align(64))]
    struct Filtered([f32; WINDOW + SHORT_BLOCKS * BLOCK]);
    // Two windows, of which only the parts that are never read overlap.
    let (mut filtered, mut shelves) = (Filtered([0.0; _]), [Default::default(); 2]);
    let place = |index: usize| index % 2 * SHORT_BLOCKS * BLOCK;
    for turn in 0..queue.len() + 1 {
        if let Some(Some((read, _))) = queue.get(turn).filter(|it| it.as_ref().is_some_and(|it| it.0.air != [0.0; 2])) {
            let sweep: AirSweep<SHORT_REACH> = air.sweep(simd, read.air, SHORT_REACH);
            read.window.filter_short_blocks(simd, &sweep, &mut filtered.0[place(turn)..]);
            shelves[turn % 2] = sweep.shelf;
        }
        let index = turn.wrapping_sub(1);
        let Some(Some((read, destination))) = queue.get_mut(index) else { continue };
        if read.air == [0.0; 2] {
            play_clear(simd, &read.window, destination, channels);
        } else if let Some(samples) = filtered.0[place(index)..].first_chunk() {
            let (mut signal, mut memory) = (SILENCE, *destination.shelf);
            read.window.over(samples).cubic(simd, &mut signal);
            // Each span works out the whole chunk, so the shelf moves on only with the last.
            shelve(simd, &mut signal, &shelves[index % 2], &mut memory, &WHOLE);
            if ends_chunk {
                *destination.shelf = memory;
            }
            spread(simd, &signal, (destination.gains, channels.get_mut(destination.first..).unwrap_or_default()));
        }
    }
}
