//! Finds what a call means, or says why it means nothing.

use super::state::{Compiler, ERRORS};
use super::table::Row;
use super::value::{Kind, Type, Value};
use super::variables::choices;
use super::{foreign, per_sample};
use crate::problem::nearest;
use crate::script::builtin::{Action, Form, Gives};
use crate::script::fault::Span;
use crate::script::op::Op;
use crate::script::param::{Param, Patterns, Takes};
use crate::script::standard;
use crate::script::syntax::{Expr, Function, Node, Operator, not_real_time};

/// How far a type is from what a parameter takes: 0 if it is just that, `None` if it will not do.
fn distance(param: Param, ty: Type) -> Option<u32> {
    let (takes, takes_patterns) = (param.takes, param.patterns != Patterns::AsNumbers);
    let (kind, is_ring) = match ty {
        Type::Unknown => return Some(0),
        _ => (ty.kind()?, ty.is_ring()),
    };
    let (as_one, as_ring) = (2 * u32::from(is_ring), u32::from(!is_ring));
    match (takes, kind) {
        (Takes::Pattern, Kind::Pattern) => Some(0),
        (Takes::Names(_), Kind::Pattern) if takes_patterns => Some(0),
        (Takes::Ring | Takes::Rings, Kind::Pattern) if takes_patterns => Some(1),
        (Takes::Number | Takes::Ring | Takes::Any | Takes::Item, Kind::Pattern) => Some(4),
        (_, Kind::Pattern) => None,
        (Takes::Pattern, Kind::Number | Kind::Open) => Some(3),
        (Takes::Pattern, Kind::Text) if !is_ring => Some(1),
        (Takes::Number | Takes::Ring | Takes::Rings, Kind::Text) if takes_patterns && !is_ring => Some(4),
        (Takes::Ring, Kind::Text) if param.is_note => Some(4),
        (Takes::Texts, Kind::Text) | (Takes::Rings, Kind::Number | Kind::Open | Kind::Row) => Some(as_ring),
        (Takes::Number, Kind::Number | Kind::Open) | (Takes::Text | Takes::Name(_), Kind::Text) => Some(as_one),
        (Takes::Ring, Kind::Number | Kind::Open) | (Takes::Items | Takes::Edited, _) => Some(as_ring),
        (Takes::Names(_), Kind::Text) | (Takes::Any, Kind::Number | Kind::Open) => Some(0),
        (Takes::Text | Takes::Name(_) | Takes::Names(_), Kind::Open) => Some(3),
        (Takes::Any, Kind::Text) if !is_ring => Some(0),
        (Takes::Handle(wanted), Kind::Handle(given)) if wanted == given && !is_ring => Some(0),
        (Takes::Item, _) if !matches!(ty, Type::Ring(Kind::Row | Kind::PatternRow)) => Some(as_one),
        _ => None,
    }
}

fn describe(param: Param) -> String {
    match param.takes {
        Takes::Ring if param.patterns != Patterns::AsNumbers => "a number or a ring of numbers, or a pattern".into(),
        Takes::Rings => "a ring of numbers, a ring of rings or a pattern".into(),
        Takes::Pattern => "a pattern".into(),
        Takes::Texts => "a ring of texts".into(),
        Takes::Number => "a number".into(),
        Takes::Ring => "a number or a ring of numbers".into(),
        Takes::Text | Takes::Name(_) | Takes::Names(_) => "a text in double quotes".into(),
        Takes::Any => "a number, a ring of numbers or a text".into(),
        Takes::Handle(kind) => Type::One(Kind::Handle(kind)).to_string(),
        Takes::Items | Takes::Edited => "a ring".into(),
        Takes::Item => "one element".into(),
    }
}

/// Whether a lone value, which could pass as a ring of one, is more likely a mistake: `"saw".len`, or a bracket in the
/// wrong place in `.note([0, 7]).reverse()`.
fn is_no_ring(row: &Row, first: Type) -> bool {
    let takes_ring =
        row.doc.receiver().is_none() && row.params().next().is_some_and(|param| param.takes == Takes::Items);
    match first {
        Type::One(Kind::Handle(_)) => takes_ring,
        Type::One(Kind::Text) => takes_ring && row.doc.gives == Gives::Number,
        _ => false,
    }
}

fn total_distance(row: &Row, arguments: &[(Value, Span)]) -> Option<u32> {
    row.params().zip(arguments).map(|(param, (value, _))| distance(param, value.ty)).sum()
}

impl<'a> Compiler<'a> {
    /// The functions of this name that the code in hand can see.
    fn own_functions(&self, name: &str) -> impl Iterator<Item = &'a Function> + use<'a> {
        let in_prelude = self.out.here.in_prelude;
        self.functions
            .get(name)
            .into_iter()
            .flatten()
            .copied()
            .filter(move |function| function.body.span.in_prelude || !in_prelude)
    }

    pub(super) fn call(&mut self, node: &Node, name: &str, nodes: &'a [Node], is_method: bool, wanted: bool) -> Value {
        let fits = |function: &&Function| function.params.len() == nodes.len() && (is_method || !function.has_this());
        if let Some(function) = self.own_functions(name).find(fits) {
            let arguments = self.operands(nodes).into_iter().map(|(value, _)| value).collect();
            let receiver = if function.has_this() { self.target(&nodes[0]) } else { None };
            return self.call_function(function, node, arguments, receiver, wanted);
        }
        if let ("contains", [Node { expr: Expr::Range { ends, inclusive }, .. }, item]) = (name, nodes) {
            return self.in_range(ends, *inclusive, item);
        }

        let arguments = if self.job.table.named(name).any(Row::edits) && !nodes.is_empty() {
            // The variable itself is changed, so it needs no copy.
            let mut arguments = self.operands(&nodes[..1]);
            arguments.extend(self.operands(&nodes[1..]));
            arguments
        } else {
            self.operands(nodes)
        };
        let Some(row) = self.choose(name, &arguments, is_method, wanted) else { return Value::UNKNOWN };
        if row.edits() {
            let target = self.target(&nodes[0]);
            return self.edit(row, target, arguments);
        }

        // `ring.reverse();` would do nothing as a statement, so it changes the ring, as it does in Rhai.
        let transforms = matches!(row.action, Action::Pure { .. })
            && matches!(row.doc.gives, Gives::Ring | Gives::Items | Gives::Pattern);
        let in_place = !wanted && transforms && arguments[0].0.ty.is_ring();
        let value = self.invoke(row, arguments, None);
        if in_place && let Some(target) = self.target(&nodes[0]).filter(|&target| self.is_editable(target)) {
            self.write(target, value);
        }
        value
    }

    /// `owner.name`: a property of a handle, or a standard function of one argument, such as `len`.
    pub(super) fn property(&mut self, owner: &'a Node, name: &str) -> Value {
        let arguments = vec![(self.value(owner), owner.span)];
        let Some(row) = self.choose(name, &arguments, true, true) else { return Value::UNKNOWN };
        if row.edits() || matches!(row.action, Action::Host { .. }) && !matches!(row.doc.form, Form::Property(_)) {
            return self.error(format!("`{name}` is a function: write `.{name}()`"));
        }
        self.invoke(row, arguments, None)
    }

    pub(super) fn length(&mut self, ring: Value) -> Value {
        match self.out.ring_of(ring) {
            None if ring.ty.is_ring() => {
                self.out.produce("", Type::NUMBER, [ring], |out, [ring]| Op::Length { out, ring })
            }
            _ => self.apply(&standard::LENGTH, &[ring]),
        }
    }

    fn in_range(&mut self, ends: &'a [Node; 2], inclusive: bool, item: &'a Node) -> Value {
        let [from, to] = self.pair(ends).map(|end| self.out.pin(end));
        let item = self.value(item);
        let above = self.binary(Operator::AtLeast, item, from);
        let below = self.binary(if inclusive { Operator::AtMost } else { Operator::Less }, item, to);
        self.binary(Operator::Multiply, above, below)
    }

    /// The row of this name that suits the arguments best. As a statement, `turn(a)` is the one that acts.
    fn choose(&mut self, name: &str, arguments: &[(Value, Span)], is_method: bool, wanted: bool) -> Option<&'a Row> {
        let rows =
            self.job.table.named(name).filter(|row| !row.is_variable() || matches!(row.action, Action::Constant(_)));
        let counted = rows.clone().filter(|row| row.takes_count(arguments.len()));
        let fitting = counted.clone().filter_map(|row| Some((total_distance(row, arguments)?, row)));
        let best = fitting
            .min_by_key(|(distance, row)| (!wanted && row.doc.gives != Gives::Nothing, *distance))
            .map(|(_, row)| row);
        if let (Some(row), Some(&(first, span))) = (best, arguments.first())
            && is_no_ring(row, first.ty)
        {
            self.error_at(span, format!("`{name}` needs a ring, not {}", first.ty));
            return None;
        } else if best.is_some() || self.errors.len() == ERRORS {
            return best;
        }

        // Of rows that share a name, the one meant is the one whose first argument fits.
        let starts_well = |row: &&Row| total_distance(row, &arguments[..arguments.len().min(1)]).is_some();
        let meant: Vec<&Row> =
            rows.clone().filter(|row| starts_well(row) || !rows.clone().any(|row| starts_well(&row))).collect();
        let own = self
            .own_functions(name)
            .map(|function| format!("`{name}({})`", function.params[function.has_this().into()..].join(", ")));
        let forms: Vec<String> = own.chain(meant.iter().map(|row| format!("`{}`", row.doc.signature()))).collect();
        let is_chained =
            is_method && matches!(arguments.first(), Some((Value { ty: Type::One(Kind::Handle(_)), .. }, _)));
        let is_statement = |row: &&Row| {
            row.doc.in_prelude
                || meant.iter().all(|row| {
                    row.doc.receiver().is_none() && row.doc.gives == Gives::Nothing && !row.takes_count(arguments.len())
                })
        };
        if is_chained && meant.first().is_some_and(|row| row.doc.gives == Gives::Pattern) {
            self.error(format!("`{name}` acts on a pattern, inside the brackets, as in `{}`", meant[0].doc.example));
        } else if is_chained && meant.first().is_some_and(is_statement) {
            self.error(format!(
                "`{name}` is a statement of its own, as in `{}`",
                meant[0].doc.example.replace('\n', " ")
            ));
        } else if let Some(row) = meant.iter().find(|row| row.takes_count(arguments.len())) {
            self.fits(row, arguments);
        } else if forms.is_empty() {
            let receiver = arguments.first().filter(|_| is_method).map(|(value, _)| value.ty);
            self.unknown_function(name, receiver);
        } else if !is_method && meant.first().is_some_and(|row| row.doc.receiver().is_some() && !starts_well(row)) {
            self.error(format!("`{name}` follows a dot, as in `{}`", meant[0].doc.example));
        } else {
            self.error(format!("`{name}` has the wrong number of arguments: write {}", forms.join(" or ")));
        }
        None
    }

    /// Whether each argument suits its parameter. It reports the first that does not.
    pub(super) fn fits(&mut self, row: &Row, arguments: &[(Value, Span)]) -> bool {
        let mut pairs = row.params().zip(arguments).enumerate();
        let Some((index, (param, (value, span)))) =
            pairs.find(|(_, (param, (value, _)))| distance(*param, value.ty).is_none())
        else {
            return true;
        };
        let (signature, wanted) = (row.doc.signature(), describe(param));
        if index == 0 && row.doc.receiver().is_some() {
            self.error(format!("`{signature}` must follow {wanted}, not {}", value.ty));
        } else {
            self.error_at(*span, format!("`{}` in `{signature}` must be {wanted}, not {}", param.name, value.ty));
        }
        false
    }

    fn unknown_function(&mut self, name: &str, receiver: Option<Type>) {
        let table = self.job.table;
        self.spend(self.functions.len() + table.rows().len());
        let handle = if let Some(Type::One(Kind::Handle(kind))) = receiver { Some(kind) } else { None };
        let rows = table.rows().iter().filter(|row| !row.is_variable());
        let mut own: Vec<&str> =
            self.functions.keys().copied().filter(|name| self.own_functions(name).next().is_some()).collect();
        own.sort_unstable();
        let message = match receiver {
            None if self.instances.len() > 1
                && let Some(advice) = per_sample::advice(name) =>
            {
                advice
            }
            _ if let Some(advice) = foreign::advice(name, table) => advice,
            None if let Some(advice) = per_sample::advice(name) => advice,
            Some(ty) if handle.is_some() => {
                let mut members: Vec<&str> =
                    rows.filter(|row| row.doc.receiver() == handle).map(|row| row.doc.name).collect();
                members.dedup();
                members.extend(nearest(name, own));
                format!("{ty} has no `{name}`: {}", choices(name, &members))
            }
            _ if name == "to_string" => not_real_time("building strings", "print each value by itself"),
            _ if matches!(name, "length" | "size" | "count") => format!("there is no `{name}`: did you mean `len`?"),
            None if table.variable(name).is_some() => format!("`{name}` is a variable: write it without `()`"),
            _ => match nearest(
                name,
                own.into_iter().chain(
                    rows.filter(|row| row.doc.receiver().is_none() || receiver.and_then(Type::kind).is_none())
                        .flat_map(|row| row.doc.names())
                        .map(|name| -> &str { name }),
                ),
            ) {
                Some(meant) => format!("there is no function `{name}`: did you mean `{meant}`?"),
                None => format!("there is no function `{name}`"),
            },
        };
        self.error(message);
    }
}
