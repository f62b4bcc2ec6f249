//! Mixes sixteen signals into one another without changing their energy.

use super::blocks::{Row, vectors};
use crate::chunk::Span;
use fearless_simd::prelude::*;

pub const LINES: usize = 16;
/// A bent function: its own Hadamard transform is flat, so a signal common to all rows is spread evenly.
pub const SIGNS: u16 = 0b0111_1000_1000_1000;

/// An orthogonal mix of all rows into each: a Hadamard matrix, after signs that break its symmetry.
#[inline(always)]
pub fn mix<S: Simd>(simd: S, span: &Span, rows: &mut [Row; LINES]) {
    let width = S::f32s::LEN;
    for at in vectors::<S>(span) {
        let mut column = [S::f32s::splat(simd, 0.0); LINES];
        for line in 0..LINES {
            let sign = if SIGNS >> line & 1 == 0 { 0.25 } else { -0.25 };
            column[line] = S::f32s::from_slice(simd, &rows[line].0[at..at + width]) * sign;
        }
        butterflies::<S, 1>(&mut column);
        butterflies::<S, 2>(&mut column);
        butterflies::<S, 4>(&mut column);
        butterflies::<S, 8>(&mut column);
        for line in 0..LINES {
            column[line].store_slice(&mut rows[line].0[at..at + width]);
        }
    }
}

/// The stride is a constant so that the loop unrolls and the column stays in registers.
#[inline(always)]
fn butterflies<S: Simd, const STRIDE: usize>(column: &mut [S::f32s; LINES]) {
    for pair in 0..LINES / 2 {
        let low = pair + pair / STRIDE * STRIDE;
        let (a, b) = (column[low], column[low + STRIDE]);
        (column[low], column[low + STRIDE]) = (a + b, a - b);
    }
}
