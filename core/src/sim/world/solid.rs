//! Takes a body through a step of [`Collisions`], which may fall between its own ticks.

use super::collisions::{Ball, Collisions};
use super::{Body, Ground};
use crate::point::{Point, Point3};
use crate::state::state;

/// A position that is set so many times further than in the tick before has leapt, and strikes nothing on the way.
const LEAP: f64 = 4.0;
/// Not even a bat moves a body of this mass.
const IMMOVABLE: f64 = 1e9;

/// What a scene with solid bodies keeps for their collisions.
#[derive(Clone)]
pub struct Solids {
    /// Scratch for a step.
    pub collisions: Collisions,
    /// The engine's seconds at the end of the last step.
    pub time: f64,
}

state!(Solids { collisions: nested + no_adopt, time: value + copied });

impl Solids {
    /// For so many bodies, in a world of this size.
    pub fn new(bodies: usize, size: Point) -> Self {
        Self { collisions: Collisions::new(bodies, size), time: 0.0 }
    }
}

/// How far the steps have taken a body towards its next tick. In seconds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flight {
    /// The moment that it has reached, on the engine's clock.
    pub time: f64,
    /// From its latest tick to the next, and how much of that it has flown.
    pub period: f64,
    /// See `period`.
    pub flown: f64,
}

impl Flight {
    /// Brings the body up to a tick that comes `dt` after the last.
    pub fn finish(&mut self, body: &mut Body, dt: f64, tempo: f64, ground: &Ground) {
        let left = dt - std::mem::take(&mut self.flown);
        self.flown = (-left).max(0.0);
        body.advance(left.max(0.0), tempo, ground);
    }
}

impl Collisions {
    /// Flies a body, with no edges, through a step of `length` that ends at `time`. It never passes its next tick, so
    /// one that does not tick stands still.
    pub fn enter(
        &mut self,
        number: usize,
        body: &mut Body,
        flight: &mut Flight,
        [time, length]: [f64; 2],
        tempo: f64,
        is_pinned: bool,
    ) {
        let left = flight.period - flight.flown;
        let seconds = (time - flight.time).min(left).min(length).max(0.0);
        let (from, velocity, travels) = (body.place(), body.motion(), body.is_travelling());
        let mass = f64::from(body.build.mass.unwrap_or(1.0));
        let give = if is_pinned || mass >= IMMOVABLE { 0.0 } else { mass.recip() };
        let mut ball = Ball { radius: body.build.radius, give: if left > 0.0 { give } else { 0.0 }, ..Ball::default() };
        if seconds > 0.0 {
            body.fly(seconds, tempo);
            (flight.time, flight.flown) = (time, flight.flown + seconds);
        }
        // Over less than this, differences are mostly rounding.
        if seconds > 1e-7 {
            ball.drift = (body.place() - from) * seconds.recip();
            ball.acceleration = (body.motion() - velocity) * seconds.recip();
        } else if left > 0.0 {
            ball.drift = velocity;
        }
        ball.velocity = if left > 0.0 { body.motion() - ball.acceleration * length } else { Point3::ZERO };
        let (mut end, (set, set_before)) = (body.place(), body.set);
        // A body that its snippet places, or that is on a journey, is a bat: it keeps to its path.
        let is_placed = set != Point3::ZERO && set_before > 0.0;
        if is_placed && set.length() <= LEAP * set_before && left > 0.0 {
            ball.drift += set * flight.period.recip();
            end = end - set * (1.0 - flight.flown / flight.period);
        }
        if is_placed || travels {
            ball = Ball { velocity: ball.drift, acceleration: Point3::ZERO, give: 0.0, ..ball };
        }
        self.set(number, Some(Ball { origin: end - ball.drift * length, ..ball }));
    }

    /// Leaves a body out of the next step.
    pub fn omit(&mut self, number: usize) {
        self.set(number, None);
    }

    /// After the step: gives the body what its collisions did to it, and applies edges and walls.
    pub fn leave(&self, number: usize, body: &mut Body, ground: &Ground) {
        let Ball { kick, shove, impact, count, .. } = *self.get(number);
        if count > 0 {
            body.position += shove.flat();
            body.height += shove.z;
            body.velocity += kick.flat();
            body.climb += kick.z;
            (body.impact, body.blocked) = (body.impact.max(impact), true);
        }
        body.land(ground);
    }
}
