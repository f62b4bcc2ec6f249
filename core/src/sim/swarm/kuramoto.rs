//! Kuramoto's coupled oscillators. The frequency of each is `hz + coupling / N × Σ sin(other - own)`, and the sum is
//! one product with the mean of all phases as unit vectors, so a step takes O(N).

use std::f64::consts::TAU;

use super::{Model, steps};
use crate::point::Point;

/// The share of a small difference in phase that the coupling takes away in one step: as aimed for, and at most.
const PULL_PER_STEP: (f64, f64) = (0.5, 1.0);
/// However weak the coupling, it must follow the beating of nearby frequencies.
const STEPS_PER_SECOND: f64 = 60.0;
const MOST_STEPS: usize = 256;
/// Hz. Within this, a phase stays exact to a millionth of a cycle for a day.
const FASTEST: f64 = 1e5;

/// One member: a phase that the others pull on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Oscillator {
    /// In cycles, counting on past 1.
    pub phase: f64,
    hz: f64,
    coupling: f64,
    /// The swarm's order parameter: 0 when the phases are scattered, 1 when they are one.
    pub order: f64,
    /// The phase at which the mean field is sampled, as a unit vector.
    arrow: Point,
    /// What its owner last saw.
    pub reading: Reading,
}

/// An oscillator as its owner last saw it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    /// From 0 to 1.
    pub phase: f64,
    /// Whether it had begun a new cycle since the reading before. Being pulled back and coming again is none.
    pub flash: bool,
    cycles: f64,
}

impl Oscillator {
    /// At a phase from 0 to 1.
    pub fn new(phase: f64) -> Self {
        Self { phase, ..Self::default() }
    }

    /// Both are in Hz.
    pub fn tune(&mut self, hz: f64, coupling: f64) {
        (self.hz, self.coupling) = (hz.clamp(-FASTEST, FASTEST), coupling);
    }

    /// Takes a reading, a moment after the time that the swarm has got to.
    pub fn read(&mut self, seconds: f64) {
        let (phase, before) = (self.phase + self.hz * seconds, self.reading.cycles);
        let cycles = phase.floor();
        // One that has run backwards for long counts anew from there.
        self.reading =
            Reading { phase: phase - cycles, flash: cycles > before, cycles: before.clamp(cycles, cycles + 1.0) };
    }

    fn aim(&mut self, phase: f64) -> Point {
        let (sin, cos) = (TAU * (phase - (phase as i64) as f64)).sin_cos();
        self.arrow = Point::new(cos, sin);
        self.arrow
    }

    fn frequency(&self, field: Point, strongest: f64) -> f64 {
        self.hz + self.coupling.clamp(-strongest, strongest) * (field.y * self.arrow.x - field.x * self.arrow.y)
    }
}

/// Moves oscillators that are each coupled to their mean.
pub struct Kuramoto;

impl Model for Kuramoto {
    type Member = Oscillator;

    const GRAIN: f64 = 0.0009;

    /// By the midpoint rule. A coupling that is too strong for the steps there is time for acts as the strongest that
    /// is not.
    fn advance(&mut self, members: &mut [Oscillator], seconds: f64) -> usize {
        let coupling = members.iter().fold(0.0, |most: f64, member| most.max(member.coupling.abs()));
        let steps =
            steps(seconds * STEPS_PER_SECOND.max(TAU * coupling / PULL_PER_STEP.0), MOST_STEPS, 2 * members.len());
        let dt = seconds / steps as f64;
        let strongest = PULL_PER_STEP.1 / (TAU * dt);
        let mut field = mean_field(members, |member| member.phase);
        for _ in 0..steps {
            let midway = mean_field(members, |member| member.phase + member.frequency(field, strongest) * dt / 2.0);
            field = mean_field(members, |member| {
                member.phase += member.frequency(midway, strongest) * dt;
                member.phase
            });
        }
        members.iter_mut().for_each(|member| member.order = field.length().min(1.0));
        steps
    }
}

fn mean_field(members: &mut [Oscillator], mut phase: impl FnMut(&mut Oscillator) -> f64) -> Point {
    let sum = members.iter_mut().fold(Point::ZERO, |sum, member| {
        let phase = phase(member);
        sum + member.aim(phase)
    });
    sum * (1.0 / members.len() as f64)
}
