//! The tree that the compiler reads. As in Rhai, a statement is an expression too.

use std::ops::Range;

use crate::script::fault::Span;

#[derive(Default)]
pub struct Script {
    /// As it was typed.
    pub text: String,
    pub statements: Vec<Node>,
    /// In the order of the text.
    pub functions: Vec<Function>,
}

pub struct Function {
    pub name: String,
    /// The first is `this` if the body mentions it.
    pub params: Vec<String>,
    pub body: Node,
}

impl Function {
    pub fn has_this(&self) -> bool {
        self.params.first().is_some_and(|param| param == "this")
    }
}

pub struct Node {
    pub span: Span,
    pub expr: Expr,
}

pub enum Expr {
    Nothing,
    Number(f64),
    Text(String),
    Name(String),
    /// The elements, and the bytes of each in the text.
    Ring(Vec<Node>, Vec<Range<usize>>),
    Range {
        ends: Box<[Node; 2]>,
        inclusive: bool,
    },
    Field(Box<Node>, String),
    Index(Box<[Node; 2]>),
    /// The receiver of a method is its first argument.
    Call {
        name: String,
        arguments: Vec<Node>,
        is_method: bool,
    },
    Negate(Box<Node>),
    Not(Box<Node>),
    Binary(Operator, Box<[Node; 2]>),
    /// `||` if `any`, else `&&`.
    Logic {
        any: bool,
        parts: Vec<Node>,
    },
    Block(Vec<Node>),
    Let {
        name: String,
        value: Box<Node>,
        constant: bool,
    },
    Assign {
        target: Box<Node>,
        operator: Option<Operator>,
        value: Box<Node>,
    },
    If {
        test: Box<Node>,
        then: Box<Node>,
        otherwise: Box<Node>,
    },
    Switch {
        subject: Box<Node>,
        arms: Vec<Arm>,
    },
    While {
        test: Box<Node>,
        body: Box<Node>,
        tests_first: bool,
    },
    For {
        item: String,
        counter: Option<String>,
        over: Box<Node>,
        body: Box<Node>,
    },
    Break(Box<Node>),
    Continue,
    Return(Box<Node>),
    Throw,
}

pub struct Arm {
    /// `None` for `_`.
    pub cases: Option<Vec<Case>>,
    pub guard: Node,
    pub body: Node,
}

#[derive(Clone, Debug)]
pub enum Case {
    Number(f64),
    Text(String),
    Range { from: f64, to: f64, inclusive: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Operator {
    const SYMBOLS: [(Self, &str); 17] = [
        (Self::Add, "+"),
        (Self::Subtract, "-"),
        (Self::Multiply, "*"),
        (Self::Divide, "/"),
        (Self::Modulo, "%"),
        (Self::Power, "**"),
        (Self::And, "&"),
        (Self::Or, "|"),
        (Self::Xor, "^"),
        (Self::ShiftLeft, "<<"),
        (Self::ShiftRight, ">>"),
        (Self::Equal, "=="),
        (Self::Unequal, "!="),
        (Self::Less, "<"),
        (Self::AtMost, "<="),
        (Self::Greater, ">"),
        (Self::AtLeast, ">="),
    ];

    pub(super) fn of(symbol: &str) -> Option<Self> {
        Self::SYMBOLS.iter().find(|(_, known)| *known == symbol).map(|(operator, _)| *operator)
    }

    pub fn symbol(self) -> &'static str {
        Self::SYMBOLS[self as usize].1
    }

    pub fn compares(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal | Self::Less | Self::AtMost | Self::Greater | Self::AtLeast)
    }
}
