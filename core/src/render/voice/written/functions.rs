//! All that a bank has for its written synths and effects.

use std::sync::Arc;

use super::instance::Instance;
use super::pools::{Pools, Seat};
use super::rack::Rack;
use super::runner::{Runner, Whereabouts, eased};
use super::tail::{Patience, Tail, Verdict};
use crate::chunk::{CHUNK, Span};
use crate::dsp::blocks::{LANES, Row};
use crate::dsp::{Frame, Glide, frames};
use crate::random::Random;
use crate::render::voice::actions::TOUCHING;
use crate::render::voice::channel::Channel;
use crate::render::voice::context::VoiceClock;
use crate::render::voice::effects::Change;
use crate::render::voice::notes::{Notes, bits};
use crate::sound::{Function, Role, Sound, VoiceNeeds, WRITTEN_KIND};
use crate::state::state;

/// The notes that are computed together. Their waves stay in the processor's first cache until they are mixed.
const BATCH: usize = 4 * LANES;
/// The level of a function, whose sine peaks at 1, at which a note is over.
const FLOOR: f32 = 1e-4;
/// Milliseconds for which a note must be that quiet, if it has no envelope to say that it has finished.
const SILENCE: f32 = 50.0;
/// Milliseconds in which a sound that would never end is faded.
const LAST_FADE: f32 = 30.0;

#[derive(Clone)]
pub(in crate::render::voice) struct Functions {
    pools: Pools,
    runner: Runner,
    /// By copy. There are no racks unless the code has effects.
    racks: Box<[Rack]>,
    places: Box<[Whereabouts]>,
}

// The bank clears the rack of a copy when that falls asleep.
state!(Functions {
    pools: nested,
    runner: nested,
    racks: buffer + no_reset,
    places: buffer,
}, after_adopt: Self::keep_racks);

impl Functions {
    pub fn new(functions: &[Arc<Function>], copies: usize, needs: &VoiceNeeds, sample_rate: f64) -> Self {
        let has_effects = functions.iter().any(|function| function.role == Role::Effect);
        Self {
            pools: Pools::new(functions, copies, needs, sample_rate),
            runner: Runner::new(BATCH.max(needs.slots()), 2 * LANES),
            racks: vec![Rack::default(); if has_effects { copies } else { 0 }].into(),
            places: vec![Whereabouts::default(); copies].into(),
        }
    }

    /// Effects that the new code no longer has still need to fade out.
    fn keep_racks(&mut self, old: &mut Self) {
        if self.racks.is_empty() {
            std::mem::swap(&mut self.racks, &mut old.racks);
        }
    }

    /// Makes those of an old bank ring out in a new one whose code has none.
    pub fn retire(&mut self) {
        self.pools.retire_all();
    }

    /// Whether a sound's synth is a function that shapes its own notes.
    #[inline]
    pub fn reads_gate(&self, sound: &Sound) -> bool {
        let call = sound.synth_call();
        let pool = sound.source.is_written().then(|| self.pools.find(Role::Synth, call, Seat { copy: 0, index: 0 }));
        pool.flatten().is_some_and(|(_, pool)| pool.function.reads_gate())
    }

    /// Sets a copy's place and effects off for those of a sound. `random` is the copy's own stream.
    pub fn follow(&mut self, copy: usize, change: &Change, random: Random) {
        let position = change.sound.position;
        let targets = [position.x as f32, position.y as f32, change.clock.context.field.at(position)];
        for (axis, target) in self.places.get_mut(copy).into_iter().flatten().zip(targets) {
            axis.to(target, change.now(), change.glide);
        }
        if let Some(rack) = self.racks.get_mut(copy) {
            rack.follow(change, copy, &self.pools, random);
        }
    }

    pub fn sleep(&mut self, copy: usize) {
        self.racks.get_mut(copy).into_iter().for_each(Rack::clear);
    }

    /// The waves of the notes that were last played.
    #[inline]
    pub fn waves(&self) -> &[Row] {
        &self.runner.waves
    }

    /// Computes a span of the written notes of as many of these copies as make a batch, and says how many that is.
    pub(super) fn play_notes(
        &mut self,
        notes: &mut [Notes],
        copies: impl Iterator<Item = usize>,
        span: &Span,
        clock: &VoiceClock,
    ) -> usize {
        let times = [clock.start, clock.start + span.start as Frame];
        let mut taken = 0;
        for copy in copies {
            let live = notes[copy].live;
            if taken > 0 && self.runner.count() + live.count_ones() as usize > BATCH {
                break;
            }
            taken += 1;
            // A gate that dropped for a frame between two tied notes would start their envelopes again.
            let overlap = if notes[copy].slides.is_some() { TOUCHING } else { 0 };
            let Some((slots, synths)) = notes[copy].written() else { continue };
            for index in bits(live) {
                let note = slots[index].as_ref().filter(|note| note.kind == WRITTEN_KIND);
                let Some((note, synth)) = note.zip(synths.get_mut(index)) else { continue };
                let (seat, gate_end) =
                    (Seat { copy, index }, note.envelope.gate_end.map_or(Frame::MAX, |end| end + overlap));
                synth.instance.settle(&mut self.pools, Role::Synth, seat, times, clock.sample_rate);
                (synth.wave, synth.is_closed) = (self.runner.count(), gate_end <= clock.start);
                if let Some(job) = self.runner.add(&synth.instance, &self.pools, seat, 0) {
                    (job.hz, job.gate_end) = (synth.hz, gate_end);
                }
            }
        }
        self.runner.run(&mut self.pools, span, clock, &self.places);
        taken
    }

    /// Runs a span of the signals of a group of copies, one in each lane, through their effects.
    pub fn apply_effects(&mut self, channels: &mut [Channel], group: &[usize], span: &Span, clock: &VoiceClock) {
        let depth = group.iter().filter_map(|copy| Some(self.racks.get_mut(*copy)?.stages().len())).max().unwrap_or(0);
        if depth == 0 {
            return;
        }
        let (dry, sends) = channels.split_at_mut(channels.iter().filter(|channel| !channel.is_send).count());
        (0..depth).for_each(|position| self.apply_stage(position, dry, group, span, clock));
        for (lane, copy) in group.iter().enumerate() {
            let Some(rack) = self.racks.get_mut(*copy) else { continue };
            dry.iter().for_each(|channel| rack.tail.hear(&channel.signals[lane].0[span.clone()]));
            // An effect need not be linear, so the reverb gets a share of its output, and not its answer to a share.
            for (whole, sent) in dry.iter().zip(sends.iter_mut()) {
                let (Row(whole), Row(sent)) = (&whole.signals[lane], &mut sent.signals[lane]);
                for (offset, time) in span.clone().zip(clock.start + span.start as Frame..) {
                    sent[offset] = mix(sent[offset], whole[offset] * rack.send.at(time), eased(rack.engaged, time));
                }
            }
        }
    }

    /// Runs the effect at one position in the rack of each copy.
    fn apply_stage(
        &mut self,
        position: usize,
        sides: &mut [Channel],
        group: &[usize],
        span: &Span,
        clock: &VoiceClock,
    ) {
        let times @ [_, now] = [clock.start, clock.start + span.start as Frame];
        for (lane, &copy) in group.iter().enumerate() {
            let Some(stage) = self.racks.get_mut(copy).and_then(|rack| rack.stages().get_mut(position)) else {
                continue;
            };
            let seat = stage.seat(copy);
            stage.instance.settle(&mut self.pools, Role::Effect, seat, times, clock.sample_rate);
            for (side, channel) in sides.iter().enumerate() {
                self.runner.sounds[self.runner.count()] = channel.signals[lane];
                self.runner.add(&stage.instance, &self.pools, seat, side);
            }
        }
        self.runner.run(&mut self.pools, span, clock, &self.places);
        let mut waves = self.runner.waves.iter();
        for (lane, &copy) in group.iter().enumerate() {
            let Some(stage) = self.racks.get_mut(copy).and_then(|rack| rack.stages().get_mut(position)) else {
                continue;
            };
            for (channel, Row(wave)) in sides.iter_mut().zip(&mut waves) {
                let Row(signal) = &mut channel.signals[lane];
                if stage.instance.pool(&self.pools).is_none() {
                    continue;
                } else if stage.wet.rests_at(1.0, now) {
                    *signal = *wave;
                    continue;
                }
                for (offset, time) in span.clone().zip(now..) {
                    signal[offset] = mix(signal[offset], wave[offset], eased(stage.wet, time));
                }
            }
        }
    }

    /// Between two chunks: ends a copy's written notes that have died away since their gates closed.
    #[inline]
    pub fn end_notes(&self, notes: &mut Notes, copy: usize, now: Frame, rate: f32) {
        for index in bits(notes.live) {
            // A release that the snippet gave ends the note by itself.
            let is_waiting = notes.slots[index].as_ref().is_some_and(|note| {
                note.kind == WRITTEN_KIND
                    && note.envelope.gate_end.is_some_and(|end| end <= now - CHUNK as Frame)
                    && note.envelope.release.target() > 0.0
            });
            let Some((slots, synths)) = is_waiting.then(|| notes.written()).flatten() else { continue };
            let synth = synths.get_mut(index).filter(|synth| synth.is_closed);
            let Some((note, synth)) = slots[index].as_mut().zip(synth) else { continue };
            match self.judge(&mut synth.tail, &synth.instance, Seat { copy, index }, rate) {
                Verdict::Ringing => {}
                Verdict::Silent => note.fade_out(now, 0),
                Verdict::Endless => note.fade_out(now, frames(LAST_FADE, rate)),
            }
        }
    }

    fn judge(&self, tail: &mut Tail, instance: &Instance, seat: Seat, rate: f32) -> Verdict {
        let pool = instance.pool(&self.pools).filter(|pool| !pool.has_blown(seat));
        let Some(pool) = pool else { return Verdict::Silent };
        let is_enveloped = pool.slot(seat, 0).is_some_and(|slot| pool.machine.is_enveloped(slot));
        let silence = match () {
            _ if is_enveloped => Frame::MAX,
            _ if pool.machine.patch().has_envelopes() => 0,
            _ => frames(SILENCE, rate),
        };
        tail.judge(
            &Patience { floor: FLOOR, silence, memory: pool.memory(rate), is_expected_to_fall: is_enveloped },
            rate,
        )
    }

    /// Between two chunks: whether a copy's effects ring on, once no sound is `fed` to them. It closes the copy's
    /// `gate` on a tail that would never end.
    #[inline]
    pub fn effects_ring(&mut self, copy: usize, is_fed: bool, gate: &mut Glide, now: Frame, rate: f32) -> bool {
        let Some(rack) = self.racks.get_mut(copy) else { return false };
        let verdict = rack.end_chunk(is_fed, &self.pools, now, rate);
        if verdict == Verdict::Endless {
            gate.to(0.0, now, frames(LAST_FADE, rate));
        }
        verdict != Verdict::Silent
    }
}

/// Exactly `dry` at a share of 0, and exactly `wet` at 1.
#[inline]
fn mix(dry: f32, wet: f32, share: f32) -> f32 {
    dry * (1.0 - share) + wet * share
}
