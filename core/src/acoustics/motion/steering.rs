//! Decides for each waypoint whether a body glides to it or jumps.

use super::course::Course;
use super::waypoint::Waypoint;
use crate::point::Point3;

/// With rarer ticks than this, a body that kept its speed through a jump would land far from its mark.
const CARRY_SECONDS: f64 = 0.11;
/// Metres. Keeps every square and sum finite and precise.
const FURTHEST: f64 = 1e7;

/// A break in a body's motion. Its course goes on unbroken, and is shifted to the new place.
pub struct Jump {
    /// Added to the course from now on.
    pub shift: Point3,
    /// True for the body's first waypoint, where there is no earlier sound to fade out.
    pub first: bool,
}

/// A body's course, and where it is heading.
#[derive(Clone, Copy, Default)]
#[repr(C)] // The seldom used legs come last.
pub struct Steering {
    placed: bool,
    /// Where the newest leg leads, before the shift, and how fast.
    goal: Point3,
    velocity: Point3,
    /// Before this frame the course is sure to be moving.
    pub moves_until: f64,
    pub course: Course,
}

impl Steering {
    /// Heads for a waypoint, or jumps there if that needs more than `fastest` metres per frame. `newest` is the last
    /// point that was read off the course, and `shift` is that of the last jump.
    #[inline]
    pub fn head_for(
        &mut self,
        waypoint: Waypoint,
        newest: Point3,
        shift: Point3,
        fastest: f64,
        sample_rate: f64,
    ) -> Option<Jump> {
        let (mut position, mut foreseen) = (bounded(waypoint.place())?, waypoint.velocity);
        if foreseen != Point3::ZERO && foreseen.length() > fastest {
            // It will jump, and a jump does not lag.
            position = bounded(position - foreseen * Waypoint::lag(waypoint.period, sample_rate).0)?;
            foreseen = Point3::ZERO;
        }
        let (time, (length, rounding)) = (waypoint.time.0, Waypoint::glide(waypoint.period, sample_rate));
        if !self.placed {
            // A leg that began two roundings ago is at its full speed now.
            let (course, goal) =
                (Course::at_rest(newest - foreseen * rounding), newest + foreseen * (length + rounding));
            *self = Self { placed: true, goal, velocity: foreseen, moves_until: f64::NEG_INFINITY, course };
            self.course.add(time - 2.0 * rounding, length + 2.0 * rounding, rounding, foreseen);
            return Some(Jump { shift: position - self.goal, first: true });
        }
        let from = self.goal - self.course.cut(time);
        let goal = position - shift;
        let mut velocity = (goal - from) * length.recip();
        // Rounding in the shift must not keep a resting body awake.
        if (goal - from).length() < 1e-9 {
            velocity = Point3::ZERO;
        }
        let jumps = velocity != Point3::ZERO && (waypoint.jump || velocity.length() > fastest);
        let before = std::mem::replace(&mut self.velocity, if jumps { Point3::ZERO } else { velocity });
        if jumps && foreseen != Point3::ZERO {
            velocity = foreseen;
        } else if jumps {
            velocity = if length <= CARRY_SECONDS * sample_rate { before } else { Point3::ZERO };
        }
        self.goal = from + velocity * length;
        self.course.add(time, length, rounding, velocity);
        self.moves_until = if velocity == Point3::ZERO { f64::NEG_INFINITY } else { time + length + rounding };
        jumps.then(|| Jump { shift: position - self.goal, first: false })
    }

    /// Makes the next waypoint a fresh start.
    pub fn lift(&mut self) {
        self.placed = false;
    }
}

/// The nearest position that is safe to compute with, or `None` if it is not finite.
#[inline]
pub fn bounded(position: Point3) -> Option<Point3> {
    let [x, y, z] = [position.x, position.y, position.z].map(|part| part.clamp(-FURTHEST, FURTHEST));
    position.is_finite().then_some(Point3::new(x, y, z))
}
