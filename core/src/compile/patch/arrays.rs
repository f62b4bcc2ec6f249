//! Operations on values that may be arrays.

use super::graph::{ONE, ZERO};
use super::lower::{Lowered, Lowering};
use super::node::{Id, Kind};
use super::value::Value;
use crate::limits::RING;
use crate::patch::{Formula, Input};
use crate::script::Span;
use crate::script::number::wrap;
use crate::script::syntax::Operator;

impl Lowering<'_, '_> {
    pub fn number(&self, value: &Value, span: Span) -> Lowered<Id> {
        if let Value::Number(id) = value { Ok(*id) } else { Err(span.error(value.is_not("a number"))) }
    }

    pub fn ring(&mut self, elements: Vec<Value>, span: Span) -> Lowered {
        self.spend(elements.len(), span)?;
        let is_deep =
            |element: &Value| matches!(element, Value::Ring(row) if matches!(row.first(), Some(Value::Ring(_))));
        let are_alike = |pair: &[Value]| matches!(pair[0], Value::Ring(_)) == matches!(pair[1], Value::Ring(_));
        if elements.len() > RING {
            Err(span.error(format!("an array is limited to {RING} values")))
        } else if elements.iter().any(is_deep) || !elements.windows(2).all(are_alike) {
            Err(span.error("an array holds either plain values, or arrays of them"))
        } else {
            Ok(Value::Ring(elements.into()))
        }
    }

    /// One value where `test` is not zero, and another elsewhere.
    pub fn choose(&mut self, test: Id, then: &Value, otherwise: &Value, span: Span) -> Lowered {
        self.spend(1, span)?;
        Ok(match (then, otherwise) {
            _ if self.graph.as_constant(test).is_some() => if test == ZERO { otherwise } else { then }.clone(),
            (Value::Number(a), Value::Number(b)) => Value::Number(self.graph.select(test, *a, *b)),
            (Value::Number(a), Value::Nothing) => Value::Number(self.graph.select(test, *a, ZERO)),
            (Value::Nothing, Value::Number(b)) => Value::Number(self.graph.select(test, ZERO, *b)),
            (Value::Ring(a), Value::Ring(b)) if a.len() == b.len() => {
                Value::Ring(a.iter().zip(&**b).map(|(a, b)| self.choose(test, a, b, span)).collect::<Lowered<_>>()?)
            }
            (Value::Nothing | Value::Text(_), _) if then == otherwise => then.clone(),
            _ => Value::Undecided,
        })
    }

    /// A function of numbers, which also works on each element of arrays. The shorter ones cycle.
    pub fn each(&mut self, values: &[Value], span: Span, code: &dyn Fn(&mut Self, &[Id]) -> Id) -> Lowered {
        self.spend(1, span)?;
        let lengths =
            values.iter().filter_map(|value| if let Value::Ring(ring) = value { Some(ring.len()) } else { None });
        let Some(longest) = lengths.clone().max() else {
            let numbers = values.iter().map(|value| self.number(value, span)).collect::<Lowered<Vec<_>>>()?;
            return Ok(Value::Number(code(self, &numbers)));
        };
        let count = if lengths.min() == Some(0) { 0 } else { longest };
        let results = (0..count).map(|index| {
            let element =
                |value: &Value| if let Value::Ring(ring) = value { &ring[index % ring.len()] } else { value }.clone();
            self.each(&Vec::from_iter(values.iter().map(element)), span, code)
        });
        Ok(Value::Ring(results.collect::<Lowered<_>>()?))
    }

    pub fn operate(&mut self, operator: Operator, a: Value, b: Value, span: Span) -> Lowered {
        match (operator, &a, &b) {
            (Operator::Add, Value::Ring(a), Value::Ring(b)) => self.ring([&a[..], &b[..]].concat(), span),
            (Operator::Equal | Operator::Unequal, Value::Text(a), Value::Text(b)) => {
                Ok(Value::Number(self.graph.constant(((a == b) == (operator == Operator::Equal)).into())))
            }
            _ if operator.compares() => {
                let (a, b) = (self.number(&a, span)?, self.number(&b, span)?);
                Ok(Value::Number(self.graph.binary(operator, a, b)))
            }
            _ => self.each(&[a, b], span, &|this, ids| this.graph.binary(operator, ids[0], ids[1])),
        }
    }

    /// For each element of an array that an index can stand for, whether it does.
    fn candidates(&mut self, length: usize, index: Id, span: Span) -> Lowered<Vec<(usize, Id)>> {
        if length == 0 {
            return Err(span.error("this array is empty"));
        } else if let Some(index) = self.graph.as_constant(index) {
            let position = index.is_finite().then(|| wrap(index, length).min(length - 1));
            return Ok(vec![(position.ok_or_else(|| span.error("this index is not a number"))?, ONE)]);
        }
        let index = self.graph.with(Formula::Add, index, &[1e-9]);
        let index = self.graph.formula(Formula::Floor, &[index]);
        let index = self.graph.with(Formula::Modulo, index, &[length as f64]);
        let candidates = (0..length).map(|at| (at, self.graph.with(Formula::Equal, index, &[at as f64]))).collect();
        self.spend(length, span)?;
        Ok(candidates)
    }

    /// A number that stands for an array of one. An argument does not: its writer expects the whole ring of the call.
    pub fn only_element(&mut self, value: &Value, span: Span) -> Lowered {
        let id = self.number(value, span)?;
        if matches!(self.graph.nodes[id].kind, Kind::Input(Input::Argument(_))) {
            return Err(
                span.error("an argument is one number at a time, even if it is given a ring: use a `const` array")
            );
        }
        Ok(Value::Number(id))
    }

    pub fn element(&mut self, ring: &Value, index: Id, span: Span) -> Lowered {
        let Value::Ring(ring) = ring else { return self.only_element(ring, span) };
        let candidates = self.candidates(ring.len(), index, span)?;
        let first = ring[candidates[0].0].clone();
        candidates[1..].iter().try_fold(first, |found, (at, is_it)| self.choose(*is_it, &ring[*at], &found, span))
    }

    pub fn with_element(&mut self, ring: &Value, index: Id, value: &Value, span: Span) -> Lowered {
        let Value::Ring(ring) = ring else { return Err(span.error(ring.is_not("an array"))) };
        let mut elements = ring.to_vec();
        for (at, is_it) in self.candidates(ring.len(), index, span)? {
            elements[at] = self.choose(is_it, value, &ring[at], span)?;
        }
        self.ring(elements, span)
    }
}
