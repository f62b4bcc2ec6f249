//! `.drive` at the sample rate, as format 1 has it.

use super::effect::{CONTROLS, Change, Effect};
use crate::chunk::Span;
use crate::dsp::blocks::Row;
use crate::dsp::drive::Drive;
use crate::dsp::{Frame, Glide};
use crate::render::voice::context::NOMINAL;
use crate::sound::{Param, VoiceNeeds};
use crate::state::state;
use fearless_simd::Simd;

const AMOUNT: usize = 0;
/// The peak that the signal is expected to have, so that a quieter voice is not also a cleaner one.
const LEVEL: usize = 1;

#[derive(Clone)]
pub struct DriveEffect {
    controls: [Glide; CONTROLS],
    drive: Drive,
}

state!(DriveEffect { controls: value, drive: nested });

impl Effect for DriveEffect {
    const SWITCH: Param = Param::Drive;

    fn is_allowed(needs: &VoiceNeeds) -> bool {
        needs.params.contains(Self::SWITCH) && !needs.oversamples
    }

    fn new(_: &VoiceNeeds, sample_rate: f32) -> Self {
        Self { controls: Default::default(), drive: Drive::new(sample_rate) }
    }

    fn controls(&self) -> &[Glide; CONTROLS] {
        &self.controls
    }

    fn follow(&mut self, change: &Change, on: bool) {
        let now = change.now();
        let amount = if on { change.sound.get(Param::Drive) } else { 0.0 };
        let was_on = !self.controls[AMOUNT].rests_at(0.0, now);
        if amount > 0.0 || was_on {
            // With no share of this note, the channel holds only earlier ones, which keep their level.
            if change.share > 0.0 {
                let level = NOMINAL * change.sound.get(Param::Gain) * change.share;
                self.controls[LEVEL].to(level, now, if was_on { change.glide } else { 0 });
            }
            self.controls[AMOUNT].to(amount, now, if was_on && amount > 0.0 { change.glide } else { change.switch() });
        }
    }

    fn is_in_use(&self, now: Frame) -> bool {
        self.drive.is_ringing() || !self.controls[AMOUNT].rests_at(0.0, now)
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, span: &Span, signal: &mut Row, controls: [&Row; CONTROLS]) {
        self.drive.process(simd, span, &mut signal.0, &controls[AMOUNT].0, &controls[LEVEL].0);
    }

    #[inline]
    fn end_chunk(&mut self, _: Frame, _: f32) -> bool {
        self.drive.is_ringing()
    }
}
