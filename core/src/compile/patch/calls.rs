//! Calls. The user's own functions come first, then the units, the maths and the library.

use super::frame::{Frame, Origin};
use super::graph::ZERO;
use super::lower::{Lowered, Lowering, hash, in_library, not_for_each_sample};
use super::node::{Id, Kind, Path};
use super::request::Argument;
use super::value::Value;
use crate::builtins;
use crate::patch::{Formula, Input, UNITS};
use crate::problem::nearest;
use crate::script::syntax::{Expr, Function, Node, Script};
use crate::script::{Error, Maths, Span};

/// The most calls within each other.
const CALLS: usize = 32;

/// A hash of what is written, down to some depth, wherever it stands and however it is spaced.
fn fingerprint(node: &Node, depth: usize) -> u64 {
    let of = |nodes: &[Node]| hash(Vec::from_iter(nodes.iter().take(5).map(|node| fingerprint(node, depth - 1))));
    match &node.expr {
        _ if depth == 0 => 0,
        Expr::Number(value) => value.to_bits(),
        Expr::Name(text) | Expr::Text(text) | Expr::Field(_, text) => hash(text),
        Expr::Call { name, arguments, .. } => hash((name, of(arguments))),
        Expr::Binary(operator, operands) => hash((operator.symbol(), of(&operands[..]))),
        Expr::Index(operands) => of(&operands[..]),
        Expr::Negate(operand) => !fingerprint(operand, depth - 1),
        other => hash(std::mem::discriminant(other)),
    }
}

fn find<'a>(script: &'a Script, name: &str, count: usize) -> Option<&'a Function> {
    script.functions.iter().find(|function| function.name == name && function.params.len() == count)
}

impl<'a> Lowering<'a, '_> {
    /// Lowers the function that was asked for.
    pub fn entry(&mut self, name: &str, arguments: &[Argument]) -> Lowered<(Id, &'a Function, Origin)> {
        let (function, origin) = match self.scripts.iter().find_map(|script| find(script, name, arguments.len())) {
            Some(function) => (function, Origin::User),
            None => match find((self.library)()?, name, arguments.len()) {
                Some(function) => (function, Origin::Library),
                None => return Err(in_library(Span::default().error(self.unknown_function(name, arguments.len())?))),
            },
        };
        let values = arguments.iter().enumerate().map(|(index, argument)| match *argument {
            Argument::Constant(value) => Value::Number(self.graph.constant(value)),
            Argument::Text(ref text) => Value::Text(text.as_str().into()),
            Argument::Signal { low, high } => {
                let id = self.graph.shared(Kind::Input(Input::Argument(index)), &[]);
                self.graph.nodes[id].bounds = [low, high];
                Value::Number(id)
            }
        });
        let values = values.collect();
        let output = self.inline(function, origin, values, [0; 4]).and_then(|(value, _)| {
            let span = function.body.span;
            self.spend(0, span)?;
            match value {
                Value::Number(id) => Ok(id),
                Value::Nothing => Err(span.error(format!("`{name}` gives nothing: end it with its sound, a number"))),
                other => Err(span.error(format!("`{name}` must give its sound: {}", other.is_not("one number")))),
            }
        });
        let output = output.map_err(|error| if origin == Origin::Library { in_library(error) } else { error })?;
        Ok((output, function, origin))
    }

    /// Works out a body in a frame of its own, and gives that back.
    pub fn within(&mut self, frame: Frame<'a>, body: &'a Node) -> Lowered<(Value, Frame<'a>)> {
        let (outer, active) = (std::mem::replace(&mut self.frame, frame), self.active);
        let value = self.value(body)?;
        self.leave(value, body.span)?;
        self.active = active;
        let mut frame = std::mem::replace(&mut self.frame, outer);
        for (previous, next) in frame.state.values() {
            self.graph.nodes[*previous].operands = vec![*next];
        }
        Ok((frame.exits.returned.take().unwrap_or(Value::Nothing), frame))
    }

    fn inline(
        &mut self,
        function: &'a Function,
        origin: Origin,
        values: Vec<Value>,
        path: Path,
    ) -> Lowered<(Value, Frame<'a>)> {
        let mut frame = Frame::new(origin, if origin == Origin::User { self.constants.len() } else { 0 }, path);
        std::mem::swap(&mut self.frame, &mut frame);
        function.params.iter().zip(values).for_each(|(name, value)| self.declare(name, value));
        std::mem::swap(&mut self.frame, &mut frame);
        self.calls += 1;
        let outcome = self.within(frame, &function.body);
        self.calls -= 1;
        outcome
    }

    pub fn path(&self, name: &str, call: &Node) -> Path {
        let [both, written, labelled, named] = self.frame.path;
        let (call, label) = (fingerprint(call, 4), self.frame.label);
        [hash((both, label, call)), hash((written, call)), hash((labelled, label, name)), hash((named, name))]
    }

    pub fn call(&mut self, name: &str, arguments: &'a [Node], is_method: bool, call: &'a Node) -> Lowered {
        let (span, count) = (call.span, arguments.len());
        let own = match self.frame.origin {
            Origin::User => self.scripts.iter().find_map(|script| find(script, name, count)),
            Origin::Library => None,
        };
        if own.is_none() && name == "range" && matches!(count, 2 | 3) {
            return self.range(arguments, false, span);
        }
        let is_unit = UNITS.iter().any(|unit| unit.name == name && unit.params.len() == count);
        let is_standard = matches!((name, count), ("clamp" | "lerp", 3) | ("len" | "sum", 1) | ("push", 2))
            || Maths::named(name, count).is_some();
        let function = match own {
            Some(function) => Some((function, Origin::User)),
            None if is_unit || is_standard => None,
            None => match find((self.library)()?, name, count) {
                Some(function) => Some((function, Origin::Library)),
                None => return Err(span.error(self.unknown_function(name, count)?)),
            },
        };
        let values = arguments.iter().map(|argument| self.value(argument)).collect::<Lowered<Vec<_>>>()?;
        if self.active == ZERO {
            return Ok(Value::Nothing);
        }
        let Some((function, origin)) = function else {
            if is_unit {
                return self.unit(name, &values, arguments, call).map(Value::Number);
            }
            let value = self.standard(name, &values, span)?.unwrap_or(Value::Nothing);
            if name == "push" && matches!(arguments[0].expr, Expr::Name(_)) {
                self.assign(&arguments[0], value.clone())?;
            }
            return Ok(value);
        };
        if self.calls == CALLS {
            return Err(span.error(format!(
                "`{name}` calls itself, or calls nest over {CALLS} deep, which cannot run for each sample: use a loop"
            )));
        }
        let this = values.first().filter(|_| is_method && function.has_this()).cloned();
        let blame = |error: Error| if origin == Origin::Library { span.error(error.message) } else { error };
        let (value, frame) = self.inline(function, origin, values, self.path(name, call)).map_err(blame)?;
        let is_place = |node: &Node| matches!(node.expr, Expr::Name(_) | Expr::Field(..) | Expr::Index(_));
        if this.is_some_and(|this| this != frame.variables[0].value) && is_place(&arguments[0]) {
            self.assign(&arguments[0], frame.variables[0].value.clone())?;
        }
        Ok(value)
    }

    /// The maths, and the little that can be done with an array. `None` for anything else.
    pub fn standard(&mut self, name: &str, values: &[Value], span: Span) -> Lowered<Option<Value>> {
        let elements = |value: &Value| if let Value::Ring(ring) = value { ring.to_vec() } else { vec![value.clone()] };
        Ok(Some(match (name, values) {
            ("clamp", [_, _, _]) => self.each(values, span, &|this, ids| this.graph.clamp(ids[0], [ids[1], ids[2]]))?,
            ("lerp", [_, _, _]) => self.each(values, span, &|this, ids| this.graph.lerp(ids[0], ids[1], ids[2]))?,
            ("len", [Value::Ring(ring)]) => Value::Number(self.graph.constant(ring.len() as f64)),
            ("len", [other]) => return Err(span.error(other.is_not("an array"))),
            ("push", [ring, value]) => self.ring([elements(ring), vec![value.clone()]].concat(), span)?,
            ("sum", [ring]) => {
                let mut sum = ZERO;
                for element in elements(ring) {
                    self.spend(1, span)?;
                    sum = self.graph.formula(Formula::Add, &[sum, self.number(&element, span)?]);
                }
                Value::Number(sum)
            }
            _ => match Maths::named(name, values.len()) {
                Some((name, maths)) => self.each(values, span, &|this, ids| this.graph.maths(name, maths, ids))?,
                None => return Ok(None),
            },
        }))
    }

    fn unknown_function(&self, name: &str, count: usize) -> Lowered<String> {
        let scripts = self.scripts.into_iter().chain([(self.library)()?]);
        let written = scripts.flat_map(|script| &script.functions).map(|it| (it.name.as_str(), it.params.join(", ")));
        let units = UNITS.iter().map(|unit| (unit.name, unit.params.join(", ")));
        let maths = crate::script::standard().filter(|doc| doc.group == "Maths" && !doc.params.is_empty());
        let maths = maths.map(|doc| (doc.name, Vec::from_iter(doc.params.iter().map(|param| param.name)).join(", ")));
        let known: Vec<_> = written.chain(units).chain(maths).collect();
        Ok(if let Some((_, params)) = known.iter().find(|(known, _)| *known == name) {
            let given = if count == 1 { "1 argument".into() } else { format!("{count} arguments") };
            format!("`{name}({params})` is given {given}")
        } else if matches!(name, "rand" | "random" | "chance" | "choose") {
            format!("`{name}` cannot run for each sample: use `noise()`, or pass its result as an argument")
        } else if name == "print" {
            "`print` cannot run for each sample: print the arguments in the snippet".into()
        } else if builtins::docs().any(|doc| doc.names().any(|known| known == name)) {
            not_for_each_sample(&format!("`{name}`"))
        } else {
            let hint = nearest(name, known.iter().map(|it| it.0)).map(|near| format!(": did you mean `{near}`?"));
            format!("there is no function `{name}`{}", hint.unwrap_or_default())
        })
    }
}
