//! How a bank with written functions renders a span.
//!
//! A machine fills its vectors with notes that play the same frames. So the span is cut at each copy's own events, and
//! the copies whose pieces are alike are rendered together. As a rule that is all of them, with one piece.

use crate::chunk::{Chunk, Span};
use crate::dsp::blocks::LANES;
use crate::render::voice::bank::Bank;
use crate::render::voice::context::VoiceClock;
use fearless_simd::prelude::*;

/// A copy and the piece of the span that it is to play, packed so that like pieces sort together.
#[derive(Clone, Copy)]
struct Turn(u32);

impl Turn {
    fn new(copy: usize, piece: Span, has_acted: bool) -> Self {
        Self((piece.start << 24 | piece.end << 16 | copy << 1 | usize::from(has_acted)) as u32)
    }

    fn piece(self) -> Span {
        (self.0 >> 24) as usize..(self.0 >> 16 & 0xff) as usize
    }

    fn copy(self) -> usize {
        (self.0 >> 1 & 0x7fff) as usize
    }

    fn has_acted(self) -> bool {
        self.0 & 1 == 1
    }
}

const _: () = assert!(crate::limits::COPIES <= 0x8000 && crate::chunk::CHUNK <= 0xff);

impl Bank {
    #[inline(always)]
    pub(in crate::render::voice) fn render_written<S: Simd>(
        &mut self,
        simd: S,
        span: &Span,
        clock: &VoiceClock,
        out: &mut [Chunk],
        flags: &mut [bool],
    ) {
        let mut order = std::mem::take(&mut self.order);
        let mut count = 0;
        for copy in 0..self.copies() {
            if self.statuses[copy].awake || self.events.next_offset(copy) < span.end {
                if span.start == 0 {
                    self.begin_copy(copy, clock);
                }
                order[count] = Turn::new(copy, span.start..span.start, false).0;
                count += 1;
            }
        }
        while count > 0 {
            self.plan_pieces(&mut order[..count], span, clock);
            for turns in order[..count].chunk_by(|a, b| Turn(*a).piece() == Turn(*b).piece()) {
                self.render_piece(simd, turns, span, clock, out, flags);
            }
            let planned = std::mem::take(&mut count);
            for index in 0..planned {
                order[count] = order[index];
                count += usize::from(Turn(order[index]).piece().end < span.end);
            }
        }
        self.order = order;
    }

    /// Carries out the events at the end of each copy's last piece, and gives it the piece up to its next event.
    fn plan_pieces(&mut self, turns: &mut [u32], span: &Span, clock: &VoiceClock) {
        let mut first_end = span.end;
        for turn in turns.iter_mut() {
            let (copy, from) = (Turn(*turn).copy(), Turn(*turn).piece().end);
            let acts = self.events.next_offset(copy) <= from;
            if acts {
                self.act(copy, from, clock);
            }
            let to = self.events.next_offset(copy).min(span.end);
            first_end = first_end.min(to);
            *turn = Turn::new(copy, from..to, acts).0;
        }
        // Synths whose copies share state must keep the order of the copies, so all are cut at every event.
        if first_end < span.end && self.needs.couples_copies() {
            for turn in turns.iter_mut() {
                *turn = Turn::new(Turn(*turn).copy(), Turn(*turn).piece().start..first_end, Turn(*turn).has_acted()).0;
            }
        }
        turns.sort_unstable();
    }

    /// Renders the same piece of the span for some copies.
    #[inline(always)]
    fn render_piece<S: Simd>(
        &mut self,
        simd: S,
        mut turns: &[u32],
        span: &Span,
        clock: &VoiceClock,
        out: &mut [Chunk],
        flags: &mut [bool],
    ) {
        while let Some(first) = turns.first()
            && let Some(functions) = &mut self.functions
        {
            let (piece, copies) = (Turn(*first).piece(), turns.iter().map(|turn| Turn(*turn).copy()));
            let batch;
            (batch, turns) = turns.split_at(functions.play_notes(&mut self.notes, copies, &piece, clock));
            for turns in batch.chunks(LANES) {
                let (mut group, mut gated) = ([0; LANES], [false; LANES]);
                for (lane, turn) in turns.iter().copied().map(Turn).enumerate() {
                    group[lane] = turn.copy();
                    gated[lane] = !self.statuses[turn.copy()].gate.rests_at(1.0, clock.start);
                    self.clear_lane(lane);
                    self.fill_lane(simd, (turn.copy(), lane), piece.clone(), turn.has_acted(), gated[lane], clock);
                    if self.channels.len() > 1 {
                        self.fill_channels(lane);
                    }
                }
                self.finish_group(simd, [&piece, span], (&group[..turns.len()], &gated), clock, out, flags);
            }
        }
    }
}
