//! The notes of one copy: which start, which follow the snippet, and which make way.

use super::events::Action;
use super::note::{FADE, Note, Role, attack_of};
use super::synths::{Commons, Cue, Ending, Play, Player, row};
use super::{Param, Sound, Source, VoiceNeeds};
use crate::chunk::Chunk;
use crate::dsp::blocks::{blocks, load, smoothstep, store_inside};
use crate::dsp::{Frame, Glide, frames};
use crate::limits::CHORD;
use crate::random::Random;
use crate::sound::KINDS;
use crate::state::state;
use fearless_simd::prelude::*;
use std::mem::swap;

/// A note gives way to the next in the time of that one's attack, within these milliseconds.
const RETRIGGER: (f32, f32) = (3.0, 20.0);
/// Milliseconds for a continuous voice to fade in, or from one source to another.
const CROSSFADE: f32 = 15.0;

/// The circumstances of an event.
pub(super) struct Moment<'a> {
    pub now: Frame,
    /// Whether the transport starts on this frame.
    pub opening: bool,
    pub sample_rate: f32,
    pub needs: &'a VoiceNeeds,
    /// This copy's own stream.
    pub random: Random,
}

#[derive(Clone)]
pub(super) struct Notes {
    /// A bit for each slot that holds a note, so that the others are never touched.
    live: u128,
    slots: Box<[Option<Note>]>,
    /// Notes started since the reset: the key to each one's randomness.
    count: u64,
    /// With no slot to fade out in, a note stops dead, and its last sample is eased down from here.
    stump: f32,
    stump_fade: Glide,
    players: [Option<Box<dyn Player>>; KINDS],
}

// A slot that is not live is never read, and a synth is reset when its note starts.
state!(Notes {
    live: value,
    slots: buffer + no_reset + swapped,
    count: value,
    stump: value,
    stump_fade: value,
    players: nested + no_reset + swapped,
}, after_adopt: Self::grow_into);

fn bits(mut mask: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}

impl Notes {
    pub fn new(needs: &VoiceNeeds, sample_rate: f32) -> Self {
        let player = |index: usize| needs.kinds[index].then(|| (row(index).player)(needs.slots(), sample_rate));
        Self {
            live: 0,
            slots: vec![None; needs.slots()].into(),
            count: 0,
            stump: 0.0,
            stump_fade: Glide::default(),
            players: std::array::from_fn(player),
        }
    }

    /// Takes from `spare` whatever is larger than its own, and keeps playing.
    fn grow_into(&mut self, spare: &mut Self) {
        if spare.slots.len() > self.slots.len() {
            spare.slots[..self.slots.len()].swap_with_slice(&mut self.slots);
            swap(&mut self.slots, &mut spare.slots);
        }
        for (own, other) in self.players.iter_mut().zip(&mut spare.players) {
            match (own.as_deref_mut(), other.as_deref_mut()) {
                (Some(own), Some(other)) if other.slots() > own.slots() => other.take_over(own),
                (None, Some(_)) => {}
                _ => continue,
            }
            swap(own, other);
        }
    }

    fn iter(&self) -> impl Iterator<Item = &Note> {
        bits(self.live).filter_map(|slot| self.slots[slot].as_ref())
    }

    fn each(&mut self, mut visit: impl FnMut(&mut Note)) {
        bits(self.live).for_each(|slot| self.slots[slot].iter_mut().for_each(&mut visit));
    }

    /// The pitch of the newest note in Hz, or 0.
    pub fn pitch(&self) -> f32 {
        let newest = self.iter().max_by_key(|note| (note.born, CHORD - note.index));
        newest.filter(|note| note.pitched || note.source.is_tuned()).map_or(0.0, |note| note.hz as f32)
    }

    pub fn act(&mut self, action: Action, sound: &Sound, moment: &Moment) {
        match action {
            Action::Hit => self.hit(sound, moment),
            Action::Hold { key } => self.hold(key, sound, moment),
            Action::Lift { key } => self.let_go(moment.now, |role| role == Role::Held { key }),
            Action::Sustain { glide } => self.sustain(sound, glide, moment),
            Action::Modulate { glide } => self.modulate(sound, glide, moment),
            Action::Release => self.let_go(moment.now, |role| matches!(role, Role::Held { .. } | Role::Sustained)),
            Action::Cut => self.each(|note| note.fade_out(moment.now, frames(FADE, moment.sample_rate))),
        }
    }

    fn let_go(&mut self, now: Frame, chosen: impl Fn(Role) -> bool) {
        self.each(|note| {
            if chosen(note.role) {
                note.let_go(now);
            }
        });
    }

    fn hit(&mut self, sound: &Sound, moment: &Moment) {
        if !moment.needs.plays(sound.source) || sound.notes().is_empty() {
            return;
        }
        let is_synth = |source| matches!(source, Source::Synth(_));
        let attack = attack_of(sound);
        let fade = frames(attack.clamp(RETRIGGER.0, RETRIGGER.1), moment.sample_rate);
        let mut height = 0.0f32;
        self.each(|note| {
            let again = note.source == sound.source && sound.notes().contains(&note.hz);
            let legato = is_synth(note.source) && is_synth(sound.source) && !sound.is_chord();
            match note.role {
                Role::Hit { .. } if !again && !legato => note.role = Role::Hit { latest: false },
                Role::Hit { .. } | Role::Sustained => {
                    height = height.max(note.height(moment.now));
                    note.fade_out(moment.now, fade);
                }
                _ => {}
            }
        });
        // Over a note that is still loud, a synth takes as long to come in as that one takes to go.
        let attack = if is_synth(sound.source) { attack.max(RETRIGGER.0 * height) } else { attack };
        for index in 0..sound.notes().len() {
            self.start(sound, index, Role::Hit { latest: true }, attack, moment);
        }
    }

    fn hold(&mut self, key: u8, sound: &Sound, moment: &Moment) {
        self.let_go(moment.now, |role| role == Role::Held { key });
        for index in 0..sound.notes().len() {
            self.start(sound, index, Role::Held { key }, attack_of(sound), moment);
        }
    }

    fn sustain(&mut self, sound: &Sound, glide: Frame, moment: &Moment) {
        let mut sounding = [false; CHORD];
        for slot in bits(self.live) {
            let Some(note) = self.slots[slot].as_mut().filter(|note| note.role == Role::Sustained) else { continue };
            if sound.source == Source::Silence {
                note.let_go(moment.now);
            } else if let Some(&hz) = sound.notes().get(note.index).filter(|_| note.source == sound.source) {
                (note.hz, note.pitched, note.weight) = (hz, sound.is_pitched(), Note::weight_in(sound));
                sounding[note.index] = true;
                self.follow(slot, sound, glide, moment);
            } else {
                note.fade_out(moment.now, frames(CROSSFADE, moment.sample_rate));
            }
        }
        // A loop that starts from silence keeps its first attack, and so does the sidechain when the song starts.
        let is_whole = self.live == 0
            && !sound.has(Param::Attack)
            && match sound.source {
                Source::Synth(_) => moment.opening && Some(sound.source) == Source::synth("input"),
                _ => true,
            };
        let attack = if is_whole { 0.0 } else { attack_of(sound).max(CROSSFADE) };
        for index in (0..sound.notes().len()).filter(|&index| !sounding[index]) {
            self.start(sound, index, Role::Sustained, attack, moment);
        }
    }

    fn modulate(&mut self, sound: &Sound, glide: Frame, moment: &Moment) {
        for slot in bits(self.live) {
            let Some(note) = &mut self.slots[slot] else { continue };
            match note.role {
                Role::Hit { latest: true } if sound.bends => {
                    note.hz = *sound.notes().get(note.index).unwrap_or(&note.hz)
                }
                Role::Hit { latest: true } | Role::Held { .. } | Role::Sustained => {}
                _ => continue,
            }
            self.follow(slot, sound, glide, moment);
        }
    }

    fn follow(&mut self, slot: usize, sound: &Sound, glide: Frame, moment: &Moment) {
        let Some(note) = &mut self.slots[slot] else { return };
        note.follow(sound, moment.now, glide, moment.sample_rate);
        if let Some(player) = &mut self.players[note.player] {
            player.change(slot, &Cue { sound, hz: note.hz, now: moment.now, glide, sample_rate: moment.sample_rate });
        }
    }

    fn start(&mut self, sound: &Sound, index: usize, role: Role, attack: f32, moment: &Moment) {
        let Some(player) = sound.source.kind().filter(|&player| moment.needs.kinds[player]) else { return };
        let Moment { now, sample_rate, .. } = *moment;
        let room = self.players[player].as_ref().map_or(0, |player| player.slots());
        let Some(slot) = self.make_room(room.min(self.slots.len()).min(moment.needs.slots()), moment) else { return };
        let note = self.slots[slot].insert(Note::new(sound, player, index, role, attack, now, sample_rate));
        self.live |= 1 << slot;
        self.count += 1;
        if let Some(player) = &mut self.players[player] {
            let cue = Cue { sound, hz: note.hz, now, glide: 0, sample_rate };
            player.start(slot, &cue, role == Role::Sustained, moment.random.fork(self.count));
        }
        self.follow(slot, sound, 0, moment);
    }

    /// Keeps the notes within the polyphony, and frees one of the first `slots`.
    fn make_room(&mut self, slots: usize, moment: &Moment) -> Option<usize> {
        let Moment { now, sample_rate, needs, .. } = *moment;
        let sounding = || bits(self.live).filter_map(|slot| Some((slot, self.slots[slot].as_ref()?)));
        let sounding = || sounding().filter(|(_, note)| note.role != Role::Fading);
        if sounding().count() >= needs.polyphony() {
            let is_kept = |note: &Note| matches!(note.role, Role::Held { .. } | Role::Sustained);
            let (oldest, _) = sounding().min_by_key(|(_, note)| (is_kept(note), note.born))?;
            self.slots[oldest].as_mut()?.fade_out(now, frames(FADE, sample_rate));
        }
        if let Some(free) = (0..slots).find(|slot| self.live & (1 << slot) == 0) {
            return Some(free);
        }
        let rank = |note: &Note| (note.role != Role::Fading, note.born == now, note.height(now).abs().to_bits());
        let quietest = (0..slots).min_by_key(|&slot| self.slots[slot].as_ref().map(rank))?;
        let left = self.stump_fade.at(now);
        self.stump = self.stump * left * left * (3.0 - 2.0 * left) + self.slots[quietest].take()?.last;
        self.stump_fade = Glide::line(1.0, 0.0, now, frames(RETRIGGER.0, sample_rate));
        Some(quietest)
    }

    /// Adds every note to `mix`. `wave` is room to work in.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        play: &mut Play,
        commons: &mut Commons,
        wave: &mut Chunk,
        mix: &mut Chunk,
    ) {
        for slot in bits(self.live) {
            if let Some(note) = &mut self.slots[slot]
                && let Some(player) = &mut self.players[note.player]
            {
                play.release = note.release();
                player.render(slot, commons.of(note.player), play, wave);
                note.shape(simd, play, wave, mix);
            }
        }
        if !self.stump_fade.rests_at(0.0, play.start) {
            for at in blocks(&play.span) {
                let stump = smoothstep(self.stump_fade.block(simd, play.start, at)) * self.stump;
                store_inside(simd, load(simd, mix, at) + stump, &play.span, mix, at);
            }
        }
    }

    /// Frees the slots of the notes that are over, and says whether anything still sounds.
    #[inline]
    pub fn end_chunk(&mut self, now: Frame) -> bool {
        for slot in bits(self.live) {
            let has_ended = |note: &mut Note| {
                let can_end = row(note.player).ending == Ending::ByItself;
                note.is_over(now)
                    || can_end && self.players[note.player].as_ref().is_none_or(|player| player.is_over(slot))
            };
            if self.slots[slot].take_if(has_ended).is_some() {
                self.live &= !(1 << slot);
            }
        }
        self.live != 0 || !self.stump_fade.rests_at(0.0, now)
    }
}
