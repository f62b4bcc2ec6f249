//! The direction of a sound, and what it means for each of a receiver's channels.

use super::speakers::pan;
use crate::dsp::harmonics::harmonics;
use crate::point::{Point, Point3};
use crate::scene::Layout;

/// The far ear gets (1 - this) / (1 + this) of the near ear's power: 13 dB less.
const HEAD_SHADOW: f32 = 0.9;
/// Directions blur within this many metres, so that a source passes smoothly through the receiver.
const BLUR: f32 = 0.2;
/// The length of a bearing from 0.25 m away. Layouts that are exact about directions blur them only nearer than that.
const SHARP: f32 = 0.78;

/// Where a sound comes from, as the receiver has it.
#[derive(Clone, Copy, Default)]
pub struct Bearing {
    /// How far to the right, ahead and up, from -1 to 1.
    pub side: f32,
    pub ahead: f32,
    pub up: f32,
    /// The gains of a head's left and right ear.
    pub ears: [f32; 2],
}

impl Bearing {
    #[inline(always)]
    pub fn of(toward: Point3, right: Point) -> Self {
        let scale = (toward.dot(toward) as f32 + BLUR * BLUR).sqrt().recip();
        let (side, ahead) = (toward.flat().dot(right), toward.flat().dot(Point::new(right.y, -right.x)));
        Self::new(side as f32 * scale, ahead as f32 * scale, toward.z as f32 * scale)
    }

    #[inline(always)]
    fn new(side: f32, ahead: f32, up: f32) -> Self {
        let ears = [(0.5 - 0.5 * HEAD_SHADOW * side).sqrt(), (0.5 + 0.5 * HEAD_SHADOW * side).sqrt()];
        Self { side, ahead, up, ears }
    }

    #[inline(always)]
    fn length(&self) -> f32 {
        (self.side * self.side + self.ahead * self.ahead + self.up * self.up).sqrt()
    }

    /// Turned clockwise round the receiver. A source that is too near to have a direction moves sideways as one
    /// straight ahead would, so that an agent on the listener's own spot can be panned.
    pub fn turned(&self, radians: f32, layout: Layout) -> Self {
        let (sin, cos) = radians.sin_cos();
        if layout.of_bed().order().is_some() {
            // These tell ahead from inside the head, so the source moves out as the angle grows: all the way by 29°.
            let ahead = self.ahead + (SHARP - self.length()).max(0.0) * (2.0 * radians.abs()).min(1.0);
            return Self::new((self.side * cos + ahead * sin).clamp(-1.0, 1.0), ahead * cos - self.side * sin, self.up);
        }
        let blurred = 1.0 - self.length();
        let side = self.side * cos + (self.ahead + blurred) * sin;
        Self::new(side.clamp(-1.0, 1.0), self.ahead * cos - self.side * sin, self.up)
    }

    /// The unit vector ahead, to the left and up. Inside the head it shrinks smoothly to nothing.
    #[inline(always)]
    pub fn direction(&self) -> [f32; 3] {
        let length = self.length();
        let scale = if length > SHARP { length.recip() } else { (2.0 - length / SHARP) / SHARP };
        [self.ahead * scale, -self.side * scale, self.up * scale]
    }

    /// Gives each channel of a layout its number and its gain. For loudspeakers the squares of the gains sum to 1. With
    /// `head`, stereo is a pair of ears and not a pan pot. Headphones have one channel, which is filtered later.
    #[inline(always)]
    pub fn share(&self, layout: Layout, head: bool, mut give: impl FnMut(usize, f32)) {
        match layout {
            Layout::Mono | Layout::Binaural => give(0, 1.0),
            Layout::Stereo if head => {
                give(0, self.ears[0]);
                give(1, self.ears[1]);
            }
            Layout::Ambisonic | Layout::Ambisonic3 => {
                let gains = harmonics(self.direction());
                for (channel, gain) in gains[..layout.ears()].iter().enumerate() {
                    give(channel, *gain);
                }
            }
            Layout::Stereo | Layout::Quad | Layout::Octo => {
                let gains = pan(layout, self.side, self.ahead);
                gains.into_iter().take(layout.ears()).enumerate().for_each(|(channel, gain)| give(channel, gain));
            }
        }
    }
}
