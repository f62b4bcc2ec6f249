//! Sound that comes from outside the voice: what the agent hears. `input.rs` has the host's input.

use super::synth::{Play, Synth};
use crate::chunk::{Chunk, SILENCE};
use crate::dsp::{DcBlocker, Frame, approach, frames};
use crate::state::state;

/// Copies a span, but for what is not a number, absurdly loud, or too faint to matter.
pub(super) fn admit(from: &Chunk, play: &Play, faintest: f32, out: &mut Chunk) {
    for (out, &sample) in out[play.span.clone()].iter_mut().zip(&from[play.span.clone()]) {
        *out = if sample.abs() > faintest { sample.clamp(-64.0, 64.0) } else { 0.0 };
    }
}

/// Agents that echo each other can howl. Each time an echo reaches full scale it ducks by this factor, which is deep
/// enough for the howl to die away altogether before the gain has crept back.
const DUCK: f32 = 0.25;
const DUCK_SECONDS: f64 = 0.002;
/// Milliseconds for a duck to take effect, before the next.
const PATIENCE: f32 = 20.0;
const RECOVERY_DB_PER_SECOND: f32 = 4.0;
/// Anything fainter is silence, which leaves nothing for a howl to grow from.
const FAINTEST: f32 = 1e-7;

#[derive(Clone)]
pub struct Echo {
    blocker: DcBlocker,
    gain: f32,
    target: f32,
    next_duck: Frame,
    speed: f32,
    recovery: f32,
}

state!(Echo { blocker: nested, gain: value(1.0), target: value(1.0), next_duck: value, speed: fixed, recovery: fixed });

impl Synth for Echo {
    type Shared = ();

    fn new(sample_rate: f32) -> Self {
        Self {
            blocker: DcBlocker::new(sample_rate),
            gain: 1.0,
            target: 1.0,
            next_duck: 0,
            speed: approach(DUCK_SECONDS, sample_rate.into()) as f32,
            recovery: 10f32.powf(RECOVERY_DB_PER_SECOND / 20.0 / sample_rate),
        }
    }

    fn render(&mut self, (): &mut (), play: &Play, out: &mut Chunk) {
        admit(play.context.heard.get(play.copy).unwrap_or(&SILENCE), play, FAINTEST, out);
        self.blocker.process(&mut out[play.span.clone()], play.resumed);
        for offset in play.span.clone() {
            self.target = (self.target * self.recovery).min(1.0);
            self.gain += (self.target - self.gain) * self.speed;
            let sample = out[offset] * self.gain;
            if sample.abs() > 1.0 && play.time(offset) >= self.next_duck {
                self.target *= DUCK;
                self.next_duck = play.time(offset) + frames(PATIENCE, play.sample_rate);
            }
            out[offset] = sample.clamp(-1.0, 1.0);
        }
    }
}
