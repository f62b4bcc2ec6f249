//! What the compiler keeps for each call that it is within.

use super::node::{Id, Path};
use super::value::Value;
use std::collections::HashMap;

/// Where a function is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    User,
    Library,
}

pub struct Variable<'a> {
    pub name: &'a str,
    pub value: Value,
    /// When the code that declared it runs.
    pub active: Id,
}

/// One call of a function, or the working out of one `const`.
pub struct Frame<'a> {
    pub origin: Origin,
    pub variables: Vec<Variable<'a>>,
    /// For each name in `state`, its node and its value so far.
    pub state: HashMap<String, (Id, Id)>,
    pub exits: Exits,
    /// How many of the constants it sees.
    pub constants: usize,
    /// That of the calls that lead here.
    pub path: Path,
    /// The variable whose value is being worked out.
    pub label: &'a str,
}

impl Frame<'_> {
    pub fn new(origin: Origin, constants: usize, path: Path) -> Self {
        Self {
            origin,
            variables: Vec::new(),
            state: HashMap::new(),
            exits: Exits::default(),
            constants,
            path,
            label: "",
        }
    }
}

/// The ways out of the code at hand that have been taken so far.
#[derive(Default)]
pub struct Exits {
    /// What has been returned, on the samples for which something has.
    pub returned: Option<Value>,
    pub returns: usize,
    pub loops: Vec<LoopExits>,
}

pub struct LoopExits {
    /// The samples on which each has been taken.
    pub broke: Id,
    pub continued: Id,
    pub value: Value,
}
