//! Panning among loudspeakers.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_4};

use crate::scene::Layout;

/// The most loudspeakers of any layout.
const SPEAKERS: usize = 8;
/// Loudspeakers on the right, front to back, as (right, ahead). Each follows its mirror image in the channels.
const QUAD: [(f32, f32); 2] = [(FRAC_1_SQRT_2, FRAC_1_SQRT_2), (FRAC_1_SQRT_2, -FRAC_1_SQRT_2)];
const OCTO: [(f32, f32); 4] = [(SIN, COS), (COS, SIN), (COS, -SIN), (SIN, -COS)];
/// Of 22.5 degrees.
const SIN: f32 = 0.382_683_43;
const COS: f32 = 0.923_879_5;

/// The gains of loudspeakers, for a direction that is so far to the right and so far ahead.
pub fn pan(layout: Layout, side: f32, ahead: f32) -> [f32; SPEAKERS] {
    let mut gains = [0.0; SPEAKERS];
    match layout {
        Layout::Quad => ring(&QUAD, 2, side, ahead, &mut gains),
        Layout::Octo => ring(&OCTO, 8, side, ahead, &mut gains),
        _ => (gains[0], gains[1]) = ((FRAC_PI_4 * (1.0 - side)).sin(), (FRAC_PI_4 * (1.0 + side)).sin()),
    }
    gains
}

/// A cardioid raised to `focus` for each loudspeaker, which leaves its neighbours 11 to 12 dB down.
#[inline(always)]
fn ring(speakers: &[(f32, f32)], focus: i32, side: f32, ahead: f32, gains: &mut [f32; SPEAKERS]) {
    for (gain, (x, y)) in gains.iter_mut().zip(speakers.iter().flat_map(|&(x, y)| [(-x, y), (x, y)])) {
        // The floor keeps the power of a faint side clear of denormals.
        *gain = (1.0 + side * x + ahead * y).powi(focus).max(1e-12);
    }
    let scale = gains.iter().map(|gain| gain * gain).sum::<f32>().sqrt().recip();
    gains.iter_mut().for_each(|gain| *gain *= scale);
}
