//! One value of a function.

use crate::patch::{Formula, Function, Input, Op, Precision};

/// The index of a node. Operands come before their users, except that of [`Op::Previous`].
pub type Id = usize;

/// See [`Site::path`](crate::patch::Site::path).
pub type Path = [u64; 4];

/// The least and the most that a value can be.
pub type Bounds = [f64; 2];

/// An [`Op`], with what it refers to in place of an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// With the bits of an `f64`.
    Constant(u64),
    Rate,
    Formula(Formula),
    Function(Function),
    Input(Input),
    Read(usize),
    /// With the bits of its longest time in seconds.
    Delay(u64),
    Op(Op),
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub operands: Vec<Id>,
    /// The path and the kind of its [`Site`](crate::patch::Site), if it has state.
    pub site: Option<(Path, u64)>,
    /// Whether it follows from constants and the sample rate alone.
    pub is_fixed: bool,
    pub bounds: Bounds,
    pub precision: Precision,
}
