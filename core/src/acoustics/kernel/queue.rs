//! Adds many reads to a receiver's channels, in the order in which they come.
//!
//! Where a read begins follows from a long chain of arithmetic, and its samples are seldom in the cache. So reads wait
//! in a queue, are located together in the lanes of vectors, and are fetched. One loop then plays them. Nearly all take the
//! *short way*, which is for the normal quality with no fade, no low-pass and no great length of air.

use std::hint::cold_path;

use arrayvec::ArrayVec;
use fearless_simd::{dispatch, prelude::*};

use super::air::Shelf;
use super::line::{TravelLine, WINDOW};
use super::locate::{Located, READS, SHORT_BLOCKS, ShortAir};
use super::mix::{Kernel, Memory, shelve, spread};
use super::read::{SINC_DELAY, SPARE};
use super::sweep::{Cubic, Sweep, is_zero};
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
    /// For the read in a lane of `located`. `short_air` are the [lanes](ShortAir::lanes) that can take the short filter.
    #[inline(always)]
    pub fn way(&self, kernel: &Kernel, located: &Located, short_air: u64, lane: usize) -> Way {
        let Sweep { pole, fade, air, .. } = self.sweep;
        if !is_zero(pole) | (fade.map(f32::to_bits) != [1f32.to_bits(); 2]) {
            Way::Long
        } else if !located.has_window(lane) {
            if self.sweep.has_no_delay() && is_zero(air) { Way::Straight } else { Way::Long }
        } else if kernel.sinc.is_some() {
            Way::Long
        } else if is_zero(air) {
            Way::Short
        } else if short_air >> lane & 1 == 1 {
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

/// The short blocks of each read after the air's kernel. Their windows overlap where nothing is read.
#[repr(align(64))]
struct Filtered([[f32; BLOCK]; READS * SHORT_BLOCKS + WINDOW / BLOCK]);

#[inline(always)]
fn play<S: Simd>(simd: S, kernel: &Kernel, reads: &mut [Read], span: &Span, channels: &mut [Chunk]) {
    let (sweeps, shortest) = (reads.iter().map(|read| &read.sweep), if kernel.sinc.is_some() { SINC_DELAY } else { 1 });
    let located = Located::of(simd, sweeps.clone(), shortest);
    let mut short_air = None;
    if let Some(air) = kernel.air.filter(|_| sweeps.clone().any(|sweep| !is_zero(sweep.air))) {
        short_air = Some((air, ShortAir::of(simd, sweeps, &located, air)));
    }
    let mut ways = [(Way::Long, &[0.0; WINDOW], Shelf::default()); READS];
    let short_lanes = short_air.as_ref().map_or(0, |(_, short)| short.lanes);
    for (lane, (read, (way, samples, _))) in reads.iter().zip(&mut ways).enumerate() {
        (*way, *samples) = (read.way(kernel, &located, short_lanes, lane), located.fetch(lane, read.line));
    }

    // Samples that have just been stored cannot be loaded at once from other offsets, so all are filtered first.
    let mut filtered;
    if let Some((air, short)) = &short_air {
        filtered = Filtered([[0.0; BLOCK]; _]);
        let rows = filtered.0[SPARE as usize / BLOCK..].as_chunks_mut().0;
        for (lane, ((way, samples, shelf), blocks)) in ways.iter_mut().zip(rows).enumerate().take(reads.len()) {
            if *way == Way::ShortThroughAir {
                *shelf = short.filter(simd, air, lane, samples, blocks);
            }
        }
        for (lane, (way, samples, _)) in ways.iter_mut().enumerate().take(reads.len()) {
            if *way == Way::ShortThroughAir {
                *samples = filtered.0[lane * SHORT_BLOCKS..].as_flattened().first_chunk().unwrap_or(samples);
            }
        }
    }

    for (lane, (Read { line, sweep, memory, gains, first }, (way, samples, shelf))) in
        reads.iter_mut().zip(&ways).enumerate()
    {
        let Some(channels) = channels.get_mut(*first..) else { continue };
        let (mut signal, mut last) = (SILENCE, 0.0);
        match way {
            Way::Long => {
                cold_path();
                let window = located.has_window(lane).then(|| located.window(lane, samples, sweep));
                kernel.add(line, sweep, window, memory, span, (gains, channels));
                continue;
            }
            Way::Straight => signal.copy_from_slice(&line.window(0)[..CHUNK]),
            Way::Short | Way::ShortThroughAir => located.window(lane, samples, sweep).cubic(simd, &mut signal),
        }
        if *way == Way::ShortThroughAir {
            last = memory.shelf;
            shelve(simd, &mut signal, shelf, &mut last, &WHOLE);
        }
        // Each span works out the whole chunk, so the shelf moves on only with the last.
        if span.end == CHUNK {
            **memory = Memory { low_pass: 0.0, shelf: last };
        }
        spread(simd, &signal, (gains, channels));
    }
}
