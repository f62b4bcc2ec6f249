//! Small pieces that the rest of the signal processing is made of.

use std::ops::{Add, Mul, Sub};

use fearless_simd::Level;

/// A count of frames, or the time since a reset.
pub type Frame = i64;

/// A tail under this level (-120 dB) is over.
pub const QUIET: f32 = 1e-6;

/// Zero in place of a value far below hearing, so that a decaying state never becomes a slow denormal number,
/// and in place of NaN, so that a state that was fed one recovers.
#[inline(always)]
pub fn flush(value: f32) -> f32 {
    if value.abs() > 1e-12 { value } else { 0.0 }
}

/// The nearest whole number of frames.
#[inline]
pub fn frames(milliseconds: f32, sample_rate: f32) -> Frame {
    (milliseconds * sample_rate * 1e-3 + 0.5) as Frame
}

/// How far a one-pole smoother with this time constant moves towards its input in one frame.
pub fn approach(seconds: f64, sample_rate: f64) -> f64 {
    -(-1.0 / (seconds * sample_rate)).exp_m1()
}

/// Silence whose pages are mapped before the audio thread comes to them. Unlike zero, -0 has to be written.
pub fn touched(frames: usize) -> Box<[f32]> {
    vec![-0.0; frames].into_boxed_slice()
}

/// Bends a ramp from 0 to 1 so that it has no corner at either end, and scales it. [`blocks::smoothstep`](super::blocks::smoothstep)
/// is the same for a vector.
#[inline(always)]
pub fn smoothstep<T: Copy + From<f32> + Mul<Output = T> + Sub<Output = T>>(ramp: T, scale: T) -> T {
    // Finished songs depend on the rounding of this order.
    scale * ramp * ramp * (T::from(3.0) - T::from(2.0) * ramp)
}

/// The weights of four points for the cubic through them, at a fraction of the way from the second to the third. The
/// fraction is a number or a vector of them.
#[inline(always)]
pub fn lagrange<T>(fraction: T) -> [T; 4]
where
    T: Copy + Mul<Output = T> + Mul<f32, Output = T> + Add<f32, Output = T>,
{
    let (outer, inner) = ((fraction + 1.0) * (fraction + -2.0), fraction * (fraction + -1.0));
    [
        inner * (fraction + -2.0) * (-1.0 / 6.0),
        outer * (fraction + -1.0) * 0.5,
        outer * fraction * -0.5,
        inner * (fraction + 1.0) * (1.0 / 6.0),
    ]
}

/// Has the processor fetch the cache line at an address, which need not be valid.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    // SAFETY: a prefetch is a hint, which reads nothing and cannot fault at any address. SSE is part of x86-64.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    // SAFETY: as above. The instruction is part of every aarch64.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// The same for every cache line of a value.
#[inline(always)]
pub fn prefetch_whole<T>(value: &T) {
    prefetch_bytes(value, size_of::<T>());
}

/// The same for so many bytes from the start of a value.
#[inline(always)]
pub fn prefetch_bytes<T>(value: &T, bytes: usize) {
    const CACHE_LINE: usize = 64;
    let first = std::ptr::from_ref(value).cast::<u8>();
    // One that is not aligned may reach into one more line.
    let lines = (bytes + CACHE_LINE.saturating_sub(align_of::<T>())).div_ceil(CACHE_LINE);
    (0..lines).for_each(|line| prefetch(first.wrapping_add(CACHE_LINE * line)));
}

/// The widest vectors that the processor has.
#[inline]
pub fn vector_level() -> Level {
    #[cfg(test)]
    if let Some(level) = super::measure::CHOSEN_LEVEL.get() {
        return level;
    }
    Level::new()
}
