//! What each event does to the notes of a copy: which start, which follow the snippet, and which end.

use super::context::FADE;
use super::envelope::{attack_of, shapes_itself};
use super::events::Action;
use super::note::{Note, NoteRole};
use super::notes::{EventContext, Notes, RETRIGGER, bits, unison_of};
use crate::dsp::{Frame, frames};
use crate::limits::CHORD;
use crate::sound::{Param, Sound, Source};

/// Milliseconds for a continuous voice to fade in, or from one source to another.
const CROSSFADE: f32 = 15.0;
/// Gates and hits are each rounded to a frame, so notes that touch can be this many frames apart.
pub(super) const TOUCHING: Frame = 2;

fn is_synth(source: Source) -> bool {
    matches!(source, Source::Synth(_))
}

impl Notes {
    pub fn act(&mut self, action: Action, sound: &Sound, event: &EventContext) {
        let now = event.now;
        let is_held = |note: &Note| matches!(note.role, NoteRole::Held { .. } | NoteRole::Sustained);
        match action {
            Action::Hit if self.ties(sound, event) => self.tie(sound, event),
            Action::Hit => self.hit(sound, event),
            Action::Hold { key } if self.is_legato(key, sound, event) => self.tie_key(key, sound, event),
            Action::Hold { key } => self.strike_key(key, sound, event),
            Action::Lift { key } => self.let_go(now, |note| note.role == NoteRole::Held { key }),
            Action::Sustain { glide } => self.sustain(sound, glide, event),
            Action::Modulate { glide } => self.modulate(sound, glide, event),
            Action::Release => self.let_go(now, is_held),
            Action::Stop => self.let_go(now, |note| is_held(note) || note.is_gated(now)),
            Action::Cut => self.each(|note| note.fade_out(now, frames(FADE, event.sample_rate))),
        }
    }

    fn let_go(&mut self, now: Frame, chosen: impl Fn(&Note) -> bool) {
        self.each(|note| {
            if chosen(note) {
                note.let_go(now);
            }
        });
    }

    fn slides_to(&self, sound: &Sound) -> bool {
        self.slides.is_some() && sound.get(Param::Glide) > 0.0
    }

    /// Whether a hit carries the last one on to a new pitch, as a slide on a TB-303 does, and strikes nothing.
    pub fn ties(&self, sound: &Sound, event: &EventContext) -> bool {
        if !self.slides_to(sound) || sound.gate.is_none() || !is_synth(sound.source) {
            return false;
        }
        let unison = unison_of(sound, event.needs);
        let latest = || self.iter().filter(|note| note.role == NoteRole::Hit { latest: true });
        let can_go_on = |note: &Note| {
            let touches = note.born < event.now && note.is_gated(event.now - TOUCHING - 1);
            touches && note.source == sound.source && note.member.unison == unison
        };
        let count = latest().count();
        count > 0 && count == sound.notes().len() * usize::from(unison) && latest().all(can_go_on)
    }

    fn tie(&mut self, sound: &Sound, event: &EventContext) {
        self.aim(sound, event);
        let gate_end = event.now + Frame::from(sound.gate.unwrap_or(0));
        for slot in bits(self.live) {
            let latest = self.slots[slot].filter(|note| note.role == NoteRole::Hit { latest: true });
            if let Some(pitch) = latest.and_then(|note| self.pitch_in(sound, note.member.index))
                && let Some(note) = &mut self.slots[slot]
            {
                note.retune(sound, pitch);
                note.envelope.close_gate(sound, gate_end, event.sample_rate);
                self.follow(slot, sound, frames(FADE, event.sample_rate), event);
            }
        }
    }

    fn hit(&mut self, sound: &Sound, event: &EventContext) {
        if !event.needs.plays(sound.source) || sound.notes().is_empty() {
            return;
        }
        let attack = attack_of(sound);
        let fade = frames(attack.clamp(RETRIGGER.0, RETRIGGER.1), event.sample_rate);
        // Notes with a length, and chords, ring on under the next hit.
        let is_mono = is_synth(sound.source) && (self.slides_to(sound) || sound.gate.is_none() && !sound.is_chord());
        let mut height = 0.0f32;
        self.each(|note| {
            let again = note.source == sound.source && sound.notes().contains(&note.pitch.hz);
            let gives_way = note.born < event.now && (again || is_mono && is_synth(note.source));
            match note.role {
                NoteRole::Hit { .. } if !gives_way => note.role = NoteRole::Hit { latest: false },
                NoteRole::Hit { .. } | NoteRole::Sustained => {
                    height = height.max(note.envelope.height(event.now));
                    note.fade_out(event.now, fade);
                }
                _ => {}
            }
        });
        // Over a note that is still loud, a synth takes as long to come in as that one takes to go.
        let attack =
            if is_synth(sound.source) && !shapes_itself(sound) { attack.max(RETRIGGER.0 * height) } else { attack };
        self.aim(sound, event);
        for index in 0..sound.notes().len() {
            self.start(sound, index, NoteRole::Hit { latest: true }, attack, event);
        }
    }

    fn sustain(&mut self, sound: &Sound, glide: Frame, event: &EventContext) {
        self.aim(sound, event);
        let unison = unison_of(sound, event.needs);
        let mut sounding = [false; CHORD];
        for slot in bits(self.live) {
            let pitch = self.slots[slot].as_ref().and_then(|note| self.pitch_in(sound, note.member.index));
            let Some(note) = self.slots[slot].as_mut().filter(|note| note.role == NoteRole::Sustained) else {
                continue;
            };
            if sound.source == Source::Silence {
                note.let_go(event.now);
            } else if let Some(pitch) = pitch.filter(|_| note.source == sound.source && note.member.unison == unison) {
                note.retune(sound, pitch);
                sounding[note.member.index] = true;
                self.follow(slot, sound, glide, event);
            } else {
                note.fade_out(event.now, frames(CROSSFADE, event.sample_rate));
            }
        }
        // A loop that starts from silence keeps its first attack, and so does the sidechain when the song starts.
        let is_whole = self.live == 0
            && !sound.has(Param::Attack)
            && !sound.has(Param::AdsrAttack)
            && match sound.source {
                _ if shapes_itself(sound) => true,
                Source::Synth(_) => event.opening && Some(sound.source) == Source::synth("input"),
                _ => true,
            };
        let attack = if is_whole { 0.0 } else { attack_of(sound).max(CROSSFADE) };
        for index in (0..sound.notes().len()).filter(|&index| !sounding[index]) {
            self.start(sound, index, NoteRole::Sustained, attack, event);
        }
    }

    fn modulate(&mut self, sound: &Sound, glide: Frame, event: &EventContext) {
        if sound.bends {
            self.aim(sound, event);
        } else if let Some(slides) = &mut self.slides {
            slides.sound = *sound;
        }
        for slot in bits(self.live) {
            let pitch = self.slots[slot].as_ref().and_then(|note| self.pitch_in(sound, note.member.index));
            let Some(note) = &mut self.slots[slot] else { continue };
            match note.role {
                NoteRole::Hit { latest: true } if sound.bends => note.pitch = pitch.unwrap_or(note.pitch),
                NoteRole::Hit { latest: true } | NoteRole::Held { .. } | NoteRole::Sustained => {}
                _ => continue,
            }
            self.follow(slot, sound, glide, event);
        }
    }
}
