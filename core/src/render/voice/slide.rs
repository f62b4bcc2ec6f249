//! `.glide`: pitches that slide from those of the last hit, evenly in semitones.

use crate::dsp::{Frame, Glide, frames};
use crate::limits::CHORD;
use crate::sound::{Param, Sound, Source};
use crate::state::state;

/// A frequency, and the octaves by which a slide is still short of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Pitch {
    pub hz: f64,
    pub slide: Glide,
}

impl Pitch {
    pub fn steady(hz: f64) -> Self {
        Self { hz, slide: Glide::steady(0.0) }
    }

    #[inline]
    pub fn at(&self, time: Frame) -> f64 {
        if self.is_sliding(time) { self.hz * f64::from(self.slide.at(time)).exp2() } else { self.hz }
    }

    #[inline]
    pub fn is_sliding(&self, time: Frame) -> bool {
        !self.slide.rests_at(0.0, time)
    }

    fn slide_to(self, hz: f64, now: Frame, frames: Frame) -> Self {
        let octaves = (self.at(now) / hz).log2() as f32;
        match () {
            _ if hz == self.hz => self,
            // Nothing slides to or from silence.
            _ if !octaves.is_finite() => Self::steady(hz),
            _ => Self { hz, slide: Glide::line(octaves, 0.0, now, frames) },
        }
    }
}

/// What one copy remembers in order to slide.
#[derive(Clone)]
pub(super) struct Slides {
    /// Of the latest hit, by place in its chord.
    pub pitches: [Pitch; CHORD],
    count: usize,
    /// The latest settings, with which a sliding note is retuned in each chunk.
    pub sound: Sound,
}

state!(Slides { pitches: value, count: value, sound: value(Sound::new(Source::Silence)) });

impl Slides {
    pub fn new() -> Self {
        Self { pitches: Default::default(), count: 0, sound: Sound::new(Source::Silence) }
    }

    /// Sets off for the pitches of `sound`. Where the last chord had fewer notes, its highest stands in.
    pub fn aim(&mut self, sound: &Sound, now: Frame, sample_rate: f32) {
        let length = frames(sound.get(Param::Glide), sample_rate);
        let before = self.pitches;
        for (index, (pitch, &hz)) in self.pitches.iter_mut().zip(sound.notes()).enumerate() {
            *pitch = before[index.min(self.count.saturating_sub(1))].slide_to(hz, now, length);
        }
        self.count = sound.notes().len();
    }
}
