//! Turns vectors of consecutive frames into vectors of several signals, and back.

use super::blocks::{F32x16, LANES, Row, vectors};
use crate::chunk::{CHUNK, Chunk, Span};
use fearless_simd::prelude::*;

/// A vector for each frame from `at` on, with a lane for each row. Spare lanes repeat the last row.
#[inline(always)]
pub fn by_frame<S: Simd>(simd: S, rows: &[Row], at: usize) -> [S::f32s; LANES] {
    let mut tile = [S::f32s::splat(simd, 0.0); LANES];
    for (lane, vector) in tile.iter_mut().enumerate().take(S::f32s::LEN) {
        *vector = S::f32s::from_slice(simd, &rows[lane.min(rows.len() - 1)].0[at..at + S::f32s::LEN]);
    }
    transpose::<S>(&mut tile);
    tile
}

/// Turns a vector for each frame into a chunk for each lane. It may write frames outside the span.
#[inline(always)]
pub fn by_lane<S: Simd>(simd: S, span: &Span, frames: &[F32x16<S>; CHUNK], chunks: &mut [Chunk; LANES]) {
    let width = S::f32s::LEN;
    for first in (0..LANES).step_by(width) {
        for at in vectors::<S>(span) {
            let mut tile = [S::f32s::splat(simd, 0.0); LANES];
            for frame in 0..width {
                tile[frame] = S::f32s::from_slice(simd, &frames[at + frame].as_slice()[first..first + width]);
            }
            transpose::<S>(&mut tile);
            for lane in 0..width {
                tile[lane].store_slice(&mut chunks[first + lane][at..at + width]);
            }
        }
    }
}

/// Transposes as many vectors as one has lanes, by repeated perfect shuffles.
#[inline(always)]
pub fn transpose<S: Simd>(tile: &mut [S::f32s; LANES]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = tile[0].token().level().as_avx2().filter(|_| S::f32s::LEN == 8) {
        let mut rows = [[0.0; 8]; 8];
        for (row, vector) in rows.iter_mut().zip(&*tile) {
            vector.store_slice(row);
        }
        for (row, vector) in avx2::transpose(avx2, rows).iter().zip(tile) {
            *vector = S::f32s::from_slice(vector.token(), row);
        }
        return;
    }
    let half = S::f32s::LEN / 2;
    for _ in 0..S::f32s::LEN.ilog2() {
        let rows = *tile;
        for pair in 0..half {
            (tile[2 * pair], tile[2 * pair + 1]) = rows[pair].interleave(rows[pair + half]);
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use bytemuck::must_cast;
    use std::arch::x86_64::{__m256, _mm256_permute2f128_ps, _mm256_unpackhi_ps, _mm256_unpacklo_ps};

    fearless_simd::kernel!(
        /// AVX2 shuffles within each half of a vector, so a perfect shuffle costs twice. This crosses halves once.
        #[inline(always)]
        pub fn transpose(_avx2: Avx2, rows: [[f32; 8]; 8]) -> [[f32; 8]; 8] {
            let mut rows: [__m256; 8] = must_cast(rows);
            for _ in 0..2 {
                let before = rows;
                for (first, pair) in [(0, 0), (0, 1), (4, 0), (4, 1)] {
                    let (a, b) = (before[first + pair], before[first + pair + 2]);
                    rows[first + 2 * pair] = _mm256_unpacklo_ps(a, b);
                    rows[first + 2 * pair + 1] = _mm256_unpackhi_ps(a, b);
                }
            }
            for row in 0..4 {
                let (a, b) = (rows[row], rows[row + 4]);
                (rows[row], rows[row + 4]) =
                    (_mm256_permute2f128_ps::<0x20>(a, b), _mm256_permute2f128_ps::<0x31>(a, b));
            }
            must_cast(rows)
        }
    );
}
