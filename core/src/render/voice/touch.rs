//! What a key's bend, pressure and timbre do to a note that it has struck.

use super::synths::Play;
use crate::chunk::{CHUNK, Chunk};
use crate::dsp::blocks::{blocks, load, store};
use crate::dsp::svf::{self, Mode, Svf};
use crate::dsp::{Frame, Glide, approach};
use crate::protocol::{Touch, Touches};
use crate::sound::{Param, Sound};
use fearless_simd::Simd;
use std::f32::consts::SQRT_2;

/// The time constant of each of the two stages that round off a controller's steps.
const SMOOTHING_SECONDS: f64 = 0.003;
/// A value this near its target has arrived: a hundredth of a cent, or -80 dB.
const ARRIVED: f32 = 1e-4;

/// A control after one stage of smoothing, and after two.
#[derive(Clone, Copy)]
struct Smoothed([f32; 2]);

impl Smoothed {
    /// Moves on by a chunk, and says whether it moved.
    fn follow(&mut self, target: f32, sample_rate: f32) -> bool {
        let [once, twice] = &mut self.0;
        if [*once, *twice] == [target; 2] {
            return false;
        }
        let speed = approach(SMOOTHING_SECONDS, f64::from(sample_rate) / CHUNK as f64) as f32;
        *once += (target - *once) * speed;
        *twice += (*once - *twice) * speed;
        if (target - *once).abs().max((target - *twice).abs()) < ARRIVED * target.abs().max(1.0) {
            self.0 = [target; 2];
        }
        true
    }

    fn value(self) -> f32 {
        self.0[1]
    }
}

/// One note's tie to its key. It goes on following the wheel through its release.
#[derive(Clone, Copy)]
pub(super) struct Touched {
    /// The note's own latest settings, with which it is retuned.
    pub sound: Sound,
    key: usize,
    touch: Touch,
    semitones: Smoothed,
    swell: Smoothed,
    /// Of the cutoff above the note.
    octaves: Smoothed,
    level: Glide,
    cutoff: Glide,
    /// For the mid and the side, if the note began with `.timbre`.
    filters: Option<[Svf; 2]>,
}

impl Touched {
    /// As the key is being played now. [`Touched::steer`] follows at once.
    pub fn new(sound: &Sound, key: u8, touches: &Touches) -> Self {
        let (key, touch) = key_in(touches, key);
        let [semitones, swell, octaves] = targets(sound, &touch, touches).map(|target| Smoothed([target; 2]));
        let filters = sound.has(Param::Timbre).then(Default::default);
        Self {
            sound: *sound,
            key,
            touch,
            semitones,
            swell,
            octaves,
            level: Glide::default(),
            cutoff: Glide::default(),
            filters,
        }
    }

    /// Goes over to another key, as in a legato.
    pub fn pass_to(&mut self, key: u8, touches: &Touches) {
        (self.key, self.touch) = key_in(touches, key);
    }

    /// Whether only the pedal holds its key.
    pub fn is_pedalled(&self) -> bool {
        self.touch.is_pedalled
    }

    /// The factor on its frequency.
    pub fn ratio(&self) -> f64 {
        (f64::from(self.semitones.value()) / 12.0).exp2()
    }

    /// Moves on by a chunk, and says whether the bend has moved.
    #[inline]
    pub fn begin_chunk(&mut self, touches: &Touches, sample_rate: f32) -> bool {
        if touches.keys[self.key].press == self.touch.press {
            self.touch = touches.keys[self.key];
        }
        let [semitones, swell, octaves] = targets(&self.sound, &self.touch, touches);
        self.swell.follow(swell, sample_rate);
        self.octaves.follow(octaves, sample_rate);
        self.filters.iter_mut().flatten().for_each(|filter| _ = filter.settle());
        self.semitones.follow(semitones, sample_rate)
    }

    /// Sets the level and the cutoff off for a note that will be at `hz` in so many frames.
    #[inline]
    pub fn steer(&mut self, hz: f32, now: Frame, frames: Frame, sample_rate: f32) {
        // An oscillator that is bent past Nyquist would stop there, and whistle.
        let may_pass = self.semitones.value() > 0.0 && self.sound.source.is_tuned();
        let audible = if may_pass { ((0.499 - hz / sample_rate) * 50.0).clamp(0.0, 1.0) } else { 1.0 };
        self.level.to(self.swell.value() * audible, now, frames);
        if self.filters.is_some() {
            self.cutoff.to(svf::warp(hz * self.octaves.value().exp2(), sample_rate), now, frames);
        }
    }

    /// Filters and scales a span of the note's mid, which is channel 0, or of its side.
    #[inline(always)]
    pub fn apply<S: Simd>(&mut self, simd: S, play: &Play, channel: usize, wave: &mut Chunk) {
        if let Some(filters) = &mut self.filters {
            for offset in play.span.clone() {
                wave[offset] =
                    filters[channel].next(Mode::Low, wave[offset], self.cutoff.at(play.time(offset)), SQRT_2);
            }
        }
        if !self.level.rests_at(1.0, play.start) {
            for at in blocks(&play.span) {
                store(load(simd, wave, at) * self.level.block(simd, play.start, at), wave, at);
            }
        }
    }
}

fn key_in(touches: &Touches, key: u8) -> (usize, Touch) {
    let key = usize::from(key) % touches.keys.len();
    (key, touches.keys[key])
}

/// The semitones of the bend, the factor on the level, and the octaves of the cutoff.
#[inline]
fn targets(sound: &Sound, touch: &Touch, touches: &Touches) -> [f32; 3] {
    let range = sound.has(Param::BendRange).then(|| sound.get(Param::BendRange));
    let swell = touch.volume * (1.0 - sound.get(Param::Pressure) * (1.0 - touch.pressure));
    [touches.semitones(touch, range), swell, sound.get(Param::Timbre) * touch.timbre]
}
