//! Vectors of consecutive frames.
//!
//! Blocks lie on a fixed grid in the chunk, so a frame is computed by the same lane from the same numbers however the
//! chunk is split into spans.

use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use fearless_simd::{f32x16, mask32x16, prelude::*};

/// Frames in a vector.
pub const BLOCK: usize = 16;

/// The most signals that a vector of any processor holds side by side.
pub const LANES: usize = 16;

/// Nearly every span is this one, and a loop over it unrolls.
pub const WHOLE: Span = 0..CHUNK;

/// Sixteen frames, in one or several of the processor's own vectors.
pub type F32x16<S> = f32x16<S>;

/// A chunk whose blocks each fill one cache line.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Row(pub Chunk);

impl Row {
    /// All zeros.
    pub const SILENT: Self = Self(SILENCE);
}

/// The first offset of each block that overlaps `span`.
#[inline(always)]
pub fn blocks(span: &Span) -> impl Iterator<Item = usize> + use<> {
    starts(span, BLOCK)
}

/// The same for the processor's own vectors, which may be narrower.
#[inline(always)]
pub fn vectors<S: Simd>(span: &Span) -> impl Iterator<Item = usize> + use<S> {
    starts(span, S::f32s::LEN)
}

#[inline(always)]
fn starts(span: &Span, width: usize) -> impl Iterator<Item = usize> + use<> {
    (span.start / width..span.end.min(CHUNK).div_ceil(width)).map(move |index| index * width % CHUNK)
}

/// The block of a chunk that begins at `at`.
#[inline(always)]
pub fn load<S: Simd>(simd: S, chunk: &Chunk, at: usize) -> F32x16<S> {
    F32x16::from_slice(simd, &chunk[at..at + BLOCK])
}

/// Writes the block of a chunk that begins at `at`.
#[inline(always)]
pub fn store<S: Simd>(block: F32x16<S>, chunk: &mut Chunk, at: usize) {
    block.store_slice(&mut chunk[at..at + BLOCK]);
}

/// Each frame's offset in the chunk.
pub(super) const OFFSETS: Row = {
    let (mut row, mut offset) = (Row::SILENT, 0);
    while offset < CHUNK {
        row.0[offset] = offset as f32;
        offset += 1;
    }
    row
};

/// Each lane's offset in the chunk.
#[inline(always)]
pub fn offsets<S: Simd>(simd: S, at: usize) -> F32x16<S> {
    load(simd, &OFFSETS.0, at)
}

/// The lanes of a block that lie in `span`.
#[inline(always)]
pub fn inside<S: Simd>(simd: S, span: &Span, at: usize) -> mask32x16<S> {
    let offsets = offsets(simd, at);
    offsets.simd_ge(span.start as i32 as f32) & offsets.simd_lt(span.end as i32 as f32)
}

/// Stores the lanes that lie in `span` and keeps the others.
#[inline(always)]
pub fn store_inside<S: Simd>(simd: S, block: F32x16<S>, span: &Span, chunk: &mut Chunk, at: usize) {
    if span.start <= at && at + BLOCK <= span.end {
        store(block, chunk, at);
    } else {
        store(inside(simd, span, at).select(block, load(simd, chunk, at)), chunk, at);
    }
}

/// Turns four points for each lane into a vector for each point.
#[inline(always)]
pub fn columns<S: Simd>(simd: S, windows: &[[f32; 4]; BLOCK]) -> [F32x16<S>; 4] {
    let points = windows.as_flattened().as_chunks().0;
    let (even_low, odd_low) =
        F32x16::load_array_ref(simd, &points[0]).deinterleave(F32x16::load_array_ref(simd, &points[1]));
    let (even_high, odd_high) =
        F32x16::load_array_ref(simd, &points[2]).deinterleave(F32x16::load_array_ref(simd, &points[3]));
    let ((first, third), (second, fourth)) = (even_low.deinterleave(even_high), odd_low.deinterleave(odd_high));
    [first, second, third, fourth]
}

/// Bends a ramp from 0 to 1 so that it has no corner at either end.
#[inline(always)]
pub fn smoothstep<S: Simd>(ramp: F32x16<S>) -> F32x16<S> {
    ramp * ramp * ramp.mul_add(-2.0, 3.0)
}

/// Exactly `dry` at a mix of 0 and exactly `wet` at 1.
#[inline(always)]
pub fn blend<S: Simd, V: SimdFloat<S, Element = f32>>(dry: V, wet: V, mix: V) -> V {
    wet.mul_add(mix, dry * (-mix + 1.0))
}
