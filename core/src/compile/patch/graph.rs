//! The values of a function for one sample, each made once. Constants are worked out as it grows.

use super::node::{Id, Kind, Node, Path};
use super::ranges;
use crate::patch::{Formula, Precision};
use crate::script::number;
use std::collections::HashMap;
use std::f64::consts::TAU;

pub const ZERO: Id = 0;
pub const ONE: Id = 1;
pub const RATE: Id = 2;

pub struct Graph {
    pub nodes: Vec<Node>,
    /// The nodes that are not constants.
    pub operations: usize,
    known: HashMap<(Kind, Vec<Id>), Id>,
}

impl Graph {
    pub fn new() -> Self {
        let mut graph = Self { nodes: Vec::new(), operations: 0, known: HashMap::new() };
        let first = [graph.constant(0.0), graph.constant(1.0), graph.shared(Kind::Rate, &[])];
        debug_assert_eq!(first, [ZERO, ONE, RATE]);
        graph
    }

    /// A node of its own, which is never merged with another.
    pub fn push(&mut self, kind: Kind, operands: &[Id], site: Option<(Path, u64)>) -> Id {
        let is_fixed = match kind {
            Kind::Constant(_) | Kind::Rate => true,
            Kind::Formula(_) | Kind::Function(_) => operands.iter().all(|operand| self.nodes[*operand].is_fixed),
            _ => false,
        };
        let bounds = ranges::of(kind, &Vec::from_iter(operands.iter().map(|operand| self.nodes[*operand].bounds)));
        self.operations += usize::from(!matches!(kind, Kind::Constant(_)));
        let precision = Precision::Single;
        self.nodes.push(Node { kind, operands: operands.into(), site, is_fixed, bounds, precision });
        self.nodes.len() - 1
    }

    /// A node with no state.
    pub fn shared(&mut self, kind: Kind, operands: &[Id]) -> Id {
        let key = (kind, operands.to_vec());
        self.known.get(&key).copied().unwrap_or_else(|| {
            let id = self.push(kind, operands, None);
            self.known.insert(key, id);
            id
        })
    }

    pub fn constant(&mut self, value: f64) -> Id {
        self.shared(Kind::Constant(value.to_bits()), &[])
    }

    pub fn as_constant(&self, id: Id) -> Option<f64> {
        if let Kind::Constant(bits) = self.nodes[id].kind { Some(f64::from_bits(bits)) } else { None }
    }

    pub fn formula(&mut self, formula: Formula, operands: &[Id]) -> Id {
        let constants: Option<Vec<f64>> = operands.iter().map(|operand| self.as_constant(*operand)).collect();
        if let Some(constants) = constants {
            return self.constant(evaluate(formula, &constants));
        }
        match (formula, operands) {
            (Formula::Add, [ZERO, a] | [a, ZERO]) | (Formula::Subtract, [a, ZERO]) => *a,
            (Formula::Multiply, [ONE, a] | [a, ONE]) | (Formula::Divide, [a, ONE]) => *a,
            (Formula::Modulo, [a, ONE]) => self.formula(Formula::Fract, &[*a]),
            (Formula::Add | Formula::Multiply, [a, b]) if a > b => self.formula(formula, &[*b, *a]),
            (Formula::Select, [_, a, b]) if a == b => *a,
            (Formula::Select, [test, ONE, ZERO]) if self.is_truth(*test) => *test,
            (Formula::Select, [test, a, b]) => match (self.as_constant(*test), self.negated(*test)) {
                (Some(test), _) => *if test == 0.0 { b } else { a },
                (_, Some(opposite)) => self.formula(formula, &[opposite, *b, *a]),
                _ => self.shared(Kind::Formula(formula), operands),
            },
            _ => self.shared(Kind::Formula(formula), operands),
        }
    }

    /// A formula of a value and then some constants.
    pub fn with(&mut self, formula: Formula, value: Id, constants: &[f64]) -> Id {
        let mut operands = vec![value];
        operands.extend(constants.iter().map(|constant| self.constant(*constant)));
        self.formula(formula, &operands)
    }

    fn is_truth(&self, id: Id) -> bool {
        matches!(self.nodes[id].kind, Kind::Formula(Formula::Less | Formula::AtMost | Formula::Equal))
    }

    /// What a node is the `!` of.
    fn negated(&self, id: Id) -> Option<Id> {
        match (self.nodes[id].kind, &self.nodes[id].operands[..]) {
            (Kind::Formula(Formula::Select), [test, ZERO, ONE]) => Some(*test),
            _ => None,
        }
    }

    pub fn select(&mut self, test: Id, then: Id, otherwise: Id) -> Id {
        self.formula(Formula::Select, &[test, then, otherwise])
    }

    /// 1 or 0.
    pub fn truth(&mut self, id: Id) -> Id {
        self.select(id, ONE, ZERO)
    }

    pub fn not(&mut self, id: Id) -> Id {
        self.select(id, ZERO, ONE)
    }

    /// Of two truths.
    pub fn and(&mut self, a: Id, b: Id) -> Id {
        if b == ONE { a } else { self.select(a, b, ZERO) }
    }

    /// Of two truths.
    pub fn or(&mut self, a: Id, b: Id) -> Id {
        if b == ZERO { a } else { self.select(a, ONE, b) }
    }
}

fn evaluate(formula: Formula, operands: &[f64]) -> f64 {
    let [a, b, c] = [0, 1, 2].map(|index| operands.get(index).copied().unwrap_or(0.0));
    let wrapped = (a * b + c) - (a * b + c).round_ties_even();
    match formula {
        Formula::Add => a + b,
        Formula::Subtract => a - b,
        Formula::Multiply => a * b,
        Formula::Divide => a / b,
        Formula::MultiplyAdd => a * b + c,
        Formula::Modulo => number::modulo(a, b),
        Formula::Fract => number::modulo(a, 1.0),
        Formula::Abs => a.abs(),
        Formula::Floor => a.floor(),
        Formula::Truncate => a.trunc(),
        Formula::Round => a.round(),
        Formula::Sqrt => a.sqrt(),
        Formula::Min if a < b || a.is_nan() => a,
        Formula::Max if a > b || a.is_nan() => a,
        Formula::Min | Formula::Max => b,
        Formula::Clamp if a < b => b,
        Formula::Clamp if a > c => c,
        Formula::Clamp => a,
        Formula::Less => number::less(a, b).into(),
        Formula::AtMost => number::at_most(a, b).into(),
        Formula::Equal => number::equal(a, b).into(),
        Formula::Select if a == 0.0 => c,
        Formula::Select => b,
        Formula::Wrap => wrapped,
        Formula::Sine => (TAU * wrapped).sin(),
        Formula::Exp2 => a.exp2(),
        Formula::Log2 => a.log2(),
        Formula::Tanh => a.tanh(),
    }
}
