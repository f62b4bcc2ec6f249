//! The walk over nodes, and the expressions that build, index and assign.

use super::scope::Target;
use super::state::Compiler;
use super::table::Row;
use super::value::{At, Kind, Type, Value};
use crate::limits::RING;
use crate::notation::Mark;
use crate::script::builtin::Action;
use crate::script::fault::Span;
use crate::script::op::{Op, RingOp};
use crate::script::ring::{Origin, TOO_LONG};
use crate::script::standard;
use crate::script::syntax::{Expr, Node, Operator};

const INDEX: &str = "[...]";

impl<'a> Compiler<'a> {
    pub(super) fn value(&mut self, node: &'a Node) -> Value {
        self.node(node, true).or_zero()
    }

    /// Lowers a node. Of the registers that it takes, it leaves only that of its value in use.
    pub(super) fn node(&mut self, node: &'a Node, wanted: bool) -> Value {
        let mark = self.out.mark();
        let value = self.within(node, |this| this.expression(node, wanted)).unwrap_or(Value::UNKNOWN);
        self.out.keep(mark, if wanted { value } else { Value::NOTHING })
    }

    pub(super) fn statement(&mut self, node: &'a Node, wanted: bool) -> Value {
        let Expr::Let { name, value, constant } = &node.expr else { return self.node(node, wanted) };
        self.within(node, |this| {
            let value = this.value(value);
            this.out.sight(node.span, value);
            this.declare(name, value, *constant);
        });
        Value::NOTHING
    }

    fn expression(&mut self, node: &'a Node, wanted: bool) -> Value {
        match &node.expr {
            Expr::Nothing | Expr::Let { .. } => Value::NOTHING,
            Expr::Number(number) => Value::number(*number),
            Expr::Text(text) => {
                self.spend(text.len() / 64);
                self.names.literal(text, node.span)
            }
            Expr::Name(name) => match self.target(node) {
                Some(target) => self.read_in_sight(target, node),
                None => self.unknown_variable(name),
            },
            Expr::Field(owner, field) => match self.target(node) {
                Some(target) => self.read_in_sight(target, node),
                None => self.property(owner, field),
            },
            Expr::Ring(elements, bytes) => self.ring_literal(node, elements, bytes),
            Expr::Range { ends, inclusive } => {
                let ends = self.range(ends, *inclusive).map(|end| (end, node.span));
                self.invoke(&Row::standard(&standard::RANGE), ends.into(), None)
            }
            Expr::Index(pair) => {
                // As in Rhai, a variable is read after its index, which spares a copy of the ring.
                let [ring, index] = if self.target(&pair[0]).is_some() {
                    let index = self.value(&pair[1]);
                    [self.value(&pair[0]), index]
                } else {
                    self.pair(pair)
                };
                let index = self.number(index, pair[1].span);
                self.index(ring, index)
            }
            Expr::Call { name, arguments, is_method } => self.call(node, name, arguments, *is_method, wanted),
            Expr::Negate(operand) => {
                let operand = self.value(operand);
                self.binary(Operator::Subtract, Value::number(-0.0), operand)
            }
            Expr::Binary(operator, pair) => {
                let [a, b] = self.pair(pair);
                self.binary(*operator, a, b)
            }
            Expr::Not(_) | Expr::Logic { .. } => self.truth(node),
            Expr::Block(statements) => self.block(statements, wanted),
            Expr::Assign { target, operator, value } => {
                self.assign(target, *operator, value);
                Value::NOTHING
            }
            Expr::If { test, then, otherwise } => self.branch(test, then, otherwise, wanted),
            Expr::Switch { subject, arms } => self.switch(subject, arms, wanted),
            Expr::While { test, body, tests_first } => self.while_loop(test, body, *tests_first, wanted),
            Expr::For { item, counter, over, body } => self.for_loop(item, counter.as_deref(), over, body, wanted),
            Expr::Break(value) => self.break_loop(value),
            Expr::Continue => self.continue_loop(),
            Expr::Return(value) => self.return_from(value),
            Expr::Throw => {
                self.out.emit(Op::Throw);
                Value::UNKNOWN
            }
        }
    }

    fn block(&mut self, statements: &'a [Node], wanted: bool) -> Value {
        let outer = self.scope.len();
        let mut value = Value::NOTHING;
        for (index, statement) in statements.iter().enumerate() {
            value = self.statement(statement, wanted && index + 1 == statements.len());
        }
        self.scope.truncate(outer);
        value
    }

    /// The values of nodes from left to right, each safe from what the later ones do.
    pub(super) fn operands(&mut self, nodes: &'a [Node]) -> Vec<(Value, Span)> {
        let mut last_writer = None;
        let operand = |(index, node): (usize, &'a Node)| {
            let value = self.value(node);
            let at_risk = value.changes
                && index
                    < *last_writer
                        .get_or_insert_with(|| nodes.iter().rposition(|node| self.may_write(node)).unwrap_or(0));
            (if at_risk { self.out.copy(value) } else { value }, node.span)
        };
        nodes.iter().enumerate().map(operand).collect()
    }

    pub(super) fn pair(&mut self, pair: &'a [Node; 2]) -> [Value; 2] {
        let operands = self.operands(pair);
        [operands[0].0, operands[1].0]
    }

    fn may_write(&mut self, node: &Node) -> bool {
        self.spend(1);
        let parts: &[Node] = match &node.expr {
            Expr::Number(_) | Expr::Text(_) | Expr::Name(_) => &[],
            Expr::Negate(part) | Expr::Not(part) | Expr::Field(part, _) => std::slice::from_ref(part),
            Expr::Binary(_, pair) | Expr::Index(pair) => &pair[..],
            Expr::Ring(parts, _) => parts,
            Expr::Call { name, arguments, .. }
                if !self.functions.contains_key(name.as_str())
                    && self
                        .job
                        .table
                        .named(name)
                        .all(|row| !row.edits() && !matches!(row.action, Action::Host { .. })) =>
            {
                arguments
            }
            _ => return true,
        };
        parts.iter().any(|part| self.may_write(part))
    }

    /// The value as one number.
    pub(super) fn number(&mut self, value: Value, span: Span) -> Value {
        match value.ty {
            Type::Unknown => value,
            Type::PATTERN => self.now(value, span),
            ty if ty.is_numeric() => self.single(value, span),
            ty => self.error_at(span, format!("a number is needed here, not {ty}")),
        }
    }

    /// The one element of what may be a ring.
    pub(super) fn single(&mut self, value: Value, span: Span) -> Value {
        let Type::Ring(kind) = value.ty else { return value };
        let single = match self.out.ring_of(value).map(|ring| ring.single()) {
            Some(Ok(number)) => Value::new(Type::One(kind), At::Number(number)),
            Some(Err(refusal)) => return self.error_at(span, refusal.to_string()),
            None => {
                self.out.produce("", Type::One(kind), [value], |out, [ring]| Op::Ring(RingOp::Single { out, ring }))
            }
        };
        Value { flow: value.flow, ..single }
    }

    /// The start of a range, and a limit that its last number is under.
    pub(super) fn range(&mut self, ends: &'a [Node; 2], inclusive: bool) -> [Value; 2] {
        let [from, to] = self.pair(ends);
        let (from, to) = (self.number(from, ends[0].span), self.number(to, ends[1].span));
        // A little more than any rounding error.
        [from, if inclusive { self.unary("..=", |to| to + 1e-12 * to.abs().max(1e3), to) } else { to }]
    }

    fn ring_literal(&mut self, node: &'a Node, elements: &'a [Node], bytes: &[std::ops::Range<usize>]) -> Value {
        if elements.len() > RING {
            return self.error(TOO_LONG.to_string());
        }
        let mut values = self.operands(elements);
        if values.iter().any(|(value, _)| value.ty == Type::PATTERN) {
            values.iter_mut().for_each(|(value, span)| *value = self.pattern_row(*value, *span));
        } else if values.iter().any(|(value, _)| value.ty.is_ring()) {
            values.iter_mut().for_each(|(value, span)| *value = self.row(*value, *span));
        }
        let literals = &mut self.out.code.literals;
        let origin = *self.origins.entry(node).or_insert_with(|| {
            literals.push(bytes.iter().map(|bytes| Mark::new(bytes.clone(), node.span.in_prelude)).collect());
            literals.len() as u32 - 1
        });
        self.invoke(&Row::standard(&standard::LITERAL), values, Some(Origin::new(origin)))
    }

    /// The number that stands for a ring as an element of another.
    fn row(&mut self, value: Value, span: Span) -> Value {
        if value.is_unknown() {
            return value;
        } else if !value.ty.is_numeric() {
            return self.error_at(span, format!("a ring of rings holds only rings of numbers, not {}", value.ty));
        }
        self.file_away(value, span, Kind::Row)
    }

    /// Keeps a ring or a pattern where an element can stand for it, and gives that element.
    pub(super) fn file_away(&mut self, value: Value, span: Span, kind: Kind) -> Value {
        let mut ring = self.out.lift(value);
        if self.out.ring_of(ring).is_none() {
            if self.repeats.is_some() {
                return self.error_at(span, "within a loop, the rings in a ring must be constant: use `join`");
            }
            let place = Value { at: At::Register(self.out.new_register(true)), changes: false, ..ring };
            self.out.store(place, ring);
            ring = place;
        }
        self.rows.push(ring);
        Value { flow: value.flow, ..Value::new(Type::One(kind), At::Number(self.rows.len() as f64 - 1.0)) }
    }

    /// An element as the code sees it: a ring, if it stands for one.
    pub(super) fn element(&mut self, item: Value) -> Value {
        match (item.ty, item.as_constant()) {
            (Type::One(Kind::Row | Kind::PatternRow), Some(row)) => self.rows[row as usize],
            (Type::One(kind @ (Kind::Row | Kind::PatternRow)), None) => {
                let ty = if kind == Kind::Row { Type::RING } else { Type::PATTERN };
                Value {
                    flow: item.flow,
                    ..self.out.produce(INDEX, ty, [item], |out, [a]| Op::Ring(RingOp::Row { out, a }))
                }
            }
            _ => item,
        }
    }

    pub(super) fn index(&mut self, ring: Value, index: Value) -> Value {
        let kind = match ring.ty {
            _ if ring.is_unknown() || index.is_unknown() => return Value::UNKNOWN,
            Type::PATTERN => return self.error("only a ring has elements, not a pattern"),
            Type::Ring(kind) | Type::One(kind @ (Kind::Number | Kind::Open)) => kind,
            ty => return self.error(format!("only a ring has elements, not {ty}")),
        };
        self.note_read_as_ring(ring);
        let ring = self.out.lift(ring);
        let item = match (self.out.ring_of(ring), index.as_constant()) {
            (Some(ring), Some(index)) if index.is_finite() => {
                Value::new(Type::One(kind), At::Number(ring.get(index).unwrap_or(0.0)))
            }
            _ => {
                let strict = matches!(kind, Kind::Handle(_));
                self.out.produce(INDEX, Type::One(kind), [ring, index], |out, [ring, index]| Op::Index {
                    strict,
                    out,
                    ring,
                    index,
                })
            }
        };
        self.element(Value { flow: ring.flow, ..item })
    }

    /// As in Rhai, the right side is worked out before the left is read.
    fn assign(&mut self, place: &'a Node, operator: Option<Operator>, value: &'a Node) {
        let mut value = self.value(value);
        let (variable, index) = match &place.expr {
            Expr::Index(pair) => (&pair[0], Some(&pair[1])),
            _ => (place, None),
        };
        let Some(target) = self.target(variable) else {
            if !self.value(variable).is_unknown() {
                self.error_at(place.span, "only a variable, or an element of one, can be assigned to");
            }
            return;
        };
        if let Some(node) = index {
            value = self.out.pin(value);
            let index = self.value(node);
            let index = self.number(index, node.span);
            if let Some(operator) = operator {
                let ring = self.read(target);
                let old = self.index(ring, index);
                value = self.binary(operator, old, value);
            }
            value = self.now(value, self.out.here);
            if value.ty.kind().is_none() && !value.is_unknown() {
                self.error(format!("an element cannot be {}", value.ty));
            }
            let value = self.single(value, self.out.here);
            if let Some(ring) = self.widen(target, Type::Ring(value.ty.kind().unwrap_or(Kind::Open))) {
                self.names.feed(ring.flow, value.flow);
                let [ring, index, a] = [ring, index, value].map(|input| self.out.register(input));
                self.out.emit_for(INDEX, Op::Ring(RingOp::Set { ring, index, a }));
            }
            return;
        }
        if let Some(operator) = operator {
            let old = self.read(target);
            if operator == Operator::Add && old.ty.is_ring() && old.ty != Type::PATTERN {
                self.edit(
                    &Row::standard(&standard::APPEND),
                    Some(target),
                    vec![(old, place.span), (value, self.out.here)],
                );
                return;
            }
            value = self.binary(operator, old, value);
        }
        self.out.sight(variable.span, value);
        self.write(target, value);
    }

    fn read_in_sight(&mut self, target: Target<'a>, node: &Node) -> Value {
        let value = self.read(target);
        self.out.sight(node.span, value)
    }
}
