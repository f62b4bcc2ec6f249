//! What one read of a line does during one chunk, as curves over the chunk.

use fearless_simd::prelude::*;

use crate::chunk::{CHUNK, Chunk, SILENCE};

/// Chunks in which no vector straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Aligned<const CHANNELS: usize>(pub [Chunk; CHANNELS]);

/// For each frame, its progress x through the chunk, x (x - 1) / 2 and x (x² - 1) / 6.
pub static BASIS: Aligned<3> = {
    let (mut basis, mut frame) = ([SILENCE; 3], 0);
    while frame < CHUNK {
        let x = frame as f32 / CHUNK as f32;
        (basis[0][frame], basis[1][frame], basis[2][frame]) = (x, x * (x - 1.0) / 2.0, x * (x * x - 1.0) / 6.0);
        frame += 1;
    }
    Aligned(basis)
};

/// The most that the last two of those come to.
pub const BOW: [f32; 2] = [0.125, 0.065];

/// The cubic through the values at four chunk boundaries, in Newton's form: the value at the start of this chunk, then
/// the first three backward differences at its end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cubic(pub [f32; 4]);

impl Cubic {
    #[inline(always)]
    pub fn end(&self) -> f32 {
        self.0[0] + self.0[1]
    }

    /// Moves on to a chunk that ends on this value.
    #[inline(always)]
    pub fn push(&mut self, value: f32) {
        let rise = value - self.end();
        let bend = rise - self.0[1];
        self.0 = [self.end(), rise, bend, bend - self.0[2]];
    }

    /// Moves on to a chunk in which it stays where it is.
    pub fn hold(&mut self) {
        self.0 = [self.end(), 0.0, 0.0, 0.0];
    }

    /// The most that it strays from the straight line between its ends.
    #[inline(always)]
    pub fn bow(&self) -> f32 {
        BOW[0] * self.0[2].abs() + BOW[1] * self.0[3].abs()
    }

    #[inline(always)]
    pub fn at(&self, frame: usize) -> f32 {
        let ([start, rise, bend, twist], [x, square, cube]) = (self.0, &BASIS.0);
        start + rise * x[frame] + bend * square[frame] + twist * cube[frame]
    }

    /// For a vector of frames.
    #[inline(always)]
    pub fn starting_at<S: Simd, V: SimdFloat<S, Element = f32>>(&self, simd: S, first: usize) -> V {
        let mut sum = V::splat(simd, self.0[0]);
        for term in [3, 2, 1] {
            sum = V::from_slice(simd, &BASIS.0[term - 1][first..][..V::LEN]).mul_add(V::splat(simd, self.0[term]), sum);
        }
        sum
    }
}

/// A value at the start and at the end of the chunk.
pub type Ramp = [f32; 2];

/// One comparison, where two of floats take six instructions. It takes a negative zero for something.
#[inline(always)]
pub fn is_zero(ramp: Ramp) -> bool {
    bytemuck::must_cast::<_, u64>(ramp) == 0
}

/// For the vector of frames from `first` on.
#[inline(always)]
pub fn ramp<S: Simd>(simd: S, [from, to]: Ramp, first: usize) -> S::f32s {
    S::f32s::from_slice(simd, &BASIS.0[0][first..][..S::f32s::LEN]).mul_add(to - from, from)
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sweep {
    /// The delay is `whole` plus the cubic, which keeps single precision enough for the fraction.
    pub whole: i32,
    pub delay: Cubic,
    /// How much of its own curvature the cubic interpolator adds: a gentle low-pass with no delay and no memory.
    pub smoothing: Ramp,
    /// The pole of a further low-pass.
    pub pole: Ramp,
    /// Metres of standard air for the exact filter.
    pub air: Ramp,
    /// The progress of a crossfade.
    pub fade: Ramp,
}

impl Sweep {
    /// As under the flat law.
    #[inline(always)]
    pub fn has_no_delay(&self) -> bool {
        self.whole == 0 && self.delay.0 == [0.0; 4]
    }
}
