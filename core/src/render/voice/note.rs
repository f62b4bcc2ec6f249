//! One note: what it plays, and its envelope.

use super::synths::{Ending, Play, row_of};
use super::{Param, Sound, Source};
use crate::chunk::{Chunk, Span};
use crate::dsp::blocks::{F32x16, WHOLE, blocks, inside, load, smoothstep, store};
use crate::dsp::{Frame, Glide, frames};
use fearless_simd::prelude::*;

/// Lengths in milliseconds.
const SHORTEST_ATTACK: f32 = 0.1;
const SHORTEST_DECAY: f32 = 1.0;
/// The shortest fade that does not click, for a note that ends when it did not expect to.
pub(super) const FADE: f32 = 5.0;
const DEFAULT_LIFT: f32 = 80.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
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

#[derive(Clone, Copy)]
pub(super) struct Note {
    pub source: Source,
    pub player: usize,
    pub role: Role,
    /// Its place in the chord.
    pub index: usize,
    pub hz: f64,
    pub pitched: bool,
    pub born: Frame,
    /// Velocity, and its share of a chord.
    pub weight: f32,
    /// The last sample that it gave.
    pub last: f32,
    /// The release that a lift will start. A drum has none: it plays to its end.
    lift: Option<Frame>,
    attack: Glide,
    release: Glide,
    fade: Glide,
    level: Glide,
}

/// The attack that a sound asks for, in milliseconds.
pub(super) fn attack_of(sound: &Sound) -> f32 {
    match sound.get(Param::Attack) {
        _ if !is_shaped(sound) => SHORTEST_ATTACK,
        ..0.0 => Param::Attack.default_value() as f32,
        attack => attack.max(SHORTEST_ATTACK),
    }
}

/// Whether a hit is under an envelope, rather than left to end by itself.
fn is_shaped(sound: &Sound) -> bool {
    let given = (sound.has(Param::Attack) || sound.has(Param::Release)) && sound.get(Param::Attack) >= 0.0;
    given || row_of(sound.source).is_none_or(|row| row.ending == Ending::Never)
}

impl Note {
    /// `attack` is in milliseconds. The note is silent until [`Note::follow`] gives it a level.
    pub fn new(sound: &Sound, player: usize, index: usize, role: Role, attack: f32, now: Frame, rate: f32) -> Self {
        let attack = frames(attack, rate).max(1);
        // The first frame is already one step up, so a hit is heard on its own frame.
        let (mut rise, mut fade) = (Glide::line(0.0, 1.0, now - 1, attack), Glide::steady(1.0));
        let mut release = Glide::steady(1.0);
        match role {
            Role::Sustained => (rise, fade) = (fade, rise),
            Role::Hit { .. } if is_shaped(sound) => {
                let decay = frames(sound.get(Param::Release).max(SHORTEST_DECAY), rate);
                release = Glide::line(1.0, 0.0, now - 1 + attack, decay);
            }
            _ => {}
        }
        Self {
            source: sound.source,
            player,
            role,
            index,
            hz: sound.notes()[index],
            pitched: sound.is_pitched(),
            born: now,
            weight: Self::weight_in(sound),
            last: 0.0,
            lift: None,
            attack: rise,
            release,
            fade,
            level: Glide::steady(0.0),
        }
    }

    /// A chord is as loud as one note.
    pub fn weight_in(sound: &Sound) -> f32 {
        Param::Gain.legal(sound.velocity.into()) / (sound.notes().len() as f32).sqrt()
    }

    /// Takes its level and its release from `sound`.
    pub fn follow(&mut self, sound: &Sound, now: Frame, glide: Frame, rate: f32) {
        let Some(row) = row_of(self.source) else { return };
        // A wave that stands still is an offset, and one past Nyquist an alias.
        let audible = if self.source.is_tuned() {
            (self.hz as f32).min((0.499 - self.hz as f32 / rate) * 50.0).clamp(0.0, 1.0)
        } else {
            1.0
        };
        self.level.to(crate::dsp::flush(sound.get(Param::Gain) * self.weight * row.trim * audible), now, glide);

        let given = sound.has(Param::Release) && sound.get(Param::Attack) >= 0.0;
        let one_shot = !given && matches!((self.source, self.role), (Source::Kit(_), Role::Held { .. }));
        let lift = if given { sound.get(Param::Release).max(FADE) } else { DEFAULT_LIFT };
        self.lift = (!one_shot).then(|| frames(lift, rate));
    }

    /// Starts the release, from wherever the attack has got to.
    pub fn let_go(&mut self, now: Frame) {
        self.role = Role::Released;
        if let Some(lift) = self.lift {
            self.attack = Glide::steady(self.attack.at(now));
            self.fade = Glide::steady(self.fade.at(now));
            self.release = Glide::line(1.0, 0.0, now, lift);
        }
    }

    pub fn fade_out(&mut self, now: Frame, frames: Frame) {
        self.role = Role::Fading;
        if !self.fade.rests_at(0.0, now + frames) {
            self.fade = Glide::line(self.fade.at(now), 0.0, now, frames);
        }
    }

    pub fn is_over(&self, now: Frame) -> bool {
        self.release.rests_at(0.0, now) || self.fade.rests_at(0.0, now)
    }

    /// About how far up its envelope it is, from 0 to 1.
    pub fn height(&self, now: Frame) -> f32 {
        self.attack.at(now) * self.release.at(now).min(1.0).powi(2) * self.fade.at(now)
    }

    /// It falls from 1 to 0 through the release, and is above 1 before it.
    pub fn release(&self) -> Glide {
        self.release
    }

    /// Adds `wave` under the envelope to `mix`.
    #[inline(always)]
    pub fn shape<S: Simd>(&mut self, simd: S, play: &Play, wave: &mut Chunk, mix: &mut Chunk) {
        let (rising, fading) = (!self.attack.rests_at(1.0, play.start), !self.fade.rests_at(1.0, play.start));
        // With constants in the common case, the loop unrolls and loses its branches.
        if play.span == WHOLE && !rising && !fading {
            self.add(simd, play.start, &WHOLE, (false, false), wave, mix);
        } else {
            self.add(simd, play.start, &play.span, (rising, fading), wave, mix);
        }
    }

    #[inline(always)]
    fn add<S: Simd>(
        &mut self,
        simd: S,
        start: Frame,
        span: &Span,
        moving: (bool, bool),
        wave: &mut Chunk,
        mix: &mut Chunk,
    ) {
        let (Self { attack, release, fade, level, .. }, (rising, fading)) = (*self, moving);
        for at in blocks(span) {
            let fall = release.block(simd, start, at).min(1.0);
            let mut gain = level.block(simd, start, at) * fall * fall;
            if rising {
                // It leaves zero at a slope of 1, for a prompt start, and arrives level.
                let rise = attack.block(simd, start, at);
                gain *= rise * rise.mul_add(-rise + 1.0, 1.0);
            }
            if fading {
                gain *= smoothstep(fade.block(simd, start, at));
            }
            let shaped = inside(simd, span, at).select(load(simd, wave, at) * gain, F32x16::splat(simd, 0.0));
            store(shaped, wave, at);
            store(load(simd, mix, at) + shaped, mix, at);
        }
        self.last = wave[span.end - 1];
    }
}
