//! `.drive` with no aliases: the same curve, oversampled.

use super::effect::{CONTROLS, Change, Effect};
use crate::chunk::{SILENCE, Span};
use crate::dsp::blocks::{F32x16, Row, blocks, load, store};
use crate::dsp::shaper::{Curve, Gains, Saturate, Shaper};
use crate::dsp::{DcBlocker, Frame, Glide, QUIET};
use crate::render::voice::context::NOMINAL;
use crate::sound::{Param, VoiceNeeds};
use crate::state::state;
use fearless_simd::prelude::*;

const AMOUNT: usize = 0;
/// The peak that the signal is expected to have, so that a quieter voice is not also a cleaner one.
const LEVEL: usize = 1;
/// The shaper is a few frames late, so with no drive the signal fades over to a way round it.
const ENGAGED: usize = 2;

#[derive(Clone)]
pub struct CleanDrive {
    controls: [Glide; CONTROLS],
    /// Only for code that can drive.
    shaper: Option<Box<Shaper>>,
    /// A wave that is not symmetrical comes out of the curve with an offset.
    blocker: DcBlocker,
}

state!(CleanDrive { controls: value, shaper: nested, blocker: nested }, after_adopt: Self::keep_shaper);

impl CleanDrive {
    /// Code that no longer drives still has to fade the drive out.
    fn keep_shaper(&mut self, old: &mut Self) {
        if self.shaper.is_none() {
            self.shaper = old.shaper.take();
        }
    }

    fn is_ringing(&self) -> bool {
        self.blocker.offset().abs() > QUIET || self.shaper.as_ref().is_some_and(|shaper| shaper.rings_above(QUIET))
    }
}

impl Effect for CleanDrive {
    const SWITCH: Param = Param::Drive;
    const FADES: [bool; CONTROLS] = [false, false, true];

    fn is_allowed(needs: &VoiceNeeds) -> bool {
        needs.params.contains(Self::SWITCH) && needs.oversamples
    }

    fn new(needs: &VoiceNeeds, sample_rate: f32) -> Self {
        let shaper = Self::is_allowed(needs).then(Box::default);
        Self { controls: Default::default(), shaper, blocker: DcBlocker::new(sample_rate) }
    }

    fn controls(&self) -> &[Glide; CONTROLS] {
        &self.controls
    }

    fn follow(&mut self, change: &Change, on: bool) {
        let (now, amount) = (change.now(), change.sound.get(Param::Drive));
        let on = on && amount > 0.0;
        let was_on = !self.controls[ENGAGED].rests_at(0.0, now);
        let glide = if was_on { change.glide } else { 0 };
        // With no share of this note, the channel holds only earlier ones, which keep their level.
        if (on || was_on) && change.share > 0.0 {
            self.controls[LEVEL].to(NOMINAL * change.sound.get(Param::Gain) * change.share, now, glide);
        }
        if on {
            self.controls[AMOUNT].to(amount, now, glide);
        }
        self.controls[ENGAGED].to(f32::from(on), now, change.switch());
    }

    fn is_in_use(&self, now: Frame) -> bool {
        self.is_ringing() || !self.controls[ENGAGED].rests_at(0.0, now)
    }

    /// A signal that peaks at the level meets the curve at 1 + the amount, and comes out with the same peak.
    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, span: &Span, Row(signal): &mut Row, controls: [&Row; CONTROLS]) {
        let Some(shaper) = &mut self.shaper else { return };
        let [Row(amount), Row(level), Row(engaged)] = controls;
        let mut added = SILENCE;
        // An agent's voices without drive come through here too.
        if engaged[span.clone()].iter().any(|share| *share != 0.0) || **shaper != Shaper::default() {
            let (mut push, mut wet, mut dry) = (SILENCE, SILENCE, SILENCE);
            for at in blocks(span) {
                let (amount, level, engaged) = (load(simd, amount, at), load(simd, level, at), load(simd, engaged, at));
                let (peak, share) = (amount + 1.0, amount.min(1.0));
                store(peak / level.max(1e-6), &mut push, at);
                store(level * Saturate::prepare(peak) / peak * share * engaged, &mut wet, at);
                store((-share + 1.0) * engaged, &mut dry, at);
                let silence = F32x16::splat(simd, 0.0);
                store(engaged.simd_gt(0.0).select(load(simd, signal, at), silence), &mut added, at);
            }
            shaper.process::<S, Saturate>(simd, span, &mut added, Gains { push: &push, wet: &wet, dry: &dry });
            for at in blocks(span) {
                store(load(simd, &added, at) - load(simd, signal, at) * load(simd, engaged, at), &mut added, at);
            }
        }
        // Only what the drive adds is filtered, so that with none the signal is left as it is.
        self.blocker.process(&mut added[span.clone()], span.start > 0);
        for at in blocks(span) {
            store(load(simd, signal, at) + load(simd, &added, at), signal, at);
        }
    }

    #[inline]
    fn end_chunk(&mut self, _: Frame, _: f32) -> bool {
        self.is_ringing()
    }
}
