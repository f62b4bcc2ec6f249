//! What the compiler knows of a value. While running, every value is a number or a ring of numbers.

use std::fmt;

use crate::limits::RING;
use crate::script::op::Reg;

/// What a number stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Not settled: the 0 that a `mem` starts as, or the elements of `[]`.
    Open,
    Number,
    Text,
    /// A ring of numbers, as an element of another ring.
    Row,
    Handle(&'static str),
    /// A pattern. It is always held in a ring register, and may be a lone number at times.
    Pattern,
    /// A pattern, as an element of a ring.
    PatternRow,
}

impl Kind {
    pub fn join(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Open, kind) | (kind, Self::Open) => Some(kind),
            (Self::Number, Self::Pattern) | (Self::Pattern, Self::Number) => Some(Self::Pattern),
            _ => (self == other).then_some(self),
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Open | Self::Number)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// After an error, in code that never runs, or not known until the next walk. Nothing about it is reported.
    Unknown,
    Nothing,
    One(Kind),
    /// Held in a ring register, though it may be a lone number at times.
    Ring(Kind),
    /// From branches that give different kinds.
    Mixed,
}

impl Type {
    pub const NUMBER: Self = Self::One(Kind::Number);
    pub const RING: Self = Self::Ring(Kind::Number);
    pub const TEXT: Self = Self::One(Kind::Text);
    pub const PATTERN: Self = Self::Ring(Kind::Pattern);

    /// The type that can hold both.
    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, ty) | (ty, Self::Unknown) | (Self::Nothing, ty) | (ty, Self::Nothing) => ty,
            (Self::RING, Self::PATTERN) | (Self::PATTERN, Self::RING) => Self::Mixed,
            (Self::One(a), Self::One(b)) => a.join(b).map_or(Self::Mixed, Self::One),
            (Self::One(a) | Self::Ring(a), Self::One(b) | Self::Ring(b)) => a.join(b).map_or(Self::Mixed, Self::Ring),
            _ => Self::Mixed,
        }
    }

    pub fn kind(self) -> Option<Kind> {
        match self {
            Self::One(kind) | Self::Ring(kind) => Some(kind),
            _ => None,
        }
    }

    pub fn is_ring(self) -> bool {
        matches!(self, Self::Ring(_))
    }

    pub fn is_numeric(self) -> bool {
        self.kind().is_some_and(Kind::is_numeric)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unknown | Self::Nothing => out.write_str("something that gives no value"),
            Self::Mixed => out.write_str("branches that give different kinds of value"),
            Self::One(Kind::Open | Kind::Number) => out.write_str("a number"),
            Self::One(Kind::Text) => out.write_str("a text"),
            Self::One(Kind::Handle(kind)) if kind.starts_with(['a', 'e', 'i', 'o', 'u']) => write!(out, "an {kind}"),
            Self::One(Kind::Handle(kind)) => write!(out, "a {kind}"),
            Self::One(Kind::Row) | Self::Ring(Kind::Open | Kind::Number) => out.write_str("a ring"),
            Self::One(Kind::Pattern | Kind::PatternRow) | Self::Ring(Kind::Pattern) => out.write_str("a pattern"),
            Self::Ring(Kind::PatternRow) => out.write_str("a ring of patterns"),
            Self::Ring(Kind::Text) => out.write_str("a ring of texts"),
            Self::Ring(Kind::Row) => out.write_str("a ring of rings"),
            Self::Ring(Kind::Handle(kind)) => write!(out, "a ring of {kind}s"),
        }
    }
}

/// Where a value is. Its type says in which bank a register lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum At {
    Number(f64),
    /// A constant ring, by its index in the emitter's list.
    Ring(usize),
    Register(Reg),
    /// A register that is handed out again once its block ends, by its height on the stack of those.
    Stack(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Value {
    pub ty: Type,
    pub at: At,
    /// Whether its register is a variable's, which later code may change.
    pub changes: bool,
    /// Where its texts come from: see [`Names`](super::flows::Names).
    pub flow: usize,
    /// The most elements that it can have.
    pub longest: usize,
    /// For a handle, the [`Usage`](crate::script::Usage) of the call that gave it.
    pub maker: Option<usize>,
}

impl Value {
    pub const UNKNOWN: Self = Self::new(Type::Unknown, At::Number(0.0));
    pub const NOTHING: Self = Self::new(Type::Nothing, At::Number(0.0));
    /// Of an `if` or a `switch` in which no branch that can be taken has a value. It is 0 where a value is needed.
    pub const NO_BRANCH: Self = Self { longest: 0, ..Self::NOTHING };
    pub const EMPTY_RING: Self = Self { longest: 0, ..Self::new(Type::Ring(Kind::Open), At::Ring(0)) };

    pub const fn new(ty: Type, at: At) -> Self {
        Self {
            ty,
            at,
            changes: false,
            flow: 0,
            maker: None,
            longest: if matches!(ty, Type::Ring(_)) { RING } else { 1 },
        }
    }

    pub const fn number(value: f64) -> Self {
        Self::new(Type::NUMBER, At::Number(value))
    }

    pub fn is_unknown(&self) -> bool {
        self.ty == Type::Unknown
    }

    pub fn or_zero(self) -> Self {
        if self.ty == Type::Nothing && self.longest == 0 { Self::number(0.0) } else { self }
    }

    pub fn as_constant(&self) -> Option<f64> {
        match (self.ty, self.at) {
            (Type::One(_), At::Number(value)) => Some(value),
            _ => None,
        }
    }

    /// What stands in for a missing value of a type. A handle is one that no built-in accepts.
    pub fn blank(ty: Type) -> Self {
        match ty {
            Type::Ring(_) => Self::EMPTY_RING,
            Type::One(Kind::Handle(_)) => Self::number(f64::NAN),
            _ => Self::number(0.0),
        }
    }
}
