//! From voices through the air to the ears: each agent on a bus of its own, with its reverb and its fader.
//!
//! The fader is at the listener's end, so automation is heard on its exact frame however far away the agent is, and
//! the other agents go on hearing one that is turned down.

use super::Controls;
use super::stage::Stage;
use crate::acoustics::Conditions;
use crate::chunk::{Chunk, SILENCE, Span};
use crate::limits::{self, EARS};
use crate::point::Point;
use crate::render::voice::Context;
use crate::units::Metres;

/// What voices read of the chunk.
pub(super) struct Backdrop {
    /// The host's position at the chunk's start.
    pub beats: f64,
    pub beats_per_frame: f64,
    pub opening: bool,
    pub input: Chunk,
}

/// The factor of a fader. What is not a number is silence.
pub(super) fn gain(decibels: f32) -> f32 {
    if decibels > limits::SILENT_DB { 10f32.powf(decibels.min(limits::LOUDEST_DB) / 20.0) } else { 0.0 }
}

/// A value from the host within its range, or the middle of the range if it is not a number.
pub(super) fn within(value: f32, low: f32, high: f32) -> f32 {
    if value.is_nan() { (low + high) / 2.0 } else { value.clamp(low, high) }
}

pub(super) fn peak(samples: &[f32]) -> f32 {
    // Magnitudes are in the order of their bits, and a maximum of integers vectorises.
    f32::from_bits(samples.iter().map(|sample| sample.abs().to_bits()).max().unwrap_or(0))
}

impl Stage {
    /// `snap` sets the faders at once, as for the first sample of a bounce.
    pub fn set_controls(&mut self, controls: &Controls, snap: bool) {
        self.tick.world.knobs = controls.macros.map(|knob| within(knob, 0.0, 1.0));
        for (troupe, agent) in self.troupes.iter_mut().zip(&self.score.scene().agents) {
            troupe.status.muted = controls.muted[agent.slot];
            let gain = if troupe.status.muted { 0.0 } else { gain(controls.volumes[agent.slot]) };
            if snap { troupe.fader.snap(gain) } else { troupe.fader.set(gain) }
        }
    }

    /// The host's offset of the listener, in cells.
    pub fn listener_offset(&self, controls: &Controls) -> Point {
        let size = self.tick.world.ground.field().size();
        let [x, y] = controls.listener_offset.map(|offset| f64::from(within(offset, -1.0, 1.0)));
        Point::new(x * size.x / 2.0, y * size.y / 2.0)
    }

    /// Once per chunk, after the ticks of its first frame.
    pub fn begin_chunk(&mut self, frame: u64, controls: &Controls) {
        self.tick.machines.begin_chunk(&mut self.tick.world.ground);
        let ground = &self.tick.world.ground;
        let conditions = Conditions {
            sound_speed: within(controls.sound_speed, 0.25, 4.0).into(),
            offset: Metres(self.listener_offset(controls) * self.score.scene().world.cell),
            walls: ground.has_walls().then(|| ground.field()),
        };
        self.space.begin(frame, &conditions);
        self.geometry.begin(frame, &conditions);
        self.troupes.iter_mut().for_each(|troupe| troupe.status.chunk_room = troupe.status.room);
    }

    /// Adds a span of every agent to `mix`, a chunk for each ear. Says whether anything sounds.
    pub fn render(
        &mut self,
        span: &Span,
        backdrop: &Backdrop,
        bus: &mut [Chunk; EARS],
        mix: &mut [Chunk; EARS],
    ) -> bool {
        let (ground, bus) = (&self.tick.world.ground, &mut bus[..self.ears]);
        let context = Context {
            beats: backdrop.beats,
            beats_per_frame: backdrop.beats_per_frame,
            opening: backdrop.opening,
            field: ground.field(),
            samples: ground.terrain().samples(),
            input: &backdrop.input,
            heard: &[],
            heaps: &*self.tick.machines.heaps,
        };
        let (agents, mut any) = (self.score.scene().agents.len(), false);
        for (troupe, plan) in self.troupes.iter_mut().zip(&self.score.plans()[..agents]) {
            let (voices, sounding) = (&mut self.voices[..plan.players.len()], &mut self.sounding[..plan.players.len()]);
            sounding.fill(false);
            for bank in troupe.banks.iter_mut().flatten() {
                let (context, copies) = (Context { heard: &troupe.mixtures, ..context }, bank.copies());
                bank.render(span.clone(), &context, &mut voices[..copies], &mut sounding[..copies]);
            }
            if sounding.contains(&true) {
                self.space.emit(plan.players.start, span.clone(), voices, sounding);
                any = true;
            }
            let mut audible = self.space.listen(plan.players.clone(), span.clone(), bus);
            troupe.status.dry_for = troupe.status.dry_for.saturating_sub(span.len());
            if let Some(reverb) = troupe.reverb.as_mut().filter(|_| troupe.status.dry_for == 0) {
                if !audible {
                    bus.iter_mut().for_each(|ear| ear[span.clone()].fill(0.0));
                }
                reverb.process(span.clone(), bus, troupe.status.chunk_room.0, troupe.status.chunk_room.1);
                audible |= reverb.is_ringing();
            }
            let heard = if audible { bus.len() } else { 0 };
            troupe.fader.apply(span.clone(), &mut bus[..heard]);
            for (ear, mix) in bus[..heard].iter().zip(mix.iter_mut()) {
                troupe.status.peak = troupe.status.peak.max(peak(&ear[span.clone()]));
                add(&ear[span.clone()], &mut mix[span.clone()]);
            }
            any |= audible;
        }
        if let Some(bank) = &mut self.audition {
            let mut sounding = [false];
            bank.render(span.clone(), &context, &mut bus[..1], &mut sounding);
            if sounding[0] {
                mix[..self.ears].iter_mut().for_each(|mix| add(&bus[0][span.clone()], &mut mix[span.clone()]));
                any = true;
            }
        }
        any
    }

    /// Lets the agents that listen hear the chunk that began on `frame`.
    pub fn end_chunk(&mut self, frame: u64) {
        self.space.end();
        for (troupe, plan) in self.troupes.iter_mut().zip(self.score.plans()) {
            for (hearing, player) in troupe.hearings.iter_mut().zip(plan.players.clone()) {
                hearing.feed(frame, self.space.mixture(player));
            }
            for (mixture, player) in troupe.mixtures.iter_mut().zip(plan.players.clone()) {
                *mixture = *self.space.mixture(player).unwrap_or(&SILENCE);
            }
        }
    }
}

fn add(from: &[f32], to: &mut [f32]) {
    to.iter_mut().zip(from).for_each(|(sum, sample)| *sum += sample);
}
