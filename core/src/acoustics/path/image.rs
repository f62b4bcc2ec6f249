//! Where an echo seems to come from. A path with an [`Image`] follows that, and is in all else like a direct one.

use crate::acoustics::motion::facing::{Facing, Orientation};
use crate::acoustics::motion::pose::Pose;
use crate::acoustics::motion::spline::{Motion, spline};
use crate::acoustics::motion::track::Track;
use crate::chunk::CHUNK;
use crate::point::Point3;

/// Steps of Newton's method towards the moment at which a sound meets a moving wall. A fixed number keeps the result
/// smooth, and one is exact for a wall that is met head on at a steady speed.
const STEPS: usize = 3;

#[derive(Clone, Copy)]
pub struct Image<'a> {
    pub mirror: &'a Mirror<'a>,
    /// What the surfaces on the way leave of the sound, at the end of this chunk.
    pub gain: f32,
    /// Whether that is as it was at the start.
    pub steady: bool,
}

/// Takes a source to its image.
#[derive(Clone, Copy)]
pub enum Mirror<'a> {
    /// Any number of walls that stand still across the axes: each coordinate is multiplied by a sign, and moved.
    Fixed {
        signs: Point3,
        offset: Point3,
    },
    Moving(MovingWall<'a>),
    /// No wall, but a detour of so many metres at right angles to the direct way. It stands for all the late images,
    /// which feed the tail.
    Detour(f64),
}

/// A body that is a wall, in one segment of its track.
#[derive(Clone, Copy)]
pub struct MovingWall<'a> {
    pub track: &'a Track,
    pub facing: &'a Facing,
    pub shift: Point3,
}

/// The piece of a track from which a sound set out: its control points, how far along them, and the shift.
pub type Piece = ([Point3; 4], f64, Point3);

impl Image<'_> {
    /// Whether neither the gain nor the wall has changed since before so many frames ago.
    #[inline(always)]
    pub fn has_rested(&self, frames: i32) -> bool {
        self.steady
            && match self.mirror {
                Mirror::Moving(wall) => wall.track.has_rested(frames) && wall.facing.has_rested(frames),
                _ => true,
            }
    }
}

impl Mirror<'_> {
    /// The image of a piece of a source's track, whose sound reaches `ear` on a chunk boundary after `delay` frames at
    /// `pace` frames per metre.
    #[inline(always)]
    pub fn reflect(&self, piece: Piece, boundary: u64, delay: f64, ear: &Pose, pace: f64) -> Piece {
        let (points, along, shift) = piece;
        match *self {
            Self::Fixed { signs, offset } => {
                let [a, b, c, d] = points;
                let points = [scaled(a, signs), scaled(b, signs), scaled(c, signs), scaled(d, signs)];
                (points, along, scaled(shift, signs) + offset)
            }
            _ => {
                let Motion { position, velocity } =
                    self.follow(spline(points, along), shift, boundary, delay, ear, pace);
                let step = velocity * CHUNK as f64;
                ([step * -1.0, Point3::ZERO, step, step * 2.0], 0.0, position)
            }
        }
    }

    /// The motion of an image that is not a linear function of its source.
    #[inline(never)]
    fn follow(&self, source: Motion, shift: Point3, boundary: u64, delay: f64, ear: &Pose, pace: f64) -> Motion {
        let after = |frames: f64| {
            let source = source.position + shift + source.velocity * frames;
            let ear = ear.motion.position + ear.motion.velocity * frames;
            match *self {
                Self::Fixed { signs, offset } => scaled(source, signs) + offset,
                Self::Moving(wall) => wall.image(source, ear, boundary, delay - frames, pace),
                Self::Detour(metres) => {
                    source.flat().at_height(ear.z + ((source.z - ear.z).powi(2) + metres * metres).sqrt())
                }
            }
        };
        let position = after(0.0);
        Motion { position, velocity: position - after(-1.0) }
    }

    /// The direction in which a sound left its source, if it went along `way` from the image.
    pub fn departure(&self, way: Point3, boundary: u64, delay: f64) -> Point3 {
        match *self {
            Self::Fixed { signs, .. } => scaled(way, signs),
            Self::Moving(wall) => {
                let normal = wall.facing.at(boundary, 0.5 * delay).forward.at_height(0.0);
                way - normal * (2.0 * way.dot(normal))
            }
            Self::Detour(_) => way,
        }
    }
}

impl MovingWall<'_> {
    /// The image of a sound that left `source` so many frames before a chunk boundary, in the wall as it stood when
    /// the sound met it.
    fn image(&self, source: Point3, ear: Point3, boundary: u64, ago: f64, pace: f64) -> Point3 {
        let (mut flight, mut image) = (0.5 * ago, source);
        for _ in 0..=STEPS {
            let (points, along) = self.track.piece(boundary, ago - flight);
            let wall = spline(points, along);
            let Orientation { forward, turning, .. } = self.facing.at(boundary, ago - flight);
            let (normal, swing) = (forward.at_height(0.0), Point3::new(-forward.y, forward.x, 0.0) * turning);
            image = source - normal * (2.0 * (source - wall.position - self.shift).dot(normal));
            // How far each end is from the wall, and how fast that grows.
            let [(near, near_rate), (far, far_rate)] = [source, ear].map(|end| {
                let away = end - wall.position - self.shift;
                (away.dot(normal).abs(), away.dot(normal).signum() * (away.dot(swing) - wall.velocity.dot(normal)))
            });
            // The sound meets the wall after the source's share of those two distances.
            let (across, length) = (near + far + 1e-9, (image - ear).length().max(1e-9));
            let (share, share_rate) = (near / across, (near_rate * far - near * far_rate) / (across * across));
            let slope = pace * (2.0 * (near_rate * far + near * far_rate) / length * share + length * share_rate);
            flight += (pace * length * share - flight) / (1.0 - slope.clamp(-0.8, 0.8));
            flight = flight.max(0.0).min(ago);
        }
        image
    }
}

#[inline(always)]
fn scaled(point: Point3, by: Point3) -> Point3 {
    Point3::new(point.x * by.x, point.y * by.y, point.z * by.z)
}
