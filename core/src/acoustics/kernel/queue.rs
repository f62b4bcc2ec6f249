//! Adds many reads to a receiver's channels, in the order in which they come.
//!
//! Where a read begins follows from a long chain of arithmetic, and its samples are seldom in the cache. So reads wait
//! in a queue, are located together in the lanes of vectors, and are fetched. One loop then plays them. Nearly all take the
//! *short way*, which is for the normal quality with no fade, no low-pass and no great length of air.

use std::hint::cold_path;

use arrayvec::ArrayVec;
use fearless_simd::{dispatch, prelude::*};

use super::air::{AirSweep, SHORT_REACH, Shelf};
use super::line::{TravelLine, WINDOW};
use super::locate::{Located, READS};
use super::mix::{Kernel, Memory, shelve, spread};
use super::read::{SHORT_BLOCKS, SINC_DELAY};
use super::sweep::{Cubic, Sweep};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::dsp::blocks::{BLOCK, WHOLE};

/// One read of a line, and where it goes.
pub struct Read<'a> {
    pub line: &'a TravelLine,
    pub sweep: Sweep,
    pub memory: &'a mut Memory,
    /// Its gain in each channel from the `first` on.
    pub gains: &'a [Cubic],
    pub first: usize,
}

/// How a read is played.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    /// It has no delay, as under the flat law.
    Straight,
    Short,
    ShortThroughAir,
    /// By [`Kernel::add`].
    Long,
}

pub struct ReadQueue<'a> {
    kernel: Kernel<'a>,
    span: &'a Span,
    channels: &'a mut [Chunk],
    reads: ArrayVec<Read<'a>, READS>,
}

impl Read<'_> {
    /// For the read in a lane of `located`.
    #[inline(always)]
    pub fn way(&self, kernel: &Kernel, located: &Located, lane: usize) -> Way {
        let Sweep { pole, fade, air, .. } = self.sweep;
        let bits = |ramp: [f32; 2]| bytemuck::must_cast::<_, u64>(ramp);
        if (bits(pole) != 0) | (bits(fade) != bits([1.0; 2])) {
            Way::Long
        } else if !located.has_window(lane) {
            if self.sweep.has_no_delay() && bits(air) == 0 { Way::Straight } else { Way::Long }
        } else if kernel.sinc.is_some() {
            Way::Long
        } else if bits(air) == 0 {
            Way::Short
        } else if located.fits_short_air(lane) && kernel.air.is_some_and(|it| it.is_short(air[0]) & it.is_short(air[1]))
        {
            Way::ShortThroughAir
        } else {
            Way::Long
        }
    }
}

impl<'a> ReadQueue<'a> {
    /// The channels' frames outside the span are left undefined.
    #[inline(always)]
    pub fn new(kernel: Kernel<'a>, span: &'a Span, channels: &'a mut [Chunk]) -> Self {
        Self { kernel, span, channels, reads: ArrayVec::new() }
    }

    #[inline(always)]
    pub fn push(&mut self, read: Read<'a>) {
        if self.reads.is_full() {
            cold_path();
            self.play();
        }
        _ = self.reads.try_push(read);
    }

    /// Adds the reads that are waiting.
    #[inline(never)]
    pub fn play(&mut self) {
        if !self.reads.is_empty() {
            dispatch!(self.kernel.level, simd => play(simd, &self.kernel, &mut self.reads, self.span, self.channels));
            self.reads.clear();
        }
    }
}

/// Two windows of samples that have been through the air. Only the parts that are never read overlap.
#[repr(align(64))]
struct Filtered([f32; SHORT_BLOCKS * BLOCK + WINDOW]);

#[inline(always)]
fn play<S: Simd>(simd: S, kernel: &Kernel, reads: &mut [Read], span: &Span, channels: &mut [Chunk]) {
    let shortest = if kernel.sinc.is_some() { SINC_DELAY } else { 1 };
    let located = Located::of(simd, reads.iter().map(|read| &read.sweep), shortest);
    let mut ways = [(Way::Long, &[0.0; WINDOW]); READS];
    for (lane, (read, way)) in reads.iter().zip(&mut ways).enumerate() {
        *way = (read.way(kernel, &located, lane), located.fetch(lane, read.line));
    }

    // Samples that have just been stored cannot be loaded at once from other offsets, so the air comes a turn early.
    let (mut filtered, mut shelves) = (Filtered([0.0; _]), [Shelf::default(); 2]);
    let place = |lane: usize| lane % 2 * SHORT_BLOCKS * BLOCK;
    for turn in 0..reads.len() + 1 {
        if let (Some((Way::ShortThroughAir, samples)), Some(read), Some(air)) =
            (ways.get(turn), reads.get(turn), kernel.air)
        {
            let sweep: AirSweep<SHORT_REACH> = air.sweep(simd, read.sweep.air, SHORT_REACH);
            located.window(turn, samples, &read.sweep).filter_short_blocks(
                simd,
                &sweep,
                &mut filtered.0[place(turn)..],
            );
            shelves[turn % 2] = sweep.shelf;
        }
        let lane = turn.wrapping_sub(1);
        let Some(Read { line, sweep, memory, gains, first }) = reads.get_mut(lane) else { continue };
        let ((way, mut samples), lane) = (ways[lane % READS], lane % READS);
        let shares = (*gains, channels.get_mut(*first..).unwrap_or_default());
        if way == Way::Long {
            cold_path();
            let window = located.has_window(lane).then(|| located.window(lane, samples, sweep));
            kernel.add(line, sweep, window, memory, span, shares);
            continue;
        }
        if way == Way::Straight {
            **memory = Memory::default();
            spread(simd, line.window(0).first_chunk().unwrap_or(&SILENCE), shares);
            continue;
        }
        if way == Way::ShortThroughAir {
            samples = filtered.0[place(lane)..].first_chunk().unwrap_or(samples);
        }
        let (mut signal, mut shelf) = (SILENCE, 0.0);
        located.window(lane, samples, sweep).cubic(simd, &mut signal);
        if way == Way::ShortThroughAir {
            shelf = memory.shelf;
            shelve(simd, &mut signal, &shelves[lane % 2], &mut shelf, &WHOLE);
        }
        // Each span works out the whole chunk, so the shelf moves on only with the last.
        if span.end == CHUNK {
            **memory = Memory { low_pass: 0.0, shelf };
        }
        spread(simd, &signal, shares);
    }
}
