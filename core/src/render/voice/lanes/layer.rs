//! One note of each copy of a group: its oscillator and its envelope.

use super::filters::SteadyFilter;
use crate::chunk::{CHUNK, Span};
use crate::dsp::blocks::{F32x16, smoothstep};
use crate::dsp::lanes::{LaneChunk, LaneSet, PerLane};
use crate::dsp::waves::{Kernel, neighbours, rise};
use crate::dsp::{Frame, GlideLanes, Phasor, PhasorLanes};
use crate::render::voice::envelope::Envelope;
use crate::render::voice::synths::{WAVES, wave_of};
use fearless_simd::prelude::*;

/// What a steady note needs comes first. A lane with no note may hold anything.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Layer {
    /// The lanes that play each wave.
    waves: [LaneSet; WAVES],
    /// The lanes in which each part of a note changes its sound.
    gliding: LaneSet,
    swelling: LaneSet,
    rising: LaneSet,
    decaying: LaneSet,
    fading: LaneSet,
    neighbours: [u8; 16],
    /// The last sample of each note.
    pub last: PerLane<f32>,
    release: GlideLanes,
    phasors: PhasorLanes,
    level: GlideLanes,
    attack: GlideLanes,
    attack_top: PerLane<f32>,
    fade: GlideLanes,
    decay: GlideLanes,
    decay_floor: PerLane<f32>,
    sustain: PerLane<f32>,
}

impl Layer {
    /// Whether any lane has a note. A copy's notes fill the layers from the first on.
    #[inline(always)]
    pub fn sounds(&self) -> bool {
        self.waves != [LaneSet::default(); WAVES]
    }

    /// Takes a lane's note away. False if it had none.
    #[inline]
    pub fn clear(&mut self, lane: usize) -> bool {
        let had_note = self.waves.iter().any(|lanes| lanes.has(lane));
        let parts = [&mut self.gliding, &mut self.swelling, &mut self.rising, &mut self.decaying, &mut self.fading];
        self.waves.iter_mut().chain(parts).for_each(|lanes| lanes.set(lane, false));
        self.neighbours[lane] = 0;
        had_note
    }

    /// Gives a lane a note, in the chunk that begins at `start`.
    #[inline]
    pub fn load(&mut self, lane: usize, wave: usize, phasor: Phasor, envelope: &Envelope, start: Frame) {
        self.waves.iter_mut().enumerate().for_each(|(other, lanes)| lanes.set(lane, other == wave));
        self.gliding.set(lane, !phasor.is_steady(start));
        self.swelling.set(lane, envelope.level.at_rest(start).is_none());
        self.rising.set(lane, envelope.rises(start));
        self.decaying.set(lane, envelope.decays());
        self.fading.set(lane, !envelope.fade.rests_at(1.0, start));
        self.neighbours[lane] = neighbours(phasor.fastest(start)).clamp(0, 2) as u8;
        self.phasors.set(lane, phasor);
        self.release.set(lane, envelope.release, start);
        self.level.set(lane, envelope.level, start);
        self.attack.set(lane, envelope.attack, start);
        self.fade.set(lane, envelope.fade, start);
        self.decay.set(lane, envelope.decay, start);
        (self.attack_top[lane], self.decay_floor[lane]) = (envelope.attack_top, envelope.decay_floor);
        self.sustain[lane] = envelope.sustain;
    }

    /// Adds a piece of the notes to `mix`. `gains` is scratch.
    #[inline(always)]
    pub fn play<S: Simd>(
        &mut self,
        simd: S,
        start: Frame,
        piece: &Span,
        gains: &mut LaneChunk<S>,
        mix: &mut LaneChunk<S>,
    ) {
        self.shape(simd, start, piece, gains);
        macro_rules! each_wave {
            ($($wave:literal)*) => {$(
                if self.waves[$wave].any() && self.gliding.any() {
                    self.add::<S, $wave, true>(simd, start, piece, gains, mix);
                } else if self.waves[$wave].any() {
                    self.add::<S, $wave, false>(simd, start, piece, gains, mix);
                }
            )*};
        }
        const { assert!(WAVES == 4) };
        each_wave!(0 1 2 3);
    }

    /// Whether all its notes have one wave and a steady pitch under 6 kHz, and only their releases move.
    #[inline(always)]
    pub fn is_steady(&self) -> bool {
        let moving = [self.gliding, self.swelling, self.rising, self.decaying, self.fading];
        let waves = self.waves.iter().filter(|lanes| lanes.any()).count();
        waves == 1 && moving == [LaneSet::default(); 5] && self.neighbours == [0; 16]
    }

    /// Writes a piece of such a layer through a filter. In one loop, the waves are worked out while the filter waits for
    /// its own last frame.
    #[inline(always)]
    pub fn play_through<S: Simd>(
        &mut self,
        simd: S,
        (start, piece): (Frame, &Span),
        filter: &mut SteadyFilter<S>,
        out: &mut LaneChunk<S>,
    ) {
        let turns = self.phasors.turns::<S, false>(simd, start);
        let (kernel, release) = (Kernel::new(turns.steps(0), 0), self.release.ramps(simd, start));
        let (level, zero) = (self.level.targets.load(simd), F32x16::splat(simd, 0.0));
        macro_rules! each_wave {
            ($($wave:literal)*) => {$(
                if self.waves[$wave].any() {
                    let (playing, mut shaped) = (self.waves[$wave].mask(simd), zero);
                    for frame in piece.start..piece.end.min(CHUNK) {
                        let fall = release.at(frame).min(1.0);
                        shaped = wave_of::<S, $wave>(kernel, turns.phases(frame)) * (level * fall * fall);
                        out[frame] = filter.take(playing.select(zero + shaped, zero));
                    }
                    self.last.store(shaped);
                }
            )*};
        }
        each_wave!(0 1 2 3);
    }

    /// Writes the gains that [`Envelope::apply`] would use. A part that no lane needs is a factor of exactly 1.
    #[inline(always)]
    fn shape<S: Simd>(&self, simd: S, start: Frame, piece: &Span, gains: &mut LaneChunk<S>) {
        let frames = piece.start..piece.end.min(CHUNK);
        let release = self.release.ramps(simd, start);
        if self.swelling.any() {
            let level = self.level.ramps(simd, start);
            for frame in frames.clone() {
                let fall = release.at(frame).min(1.0);
                gains[frame] = level.at(frame) * fall * fall;
            }
        } else {
            let level = self.level.targets.load(simd);
            for frame in frames.clone() {
                let fall = release.at(frame).min(1.0);
                gains[frame] = level * fall * fall;
            }
        }
        if self.rising.any() {
            let (attack, top) = (self.attack.ramps(simd, start), self.attack_top.load(simd));
            for frame in frames.clone() {
                gains[frame] *= rise(attack.at(frame).min(top));
            }
        }
        if self.decaying.any() {
            let (decay, floor) = (self.decay.ramps(simd, start), self.decay_floor.load(simd));
            let sustain = self.sustain.load(simd);
            for frame in frames.clone() {
                let left = decay.at(frame).min(1.0).max(floor);
                gains[frame] *= (left * left).mul_add(-sustain + 1.0, sustain);
            }
        }
        if self.fading.any() {
            let fade = self.fade.ramps(simd, start);
            for frame in frames {
                gains[frame] *= smoothstep(fade.at(frame).min(1.0));
            }
        }
    }

    #[inline(always)]
    fn add<S: Simd, const WAVE: usize, const GLIDES: bool>(
        &mut self,
        simd: S,
        start: Frame,
        piece: &Span,
        gains: &LaneChunk<S>,
        mix: &mut LaneChunk<S>,
    ) {
        let (turns, playing) = (self.phasors.turns::<S, GLIDES>(simd, start), self.waves[WAVE].mask(simd));
        let mut shaped = F32x16::splat(simd, 0.0);
        macro_rules! run {
            ($neighbours:expr) => {{
                let steady = Kernel::new(turns.steps(0), $neighbours);
                for frame in piece.start..piece.end.min(CHUNK) {
                    let kernel = if GLIDES { Kernel::new(turns.steps(frame), $neighbours) } else { steady };
                    shaped = wave_of::<S, WAVE>(kernel, turns.phases(frame)) * gains[frame];
                    mix[frame] = playing.select(mix[frame] + shaped, mix[frame]);
                }
            }};
        }
        // Under 6 kHz the kernel reaches no other cycle, and with that constant it has no loop.
        if self.neighbours == [0; 16] {
            run!(0);
        } else {
            let most = self.neighbours.into_iter().fold(0, u8::max);
            run!(most.into());
        }
        self.last.store(playing.select(shaped, self.last.load(simd)));
    }
}
