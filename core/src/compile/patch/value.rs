//! What an expression gives. Only numbers reach the machine: arrays and texts are taken apart while compiling.

use super::node::Id;
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub enum Value {
    Nothing,
    Number(Id),
    Text(Rc<str>),
    Ring(Rc<[Value]>),
    /// One of two things that cannot be chosen between for each sample. That is an error only if it is used.
    Undecided,
}

impl Value {
    /// Why it cannot serve as `wanted`.
    pub fn is_not(&self, wanted: &str) -> String {
        let kind = match self {
            Self::Nothing => "nothing",
            Self::Number(_) => "a number",
            Self::Text(_) => "a text",
            Self::Ring(_) => "an array",
            Self::Undecided => {
                return "only numbers, and arrays of one length, can be chosen between for each sample".into();
            }
        };
        format!("this needs to be {wanted}, but is {kind}")
    }
}
