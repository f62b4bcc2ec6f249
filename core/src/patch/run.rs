//! Takes up to 16 voices through the steps of a patch.

use super::lines::Line;
use super::program::{Formula, Input, Instruction, Loop, Op, Patch, Precision, Register, Step};
use super::real::{CacheLine, Real};
use super::registers::{Extent, Registers};
use super::{lookups, maths, shapers, units};
use crate::chunk::{Chunk, Span};
use crate::dsp::blocks::{BLOCK, F32x16, Row};
use crate::dsp::shaper::Shaper;
use crate::samples::Sample;
use crate::terrain::Field;
use fearless_simd::{f64x8, prelude::*};
use std::sync::Arc;

/// Gives an input of the voice at an index of the slots that are run: its value if that is steady through the span, or
/// else `None`, having filled the span of the chunk.
pub type Inputs<'a> = dyn FnMut(usize, Input, &mut Chunk) -> Option<f32> + 'a;

/// What all voices see of the world.
#[derive(Clone, Copy)]
pub struct Outside<'a> {
    /// The song's position at the start of the chunk.
    pub secs: f64,
    /// Its pace.
    pub secs_per_frame: f64,
    /// The same in quarter notes.
    pub beats: f64,
    /// The tempo.
    pub beats_per_frame: f64,
    /// The terrain.
    pub field: &'a Field,
    /// The scene's samples.
    pub samples: &'a [Arc<Sample>],
}

/// Voices that run side by side, with their state in the registers.
pub(super) struct Batch<'a, 'b> {
    pub patch: &'a Patch,
    pub registers: &'a mut Registers,
    pub lines: &'a mut [Line],
    pub shapers: &'a mut [Shaper],
    /// Scratch, with a row for each voice.
    pub rows: &'a mut [Row],
    pub slots: &'a [usize],
    /// The index of the first of those, to `inputs`.
    pub first: usize,
    pub inputs: &'a mut Inputs<'b>,
    pub outside: &'a Outside<'a>,
}

impl Batch<'_, '_> {
    pub fn steps<S: Simd>(&mut self, simd: S, steps: &[Step], extent: &Extent) {
        for step in steps {
            match step {
                Step::Whole(it) => self.instruction(simd, it, extent),
                Step::Loop(feedback) => self.frame_by_frame(simd, feedback, extent),
                Step::Echo { delays, long, short } => {
                    // A cubic reads one frame later than its delay. Runs end between vectors, so that an instruction
                    // never writes over an earlier run.
                    let run = self.shortest(delays, extent).saturating_sub(1) / BLOCK * BLOCK;
                    if run == 0 {
                        self.frame_by_frame(simd, short, extent);
                        continue;
                    }
                    let mut start = extent.frames.start;
                    while start < extent.frames.end {
                        let end = (start / BLOCK * BLOCK + run).min(extent.frames.end);
                        self.steps(simd, long, &Extent { frames: start..end, ..*extent });
                        start = end;
                    }
                }
            }
        }
    }

    /// The least of some delays, in whole frames.
    fn shortest(&mut self, delays: &[Register], extent: &Extent) -> usize {
        let mut least = f32::from(u16::MAX).to_bits();
        for delay in delays {
            let place = self.registers.place(*delay);
            let frames = if place.is_steady() { 0..1 } else { extent.frames.clone() };
            let numbers = &self.registers.singles()[place.frame(frames.start * extent.width)..];
            for frame in numbers.chunks(extent.width).take(frames.len()) {
                // Magnitudes are in the order of their bits, with NaN last.
                least = frame[..extent.voices].iter().fold(least, |least, delay| least.min(delay.abs().to_bits()));
            }
        }
        f32::from_bits(least) as usize
    }

    #[inline(never)]
    fn instruction<S: Simd>(&mut self, simd: S, it: &Instruction, extent: &Extent) {
        macro_rules! apart {
            ($work:expr) => {
                simd.vectorize(
                    #[inline(always)]
                    || $work,
                )
            };
        }
        let (registers, outside) = (&mut *self.registers, self.outside);
        match it.op {
            Op::Formula(formula) => maths::formula(simd, formula, it, registers, extent),
            Op::Convert => apart!(maths::convert(simd, it, registers, extent)),
            Op::Function(index) => maths::function(self.patch.functions[usize::from(index)], it, registers, extent),
            Op::Unit(unit) => units::run(simd, unit, it, registers, extent),
            Op::Input(index) => apart!(self.input(simd, self.patch.inputs[usize::from(index)], it.out, extent)),
            Op::Secs => apart!(time(simd, outside.secs, outside.secs_per_frame, it.out, registers, extent)),
            Op::Beats => apart!(time(simd, outside.beats, outside.beats_per_frame, it.out, registers, extent)),
            Op::Width | Op::Height => {
                let cells = if it.op == Op::Width { outside.field.width() } else { outside.field.height() };
                let out = registers.steady(it.out, Precision::Single);
                registers.lines[out].0.fill(cells as f32);
            }
            Op::Previous => previous(it, registers, extent),
            Op::Delay(line) => apart!({
                self.feed(simd, line.into(), it.operands[0], extent);
                self.tap(simd, line.into(), it.operands[1], extent.frames.len(), it.out, extent);
            }),
            Op::Tap(line) => apart!(self.tap(simd, line.into(), it.operands[1], 0, it.out, extent)),
            Op::Feed(line) => apart!(self.feed(simd, line.into(), it.operands[0], extent)),
            Op::Read(index) => {
                let sample = outside.samples.get(self.patch.samples[usize::from(index)]);
                apart!(lookups::read(simd, sample.map_or(&[], |sample| &sample.frames), it, registers, extent));
            }
            Op::Shape(curve) => {
                for (lane, slot) in self.slots.iter().enumerate() {
                    let shaper = &mut self.shapers[slot * self.patch.shapers + usize::from(it.state)];
                    shapers::shape(simd, curve, shaper, lane, it, registers, extent);
                }
            }
            Op::Cell => apart!(lookups::cell(simd, outside.field, it, registers, extent)),
        }
    }

    #[inline(always)]
    fn input<S: Simd>(&mut self, simd: S, input: Input, out: Register, extent: &Extent) {
        let mut values = [None; 16];
        let (values, rows) = (&mut values[..extent.voices], &mut self.rows[..extent.voices]);
        for (lane, (value, Row(row))) in values.iter_mut().zip(rows.iter_mut()).enumerate() {
            *value = (self.inputs)(self.first + lane, input, row);
        }
        if values.iter().all(Option::is_some) {
            let first = self.registers.steady(out, Precision::Single);
            self.registers.lines[first].0 = std::array::from_fn(|index| values[extent.voice_at(index)].unwrap_or(0.0));
            return;
        }
        for (value, Row(row)) in values.iter().zip(rows.iter_mut()) {
            if let Some(value) = value {
                row.fill(*value);
            }
        }
        self.registers.take_rows(simd, out, rows, extent);
    }

    #[inline(always)]
    fn feed<S: Simd>(&mut self, simd: S, line: usize, sound: Register, extent: &Extent) {
        self.registers.give_rows(simd, sound, self.rows, extent);
        for (slot, Row(row)) in self.slots.iter().zip(&*self.rows) {
            self.lines[line].ring(*slot).write(&row[extent.frames.clone()]);
        }
    }

    /// `age` is how many frames of the extent have been fed.
    #[inline(always)]
    fn tap<S: Simd>(&mut self, simd: S, line: usize, delay: Register, age: usize, out: Register, extent: &Extent) {
        let place = self.registers.place(delay);
        let CacheLine(delays) = self.registers.lines[place.line(0)];
        let is_steady = place.is_steady() && delays[..extent.voices].iter().all(|delay| *delay >= 1.0);
        if !is_steady {
            self.registers.give_rows(simd, delay, self.rows, extent);
        } else if extent.voices > 1 {
            for (slot, delay) in self.slots.iter().zip(delays) {
                self.lines[line].ring(*slot).prefetch(age + delay as usize + 2);
            }
        }
        for ((slot, Row(row)), delay) in self.slots.iter().zip(self.rows.iter_mut()).zip(delays) {
            let ring = self.lines[line].ring(*slot);
            if is_steady {
                ring.read_steadily(simd, &extent.frames, age, delay, row);
            } else {
                ring.read(simd, &extent.frames, age, row);
            }
        }
        self.registers.take_rows(simd, out, self.rows, extent);
    }

    /// Small registers hold a frame in their first lanes. Frames are moved as whole lines, so the other lanes hold
    /// whatever came after, which nothing reads.
    #[inline(never)]
    fn frame_by_frame<S: Simd>(&mut self, simd: S, feedback: &Loop, extent: &Extent) {
        simd.vectorize(
            #[inline(always)]
            || {
                if extent.width == 16 {
                    self.frames::<S, true>(simd, feedback, extent.frames.clone(), extent);
                } else {
                    self.frames::<S, false>(simd, feedback, extent.frames.clone(), extent);
                }
            },
        );
    }

    /// `FULL` says whether a frame in double precision takes a second line.
    #[inline(always)]
    fn frames<S: Simd, const FULL: bool>(&mut self, simd: S, feedback: &Loop, frames: Span, extent: &Extent) {
        let one = Extent { frames: 0..1, width: 16, voices: extent.voices };
        feedback.puts.iter().for_each(|put| _ = self.registers.moving(put.to));
        let mut latest = Latest::none(simd);
        for frame in frames {
            for fetch in &feedback.fetches {
                let from = self.registers.place(fetch.from).frame(frame * extent.width * fetch.precision.lines());
                copy::<S, FULL>(simd, self.registers.singles(), from, 16 * usize::from(fetch.to), fetch.precision);
            }
            for it in &feedback.body {
                let lines = &mut *self.registers.lines;
                let is_done = match (it.op, it.precision) {
                    (Op::Formula(formula), Precision::Double) => {
                        arithmetic::<S, f64x8<S>, FULL>(formula, it, lines, &mut latest)
                    }
                    (Op::Formula(formula), Precision::Single) => {
                        arithmetic::<S, F32x16<S>, false>(formula, it, lines, &mut latest)
                    }
                    _ => false,
                };
                if is_done {
                    continue;
                }
                match it.op {
                    Op::Convert => {
                        maths::convert_vector(simd, it.precision, self.registers, it.operands[0].into(), it.out.into());
                    }
                    Op::Delay(line) => self.delay_one_frame(line.into(), it),
                    _ => self.instruction(simd, it, &one),
                }
                latest = Latest::none(simd);
            }
            for put in &feedback.puts {
                let to = self.registers.place(put.to).frame(frame * extent.width * put.precision.lines());
                copy::<S, FULL>(simd, self.registers.singles(), 16 * usize::from(put.from), to, put.precision);
            }
            for keep in &feedback.keeps {
                if keep.to == latest.register {
                    latest = Latest::none(simd);
                }
                let (from, to) = (16 * usize::from(keep.from), 16 * usize::from(keep.to));
                copy::<S, FULL>(simd, self.registers.singles(), from, to, keep.precision);
            }
        }
    }

    #[inline(always)]
    fn delay_one_frame(&mut self, line: usize, it: &Instruction) {
        let lines = &mut *self.registers.lines;
        let (CacheLine(sounds), CacheLine(delays)) =
            (lines[usize::from(it.operands[0])], lines[usize::from(it.operands[1])]);
        for (lane, slot) in self.slots.iter().enumerate() {
            let mut ring = self.lines[line].ring(*slot);
            ring.write(&[sounds[lane]]);
            lines[usize::from(it.out)].0[lane] = ring.read_one(delays[lane]);
        }
    }
}

#[inline(always)]
fn copy<S: Simd, const FULL: bool>(simd: S, numbers: &mut [f32], from: usize, to: usize, precision: Precision) {
    F32x16::from_slice(simd, &numbers[from..from + 16]).store_slice(&mut numbers[to..to + 16]);
    if FULL && precision == Precision::Double {
        F32x16::from_slice(simd, &numbers[from + 16..from + 32]).store_slice(&mut numbers[to + 16..to + 32]);
    }
}

/// The result of the last instruction. The next one usually takes it, and would wait twice as long for it from memory.
struct Latest<S: Simd> {
    register: Register,
    lines: [F32x16<S>; 2],
}

impl<S: Simd> Latest<S> {
    #[inline(always)]
    fn none(simd: S) -> Self {
        Self { register: Register::MAX, lines: [F32x16::splat(simd, 0.0); 2] }
    }
}

/// The commonest formulas on small registers, without a call. False for any other.
#[inline(always)]
fn arithmetic<S: Simd, R: Real<S>, const TWICE: bool>(
    formula: Formula,
    it: &Instruction,
    lines: &mut [CacheLine],
    latest: &mut Latest<S>,
) -> bool {
    let simd = latest.lines[0].simd;
    macro_rules! each {
        ($($name:ident $index:literal),+ => $result:expr) => {{
            for line in 0..1 + usize::from(TWICE) {
                $(let $name = match it.operands[$index] {
                    register if register == latest.register => R::from_line(latest.lines[line]),
                    register => R::read(simd, &lines[usize::from(register) + line]),
                };)+
                let result = $result;
                result.write(&mut lines[usize::from(it.out) + line]);
                latest.lines[line] = result.to_line();
            }
            latest.register = it.out;
        }};
    }
    match formula {
        Formula::Add => each!(a 0, b 1 => a + b),
        Formula::Subtract => each!(a 0, b 1 => a - b),
        Formula::Multiply => each!(a 0, b 1 => a * b),
        Formula::MultiplyAdd => each!(a 0, b 1, c 2 => a * b + c),
        Formula::Select => each!(a 0, b 1, c 2 => a.simd_eq(R::of(simd, 0.0)).select(c, b)),
        _ => return false,
    }
    true
}

#[inline(always)]
fn time<S: Simd>(simd: S, start: f64, per_frame: f64, out: Register, registers: &mut Registers, extent: &Extent) {
    let (first, vectors) = (registers.moving(out), extent.vectors());
    let offsets = f64x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    for line in 2 * vectors.start..2 * vectors.end {
        let frames = ((offsets + (8 * line) as f64) * (1.0 / extent.width as f64)).floor();
        (frames * per_frame + start).write(&mut registers.lines[first + line]);
    }
}

/// `state` that is no part of a loop is its operand, moved along by a frame.
fn previous(it: &Instruction, registers: &mut Registers, extent: &Extent) {
    let (from, out, width) = (registers.place(it.operands[0]), registers.moving(it.out), extent.width);
    let (start, last) = (extent.frames.start * width, (extent.frames.end - 1) * width);
    if from.is_steady() {
        let vectors = extent.vectors();
        (2 * vectors.start..2 * vectors.end)
            .for_each(|line| registers.lines[out + line] = registers.lines[from.line(line)]);
    } else {
        registers.doubles().copy_within(from.double(start)..from.double(last), 8 * out + start + width);
    }
    let state = 8 * usize::from(it.state);
    registers.doubles().copy_within(state..state + width, 8 * out + start);
    registers.doubles().copy_within(from.double(last)..from.double(last) + width, state);
}
