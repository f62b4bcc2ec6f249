//! Lowers a tree to instructions.
//!
//! One walk checks types, works out constants, inlines functions and emits code. It assumes the best of what it has not
//! seen yet: that a variable never changes, that a `mem` is a number, that a function does not call itself. Where that
//! proves wrong it leaves a [`Hints`] entry and the walk is made again.

mod calls;
mod control;
mod emit;
mod expression;
mod functions;
mod invoke;
mod names;
mod operators;
mod ranks;
mod table;
mod value;
mod variables;

use std::collections::{HashMap, HashSet};

pub use table::Table;

use super::Resolver;
use super::fault::{Error, Span};
use super::op::Op;
use super::program::Code;
use super::syntax::{Expr, Function, Node, Script, TOO_DEEP};
use crate::random::Random;
use control::Loop;
use emit::Emitter;
use functions::Instance;
use names::Names;
use value::{Type, Value};
use variables::{Key, Variable};

/// The nodes and ring elements that all walks together may visit, which keeps any compile well within a second.
const WORK: usize = 1_500_000;
/// How deep the walk may go, through inlined functions too.
const DEPTH: usize = 1024;
const ERRORS: usize = 20;
const TOO_LARGE: &str = "the code is too large once its functions and rings are written out";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Snippet,
    /// A snippet that ends in a number.
    Formula,
    /// Only to check all of the prelude.
    Prelude,
}

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub prelude: &'a Script,
    pub snippet: &'a Script,
    pub table: &'a Table,
    pub goal: Goal,
    pub seed: Random,
    pub prelude_seed: Random,
}

/// What one walk tells the next. It only ever grows, so the walks come to an end.
#[derive(Default)]
struct Hints {
    /// The type of each variable that changes, and of what each recursive function gives.
    variables: HashMap<Key, Type>,
    kept: HashMap<String, Type>,
    recursive: HashSet<*const Function>,
    /// The prelude's constants that take code to work out, and are used.
    awake: HashSet<Key>,
    resolved: HashMap<(&'static str, String), Result<f64, String>>,
    grew: bool,
    work: usize,
}

pub fn lower(job: Job, resolver: &mut Resolver) -> Result<Code, Vec<Error>> {
    let mut functions: HashMap<&str, Vec<&Function>> = HashMap::new();
    for function in job.snippet.functions.iter().chain(&job.prelude.functions) {
        functions.entry(&function.name).or_default().push(function);
    }
    let mut hints = Hints::default();
    loop {
        let (code, mut errors) = Compiler::new(job, &functions, &mut hints, resolver).walk();
        if hints.work > WORK {
            return Err(vec![Span { in_prelude: job.goal == Goal::Prelude, ..Span::default() }.error(TOO_LARGE)]);
        }
        if !std::mem::take(&mut hints.grew) {
            errors.sort_by_key(|error| (!error.in_prelude, error.place));
            return if errors.is_empty() { Ok(code) } else { Err(errors) };
        }
    }
}

struct Compiler<'a> {
    job: Job<'a>,
    /// By name, the snippet's before the prelude's.
    functions: &'a HashMap<&'a str, Vec<&'a Function>>,
    hints: &'a mut Hints,
    resolver: &'a mut Resolver<'a>,
    out: Emitter,
    errors: Vec<Error>,
    depth: usize,
    stream: Random,
    names: Names,
    scope: Vec<Variable<'a>>,
    /// How much of the scope is the prelude's, and how much lies outside every block.
    prelude_end: usize,
    top_level_end: usize,
    /// The sleeping constants of the prelude that have been read.
    woken: Vec<Key>,
    /// For each name in `mem`, its index in the code's list and what it holds.
    kept: HashMap<&'a str, (usize, Value)>,
    /// The flows of values whose kind is open and that are read as rings.
    read_as_rings: HashSet<usize>,
    /// The rings that are elements of others.
    rows: Vec<Value>,
    origins: HashMap<*const Node, u32>,
    /// The calls being inlined, after the snippet itself.
    instances: Vec<Instance<'a>>,
    called: HashSet<*const Function>,
    loops: Vec<Loop>,
    /// How often one run can reach this code, if it is within a loop or a recursion.
    repeats: Option<usize>,
    ranks: ranks::Ranks,
}

impl<'a> Compiler<'a> {
    fn new(
        job: Job<'a>,
        functions: &'a HashMap<&'a str, Vec<&'a Function>>,
        hints: &'a mut Hints,
        resolver: &'a mut Resolver<'a>,
    ) -> Self {
        Self {
            job,
            functions,
            hints,
            resolver,
            out: Emitter::new(),
            errors: Vec::new(),
            depth: 0,
            stream: job.prelude_seed,
            names: Names::new(),
            scope: Vec::new(),
            prelude_end: 0,
            top_level_end: 0,
            woken: Vec::new(),
            kept: HashMap::new(),
            read_as_rings: HashSet::new(),
            rows: vec![Value::EMPTY_RING],
            origins: HashMap::new(),
            instances: vec![Instance::top_level(job.goal == Goal::Formula)],
            called: HashSet::new(),
            loops: Vec::new(),
            repeats: None,
            ranks: ranks::Ranks::default(),
        }
    }

    fn walk(mut self) -> (Code, Vec<Error>) {
        for statement in &self.job.prelude.statements {
            self.prelude_statement(statement);
            (self.prelude_end, self.top_level_end) = (self.scope.len(), self.scope.len());
        }
        self.stream = self.job.seed;
        self.snippet();
        self.out.reachable = true;
        self.out.emit(Op::Stop);
        if self.rows.len() > 1 {
            self.out.code.rows = self.rows.iter().map(|&row| self.out.register(row)).collect();
        }

        self.out.reachable = false;
        let checked = if self.job.goal == Goal::Prelude { self.job.prelude } else { self.job.snippet };
        checked.functions.iter().for_each(|function| self.check_if_uncalled(function));
        self.resolve_remaining_names();
        for key in self.woken.drain(..) {
            self.hints.grew |= self.hints.awake.insert(key);
        }
        self.widen_inherited_rings();
        if let Some(span) = self.out.overflow {
            self.error_at(span, TOO_LARGE);
        }
        self.out.code.kept.sort_by(|a, b| a.name.cmp(&b.name));
        self.out.code.texts = self.names.texts;
        (self.out.code, self.errors)
    }

    /// A constant that takes code to work out, or has errors, is put to sleep unless the snippet reads it.
    fn prelude_statement(&mut self, statement: &'a Node) {
        let Expr::Let { name, value, .. } = &statement.expr else {
            if self.job.goal == Goal::Prelude {
                self.error_at(statement.span, "the prelude holds only `const` and `fn`");
            }
            return;
        };
        let (before, mark) = (self.out.checkpoint(), self.out.mark());
        let (errors, woken, names) = (self.errors.len(), self.woken.len(), self.names.sites.len());
        let value = self.value(value);
        self.declare(name, value, true);
        if !self.instances[0].exits.is_empty() {
            self.instances[0] = Instance::top_level(self.job.goal == Goal::Formula);
            self.error_at(statement.span, "`return` belongs in a function");
        }
        let takes_code = self.out.has_emitted(&before) || self.errors.len() > errors || self.woken.len() > woken;
        if takes_code && self.job.goal != Goal::Prelude && !self.hints.awake.contains(&self.key(name)) {
            self.out.roll_back(&before);
            self.out.release(mark);
            self.errors.truncate(errors);
            self.woken.truncate(woken);
            self.names.sites.truncate(names);
            self.scope.last_mut().expect("it was just declared").asleep = true;
        }
    }

    fn snippet(&mut self) {
        let is_formula = self.job.goal == Goal::Formula;
        let (statements, mark) = (&self.job.snippet.statements, self.out.mark());
        let mut value = Value::NOTHING;
        for (index, statement) in statements.iter().enumerate() {
            value = self.statement(statement, is_formula && index + 1 == statements.len());
            self.top_level_end = self.scope.len();
        }
        let value = self.leave_instance(value, mark);
        if is_formula {
            let span = statements.last().map_or(Span::default(), |last| last.span);
            if value.ty == Type::Nothing {
                self.error_at(span, "the code must end in a number, such as `sin(x) * cos(y)`");
            } else {
                let value = self.number(value, span);
                self.out.code.result = Some(self.out.register(value));
            }
        }
    }

    /// Reports an error at the node in hand. The value that it gives raises no more.
    fn error(&mut self, message: impl Into<String>) -> Value {
        self.error_at(self.out.here, message)
    }

    fn error_at(&mut self, span: Span, message: impl Into<String>) -> Value {
        let error = span.error(message);
        if self.errors.len() < ERRORS && !self.errors.contains(&error) {
            self.errors.push(error);
        }
        Value::UNKNOWN
    }

    /// Counts work, and says whether the compile may go on.
    fn spend(&mut self, work: usize) -> bool {
        self.hints.work += work;
        self.hints.work <= WORK
    }

    /// Runs `lower` one level down, with `node` to blame. Past a limit it gives `None`.
    fn within<T>(&mut self, node: &Node, lower: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth == DEPTH {
            self.error_at(node.span, TOO_DEEP);
            return None;
        }
        self.spend(1).then(|| {
            let outer = std::mem::replace(&mut self.out.here, node.span);
            self.depth += 1;
            let result = lower(self);
            self.depth -= 1;
            self.out.here = outer;
            result
        })
    }

    /// Whether every run reaches this code, and only once.
    fn is_unconditional(&self) -> bool {
        self.out.reachable && self.out.open_jumps == 0 && self.repeats.is_none()
    }
}
