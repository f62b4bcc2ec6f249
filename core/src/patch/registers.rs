//! The registers of a running patch, and the ways through them.

use super::program::{Instruction, Patch, Precision, Register};
use super::real::{CacheLine, Real};
use crate::chunk::{CHUNK, Span};
use crate::dsp::blocks::{BLOCK, F32x16, Row, blocks, load, store};
use crate::state::state;
use fearless_simd::prelude::*;
use std::cell::Cell;
use std::ops::Range;

/// The numbers that an instruction is to work out. It may write anything to later frames, and to earlier ones of the
/// same vector.
#[derive(Clone)]
pub(super) struct Extent {
    pub frames: Span,
    /// The lanes of a frame: 1, 4 or 16.
    pub width: usize,
    /// How many of those have a voice.
    pub voices: usize,
}

impl Extent {
    /// The lanes that so many voices take.
    pub fn width_for(voices: usize) -> usize {
        match voices {
            ..=1 => 1,
            2..=4 => 4,
            _ => 16,
        }
    }

    /// The runs of 16 numbers that it touches.
    #[inline(always)]
    pub fn vectors(&self) -> Range<usize> {
        self.frames.start * self.width / BLOCK..(self.frames.end * self.width).div_ceil(BLOCK)
    }

    /// The voice that a register's number belongs to. Spare lanes repeat the last voice.
    #[inline(always)]
    pub fn voice_at(&self, index: usize) -> usize {
        (index & (self.width - 1)).min(self.voices - 1)
    }
}

/// Where a register is, and whether it is steady. A steady one has 16 numbers, in which its lanes repeat.
#[derive(Clone, Copy)]
pub(super) struct Place {
    first: u32,
    /// Of the number of a line within it.
    mask: u32,
}

impl Place {
    #[inline(always)]
    pub fn is_steady(self) -> bool {
        self.mask != u32::MAX
    }

    /// Where one of its lines is among all.
    #[inline(always)]
    pub fn line(self, line: usize) -> usize {
        self.first as usize + (line & self.mask as usize)
    }

    /// Where one of its numbers is among all [singles](Registers::singles).
    #[inline(always)]
    pub fn single(self, index: usize) -> usize {
        16 * self.line(index / 16) + index % 16
    }

    /// The same among [doubles](Registers::doubles).
    #[inline(always)]
    pub fn double(self, index: usize) -> usize {
        8 * self.line(index / 8) + index % 8
    }

    /// Where a frame begins among all singles, given where it would in a register that is not steady.
    #[inline(always)]
    pub fn frame(self, index: usize) -> usize {
        16 * self.first as usize + if self.is_steady() { 0 } else { index }
    }
}

#[derive(Clone)]
pub(super) struct Registers {
    pub lines: Box<[CacheLine]>,
    places: Box<[Place]>,
}

state!(Registers { lines: scratch, places: scratch });

impl Registers {
    /// The lines of a large register. A frame is moved as a whole line, so a narrow one may reach into a spare line.
    fn size(precision: Precision, width: usize) -> usize {
        CHUNK * width / BLOCK * precision.lines() + usize::from(width < BLOCK)
    }

    pub fn bytes(patch: &Patch, width: usize) -> usize {
        let lines = patch.small + patch.large.iter().map(|precision| Self::size(*precision, width)).sum::<usize>();
        lines * size_of::<CacheLine>() + (patch.small + patch.large.len()) * size_of::<Place>()
    }

    /// With the constants in place.
    pub fn new(patch: &Patch, width: usize, sample_rate: f64) -> Self {
        let mut places: Vec<_> = (0..patch.small as u32).map(|first| Place { first, mask: u32::MAX }).collect();
        let mut count = patch.small;
        for precision in &patch.large {
            places.push(Place { first: count as u32, mask: u32::MAX });
            count += Self::size(*precision, width);
        }
        let mut registers = Self { lines: vec![CacheLine::default(); count].into(), places: places.into() };
        for &(register, precision, bits) in
            patch.constants.iter().chain([&(patch.rate, Precision::Double, sample_rate.to_bits())])
        {
            let first = registers.steady(register, precision);
            match precision {
                Precision::Single => registers.lines[first].0.fill(f64::from_bits(bits) as f32),
                Precision::Double => registers.doubles()[8 * first..][..16].fill(f64::from_bits(bits)),
            }
        }
        registers
    }

    #[inline(always)]
    pub fn singles(&mut self) -> &mut [f32] {
        bytemuck::must_cast_slice_mut(&mut self.lines)
    }

    #[inline(always)]
    pub fn doubles(&mut self) -> &mut [f64] {
        bytemuck::must_cast_slice_mut(&mut self.lines)
    }

    #[inline(always)]
    pub fn place(&self, register: Register) -> Place {
        self.places[usize::from(register)]
    }

    /// The places of an instruction's first operands, and whether all are steady.
    #[inline(always)]
    pub fn operands<const N: usize>(&self, it: &Instruction) -> ([Place; N], bool) {
        let (mut places, mut are_steady) = ([self.place(it.operands[0]); N], true);
        for (place, operand) in places.iter_mut().zip(it.operands) {
            *place = self.place(operand);
            are_steady &= place.is_steady();
        }
        (places, are_steady)
    }

    /// Marks a register as steady, and gives its first line.
    #[inline(always)]
    pub fn steady(&mut self, register: Register, precision: Precision) -> usize {
        let place = &mut self.places[usize::from(register)];
        place.mask = precision.lines() as u32 - 1;
        place.first as usize
    }

    /// Marks a register as having a value for each frame, and gives its first line.
    #[inline(always)]
    pub fn moving(&mut self, register: Register) -> usize {
        let place = &mut self.places[usize::from(register)];
        place.mask = u32::MAX;
        place.first as usize
    }

    /// Marks an instruction's result. Gives its first line, and the runs of 16 numbers to write.
    #[inline(always)]
    pub fn result(&mut self, it: &Instruction, is_steady: bool, extent: &Extent) -> (usize, Range<usize>) {
        if is_steady { (self.steady(it.out, it.precision), 0..1) } else { (self.moving(it.out), extent.vectors()) }
    }

    /// Works out a function of an instruction's first operands, line by line.
    #[inline(always)]
    pub fn map<S: Simd, R: Real<S>, const N: usize>(
        &mut self,
        simd: S,
        it: &Instruction,
        extent: &Extent,
        function: impl Fn([R; N]) -> R,
    ) {
        let (places, are_steady) = self.operands::<N>(it);
        let (out, vectors) = self.result(it, are_steady, extent);
        let lines = &mut *self.lines;
        let (start, end) = (vectors.start * R::PRECISION.lines(), vectors.end * R::PRECISION.lines());
        // Cells let the operands and the result be slices of one array, whose bounds are checked once.
        let lines = Cell::from_mut(lines).as_slice_of_cells();
        let sources = places.map(|place| {
            let (first, count) = if place.is_steady() { (0, R::PRECISION.lines()) } else { (start, end - start) };
            (&lines[place.line(first)..][..count], place.mask as usize)
        });
        for (line, result) in lines[out + start..out + end].iter().enumerate() {
            let mut operands = [R::of(simd, 0.0); N];
            for (operand, (source, mask)) in operands.iter_mut().zip(sources) {
                *operand = R::read(simd, &source[line & mask].get());
            }
            result.set(CacheLine(function(operands).to_line().to_array()));
        }
    }

    /// Fills a register from a row for each voice.
    #[inline(never)]
    pub fn take_rows<S: Simd>(&mut self, simd: S, register: Register, rows: &[Row], extent: &Extent) {
        let first = self.moving(register);
        let lines = &mut self.lines[first..];
        simd.vectorize(
            #[inline(always)]
            || match extent.width {
                1 => interleave::<S, 1>(simd, rows, lines, extent),
                4 => interleave::<S, 4>(simd, rows, lines, extent),
                _ => interleave::<S, 16>(simd, rows, lines, extent),
            },
        );
    }

    /// Fills a row for each voice from a register.
    #[inline(never)]
    pub fn give_rows<S: Simd>(&self, simd: S, register: Register, rows: &mut [Row], extent: &Extent) {
        let (place, rows) = (self.place(register), &mut rows[..extent.voices]);
        simd.vectorize(
            #[inline(always)]
            || match extent.width {
                1 => deinterleave::<S, 1>(simd, &self.lines, place, rows, extent),
                4 => deinterleave::<S, 4>(simd, &self.lines, place, rows, extent),
                _ => deinterleave::<S, 16>(simd, &self.lines, place, rows, extent),
            },
        );
    }
}

/// Repeated perfect shuffles turn a block of each voice into frames of `W` lanes.
#[inline(always)]
fn interleave<S: Simd, const W: usize>(simd: S, rows: &[Row], lines: &mut [CacheLine], extent: &Extent) {
    for at in blocks(&extent.frames) {
        let mut tile = [F32x16::splat(simd, 0.0); W];
        for (lane, vector) in tile.iter_mut().enumerate() {
            *vector = load(simd, &rows[lane.min(extent.voices - 1)].0, at);
        }
        for _ in 0..W.ilog2() {
            let before = tile;
            for pair in 0..W / 2 {
                (tile[2 * pair], tile[2 * pair + 1]) = before[pair].interleave(before[pair + W / 2]);
            }
        }
        for (vector, line) in tile.iter().zip(&mut lines[at * W / BLOCK..][..W]) {
            vector.write(line);
        }
    }
}

#[inline(always)]
fn deinterleave<S: Simd, const W: usize>(simd: S, lines: &[CacheLine], from: Place, rows: &mut [Row], extent: &Extent) {
    for at in blocks(&extent.frames) {
        let mut tile = [F32x16::splat(simd, 0.0); W];
        for (index, vector) in tile.iter_mut().enumerate() {
            *vector = F32x16::read(simd, &lines[from.line(at * W / BLOCK + index)]);
        }
        for _ in 0..W.ilog2() {
            let before = tile;
            for pair in 0..W / 2 {
                (tile[pair], tile[pair + W / 2]) = before[2 * pair].deinterleave(before[2 * pair + 1]);
            }
        }
        for (lane, vector) in tile.iter().enumerate() {
            if let Some(Row(row)) = rows.get_mut(lane) {
                store(*vector, row, at);
            }
        }
    }
}
