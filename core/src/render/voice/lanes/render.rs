//! How a bank takes to its lanes, renders in them, and leaves them.

use super::Lanes;
use super::group::Voice;
use crate::chunk::{CHUNK, Chunk, SILENCE, Span, add_span};
use crate::dsp::Frame;
use crate::dsp::blocks::{F32x16, LANES, WHOLE};
use crate::dsp::lanes::{LaneChunk, LaneSet};
use crate::dsp::tile::by_lane;
use crate::render::voice::bank::Bank;
use crate::render::voice::context::VoiceClock;
use fearless_simd::{dispatch, prelude::*};

impl Bank {
    /// Its lanes, if it renders in them.
    #[inline]
    pub(in crate::render::voice) fn active_lanes(&self) -> Option<&Lanes> {
        self.lanes.as_deref().filter(|lanes| lanes.is_active)
    }

    /// Between chunks: goes over to its lanes, unless some note or effect of older code is not plain.
    pub(in crate::render::voice) fn enter_lanes(&mut self) {
        let Some(depth) = self.lanes.as_ref().filter(|_| self.functions.is_none()).map(|lanes| lanes.depth) else {
            return;
        };
        let mut running = self.allowed;
        for copy in (0..self.copies()).filter(|copy| self.statuses[*copy].awake) {
            running.include(&self.channels[0].chains[copy], self.start);
            if !running.has_only_filters() || !self.notes[copy].are_plain(depth) {
                return;
            }
        }
        self.running = running;
        let Some(mut lanes) = self.lanes.take() else { return };
        lanes.is_active = true;
        lanes.groups.iter_mut().for_each(|group| group.waiting = LaneSet::default());
        (0..self.copies()).for_each(|copy| self.load_lane(&mut lanes, copy));
        self.lanes = Some(lanes);
    }

    /// Between chunks: puts all that the lanes hold back with the copies.
    pub(in crate::render::voice) fn leave_lanes(&mut self) {
        let Some(mut lanes) = self.lanes.take_if(|lanes| lanes.is_active) else { return };
        (0..self.copies()).for_each(|copy| self.save_lane(&mut lanes, copy));
        lanes.is_active = false;
        self.lanes = Some(lanes);
    }

    #[inline(always)]
    fn voice(&mut self, copy: usize) -> Voice<'_> {
        let chain = &mut self.channels[0].chains[copy];
        Voice { status: &mut self.statuses[copy], notes: &mut self.notes[copy], chain }
    }

    fn load_lane(&mut self, lanes: &mut Lanes, copy: usize) {
        let ((group, layers), modes, start) = (lanes.group(copy / LANES), self.running.filter_modes(), self.start);
        group.load(layers, copy % LANES, self.voice(copy), modes, start);
    }

    fn save_lane(&mut self, lanes: &mut Lanes, copy: usize) {
        let ((group, layers), modes) = (lanes.group(copy / LANES), self.running.filter_modes());
        group.save(layers, copy % LANES, self.voice(copy), modes);
    }

    /// As [`Bank::render`].
    #[inline(never)]
    pub(in crate::render::voice) fn render_lanes(
        &mut self,
        span: &Span,
        clock: &VoiceClock,
        out: &mut [Chunk],
        flags: &mut [bool],
    ) {
        let Some(mut lanes) = self.lanes.take() else { return };
        dispatch!(self.level, simd => self.render_each_group(simd, &mut lanes, span, clock, out, flags));
        self.lanes = Some(lanes);
    }

    #[inline(always)]
    fn render_each_group<S: Simd>(
        &mut self,
        simd: S,
        lanes: &mut Lanes,
        span: &Span,
        clock: &VoiceClock,
        out: &mut [Chunk],
        flags: &mut [bool],
    ) {
        let [gains, frames] = &mut [[F32x16::splat(simd, 0.0); CHUNK]; 2];
        let modes = self.running.filter_modes();
        for number in 0..lanes.groups.len() {
            let (group, first) = (&mut lanes.groups[number], number * LANES);
            if !group.awake.any() && !group.waiting.any() {
                continue;
            }
            if span.start == 0 && group.sweeping.any() {
                self.sweep(lanes, number, clock);
            }
            let mut from = span.start;
            while from < span.end {
                let waits = lanes.groups[number].waiting.any();
                let to = if waits { self.act_in_lanes(lanes, number, from, clock).min(span.end) } else { span.end };
                let (group, layers) = lanes.group(number);
                group.play(simd, layers, modes, (clock.start, &(from..to)), [&mut *gains, &mut *frames]);
                from = to;
            }
            let ours = first.min(out.len())..(first + LANES).min(out.len());
            deliver(simd, span, frames, lanes.groups[number].awake, &mut out[ours.clone()], &mut flags[ours]);
        }
    }

    /// Sets off the cutoffs of a group that move by themselves.
    #[inline(never)]
    fn sweep(&mut self, lanes: &mut Lanes, number: usize, clock: &VoiceClock) {
        let group = &mut lanes.groups[number];
        for lane in group.sweeping.iter() {
            let chain = &mut self.channels[0].chains[number * LANES + lane];
            chain.begin_chunk(self.running, clock);
            group.steer_filters(lane, chain, self.running.filter_modes(), clock.start);
        }
    }

    /// Carries out a group's events that are due at an offset, and gives that of its next event.
    #[inline(never)]
    fn act_in_lanes(&mut self, lanes: &mut Lanes, number: usize, offset: usize, clock: &VoiceClock) -> usize {
        let mut soonest = CHUNK;
        for lane in lanes.groups[number].waiting.iter() {
            let copy = number * LANES + lane;
            if self.events.next_offset(copy) <= offset {
                self.save_lane(lanes, copy);
                self.act(copy, offset, clock);
                self.load_lane(lanes, copy);
            }
            let next = self.events.next_offset(copy);
            lanes.groups[number].waiting.set(lane, next < CHUNK);
            soonest = soonest.min(next);
        }
        soonest
    }

    /// Ends a chunk, and says whether any copy is still awake. The meters fall by the factor `fall`.
    #[inline(never)]
    pub(in crate::render::voice) fn end_chunk_in_lanes(&mut self, fall: f32) -> bool {
        let Some(mut lanes) = self.lanes.take() else { return false };
        let (now, modes, mut busy) = (self.start, self.running.filter_modes(), false);
        dispatch!(self.level, simd => {
            for number in 0..lanes.groups.len() {
                let group = &mut lanes.groups[number];
                if group.awake.any() {
                    group.settle(simd, modes, fall);
                    if group.next_review <= now {
                        self.review(&mut lanes, number, now);
                    }
                    busy |= lanes.groups[number].awake.any();
                }
            }
        });
        self.lanes = Some(lanes);
        busy
    }

    /// Ends the chunk for those copies of a group whose review is due by a frame.
    #[inline(never)]
    fn review(&mut self, lanes: &mut Lanes, number: usize, by: Frame) {
        for lane in lanes.groups[number].awake.iter() {
            if lanes.groups[number].reviews[lane] <= by {
                let copy = number * LANES + lane;
                self.save_lane(lanes, copy);
                self.end_copy(copy);
                self.load_lane(lanes, copy);
            }
        }
        let group = &mut lanes.groups[number];
        group.next_review = group.awake.iter().map(|lane| group.reviews[lane]).min().unwrap_or(Frame::MAX);
    }
}

/// Writes a span of each lane that is `awake` to its chunk, or adds it where the flag is set.
#[inline(always)]
fn deliver<S: Simd>(
    simd: S,
    span: &Span,
    frames: &LaneChunk<S>,
    awake: LaneSet,
    out: &mut [Chunk],
    flags: &mut [bool],
) {
    if let Some(chunks) = out.first_chunk_mut()
        && *span == WHOLE
        && awake == LaneSet::ALL
        && *flags == [false; LANES]
    {
        by_lane(simd, &WHOLE, frames, chunks);
        return flags.fill(true);
    }
    let signals = &mut [SILENCE; LANES];
    by_lane(simd, span, frames, signals);
    for lane in awake.iter() {
        let Some(chunk) = out.get_mut(lane) else { return };
        if std::mem::replace(&mut flags[lane], true) {
            add_span(&signals[lane], chunk, span);
        } else {
            chunk[span.clone()].copy_from_slice(&signals[lane][span.clone()]);
        }
    }
}
