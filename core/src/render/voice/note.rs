//! One note: what it plays, at what pitch, and why it is sounding.

use super::envelope::{Envelope, given_release, lift_of, shapes_itself};
use super::slide::Pitch;
use super::synths::code_of;
use crate::dsp::{Frame, Glide, flush, frames};
use crate::sound::{FULL_SEND, Param, Sound, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NoteRole {
    /// It runs its course. Those of the latest hit still follow the snippet.
    Hit {
        latest: bool,
    },
    Held {
        key: u8,
    },
    Sustained,
    /// It has been let go, and runs through its release.
    Released,
    /// It makes way for another note.
    Fading,
}

/// Which of the notes of a hit one is.
#[derive(Clone, Copy)]
pub(super) struct Member {
    /// Its place in the chord.
    pub index: usize,
    /// Its place among those in unison, and how many they are.
    pub rank: u8,
    pub unison: u8,
}

#[derive(Clone, Copy)]
pub(super) struct Note {
    pub source: Source,
    /// The kind of synth that plays it.
    pub kind: usize,
    pub role: NoteRole,
    pub member: Member,
    /// As written, and the factor that `.detune` and `.unison` put on that.
    pub pitch: Pitch,
    detuning: f64,
    /// The factor that its key's bend puts on both.
    pub bent: f64,
    pub pitched: bool,
    pub born: Frame,
    /// Velocity, and its share of a chord.
    weight: f32,
    /// The last sample that it gave.
    pub last: f32,
    /// The release that a lift will start. A drum has none, nor has a synth that shapes itself.
    lift: Option<Frame>,
    pub envelope: Envelope,
    /// The share of it that goes to the reverb.
    pub send: Glide,
}

/// The share of a sound that travels on the channels for the reverb.
pub(super) fn send_share(sound: &Sound) -> f32 {
    if sound.send > 0.0 { (sound.send / FULL_SEND).min(1.0) } else { 0.0 }
}

impl Note {
    /// `attack` is in milliseconds. The note is silent until [`Note::retune`] and [`Note::follow`] give it a level.
    pub fn new(sound: &Sound, kind: usize, member: Member, role: NoteRole, attack: f32, now: Frame, rate: f32) -> Self {
        let attack = frames(attack, rate).max(1);
        let envelope = match role {
            NoteRole::Sustained => Envelope::continuous(sound, attack, now, rate),
            NoteRole::Hit { .. } => Envelope::hit(sound, attack, now, rate),
            _ => Envelope::held(sound, attack, now, rate),
        };
        Self {
            source: sound.source,
            kind,
            role,
            member,
            pitch: Pitch::default(),
            detuning: 1.0,
            bent: 1.0,
            pitched: false,
            born: now,
            weight: 0.0,
            last: 0.0,
            lift: None,
            envelope,
            send: Glide::steady(0.0),
        }
    }

    /// Makes it a note of `sound`. A chord, or a note in unison, is as loud as one note.
    pub fn retune(&mut self, sound: &Sound, pitch: Pitch) {
        let notes = sound.notes().len() * usize::from(self.member.unison);
        self.weight = Param::Gain.legal(sound.velocity.into()) / (notes as f32).sqrt();
        self.pitch = pitch;
        self.pitched = sound.is_pitched();
    }

    /// The frequency that sounds.
    #[inline]
    pub fn hz(&self, time: Frame) -> f64 {
        self.pitch.at(time) * self.detuning * self.bent
    }

    /// Takes its level, detuning, send and release from `sound`.
    pub fn follow(&mut self, sound: &Sound, now: Frame, glide: Frame, rate: f32) {
        let Some(code) = code_of(self.source) else { return };
        let Member { rank, unison, .. } = self.member;
        let place = if unison > 1 { f32::from(rank) / f32::from(unison - 1) - 0.5 } else { 0.0 };
        let cents = sound.get(Param::Detune) + place * sound.get(Param::UnisonSpread);
        self.detuning = if cents == 0.0 { 1.0 } else { (f64::from(cents) / 1200.0).exp2() };

        // A wave that stands still is an offset, and one past Nyquist an alias.
        let hz = (self.pitch.hz * self.detuning) as f32;
        let audible = if self.source.is_tuned() { hz.min((0.499 - hz / rate) * 50.0).clamp(0.0, 1.0) } else { 1.0 };
        self.envelope.level.to(flush(sound.get(Param::Gain) * self.weight * code.trim * audible), now, glide);
        self.send.to(send_share(sound), now, glide);

        let is_drum_key = matches!((self.source, self.role), (Source::Kit(_), NoteRole::Held { .. }));
        let ends_by_itself = is_drum_key && given_release(sound).is_none() || shapes_itself(sound);
        self.lift = (!ends_by_itself).then(|| lift_of(sound, rate));
    }

    /// Whether it is a hit whose gate is open on this frame.
    pub fn is_gated(&self, now: Frame) -> bool {
        matches!(self.role, NoteRole::Hit { .. }) && self.envelope.gate_end.is_some_and(|end| now < end)
    }

    /// Starts the release.
    pub fn let_go(&mut self, now: Frame) {
        self.role = NoteRole::Released;
        self.envelope.gate_end = Some(self.envelope.gate_end.map_or(now, |end| end.min(now)));
        if let Some(lift) = self.lift {
            self.envelope.let_go(now, lift);
        }
    }

    pub fn fade_out(&mut self, now: Frame, frames: Frame) {
        self.role = NoteRole::Fading;
        self.envelope.fade_out(now, frames);
    }
}
