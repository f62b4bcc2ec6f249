//! Expressions, variables and `state`.

use super::frame::{Frame, Origin, Variable};
use super::graph::{Graph, ONE, RATE, ZERO};
use super::node::{Id, Kind};
use super::request::Resolver;
use super::value::Value;
use crate::builtins;
use crate::patch::{Formula, Input, Op};
use crate::problem::{Place, nearest};
use crate::script::syntax::{Expr, Node, Operator, Script};
use crate::script::{self, Error, Maths, Span};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The most that a function may do for each sample, with its loops unrolled and its calls inlined.
pub const OPERATIONS: usize = 4096;
/// The compiler's own work, most of which may come to constants.
const STEPS: usize = 200_000;
/// Expressions, statements and calls within each other.
const DEPTH: usize = 1000;

pub type Lowered<T = Value> = Result<T, Error>;

pub struct Lowering<'a, 'r> {
    pub graph: Graph,
    /// The snippet, and then the prelude.
    pub scripts: [&'a Script; 2],
    pub library: &'a dyn Fn() -> Lowered<&'a Script>,
    pub resolver: &'a mut Resolver<'r>,
    /// Those of the prelude and of the snippet's top level, each with its value once it has been used.
    pub constants: Vec<(&'a str, &'a Node, Option<Value>)>,
    pub frame: Frame<'a>,
    /// 1 on the samples for which the code at hand runs, and 0 on the others.
    pub active: Id,
    /// The calls that lead here.
    pub calls: usize,
    /// The names in `state` that the user's code gives a value, and the first place where it reads each.
    stored: BTreeSet<String>,
    read: BTreeMap<String, Span>,
    steps: usize,
    depth: usize,
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn without_index(name: &str) -> String {
    name.split('[').next().unwrap_or(name).into()
}

/// Marks an error as having no place that the user can see.
pub fn in_library(error: Error) -> Error {
    Error { place: Place { line: 0, column: 0 }, length: 0, in_prelude: false, ..error }
}

/// For what a snippet has and these functions have not.
pub fn not_for_each_sample(what: &str) -> String {
    format!("{what} cannot run for each sample: work it out in the snippet, and pass it as an argument")
}

impl<'a, 'r> Lowering<'a, 'r> {
    pub fn new(
        snippet: &'a Script,
        prelude: &'a Script,
        library: &'a dyn Fn() -> Lowered<&'a Script>,
        resolver: &'a mut Resolver<'r>,
    ) -> Self {
        let constants = prelude.statements.iter().chain(&snippet.statements).filter_map(|it| match &it.expr {
            Expr::Let { name, value, constant } if *constant || it.span.in_prelude => {
                Some((name.as_str(), &**value, None))
            }
            _ => None,
        });
        Self {
            graph: Graph::new(),
            scripts: [snippet, prelude],
            library,
            resolver,
            constants: constants.collect(),
            frame: Frame::new(Origin::User, 0, [0; 4]),
            active: ONE,
            calls: 0,
            stored: BTreeSet::new(),
            read: BTreeMap::new(),
            steps: 0,
            depth: 0,
        }
    }

    pub fn spend(&mut self, steps: usize, span: Span) -> Lowered<()> {
        self.steps += steps;
        if self.graph.operations > OPERATIONS {
            Err(span.error(format!(
                "this is too much to run for each sample: with its loops and calls written out, a function is limited \
                 to {OPERATIONS} operations"
            )))
        } else if self.steps > STEPS {
            Err(span.error("this takes too long to compile: its loops and calls come to too much when written out"))
        } else {
            Ok(())
        }
    }

    /// Does some work one level deeper.
    pub fn nested(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Lowered) -> Lowered {
        self.spend(1, span)?;
        if self.depth == DEPTH {
            return Err(span.error(script::syntax::TOO_DEEP));
        }
        self.depth += 1;
        let value = work(self);
        self.depth -= 1;
        value
    }

    pub fn value(&mut self, node: &'a Node) -> Lowered {
        self.nested(node.span, |this| this.expression(node))
    }

    pub fn number_of(&mut self, node: &'a Node) -> Lowered<Id> {
        let value = self.value(node)?;
        // What follows a `return` never runs, and may be anything.
        if self.active == ZERO { Ok(ZERO) } else { self.number(&value, node.span) }
    }

    /// A number that is known while compiling, or else an error with this message.
    pub fn constant_of(&mut self, node: &'a Node, otherwise: &str) -> Lowered<f64> {
        let id = self.number_of(node)?;
        self.graph.as_constant(id).filter(|value| value.is_finite()).ok_or_else(|| node.span.error(otherwise))
    }

    fn expression(&mut self, node: &'a Node) -> Lowered {
        let span = node.span;
        match &node.expr {
            Expr::Nothing => Ok(Value::Nothing),
            Expr::Number(value) => Ok(Value::Number(self.graph.constant(*value))),
            Expr::Text(text) => Ok(Value::Text(text.as_str().into())),
            Expr::Name(name) => self.name(name, span),
            Expr::Ring(elements, _) => {
                let elements = elements.iter().map(|element| self.value(element)).collect::<Lowered<_>>()?;
                self.ring(elements, span)
            }
            Expr::Range { ends, inclusive } => self.range(&ends[..], *inclusive, span),
            Expr::Field(..) | Expr::Index(_) => self.part(node),
            Expr::Call { name, arguments, is_method } => self.call(name, arguments, *is_method, node),
            Expr::Negate(operand) => {
                let value = self.value(operand)?;
                self.each(&[value], span, &|this, ids| this.graph.with(Formula::Multiply, ids[0], &[-1.0]))
            }
            Expr::Not(operand) => self.test(operand).map(|truth| Value::Number(self.graph.not(truth))),
            Expr::Binary(operator, operands) => {
                let (a, b) = (self.value(&operands[0])?, self.value(&operands[1])?);
                if self.active == ZERO { Ok(Value::Nothing) } else { self.operate(*operator, a, b, span) }
            }
            Expr::Logic { any, parts } => self.logic(*any, parts),
            Expr::Block(statements) => self.block(statements),
            Expr::Let { name, value, .. } => {
                let value = self.labelled(name, value)?;
                self.declare(name, value);
                Ok(Value::Nothing)
            }
            Expr::Assign { target, operator, value } => self.assignment(target, *operator, value),
            Expr::If { test, then, otherwise } => {
                let test = self.test(test)?;
                self.branch(test, span, |this| this.value(then), |this| this.value(otherwise))
            }
            Expr::Switch { subject, arms } => self.value(subject).and_then(|subject| self.switch(&subject, arms, span)),
            Expr::While { test, body, tests_first } => self.while_loop(test, body, *tests_first, span),
            Expr::For { item, counter, over, body } => self.for_loop(item, counter.as_deref(), over, body),
            Expr::Break(value) => self.break_loop(value, span),
            Expr::Continue => self.continue_loop(span),
            Expr::Return(value) => self.return_from(value),
            Expr::Throw => Err(span.error("`throw` cannot run for each sample: give 0 for silence")),
        }
    }

    fn block(&mut self, statements: &'a [Node]) -> Lowered {
        let (outer, mut value) = (self.frame.variables.len(), Value::Nothing);
        for statement in statements {
            if self.active != ZERO {
                value = self.value(statement)?;
            }
        }
        self.frame.variables.truncate(outer);
        Ok(value)
    }

    fn labelled(&mut self, label: &'a str, node: &'a Node) -> Lowered {
        let outer = std::mem::replace(&mut self.frame.label, label);
        let value = self.value(node);
        self.frame.label = outer;
        value
    }

    pub fn declare(&mut self, name: &'a str, value: Value) {
        self.frame.variables.push(Variable { name, value, active: self.active });
    }

    fn variable(&self, name: &str) -> Option<usize> {
        self.frame.variables.iter().rposition(|variable| variable.name == name)
    }

    fn name(&mut self, name: &str, span: Span) -> Lowered {
        if let Some(index) = self.variable(name) {
            return Ok(self.frame.variables[index].value.clone());
        } else if let Some(index) = self.constants[..self.frame.constants].iter().rposition(|it| it.0 == name) {
            return self.constant(index);
        }
        let kind = match (name, Maths::named(name, 0)) {
            ("x", _) => Kind::Input(Input::X),
            ("y", _) => Kind::Input(Input::Y),
            ("p", _) => Kind::Input(Input::P),
            ("w", _) => Kind::Op(Op::Width),
            ("h", _) => Kind::Op(Op::Height),
            ("secs", _) => Kind::Op(Op::Secs),
            ("beats", _) => Kind::Op(Op::Beats),
            ("sample_rate", _) => return Ok(Value::Number(RATE)),
            (_, Some((name, maths))) => return Ok(Value::Number(self.graph.maths(name, maths, &[]))),
            _ => return Err(span.error(self.unknown_name(name))),
        };
        Ok(Value::Number(self.graph.shared(kind, &[])))
    }

    fn unknown_name(&self, name: &str) -> String {
        let is_outer = |it: &Node| matches!(&it.expr, Expr::Let { name: declared, .. } if declared == name);
        if name == "state" {
            "`state` needs a name after it, as in `state.y`".into()
        } else if name == "mem" {
            "`mem` lasts from tick to tick: use `state.NAME` for what lasts from sample to sample".into()
        } else if self.scripts[0].statements.iter().any(is_outer) {
            format!("a function does not see the snippet's `let {name}`: pass it as an argument, or make it a `const`")
        } else if name == "world" || builtins::docs().any(|doc| doc.names().any(|known| known == name)) {
            not_for_each_sample(&format!("`{name}`"))
        } else {
            let variables = self.frame.variables.iter().map(|variable| variable.name);
            let known = variables.chain(self.constants.iter().map(|it| it.0)).chain(["secs", "beats", "sample_rate"]);
            let hint = nearest(name, known).map(|near| format!(": did you mean `{near}`?"));
            format!("there is no variable `{name}`{}", hint.unwrap_or_default())
        }
    }

    /// A constant is worked out when it is first used, so the others may hold what cannot run for each sample.
    fn constant(&mut self, index: usize) -> Lowered {
        let (name, node, known) = self.constants[index].clone();
        if let Some(value) = known {
            return Ok(value);
        }
        let active = std::mem::replace(&mut self.active, ONE);
        let (value, _) = self.within(Frame::new(Origin::User, index, [hash(name); 4]), node)?;
        self.active = active;
        self.constants[index].2 = Some(value.clone());
        Ok(value)
    }

    /// The name of `state.NAME`, or of `state.NAME[INDEX]`, which is a variable of its own for each index.
    fn state_name(&mut self, node: &'a Node) -> Lowered<Option<String>> {
        match &node.expr {
            Expr::Field(owner, name) if matches!(&owner.expr, Expr::Name(owner) if owner == "state") => {
                Ok(self.variable("state").is_none().then(|| name.clone()))
            }
            Expr::Index(parts) => {
                let Some(name) = self.state_name(&parts[0])? else { return Ok(None) };
                let moving = "an index into `state` cannot change from sample to sample: use `delayed` for a buffer";
                Ok(Some(format!("{name}[{}]", self.constant_of(&parts[1], moving)?.floor() + 0.0)))
            }
            _ => Ok(None),
        }
    }

    fn state(&mut self, name: String) -> &mut Id {
        let site = (self.frame.path.map(|path| hash((path, &name))), hash(("state", &name)));
        let graph = &mut self.graph;
        let entry = self.frame.state.entry(name).or_insert_with(|| {
            let id = graph.push(Kind::Op(Op::Previous), &[], Some(site));
            (id, id)
        });
        &mut entry.1
    }

    /// A warning for each name in `state` that is read and never written, which is most often misspelt.
    pub fn unwritten_state(&self) -> Vec<Error> {
        let warning = |(name, span): (&String, &Span)| {
            let meant = nearest(name, self.stored.iter().map(String::as_str));
            let hint = meant.map_or("it is always 0".into(), |meant| format!("did you mean `state.{meant}`?"));
            span.error(format!("`state.{name}` is read and never written: {hint}"))
        };
        self.read.iter().filter(|(name, _)| !self.stored.contains(*name)).map(warning).collect()
    }

    /// A field or an element.
    fn part(&mut self, node: &'a Node) -> Lowered {
        if let Some(name) = self.state_name(node)? {
            if self.frame.origin == Origin::User {
                self.read.entry(without_index(&name)).or_insert(node.span);
            }
            return Ok(Value::Number(*self.state(name)));
        }
        match &node.expr {
            Expr::Index(parts) => {
                let (ring, index) = (self.value(&parts[0])?, self.number_of(&parts[1])?);
                self.element(&ring, index, node.span)
            }
            Expr::Field(owner, name) => {
                let owner = self.value(owner)?;
                let value = self.standard(name, &[owner], node.span)?;
                value.ok_or_else(|| node.span.error(not_for_each_sample(&format!("`.{name}`"))))
            }
            _ => self.value(node),
        }
    }

    fn assignment(&mut self, target: &'a Node, operator: Option<Operator>, value: &'a Node) -> Lowered {
        let label = match &target.expr {
            Expr::Name(name) | Expr::Field(_, name) => name,
            _ => self.frame.label,
        };
        let mut new = self.labelled(label, value)?;
        if self.active == ZERO {
            return Ok(Value::Nothing);
        }
        if let Some(operator) = operator {
            new = match (operator, self.value(target)?, new) {
                (Operator::Add, Value::Ring(ring), new @ Value::Number(_)) => {
                    self.ring([&ring[..], &[new]].concat(), target.span)?
                }
                (_, old, new) => self.operate(operator, old, new, target.span)?,
            };
        }
        self.assign(target, new)?;
        Ok(Value::Nothing)
    }

    pub fn assign(&mut self, target: &'a Node, value: Value) -> Lowered<()> {
        let span = target.span;
        if let Some(name) = self.state_name(target)? {
            let new = self.number(&value, span)?;
            if self.frame.origin == Origin::User {
                self.stored.insert(without_index(&name));
            }
            let old = *self.state(name.clone());
            *self.state(name) = self.graph.select(self.active, new, old);
            return Ok(());
        }
        match &target.expr {
            Expr::Name(name) => {
                let Some(index) = self.variable(name) else {
                    self.name(name, span)?;
                    return Err(
                        span.error(format!("`{name}` cannot be changed for each sample: make a variable with `let`"))
                    );
                };
                let Variable { value: old, active, .. } = &self.frame.variables[index];
                let (old, is_sure) = (old.clone(), *active == self.active);
                self.frame.variables[index].value =
                    if is_sure { value } else { self.choose(self.active, &value, &old, span)? };
                Ok(())
            }
            Expr::Index(parts) => {
                let (ring, index) = (self.value(&parts[0])?, self.number_of(&parts[1])?);
                let ring = self.with_element(&ring, index, &value, span)?;
                self.assign(&parts[0], ring)
            }
            _ => self
                .value(target)
                .and(Err(span.error("only a variable or `state.NAME` can be changed for each sample"))),
        }
    }
}
