//! Elastic collisions of balls, each at its exact moment within a step, so that none is too fast to be hit.
//!
//! Every ball looks for its contacts among its neighbours in a grid. The earliest is taken, and the two that it has
//! turned look again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Crowd, Sighting};
use crate::point::{Point, Point3};
use crate::reserved::Reserved;
use crate::state::state;

/// Neighbours that one step looks at, for each ball and in all. A heap that needs more lets some of its balls overlap.
const WORK_EACH: usize = 128;
const WORK: usize = 4096;
/// What it counts as to try two paths against each other, and to take a collision.
const WORK_OF_A_PAIR: usize = 4;
const WORK_OF_A_COLLISION: usize = 16;
/// Cells a second. Slower contacts are rounding errors.
const GENTLEST: f64 = 1e-9;

/// A body during one step. Times are seconds from the step's start.
#[derive(Clone, Copy, Default)]
pub struct Ball {
    /// It goes straight, at its mean velocity, as if from this place.
    pub origin: Point3,
    pub drift: Point3,
    /// The true velocity, on which the impulse depends, so that a force adds no energy to a bounce.
    pub velocity: Point3,
    pub acceleration: Point3,
    /// With 0 it is a point, and meets no other point.
    pub radius: f64,
    /// 1 / mass, or 0 if nothing can push it.
    pub give: f64,
    /// What its collisions have added to its velocity, and to its place at the step's end.
    pub kick: Point3,
    pub shove: Point3,
    /// The greatest of their closing speeds, and their number.
    pub impact: f64,
    pub count: u32,
}

impl Ball {
    fn at(&self, time: f64) -> Point3 {
        self.origin + self.drift * time
    }

    /// How far its surface can get in so many seconds.
    fn extent(&self, seconds: f64) -> f64 {
        self.radius + self.drift.length() * seconds
    }

    /// The unit vector towards another, and the speed at which they close along it.
    fn approach(&self, other: &Self, time: f64) -> (Point3, f64) {
        let way = other.at(time) - self.at(time);
        let normal = way * way.length().max(1e-300).recip();
        let relative = self.velocity - other.velocity + (self.acceleration - other.acceleration) * time;
        (normal, relative.dot(normal))
    }

    /// When it next strikes another. Two that overlap do so only while they close in, so they never stick.
    fn meets(&self, other: &Self, now: f64, end: f64) -> Option<f64> {
        let (way, drift, reach) = (other.at(now) - self.at(now), other.drift - self.drift, self.radius + other.radius);
        let (gap, closing) = (way.dot(way) - reach * reach, -way.dot(drift));
        // Two that cannot be pushed go on through each other, and are struck only on the way in.
        let passing = self.give + other.give == 0.0 && gap <= 1e-9 * reach * reach;
        let discriminant = closing * closing - drift.dot(drift) * gap;
        if reach == 0.0 || closing <= 0.0 || discriminant < 0.0 || passing {
            return None;
        }
        let time = now + gap.max(0.0) / (closing + discriminant.sqrt());
        (time <= end && self.approach(other, time).1 > GENTLEST).then_some(time)
    }

    fn push(&mut self, change: Point3, impact: f64, time: f64, end: f64) {
        self.origin = self.origin - change * time;
        self.drift += change;
        self.velocity += change;
        self.kick += change;
        self.shove += change * (end - time);
        (self.impact, self.count) = (self.impact.max(impact), self.count + 1);
    }
}

/// A collision to come. It is void once either ball has had another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Contact {
    /// The bits of its time, which is not negative, so that the earliest is the greatest.
    time: Reverse<u64>,
    /// Each ball's number, and its count of collisions.
    balls: [(u32, u32); 2],
}

/// Scratch for the steps of so many balls.
#[derive(Clone)]
pub struct Collisions {
    balls: Box<[Ball]>,
    /// Where they start the step.
    grid: Crowd,
    /// The memory of a step's queue.
    contacts: Reserved<Contact>,
}

state!(Collisions { balls: scratch, grid: nested + no_adopt, contacts: nested + no_adopt });

impl Collisions {
    /// In a world of this size.
    pub fn new(balls: usize, size: Point) -> Self {
        let contacts = Reserved::new(8 * balls + 64);
        Self { balls: vec![Ball::default(); balls].into(), grid: Crowd::new(balls, size), contacts }
    }

    /// Sets a ball for the next step, or leaves it out.
    pub(super) fn set(&mut self, number: usize, ball: Option<Ball>) {
        self.balls[number] = ball.unwrap_or_default();
        let position = self.balls[number].origin;
        self.grid.show(number, Sighting { position, velocity: Point3::ZERO, alive: ball.is_some() });
    }

    pub(super) fn get(&self, number: usize) -> &Ball {
        &self.balls[number]
    }

    /// Takes the balls through so many seconds.
    pub fn step(&mut self, end: f64) {
        let (mut work, most) = (0, WORK + WORK_EACH * self.balls.len());
        let mut furthest = 0.0f64;
        self.contacts.clear();
        let mut contacts = BinaryHeap::from(std::mem::take(&mut *self.contacts));
        for number in 0..self.balls.len() {
            let extent = self.balls[number].extent(end);
            if extent > 0.0 && work < most / 2 {
                // Of each pair the larger looks, so that one giant does not make all the others look far.
                let is_smaller = |other: usize, ball: &Ball| (ball.extent(end), other) < (extent, number);
                work += self.look(&mut contacts, number, 2.0 * extent, 0.0, end, is_smaller);
            }
            furthest = furthest.max(extent);
        }
        while work < most
            && let Some(Contact { time, balls }) = contacts.pop()
        {
            let time = f64::from_bits(time.0);
            let pair = balls.map(|(number, _)| number as usize);
            let Ok([a, b]) = self.balls.get_disjoint_mut(pair) else { continue };
            if [a.count, b.count] != balls.map(|(_, count)| count) {
                continue;
            }
            let (normal, speed) = a.approach(b, time);
            let impulse = if a.give + b.give > 0.0 { 2.0 * speed / (a.give + b.give) } else { 0.0 };
            a.push(normal * (-impulse * a.give), speed, time, end);
            b.push(normal * (impulse * b.give), speed, time, end);
            for number in pair {
                let (ball, start) = (&self.balls[number], self.grid.get(number).map_or(Point3::ZERO, |it| it.position));
                let extent = ball.extent(end - time);
                furthest = furthest.max((ball.at(time) - start).length() + extent);
                work +=
                    WORK_OF_A_COLLISION + self.look(&mut contacts, number, extent + furthest, time, end, |_, _| true);
            }
        }
        *self.contacts = contacts.into_vec();
    }

    /// Notes a ball's contacts with the `wanted` ones that started within `radius` of where it is now. Gives the work.
    fn look(
        &mut self,
        contacts: &mut BinaryHeap<Contact>,
        number: usize,
        radius: f64,
        now: f64,
        end: f64,
        wanted: impl Fn(usize, &Ball) -> bool,
    ) -> usize {
        let (balls, ball, mut pairs) = (&self.balls, &self.balls[number], 0);
        let looked_at = self.grid.within(number, ball.at(now), radius, |other, _, _| {
            pairs += 1;
            if contacts.len() < contacts.capacity()
                && wanted(other, &balls[other])
                && let Some(time) = ball.meets(&balls[other], now, end)
            {
                let balls = [number, other].map(|it| (it as u32, balls[it].count));
                contacts.push(Contact { time: Reverse(time.to_bits()), balls });
            }
        });
        looked_at + WORK_OF_A_PAIR * pairs
    }
}
