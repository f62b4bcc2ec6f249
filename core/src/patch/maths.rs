//! The instructions that have no memory.

use super::program::{Formula, Function, Instruction, Op, Patch, Precision};
use super::real::{Real, polynomial};
use super::registers::{Extent, Registers};
use crate::dsp::blocks::F32x16;
use fearless_simd::{f64x8, prelude::*};
use std::f64::consts::{LN_2, LOG2_E};

/// Taylor's series of (2^x - 1) / x.
const EXP2: [f64; 12] = {
    let (mut terms, mut term) = ([LN_2; 12], 1);
    while term < terms.len() {
        terms[term] = terms[term - 1] * LN_2 / (term + 1) as f64;
        term += 1;
    }
    terms
};

/// The series of log2((1 + x) / (1 - x)), in odd powers.
const LOG2: [f64; 10] = {
    let (mut terms, mut term) = ([0.0; 10], 0);
    while term < terms.len() {
        terms[term] = 2.0 * LOG2_E / (2 * term + 1) as f64;
        term += 1;
    }
    terms
};

/// `2^x` is `scale * (1 + rest)`.
#[inline(always)]
fn exponential<S: Simd, R: Real<S>>(simd: S, x: R) -> (R, R) {
    let whole = x.round_ties_even();
    let terms = if R::PRECISION == Precision::Single { &EXP2[..7] } else { &EXP2[..] };
    (whole.power_of_two(), (x - whole) * polynomial(simd, terms, x - whole))
}

/// Unlike a processor's own minimum, this treats NaN alike everywhere: it keeps that of `value`.
#[inline(always)]
fn at_most<S: Simd, R: Real<S>>(value: R, most: R) -> R {
    most.simd_lt(value).select(most, value)
}

/// The rounding error that a comparison forgives, as in snippets.
#[inline(always)]
fn slack<S: Simd, R: Real<S>>(simd: S, a: R, b: R) -> R {
    let larger = at_most(a.abs().max(b.abs()), R::of(simd, f32::MAX.into()));
    (a * b).simd_eq(R::of(simd, 0.0)).select(R::of(simd, 1.0), larger) * R::of(simd, f64::EPSILON)
}

#[inline(always)]
fn wrap<S: Simd, R: Real<S>>(cycles: R) -> R {
    cycles - cycles.round_ties_even()
}

/// Runs a formula over an extent, or once if its operands are steady. Each has a function of its own, in which it is
/// the only thing in the loop.
#[inline(always)]
pub(super) fn formula<S: Simd>(
    simd: S,
    formula: Formula,
    it: &Instruction,
    registers: &mut Registers,
    extent: &Extent,
) {
    match it.precision {
        Precision::Single => formula_in::<S, F32x16<S>>(simd, formula, it, registers, extent),
        Precision::Double => formula_in::<S, f64x8<S>>(simd, formula, it, registers, extent),
    }
}

#[inline(never)]
fn formula_in<S: Simd, R: Real<S>>(
    simd: S,
    formula: Formula,
    it: &Instruction,
    registers: &mut Registers,
    extent: &Extent,
) {
    macro_rules! each {
        ($operands:pat => $result:expr) => {
            simd.vectorize(
                #[inline(always)]
                || {
                    registers.map::<S, R, _>(
                        simd,
                        it,
                        extent,
                        #[inline(always)]
                        |$operands| $result,
                    )
                },
            )
        };
    }
    macro_rules! of {
        ($value:expr) => {
            R::of(simd, $value)
        };
    }
    match formula {
        Formula::Add => each!([a, b] => a + b),
        Formula::Subtract => each!([a, b] => a - b),
        Formula::Multiply => each!([a, b] => a * b),
        Formula::Divide => each!([a, b] => a / b),
        Formula::MultiplyAdd => each!([a, b, c] => a * b + c),
        Formula::Modulo => each!([a, b] => {
            let rest = (-(a / b).floor()).mul_add(b, a);
            // The quotient may have been rounded up to a whole number.
            let rest = (rest * b).simd_lt(of!(0.0)).select(rest + b, rest);
            b.abs().simd_le(rest.abs()).select(of!(0.0), rest)
        }),
        Formula::Fract => each!([a] => (a - a.floor()).simd_eq(of!(1.0)).select(of!(0.0), a - a.floor())),
        Formula::Abs => each!([a] => a.abs()),
        Formula::Floor => each!([a] => a.floor()),
        Formula::Truncate => each!([a] => a.trunc()),
        Formula::Round => each!([a] => a.round()),
        Formula::Sqrt => each!([a] => a.sqrt()),
        Formula::Min => each!([a, b] => (a.simd_lt(b) | a.is_nan()).select(a, b)),
        Formula::Max => each!([a, b] => (b.simd_lt(a) | a.is_nan()).select(a, b)),
        Formula::Clamp => each!([a, b, c] => at_most(a.simd_lt(b).select(b, a), c)),
        Formula::Less => each!([a, b] => slack(simd, a, b).simd_lt(b - a).select(of!(1.0), of!(0.0))),
        Formula::AtMost => each!([a, b] => {
            (a.simd_le(b) | (a - b).simd_lt(slack(simd, a, b))).select(of!(1.0), of!(0.0))
        }),
        Formula::Equal => each!([a, b] => {
            (a.simd_eq(b) | (a - b).abs().simd_le(slack(simd, a, b))).select(of!(1.0), of!(0.0))
        }),
        Formula::Select => each!([a, b, c] => a.simd_eq(of!(0.0)).select(c, b)),
        Formula::Wrap => each!([a, b, c] => wrap(a * b + c)),
        Formula::Sine => each!([a, b, c] => wrap(a * b + c).sine()),
        Formula::Exp2 => each!([a] => {
            let (scale, rest) = exponential(simd, at_most(a, of!(R::TOP)));
            // Zero comes well before the denormal numbers, which are slow.
            a.simd_lt(of!(-0.75 * R::TOP)).select(of!(0.0), scale * (rest + of!(1.0)))
        }),
        Formula::Log2 => each!([a] => {
            let (exponent, rest) = a.split_exponent();
            let x = (rest - of!(1.0)) / (rest + of!(1.0));
            let terms = if R::PRECISION == Precision::Single { &LOG2[..5] } else { &LOG2[..] };
            let log = x.mul_add(polynomial(simd, terms, x * x), exponent);
            let odd = a.simd_eq(of!(0.0)).select(of!(f64::NEG_INFINITY), a.simd_lt(of!(0.0)).select(of!(f64::NAN), a));
            (of!(0.0).simd_lt(a) & a.simd_lt(of!(f64::INFINITY))).select(log, odd)
        }),
        Formula::Tanh => each!([a] => {
            let (scale, rest) = exponential(simd, at_most(a.abs() * of!(2.0 * LOG2_E), of!(60.0)));
            // e^2a - 1, without the loss of digits near zero.
            let above_one = scale.mul_add(rest, scale - of!(1.0));
            (above_one / (above_one + of!(2.0))).copysign(a)
        }),
    }
}

/// Works out what follows from the constants and the sample rate.
#[inline(always)]
pub(super) fn set_up<S: Simd>(simd: S, patch: &Patch, registers: &mut Registers) {
    let extent = &Extent { frames: 0..1, width: 1, voices: 1 };
    for it in &patch.setup {
        match it.op {
            Op::Formula(kind) => formula(simd, kind, it, registers, extent),
            Op::Function(index) => function(patch.functions[usize::from(index)], it, registers, extent),
            _ => convert(simd, it, registers, extent),
        }
    }
}

/// Changes the precision of an extent.
#[inline(always)]
pub(super) fn convert<S: Simd>(simd: S, it: &Instruction, registers: &mut Registers, extent: &Extent) {
    let from = registers.place(it.operands[0]);
    let (to, vectors) = registers.result(it, from.is_steady(), extent);
    for vector in vectors {
        let from = from.line(if it.precision == Precision::Double { vector } else { 2 * vector });
        convert_vector(simd, it.precision, registers, from, to + it.precision.lines() * vector);
    }
}

#[inline(always)]
pub(super) fn convert_vector<S: Simd>(
    simd: S,
    precision: Precision,
    registers: &mut Registers,
    from: usize,
    to: usize,
) {
    let lines = &mut registers.lines;
    if precision == Precision::Double {
        let (low, high) = F32x16::read(simd, &lines[from]).widen();
        low.write(&mut lines[to]);
        high.write(&mut lines[to + 1]);
    } else {
        f64x8::read(simd, &lines[from]).narrow(f64x8::read(simd, &lines[from + 1])).write(&mut lines[to]);
    }
}

/// Runs maths that has no vector form, for the lanes that have a voice.
pub(super) fn function(function: Function, it: &Instruction, registers: &mut Registers, extent: &Extent) {
    let [a, b] = [0, 1].map(|operand| registers.place(it.operands[operand]));
    let is_steady = a.is_steady() && b.is_steady();
    let (to, _) = registers.result(it, is_steady, extent);
    let numbers = registers.doubles();
    for frame in if is_steady { 0..1 } else { extent.frames.clone() } {
        for index in (0..extent.voices).map(|lane| frame * extent.width + lane) {
            numbers[8 * to + index] = match function {
                Function::Unary(_, code) => code(numbers[a.double(index)]),
                Function::Binary(_, code) => code(numbers[a.double(index)], numbers[b.double(index)]),
            };
        }
    }
    if is_steady {
        (extent.voices..16).for_each(|index| numbers[8 * to + index] = numbers[8 * to + extent.voice_at(index)]);
    }
}
