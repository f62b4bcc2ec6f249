//! Conditions, branches and loops.

use super::emit::{Exits, Jumps, Mark};
use super::scope::Loop;
use super::state::Compiler;
use super::value::{Type, Value};
use crate::script::op::Op;
use crate::script::standard;
use crate::script::syntax::{Arm, Case, Expr, Node, Operator};

/// How a `for` loop gets its item from its counter.
enum Course {
    Count,
    Steps { first: Value, step: Value },
    Ring(Value),
}

impl<'a> Compiler<'a> {
    /// Jumps if the truth of a node is `when`, and goes straight on if not.
    fn test(&mut self, node: &'a Node, when: bool) -> Jumps {
        let mark = self.out.mark();
        let jumps = self.within(node, |this| match &node.expr {
            Expr::Not(inner) => this.test(inner, !when),
            Expr::Logic { any, parts } => {
                this.test_each(parts.len(), *any, when, |this, index, when| this.test(&parts[index], when))
            }
            Expr::Binary(operator, pair) if operator.compares() => {
                let [a, b] = this.pair(pair);
                this.jump_on_comparison(*operator, a, b, when)
            }
            _ => {
                let value = this.value(node);
                this.jump_on(value, when)
            }
        });
        self.out.release(mark);
        jumps.unwrap_or_default()
    }

    /// Tests whether `any`, or else all, of some conditions hold, going no further than is needed.
    fn test_each(
        &mut self,
        count: usize,
        any: bool,
        when: bool,
        mut test: impl FnMut(&mut Self, usize, bool) -> Jumps,
    ) -> Jumps {
        let mut decided: Jumps = (0..count.saturating_sub(1)).flat_map(|index| test(self, index, any)).collect();
        let mut jumps = test(self, count - 1, when);
        if any == when {
            jumps.append(&mut decided);
        }
        self.out.land(decided);
        jumps
    }

    /// A condition as 1 or 0.
    pub(super) fn truth(&mut self, node: &'a Node) -> Value {
        let (mark, mut exits) = (self.out.mark(), Exits::default());
        let otherwise = self.test(node, false);
        self.out.exit(&mut exits, Some(Value::number(1.0)));
        self.out.land(otherwise);
        self.out.exit(&mut exits, Some(Value::number(0.0)));
        self.merge(exits, mark)
    }

    pub(super) fn merge(&mut self, exits: Exits, mark: Mark) -> Value {
        let flow = self.names.merge(exits.flows());
        Value { flow, ..self.out.merge(exits, mark) }
    }

    /// Lowers one way through a branching expression.
    fn arm(&mut self, body: &'a Node, wanted: bool, exits: &mut Exits) {
        let mark = self.out.mark();
        let value = self.node(body, wanted);
        self.out.exit(exits, wanted.then_some(value));
        self.out.release(mark);
    }

    pub(super) fn branch(&mut self, test: &'a Node, then: &'a Node, otherwise: &'a Node, wanted: bool) -> Value {
        let (mark, mut exits) = (self.out.mark(), Exits::default());
        let mut skip = self.test(test, false);
        if !wanted && matches!(&otherwise.expr, Expr::Block(statements) if statements.is_empty()) {
            self.node(then, false);
            self.out.land(skip);
            return Value::NOTHING;
        }
        let before = self.ranks.clone();
        self.arm(then, wanted, &mut exits);
        let after = std::mem::replace(&mut self.ranks, before);
        self.out.land(std::mem::take(&mut skip));
        self.arm(otherwise, wanted, &mut exits);
        self.ranks.join(after);
        self.merge_arms(exits, mark)
    }

    fn merge_arms(&mut self, exits: Exits, mark: Mark) -> Value {
        let value = self.merge(exits, mark);
        if value.ty == Type::Nothing { Value::NO_BRANCH } else { value }
    }

    pub(super) fn switch(&mut self, subject: &'a Node, arms: &'a [Arm], wanted: bool) -> Value {
        let (mark, mut exits) = (self.out.mark(), Exits::default());
        let subject = self.value(subject);
        let subject = self.out.pin(subject);
        self.out.settle();
        let before = self.ranks.clone();
        for arm in arms {
            let others = std::mem::replace(&mut self.ranks, before.clone());
            let mut misses = match &arm.cases {
                Some(cases) => self.test_each(cases.len(), true, false, |this, index, when| {
                    this.test_case(subject, &cases[index], when)
                }),
                None => Jumps::new(),
            };
            misses.extend(self.test(&arm.guard, false));
            self.arm(&arm.body, wanted, &mut exits);
            self.out.land(misses);
            self.ranks.join(others);
        }
        self.out.exit(&mut exits, wanted.then_some(Value::NOTHING));
        self.merge_arms(exits, mark)
    }

    fn test_case(&mut self, subject: Value, case: &Case, when: bool) -> Jumps {
        let mark = self.out.mark();
        self.spend(1);
        let jumps = match *case {
            Case::Number(number) => self.jump_on_comparison(Operator::Equal, subject, Value::number(number), when),
            Case::Text(ref text) => {
                let text = self.names.literal(text, self.out.here);
                self.jump_on_comparison(Operator::Equal, subject, text, when)
            }
            Case::Range { from, to, inclusive } => {
                let bounds =
                    [(Operator::AtLeast, from), (if inclusive { Operator::AtMost } else { Operator::Less }, to)];
                self.test_each(2, false, when, |this, index, when| {
                    this.jump_on_comparison(bounds[index].0, subject, Value::number(bounds[index].1), when)
                })
            }
        };
        self.out.release(mark);
        jumps
    }

    fn enter_loop(&mut self, turns: usize, wanted: bool) {
        let outer_repeats = self.repeats.replace(self.repeats.unwrap_or(1).saturating_mul(turns));
        self.loops.push(Loop { breaks: Exits::default(), continues: Jumps::new(), wanted, outer_repeats });
    }

    fn loop_body(&mut self, body: &'a Node) {
        self.node(body, false);
        self.land_continues();
    }

    fn land_continues(&mut self) {
        let continues = self.loops.last_mut().map(|current| std::mem::take(&mut current.continues));
        self.out.land(continues.unwrap_or_default());
    }

    fn leave_loop(&mut self, done: Jumps, mark: Mark) -> Value {
        let mut ended = self.loops.pop().expect("a loop was entered");
        self.repeats = ended.outer_repeats;
        self.out.land(done);
        self.out.exit(&mut ended.breaks, ended.wanted.then_some(Value::NOTHING));
        self.merge(ended.breaks, mark)
    }

    /// Tests the condition of a loop. A `break` or a `continue` in it belongs to the loop around.
    fn loop_test(&mut self, test: &'a Node) -> Jumps {
        let own = self.loops.pop();
        let done = self.test(test, false);
        self.loops.extend(own);
        done
    }

    pub(super) fn while_loop(&mut self, test: &'a Node, body: &'a Node, tests_first: bool, wanted: bool) -> Value {
        let (mark, start) = (self.out.mark(), self.out.label());
        self.enter_loop(usize::MAX, wanted);
        let mut done = if tests_first { self.loop_test(test) } else { Jumps::new() };
        self.loop_body(body);
        if !tests_first {
            done = self.loop_test(test);
        }
        self.out.emit(Op::Repeat { to: start });
        self.leave_loop(done, mark)
    }

    /// What a `for` loop goes over, and where its counter starts and ends. A range is never made into a ring here, so
    /// it can be of any length.
    fn course(&mut self, over: &'a Node) -> (Course, [Value; 2]) {
        match &over.expr {
            Expr::Range { ends, inclusive } => {
                (Course::Count, self.range(ends, *inclusive).map(|end| self.out.pin(end)))
            }
            Expr::Call { name, arguments, .. }
                if name == standard::RANGE.doc.name
                    && matches!(arguments.len(), 2 | 3)
                    && !self.functions.contains_key(name.as_str()) =>
            {
                let mut numbers = [Value::number(1.0); 3];
                for (number, (value, span)) in numbers.iter_mut().zip(self.operands(arguments)) {
                    let value = self.number(value, span);
                    *number = self.out.pin(value);
                }
                self.out.settle();
                let turns = self.within(over, |this| this.apply(&standard::TURNS, &numbers)).unwrap_or(Value::UNKNOWN);
                (Course::Steps { first: numbers[0], step: numbers[2] }, [Value::number(0.0), turns])
            }
            _ => {
                let ring = self.value(over);
                let ring = self.out.pin(ring);
                (Course::Ring(ring), [Value::number(0.0), self.length(ring)])
            }
        }
    }

    pub(super) fn for_loop(
        &mut self,
        item: &'a str,
        counter_name: Option<&'a str>,
        over: &'a Node,
        body: &'a Node,
        wanted: bool,
    ) -> Value {
        let (mark, outer) = (self.out.mark(), self.scope.len());
        let (course, [from, limit]) = self.course(over);
        self.out.settle();
        let counter = self.out.temporary(Type::NUMBER);
        self.out.store(counter, from);
        let turns = from.as_constant().zip(limit.as_constant()).map(|(from, limit)| (limit - from).ceil() as usize);
        let done = match turns {
            Some(0) => self.out.jump(),
            Some(_) => Jumps::new(),
            None => self.out.jump_with([counter, limit], |[counter, limit]| Op::Skip { counter, limit, to: 0 }),
        };

        let start = self.out.label();
        let most = if let Course::Ring(ring) = course { ring.longest } else { usize::MAX };
        self.enter_loop(turns.unwrap_or(most), wanted);
        let value = match course {
            Course::Count => counter,
            Course::Ring(ring) => self.index(ring, counter),
            Course::Steps { first, step } => {
                let offset = self.binary(Operator::Multiply, counter, step);
                self.binary(Operator::Add, first, offset)
            }
        };
        self.declare(item, value, false);
        if let Some(name) = counter_name {
            let turn = self.binary(Operator::Subtract, counter, from);
            let turn = self.unary("for", f64::round, turn);
            self.declare(name, turn, false);
        }
        self.loop_body(body);
        let [counter, limit] = [counter, limit].map(|value| self.out.register(value));
        self.out.emit(Op::Next { counter, limit, to: start });
        self.scope.truncate(outer);
        self.leave_loop(done, mark)
    }

    pub(super) fn break_loop(&mut self, value: &'a Node) -> Value {
        let wanted = self.loops.last().is_some_and(|current| current.wanted);
        let value = self.node(value, wanted);
        let Some(current) = self.loops.last_mut() else { return self.error("`break` belongs in a loop") };
        self.out.exit(&mut current.breaks, wanted.then_some(value));
        Value::UNKNOWN
    }

    pub(super) fn continue_loop(&mut self) -> Value {
        let Some(current) = self.loops.last_mut() else { return self.error("`continue` belongs in a loop") };
        current.continues.extend(self.out.jump());
        Value::UNKNOWN
    }
}
