//! The operators and maths of snippets, in the machine's formulas.

use super::graph::{Graph, ONE, ZERO};
use super::node::{Id, Kind};
use crate::patch::{Formula, Function};
use crate::script::Maths;
use crate::script::syntax::Operator;
use std::f64::consts::{LN_2, LOG2_E, LOG10_2, PI, TAU};

impl Graph {
    pub fn binary(&mut self, operator: Operator, a: Id, b: Id) -> Id {
        if let Some((a, b)) = self.as_constant(a).zip(self.as_constant(b)) {
            return self.constant(operator.code()(a, b));
        }
        match operator {
            Operator::Add => self.formula(Formula::Add, &[a, b]),
            Operator::Subtract => self.formula(Formula::Subtract, &[a, b]),
            Operator::Multiply => self.formula(Formula::Multiply, &[a, b]),
            Operator::Divide => self.formula(Formula::Divide, &[a, b]),
            Operator::Modulo => self.formula(Formula::Modulo, &[a, b]),
            Operator::Power => self.power(a, b),
            Operator::Equal => self.formula(Formula::Equal, &[a, b]),
            Operator::Unequal => {
                let equal = self.formula(Formula::Equal, &[a, b]);
                self.not(equal)
            }
            Operator::Less => self.formula(Formula::Less, &[a, b]),
            Operator::AtMost => self.formula(Formula::AtMost, &[a, b]),
            Operator::Greater => self.formula(Formula::Less, &[b, a]),
            Operator::AtLeast => self.formula(Formula::AtMost, &[b, a]),
            Operator::And | Operator::Or | Operator::Xor | Operator::ShiftLeft | Operator::ShiftRight => {
                self.shared(Kind::Function(Function::Binary(operator.symbol(), operator.code())), &[a, b])
            }
        }
    }

    fn power(&mut self, base: Id, power: Id) -> Id {
        match self.as_constant(power) {
            Some(0.5) => return self.formula(Formula::Sqrt, &[base]),
            Some(whole) if whole.fract() == 0.0 && whole.abs() <= 64.0 => {
                let (mut product, mut square, mut left) = (ONE, base, whole.abs() as u32);
                while left > 0 {
                    if left % 2 == 1 {
                        product = self.formula(Formula::Multiply, &[product, square]);
                    }
                    square = self.formula(Formula::Multiply, &[square, square]);
                    left /= 2;
                }
                return if whole < 0.0 { self.formula(Formula::Divide, &[ONE, product]) } else { product };
            }
            _ => {}
        }
        let [least, _] = self.nodes[base].bounds;
        let size = if least >= 0.0 { base } else { self.formula(Formula::Abs, &[base]) };
        let octaves = self.formula(Formula::Log2, &[size]);
        let octaves = self.formula(Formula::Multiply, &[octaves, power]);
        let mut result = self.formula(Formula::Exp2, &[octaves]);
        if least < 0.0 {
            // A negative number has only whole powers, of which the odd ones are negative.
            let (is_odd, is_broken) =
                (self.with(Formula::Modulo, power, &[2.0]), self.formula(Formula::Fract, &[power]));
            let (sign, nan) = (self.with(Formula::MultiplyAdd, is_odd, &[-2.0, 1.0]), self.constant(f64::NAN));
            let (sign, is_negative) = (self.select(is_broken, nan, sign), self.is_below(base, size));
            let sign = self.select(is_negative, sign, ONE);
            result = self.formula(Formula::Multiply, &[result, sign]);
        }
        if least > 0.0 { result } else { self.select(power, result, ONE) }
    }

    /// Not zero if a number is below its own magnitude. Unlike `<`, it forgives nothing.
    fn is_below(&mut self, value: Id, magnitude: Id) -> Id {
        self.formula(Formula::Subtract, &[magnitude, value])
    }

    /// The sine of an angle in radians, so many cycles on.
    fn sine(&mut self, angle: Id, ahead: f64) -> Id {
        // `TAU * phase` is cycles already.
        let node = &self.nodes[angle];
        if let (Kind::Formula(Formula::Multiply), &[a, b]) = (node.kind, &node.operands[..]) {
            for (factor, rest) in [(a, b), (b, a)] {
                if let Some(factor) = self.as_constant(factor) {
                    return self.with(Formula::Sine, rest, &[factor / TAU, ahead]);
                }
            }
        }
        self.with(Formula::Sine, angle, &[1.0 / TAU, ahead])
    }

    fn scaled_log(&mut self, value: Id, scale: f64) -> Id {
        let octaves = self.formula(Formula::Log2, &[value]);
        self.with(Formula::Multiply, octaves, &[scale])
    }

    /// A function of numbers, with its usual name.
    pub fn maths(&mut self, name: &'static str, maths: Maths, operands: &[Id]) -> Id {
        let [a, b] = [0, 1].map(|index| operands.get(index).copied().unwrap_or(ZERO));
        let function = match (maths, self.as_constant(a), self.as_constant(b)) {
            (Maths::Constant(value), ..) => return self.constant(value),
            (Maths::Unary(code), Some(a), _) => return self.constant(code(a)),
            (Maths::Binary(code), Some(a), Some(b)) => return self.constant(code(a, b)),
            (Maths::Unary(code), ..) => Function::Unary(name, code),
            (Maths::Binary(code), ..) => Function::Binary(name, code),
        };
        match (name, operands.len()) {
            ("sin", _) => self.sine(a, 0.0),
            ("cos", _) => self.sine(a, 0.25),
            ("tan", _) => {
                let both = [self.sine(a, 0.0), self.sine(a, 0.25)];
                self.formula(Formula::Divide, &both)
            }
            ("tanh", _) => self.formula(Formula::Tanh, &[a]),
            ("to_radians", _) => self.with(Formula::Multiply, a, &[PI / 180.0]),
            ("to_degrees", _) => self.with(Formula::Multiply, a, &[180.0 / PI]),
            ("sqrt", _) => self.formula(Formula::Sqrt, &[a]),
            ("pow", _) => self.power(a, b),
            ("exp", _) => {
                let octaves = self.with(Formula::Multiply, a, &[LOG2_E]);
                self.formula(Formula::Exp2, &[octaves])
            }
            ("ln", _) => self.scaled_log(a, LN_2),
            ("log", 1) => self.scaled_log(a, LOG10_2),
            ("log", _) => {
                let both = [a, b].map(|operand| self.formula(Formula::Log2, &[operand]));
                self.formula(Formula::Divide, &both)
            }
            ("log2", _) => self.formula(Formula::Log2, &[a]),
            ("abs", _) => self.formula(Formula::Abs, &[a]),
            ("sign", _) => {
                let size = self.formula(Formula::Abs, &[a]);
                let sign = self.formula(Formula::Divide, &[a, size]);
                let sign = self.select(a, sign, ZERO);
                self.with(Formula::Clamp, sign, &[-1.0, 1.0])
            }
            ("floor", _) => self.formula(Formula::Floor, &[a]),
            ("ceiling", _) => {
                let opposite = self.formula(Formula::Subtract, &[ZERO, a]);
                let floor = self.formula(Formula::Floor, &[opposite]);
                self.formula(Formula::Subtract, &[ZERO, floor])
            }
            ("round", _) => self.formula(Formula::Round, &[a]),
            ("int", _) => self.formula(Formula::Truncate, &[a]),
            ("fraction", _) => {
                let whole = self.formula(Formula::Truncate, &[a]);
                self.formula(Formula::Subtract, &[a, whole])
            }
            ("fract", _) => self.formula(Formula::Fract, &[a]),
            ("to_float", _) => a,
            ("min", _) => self.formula(Formula::Min, &[a, b]),
            ("max", _) => self.formula(Formula::Max, &[a, b]),
            ("mtof", _) => {
                let octaves = self.with(Formula::MultiplyAdd, a, &[1.0 / 12.0, -69.0 / 12.0]);
                let ratio = self.formula(Formula::Exp2, &[octaves]);
                self.with(Formula::Multiply, ratio, &[440.0])
            }
            ("ftom", _) => {
                let octaves = self.formula(Formula::Log2, &[a]);
                self.with(Formula::MultiplyAdd, octaves, &[12.0, 69.0 - 12.0 * 440f64.log2()])
            }
            ("is_zero", _) => self.not(a),
            _ => self.shared(Kind::Function(function), operands),
        }
    }

    /// The bounds may be in either order.
    pub fn clamp(&mut self, value: Id, bounds: [Id; 2]) -> Id {
        let [low, high] = [Formula::Min, Formula::Max].map(|formula| self.formula(formula, &bounds));
        self.formula(Formula::Clamp, &[value, low, high])
    }

    pub fn lerp(&mut self, from: Id, to: Id, amount: Id) -> Id {
        let way = self.formula(Formula::Subtract, &[to, from]);
        let gone = self.formula(Formula::Multiply, &[way, amount]);
        self.formula(Formula::Add, &[from, gone])
    }
}
