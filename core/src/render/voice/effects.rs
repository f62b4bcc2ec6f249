//! What one copy's notes go through: filters, then drive, then delay.

use super::cutoffs::{Bite, Clock, Sweep};
use super::note::FADE;
use super::{NOMINAL, Param, Sound, VoiceNeeds};
use crate::chunk::{CHUNK, Span};
use crate::dsp::blocks::{LANES, Row, WHOLE};
use crate::dsp::drive::Drive;
use crate::dsp::svf::{self, Mode, Settings, Svf};
use crate::dsp::{Delay, Frame, Glide, QUIET, frames};
use crate::sound::ParamSet;
use crate::state::{State, state};
use fearless_simd::prelude::*;

/// Each filter's mode, the parameter that turns it on, and its resonance.
const FILTERS: [(Mode, Param, Param); 4] = [
    (Mode::Low, Param::SweepPeriod, Param::SweepResonance),
    (Mode::Low, Param::Lowpass, Param::LowpassResonance),
    (Mode::High, Param::Highpass, Param::HighpassResonance),
    (Mode::Band, Param::Bandpass, Param::BandpassResonance),
];
const SWEEP: usize = 0;
const LOWPASS: usize = 1;

/// Milliseconds in which an effect comes in or goes out.
const SWITCH: f32 = 10.0;

/// An effect has up to three controls: a filter its cutoff, damping and mix; the drive its amount and level; the
/// delay its send, feedback and gate.
const CONTROLS: usize = 3;
/// The last control, like the delay's send, is a fade between 0 and 1.
const FADES: usize = 2;
const DRIVE: usize = FILTERS.len();
const DELAY: usize = DRIVE + 1;
const STAGES: usize = DELAY + 1;

/// Which effects a bank runs.
#[derive(Clone, Copy, Default)]
pub(super) struct Chain([bool; STAGES]);

impl Chain {
    pub fn new(params: ParamSet) -> Self {
        Self(std::array::from_fn(|stage| match stage {
            DRIVE => params.contains(Param::Drive),
            DELAY => params.contains(Param::DelayLength),
            filter => params.contains(FILTERS[filter].1),
        }))
    }

    /// Adds what `effects` is still using, so that it can fade out.
    pub fn include(&mut self, effects: &Effects, now: Frame) {
        for (stage, runs) in self.0.iter_mut().enumerate() {
            let rings = stage == DRIVE && effects.drive.is_ringing() || stage == DELAY && effects.delay.is_ringing();
            *runs |= rings || effects.is_on(stage, now);
        }
    }
}

/// The controls of a group of copies, frame by frame.
#[derive(Clone)]
pub(super) struct Tracks {
    rows: Box<[Row]>,
    lanes: usize,
    /// For each filter, a bit for each lane whose cutoff and damping hold still all chunk, and those in place of its rows.
    steady: [(u32, [[f32; 2]; LANES]); FILTERS.len()],
}

state!(Tracks { rows: scratch, lanes: fixed, steady: value + no_reset + no_adopt });

impl Tracks {
    pub fn new(lanes: usize) -> Self {
        Self { rows: vec![Row::SILENT; STAGES * CONTROLS * lanes].into(), lanes, steady: Default::default() }
    }

    #[inline(always)]
    fn of(&self, stage: usize, control: usize) -> &[Row] {
        &self.rows[(stage * CONTROLS + control) * self.lanes..][..self.lanes]
    }

    /// Writes the rows of a filter's steady lanes after all, for a group in which another lane moves.
    #[inline(always)]
    fn spell_out(&mut self, stage: usize, lanes: usize) {
        let (steady, settings) = &self.steady[stage];
        for (lane, &[cutoff, damping]) in settings[..lanes].iter().enumerate() {
            if steady >> lane & 1 == 1 {
                for (control, value) in [cutoff, damping, 1.0].into_iter().enumerate() {
                    self.rows[(stage * CONTROLS + control) * self.lanes + lane].0.fill(value);
                }
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Effects {
    controls: [[Glide; CONTROLS]; STAGES],
    filters: [Svf; FILTERS.len()],
    drive: Drive,
    sweep: Sweep,
    bite: Bite,
    delay_beats: f64,
    delay: Delay,
}

state!(Effects {
    controls: value(AT_REST),
    filters: value,
    drive: nested,
    sweep: value,
    bite: value,
    delay_beats: value,
    delay: nested,
});

const AT_REST: [[Glide; CONTROLS]; STAGES] = {
    let mut controls = [[Glide::steady(0.0); CONTROLS]; STAGES];
    controls[DELAY][2] = Glide::steady(1.0);
    controls
};

impl Effects {
    pub fn new(needs: &VoiceNeeds, sample_rate: f32) -> Self {
        Self {
            controls: AT_REST,
            filters: Default::default(),
            drive: Drive::new(sample_rate),
            sweep: Sweep::default(),
            bite: Bite::default(),
            delay_beats: 0.0,
            delay: Delay::new(needs.delay_frames(sample_rate), sample_rate),
        }
    }

    #[inline]
    fn is_on(&self, stage: usize, now: Frame) -> bool {
        !self.controls[stage][if stage < DRIVE { 2 } else { 0 }].rests_at(0.0, now)
    }

    #[inline]
    fn moves(&self, stage: usize) -> bool {
        stage == SWEEP || stage == LOWPASS && self.bite.is_on
    }

    /// Starts the low-pass's envelope. [`Effects::follow`] comes next.
    pub fn strike(&mut self, sound: &Sound, now: Frame, sample_rate: f32) {
        self.bite.strike(sound, now, sample_rate);
    }

    /// Glides to the settings of `sound`. With no frames to glide in, which is for a silent voice, it jumps.
    pub fn follow(&mut self, sound: &Sound, allowed: Chain, offset: usize, glide: Frame, clock: &Clock) {
        let now = clock.start + offset as Frame;
        let switch = if glide == 0 { 0 } else { frames(SWITCH, clock.sample_rate) };
        for (stage, &(_, cutoff, resonance)) in FILTERS.iter().enumerate() {
            let (on, was_on) = (allowed.0[stage] && sound.has(cutoff), self.is_on(stage, now));
            if on {
                let glide = if was_on { glide } else { 0 };
                self.controls[stage][1].to(svf::damping(sound.get(resonance)), now, glide);
                match stage {
                    SWEEP => self.sweep.follow(sound, now, glide),
                    LOWPASS => self.bite.follow(sound, now, glide),
                    _ => {}
                }
                if self.moves(stage) {
                    if glide == 0 {
                        self.controls[stage][0] = Glide::steady(self.moving_cutoff(stage, offset, clock));
                    }
                    self.aim(stage, offset, clock);
                } else {
                    self.controls[stage][0].to(svf::warp(sound.get(cutoff), clock.sample_rate), now, glide);
                }
            }
            if on || was_on {
                self.controls[stage][2].to(f32::from(on), now, switch);
            }
        }

        let (drive, was_on) = (if allowed.0[DRIVE] { sound.get(Param::Drive) } else { 0.0 }, self.is_on(DRIVE, now));
        if drive > 0.0 || was_on {
            // The drive is told the gain, so that a quieter voice is not also a cleaner one.
            self.controls[DRIVE][1].to(NOMINAL * sound.get(Param::Gain), now, if was_on { glide } else { 0 });
            self.controls[DRIVE][0].to(drive, now, if was_on && drive > 0.0 { glide } else { switch });
        }

        let delays = allowed.0[DELAY] && sound.has(Param::DelayLength) && sound.get(Param::DelayLength) > 0.0;
        self.controls[DELAY][0].to(f32::from(delays), now, switch);
        if delays {
            self.controls[DELAY][1].to(sound.get(Param::DelayFeedback), now, glide);
            let is_first = self.delay_beats == 0.0;
            self.delay_beats = 4.0 * f64::from(sound.get(Param::DelayLength).min(clock.delay_limit));
            if is_first {
                self.time_delay(clock);
            }
        }
    }

    /// The coefficient of a cutoff that moves by itself, at an offset from the chunk's start.
    fn moving_cutoff(&self, stage: usize, offset: usize, clock: &Clock) -> f32 {
        let hz = if stage == SWEEP { self.sweep.hz(offset, clock) } else { self.bite.hz(offset, clock) };
        svf::warp(hz, clock.sample_rate)
    }

    /// Sets such a cutoff off for where it should be a chunk later.
    fn aim(&mut self, stage: usize, offset: usize, clock: &Clock) {
        let target = self.moving_cutoff(stage, offset + CHUNK, clock);
        self.controls[stage][0].to(target, clock.start + offset as Frame, CHUNK as Frame);
    }

    fn time_delay(&mut self, clock: &Clock) {
        let mut frames = self.delay_beats / clock.context.beats_per_frame;
        if frames.is_finite() && clock.delay_frames > 0 {
            while frames > clock.delay_frames as f64 {
                frames /= 2.0;
            }
            self.delay.set_length((frames + 0.5) as usize);
        }
    }

    /// Follows the transport, and moves the cutoffs on.
    #[inline]
    pub fn begin_chunk(&mut self, chain: Chain, clock: &Clock) {
        for stage in [SWEEP, LOWPASS] {
            if chain.0[stage] && self.moves(stage) && self.is_on(stage, clock.start) {
                self.aim(stage, 0, clock);
            }
        }
        if chain.0[DELAY] && self.delay_beats > 0.0 {
            self.time_delay(clock);
        }
    }

    /// Fades the echoes out. They are forgotten at the end of the chunk in which that is done.
    pub fn cut(&mut self, now: Frame, sample_rate: f32) {
        self.controls[DELAY][2].to(0.0, now, frames(FADE, sample_rate));
    }

    /// Says whether a tail still rings.
    #[inline]
    pub fn end_chunk(&mut self, chain: Chain, now: Frame, sample_rate: f32) -> bool {
        let mut rings = chain.0[DRIVE] && self.drive.is_ringing();
        for stage in (0..FILTERS.len()).filter(|&stage| chain.0[stage]) {
            if self.is_on(stage, now) {
                rings |= self.filters[stage].settle() > QUIET;
            } else {
                self.filters[stage] = Svf::default();
            }
        }
        if chain.0[DELAY] {
            if self.controls[DELAY][2].rests_at(0.0, now) {
                self.delay.reset();
                self.controls[DELAY][2].to(1.0, now, frames(FADE, sample_rate));
            }
            rings |= self.delay.is_ringing();
        }
        rings
    }

    /// Writes the controls for a span in which no event falls.
    #[inline(always)]
    pub fn trace<S: Simd>(&self, simd: S, chain: Chain, start: Frame, span: &Span, tracks: &mut Tracks, lane: usize) {
        for stage in (0..STAGES).filter(|&stage| chain.0[stage]) {
            if let Some((steady, settings)) = tracks.steady.get_mut(stage) {
                let [cutoff, damping, wet] = &self.controls[stage];
                if let (Some(cutoff), Some(damping)) = (cutoff.at_rest(start), damping.at_rest(start))
                    && wet.rests_at(1.0, start)
                    && *span == WHOLE
                {
                    (*steady, settings[lane]) = (*steady | 1 << lane, [cutoff, damping]);
                    continue;
                }
                *steady &= !(1 << lane);
            }
            for (control, glide) in self.controls[stage].iter().enumerate() {
                let Row(track) = &mut tracks.rows[(stage * CONTROLS + control) * tracks.lanes + lane];
                if control == FADES || (stage, control) == (DELAY, 0) {
                    glide.fill_eased(simd, start, span, track);
                } else {
                    glide.fill(simd, start, span, track);
                }
            }
        }
    }
}

/// Runs the signals of the copies in `group`, one in each lane, through their effects.
#[inline(always)]
pub(super) fn process<S: Simd>(
    simd: S,
    chain: Chain,
    span: &Span,
    effects: &mut [Effects],
    group: &[usize],
    signals: &mut [Row],
    tracks: &mut Tracks,
) {
    for stage in (0..FILTERS.len()).filter(|&stage| chain.0[stage]) {
        let mut states = [Svf::default(); LANES];
        group.iter().zip(&mut states).for_each(|(&copy, state)| *state = effects[copy].filters[stage]);
        let (mode, states, (steady, settings)) = (FILTERS[stage].0, &mut states[..group.len()], &tracks.steady[stage]);
        if steady.trailing_ones() as usize >= group.len() {
            svf::filter_steadily(simd, mode, states, &mut signals[..group.len()], &settings[..group.len()]);
        } else {
            tracks.spell_out(stage, group.len());
            let with = Settings { cutoff: tracks.of(stage, 0), damping: tracks.of(stage, 1), wet: tracks.of(stage, 2) };
            svf::filter(simd, mode, span, states, signals, &with);
        }
        group.iter().zip(states).for_each(|(&copy, state)| effects[copy].filters[stage] = *state);
    }
    for (lane, (&copy, Row(signal))) in group.iter().zip(signals).enumerate() {
        let track = |stage, control| &tracks.of(stage, control)[lane].0;
        if chain.0[DRIVE] {
            effects[copy].drive.process(simd, span, signal, track(DRIVE, 0), track(DRIVE, 1));
        }
        if chain.0[DELAY] {
            effects[copy].delay.process(span.clone(), signal, track(DELAY, 0), track(DELAY, 1), track(DELAY, 2));
        }
    }
}
