//! Arithmetic, comparison and maths, on numbers and on each element of rings.

use super::emit::Jumps;
use super::state::Compiler;
use super::table::Row;
use super::value::{Kind, Type, Value};
use crate::script::fault::Refusal;
use crate::script::number::{at_most, equal, less, modulo};
use crate::script::op::{Op, Reg, RingOp};
use crate::script::ring::Ring;
use crate::script::standard;
use crate::script::syntax::{Operator, not_real_time};

impl Operator {
    /// What it does to two numbers.
    pub fn code(self) -> fn(f64, f64) -> f64 {
        match self {
            Self::Add => |a, b| a + b,
            Self::Subtract => |a, b| a - b,
            Self::Multiply => |a, b| a * b,
            Self::Divide => |a, b| a / b,
            Self::Modulo => modulo,
            Self::Power => f64::powf,
            Self::And => |a, b| bitwise(a, b, |a, b| a & b),
            Self::Or => |a, b| bitwise(a, b, |a, b| a | b),
            Self::Xor => |a, b| bitwise(a, b, |a, b| a ^ b),
            Self::ShiftLeft => shift,
            Self::ShiftRight => |a, b| shift(a, -b.floor()),
            Self::Equal => |a, b| equal(a, b).into(),
            Self::Unequal => |a, b| (!equal(a, b)).into(),
            Self::Less => |a, b| less(a, b).into(),
            Self::AtMost => |a, b| at_most(a, b).into(),
            Self::Greater => |a, b| less(b, a).into(),
            Self::AtLeast => |a, b| at_most(b, a).into(),
        }
    }
}

fn bitwise(a: f64, b: f64, code: fn(i64, i64) -> i64) -> f64 {
    if a.is_finite() && b.is_finite() { code(a.floor() as i64, b.floor() as i64) as f64 } else { f64::NAN }
}

fn shift(value: f64, left: f64) -> f64 {
    (value.floor() * left.floor().exp2()).floor()
}

/// The index of `code` in a program's short list of such functions.
fn listed<F: Copy>(list: &mut Vec<F>, code: F, address: fn(F) -> usize) -> u8 {
    let index = list.iter().position(|&known| address(known) == address(code)).unwrap_or_else(|| {
        list.push(code);
        list.len() - 1
    });
    index as u8
}

impl Compiler<'_> {
    pub(super) fn binary(&mut self, operator: Operator, a: Value, b: Value) -> Value {
        if let Some(pattern) = self.combine_patterns(operator, a, b) {
            return pattern;
        }
        let [a, b] = [a, b].map(|value| self.now(value, self.out.here));
        let (symbol, code) = (operator.symbol(), operator.code());
        let has_ring = a.ty.is_ring() || b.ty.is_ring();
        if a.is_unknown() || b.is_unknown() {
            return Value::UNKNOWN;
        } else if operator.compares() {
            let Some([a, b]) = self.comparable(operator, a, b) else { return Value::UNKNOWN };
            return self.each_pair(symbol, code, a, b);
        } else if !(a.ty.is_numeric() && b.ty.is_numeric()) {
            return match operator {
                Operator::Add if has_ring => self.apply(&standard::JOIN, &[a, b]),
                Operator::Add if [a.ty, b.ty].contains(&Type::One(Kind::Text)) => self.error(not_real_time(
                    "building strings",
                    "choose among whole texts, or print each value by itself; to add to a pattern, put it in `seq(..)`",
                )),
                _ => self.error(format!(
                    "`{symbol}` needs numbers or rings, not {}",
                    if a.ty.is_numeric() { b.ty } else { a.ty }
                )),
            };
        } else if has_ring && operator == Operator::Add {
            let sum =
                self.on_rings(symbol, [a, b], |out, [a, b]| out.plus(a, b), |out, [a, b]| RingOp::Plus { out, a, b });
            let longest =
                if a.ty.is_ring() && b.ty.is_ring() { a.longest + b.longest } else { a.longest.max(b.longest) };
            return Value { longest: longest.min(sum.longest), ..sum };
        }
        let op: fn(Reg, [Reg; 2]) -> Op = match operator {
            _ if has_ring || a.as_constant().and(b.as_constant()).is_some() => {
                return self.each_pair(symbol, code, a, b);
            }
            Operator::Add => |out, [a, b]| Op::Add { out, a, b },
            Operator::Subtract => |out, [a, b]| Op::Subtract { out, a, b },
            Operator::Multiply => |out, [a, b]| Op::Multiply { out, a, b },
            Operator::Divide => |out, [a, b]| Op::Divide { out, a, b },
            Operator::Modulo => |out, [a, b]| Op::Modulo { out, a, b },
            _ => return self.each_pair(symbol, code, a, b),
        };
        self.out.produce(symbol, Type::NUMBER, [a, b], op)
    }

    /// Two numbers that compare as `a` and `b` do.
    fn comparable(&mut self, operator: Operator, a: Value, b: Value) -> Option<[Value; 2]> {
        let [a, b] = [a, b].map(|value| self.now(value, self.out.here));
        let pair = if a.is_unknown() || b.is_unknown() {
            return None;
        } else if matches!(operator, Operator::Equal | Operator::Unequal) {
            // A `mem` that is to hold a text starts as 0 too.
            let open = |value: Value| match value.ty {
                Type::NUMBER if value.as_constant() == Some(0.0) => Value { ty: Type::One(Kind::Open), ..value },
                _ => value,
            };
            match a.ty.kind().and(b.ty.kind()).map(|_| open(a).ty.join(open(b).ty)) {
                Some(Type::One(_)) => [a, b],
                Some(Type::Ring(kind)) if !matches!(kind, Kind::Row | Kind::PatternRow) => {
                    [self.apply(&standard::SAME, &[open(a), open(b)]), Value::number(1.0)]
                }
                _ => [self.error(format!("{} cannot be compared with {}", a.ty, b.ty)), b],
            }
        } else {
            [self.number(a, self.out.here), self.number(b, self.out.here)]
        };
        (!pair.iter().any(Value::is_unknown)).then_some(pair)
    }

    /// Jumps if a comparison comes out as `when`.
    pub(super) fn jump_on_comparison(&mut self, operator: Operator, a: Value, b: Value, when: bool) -> Jumps {
        let Some([a, b]) = self.comparable(operator, a, b) else { return self.jump_on(Value::UNKNOWN, when) };
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return self.jump_on(Value::number(operator.code()(a, b)), when);
        }
        self.out.jump_with([a, b], |[a, b]| match operator {
            Operator::Less => Op::IfLess { when, a, b, to: 0 },
            Operator::Greater => Op::IfLess { when, a: b, b: a, to: 0 },
            Operator::AtMost => Op::IfAtMost { when, a, b, to: 0 },
            Operator::AtLeast => Op::IfAtMost { when, a: b, b: a, to: 0 },
            _ => Op::IfEqual { when: when == (operator == Operator::Equal), a, b, to: 0 },
        })
    }

    /// Jumps if the truth of a value is `when`.
    pub(super) fn jump_on(&mut self, value: Value, when: bool) -> Jumps {
        let value = self.now(value, self.out.here);
        let value =
            if value.ty.is_ring() { self.apply(&standard::TRUTH, &[value]) } else { self.number(value, self.out.here) };
        match value.as_constant() {
            Some(number) if (number != 0.0) == when => self.out.jump(),
            Some(_) => Jumps::new(),
            None => self.out.jump_with([value], |[a]| Op::IfTrue { when, a, to: 0 }),
        }
    }

    /// Calls one of the standard rows that stand behind operators.
    pub(super) fn apply(&mut self, row: &standard::Row, values: &[Value]) -> Value {
        let arguments = values.iter().map(|&value| (value, self.out.here)).collect();
        self.invoke(&Row::standard(row), arguments, None)
    }

    /// `code` of a number, or of each element of a ring.
    pub(super) fn unary(&mut self, subject: &'static str, code: fn(f64) -> f64, a: Value) -> Value {
        if a.is_unknown() {
            return a;
        } else if let Some(a) = a.as_constant() {
            return Value::number(code(a));
        }
        let index = listed(&mut self.out.code.unary, code, |code| code as usize);
        if !a.ty.is_ring() {
            return self.out.produce(subject, Type::NUMBER, [a], |out, [a]| Op::Unary { code: index, out, a });
        }
        let ring = self.on_rings(
            subject,
            [a],
            |out, [a]| out.map(a, code),
            |out, [ring]| RingOp::Map { code: index, out, ring },
        );
        Value { longest: a.longest, ..ring }
    }

    /// `code` of two numbers, or of each pair of elements.
    pub(super) fn each_pair(&mut self, subject: &'static str, code: fn(f64, f64) -> f64, a: Value, b: Value) -> Value {
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return Value::number(code(a, b));
        }
        let index = listed(&mut self.out.code.binary, code, |code| code as usize);
        if !a.ty.is_ring() && !b.ty.is_ring() {
            return self.out.produce(subject, Type::NUMBER, [a, b], |out, [a, b]| Op::Binary {
                code: index,
                out,
                a,
                b,
            });
        }
        let ring = self.on_rings(
            subject,
            [a, b],
            |out, [a, b]| out.zip(a, b, code),
            |out, [a, b]| RingOp::Zip { code: index, out, a, b },
        );
        Value { longest: a.longest.max(b.longest), ..ring }
    }

    /// Works out a ring now if it can, and leaves it to an instruction if not.
    fn on_rings<const N: usize>(
        &mut self,
        subject: &'static str,
        inputs: [Value; N],
        fold: impl FnOnce(&mut Ring, [&Ring; N]) -> Result<(), Refusal>,
        op: impl FnOnce(Reg, [Reg; N]) -> RingOp,
    ) -> Value {
        let inputs = inputs.map(|input| self.out.lift(input));
        let constants: Vec<&Ring> = inputs.iter().filter_map(|&input| self.out.ring_of(input)).collect();
        if let Ok(constants) = constants.try_into() {
            let mut ring = Ring::default();
            let outcome = fold(&mut ring, constants);
            self.spend(ring.values.len() / 2);
            if outcome.is_ok() {
                return self.out.constant_ring(Kind::Number, ring);
            }
        }
        self.out.produce(subject, Type::RING, inputs, |out, inputs| Op::Ring(op(out, inputs)))
    }
}
