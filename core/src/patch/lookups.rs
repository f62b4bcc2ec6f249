//! `read` and `cell`, which go voice by voice.

use super::program::Instruction;
use super::registers::{Extent, Registers};
use crate::dsp::lagrange;
use crate::dsp::sinc::{FRAME, Place, Sincs, place};
use crate::terrain::Field;
use fearless_simd::{f32x4, prelude::*};

/// The frames on either side of a position that the widest kernel reaches.
const REACH: Place = 64 * FRAME;

/// Reads a sample as a loop, through a kernel that suits the speed at which the position moves. The state is the last
/// share, or 0 before the first.
#[inline(always)]
pub(super) fn read<S: Simd>(simd: S, frames: &[f32], it: &Instruction, registers: &mut Registers, extent: &Extent) {
    let (shares, out) = (registers.place(it.operands[0]), 16 * registers.moving(it.out));
    let (sincs, length) = (Sincs::shared(), frames.len() as f64);
    let lap = place(length);
    for lane in 0..extent.voices {
        let mut before = registers.doubles()[8 * usize::from(it.state) + lane];
        for index in extent.frames.clone().map(|frame| frame * extent.width + lane) {
            let share = registers.doubles()[shares.double(index)];
            let share = share - share.floor();
            let moved = if before == 0.0 { 0.0 } else { share - before };
            // An odd step is never exactly one frame, at which the kernel would be left out and the tone would jump.
            let step = place((moved - moved.round_ties_even()) * length) | 1;
            let position = place(share * length);
            // Zero, unless the share is NaN.
            let mut sum = share as f32 * 0.0;
            if lap > 0 {
                // Near an end, the kernel reaches into other laps.
                let mut at = position;
                while at - lap > -REACH {
                    at -= lap;
                }
                while at < lap + REACH {
                    let mut sample = [0.0];
                    sincs.read(simd, frames, &mut { at }, step, &mut sample);
                    sum += sample[0];
                    at += lap;
                }
            }
            registers.singles()[out + index] = sum;
            before = if share.is_nan() { 0.0 } else { share };
        }
        registers.doubles()[8 * usize::from(it.state) + lane] = before;
    }
}

/// The four cells round a position, and their weights. The terrain repeats.
#[inline(always)]
fn around(along: f32, cells: usize) -> ([usize; 4], [f32; 4]) {
    let whole = (along - 0.5).floor();
    let first = whole - 1.0;
    let first = ((first - (first / cells as f32).floor() * cells as f32) as usize).min(cells - 1);
    let next = |cell: usize| if cell + 1 == cells { 0 } else { cell + 1 };
    ([first, next(first), next(next(first)), next(next(next(first)))], lagrange(along - 0.5 - whole))
}

/// The smooth surface through the centres of the cells, on which `synth("terrain")` orbits too.
#[inline(always)]
pub(super) fn cell<S: Simd>(simd: S, field: &Field, it: &Instruction, registers: &mut Registers, extent: &Extent) {
    let ([x, y], _) = registers.operands(it);
    let out = 16 * registers.moving(it.out);
    let numbers = registers.singles();
    for frame in extent.frames.clone() {
        for index in frame * extent.width..frame * extent.width + extent.voices {
            let (columns, across) = around(numbers[x.single(index)], field.width());
            let (rows, down) = around(numbers[y.single(index)], field.height());
            let mut strips = [f32x4::splat(simd, 0.0); 4];
            for (strip, row) in strips.iter_mut().zip(rows) {
                let cells = &field.cells()[row * field.width()..][..field.width()];
                *strip = match cells.get(columns[0]..columns[0] + 4) {
                    Some(cells) => f32x4::from_slice(simd, cells),
                    None => f32x4::load_array(simd, columns.map(|column| cells[column])),
                };
            }
            // Differences, so that level ground at any height comes out exactly level.
            let [a, b, c, d] = strips;
            let [a, b, c, d] = (b + ((a - b) * down[0] + (c - b) * down[2] + (d - b) * down[3])).to_array();
            numbers[out + index] = b + ((a - b) * across[0] + (c - b) * across[2] + (d - b) * across[3]);
        }
    }
}
