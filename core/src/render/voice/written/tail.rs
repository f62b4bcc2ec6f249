//! Tells from its level when a function has finished: a note after its gate has closed, or an effect after the notes.
//!
//! A function may keep any state, so nothing but its sound says that it is over. One that never dies away, such as a
//! synth whose only envelope is on its filter, is found out by its level not falling, and is faded.

use crate::chunk::{CHUNK, peak};
use crate::dsp::{Frame, frames};

/// Milliseconds over which levels are compared. They hold a whole cycle of the lowest note.
const WINDOW: f32 = 50.0;
/// A level has fallen once it is under this share of the lowest so far.
const FALLEN: f32 = 0.98;
/// The windows in which a sound must begin to fall.
const FIRST_WINDOWS: u32 = 3;
/// Milliseconds for which a sound that has been falling may stop doing so, as partials that beat do.
const LULL: f32 = 2000.0;
/// The longest tail, in milliseconds.
const LONGEST: f32 = 60_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Ringing,
    Silent,
    Endless,
}

/// What is known of the function whose tail it is.
pub(super) struct Patience {
    /// The level that counts as silence, and the frames for which that must last.
    pub floor: f32,
    pub silence: Frame,
    /// The frames for which it can hold a sound back.
    pub memory: Frame,
    /// Whether there is a reason to wait for a sound that has not begun to fall.
    pub is_expected_to_fall: bool,
}

/// The default has heard nothing. Its times are in frames.
#[derive(Clone, Copy, Default)]
pub(in crate::render::voice) struct Tail {
    chunk_peak: f32,
    window_peak: f32,
    lowest: Option<f32>,
    has_fallen: bool,
    was_expected_to_fall: bool,
    /// Since the level last fell.
    windows: u32,
    in_window: Frame,
    silent_for: Frame,
    age: Frame,
}

impl Tail {
    #[inline(always)]
    pub fn hear(&mut self, samples: &[f32]) {
        self.chunk_peak = self.chunk_peak.max(peak(samples));
    }

    /// After a chunk that it has heard all of.
    pub(super) fn judge(&mut self, patience: &Patience, rate: f32) -> Verdict {
        // What is left when the envelopes have finished must show for itself that it falls.
        if std::mem::replace(&mut self.was_expected_to_fall, patience.is_expected_to_fall)
            && !patience.is_expected_to_fall
        {
            *self = Self { chunk_peak: self.chunk_peak, age: self.age, ..Self::default() };
        }
        let (level, chunk) = (std::mem::take(&mut self.chunk_peak), CHUNK as Frame);
        self.silent_for = if level < patience.floor { self.silent_for + chunk } else { 0 };
        (self.window_peak, self.in_window, self.age) =
            (self.window_peak.max(level), self.in_window + chunk, self.age + chunk);

        // Each window holds an echo, so that the gaps between them are not taken for a fall.
        let window = frames(WINDOW, rate).max(patience.memory);
        if self.in_window >= window {
            let level = std::mem::take(&mut self.window_peak);
            (self.in_window, self.windows) = (0, self.windows + 1);
            if self.lowest.is_none_or(|lowest| level < FALLEN * lowest) {
                self.has_fallen = self.lowest.replace(level).is_some();
                self.windows = 0;
            }
        }
        let lull = if self.has_fallen || patience.is_expected_to_fall { frames(LULL, rate) } else { 0 };
        let is_stuck = self.windows >= FIRST_WINDOWS && Frame::from(self.windows) * window >= lull;
        match () {
            _ if self.silent_for > patience.silence.saturating_add(patience.memory) => Verdict::Silent,
            _ if is_stuck || self.age >= frames(LONGEST, rate) => Verdict::Endless,
            _ => Verdict::Ringing,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: f32 = 48_000.0;

    /// The verdict on a level through time, and the second at which it comes.
    fn ending(memory: Frame, level: impl Fn(f32) -> f32) -> (Verdict, f32) {
        let (mut tail, patience) =
            (Tail::default(), Patience { floor: 1e-4, silence: 0, memory, is_expected_to_fall: false });
        let verdicts = (0..).map(|chunk| (chunk * CHUNK) as f32 / RATE).map(|time| {
            tail.hear(&[level(time)]);
            (tail.judge(&patience, RATE), time)
        });
        verdicts.into_iter().find(|(verdict, _)| *verdict != Verdict::Ringing).unwrap()
    }

    #[test]
    fn what_dies_away_is_heard_out_even_if_it_beats_or_echoes() {
        // e^-t reaches 1e-4 after 9.21 s.
        let (verdict, time) = ending(0, |time| (-time).exp());
        assert!(verdict == Verdict::Silent && (time - 9.21).abs() < 0.01, "{verdict:?} at {time}");
        let (verdict, time) = ending(0, |time| (-time).exp() * (0.6 + 0.4 * (6.0 * time).cos()));
        assert!(verdict == Verdict::Silent && time > 7.5, "{verdict:?} at {time}");
        // Echoes that halve every half second: the fourteenth, at 6.5 s, is the last over the floor.
        let (verdict, time) =
            ending(24_000, |time| if time % 0.5 < 0.01 { 0.5f32.powf((2.0 * time).floor()) } else { 0.0 });
        assert!(verdict == Verdict::Silent && (time - 7.0).abs() < 0.05, "{verdict:?} at {time}");
    }

    #[test]
    fn what_does_not_die_away_is_found_out() {
        let (verdict, time) = ending(0, |_| 0.5);
        assert!(verdict == Verdict::Endless && time < 0.25, "{verdict:?} at {time}");
        let (verdict, time) = ending(0, |time| (1.0 - time).max(0.5));
        assert!(verdict == Verdict::Endless && time < 2.7, "{verdict:?} at {time}");
    }
}
