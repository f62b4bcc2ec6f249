//! What is in force at a point of the walk: its variables, the calls being inlined, and the loops around it.

use super::emit::{Exits, Jumps, Mark};
use super::table::Row;
use super::value::Value;
use crate::script::op::Address;
use crate::script::syntax::Function;

/// One declaration within one inlined call: a hash of the calls that lead to it, and its address in the tree.
pub type Key = (u64, usize);

pub struct Variable<'a> {
    pub name: &'a str,
    pub key: Key,
    pub value: Value,
    pub constant: bool,
    /// Whether it has a register of its own, as it needs to be assigned to.
    pub mutable: bool,
    /// What `this` stands for.
    pub alias: Option<Target<'a>>,
    /// A constant of the prelude whose code was left out.
    pub asleep: bool,
}

#[derive(Clone, Copy)]
pub enum Target<'a> {
    Local(usize),
    Kept(&'a str),
    Shared(&'a str, u16),
    Host(&'a Row),
    /// Its error has been reported.
    Broken,
}

/// A call that is being inlined, or the snippet itself.
pub struct Instance<'a> {
    /// A hash of the calls that lead here.
    pub path: u64,
    pub scope_start: usize,
    pub exits: Exits,
    pub function: Option<&'a Function>,
    pub wanted: bool,
    pub subroutine: Option<Subroutine>,
}

#[derive(Clone, Copy)]
pub struct Subroutine {
    pub entry: Address,
    pub result: Value,
    /// Where its own registers begin.
    pub floor: Mark,
}

impl Instance<'_> {
    pub fn top_level(wanted: bool) -> Self {
        Self { path: 0, scope_start: 0, exits: Exits::default(), function: None, wanted, subroutine: None }
    }
}

pub struct Loop {
    pub breaks: Exits,
    pub continues: Jumps,
    pub wanted: bool,
    /// The count of repeats outside it.
    pub outer_repeats: Option<usize>,
}
