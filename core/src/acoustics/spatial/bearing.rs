//! The direction of a sound, and what it means for each of a receiver's channels.

use super::speakers::pan;
use crate::point::{Point, Point3};
use crate::scene::Layout;

/// Metres from the centre to either ear. Twice this is the way round a head, 0.65 ms.
const HEAD: f32 = 0.112;
/// The far ear gets (1 - this) / (1 + this) of the near ear's power: 13 dB less.
const HEAD_SHADOW: f32 = 0.9;
/// Directions blur within this many metres, so that a source passes smoothly through the receiver.
const BLUR: f32 = 0.2;

/// Where a sound comes from, as the receiver has it.
#[derive(Clone, Copy, Default)]
pub struct Bearing {
    /// How far to the right and ahead, from -1 to 1.
    pub side: f32,
    pub ahead: f32,
    /// The gains of a head's left and right ear.
    pub ears: [f32; 2],
}

impl Bearing {
    #[inline(always)]
    pub fn of(toward: Point3, right: Point) -> Self {
        let scale = (toward.dot(toward) as f32 + BLUR * BLUR).sqrt().recip();
        Self::new(
            toward.flat().dot(right) as f32 * scale,
            toward.flat().dot(Point::new(right.y, -right.x)) as f32 * scale,
        )
    }

    #[inline(always)]
    fn new(side: f32, ahead: f32) -> Self {
        Self { side, ahead, ears: [(0.5 - 0.5 * HEAD_SHADOW * side).sqrt(), (0.5 + 0.5 * HEAD_SHADOW * side).sqrt()] }
    }

    /// Turned clockwise round the receiver. A source that is too near to have a direction moves sideways as one
    /// straight ahead would, so that an agent on the listener's own spot can be panned.
    pub fn turned(&self, radians: f32) -> Self {
        let (sin, cos) = radians.sin_cos();
        let blurred = 1.0 - (self.side * self.side + self.ahead * self.ahead).sqrt();
        let side = self.side * cos + (self.ahead + blurred) * sin;
        Self::new(side.clamp(-1.0, 1.0), self.ahead * cos - self.side * sin)
    }

    /// Gives each channel of the layout its number, its gain, and the metres by which its way is longer than the way
    /// to the centre. The squares of the gains sum to 1. With `head`, stereo is a pair of ears and not a pan pot.
    #[inline(always)]
    pub fn share(&self, layout: Layout, head: bool, mut give: impl FnMut(usize, f32, f32)) {
        if layout == Layout::Mono {
            give(0, 1.0, 0.0);
        } else if layout == Layout::Stereo && head {
            give(0, self.ears[0], HEAD * self.side);
            give(1, self.ears[1], -HEAD * self.side);
        } else {
            let gains = pan(layout, self.side, self.ahead);
            gains.into_iter().take(layout.ears()).enumerate().for_each(|(channel, gain)| give(channel, gain, 0.0));
        }
    }
}
