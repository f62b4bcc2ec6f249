//! How a bank renders a span: the notes of each copy in turn, and then the effects of a group of copies side by side.

use super::bank::{Bank, JUMP};
use super::context::{Context, FADE, VoiceClock};
use super::effects::{Chain, Change};
use super::events::Action;
use super::note::send_share;
use super::notes::{EventContext, SideMixes};
use super::synths::Play;
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::dsp::blocks::{F32x16, LANES, Row, WHOLE, blocks, inside, load, store, store_inside};
use crate::dsp::{Frame, Glide, flush, frames};
use crate::sound::Source;
use fearless_simd::{dispatch, prelude::*};

/// Seconds in which a meter falls by a factor of e.
const METER_FALL: f32 = 0.05;

impl Bank {
    /// Renders a span of each copy that sounds. It is written to the copy's chunk, and its flag is set; where the flag
    /// is set already it is added. The chunk and flag of a silent copy are left alone.
    ///
    /// With several [channels](crate::sound::VoiceNeeds::channels), `out` and `sounding` are divided evenly among them.
    /// The channels add up to the sound in mono, so each side of a stereo bank has half the level. Given only a chunk
    /// for each copy, it writes that sum.
    pub fn render(&mut self, span: Span, context: &Context, out: &mut [Chunk], sounding: &mut [bool]) {
        if self.busy {
            let warnings = std::mem::take(&mut self.warnings);
            let clock = VoiceClock {
                start: self.start,
                sample_rate: self.sample_rate,
                delay_frames: self.needs.delay_frames(self.sample_rate),
                delay_limit: self.needs.delay_limit(),
                context,
                warnings: &warnings,
            };
            if self.functions.is_some() {
                dispatch!(self.level, simd => self.render_written(simd, &span, &clock, out, sounding));
            } else if self.active_lanes().is_some() {
                self.render_lanes(&span, &clock, out, sounding);
            } else {
                dispatch!(self.level, simd => self.render_groups(simd, &span, &clock, out, sounding));
            }
            self.warnings = warnings;
        }
        if span.end == CHUNK {
            self.start += CHUNK as Frame;
            if self.busy {
                self.end_chunk();
            }
        }
    }

    #[inline(always)]
    fn render_groups<S: Simd>(
        &mut self,
        simd: S,
        span: &Span,
        clock: &VoiceClock,
        out: &mut [Chunk],
        flags: &mut [bool],
    ) {
        let mut copy = 0;
        while copy < self.copies() {
            let mut group = [0; LANES];
            let mut gated = [false; LANES];
            let mut lanes = 0;
            while copy < self.copies() && lanes < LANES {
                let status = &self.statuses[copy];
                let has_events = self.events.next_offset(copy) < span.end;
                if status.awake || has_events {
                    group[lanes] = copy;
                    gated[lanes] = has_events || !status.gate.rests_at(1.0, clock.start);
                    self.render_notes(simd, span, clock, copy, lanes, gated[lanes]);
                    lanes += 1;
                }
                copy += 1;
            }
            if lanes == 0 {
                return;
            }
            self.finish_group(simd, [span, span], (&group[..lanes], &gated), clock, out, flags);
        }
    }

    /// Runs the lanes of a group of copies through their effects and gates, and delivers them. `span` may be only a
    /// piece of the span that is being rendered.
    #[inline(always)]
    pub(super) fn finish_group<S: Simd>(
        &mut self,
        simd: S,
        [span, whole_span]: [&Span; 2],
        (group, gated): (&[usize], &[bool; LANES]),
        clock: &VoiceClock,
        out: &mut [Chunk],
        flags: &mut [bool],
    ) {
        let has_all_channels = out.len() >= self.channels.len() * self.copies();
        let stride = if has_all_channels { out.len() / self.channels.len() } else { 0 };
        for channel in &mut self.channels {
            let (chains, tracks) = (&mut channel.chains, &mut channel.tracks);
            Chain::process(simd, self.running, span, chains, group, &mut channel.signals, tracks);
        }
        if let Some(functions) = &mut self.functions {
            functions.apply_effects(&mut self.channels, group, span, clock);
        }
        if self.needs.sends {
            self.take_sends_from_dry(group.len());
        }
        for (index, channel) in self.channels.iter_mut().enumerate() {
            for (lane, (&copy, Row(signal))) in group.iter().zip(channel.signals.iter_mut()).enumerate() {
                let status = &mut self.statuses[copy];
                if copy >= out.len() || channel.is_send && !status.sends {
                    continue;
                }
                if gated[lane] {
                    for at in blocks(span) {
                        store(load(simd, signal, at) * load(simd, &self.gates[lane].0, at), signal, at);
                    }
                }
                if self.needs.stereo {
                    signal.iter_mut().for_each(|sample| *sample *= 0.5);
                }
                let place = index * stride + copy;
                if span != whole_span && !flags[place] {
                    out[place][whole_span.clone()].fill(0.0);
                }
                let peak = match (*span == WHOLE, std::mem::replace(&mut flags[place], true)) {
                    (true, false) => deliver(simd, &WHOLE, signal, false, &mut out[place]),
                    (_, add) => deliver(simd, span, signal, add, &mut out[place]),
                };
                status.level = status.level.max(if self.needs.stereo { 2.0 * peak } else { peak });
            }
        }
    }

    /// Fills a lane of each channel, in pieces from one event to the next.
    #[inline(always)]
    fn render_notes<S: Simd>(
        &mut self,
        simd: S,
        span: &Span,
        clock: &VoiceClock,
        copy: usize,
        lane: usize,
        gated: bool,
    ) {
        if span.start == 0 {
            self.begin_copy(copy, clock);
        }
        self.clear_lane(lane);
        let mut from = span.start;
        while from < span.end {
            let acts = self.events.next_offset(copy) <= from;
            if acts {
                self.act(copy, from, clock);
            }
            let piece = from..self.events.next_offset(copy).min(span.end);
            from = piece.end;
            self.fill_lane(simd, (copy, lane), piece, acts, gated, clock);
        }
        if self.channels.len() > 1 {
            self.fill_channels(lane);
        }
    }

    #[inline(always)]
    pub(super) fn begin_copy(&mut self, copy: usize, clock: &VoiceClock) {
        self.channels.iter_mut().for_each(|channel| channel.chains[copy].begin_chunk(self.running, clock));
        self.notes[copy].follow_keys(clock.start, clock.sample_rate, clock.context.touches, clock.warnings);
        self.notes[copy].begin_chunk(clock.start, clock.sample_rate, clock.warnings);
    }

    #[inline(always)]
    pub(super) fn clear_lane(&mut self, lane: usize) {
        self.channels[0].signals[lane].0 = SILENCE;
        if self.channels.len() > 1 {
            self.sides = SideMixes { side: Row::SILENT, sent: Row::SILENT, sent_side: Row::SILENT, ..self.sides };
        }
    }

    /// Writes a copy's notes and controls to a lane, for a span in which no event falls. `has_acted` is whether one
    /// fell on its first frame.
    #[inline(always)]
    pub(super) fn fill_lane<S: Simd>(
        &mut self,
        simd: S,
        (copy, lane): (usize, usize),
        span: Span,
        has_acted: bool,
        gated: bool,
        clock: &VoiceClock,
    ) {
        let VoiceClock { start, sample_rate, context, .. } = *clock;
        for channel in &mut self.channels {
            channel.chains[copy].trace(simd, self.running, start, &span, &mut channel.tracks, lane);
        }
        if gated {
            self.statuses[copy].gate.fill_eased(simd, start, &span, &mut self.gates[lane].0);
        }
        let resumed = span.start > 0 && !has_acted;
        let release = Glide::default();
        let waves = self.functions.as_ref().map_or(&[][..], |functions| functions.waves());
        let mut play = Play { level: self.level, start, span, resumed, sample_rate, copy, context, release, waves };
        let mix = &mut self.channels[0].signals[lane].0;
        self.notes[copy].render(simd, &mut play, &mut self.commons, &mut self.wave.0, mix, &mut self.sides);
    }

    /// Turns the sums of a copy's notes, whose first is in the first channel, into left and right.
    pub(super) fn fill_channels(&mut self, lane: usize) {
        let whole = self.channels[0].signals[lane];
        let SideMixes { side, sent, sent_side, .. } = &self.sides;
        for channel in &mut self.channels {
            let (Row(mid), Row(side)) = if channel.is_send { (sent, sent_side) } else { (&whole, side) };
            let sign = if channel.is_right { -1.0 } else { 1.0 };
            channel.signals[lane].0 = std::array::from_fn(|frame| mid[frame] + sign * side[frame]);
        }
    }

    /// The dry channels have gone through the effects with the whole notes, so that the drive sounds as it would with
    /// no sends.
    fn take_sends_from_dry(&mut self, lanes: usize) {
        let sides = self.channels.len() / 2;
        let (dry, sends) = self.channels.split_at_mut(sides);
        for (dry, send) in dry.iter_mut().zip(sends) {
            for (Row(dry), Row(sent)) in dry.signals[..lanes].iter_mut().zip(&send.signals) {
                dry.iter_mut().zip(sent).for_each(|(dry, sent)| *dry -= sent);
            }
        }
    }

    /// Carries out the events of a copy that are due.
    #[inline(never)]
    pub(super) fn act(&mut self, copy: usize, offset: usize, clock: &VoiceClock) {
        let now = self.start + offset as Frame;
        let sample_rate = self.sample_rate;
        let circumstances = EventContext {
            now,
            opening: clock.context.opening && offset == 0,
            sample_rate,
            needs: &self.needs,
            random: self.seed.fork(copy as u64),
            warnings: clock.warnings,
            touches: clock.context.touches,
        };
        let status = &mut self.statuses[copy];
        let notes = &mut self.notes[copy];
        while let Some((action, sound)) = self.events.pop(copy, offset) {
            sound.written.reads_gate = self.functions.as_ref().is_some_and(|functions| functions.reads_gate(sound));
            let sound = &*sound;
            let jump = if status.awake { frames(JUMP, sample_rate) } else { 0 };
            let starts = matches!(action, Action::Hit | Action::Hold { .. } | Action::Sustain { .. })
                && self.needs.plays(sound.source);
            // Whether the effects are struck, and the frames in which they move to the sound.
            let change = match action {
                Action::Hit if starts => Some((!notes.ties(sound, &circumstances), jump)),
                Action::Hold { key } if starts => Some((!notes.is_legato(key, sound, &circumstances), jump)),
                Action::Sustain { glide } if starts => Some((false, if status.awake { glide } else { 0 })),
                Action::Modulate { glide } if sound.source != Source::Silence => Some((false, glide)),
                _ => None,
            };
            if let Some((strikes, glide)) = change {
                for channel in &mut self.channels {
                    let share = if channel.is_send { send_share(sound) } else { 1.0 };
                    channel.chains[copy].follow(
                        &Change { sound, strikes, share, offset, glide, clock },
                        self.allowed,
                        self.running,
                    );
                }
                if let Some(functions) = self.functions.as_mut().filter(|_| starts || status.awake) {
                    let change = Change { sound, strikes, share: 1.0, offset, glide, clock };
                    functions.follow(copy, &change, circumstances.random);
                }
                status.sends |= sound.send > 0.0;
            }
            if starts {
                status.gate.to(1.0, now - 1, jump);
                status.awake = true;
            } else if matches!(action, Action::Cut) {
                self.channels.iter_mut().for_each(|channel| channel.chains[copy].cut(now, sample_rate));
                status.gate.to(0.0, now, frames(FADE, sample_rate));
            }
            notes.act(action, sound, &circumstances);
        }
    }

    /// Voices fall asleep only here, so that it does not matter how the chunk was split.
    fn end_chunk(&mut self) {
        let fall = 1.0 - CHUNK as f32 / (METER_FALL * self.sample_rate);
        let has_lost_endings = self.events.end_chunk();
        self.commons.end_chunk();
        if self.active_lanes().is_some() {
            self.busy = self.end_chunk_in_lanes(fall);
        } else {
            self.busy = false;
            for copy in 0..self.copies() {
                let status = &mut self.statuses[copy];
                if status.awake {
                    status.level = flush(status.level * fall);
                    self.busy |= self.end_copy(copy);
                }
            }
            self.enter_lanes();
        }
        for copy in (0..self.copies()).take_while(|_| has_lost_endings) {
            if self.events.take_lost_ending(copy) && self.statuses[copy].awake {
                self.release(copy, 0);
            }
        }
    }

    /// Ends the chunk for a copy that is awake, and says whether it stays so.
    #[inline(always)]
    pub(super) fn end_copy(&mut self, copy: usize) -> bool {
        let (now, status) = (self.start, &mut self.statuses[copy]);
        let mut rings = false;
        for channel in &mut self.channels {
            rings |= channel.chains[copy].end_chunk(self.running, now, self.sample_rate);
        }
        if let Some(functions) = &self.functions {
            functions.end_notes(&mut self.notes[copy], copy, now, self.sample_rate);
        }
        let has_notes = self.notes[copy].end_chunk(now);
        if let Some(functions) = &mut self.functions {
            rings |= functions.effects_ring(copy, has_notes || rings, &mut status.gate, now, self.sample_rate);
        }
        let stays = has_notes || rings && !status.gate.rests_at(0.0, now);
        if !stays {
            self.sleep(copy);
        }
        stays
    }
}

/// Writes or adds a span of `signal` to `out`, and returns its peak.
#[inline(always)]
fn deliver<S: Simd>(simd: S, span: &Span, signal: &Chunk, add: bool, out: &mut Chunk) -> f32 {
    let mut peak = F32x16::splat(simd, 0.0);
    for at in blocks(span) {
        let block = load(simd, signal, at);
        peak = inside(simd, span, at).select(peak.max(block.abs()), peak);
        store_inside(simd, if add { block + load(simd, out, at) } else { block }, span, out, at);
    }
    peak.reduce_max()
}
