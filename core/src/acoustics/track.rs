//! Where a body has been, for as long as its sound may be in flight.
//!
//! The track itself never breaks. A jump begins a new [`Stay`], which shifts the whole of it, so the body that fades
//! out and the one that fades in both keep moving, and keep their Doppler.

use super::Waypoint;
use super::course::Course;
use super::medium::Medium;
use super::ring::Ring;
use crate::chunk::CHUNK;
use crate::point::Point;

/// Slower ticks get straight lines with rounded corners, which pass closer to them than a spline would.
const ROUNDING_SECONDS: f64 = 0.025;
/// However rare its ticks, a body arrives within this time.
const GLIDE_SECONDS: f64 = 2.0;
/// With rarer ticks than this, a body that kept its speed through a jump would land far from its mark.
const CARRY_SECONDS: f64 = 0.11;
/// Metres. Keeps every square and sum finite and precise.
const FURTHEST: f64 = 1e7;

/// A position, and a velocity in metres per frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    pub position: Point,
    pub velocity: Point,
}

/// The time from one jump to the next.
#[derive(Clone, Copy, Default)]
pub struct Stay {
    pub start: f64,
    pub shift: Point,
}

#[derive(Clone, Copy, Default)]
#[repr(C)] // The seldom used legs come last.
struct State {
    /// The chunk boundary of the newest point.
    newest: u64,
    /// Points still to be written before all are the same.
    unsettled: u64,
    /// The newest stay, and the newest that had begun when this chunk did.
    last_stay: u64,
    stay: u64,
    placed: bool,
    moved: bool,
    /// Where the newest leg leads, before the shift, and how fast.
    goal: Point,
    velocity: Point,
    course: Course,
}

#[repr(C)]
pub struct Track {
    /// A control point of a cubic B-spline for each chunk boundary.
    points: Ring<Point>,
    stays: Ring<Stay>,
    state: State,
}

impl Track {
    pub fn new(medium: &Medium) -> Self {
        let (points, stays) = Self::sizes(medium);
        Self { points: Ring::new(points), stays: Ring::new(stays), state: State::default() }
    }

    pub fn bytes(medium: &Medium) -> usize {
        let (points, stays) = Self::sizes(medium);
        Ring::<Point>::bytes(points) + Ring::<Stay>::bytes(stays)
    }

    fn sizes(medium: &Medium) -> (usize, usize) {
        (medium.longest as usize / CHUNK + 8, (medium.longest / Self::shortest_stay(medium)) as usize + 8)
    }

    /// Leaves time for one crossfade to end before the next begins.
    fn shortest_stay(medium: &Medium) -> f64 {
        medium.fade_frames() + 2.0 * CHUNK as f64
    }

    /// Heads for a step's position, or jumps there if that needs more than `fastest` metres per frame.
    pub fn place(&mut self, step: Waypoint, fastest: f64, medium: &Medium) {
        if !step.position.is_finite() {
            return;
        }
        let position =
            Point::new(step.position.x.clamp(-FURTHEST, FURTHEST), step.position.y.clamp(-FURTHEST, FURTHEST));
        let (state, second) = (&mut self.state, medium.sample_rate);
        if !state.placed {
            (state.placed, state.goal, state.velocity) = (true, self.points[state.newest], Point::ZERO);
            state.course = Course::at_rest(state.goal);
            return self.jump(step.time, position, 0.0);
        }
        let length = (GLIDE_SECONDS * second).min(step.period).max(1.0);
        let from = state.goal - state.course.cut(step.time);
        let goal = position - self.stays[state.last_stay].shift;
        let mut velocity = (goal - from) * length.recip();
        // Rounding in the shift must not keep a resting body awake.
        if (goal - from).length() < 1e-9 {
            velocity = Point::ZERO;
        }
        let jumps = velocity != Point::ZERO && (step.jump || velocity.length() > fastest);
        let before = std::mem::replace(&mut state.velocity, if jumps { Point::ZERO } else { velocity });
        if jumps {
            velocity = if length <= CARRY_SECONDS * second { before } else { Point::ZERO };
        }
        state.goal = from + velocity * length;
        state.course.add(step.time, length, length.min(ROUNDING_SECONDS * second), velocity);
        if jumps {
            self.jump(step.time, position, Self::shortest_stay(medium));
        }
    }

    fn jump(&mut self, time: f64, position: Point, shortest: f64) {
        let state = &mut self.state;
        let mut start = self.stays[state.last_stay].start;
        // A stay that is still waiting for its turn gives way to the newer one.
        if start <= time {
            state.last_stay += 1;
            start += shortest;
        } else if shortest == 0.0 {
            start = time;
        }
        self.stays[state.last_stay] = Stay { start: start.max(time), shift: position - state.goal };
    }

    /// Makes the next step a fresh start.
    pub fn lift(&mut self) {
        self.state.placed = false;
    }

    /// Extends the track to the end of a chunk. Tells whether a stay has begun since the last.
    #[inline(always)]
    pub fn begin(&mut self, chunk: u64) -> bool {
        let (state, frame) = (&mut self.state, (chunk * CHUNK as u64) as i64 as f64);
        state.newest = chunk + 2;
        if state.course.is_moving() {
            (state.unsettled, state.moved) = (self.points.capacity(), true);
        }
        if state.unsettled > 0 {
            state.unsettled -= 1;
            self.points[state.newest] = state.course.advance(frame);
        }
        let stay = self.stay_at(frame);
        std::mem::replace(&mut self.state.stay, stay) != stay
    }

    /// Whether it has stood still since before so many frames ago.
    #[inline(always)]
    pub fn has_rested(&self, frames: i32) -> bool {
        self.state.unsettled == 0 || self.points.capacity() - self.state.unsettled > frames as u64 / CHUNK as u64 + 5
    }

    /// The number of the stay in which this chunk began.
    #[inline(always)]
    pub fn stay_now(&self) -> u64 {
        self.state.stay
    }

    /// The number of the stay at a frame of this chunk.
    #[inline(always)]
    pub fn stay_at(&self, frame: f64) -> u64 {
        let mut stay = self.state.stay;
        while stay < self.state.last_stay && self.stays[stay + 1].start < frame + 1e-3 {
            stay += 1;
        }
        stay
    }

    /// The oldest stay that is sure to be remembered throughout this chunk.
    pub fn oldest_stay(&self) -> u64 {
        (self.state.stay + 4).saturating_sub(self.stays.capacity())
    }

    #[inline(always)]
    pub fn stay(&self, number: u64) -> Stay {
        self.stays[number]
    }

    /// The control points of the track `frames` before a chunk boundary, without any shift, and how far along their
    /// [`spline`] that is.
    #[inline(always)]
    pub fn piece(&self, boundary: u64, frames: f64) -> ([Point; 4], f64) {
        let chunks = frames / CHUNK as f64;
        let whole = chunks as u32;
        let first = boundary.wrapping_sub(u64::from(whole) + 2);
        let point = |index| self.points[first.wrapping_add(index)];
        ([point(0), point(1), point(2), point(3)], 1.0 - (chunks - f64::from(whole)))
    }

    /// Has the points fetched that lie about so many frames before a chunk boundary.
    #[inline(always)]
    pub fn prefetch(&self, boundary: u64, frames: i32) {
        let first = boundary.wrapping_sub(frames as u64 / CHUNK as u64 + 2);
        self.points.prefetch(first);
        self.points.prefetch(first.wrapping_add(4));
    }

    /// The motion on the chunk boundary so many before the newest point's, without any shift.
    fn motion(&self, age: u64) -> Motion {
        let (points, along) = self.piece(self.state.newest.wrapping_sub(age), 0.0);
        spline(points, along)
    }

    /// The motion at the end of this chunk, after every jump so far.
    pub fn latest(&self) -> Motion {
        let motion = self.motion(1);
        Motion { position: motion.position + self.stays[self.state.last_stay].shift, ..motion }
    }

    /// The position at the end of this chunk, after the jumps that came before it began.
    pub fn position(&self) -> Point {
        self.motion(1).position + self.stays[self.state.stay].shift
    }

    /// The motion at the last four chunk boundaries, in the stay in which this chunk began.
    pub fn recent(&self) -> [Motion; 4] {
        [4, 3, 2, 1].map(|age| {
            let motion = self.motion(age);
            Motion { position: motion.position + self.stays[self.state.stay].shift, ..motion }
        })
    }

    pub fn adopt(&mut self, old: &mut Self) {
        let capacity = old.points.capacity();
        self.state = old.state;
        self.points.adopt(&mut old.points, self.state.newest);
        self.stays.adopt(&mut old.stays, self.state.last_stay);
        if self.state.unsettled > 0 {
            self.state.unsettled += self.points.capacity() - capacity;
        }
        old.state = State::default();
    }

    /// Becomes a copy of `old` for as far back as a receiver looks, and leaves `old` as it is.
    pub fn copy_recent(&mut self, old: &Self) {
        self.state = State { unsettled: self.points.capacity(), moved: true, ..old.state };
        for age in 0..8 {
            let (point, stay) = (old.state.newest.wrapping_sub(age), old.state.last_stay.wrapping_sub(age));
            (self.points[point], self.stays[stay]) = (old.points[point], old.stays[stay]);
        }
    }

    pub fn reset(&mut self) {
        if self.state.moved {
            self.points.clear();
        }
        self.stays[0] = Stay::default();
        self.state = State::default();
    }
}

/// A uniform cubic B-spline with a control point per chunk, at `u` of the way along its middle piece.
#[inline(always)]
pub fn spline([a, b, c, d]: [Point; 4], u: f64) -> Motion {
    let (slope, bend) = ((c - a) * 0.5, ((a - b) + (c - b)) * 0.5);
    let twist = (d - a) * (1.0 / 6.0) + (b - c) * 0.5;
    Motion {
        position: b + (bend * (1.0 / 3.0) + slope * u) + (bend + twist * u) * (u * u),
        velocity: (slope + (bend * 2.0 + twist * (3.0 * u)) * u) * (CHUNK as f64).recip(),
    }
}
