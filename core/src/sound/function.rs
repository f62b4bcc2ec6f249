//! A written synth or effect, compiled for one way of calling it.

use std::sync::Arc;

use super::written::FunctionCall;
use crate::patch::{Input, Patch};
use crate::problem::Place;

/// What a function is called as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// By `synth`.
    Synth,
    /// By `.fx`.
    Effect,
}

impl Role {
    /// What it is given before the arguments of the call.
    pub fn leading(self) -> &'static [&'static str] {
        match self {
            Self::Synth => &["freq", "gate"],
            Self::Effect => &["sound"],
        }
    }
}

/// Calls that differ in how many arguments they give, or in the names among those, each have their own.
#[derive(Debug)]
pub struct Function {
    /// As it is written.
    pub name: String,
    /// From [`function_number`](super::function_number).
    pub number: usize,
    /// Whether it makes a sound or changes one.
    pub role: Role,
    /// How many arguments follow the name in the call.
    pub arguments: usize,
    /// The index and the [code](super::name_code) of each of those that is a name.
    pub names: Vec<(usize, f32)>,
    /// How many effects of this name one voice can have. It is 1 for a synth.
    pub repeats: usize,
    /// Its code, for any sample rate.
    pub patch: Arc<Patch>,
    /// Where it is defined, or where it is called if it is built in.
    pub place: Place,
    /// Whether that is in the prelude.
    pub in_prelude: bool,
}

impl Function {
    /// Whether it is what such a call runs.
    pub fn answers(&self, role: Role, call: FunctionCall<'_>) -> bool {
        (self.role, self.number, self.arguments) == (role, call.function, call.arguments.len())
            && self.names.iter().all(|&(index, code)| call.arguments[index] == code)
    }

    /// Whether it answers the same calls as another.
    pub fn is_called_like(&self, other: &Self) -> bool {
        (self.role, self.number, self.arguments, &self.names)
            == (other.role, other.number, other.arguments, &other.names)
    }

    /// Whether it is a synth that shapes its own notes.
    pub fn reads_gate(&self) -> bool {
        self.role == Role::Synth && self.patch.inputs().contains(&Input::Argument(1))
    }

    /// Whether its sound depends on where the copy stands.
    pub fn reads_place(&self) -> bool {
        self.patch.inputs().iter().any(|input| matches!(input, Input::X | Input::Y | Input::P))
    }

    /// The agents whose sound it reads.
    pub fn outputs(&self) -> impl Iterator<Item = usize> {
        self.patch
            .inputs()
            .iter()
            .filter_map(|input| if let Input::Output(agent) = input { Some(*agent) } else { None })
    }
}
