//! What it takes to run sixteen signals side by side, each in one lane of a vector.

use super::blocks::{F32x16, LANES};
use fearless_simd::{mask32x16, prelude::*};

/// Lanes keep times in 32 bits, so what is copied to one holds for this many frames.
pub const HORIZON: super::Frame = 1 << 30;

/// A vector for each frame of a chunk.
pub type LaneChunk<S> = [F32x16<S>; crate::chunk::CHUNK];

/// Some of the lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LaneSet(u16);

impl LaneSet {
    /// Every lane.
    pub const ALL: Self = Self(u16::MAX);

    /// Puts a lane in, or takes it out.
    #[inline(always)]
    pub fn set(&mut self, lane: usize, is_in: bool) {
        self.0 = self.0 & !(1 << lane) | u16::from(is_in) << lane;
    }

    /// Whether a lane is in it.
    #[inline(always)]
    pub fn has(self, lane: usize) -> bool {
        self.0 >> lane & 1 == 1
    }

    /// Whether any is.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.0 != 0
    }

    /// From the lowest up.
    #[inline(always)]
    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let lane = self.any().then(|| self.0.trailing_zeros() as usize % LANES);
            self.0 &= self.0.wrapping_sub(1);
            lane
        })
    }

    /// The same, to select by.
    #[inline(always)]
    pub fn mask<S: Simd>(self, simd: S) -> mask32x16<S> {
        mask32x16::from_bitmask(simd, self.0.into())
    }
}

/// A number for each lane, on one cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct PerLane<T>(pub [T; LANES]);

impl<T> std::ops::Index<usize> for PerLane<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lane: usize) -> &T {
        &self.0[lane % LANES]
    }
}

impl<T> std::ops::IndexMut<usize> for PerLane<T> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut T {
        &mut self.0[lane % LANES]
    }
}

impl PerLane<f32> {
    /// As a vector.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> F32x16<S> {
        F32x16::load_array_ref(simd, &self.0)
    }

    /// Takes the values of a vector.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, values: F32x16<S>) {
        values.store_array(&mut self.0);
    }
}

impl PerLane<i32> {
    /// As a vector.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> fearless_simd::i32x16<S> {
        fearless_simd::i32x16::load_array_ref(simd, &self.0)
    }
}

/// [`flush`](super::flush) in each lane.
#[inline(always)]
pub fn flush_lanes<S: Simd>(values: F32x16<S>) -> F32x16<S> {
    values.abs().simd_gt(1e-12).select(values, F32x16::splat(values.simd, 0.0))
}

/// The offset of a frame in its chunk, in every lane.
#[inline(always)]
pub fn offset<S: Simd>(simd: S, frame: usize) -> F32x16<S> {
    F32x16::splat(simd, super::blocks::OFFSETS.0[frame % crate::chunk::CHUNK])
}
