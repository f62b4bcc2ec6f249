//! Where a body is now: the newest piece of its [`Track`](super::track::Track), bit for bit, with none of its past.

use super::spline::{Motion, spline};
use super::steering::Steering;
use super::waypoint::Waypoint;
use crate::chunk::CHUNK;
use crate::point::Point3;

/// Chunks after its course has ended for which a body still counts as moving.
const SETTLING: u8 = 6;

#[derive(Clone, Copy, Default)]
#[repr(C)] // A resting body touches only the first cache lines.
pub struct ShortTrack {
    /// Chunks left until it counts as resting.
    unsettled: u8,
    /// How many chunks had begun when it last [caught up](Self::catch_up).
    pub begun: u64,
    /// That of the last jump.
    shift: Point3,
    /// The spline's control points, newest last.
    points: [Point3; 4],
    steering: Steering,
}

impl ShortTrack {
    /// Heads for a waypoint, or jumps there if that needs more than `fastest` metres per frame.
    pub fn place(&mut self, waypoint: Waypoint, fastest: f64, sample_rate: f64) {
        if let Some(jump) = self.steering.head_for(waypoint, self.points[3], self.shift, fastest, sample_rate) {
            self.shift = jump.shift;
        }
    }

    /// Makes the next waypoint a fresh start.
    pub fn lift(&mut self) {
        self.steering.lift();
    }

    /// Moves on to the chunk that starts at `frame`.
    #[inline]
    pub fn begin(&mut self, frame: f64) {
        if self.steering.course.is_moving() {
            self.unsettled = SETTLING;
        }
        if self.unsettled > 0 {
            let [_, b, c, d] = self.points;
            self.points = [b, c, d, self.steering.course.advance(frame)];
            self.unsettled -= 1;
        }
    }

    /// In place of a [`begin`](Self::begin) for each chunk. So many have `begun` by now, the last of them at `frame`.
    #[inline]
    pub fn catch_up(&mut self, begun: u64, frame: f64) {
        let missed = begun - std::mem::replace(&mut self.begun, begun);
        if missed == 0 {
            return;
        }
        // While it moves, four chunks leave no trace of those before them.
        let unsure = ((frame - self.steering.moves_until) / CHUNK as f64 + 2.0) as u64;
        for ago in (0..missed.min(unsure.saturating_add(4))).rev() {
            if self.unsettled == 0 && !self.steering.course.is_moving() {
                break;
            }
            self.begin(frame - (ago * CHUNK as u64) as i64 as f64);
        }
    }

    /// Whether it has moved within the last five chunks.
    #[inline]
    pub fn is_moving(&self) -> bool {
        self.unsettled > 0
    }

    /// The motion at the end of this chunk, after every jump so far.
    #[inline]
    pub fn latest(&self) -> Motion {
        let motion = spline(self.points, 1.0);
        Motion { position: motion.position + self.shift, ..motion }
    }
}
