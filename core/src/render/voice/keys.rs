//! The notes that keys hold: how they are struck, and tied in a legato.

use super::envelope::{attack_of, shapes_itself};
use super::note::{Note, NoteRole};
use super::notes::{EventContext, Notes, RETRIGGER, bits, unison_of};
use crate::dsp::frames;
use crate::sound::{Param, Sound, Source};

/// Milliseconds in which a tied note with no glide gets to its new pitch.
const STEP: f32 = 1.0;

fn is_held(note: &Note) -> bool {
    matches!(note.role, NoteRole::Held { .. })
}

impl Notes {
    /// Whether a key takes over the notes of the last one, and strikes nothing.
    pub fn is_legato(&self, key: u8, sound: &Sound, event: &EventContext) -> bool {
        if !sound.has(Param::Mono) || matches!(sound.source, Source::Kit(_)) {
            return false;
        }
        let unison = unison_of(sound, event.needs);
        let held = || self.iter().filter(|note| is_held(note));
        let can_go_on = |note: &Note| {
            let is_alike = note.source == sound.source && note.member.unison == unison;
            is_alike && note.born < event.now && note.role != NoteRole::Held { key }
        };
        let count = held().count();
        count > 0 && count == sound.notes().len() * usize::from(unison) && held().all(can_go_on)
    }

    /// The notes keep their envelopes, and the velocity of the key that began the phrase.
    pub fn tie_key(&mut self, key: u8, sound: &Sound, event: &EventContext) {
        let mut sliding = *sound;
        sliding.set(Param::Glide, sound.get(Param::Glide).max(sound.get(Param::Mono)).into());
        self.aim(&sliding, event);
        for slot in bits(self.live) {
            let held = self.slots[slot].filter(is_held);
            if let Some(pitch) = held.and_then(|note| self.pitch_in(sound, note.member.index))
                && let Some(note) = &mut self.slots[slot]
            {
                (note.role, note.pitch) = (NoteRole::Held { key }, pitch);
                if let Some(Some(touched)) = self.touched.get_mut(slot) {
                    touched.pass_to(key, event.touches);
                }
                self.follow(slot, sound, frames(STEP, event.sample_rate), event);
            }
        }
    }

    pub fn strike_key(&mut self, key: u8, sound: &Sound, event: &EventContext) {
        let mut attack = attack_of(sound);
        let fade = frames(attack.clamp(RETRIGGER.0, RETRIGGER.1), event.sample_rate);
        self.each(|note| {
            if sound.has(Param::Mono) && (is_held(note) || note.role == NoteRole::Released) {
                // Over a note that is still loud, a synth takes as long to come in as that one takes to go.
                if matches!(sound.source, Source::Synth(_)) && !shapes_itself(sound) {
                    attack = attack.max(RETRIGGER.0 * note.envelope.height(event.now));
                }
                note.fade_out(event.now, fade);
            } else if note.role == (NoteRole::Held { key }) {
                note.let_go(event.now);
            }
        });
        self.aim(sound, event);
        for index in 0..sound.notes().len() {
            self.start(sound, index, NoteRole::Held { key }, attack, event);
        }
    }

    /// Whether a key holds one of them.
    pub fn has_key(&self, key: u8) -> bool {
        self.iter().any(|note| note.role == NoteRole::Held { key })
    }
}
