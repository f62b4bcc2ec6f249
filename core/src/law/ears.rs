//! How a receiver shares out what arrives from a direction among its channels.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4};

use crate::point::Point;
use crate::scene::Layout;

/// Metres from the centre to either ear. Twice this is the way round a head, 0.65 ms.
const HEAD: f64 = 0.112;
/// Metres per second. The ears keep the time difference of real air in any slower medium, which would otherwise
/// turn it into an echo.
pub const HEAD_SPEED: f64 = 343.0;
/// The far ear gets (1 - this) / (1 + this) of the near ear's power: 13 dB less.
const HEAD_SHADOW: f64 = 0.9;
/// Directions blur within this many metres, so that a source passes smoothly through the receiver.
const BLUR: f64 = 0.2;

/// Loudspeakers on the right, front to back, as (right, ahead). Each follows its mirror image in the channels.
const QUAD: [(f64, f64); 2] = [(FRAC_1_SQRT_2, FRAC_1_SQRT_2), (FRAC_1_SQRT_2, -FRAC_1_SQRT_2)];
const OCTO: [(f64, f64); 4] = [(SIN, COS), (COS, SIN), (COS, -SIN), (SIN, -COS)];
/// Of 22.5 degrees.
const SIN: f64 = 0.382_683_432_365_089_8;
const COS: f64 = 0.923_879_532_511_286_7;

/// One channel's part of an arrival. The squares of the gains sum to 1.
#[derive(Clone, Copy, Default)]
pub struct Share {
    pub gain: f64,
    /// Metres further than to the centre.
    pub detour: f64,
}

/// Fills a share for each channel of the layout. With `head`, stereo is a pair of ears and not a pan pot.
#[inline]
pub fn share(layout: Layout, head: bool, toward: Point, right: Point, shares: &mut [Share]) {
    if layout == Layout::Mono {
        shares[0].gain = 1.0;
        return;
    }
    let scale = (toward.dot(toward) + BLUR * BLUR).sqrt().recip();
    let (side, ahead) = (toward.dot(right) * scale, toward.dot(Point::new(right.y, -right.x)) * scale);
    match layout {
        Layout::Quad => ring(&QUAD, 2, side, ahead, shares),
        Layout::Octo => ring(&OCTO, 8, side, ahead, shares),
        _ if head => {
            for (share, side) in shares.iter_mut().zip([-side, side]) {
                *share = Share { gain: (0.5 + 0.5 * HEAD_SHADOW * side).sqrt(), detour: -HEAD * side };
            }
        }
        _ => {
            let (sin, cos) = (FRAC_PI_4 * (1.0 + side)).sin_cos();
            shares.iter_mut().zip([cos, sin]).for_each(|(share, gain)| share.gain = gain);
        }
    }
}

/// A cardioid raised to `focus` for each loudspeaker, which leaves its neighbours 11 to 12 dB down.
fn ring(speakers: &[(f64, f64)], focus: i32, side: f64, ahead: f64, shares: &mut [Share]) {
    let mut power = 0.0;
    for (share, (x, y)) in shares.iter_mut().zip(speakers.iter().flat_map(|&(x, y)| [(-x, y), (x, y)])) {
        share.gain = (1.0 + side * x + ahead * y).powi(focus);
        power += share.gain * share.gain;
    }
    let scale = power.sqrt().recip();
    shares.iter_mut().for_each(|share| share.gain *= scale);
}
