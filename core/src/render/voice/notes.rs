//! The notes of one copy, in their slots: how they start, make way and are summed.

use super::context::{FADE, Warnings};
use super::note::{Member, Note, NoteRole};
use super::slide::{Pitch, Slides};
use super::synths::{CODE, Commons, Cue, Ending, Play, SynthSlots, WrittenSynth};
use super::touch::Touched;
use crate::chunk::{CHUNK, Chunk, SILENCE};
use crate::dsp::blocks::{Row, blocks, load, smoothstep, store, store_inside};
use crate::dsp::{self, Frame, Glide, Phasor, frames};
use crate::limits::CHORD;
use crate::protocol::Touches;
use crate::random::Random;
use crate::sound::{KINDS, Param, Sound, VoiceNeeds, WRITTEN_KIND};
use crate::state::state;
use fearless_simd::prelude::*;
use std::any::Any;
use std::mem::swap;

/// A note gives way to the next in the time of that one's attack, within these milliseconds.
pub(super) const RETRIGGER: (f32, f32) = (3.0, 20.0);

/// The circumstances of an event.
pub(super) struct EventContext<'a> {
    pub now: Frame,
    /// Whether the transport starts on this frame.
    pub opening: bool,
    pub sample_rate: f32,
    pub needs: &'a VoiceNeeds,
    /// This copy's own stream.
    pub random: Random,
    pub warnings: &'a Warnings,
    pub touches: &'a Touches,
}

/// What the notes of a copy add up to beside their plain sum, in a bank that is stereo or has sends.
#[derive(Clone, Copy)]
pub(super) struct SideMixes {
    pub stereo: bool,
    pub sends: bool,
    /// Half of left less right.
    pub side: Row,
    /// The shares of the sum and of the side that go to the reverb.
    pub sent: Row,
    pub sent_side: Row,
}

#[derive(Clone)]
pub(super) struct Notes {
    /// A bit for each slot that holds a note, so that the others are never touched.
    pub live: u128,
    pub slots: Box<[Option<Note>]>,
    /// Notes started since the reset: the key to each one's randomness.
    count: u64,
    /// With no slot to fade out in, a note stops dead, and its last sample is eased down from here.
    stump: f32,
    stump_fade: Glide,
    /// Only for code that can glide.
    pub slides: Option<Box<Slides>>,
    /// By slot, for the notes that keys have struck. It is empty for code with no keys.
    pub touched: Box<[Option<Touched>]>,
    synths: [Option<Box<dyn SynthSlots>>; KINDS],
}

// A slot that is not live is never read, and a synth is reset when its note starts.
state!(Notes {
    live: value,
    slots: buffer + no_reset + swapped,
    count: value,
    stump: value,
    stump_fade: value,
    slides: nested,
    touched: buffer + no_reset + swapped,
    synths: nested + no_reset + swapped,
}, after_adopt: Self::grow_into);

/// The numbers of the bits that are set.
#[inline]
pub(super) fn bits(mut mask: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}

/// How many notes in unison a sound has, of those that there is memory for.
pub(super) fn unison_of(sound: &Sound, needs: &VoiceNeeds) -> u8 {
    if sound.has(Param::UnisonCount) { (sound.get(Param::UnisonCount) as u8).min(needs.unison() as u8) } else { 1 }
}

/// Takes the larger of two buffers, with its own contents.
fn grow<T>(own: &mut Box<[T]>, spare: &mut Box<[T]>) {
    if spare.len() > own.len() {
        spare[..own.len()].swap_with_slice(own);
        swap(own, spare);
    }
}

impl Notes {
    pub fn new(needs: &VoiceNeeds, sample_rate: f32) -> Self {
        let synths = |kind: usize| needs.kinds[kind].then(|| (CODE[kind].slots)(needs.slots(), sample_rate));
        Self {
            live: 0,
            slots: vec![None; needs.slots()].into(),
            count: 0,
            stump: 0.0,
            stump_fade: Glide::default(),
            slides: needs.slides().then(|| Box::new(Slides::new())),
            touched: vec![None; if needs.keys { needs.slots() } else { 0 }].into(),
            synths: std::array::from_fn(synths),
        }
    }

    /// Takes from `spare` whatever is larger than its own, and keeps playing.
    fn grow_into(&mut self, spare: &mut Self) {
        grow(&mut self.slots, &mut spare.slots);
        grow(&mut self.touched, &mut spare.touched);
        for (own, other) in self.synths.iter_mut().zip(&mut spare.synths) {
            match (own.as_deref_mut(), other.as_deref_mut()) {
                (Some(own), Some(other)) if other.slots() > own.slots() => other.take_over(own),
                (None, Some(_)) => {}
                _ => continue,
            }
            swap(own, other);
        }
    }

    /// The slots, with the written synth of each.
    #[inline]
    pub fn written(&mut self) -> Option<(&mut [Option<Note>], &mut [WrittenSynth])> {
        let synths: &mut dyn Any = self.synths[WRITTEN_KIND].as_deref_mut()?;
        Some((&mut self.slots, synths.downcast_mut::<Box<[WrittenSynth]>>()?))
    }

    /// The note in a slot with its phasor, if it is one of the classic waves.
    #[inline]
    pub fn oscillator(&self, slot: usize) -> Option<(&Note, Phasor)> {
        let note = self.slots[slot].as_ref()?;
        Some((note, self.synths[note.kind].as_ref()?.oscillator(slot)?.0))
    }

    /// Whether all notes lie in the first `slots`, and are classic waves with nothing but an envelope on them.
    pub fn are_plain(&self, slots: usize) -> bool {
        bits(self.live).all(|slot| {
            let synths = self.slots[slot].as_ref().and_then(|note| self.synths[note.kind].as_ref());
            let is_plain = synths.and_then(|synths| synths.oscillator(slot)).is_some_and(|(_, is_pure)| !is_pure);
            is_plain && slot < slots && self.touched.get(slot).is_none_or(Option::is_none)
        })
    }

    /// The last sample of a note that has stopped dead, and how that is eased down.
    #[inline]
    pub fn stump(&self) -> (f32, Glide) {
        (self.stump, self.stump_fade)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Note> {
        bits(self.live).filter_map(|slot| self.slots[slot].as_ref())
    }

    pub fn each(&mut self, mut visit: impl FnMut(&mut Note)) {
        bits(self.live).for_each(|slot| self.slots[slot].iter_mut().for_each(&mut visit));
    }

    /// The pitch of the newest note in Hz, or 0.
    pub fn pitch(&self) -> f32 {
        let newest = self.iter().max_by_key(|note| (note.born, CHORD - note.member.index));
        newest.filter(|note| note.pitched || note.source.is_tuned()).map_or(0.0, |note| note.pitch.hz as f32)
    }

    /// Aims the slides at the pitches of `sound`.
    pub fn aim(&mut self, sound: &Sound, event: &EventContext) {
        if let Some(slides) = &mut self.slides {
            slides.aim(sound, event.now, event.sample_rate);
            slides.sound = *sound;
        }
    }

    /// The pitch of a note of `sound`, for which the slides have been aimed.
    pub fn pitch_in(&self, sound: &Sound, index: usize) -> Option<Pitch> {
        let hz = *sound.notes().get(index)?;
        Some(self.slides.as_ref().map_or(Pitch::steady(hz), |slides| slides.pitches[index]))
    }

    /// Glides a note to the settings of `sound`.
    pub fn follow(&mut self, slot: usize, sound: &Sound, glide: Frame, event: &EventContext) {
        let EventContext { now, sample_rate, warnings, .. } = *event;
        let Some(note) = &mut self.slots[slot] else { return };
        if self.slides.is_none() {
            // The code that began a slide has been replaced.
            note.pitch.slide = Glide::steady(0.0);
        }
        note.follow(sound, now, glide, sample_rate);
        if let Some(Some(touched)) = self.touched.get_mut(slot) {
            // The sound may be another note's, where a ring of sources has moved on.
            touched.sound = *sound;
            touched.sound.source = note.source;
            if glide == 0 {
                touched.steer(note.hz(now) as f32, now, 0, sample_rate);
            }
        }
        let glide = if note.pitch.is_sliding(now) { glide.min(CHUNK as Frame) } else { glide };
        if let Some(synths) = &mut self.synths[note.kind] {
            if event.needs.shapes(sound) {
                synths.purify(slot);
            }
            synths
                .change(slot, &Cue { sound, hz: note.hz(now + glide), phase: 0.0, now, glide, sample_rate, warnings });
        }
    }

    /// Sets each note that a key has struck off for where its touch should have it a chunk later.
    #[inline]
    pub fn follow_keys(&mut self, now: Frame, sample_rate: f32, touches: &Touches, warnings: &Warnings) {
        let glide = CHUNK as Frame;
        for slot in bits(if self.touched.is_empty() { 0 } else { self.live }) {
            let (Some(note), Some(Some(touched))) = (&mut self.slots[slot], self.touched.get_mut(slot)) else {
                continue;
            };
            if touched.begin_chunk(touches, sample_rate)
                && let Some(synths) = &mut self.synths[note.kind]
            {
                note.bent = touched.ratio();
                let (sound, hz) = (&touched.sound, note.hz(now + glide));
                synths.change(slot, &Cue { sound, hz, phase: 0.0, now, glide, sample_rate, warnings });
            }
            touched.steer(note.hz(now + glide) as f32, now, glide, sample_rate);
        }
    }

    /// Sets each sliding note off for where it should be a chunk later.
    #[inline]
    pub fn begin_chunk(&mut self, now: Frame, sample_rate: f32, warnings: &Warnings) {
        let Some(slides) = &self.slides else { return };
        let (sound, glide) = (&slides.sound, CHUNK as Frame);
        for slot in bits(self.live) {
            if let Some(note) = &self.slots[slot]
                && note.pitch.is_sliding(now - glide)
                && note.source.kind() == sound.source.kind()
                && let Some(synths) = &mut self.synths[note.kind]
            {
                let hz = note.hz(now + glide);
                synths.change(slot, &Cue { sound, hz, phase: 0.0, now, glide, sample_rate, warnings });
            }
        }
    }

    /// Starts one note of a chord, as many times as its unison asks. `attack` is in milliseconds.
    pub fn start(&mut self, sound: &Sound, index: usize, role: NoteRole, attack: f32, event: &EventContext) {
        let EventContext { now, sample_rate, needs, warnings, .. } = *event;
        let Some(kind) = sound.source.kind().filter(|&kind| needs.kinds[kind]) else { return };
        let Some(pitch) = self.pitch_in(sound, index) else { return };
        let capacity = self.synths[kind].as_ref().map_or(0, |synths| synths.slots());
        let unison = unison_of(sound, needs);
        for rank in 0..unison {
            let Some(slot) = self.free_slot(capacity.min(self.slots.len()).min(needs.slots()), event) else { return };
            let mut note = Note::new(sound, kind, Member { index, rank, unison }, role, attack, now, sample_rate);
            note.retune(sound, pitch);
            if let Some(touched) = self.touched.get_mut(slot) {
                *touched = if let NoteRole::Held { key } = role {
                    Some(Touched::new(sound, key, event.touches))
                } else {
                    None
                };
                note.bent = touched.as_ref().map_or(1.0, Touched::ratio);
            }
            self.slots[slot] = Some(note);
            self.live |= 1 << slot;
            self.count += 1;
            let random = event.random.fork(self.count);
            // Notes in unison that set out in phase would begin with a peak and a sweep.
            let phase = if rank > 0 { random.fork(0).unit() } else { 0.0 };
            if let Some(synths) = &mut self.synths[kind] {
                let cue = Cue { sound, hz: note.hz(now), phase, now, glide: 0, sample_rate, warnings };
                synths.start(slot, &cue, role == NoteRole::Sustained, random);
            }
            self.follow(slot, sound, 0, event);
        }
    }

    /// Keeps the notes within the polyphony, and frees one of the first `slots`.
    fn free_slot(&mut self, slots: usize, event: &EventContext) -> Option<usize> {
        let EventContext { now, sample_rate, needs, .. } = *event;
        let sounding = || bits(self.live).filter_map(|slot| Some((slot, self.slots[slot].as_ref()?)));
        let sounding = || sounding().filter(|(_, note)| note.role != NoteRole::Fading);
        let count = sounding().count();
        if count >= needs.polyphony() {
            let is_kept =
                |note: &Note| matches!(note.role, NoteRole::Held { .. } | NoteRole::Sustained) || note.is_gated(now);
            let is_pedalled = |slot: usize| matches!(self.touched.get(slot), Some(Some(it)) if it.is_pedalled());
            let rank = |(slot, note): &(usize, &Note)| (is_kept(note), is_kept(note) && !is_pedalled(*slot), note.born);
            let (oldest, note) = sounding().min_by_key(rank)?;
            if count >= needs.most_held() || !matches!(note.role, NoteRole::Held { .. }) {
                self.slots[oldest].as_mut()?.fade_out(now, frames(FADE, sample_rate));
            }
        }
        if let Some(free) = (0..slots).find(|slot| self.live & (1 << slot) == 0) {
            return Some(free);
        }
        let rank =
            |note: &Note| (note.role != NoteRole::Fading, note.born == now, note.envelope.height(now).abs().to_bits());
        let quietest = (0..slots).min_by_key(|&slot| self.slots[slot].as_ref().map(rank))?;
        self.stump = dsp::smoothstep(self.stump_fade.at(now), self.stump) + self.slots[quietest].take()?.last;
        self.stump_fade = Glide::line(1.0, 0.0, now, frames(RETRIGGER.0, sample_rate));
        Some(quietest)
    }

    /// Adds every note to `mix`, and to those of `sides` that are in use. `wave` is scratch.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        play: &mut Play,
        commons: &mut Commons,
        wave: &mut Chunk,
        mix: &mut Chunk,
        sides: &mut SideMixes,
    ) {
        for slot in bits(self.live) {
            let Some(note) = &mut self.slots[slot] else { continue };
            let Some(synths) = &mut self.synths[note.kind] else { continue };
            play.release = note.envelope.release;
            if sides.stereo {
                let mut side = SILENCE;
                if synths.render_stereo(slot, commons.of(note.kind), play, wave, &mut side) {
                    if let Some(Some(touched)) = self.touched.get_mut(slot) {
                        touched.apply(simd, play, 1, &mut side);
                    }
                    note.envelope.apply(simd, play.start, &play.span, &mut side, &mut sides.side.0);
                    add_share(simd, play, note.send, &side, &mut sides.sent_side.0);
                }
            } else {
                synths.render(slot, commons.of(note.kind), play, wave);
            }
            if let Some(Some(touched)) = self.touched.get_mut(slot) {
                touched.apply(simd, play, 0, wave);
            }
            note.envelope.apply(simd, play.start, &play.span, wave, mix);
            note.last = wave[play.span.end - 1];
            if sides.sends {
                add_share(simd, play, note.send, wave, &mut sides.sent.0);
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
                let can_end = CODE[note.kind].ending == Ending::ByItself;
                note.envelope.is_over(now)
                    || can_end && self.synths[note.kind].as_ref().is_none_or(|synths| synths.is_over(slot))
            };
            if self.slots[slot].take_if(has_ended).is_some() {
                self.live &= !(1 << slot);
            }
        }
        self.live != 0 || !self.stump_fade.rests_at(0.0, now)
    }
}

/// `wave` has been through its envelope, which leaves it silent outside the span.
#[inline(always)]
fn add_share<S: Simd>(simd: S, play: &Play, share: Glide, wave: &Chunk, mix: &mut Chunk) {
    for at in blocks(&play.span) {
        store(load(simd, mix, at) + load(simd, wave, at) * share.block(simd, play.start, at), mix, at);
    }
}
