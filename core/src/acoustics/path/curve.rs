//! What a tap makes of an arrival: the delay's curve up to it, and the sound's filter there.
//!
//! Nothing here branches, so that a loop over many paths vectorises.

use super::solver::{Arrival, Knot, NewtonGuess};
use crate::acoustics::kernel::sweep::Cubic;
use crate::acoustics::medium::properties::{Absorption, Medium};
use crate::acoustics::medium::shadow;
use crate::acoustics::motion::pose::Pose;
use crate::acoustics::spatial::bearing::Bearing;
use crate::chunk::CHUNK;

/// The delay's change per frame: from four times as fast as the sound was made, to standing still. Only a sudden
/// change in the speed of sound, or two bodies that are both near it, go beyond.
const SLOPES: (f64, f64) = (-3.0, 1.0);

/// All that a tap's next chunk depends on, beside the receiver.
#[derive(Clone, Copy)]
pub struct SolverInput {
    pub guess: NewtonGuess,
    /// The knot that the last chunk ended on.
    pub from: Knot,
    /// The depth of its shadow.
    pub shade: f64,
}

/// The delay during one chunk.
#[derive(Clone, Copy)]
pub struct DelayCurve {
    pub to: Knot,
    /// The whole frames of the delay at the start of the chunk, and the Hermite cubic of the rest.
    pub whole: f64,
    pub curve: Cubic,
}

impl DelayCurve {
    #[inline(always)]
    pub fn between(from: Knot, to: Knot) -> Self {
        let (mean, to) = ((to.delay - from.delay) / CHUNK as f64, bounded(to));
        let steepest = mean.clamp(SLOPES.0, SLOPES.1);
        let slope = if mean == steepest { to.slope } else { steepest };
        let delay = if mean == steepest { to.delay } else { from.delay + steepest * CHUNK as f64 };
        let (whole, rise) = (from.delay.trunc(), delay - from.delay);
        let (first, last) = (from.slope * CHUNK as f64 - rise, slope * CHUNK as f64 - rise);
        let (start, bend, twist) = (from.delay - whole, -4.0 * first - 2.0 * last, 6.0 * (first + last));
        Self { to: Knot { delay, slope }, whole, curve: Cubic([start as f32, rise as f32, bend as f32, twist as f32]) }
    }
}

#[inline(always)]
pub fn bounded(knot: Knot) -> Knot {
    Knot { slope: knot.slope.clamp(SLOPES.0, SLOPES.1), ..knot }
}

/// What distance, air and walls have done to the sound that arrives on a chunk's boundary.
#[derive(Clone, Copy)]
pub struct ArrivalFilter {
    pub smoothing: f32,
    pub pole: f32,
    /// Metres of standard air for the exact filter.
    pub air: f32,
    /// 1 / max(metres, 1).
    pub nearness: f32,
    /// Frames by which the line is read earlier, to cancel the delay of the air's low-pass. That delay changes with
    /// distance, and would add to the Doppler shift.
    pub early: f32,
    /// Frames per metre round the head, or 0 where sound takes no time.
    pub head_pace: f32,
    pub bearing: Bearing,
}

impl ArrivalFilter {
    /// `EARS` is the most that the receiver can have.
    #[inline(always)]
    pub fn of<const EARS: usize>(arrival: &Arrival, slowness: f64, shade: f32, pose: &Pose, medium: &Medium) -> Self {
        let pace = pose.pace * slowness;
        let metres = if pace > 0.0 { arrival.distance } else { 0.0 };
        let Absorption { exact, smoothing, lag } = medium.absorb(metres, arrival.knot.delay);
        let muffled = lag + shadow::lag(shade, medium);
        Self {
            smoothing,
            pole: muffled / (1.0 + muffled),
            air: exact,
            nearness: (arrival.distance as f32).max(1.0).recip(),
            early: lag.min(0.5 * arrival.knot.delay as f32),
            head_pace: medium.head_pace(pace),
            bearing: if EARS > 1 { Bearing::of(arrival.toward, pose.right) } else { Bearing::default() },
        }
    }
}
