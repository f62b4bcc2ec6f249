//! Functions of numbers. Those of one or two arguments also work on each element of a ring.

use std::f64::consts;

use super::row::{Row, number, pure};
use crate::script::builtin::{Action, Form, Gives};
use crate::script::number::modulo;
use crate::script::param::Param;

const GROUP: &str = "Maths";
const VALUE: &[Param] = &[number("value")];
const ANGLE: &[Param] = &[Param::number("angle", "radians")];
const PAIR: &[Param] = &[number("a"), number("b")];

/// The code of a constant, or of a function of one or two numbers.
#[derive(Clone, Copy)]
pub enum Maths {
    Constant(f64),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
}

impl Maths {
    /// The one that has this name and takes so many numbers, with its usual name.
    pub fn named(name: &str, count: usize) -> Option<(&'static str, Self)> {
        let mut rows = ROWS.iter().filter(|row| row.doc.names().any(|known| known == name));
        rows.find_map(|row| match (&row.action, count) {
            (Action::Constant(value), 0) => Some((row.doc.name, Self::Constant(*value))),
            (Action::Unary(code), 1) => Some((row.doc.name, Self::Unary(*code))),
            (Action::Binary(code), 2) => Some((row.doc.name, Self::Binary(*code))),
            _ => None,
        })
    }
}

const fn constant(name: &'static str, value: f64) -> Row {
    Row::new(name, Form::Variable { writable: false }, &[], Gives::Number, Action::Constant(value))
}

const fn unary(name: &'static str, params: &'static [Param], code: fn(f64) -> f64) -> Row {
    Row::new(name, Form::Function, params, Gives::Number, Action::Unary(code))
}

const fn binary(name: &'static str, params: &'static [Param], code: fn(f64, f64) -> f64) -> Row {
    Row::new(name, Form::Function, params, Gives::Number, Action::Binary(code))
}

#[rustfmt::skip]
pub const ROWS: &[Row] = &[
    constant("PI", consts::PI).doc(GROUP, "Half a turn, in radians.", "print(sin(PI / 2));"),
    constant("TAU", consts::TAU).doc(GROUP, "A whole turn, in radians.", "print(cos(TAU / 6));"),
    constant("E", consts::E).doc(GROUP, "The base of the natural logarithm.", "print(ln(E));"),
    unary("sin", ANGLE, f64::sin).doc(GROUP, "The sine.", "x = w/2 + 8 * sin(secs);"),
    unary("cos", ANGLE, f64::cos).doc(GROUP, "The cosine.", "y = h/2 + 8 * cos(secs);"),
    unary("tan", ANGLE, f64::tan).doc(GROUP, "The tangent.", "print(tan(PI / 4));"),
    unary("asin", VALUE, f64::asin).doc(GROUP, "The angle that has this sine.", "print(asin(1));"),
    unary("acos", VALUE, f64::acos).doc(GROUP, "The angle that has this cosine.", "print(acos(0));"),
    unary("atan", VALUE, f64::atan).doc(GROUP, "The angle that has this tangent.", "print(atan(1));"),
    binary("atan", &[number("y"), number("x")], f64::atan2).aliases(&["atan2"])
        .doc(GROUP, "The angle of the point (x, y), from -PI to PI.", "print(atan(vy, vx));"),
    unary("sinh", VALUE, f64::sinh).doc(GROUP, "The hyperbolic sine.", "print(sinh(1));"),
    unary("cosh", VALUE, f64::cosh).doc(GROUP, "The hyperbolic cosine.", "print(cosh(1));"),
    unary("tanh", VALUE, f64::tanh).doc(GROUP, "The hyperbolic tangent: a soft limit at -1 and 1.", "print(tanh(vx));"),
    unary("asinh", VALUE, f64::asinh).doc(GROUP, "The inverse of `sinh`.", "print(asinh(1));"),
    unary("acosh", VALUE, f64::acosh).doc(GROUP, "The inverse of `cosh`.", "print(acosh(2));"),
    unary("atanh", VALUE, f64::atanh).doc(GROUP, "The inverse of `tanh`.", "print(atanh(0.5));"),
    binary("hypot", PAIR, f64::hypot).doc(GROUP, "The length of the vector (a, b).", "print(hypot(vx, vy));"),
    unary("to_radians", &[Param::number("angle", "degrees")], f64::to_radians)
        .doc(GROUP, "Degrees as radians.", "print(to_radians(90));"),
    unary("to_degrees", ANGLE, f64::to_degrees).doc(GROUP, "Radians as degrees.", "print(to_degrees(PI));"),
    unary("sqrt", VALUE, f64::sqrt).doc(GROUP, "The square root.", "print(sqrt(2));"),
    binary("pow", &[number("base"), number("power")], f64::powf)
        .doc(GROUP, "The same as `base ** power`.", "print(pow(2, 7/12));"),
    unary("exp", VALUE, f64::exp).doc(GROUP, "E to this power.", "print(exp(-secs));"),
    unary("ln", VALUE, f64::ln).doc(GROUP, "The natural logarithm.", "print(ln(10));"),
    unary("log", VALUE, f64::log10).aliases(&["log10"]).doc(GROUP, "The logarithm to base 10.", "print(log(1000));"),
    binary("log", &[number("value"), number("base")], f64::log)
        .doc(GROUP, "The logarithm to any base.", "print(log(81, 3));"),
    unary("log2", VALUE, f64::log2).doc(GROUP, "The logarithm to base 2: a ratio as octaves.", "print(log2(880 / 220));"),
    unary("abs", VALUE, f64::abs).doc(GROUP, "The value without its sign.", "print(abs(vx));"),
    unary("sign", VALUE, |value| if value == 0.0 { 0.0 } else { value.signum() })
        .doc(GROUP, "-1, 0 or 1.", "print(sign(vx));"),
    unary("floor", VALUE, f64::floor).doc(GROUP, "The whole number at or below.", "print(floor(beats));"),
    unary("ceiling", VALUE, f64::ceil).aliases(&["ceil"])
        .doc(GROUP, "The whole number at or above.", "print(ceiling(2.1));"),
    unary("round", VALUE, f64::round).doc(GROUP, "The nearest whole number; halves go away from 0.", "print(round(x));"),
    unary("int", VALUE, f64::trunc).aliases(&["to_int"]).doc(GROUP, "The whole part, towards 0.", "print(int(-2.7));"),
    unary("fraction", VALUE, f64::fract).doc(GROUP, "What `int` drops, with its sign.", "print(fraction(-2.75));"),
    unary("fract", VALUE, |value| modulo(value, 1.0))
        .doc(GROUP, "What `floor` drops: a ramp from 0 up to 1.", "x = w * fract(beats / 4);"),
    unary("to_float", VALUE, |value| value).doc(GROUP, "The value itself: there is one number type.", "print(to_float(3));"),
    binary("min", PAIR, |a, b| if a < b || a.is_nan() { a } else { b }).doc(GROUP, "The smaller.", "vx = min(vx, 4);"),
    binary("max", PAIR, |a, b| if a > b || a.is_nan() { a } else { b }).doc(GROUP, "The larger.", "vx = max(vx, -4);"),
    pure("clamp", &[number("value"), number("low"), number("high")], Gives::Number, |call| {
        let (a, b) = (call.number(1), call.number(2));
        Ok(call.number(0).clamp(a.min(b), a.max(b)))
    })
    .doc(GROUP, "The value, kept between two bounds.", "x = clamp(x, 4, w - 4);"),
    pure("lerp", &[number("from"), number("to"), number("amount")], Gives::Number, |call| {
        Ok(call.number(0) + (call.number(1) - call.number(0)) * call.number(2))
    })
    .doc(GROUP, "A blend: `from` at an amount of 0, and `to` at 1.", "x = lerp(x, w/2, 0.05);"),
    unary("mtof", &[Param::number("note", "MIDI")], |note| 440.0 * ((note - 69.0) / 12.0).exp2())
        .doc(GROUP, "The frequency of a MIDI note, in Hz.", "print(mtof(69));"),
    unary("ftom", &[Param::number("frequency", "Hz")], |hz| 69.0 + 12.0 * (hz / 440.0).log2())
        .doc(GROUP, "The MIDI note of a frequency.", "print(ftom(440));"),
    unary("is_zero", VALUE, |value| f64::from(value == 0.0)).doc(GROUP, "Whether it is 0.", "print(is_zero(vx));"),
    unary("is_even", VALUE, |value| f64::from(modulo(value, 2.0) == 0.0))
        .doc(GROUP, "Whether it is an even number.", "print(is_even(t));"),
    unary("is_odd", VALUE, |value| f64::from(modulo(value, 2.0) == 1.0))
        .doc(GROUP, "Whether it is an odd number.", "print(is_odd(t));"),
    unary("is_nan", VALUE, |value| value.is_nan().into()).doc(GROUP, "Whether it is not a number.", "print(is_nan(0/0));"),
    unary("is_finite", VALUE, |value| value.is_finite().into())
        .doc(GROUP, "Whether it is neither NaN nor infinite.", "print(is_finite(1 / vx));"),
    unary("is_infinite", VALUE, |value| value.is_infinite().into())
        .doc(GROUP, "Whether it is infinite.", "print(is_infinite(1/0));"),
];
