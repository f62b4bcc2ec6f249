//! What the compiler holds during one walk, and from one walk to the next.

use std::collections::{HashMap, HashSet};

use super::emit::Emitter;
use super::flows::Names;
use super::ranks;
use super::scope::{Instance, Key, Loop, Variable};
use super::table::Table;
use super::value::{Type, Value};
use crate::random::Random;
use crate::script::fault::{Error, Span};
use crate::script::resolver::Resolver;
use crate::script::syntax::{Function, Node, Script, TOO_DEEP};

/// The nodes and ring elements that all walks together may visit, which keeps any compile well within a second.
pub const WORK: usize = 1_500_000;
/// How deep the walk may go, through inlined functions too.
const DEPTH: usize = 1024;
pub const ERRORS: usize = 20;
pub const TOO_LARGE: &str = "the code is too large once its functions and rings are written out";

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
pub struct Hints {
    /// The type of each variable that changes, and of what each recursive function gives.
    pub variables: HashMap<Key, Type>,
    pub kept: HashMap<String, Type>,
    pub recursive: HashSet<*const Function>,
    /// The prelude's constants that take code to work out, and are used.
    pub awake: HashSet<Key>,
    pub resolved: HashMap<(&'static str, String), Result<f64, String>>,
    /// The arguments that take names, and whose texts have proved to be patterns.
    pub patterned: HashSet<(u64, Span)>,
    pub grew: bool,
    pub work: usize,
}

pub struct Compiler<'a> {
    pub job: Job<'a>,
    /// By name, the snippet's before the prelude's.
    pub functions: &'a HashMap<&'a str, Vec<&'a Function>>,
    pub hints: &'a mut Hints,
    pub resolver: &'a mut Resolver<'a>,
    pub out: Emitter,
    pub errors: Vec<Error>,
    pub depth: usize,
    pub stream: Random,
    pub names: Names,
    pub scope: Vec<Variable<'a>>,
    /// How much of the scope is the prelude's, and how much lies outside every block.
    pub prelude_end: usize,
    pub top_level_end: usize,
    /// The sleeping constants of the prelude that have been read.
    pub woken: Vec<Key>,
    /// For each name in `mem`, its index in the code's list and what it holds.
    pub kept: HashMap<&'a str, (usize, Value)>,
    /// The flows of values whose kind is open and that are read as rings.
    pub read_as_rings: HashSet<usize>,
    /// The rings that are elements of others.
    pub rows: Vec<Value>,
    pub origins: HashMap<*const Node, u32>,
    /// The calls being inlined, after the snippet itself.
    pub instances: Vec<Instance<'a>>,
    pub called: HashSet<*const Function>,
    pub loops: Vec<Loop>,
    /// How often one run can reach this code, if it is within a loop or a recursion.
    pub repeats: Option<usize>,
    pub ranks: ranks::Ranks,
}

impl<'a> Compiler<'a> {
    pub fn new(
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

    /// Reports an error at the node in hand. The value that it gives raises no more.
    pub fn error(&mut self, message: impl Into<String>) -> Value {
        self.error_at(self.out.here, message)
    }

    pub fn error_at(&mut self, span: Span, message: impl Into<String>) -> Value {
        let error = span.error(message);
        if self.errors.len() < ERRORS && !self.errors.contains(&error) {
            self.errors.push(error);
        }
        Value::UNKNOWN
    }

    /// Counts work, and says whether the compile may go on.
    pub fn spend(&mut self, work: usize) -> bool {
        self.hints.work += work;
        self.hints.work <= WORK
    }

    /// Runs `lower` one level down, with `node` to blame. Past a limit it gives `None`.
    pub fn within<T>(&mut self, node: &Node, lower: impl FnOnce(&mut Self) -> T) -> Option<T> {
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
    pub fn is_unconditional(&self) -> bool {
        self.out.reachable && self.out.open_jumps == 0 && self.repeats.is_none()
    }
}
