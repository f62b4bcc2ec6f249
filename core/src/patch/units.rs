//! Oscillators, envelopes and filters.

use super::program::{Instruction, Precision, Unit};
use super::real::{CacheLine, Real};
use super::registers::{Extent, Registers};
use crate::chunk::CHUNK;
use crate::dsp::blocks::{F32x16, offsets};
use crate::dsp::svf::{Coefficients, Mode};
use crate::dsp::waves::{self, Kernel, REACH, neighbours};
use fearless_simd::{f32x4, i32x16, prelude::*, u32x16};

/// The length of each part of an envelope. It is counted in integers, which keep their pace however slow it is.
pub const RAMP: u32 = 1 << 30;

const CYCLE: f32 = (1u64 << 32) as f32;

/// A ladder is linear while its first stage is fed less than this, and is never fed more than one and a half times it.
const KNEE: f32 = 2.0;

#[inline(never)]
pub(super) fn run<S: Simd>(simd: S, unit: Unit, it: &Instruction, registers: &mut Registers, extent: &Extent) {
    macro_rules! apart {
        ($work:expr) => {
            simd.vectorize(
                #[inline(always)]
                || $work,
            )
        };
    }
    macro_rules! by_width {
        ($function:ident $(, $argument:expr)*) => {
            match extent.width {
                1 => apart!($function::<S, 1>(simd, it, registers, extent $(, $argument)*)),
                4 => apart!($function::<S, 4>(simd, it, registers, extent $(, $argument)*)),
                _ => apart!($function::<S, 16>(simd, it, registers, extent $(, $argument)*)),
            }
        };
    }
    match unit {
        Unit::Phase => by_width!(phase, false),
        Unit::Ramp => by_width!(phase, true),
        Unit::Saw => apart!(wave::<S, true>(simd, it, registers, extent)),
        Unit::Triangle => apart!(wave::<S, false>(simd, it, registers, extent)),
        Unit::Noise => by_width!(noise),
        Unit::Envelope => by_width!(envelope),
        Unit::Warp => apart!(registers.map(
            simd,
            it,
            extent,
            #[inline(always)]
            |[cycles]: [F32x16<S>; 1]| waves::sine(cycles * 0.5) / waves::sine(cycles * -0.5 + 0.25)
        )),
        Unit::Filter(Mode::Low) => by_width!(filter, Mode::Low),
        Unit::Filter(Mode::High) => by_width!(filter, Mode::High),
        Unit::Filter(Mode::Band) => by_width!(filter, Mode::Band),
        Unit::Ladder => by_width!(ladder),
        Unit::Follow => by_width!(follow),
        Unit::Latch => by_width!(latch),
    }
}

/// The `W` lanes that begin at `at`, repeated to fill a vector.
#[inline(always)]
fn load_frame<S: Simd, const W: usize>(simd: S, numbers: &[f32], at: usize) -> F32x16<S> {
    match W {
        1 => F32x16::splat(simd, numbers[at]),
        4 => F32x16::block_splat(f32x4::from_slice(simd, &numbers[at..at + 4])),
        _ => F32x16::from_slice(simd, &numbers[at..at + 16]),
    }
}

/// The lanes that are not stored are never worked out, where a vector is several of the processor's own.
#[inline(always)]
fn store_frame<S: Simd, const W: usize>(frame: F32x16<S>, numbers: &mut [f32], at: usize) {
    numbers[at..at + W].copy_from_slice(&frame.as_slice()[..W]);
}

#[inline(always)]
fn load_state<S: Simd, const W: usize, const M: usize>(simd: S, it: &Instruction, numbers: &[f32]) -> [F32x16<S>; M] {
    let mut state = [F32x16::splat(simd, 0.0); M];
    for (index, word) in state.iter_mut().enumerate() {
        *word = load_frame::<S, W>(simd, numbers, 16 * (usize::from(it.state) + index));
    }
    state
}

/// Takes `N` operands and `M` words of state through the frames in turn.
#[inline(always)]
fn recur<S: Simd, const W: usize, const N: usize, const M: usize>(
    simd: S,
    it: &Instruction,
    registers: &mut Registers,
    extent: &Extent,
    next: impl Fn([F32x16<S>; N], &mut [F32x16<S>; M]) -> F32x16<S>,
) {
    let out = registers.moving(it.out);
    recur_into::<S, W, N, M>(simd, it, registers, extent, 16 * out, next);
}

/// The same, with the results from `out` on among the singles.
#[inline(always)]
fn recur_into<S: Simd, const W: usize, const N: usize, const M: usize>(
    simd: S,
    it: &Instruction,
    registers: &mut Registers,
    extent: &Extent,
    out: usize,
    next: impl Fn([F32x16<S>; N], &mut [F32x16<S>; M]) -> F32x16<S>,
) {
    let (places, _) = registers.operands::<N>(it);
    let numbers = registers.singles();
    let mut state = load_state::<S, W, M>(simd, it, numbers);
    for frame in extent.frames.clone() {
        let mut operands = [F32x16::splat(simd, 0.0); N];
        for (operand, place) in operands.iter_mut().zip(places) {
            *operand = load_frame::<S, W>(simd, numbers, place.frame(frame * W));
        }
        store_frame::<S, W>(next(operands, &mut state), numbers, out + frame * W);
    }
    for (index, word) in state.into_iter().enumerate() {
        store_frame::<S, W>(word, numbers, 16 * (usize::from(it.state) + index));
    }
}

/// An operand's first frame.
#[inline(always)]
fn first<S: Simd, const W: usize>(simd: S, register: u16, registers: &mut Registers, extent: &Extent) -> F32x16<S> {
    let at = registers.place(register).frame(extent.frames.start * W);
    load_frame::<S, W>(simd, registers.singles(), at)
}

/// A counter in the first word of state that goes up by `step` in each frame. Gives its values before those steps in
/// the extent's first vector, and what to add for each further vector. The state moves to the end of the extent.
#[inline(always)]
fn count<S: Simd, const W: usize>(
    simd: S,
    it: &Instruction,
    registers: &mut Registers,
    extent: &Extent,
    step: u32x16<S>,
) -> (u32x16<S>, u32x16<S>) {
    let start = load_state::<S, W, 1>(simd, it, registers.singles())[0].to_bits();
    let end = start + step * extent.frames.len() as u32;
    store_frame::<S, W>(F32x16::from_bits(end), registers.singles(), 16 * usize::from(it.state));
    (start + step * frames_gone::<S, W>(simd, extent), step * (16 / W) as u32)
}

/// For the extent's first vector, how many of its frames come before each number. It wraps for those before the start.
#[inline(always)]
fn frames_gone<S: Simd, const W: usize>(simd: S, extent: &Extent) -> u32x16<S> {
    (offsets(simd, 0).to_int::<i32x16<S>>().cast_unsigned() >> W.ilog2()) - (extent.frames.start % (16 / W)) as u32
}

#[inline(always)]
fn fixed<S: Simd>(cycles: F32x16<S>) -> u32x16<S> {
    (cycles * CYCLE).round_ties_even().to_int::<i32x16<S>>().cast_unsigned()
}

/// The phase is an integer of which 2^32 make a cycle, so it is as exact after an hour as at the start.
#[inline(always)]
fn phase<S: Simd, const W: usize>(
    simd: S,
    it: &Instruction,
    registers: &mut Registers,
    extent: &Extent,
    is_ramp: bool,
) {
    let (steps, out) = (registers.place(it.operands[0]), registers.moving(it.out));
    if steps.is_steady() {
        let step = first::<S, W>(simd, it.operands[0], registers, extent);
        let (mut phases, stride) = count::<S, W>(simd, it, registers, extent, fixed(step));
        let lines = &mut registers.lines[out..];
        for vector in extent.vectors() {
            write_phase(phases, step, is_ramp, it.precision, lines, vector);
            phases += stride;
        }
        return;
    }
    // The sums go frame by frame into the result's register, and are then turned into cycles in whole vectors. A result
    // in double precision takes twice their room, so they stay clear of its earlier frames and are taken backwards.
    let sums = out + (it.precision.lines() - 1) * extent.vectors().start;
    recur_into::<S, W, 1, 1>(
        simd,
        it,
        registers,
        extent,
        16 * sums,
        #[inline(always)]
        |[step], [phase]| std::mem::replace(phase, F32x16::from_bits(phase.to_bits() + fixed(step))),
    );
    let lines = &mut *registers.lines;
    for vector in extent.vectors().rev() {
        let (phases, step) =
            (F32x16::read(simd, &lines[sums + vector]), F32x16::read(simd, &lines[steps.line(vector)]));
        write_phase(phases.to_bits(), step, is_ramp, it.precision, &mut lines[out..], vector);
    }
}

/// Turns the phases from before some steps into cycles.
#[inline(always)]
fn write_phase<S: Simd>(
    before: u32x16<S>,
    step: F32x16<S>,
    is_ramp: bool,
    precision: Precision,
    out: &mut [CacheLine],
    vector: usize,
) {
    // Zero, unless the frequency is NaN.
    let fault = step * 0.0;
    if !is_ramp {
        let cycles: F32x16<S> = (before + fixed(step)).cast_signed().to_float();
        return cycles.mul_add(1.0 / CYCLE, fault).write(&mut out[vector]);
    }
    let coarse = (before >> 8).cast_signed().to_float::<F32x16<S>>().mul_add(256.0 / CYCLE, fault);
    if precision == Precision::Single {
        return coarse.write(&mut out[vector]);
    }
    let fine = ((before & 255).cast_signed().to_float::<F32x16<S>>() * (1.0 / CYCLE)).widen();
    (coarse.widen().0 + fine.0).write(&mut out[2 * vector]);
    (coarse.widen().1 + fine.1).write(&mut out[2 * vector + 1]);
}

#[inline(always)]
fn wave<S: Simd, const SAW: bool>(simd: S, it: &Instruction, registers: &mut Registers, extent: &Extent) {
    let ([phases, steps], _) = registers.operands(it);
    let out = registers.moving(it.out);
    let lines = &mut *registers.lines;
    let step = F32x16::read(simd, &lines[steps.line(0)]).abs();
    // More neighbours than a lane needs add nothing to it.
    if steps.is_steady() && !step.simd_ge(0.5 / REACH).any_true() {
        let kernel = Kernel::new(step, 0);
        for vector in extent.vectors() {
            let phase = F32x16::read(simd, &lines[phases.line(vector)]);
            if SAW { kernel.saw(phase) } else { kernel.triangle(phase) }.write(&mut lines[out + vector]);
        }
        return;
    }
    for vector in extent.vectors() {
        let phase = F32x16::read(simd, &lines[phases.line(vector)]);
        let step = F32x16::read(simd, &lines[steps.line(vector)]).abs();
        let kernel = Kernel::new(step, if step.simd_ge(0.5 / REACH).any_true() { neighbours(0.5) } else { 0 });
        if SAW { kernel.saw(phase) } else { kernel.triangle(phase) }.write(&mut lines[out + vector]);
    }
}

#[inline(always)]
fn noise<S: Simd, const W: usize>(simd: S, it: &Instruction, registers: &mut Registers, extent: &Extent) {
    let amplitude = first::<S, W>(simd, it.operands[0], registers, extent) / (1u32 << 31) as f32;
    let key = load_state::<S, W, 2>(simd, it, registers.singles())[1].to_bits();
    let (mut times, stride) = count::<S, W>(simd, it, registers, extent, u32x16::splat(simd, 1));
    let out = registers.moving(it.out);
    for vector in extent.vectors() {
        (waves::noise(times, key) * amplitude).write(&mut registers.lines[out + vector]);
        times += stride;
    }
}

/// One frame of an envelope, with the curves of the built-in one. Each change of the gate starts an attack or a release
/// from the level that it has reached.
#[inline(always)]
fn envelope_frame<S: Simd>(operands: [F32x16<S>; 5], state: &mut [F32x16<S>; 5]) -> F32x16<S> {
    let [gate, attack, decay, sustain, release] = operands;
    let [was_open, moved, decayed, from, level] = *state;
    let (zero, end) = (u32x16::splat(gate.simd, 0), u32x16::splat(gate.simd, RAMP));
    let is_open = gate.simd_gt(0.0);
    let turns = is_open ^ was_open.simd_gt(0.0);
    let from = turns.select(level, from);
    let (moved, decayed) = (turns.select(zero, moved.to_bits()), turns.select(zero, decayed.to_bits()));
    let decayed = moved.simd_eq(end).select((decayed + pace(decay)).min(end), decayed);
    let moved = (moved + pace(is_open.select(attack, release))).min(end);
    let level = envelope_level(is_open, moved, decayed, from, sustain);
    *state = [gate, F32x16::from_bits(moved), F32x16::from_bits(decayed), from, level];
    level
}

#[inline(always)]
fn pace<S: Simd>(step: F32x16<S>) -> u32x16<S> {
    step.to_int::<i32x16<S>>().cast_unsigned() + 1
}

#[inline(always)]
fn envelope_level<S: Simd>(
    is_open: fearless_simd::mask32x16<S>,
    moved: u32x16<S>,
    decayed: u32x16<S>,
    from: F32x16<S>,
    sustain: F32x16<S>,
) -> F32x16<S> {
    let gone = moved.cast_signed().to_float::<F32x16<S>>() * (1.0 / RAMP as f32);
    let left = decayed.cast_signed().to_float::<F32x16<S>>().mul_add(-1.0 / RAMP as f32, 1.0);
    let held = waves::rise(gone).mul_add(-from + 1.0, from) * (left * left).mul_add(-sustain + 1.0, sustain);
    is_open.select(held, from * (-gone + 1.0) * (-gone + 1.0))
}

/// An envelope whose operands are steady is a function of the frame, until an attack gives way to a decay. False if that
/// happens within the extent.
#[inline(always)]
fn envelope_at_once<S: Simd, const W: usize>(
    [gate, attack, decay, sustain, release]: [F32x16<S>; 5],
    [moved, decayed]: [u32x16<S>; 2],
    from: F32x16<S>,
    it: &Instruction,
    registers: &mut Registers,
    extent: &Extent,
) -> bool {
    let (simd, is_open, frames) = (gate.simd, gate.simd_gt(0.0), extent.frames.len() as u32);
    let (zero, has_moved) = (u32x16::splat(simd, 0), moved.simd_eq(RAMP));
    let moving = has_moved.select(zero, pace(is_open.select(attack, release)));
    let decaying = (has_moved & is_open & decayed.simd_lt(RAMP)).select(pace(decay), zero);
    let ends = [moved + moving * frames, decayed + decaying * frames];
    // A chunk of faster ramps could overflow.
    if ((moving | decaying).simd_gt(2 * RAMP / CHUNK as u32) | is_open & !has_moved & ends[0].simd_ge(RAMP)).any_true()
    {
        return false;
    }
    let ends = [ends[0].min(RAMP), ends[1].min(RAMP)];
    let level = envelope_level(is_open, ends[0], ends[1], from, sustain);
    for (word, value) in [(1, F32x16::from_bits(ends[0])), (2, F32x16::from_bits(ends[1])), (4, level)] {
        value.write(&mut registers.lines[usize::from(it.state) + word]);
    }
    let (out, vectors) = registers.result(it, (moving | decaying).simd_eq(0).all_true(), extent);
    let mut counts = frames_gone::<S, W>(simd, extent) + 1;
    for vector in vectors {
        let (moved, decayed) = ((moved + moving * counts).min(RAMP), (decayed + decaying * counts).min(RAMP));
        envelope_level(is_open, moved, decayed, from, sustain).write(&mut registers.lines[out + vector]);
        counts += (16 / W) as u32;
    }
    true
}

#[inline(always)]
fn envelope<S: Simd, const W: usize>(simd: S, it: &Instruction, registers: &mut Registers, extent: &Extent) {
    let (_, are_steady) = registers.operands::<5>(it);
    let [was_open, moved, decayed, from, _] = load_state::<S, W, 5>(simd, it, registers.singles());
    let is_open = first::<S, W>(simd, it.operands[0], registers, extent).simd_gt(0.0);
    if are_steady && !(is_open ^ was_open.simd_gt(0.0)).any_true() {
        let mut operands = [from; 5];
        for (operand, register) in operands.iter_mut().zip(it.operands) {
            *operand = first::<S, W>(simd, register, registers, extent);
        }
        if envelope_at_once::<S, W>(operands, [moved.to_bits(), decayed.to_bits()], from, it, registers, extent) {
            return;
        }
    }
    recur::<S, W, 5, 5>(
        simd,
        it,
        registers,
        extent,
        #[inline(always)]
        |operands, state| envelope_frame(operands, state),
    );
}

#[inline(always)]
fn filter<S: Simd, const W: usize>(simd: S, it: &Instruction, registers: &mut Registers, extent: &Extent, mode: Mode) {
    if registers.place(it.operands[1]).is_steady() && registers.place(it.operands[2]).is_steady() {
        let cutoff = first::<S, W>(simd, it.operands[1], registers, extent);
        let coefficients = Coefficients::new(cutoff, first::<S, W>(simd, it.operands[2], registers, extent));
        return recur::<S, W, 1, 2>(
            simd,
            it,
            registers,
            extent,
            #[inline(always)]
            |[sound], state| filter_frame(coefficients, mode, sound, state),
        );
    }
    recur::<S, W, 3, 2>(
        simd,
        it,
        registers,
        extent,
        #[inline(always)]
        |[sound, cutoff, damping], state| filter_frame(Coefficients::new(cutoff, damping), mode, sound, state),
    );
}

#[inline(always)]
fn filter_frame<S: Simd>(
    coefficients: Coefficients<F32x16<S>>,
    mode: Mode,
    sound: F32x16<S>,
    state: &mut [F32x16<S>; 2],
) -> F32x16<S> {
    let mut both = (state[0], state[1]);
    let filtered = coefficients.take(mode, &mut both, sound);
    *state = both.into();
    filtered
}

/// Four trapezoidal poles, with the feedback solved for the same frame (Zavalishin, The Art of VA Filter Design).
#[inline(always)]
fn ladder<S: Simd, const W: usize>(simd: S, it: &Instruction, registers: &mut Registers, extent: &Extent) {
    recur::<S, W, 3, 4>(
        simd,
        it,
        registers,
        extent,
        #[inline(always)]
        |[sound, cutoff, feedback], poles| {
            let held = (cutoff + 1.0).recip();
            let gain = cutoff * held;
            let square = gain * gain;
            // What each pole would give if the first were fed nothing, and its gain from there.
            let one = poles[0] * held;
            let two = one.mul_add(gain, poles[1] * held);
            let three = two.mul_add(gain, poles[2] * held);
            let four = two.mul_add(square, poles[2].mul_add(gain, poles[3]) * held);
            let gains = [gain, square, square * gain, square * square];

            let scale = gains[3].mul_add(feedback, 1.0).recip();
            let mut fed = four.mul_add(-feedback * scale, sound * scale);
            let is_over = fed.abs().simd_gt(KNEE);
            if is_over.any_true() {
                let over = (fed.abs() - KNEE).min(KNEE);
                fed = is_over.select((over * over).mul_add(-0.5 / KNEE, over + KNEE).copysign(fed), fed);
            }
            let mut out = fed;
            for ((pole, unfed), gain) in poles.iter_mut().zip([one, two, three, four]).zip(gains) {
                out = fed.mul_add(gain, unfed);
                *pole = fed.mul_add(gain + gain, unfed.mul_add(2.0, -*pole));
            }
            out
        },
    );
}

#[inline(always)]
fn follow<S: Simd, const W: usize>(simd: S, it: &Instruction, registers: &mut Registers, extent: &Extent) {
    recur::<S, W, 3, 1>(
        simd,
        it,
        registers,
        extent,
        #[inline(always)]
        |[sound, rise, fall], [level]| {
            let gap = sound.abs() - *level;
            *level = gap.simd_gt(0.0).select(gap.mul_add(rise, *level), gap.mul_add(fall, *level));
            *level
        },
    );
}

#[inline(always)]
fn latch<S: Simd, const W: usize>(simd: S, it: &Instruction, registers: &mut Registers, extent: &Extent) {
    recur::<S, W, 2, 2>(
        simd,
        it,
        registers,
        extent,
        #[inline(always)]
        |[sound, trigger], [held, before]| {
            *held = (trigger.simd_gt(0.0) & !before.simd_gt(0.0)).select(sound, *held);
            *before = trigger;
            *held
        },
    );
}
