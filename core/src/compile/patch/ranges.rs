//! The least and the most that each value can be, from which a delay line gets its length.

use super::node::{Bounds, Kind};
use crate::patch::{Formula, Op, Unit};

const ANY: Bounds = [f64::NEG_INFINITY, f64::INFINITY];

fn hull(values: impl IntoIterator<Item = f64>) -> Bounds {
    values.into_iter().fold([ANY[1], ANY[0]], |[low, high], value| [low.min(value), high.max(value)])
}

fn product(a: Bounds, b: Bounds) -> Bounds {
    // A bound of infinity is never reached, so zero times it is zero.
    hull([a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]].map(|value| if value.is_nan() { 0.0 } else { value }))
}

fn sum(a: Bounds, b: Bounds) -> Bounds {
    [a[0] + b[0], a[1] + b[1]]
}

pub fn of(kind: Kind, operands: &[Bounds]) -> Bounds {
    let [a, b, c, d] = [0, 1, 2, 3].map(|index| operands.get(index).copied().unwrap_or(ANY));
    let bounds = match kind {
        Kind::Constant(bits) => [f64::from_bits(bits); 2],
        Kind::Rate => [8e3, 768e3],
        Kind::Formula(formula) => of_formula(formula, a, b, c),
        // A band-limited jump overshoots.
        Kind::Op(Op::Unit(Unit::Saw | Unit::Triangle)) => [-1.25, 1.25],
        Kind::Op(Op::Unit(Unit::Ramp)) => [0.0, 1.0],
        Kind::Op(Op::Unit(Unit::Noise)) => [-a[1], a[1]],
        Kind::Op(Op::Unit(Unit::Envelope)) => hull([0.0, 1.0, d[0], d[1]]),
        Kind::Op(Op::Unit(Unit::Follow)) => [0.0, a[0].abs().max(a[1].abs())],
        Kind::Op(Op::Unit(Unit::Latch)) => hull([0.0, a[0], a[1]]),
        _ => ANY,
    };
    if bounds[0] <= bounds[1] { bounds } else { ANY }
}

fn of_formula(formula: Formula, a: Bounds, b: Bounds, c: Bounds) -> Bounds {
    match formula {
        Formula::Add => sum(a, b),
        Formula::Subtract => sum(a, [-b[1], -b[0]]),
        Formula::Multiply => product(a, b),
        Formula::Divide if b[0] > 0.0 || b[1] < 0.0 => product(a, b.map(f64::recip)),
        Formula::Divide => ANY,
        Formula::MultiplyAdd => sum(product(a, b), c),
        Formula::Modulo => hull([0.0, b[0], b[1]]),
        Formula::Abs => [a[0].max(-a[1]).max(0.0), a[1].max(-a[0])],
        Formula::Floor => a.map(f64::floor),
        Formula::Truncate => a.map(f64::trunc),
        Formula::Round => a.map(f64::round),
        Formula::Sqrt => a.map(|bound| bound.max(0.0).sqrt()),
        Formula::Min => [a[0].min(b[0]), a[1].min(b[1])],
        Formula::Max => [a[0].max(b[0]), a[1].max(b[1])],
        Formula::Clamp => [a[0].max(b[0]).min(c[0]), a[1].max(b[1]).min(c[1])],
        Formula::Fract | Formula::Less | Formula::AtMost | Formula::Equal => [0.0, 1.0],
        Formula::Select => hull([b[0], b[1], c[0], c[1]]),
        Formula::Wrap => [-0.5, 0.5],
        Formula::Sine => [-1.0, 1.0],
        Formula::Exp2 => a.map(f64::exp2),
        Formula::Log2 => a.map(|bound| bound.max(0.0).log2()),
        Formula::Tanh => a.map(f64::tanh),
    }
}
