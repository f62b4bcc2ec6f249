//! Rounding an exact time to a frame.

use crate::units::Frames;

/// Lengths are fractions of a whole note, and positions are in quarter notes.
pub const BEATS_PER_WHOLE: f64 = 4.0;

/// The frame on which an exact time falls: the first that is not before it. The tolerance keeps a time that is a
/// rounding error past a frame from being a frame late.
#[inline]
pub fn frame_of(Frames(time): Frames) -> u64 {
    const TOLERANCE: f64 = 1e-3;
    let whole = time as u64;
    whole.saturating_add(u64::from(time - whole as f64 > TOLERANCE))
}
