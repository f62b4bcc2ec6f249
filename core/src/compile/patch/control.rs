//! Branches and loops. The machine has no jumps: both arms of a branch are worked out, and each assignment takes effect
//! only on the samples for which its code is [active](Lowering::active).

use super::frame::LoopExits;
use super::graph::{ONE, ZERO};
use super::lower::{Lowered, Lowering};
use super::node::Id;
use super::value::Value;
use crate::limits::RING;
use crate::patch::Formula;
use crate::script::Span;
use crate::script::syntax::{Arm, Case, Expr, Node, Operator};

/// The most turns of one loop.
const TURNS: usize = RING;

const MOVING_BOUND: &str = "a loop's bounds must be constants to run for each sample: loop up to the most that is needed, \
                            and `break` early";

impl<'a> Lowering<'a, '_> {
    /// 1 or 0.
    pub fn test(&mut self, node: &'a Node) -> Lowered<Id> {
        match self.value(node)? {
            _ if self.active == ZERO => Ok(ZERO),
            Value::Ring(ring) => Ok(if ring.is_empty() { ZERO } else { ONE }),
            value => self.number(&value, node.span).map(|number| self.graph.truth(number)),
        }
    }

    pub fn branch(
        &mut self,
        test: Id,
        span: Span,
        then: impl FnOnce(&mut Self) -> Lowered,
        otherwise: impl FnOnce(&mut Self) -> Lowered,
    ) -> Lowered {
        match test {
            ONE => return then(self),
            ZERO => return otherwise(self),
            _ => {}
        }
        let (before, opposite) = (self.active, self.graph.not(test));
        let starts = [self.graph.and(before, test), self.graph.and(before, opposite)];
        self.active = starts[0];
        let first = then(self)?;
        let first_end = std::mem::replace(&mut self.active, starts[1]);
        let second = otherwise(self)?;
        let ends = [first_end, self.active];
        self.active = if ends == starts { before } else { self.graph.or(ends[0], ends[1]) };
        match ends {
            [ZERO, _] => Ok(second),
            [_, ZERO] => Ok(first),
            _ => self.choose(test, &first, &second, span),
        }
    }

    pub fn logic(&mut self, any: bool, parts: &'a [Node]) -> Lowered {
        let mut truth = if any { ZERO } else { ONE };
        for part in parts {
            let is_open = if any { self.graph.not(truth) } else { truth };
            let settled = Value::Number(if any { ONE } else { ZERO });
            let value = self.branch(is_open, part.span, |this| this.test(part).map(Value::Number), |_| Ok(settled))?;
            truth = self.number(&value, part.span)?;
        }
        Ok(Value::Number(truth))
    }

    pub fn switch(&mut self, subject: &Value, arms: &'a [Arm], span: Span) -> Lowered {
        let Some((arm, others)) = arms.split_first() else { return Ok(Value::Number(ZERO)) };
        let mut matches = if arm.cases.is_some() { ZERO } else { ONE };
        for case in arm.cases.iter().flatten() {
            let is_it = self.is_case(subject, case, span)?;
            matches = self.graph.or(matches, is_it);
        }
        let guard = |this: &mut Self| this.test(&arm.guard).map(Value::Number);
        let is_taken = self.branch(matches, span, guard, |_| Ok(Value::Number(ZERO)))?;
        let is_taken = self.number(&is_taken, span)?;
        let others = |this: &mut Self| this.nested(span, |this| this.switch(subject, others, span));
        self.branch(is_taken, span, |this| this.value(&arm.body), others)
    }

    fn is_case(&mut self, subject: &Value, case: &Case, span: Span) -> Lowered<Id> {
        self.spend(1, span)?;
        Ok(match (subject, case) {
            (Value::Text(text), Case::Text(case)) if **text == **case => ONE,
            (Value::Text(_), _) | (Value::Number(_), Case::Text(_)) => ZERO,
            (&Value::Number(id), Case::Number(case)) => self.graph.with(Formula::Equal, id, &[*case]),
            (&Value::Number(id), &Case::Range { from, to, inclusive }) => {
                let (from, to) = (self.graph.constant(from), self.graph.constant(to));
                let is_above = self.graph.binary(Operator::AtLeast, id, from);
                let is_below = self.graph.binary(if inclusive { Operator::AtMost } else { Operator::Less }, id, to);
                self.graph.and(is_above, is_below)
            }
            _ => return Err(span.error(subject.is_not("a number or a text"))),
        })
    }

    /// The numbers from the first of `parts` towards the second, by steps of the third or of 1.
    pub fn range(&mut self, parts: &'a [Node], inclusive: bool, span: Span) -> Lowered {
        let mut numbers = [1.0; 3];
        for (number, part) in numbers.iter_mut().zip(parts) {
            *number = self.constant_of(part, MOVING_BOUND)?;
        }
        let [from, to, step] = numbers;
        let count = if inclusive { ((to - from) / step).floor() + 1.0 } else { ((to - from) / step).ceil() };
        if count > TURNS as f64 {
            return Err(span.error(format!("a loop or a range is limited to {TURNS} turns for each sample")));
        }
        let numbers = (0..count as usize).map(|turn| Value::Number(self.graph.constant(from + step * turn as f64)));
        let numbers = numbers.collect();
        self.ring(numbers, span)
    }

    /// Unrolls a loop. `next` is given the number of each turn, and takes it or says that there is none.
    fn unroll(&mut self, span: Span, mut next: impl FnMut(&mut Self, usize) -> Lowered<bool>) -> Lowered {
        let (before, returns, outer) = (self.active, self.frame.exits.returns, self.frame.variables.len());
        self.frame.exits.loops.push(LoopExits { broke: ZERO, continued: ZERO, value: Value::Nothing });
        let mut turn = 0;
        while self.active != ZERO {
            let (start, so_far) = (self.active, (self.frame.exits.returns, self.innermost(span)?.broke));
            if !next(self, turn)? {
                break;
            } else if turn == TURNS {
                return Err(span.error(format!("a loop must end within {TURNS} turns to run for each sample")));
            }
            turn += 1;
            self.frame.variables.truncate(outer);
            let continued = std::mem::replace(&mut self.innermost(span)?.continued, ZERO);
            let none_left = so_far == (self.frame.exits.returns, self.innermost(span)?.broke);
            self.active = if none_left { start } else { self.graph.or(self.active, continued) };
        }
        let Some(exits) = self.frame.exits.loops.pop() else { return Ok(Value::Nothing) };
        self.active =
            if returns == self.frame.exits.returns { before } else { self.graph.or(self.active, exits.broke) };
        Ok(exits.value)
    }

    pub fn for_loop(&mut self, item: &'a str, counter: Option<&'a str>, over: &'a Node, body: &'a Node) -> Lowered {
        let items = match self.value(over)? {
            Value::Ring(items) => items,
            other => [self.only_element(&other, over.span)?].into(),
        };
        self.unroll(over.span, |this, turn| {
            let Some(value) = items.get(turn) else { return Ok(false) };
            this.declare(item, value.clone());
            if let Some(counter) = counter {
                let turn = Value::Number(this.graph.constant(turn as f64));
                this.declare(counter, turn);
            }
            this.value(body).map(|_| true)
        })
    }

    pub fn while_loop(&mut self, test: &'a Node, body: &'a Node, tests_first: bool, span: Span) -> Lowered {
        self.unroll(span, |this, turn| match if tests_first || turn > 0 { this.test(test)? } else { ONE } {
            ZERO => Ok(false),
            ONE => this.value(body).map(|_| true),
            _ => Err(test.span.error(
                "a loop's bounds must be constants to run for each sample, and this condition changes: use `if`, `%`, \
                 or `for` with `break`",
            )),
        })
    }

    fn innermost(&mut self, span: Span) -> Lowered<&mut LoopExits> {
        self.frame.exits.loops.last_mut().ok_or_else(|| span.error("this belongs in a loop"))
    }

    pub fn break_loop(&mut self, value: &'a Node, span: Span) -> Lowered {
        let new = if matches!(value.expr, Expr::Nothing) { Value::Nothing } else { self.value(value)? };
        let active = std::mem::replace(&mut self.active, ZERO);
        let exits = self.innermost(span)?;
        let (broke, old) = (exits.broke, exits.value.clone());
        let (broke, value) = (self.graph.or(broke, active), self.choose(active, &new, &old, span)?);
        let exits = self.innermost(span)?;
        (exits.broke, exits.value) = (broke, value);
        Ok(Value::Nothing)
    }

    pub fn continue_loop(&mut self, span: Span) -> Lowered {
        let (active, continued) = (std::mem::replace(&mut self.active, ZERO), self.innermost(span)?.continued);
        self.innermost(span)?.continued = self.graph.or(continued, active);
        Ok(Value::Nothing)
    }

    pub fn return_from(&mut self, node: &'a Node) -> Lowered {
        let value = self.value(node)?;
        self.leave(value, node.span).map(|()| Value::Nothing)
    }

    /// Ends the function with a value, on the samples for which it still runs.
    pub fn leave(&mut self, value: Value, span: Span) -> Lowered<()> {
        let active = std::mem::replace(&mut self.active, ZERO);
        self.frame.exits.returned = match self.frame.exits.returned.take() {
            Some(earlier) => Some(self.choose(active, &value, &earlier, span)?),
            None => (active != ZERO).then_some(value),
        };
        self.frame.exits.returns += 1;
        Ok(())
    }
}
