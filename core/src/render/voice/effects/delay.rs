//! `.delay`: echoes whose length follows the tempo.

use super::effect::{CONTROLS, Change, Effect};
use crate::chunk::Span;
use crate::dsp::blocks::Row;
use crate::dsp::{Delay, Frame, Glide, frames};
use crate::render::voice::context::{FADE, VoiceClock};
use crate::sound::{Param, VoiceNeeds};
use crate::state::{State, state};
use crate::warning::Warning;
use fearless_simd::Simd;

const SEND: usize = 0;
const FEEDBACK: usize = 1;
/// It closes in a cut.
const GATE: usize = 2;
const AT_REST: [Glide; CONTROLS] = [Glide::steady(0.0), Glide::steady(0.0), Glide::steady(1.0)];

const SHORTENED: Warning = Warning::new(
    "a delay of {} s does not fit its line, so it plays as {} s; in format 2 a delay is as long as written",
);
const PAST_LIMIT: Warning = Warning::new("a delay of {} s is past the limit of memory for delays, so it plays as {} s");

#[derive(Clone)]
pub struct DelayEffect {
    controls: [Glide; CONTROLS],
    /// In whole notes. Zero until it is first turned on.
    length: f32,
    warned: bool,
    delay: Delay,
}

state!(DelayEffect { controls: value(AT_REST), length: value, warned: value, delay: nested });

impl DelayEffect {
    /// A length that does not fit is halved until it does, so that the echoes stay on the grid.
    fn follow_tempo(&mut self, clock: &VoiceClock) {
        let frames_of = |wholes: f32| 4.0 * f64::from(wholes) / clock.context.beats_per_frame;
        let mut frames = frames_of(self.length.min(clock.delay_limit));
        if frames.is_finite() && clock.delay_frames > 0 {
            let is_cut = self.length > clock.delay_limit || frames > clock.delay_frames as f64;
            while frames > clock.delay_frames as f64 {
                frames /= 2.0;
            }
            self.delay.set_length((frames + 0.5) as usize);
            if is_cut && !std::mem::replace(&mut self.warned, true) {
                let seconds = [frames_of(self.length), frames].map(|frames| frames / f64::from(clock.sample_rate));
                clock.warnings.raise(if clock.delay_limit.is_finite() { SHORTENED } else { PAST_LIMIT }.with(seconds));
            }
        }
    }
}

impl Effect for DelayEffect {
    const SWITCH: Param = Param::DelayLength;
    const FADES: [bool; CONTROLS] = [true, false, true];

    fn new(needs: &VoiceNeeds, sample_rate: f32) -> Self {
        let delay = Delay::new(needs.delay_frames(sample_rate), sample_rate);
        Self { controls: AT_REST, length: 0.0, warned: false, delay }
    }

    fn controls(&self) -> &[Glide; CONTROLS] {
        &self.controls
    }

    fn follow(&mut self, change: &Change, on: bool) {
        let length = change.sound.get(Param::DelayLength);
        let on = on && length > 0.0;
        self.controls[SEND].to(f32::from(on), change.now(), change.switch());
        if on {
            self.controls[FEEDBACK].to(change.sound.get(Param::DelayFeedback), change.now(), change.glide);
            if std::mem::replace(&mut self.length, length) == 0.0 {
                self.follow_tempo(change.clock);
            }
        }
    }

    fn is_in_use(&self, now: Frame) -> bool {
        self.delay.is_ringing() || !self.controls[SEND].rests_at(0.0, now)
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, _: S, span: &Span, signal: &mut Row, controls: [&Row; CONTROLS]) {
        self.delay.process(span.clone(), &mut signal.0, &controls[SEND].0, &controls[FEEDBACK].0, &controls[GATE].0);
    }

    #[inline]
    fn begin_chunk(&mut self, clock: &VoiceClock) {
        if self.length > 0.0 {
            self.follow_tempo(clock);
        }
    }

    /// The echoes of a cut are forgotten at the end of the chunk in which they have faded out.
    #[inline]
    fn end_chunk(&mut self, now: Frame, sample_rate: f32) -> bool {
        if self.controls[GATE].rests_at(0.0, now) {
            self.delay.reset();
            self.controls[GATE].to(1.0, now, frames(FADE, sample_rate));
        }
        self.delay.is_ringing()
    }

    fn cut(&mut self, now: Frame, sample_rate: f32) {
        self.controls[GATE].to(0.0, now, frames(FADE, sample_rate));
    }
}
