//! The way that a source has faced, with its beam and its wall, for as long as its sound may be in flight.

use std::f64::consts::TAU;

use super::spline::spline;
use super::track::Track;
use super::waypoint::{Stance, Waypoint};
use crate::acoustics::medium::properties::Medium;
use crate::chunk::CHUNK;
use crate::point::{Point, Point3};
use crate::state::state;
use crate::units::{Frames, Metres};

/// Metres within which a beam loses its direction, so that a source passes smoothly through a receiver.
const NEAR: f64 = 0.2;
/// Frames that the curve of a gain takes to settle. A newborn's stance counts from that much before its birth.
const EARLY: f64 = 3.0 * CHUNK as f64;

/// A [`Stance`] at one moment between the ticks.
#[derive(Clone, Copy, Debug)]
pub struct Orientation {
    /// The unit vector of the heading, which is the normal of the wall.
    pub forward: Point,
    /// Radians per frame, clockwise.
    pub turning: f64,
    pub beam: f64,
    /// Metres.
    pub wall: f64,
}

impl Orientation {
    /// The gain of the sound that leaves along `way`, which is in metres.
    pub fn gain(&self, way: Point3) -> f32 {
        let cosine = self.forward.dot(way.flat()) / way.length().max(NEAR);
        (1.0 - 0.5 * self.beam * (1.0 - cosine)) as f32
    }
}

#[derive(Clone)]
pub struct Facing {
    /// The heading in whole turns, the beam and the wall, as x, y and z. It is as smooth as the body's own track.
    track: Track,
    /// Degrees, counted on past a whole turn.
    heading: f64,
}

state!(Facing { track: nested, heading: value });

impl Facing {
    pub fn new(medium: &Medium) -> Self {
        let mut medium = *medium;
        medium.height = true;
        Self { track: Track::new(&medium), heading: 0.0 }
    }

    pub fn place(&mut self, waypoint: Waypoint, medium: &Medium) {
        let Stance { heading, beam, wall } = waypoint.stance;
        // A wall is the same from both sides, so one that bounces back need not swing round.
        self.heading = unwrapped(self.heading, heading, if beam == 0.0 && wall > 0.0 { 180.0 } else { 360.0 });
        let stance = Point3::new(self.heading / 360.0, beam, wall);
        self.track.place(
            Waypoint::new(waypoint.time, waypoint.position, waypoint.period, false).moved_to(stance),
            f64::INFINITY,
            medium,
        );
    }

    /// Makes the next waypoint glide from no beam and no wall, for a source that has sounded without them.
    pub fn start_plain(&mut self, medium: &Medium) {
        self.place(Waypoint::new(Frames::ZERO, Metres::default(), Frames::ZERO, false), medium);
    }

    /// Makes the next waypoint a fresh start.
    pub fn lift(&mut self) {
        self.track.lift();
    }

    pub fn begin(&mut self, chunk: u64) {
        self.track.begin(chunk);
    }

    /// As it was so many frames before a chunk boundary.
    pub fn at(&self, boundary: u64, delay: f64) -> Orientation {
        let (points, along) = self.track.piece(boundary, delay);
        let motion = spline(points, along);
        let stance = motion.position + self.track.shift_at(boundary as i64 as f64 * CHUNK as f64 - delay + EARLY);
        Orientation {
            forward: Point::facing(360.0 * stance.x),
            turning: TAU * motion.velocity.x,
            beam: stance.y.clamp(0.0, 1.0),
            wall: stance.z.max(0.0),
        }
    }

    /// Whether it has been the same since before so many frames ago.
    pub fn has_rested(&self, frames: i32) -> bool {
        self.track.has_rested(frames) && !self.track.has_jumped(frames)
    }

    /// Goes on from `old`: see [`Track::take_over`].
    pub fn take_over(&mut self, old: &mut Self, frames: usize) {
        self.heading = old.heading;
        self.track.take_over(&mut old.track, frames);
    }

    /// Becomes a copy of `other` for so many frames back.
    pub fn copy(&mut self, other: &Self, frames: usize) {
        self.heading = other.heading;
        self.track.copy(&other.track, frames);
    }
}

/// The angle nearest to `last` that is `heading` give or take a number of `period`s, all in degrees.
pub fn unwrapped(last: f64, heading: f64, period: f64) -> f64 {
    if !heading.is_finite() {
        return last;
    }
    last + ((heading % 360.0 - last + 0.5 * period).rem_euclid(period) - 0.5 * period)
}
