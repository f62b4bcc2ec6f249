//! Calls a built-in: now, if it is pure and its arguments are constant, or else with an instruction.

use super::scope::Target;
use super::state::Compiler;
use super::table::Row;
use super::value::{At, Kind, Type, Value};
use crate::limits::{CHORD, RING};
use crate::random::Random;
use crate::script::builtin::{Action, Form, Gives, Length, PureFn};
use crate::script::call::{Call, Operand, VARS};
use crate::script::fault::{Refusal, Span};
use crate::script::op::{Op, Reg};
use crate::script::param::{Param, Patterns, Takes};
use crate::script::program::{Callee, Mention, Site};
use crate::script::ring::{Origin, Ring};
use crate::script::{number, standard};

fn is_generic(takes: Takes) -> bool {
    matches!(takes, Takes::Items | Takes::Item | Takes::Edited)
}

fn operand(param: Param, value: &Value, register: Reg) -> Operand {
    match value.ty {
        Type::Ring(Kind::Row) if param.takes == Takes::Rings => Operand::Rings(register),
        Type::Ring(_) => Operand::Ring(register),
        Type::One(Kind::Text) => Operand::Text(register),
        _ if param.may_be_no_pitch => Operand::Pitch(register),
        _ => Operand::Number(register),
    }
}

/// The most elements in the ring that a call gives.
fn longest(length: Length, arguments: &[Value]) -> usize {
    let bound = match length {
        Length::Any => None,
        Length::First => Some(arguments[0].longest),
        Length::Count => arguments[0].as_constant().map(|count| number::whole(count) as usize),
        Length::SecondCount => arguments[1].as_constant().map(|count| number::whole(count) as usize),
        Length::All => Some(arguments.iter().map(|argument| argument.longest).sum()),
        Length::Packed => {
            // An element becomes an atom of up to two numbers, and a call adds a few branches.
            let packed =
                |value: &Value| if value.ty == Type::PATTERN { value.longest + 1 } else { 2 * value.longest + 1 };
            Some(arguments.iter().map(packed).sum::<usize>() + 4)
        }
    };
    bound.unwrap_or(RING).min(RING)
}

impl<'a> Compiler<'a> {
    /// Calls a row that changes its first argument: the variable `target`, or else a copy.
    pub(super) fn edit(&mut self, row: &Row, target: Option<Target<'a>>, mut arguments: Vec<(Value, Span)>) -> Value {
        arguments.iter_mut().skip(1).for_each(|(value, span)| *value = self.now(*value, *span));
        let Some((kind, flow)) = self.elements(row, &arguments) else { return Value::UNKNOWN };
        let ring = match target {
            Some(target) => self.widen(target, Type::Ring(kind)),
            None => {
                let ring = self.out.lift(arguments[0].0);
                Some(Value { flow: self.names.variable(), ..self.out.copy(ring) })
            }
        };
        let Some(ring) = ring else { return Value::UNKNOWN };
        self.names.feed(ring.flow, flow);
        arguments[0].0 = ring;
        // The ring is out of its register during the call, so `r.append(r)` needs a copy.
        for (other, _) in arguments.iter_mut().skip(1).filter(|(other, _)| other.ty.is_ring() && other.at == ring.at) {
            *other = self.out.copy(*other);
        }
        self.invoke(row, arguments, None)
    }

    /// Checks the arguments, and gives the kind and the flow of the elements that they share.
    fn elements(&mut self, row: &Row, arguments: &[(Value, Span)]) -> Option<(Kind, usize)> {
        if !self.fits(row, arguments) || arguments.iter().any(|(value, _)| value.is_unknown()) {
            return None;
        }
        let generic =
            || row.params().zip(arguments).filter(|(param, _)| is_generic(param.takes)).map(|(_, argument)| argument);
        let mut kind = Kind::Open;
        for &(value, span) in generic() {
            let other = value.ty.kind()?;
            let Some(both) = kind.join(other) else {
                self.error_at(span, format!("a ring cannot hold both {} and {}", Type::One(kind), Type::One(other)));
                return None;
            };
            kind = both;
        }
        Some((kind, self.names.merge(generic().map(|(value, _)| value.flow))))
    }

    /// Calls a row with as many arguments as it takes. A ring that it gives is marked with `origin`.
    pub(super) fn invoke(&mut self, row: &Row, mut arguments: Vec<(Value, Span)>, origin: Option<Origin>) -> Value {
        for (param, (value, span)) in row.params().zip(&mut arguments) {
            if param.patterns == Patterns::AsNumbers {
                *value = self.now(*value, *span);
            }
        }
        let Some((kind, flow)) = self.elements(row, &arguments) else { return Value::UNKNOWN };
        let name = row.doc.name;
        let (callee, seeded, length) = match row.action {
            Action::Constant(number) => return Value::number(number),
            Action::Slot(slot) => {
                self.note_use(row, &[]);
                return Value { changes: true, ..Value::new(Type::NUMBER, At::Register(slot as Reg)) };
            }
            Action::Unary(code) => return self.unary(name, code, arguments[0].0),
            Action::Binary(code) => return self.each_pair(name, code, arguments[0].0, arguments[1].0),
            Action::Pure { .. }
                if name == standard::LENGTH.doc.name && arguments[0].0.changes && arguments[0].0.ty.is_ring() =>
            {
                return self.length(arguments[0].0);
            }
            Action::Pure { code, seeded, length } => (Callee::Pure(code), seeded, length),
            Action::Host { get, .. } => (Callee::Host(get), false, Length::Any),
        };
        let values: Vec<Value> =
            row.params().zip(&arguments).map(|(param, &(value, span))| self.pass(row, param, value, span)).collect();
        if values.iter().any(Value::is_unknown) {
            return Value::UNKNOWN;
        }
        let ty = match row.doc.gives {
            Gives::Nothing | Gives::Receiver => Type::Nothing,
            Gives::Number => Type::NUMBER,
            Gives::Ring => Type::RING,
            Gives::Pattern => Type::PATTERN,
            Gives::Handle(kind) => Type::One(Kind::Handle(kind)),
            Gives::Handles(kind) => Type::Ring(Kind::Handle(kind)),
            Gives::Item => Type::One(kind),
            Gives::Items => Type::Ring(kind),
        };
        self.note_use(row, &values);
        let usage = self.record_usage(row, &values, &arguments);

        let longest = longest(length, &values);
        // In a loop, each turn draws anew.
        let folded = match callee {
            Callee::Pure(code) if !(seeded && self.repeats.is_some()) => self.fold(code, &values, ty, origin),
            _ => None,
        };
        let mut value = match folded {
            Some(Ok(value)) => value,
            Some(Err(refusal)) if self.is_unconditional() => return self.error(format!("`{name}`: {refusal}")),
            _ => {
                let stream = seeded.then(|| self.own_stream(longest));
                self.emit_call(row, Site { origin, stream, ..site(callee) }, &values, ty)
            }
        };
        if ty.is_ring() {
            value.longest = value.longest.min(longest);
        }
        match row.doc.gives {
            Gives::Receiver => values[0],
            Gives::Handle(_) => Value { maker: usage, ..value },
            Gives::Pattern => {
                let bodies = row.params().zip(&values).filter(|(param, _)| param.takes != Takes::Ring);
                Value { flow: self.names.merge(bodies.map(|(_, value)| value.flow)), ..value }
            }
            Gives::Item | Gives::Items => self.element(Value { flow, ..value }),
            _ => value,
        }
    }

    /// An argument in the form that its parameter takes.
    fn pass(&mut self, row: &Row, param: Param, value: Value, span: Span) -> Value {
        if let Some(domain) = param.or_name.filter(|domain| self.is_lone_name(domain, value)) {
            return self.named(domain, value, false, None);
        }
        if let Some(pattern) = self.pass_pattern(param, value, span, row.doc.gives != Gives::Pattern) {
            return pattern;
        }
        match param.takes {
            Takes::Number | Takes::Text | Takes::Item => self.single(value, span),
            Takes::Name(domain) => {
                let text = self.single(value, span);
                if text.is_unknown() { text } else { self.named(domain, text, false, None) }
            }
            Takes::Names(domain) => {
                let may_change = param.patterns == Patterns::UnlessName && value.ty == Type::TEXT;
                self.named(domain, value, false, may_change.then_some((self.instance().path, span)))
            }
            Takes::Ring | Takes::Rings | Takes::Items => {
                self.note_read_as_ring(value);
                value
            }
            _ => value,
        }
    }

    /// A call that draws while running starts from the same point in every run. Later calls go on after the most that
    /// it can draw, or in a fork if it is in a loop, so that nothing it does can move them.
    fn own_stream(&mut self, draws: usize) -> usize {
        self.out.code.streams.push(self.stream);
        self.spend(draws / 64);
        match self.repeats {
            Some(_) => self.stream = self.stream.fork(1),
            None => (0..draws).for_each(|_| _ = self.stream.bits()),
        }
        self.out.code.streams.len() - 1
    }

    /// Runs pure code now, if all of its arguments are constant.
    fn fold(
        &mut self,
        code: PureFn,
        values: &[Value],
        ty: Type,
        origin: Option<Origin>,
    ) -> Option<Result<Value, Refusal>> {
        let is_constant =
            |value: &Value| matches!(value.at, At::Ring(_)) || value.as_constant().is_some_and(f64::is_finite);
        if !values.iter().all(is_constant) {
            return None;
        }
        let read: usize = values.iter().map(|value| value.longest).sum();
        if !self.spend(read / 4) {
            return Some(Ok(Value::UNKNOWN));
        }
        let rings: Vec<Ring> =
            values.iter().map(|&value| self.out.ring_of(value).cloned().unwrap_or_default()).collect();
        let stream = self.stream;
        let outcome;
        (outcome, self.stream) = self.run_pure(code, values, &rings, stream);
        Some(outcome.map(|(number, mut ring)| {
            let Type::Ring(kind) = ty else { return Value::new(ty, At::Number(number)) };
            ring.origin = origin.or(ring.origin);
            if ring.origin.is_none() && ty != Type::PATTERN {
                ring.origin =
                    self.trace(&ring, rings, |this, rings| Some(this.run_pure(code, values, rings, stream).0.ok()?.1));
            }
            self.out.constant_ring(kind, ring)
        }))
    }

    /// The number and the ring that pure code gives, and its stream afterwards. `rings` has one for each value.
    fn run_pure(
        &mut self,
        code: PureFn,
        values: &[Value],
        rings: &[Ring],
        mut stream: Random,
    ) -> (Result<(f64, Ring), Refusal>, Random) {
        let numbers: Vec<f64> = values.iter().map(|value| value.as_constant().unwrap_or(0.0)).collect();
        let operands =
            Vec::from_iter(values.iter().zip(0..).map(|(it, index)| operand(Param::number("", ""), it, index)));
        let mut ring = Ring::default();
        let mut call = Call {
            receiver: 0.0,
            rank: 0,
            seed: stream,
            operands: &operands,
            numbers: &numbers,
            rings,
            rows: &[],
            literals: &self.out.code.literals,
            texts: &self.names.texts,
            vars: &mut [0.0; VARS],
            out: &mut ring,
            stream: &mut stream,
            steps: 0,
        };
        let outcome = code(&mut call);
        let steps = call.steps;
        self.spend(steps / 16 + ring.values.len() / 2);
        (outcome.map(|number| (number, ring)), stream)
    }

    pub(super) fn call_setter(&mut self, row: &Row, set: usize, value: Value) {
        self.note_use(row, &[value]);
        self.emit_call(row, site(Callee::Host(set)), &[value], Type::Nothing);
    }

    fn emit_call(&mut self, row: &Row, mut site: Site, values: &[Value], ty: Type) -> Value {
        let mut values_in = values.iter();
        site.row = row.number;
        site.receiver = row.doc.receiver().and_then(|_| values_in.next()).map(|value| self.out.register(*value));
        // A setter has an argument but no parameter.
        let params = row.params().skip(site.receiver.iter().len()).chain([Param::number("", "")]);
        site.operands = params.zip(values_in).map(|(param, it)| operand(param, it, self.out.register(*it))).collect();
        site.seed = if self.out.here.in_prelude { self.job.prelude_seed } else { self.job.seed };
        site.edits = row.edits().then(|| self.out.register(values[0]));
        (site.gives_number, site.gives_ring) = (matches!(ty, Type::One(_)), ty.is_ring());
        let index = self.out.narrow(self.out.code.sites.len());
        if self.out.reachable {
            if let Gives::Handle(kind) = row.doc.gives {
                site.rank = self.ranks.take(kind, self.repeats.unwrap_or(1));
            }
            self.out.code.sites.push(site);
        }
        if ty == Type::Nothing {
            self.out.emit_for(row.doc.name, Op::Call { out: 0, site: index });
            return Value::NOTHING;
        }
        self.out.produce(row.doc.name, ty, [], |out, []| Op::Call { out, site: index })
    }

    /// Records a mention of one of the host's rows, for the program to tell of.
    pub(super) fn note_use(&mut self, row: &Row, values: &[Value]) {
        if let Some(number) = row.number.filter(|_| self.out.reachable) {
            let arguments = &values[row.doc.receiver().is_some().into()..];
            let numbers = |value: &Value| value.longest * if value.ty == Type::Ring(Kind::Row) { CHORD } else { 1 };
            let mention = Mention {
                row: number,
                repeats: self.repeats.unwrap_or(1),
                values: arguments.iter().map(numbers).sum(),
                constant: arguments
                    .first()
                    .and_then(Value::as_constant)
                    .filter(|value| value.is_finite() && self.is_unconditional()),
                assigns: matches!(row.doc.form, Form::Variable { .. }) && !values.is_empty(),
            };
            self.out.code.mentions.push(mention);
        }
    }
}

fn site(callee: Callee) -> Site {
    let operands = Vec::new();
    Site {
        callee,
        row: None,
        describes: false,
        receiver: None,
        rank: 0,
        seed: Random::default(),
        operands,
        edits: None,
        gives_number: false,
        gives_ring: false,
        origin: None,
        stream: None,
    }
}
