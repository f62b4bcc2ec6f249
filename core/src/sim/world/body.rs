//! One copy's motion, by Newton's laws.

use super::Ground;
use super::bounds::{Move, fold, fold_height, land, shortest};
use crate::point::{Point, Point3};
use crate::scene::Edges;

/// Cells per second. It keeps a runaway force finite.
const FASTEST: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Journey {
    to: Point,
    /// Beats, as asked for and as still to go.
    length: f64,
    left: f64,
}

/// What a snippet has made of its body. In cells.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Build {
    /// Its directivity along the heading: 0 all round, 1 cardioid.
    pub beam: f32,
    /// The length of the reflector across its heading, or 0.
    pub wall: f32,
    /// Others collide with it at this distance, unless it is 0.
    pub radius: f64,
    /// Without one, it is 1.
    pub mass: Option<f32>,
}

/// Where a copy is, and how it moves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Body {
    /// In cells.
    pub position: Point,
    /// In cells a second.
    pub velocity: Point,
    /// Degrees clockwise from up.
    pub heading: f64,
    /// Cells per second squared, until the next tick.
    pub force: Point,
    /// Per second.
    pub friction: f64,
    /// What the world's edges do to it.
    pub edges: Edges,
    /// A wall or an edge has stopped it, or turned it back, since the snippet last ran.
    pub blocked: bool,
    /// Cells above the plane, cells a second upwards, and the upward part of the force.
    pub height: f64,
    /// See `height`.
    pub climb: f64,
    /// See `height`.
    pub lift: f64,
    /// What it is to sound and to other bodies.
    pub build: Build,
    /// The greatest closing speed of its collisions since the snippet last ran, in cells a second.
    pub impact: f64,
    /// How far its latest tick moved it by setting its position, and the length of the same for the tick before.
    pub(super) set: (Point3, f64),
    /// Where it last was within the rules of the world.
    settled: Point,
    settled_height: f64,
    journey: Option<Journey>,
    jumped: bool,
    backwards: bool,
}

impl Body {
    /// At rest.
    pub fn new(place: Point3, heading: f64, edges: Edges) -> Self {
        let (position, height) = (place.flat(), place.z);
        Self { position, settled: position, height, settled_height: height, heading, edges, ..Self::default() }
    }

    /// Its position with its height.
    #[inline]
    pub fn place(&self) -> Point3 {
        self.position.at_height(self.height)
    }

    /// Its velocity with its climb.
    #[inline]
    pub fn motion(&self) -> Point3 {
        self.velocity.at_height(self.climb)
    }

    /// Whether it is on a journey.
    pub(super) fn is_travelling(&self) -> bool {
        self.journey.is_some_and(|journey| journey.left > 0.0)
    }

    /// Lets `dt` seconds pass. The solution is exact for a steady force, so the tick rate does not change the path.
    pub fn advance(&mut self, dt: f64, tempo: f64, ground: &Ground) {
        if self.fly(dt, tempo) {
            self.land(ground);
        }
        (self.force, self.lift) = (Point::ZERO, 0.0);
    }

    /// The same with no edges or walls, and it keeps its force. False if it is at rest.
    #[inline]
    pub(super) fn fly(&mut self, dt: f64, tempo: f64) -> bool {
        let rises = self.climb != 0.0 || self.lift != 0.0;
        if rises {
            let (decay, coast, push) = self.decay(dt);
            self.height += self.climb * coast + self.lift * push;
            self.climb = self.climb * decay + self.lift * coast;
        }
        let force = self.force;
        if let Some(journey) = self.journey.as_mut().filter(|journey| journey.left > 0.0) {
            let beats = dt * tempo / 60.0;
            let way = journey.to - self.position;
            if journey.left <= beats * (1.0 + 1e-6) {
                (self.position, self.velocity, journey.left) = (journey.to, Point::ZERO, 0.0);
            } else {
                self.velocity = way * (tempo / 60.0 / journey.left);
                self.position += way * (beats / journey.left);
                journey.left -= beats;
            }
        } else if self.velocity == Point::ZERO && force == Point::ZERO {
            return rises;
        } else {
            let (decay, coast, push) = self.decay(dt);
            self.position += self.velocity * coast + force * push;
            self.velocity = self.velocity * decay + force * coast;
        }
        true
    }

    /// For dv/dt = force - friction * v: the decay over `dt`, and its first two integrals.
    #[inline]
    fn decay(&self, dt: f64) -> (f64, f64, f64) {
        let loss = self.friction * dt;
        if loss < 1e-5 {
            (1.0 - loss, dt * (1.0 - loss / 2.0), dt * dt / 2.0)
        } else {
            let coast = -(-loss).exp_m1() / self.friction;
            (1.0 - coast * self.friction, coast, (dt - coast) / self.friction)
        }
    }

    /// Applies edges and walls to where it has flown.
    pub(super) fn land(&mut self, ground: &Ground) {
        self.finish(Move::Flown, ground);
    }

    /// Applies edges and walls to a position that a snippet has set.
    pub fn settle(&mut self, ground: &Ground) {
        let from = self.settled.at_height(self.settled_height);
        self.finish(Move::Set, ground);
        let before = if self.set.0 == Point3::ZERO { 0.0 } else { self.set.0.length() };
        self.set = (if self.place() == from { Point3::ZERO } else { self.way_from(from, ground) }, before);
    }

    /// The way to it from a place, across an edge if that wraps and is nearer.
    fn way_from(&self, from: Point3, ground: &Ground) -> Point3 {
        shortest(self.position - from.flat(), ground.field().size(), self.edges).at_height(self.height - from.z)
    }

    fn finish_height(&mut self, how: Move, ground: &Ground) {
        self.height = if self.height.is_finite() { self.height } else { self.settled_height };
        let (mut height, rebound) = fold_height(self.height, ground.storey(), self.edges);
        if rebound != 1.0 {
            // Mirrored against a force such as gravity, it would gain energy with every bounce.
            let work = if how == Move::Flown { 2.0 * self.lift * (height - self.height) } else { 0.0 };
            let square = self.climb * self.climb + work;
            if square < 0.0 {
                height = fold_height(self.height, ground.storey(), Edges::Clamp).0;
            }
            self.climb = rebound * square.max(0.0).sqrt().copysign(self.climb);
            self.blocked = true;
        }
        (self.height, self.settled_height, self.climb) = (height, height, tame(self.climb));
    }

    fn finish(&mut self, how: Move, ground: &Ground) {
        self.velocity = Point::new(tame(self.velocity.x), tame(self.velocity.y));
        if self.height != self.settled_height || self.climb != 0.0 {
            self.finish_height(how, ground);
        }
        if !self.position.is_finite() {
            self.position = self.settled;
        }
        if self.position == self.settled {
            return;
        }
        let landing = land(self.settled, self.position, how, ground.field(), self.edges, ground.has_walls());
        if let Some(journey) = self.journey.as_mut().filter(|_| self.edges == Edges::Wrap && !landing.blocked) {
            journey.to += landing.at - self.position;
        }
        (self.position, self.settled) = (landing.at, landing.at);
        self.jumped |= landing.wrapped;
        let Point { x, y } = landing.rebound;
        if (x, y) != (1.0, 1.0) {
            self.blocked = true;
            self.velocity = Point::new(self.velocity.x * x, self.velocity.y * y);
            self.heading = if x < 0.0 { -self.heading } else { self.heading };
            self.heading = if y < 0.0 { 180.0 - self.heading } else { self.heading }.rem_euclid(360.0);
        }
    }

    /// Goes straight there, through walls, with no sweep of pitch.
    pub fn jump(&mut self, to: Point, ground: &Ground) {
        let from = self.settled;
        self.carry(to, ground);
        self.jumped |= self.settled != from;
    }

    /// The same for its height alone.
    pub fn jump_to_height(&mut self, height: f64, ground: &Ground) {
        let height = fold_height(height, ground.storey(), self.edges).0;
        self.jumped |= height != self.settled_height;
        (self.height, self.settled_height) = (height, height);
    }

    /// Is carried there, over any wall.
    pub fn carry(&mut self, to: Point, ground: &Ground) {
        let to = fold(to, ground.field().size(), self.edges);
        (self.position, self.settled, self.journey) = (to, to, None);
    }

    /// Whether it has jumped or wrapped since this was last asked.
    pub fn take_jump(&mut self) -> bool {
        std::mem::take(&mut self.jumped)
    }

    /// Faces the way that it moves, or the other way if it last walked backwards.
    pub fn face_velocity(&mut self) {
        let (facing, ahead) = (Point::facing(self.heading), self.velocity * if self.backwards { -1.0 } else { 1.0 });
        let sideways = facing.x * ahead.y - facing.y * ahead.x;
        if sideways.abs() > 1e-9 * ahead.length() || facing.dot(ahead) < 0.0 {
            self.heading = ahead.heading().rem_euclid(360.0);
        }
    }

    /// Moves along its heading, at so many cells a second.
    pub fn walk(&mut self, speed: f64) {
        (self.velocity, self.journey, self.backwards) = (Point::facing(self.heading) * speed, None, speed < 0.0);
    }

    /// Turns the heading and the velocity clockwise.
    pub fn turn(&mut self, degrees: f64) {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let Point { x, y } = self.velocity;
        self.velocity = Point::new(x * cos - y * sin, x * sin + y * cos);
        self.heading = (self.heading + degrees).rem_euclid(360.0);
    }

    /// Ends all its motion.
    pub fn halt(&mut self) {
        (self.velocity, self.force, self.journey) = (Point::ZERO, Point::ZERO, None);
        (self.climb, self.lift) = (0.0, 0.0);
    }

    /// Sets out to arrive in `beats`. Asking again for the journey that it is on changes nothing.
    pub fn travel(&mut self, to: Point, beats: f64, ground: &Ground) {
        let inside = |at| fold(at, ground.field().size(), self.edges);
        let same = |journey: Journey| journey.length == beats && (inside(journey.to) - inside(to)).length() < 1e-6;
        let under_way = self.journey.is_some_and(|journey| same(journey) && journey.left > 0.0);
        let arrived = self.journey.is_some_and(same) && (self.position - inside(to)).length() < 1e-6;
        if !under_way && !arrived {
            let to = if self.edges == Edges::Wrap { to } else { inside(to) };
            self.journey = Some(Journey { to, length: beats, left: beats });
        }
    }
}

fn tame(speed: f64) -> f64 {
    if speed.abs() > 1e-12 { speed.clamp(-FASTEST, FASTEST) } else { 0.0 }
}
