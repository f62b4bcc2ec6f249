//! The level of one note through time. Each segment is a [`Glide`], so the whole is a function of the frame.

use super::context::FADE;
use super::synths::{Ending, code_of};
use crate::chunk::{CHUNK, Chunk, Span};
use crate::dsp::blocks::{F32x16, WHOLE, blocks, inside, load, smoothstep, store};
use crate::dsp::waves::rise;
use crate::dsp::{Frame, Glide, frames};
use crate::sound::{Param, Sound};
use fearless_simd::prelude::*;

/// Lengths in milliseconds.
const SHORTEST_ATTACK: f32 = 0.1;
const SHORTEST_DECAY: f32 = 1.0;
/// The release of a key, and the fade after a gate, where the snippet gives no envelope.
const DEFAULT_LIFT: f32 = 80.0;
const DEFAULT_FADE: f32 = 10.0;
/// The gate of a written synth's hit that has no length, as that of a trigger has not.
const DEFAULT_GATE: f32 = 100.0;

#[derive(Clone, Copy)]
pub(super) struct Envelope {
    /// It rises from 0 to 1, but no further than `attack_top`, which is where a gate leaves it.
    pub attack: Glide,
    pub attack_top: f32,
    /// It falls from 1 to 0 on the way to the sustain level, but no further than `decay_floor`.
    pub decay: Glide,
    pub decay_floor: f32,
    pub sustain: f32,
    /// It falls from 1 to 0 through the release, and is above 1 before it.
    pub release: Glide,
    /// A fade with no corners: in for a continuous voice, and out for a note that has to go.
    pub fade: Glide,
    pub level: Glide,
    /// The frame on which its gate closes, if that is known.
    pub gate_end: Option<Frame>,
}

/// The attack that a sound asks for, in milliseconds.
pub(super) fn attack_of(sound: &Sound) -> f32 {
    match sound.get(Param::Attack) {
        _ if sound.has(Param::AdsrAttack) => sound.get(Param::AdsrAttack).max(SHORTEST_ATTACK),
        _ if shapes_itself(sound) => 0.0,
        _ if !is_shaped(sound) => SHORTEST_ATTACK,
        ..0.0 => Param::Attack.default_value() as f32,
        attack => attack.max(SHORTEST_ATTACK),
    }
}

/// The release that the snippet gave, in milliseconds.
pub(super) fn given_release(sound: &Sound) -> Option<f32> {
    if sound.has(Param::AdsrAttack) {
        return Some(sound.get(Param::AdsrRelease).max(FADE));
    }
    (sound.has(Param::Release) && sound.get(Param::Attack) >= 0.0).then(|| sound.get(Param::Release).max(FADE))
}

/// Whether it is a written synth that reads its gate, and that the snippet gave no envelope. It has none then but its
/// own, and its note lasts until it has died away.
pub(super) fn shapes_itself(sound: &Sound) -> bool {
    sound.written.reads_gate && given_release(sound).is_none() && !has_given_shape(sound)
}

fn has_given_shape(sound: &Sound) -> bool {
    (sound.has(Param::Attack) || sound.has(Param::Release)) && sound.get(Param::Attack) >= 0.0
}

/// The frames of the release that lifting a key starts.
pub(super) fn lift_of(sound: &Sound, sample_rate: f32) -> Frame {
    frames(given_release(sound).unwrap_or(DEFAULT_LIFT), sample_rate)
}

/// Whether a hit is under an envelope, rather than left to end by itself.
fn is_shaped(sound: &Sound) -> bool {
    has_given_shape(sound) || code_of(sound.source).is_none_or(|code| code.ending == Ending::Never)
}

impl Envelope {
    /// One that rises in `attack` frames and stays up. It is silent until it is given a level.
    pub fn held(sound: &Sound, attack: Frame, now: Frame, sample_rate: f32) -> Self {
        let mut envelope = Self {
            // The first frame is already one step up, so a hit is heard on its own frame.
            attack: Glide::line(0.0, 1.0, now - 1, attack),
            attack_top: 1.0,
            decay: Glide::steady(0.0),
            decay_floor: 0.0,
            sustain: 1.0,
            release: Glide::steady(1.0),
            fade: Glide::steady(1.0),
            level: Glide::steady(0.0),
            gate_end: None,
        };
        if sound.has(Param::AdsrAttack) {
            let decay = frames(sound.get(Param::AdsrDecay).max(SHORTEST_DECAY), sample_rate);
            envelope.decay = Glide::line(1.0, 0.0, now - 1 + attack, decay);
            envelope.sustain = sound.get(Param::AdsrSustain);
        }
        envelope
    }

    /// The same, but it fades in.
    pub fn continuous(sound: &Sound, attack: Frame, now: Frame, sample_rate: f32) -> Self {
        let held = Self::held(sound, attack, now, sample_rate);
        Self { attack: held.fade, fade: held.attack, ..held }
    }

    /// One that ends by itself: after its gate, or else straight after its attack and decay.
    pub fn hit(sound: &Sound, attack: Frame, now: Frame, sample_rate: f32) -> Self {
        let mut envelope = Self::held(sound, attack, now, sample_rate);
        if let Some(gate) = sound.gate {
            envelope.close_gate(sound, now + Frame::from(gate), sample_rate);
        } else if sound.has(Param::AdsrAttack) {
            envelope.close_gate(sound, now + attack + frames(sound.get(Param::AdsrDecay), sample_rate), sample_rate);
        } else if shapes_itself(sound) {
            envelope.close_gate(sound, now + frames(DEFAULT_GATE, sample_rate), sample_rate);
        } else if is_shaped(sound) {
            let release = frames(sound.get(Param::Release).max(SHORTEST_DECAY), sample_rate);
            envelope.release = Glide::line(1.0, 0.0, now - 1 + attack, release);
        }
        envelope
    }

    /// Plans the release for the frame `end`, from wherever the attack and the decay will have got to. It replaces an
    /// earlier plan that has not begun.
    pub fn close_gate(&mut self, sound: &Sound, end: Frame, sample_rate: f32) {
        self.gate_end = Some(end);
        self.attack_top = self.attack.at(end);
        self.decay_floor = self.decay.at(end).min(1.0);
        let fall = |milliseconds| Glide::line(1.0, 0.0, end, frames(milliseconds, sample_rate));
        (self.release, self.fade) = match given_release(sound) {
            Some(release) => (fall(release), Glide::steady(1.0)),
            None if shapes_itself(sound) => (Glide::steady(1.0), Glide::steady(1.0)),
            None => (Glide::steady(1.0), fall(DEFAULT_FADE)),
        };
    }

    /// Starts a release of `lift` frames now.
    pub fn let_go(&mut self, now: Frame, lift: Frame) {
        self.attack = Glide::steady(self.attack.at(now));
        self.decay_floor = self.decay.at(now).min(1.0);
        self.fade = Glide::steady(self.fade.at(now).min(1.0));
        self.release = Glide::line(1.0, 0.0, now, lift);
    }

    pub fn fade_out(&mut self, now: Frame, frames: Frame) {
        if !self.fade.rests_at(0.0, now + frames) {
            self.fade = Glide::line(self.fade.at(now).min(1.0), 0.0, now, frames);
        }
    }

    pub fn is_over(&self, now: Frame) -> bool {
        self.release.rests_at(0.0, now) || self.fade.rests_at(0.0, now)
    }

    /// About how far up it is, from 0 to 1.
    pub fn height(&self, now: Frame) -> f32 {
        let decay = self.decay.at(now).min(1.0).max(self.decay_floor);
        let held = self.attack.at(now).min(self.attack_top) * (self.sustain + (1.0 - self.sustain) * decay * decay);
        held * self.release.at(now).min(1.0).powi(2) * self.fade.at(now).min(1.0)
    }

    /// Whether its attack changes its level from this frame on.
    #[inline]
    pub fn rises(&self, now: Frame) -> bool {
        !self.attack.rests_at(1.0, now) || self.attack_top < 1.0
    }

    /// Whether its decay does.
    #[inline]
    pub fn decays(&self) -> bool {
        self.sustain != 1.0
    }

    /// Scales a span of `wave`, and adds it to `mix`.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, start: Frame, span: &Span, wave: &mut Chunk, mix: &mut Chunk) {
        let rising = self.rises(start);
        let fade_is_ahead = self.fade.target() == 0.0 && self.fade.at(start + CHUNK as Frame) >= 1.0;
        let fading = !self.fade.rests_at(1.0, start) && !fade_is_ahead;
        let decaying = self.decays();
        // With constants in the common case, the loop unrolls and loses its branches.
        if *span == WHOLE && !rising && !decaying && !fading {
            self.add(simd, start, &WHOLE, [false; 3], wave, mix);
        } else {
            self.add(simd, start, span, [rising, decaying, fading], wave, mix);
        }
    }

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, start: Frame, span: &Span, moving: [bool; 3], wave: &mut Chunk, mix: &mut Chunk) {
        let Self { attack, attack_top, decay, decay_floor, sustain, release, fade, level, .. } = *self;
        let [rising, decaying, fading] = moving;
        for at in blocks(span) {
            let fall = release.block(simd, start, at).min(1.0);
            let mut gain = level.block(simd, start, at) * fall * fall;
            if rising {
                gain *= rise(attack.block(simd, start, at).min(attack_top));
            }
            if decaying {
                let left = decay.block(simd, start, at).min(1.0).max(decay_floor);
                gain *= (left * left).mul_add(1.0 - sustain, sustain);
            }
            if fading {
                gain *= smoothstep(fade.block(simd, start, at).min(1.0));
            }
            let shaped = inside(simd, span, at).select(load(simd, wave, at) * gain, F32x16::splat(simd, 0.0));
            store(shaped, wave, at);
            store(load(simd, mix, at) + shaped, mix, at);
        }
    }
}
