//! The tree of a pattern, and how it is packed into numbers.
//!
//! A node is one number whose bits are fields, followed by its children. The top two bits stay clear, so every number
//! is finite. The lowest bits tell the kind of node.

use std::ops::Range;

/// Weights are kept in millionths, so that their sums are exact.
pub(super) const UNIT_WEIGHT: u64 = 1_000_000;

/// A pattern, or any node of one. With no numbers it is silence.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pattern<'a>(&'a [f64]);

/// Where a step is written, for the editor to light it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    start: u16,
    length: u8,
    /// Whether its bytes are the prelude's, and not the snippet's.
    pub in_prelude: bool,
}

impl Mark {
    /// Of a step that is not written anywhere.
    pub const NONE: Self = Self { start: 0, length: 0, in_prelude: false };

    /// Marks these bytes, or the start of them if they are many.
    pub fn new(bytes: Range<usize>, in_prelude: bool) -> Self {
        let length = bytes.len().min((1 << LENGTH.1) - 1) as u8;
        bytes.start.try_into().map_or(Self::default(), |start| Self { start, length, in_prelude })
    }

    /// Empty for a step that is not written anywhere.
    pub fn bytes(self) -> Range<usize> {
        usize::from(self.start)..usize::from(self.start) + usize::from(self.length)
    }
}

/// One value, which lasts for a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Atom {
    /// A word has none until it is looked up.
    pub value: Option<f64>,
    /// Whether the value came from a name, such as a note's or a sample's.
    pub named: bool,
    /// The key under which the compiler keeps its spelling, or 0.
    pub word: u16,
    /// Where it is written.
    pub mark: Mark,
}

impl Atom {
    /// A plain number.
    pub fn number(value: f64) -> Self {
        Self { value: Some(value), ..Self::default() }
    }
}

/// What joins the values of two patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the operators of the same names")]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
    /// The right value as it is.
    Replace,
}

impl Arithmetic {
    const ALL: [Self; 7] =
        [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::Modulo, Self::Power, Self::Replace];

    /// The number that stands for it in a call.
    pub fn code(self) -> f64 {
        f64::from(self as u8)
    }

    /// The one with this code.
    pub fn from_code(code: f64) -> Self {
        Self::ALL[code as usize % Self::ALL.len()]
    }

    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Modulo => a - b * (a / b).floor(),
            Self::Power => a.powf(b),
            Self::Replace => b,
        }
    }
}

/// A node with children. Where it has arguments, they follow the child that they act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    /// `a, b`: all at once. With no children it is a rest.
    Stack,
    /// `[a b]`: the children share a cycle. It holds the sum of their weights.
    Sequence(u64),
    /// `<a b>`: each child takes as many cycles as its weight. It holds their sum.
    Alternation(u64),
    /// `a@3`: a child of either of those whose weight is not 1.
    Weight(u64),
    /// `a!3`: the same cycle of its child, so many times within one cycle.
    Repeat(u64),
    /// `a | b`: one child for each cycle. It holds the key of its stream of chance.
    Choice(u64),
    /// `a?`, with the probability of dropping a step, and likewise a key.
    Degrade(u64),
    /// `a*2`
    Fast,
    /// `a/2`
    Slow,
    /// Later by a length.
    Late,
    /// Each cycle backwards.
    Reverse,
    /// Each step so many times within its own length.
    Ply,
    /// `a(3,8,2)`
    Euclid,
    /// The steps of the left child, with the values of both.
    Combine(Arithmetic),
    /// The same with the operands changed round: `12 - pattern`.
    CombineBack(Arithmetic),
}

impl Branch {
    /// Whether all of its children give values. If not, only the first does.
    pub(super) fn has_no_arguments(self) -> bool {
        !matches!(self, Self::Degrade(_) | Self::Fast | Self::Slow | Self::Late | Self::Ply | Self::Euclid)
    }

    /// The number that heads it. `size` counts that number and the children.
    pub(super) fn pack(self, size: usize) -> f64 {
        let (kind, payload) = match self {
            Self::Stack => (0, 0),
            Self::Sequence(total) => (1, total),
            Self::Alternation(total) => (2, total),
            Self::Weight(weight) => (WEIGHT, weight),
            Self::Repeat(times) => (4, times),
            Self::Choice(key) => (5, key),
            Self::Degrade(key) => (6, key),
            Self::Fast => (7, 0),
            Self::Slow => (8, 0),
            Self::Late => (9, 0),
            Self::Reverse => (10, 0),
            Self::Ply => (11, 0),
            Self::Euclid => (12, 0),
            Self::Combine(arithmetic) => (13, arithmetic as u64),
            Self::CombineBack(arithmetic) => (14, arithmetic as u64),
        };
        f64::from_bits(KIND.put(kind) | SIZE.put(size as u64) | PAYLOAD.put(payload))
    }

    fn unpack(head: u64) -> Self {
        let payload = PAYLOAD.get(head);
        let arithmetic = || Arithmetic::from_code(payload as f64);
        match KIND.get(head) {
            1 => Self::Sequence(payload),
            2 => Self::Alternation(payload),
            WEIGHT => Self::Weight(payload),
            4 => Self::Repeat(payload),
            5 => Self::Choice(payload),
            6 => Self::Degrade(payload),
            7 => Self::Fast,
            8 => Self::Slow,
            9 => Self::Late,
            10 => Self::Reverse,
            11 => Self::Ply,
            12 => Self::Euclid,
            13 => Self::Combine(arithmetic()),
            14 => Self::CombineBack(arithmetic()),
            _ => Self::Stack,
        }
    }
}

/// A field of a node's first number: its lowest bit, and its width.
struct Field(u32, u32);

impl Field {
    const fn get(&self, head: u64) -> u64 {
        head >> self.0 & ((1 << self.1) - 1)
    }

    const fn put(&self, value: u64) -> u64 {
        (value & ((1 << self.1) - 1)) << self.0
    }
}

const KIND: Field = Field(0, 5);
// The fields of a branch.
const SIZE: Field = Field(5, 11);
const PAYLOAD: Field = Field(16, 46);
// The fields of an atom.
const START: Field = Field(5, 16);
const LENGTH: Field = Field(21, 7);
const IN_PRELUDE: Field = Field(28, 1);
const NAMED: Field = Field(29, 1);
const WORD: Field = Field(30, 16);
const SMALL_VALUE: Field = Field(46, 16);
// The one kind of branch that is looked for without unpacking it.
const WEIGHT: u64 = 3;
// The kinds of atom: with no value, with a small whole one in its own bits, and with one in the next number.
const BARE: u64 = 29;
const SMALL: u64 = 30;
const LARGE: u64 = 31;

impl Atom {
    /// Its one or two numbers.
    pub(super) fn pack(self) -> (f64, Option<f64>) {
        let small = self.value.filter(|value| f64::from(*value as i16) == *value);
        let large = self.value.filter(|_| small.is_none());
        let kind = small.map(|_| SMALL).or(large.map(|_| LARGE)).unwrap_or(BARE);
        let head = KIND.put(kind)
            | START.put(self.mark.start.into())
            | LENGTH.put(self.mark.length.into())
            | IN_PRELUDE.put(self.mark.in_prelude.into())
            | NAMED.put(self.named.into())
            | WORD.put(self.word.into())
            | SMALL_VALUE.put(small.unwrap_or(0.0) as i16 as u64);
        (f64::from_bits(head), large)
    }
}

pub(super) enum Node {
    Atom(Atom),
    Branch(Branch),
}

impl<'a> Pattern<'a> {
    /// The pattern that a [`Writer`](super::Writer) left in these numbers.
    pub fn new(numbers: &'a [f64]) -> Self {
        Self(numbers)
    }

    /// Its packed form.
    pub fn numbers(self) -> &'a [f64] {
        self.0
    }

    fn head(self) -> u64 {
        self.0.first().map_or(0, |head| head.to_bits())
    }

    pub(super) fn node(self) -> Node {
        let head = self.head();
        let value = match KIND.get(head) {
            BARE => None,
            SMALL => Some(f64::from(SMALL_VALUE.get(head) as i16)),
            LARGE => self.0.get(1).copied(),
            _ => return Node::Branch(Branch::unpack(head)),
        };
        let in_prelude = IN_PRELUDE.get(head) == 1;
        let mark = Mark { start: START.get(head) as u16, length: LENGTH.get(head) as u8, in_prelude };
        Node::Atom(Atom { value, named: NAMED.get(head) == 1, word: WORD.get(head) as u16, mark })
    }

    /// The children of a branch.
    pub(super) fn children(self) -> impl Iterator<Item = Self> + Clone {
        let mut rest = self.0.get(1..).unwrap_or_default();
        std::iter::from_fn(move || {
            let head = rest.first()?.to_bits();
            let size = match KIND.get(head) {
                BARE | SMALL => 1,
                LARGE => 2,
                _ => SIZE.get(head).max(1) as usize,
            };
            let child;
            (child, rest) = rest.split_at_checked(size)?;
            Some(Self(child))
        })
    }

    /// The first children of a branch, with silence for those that it lacks.
    pub(super) fn parts<const N: usize>(self) -> [Self; N] {
        let mut children = self.children();
        std::array::from_fn(|_| children.next().unwrap_or_default())
    }

    /// Its share of a sequence or an alternation.
    pub(super) fn weight(self) -> u64 {
        if KIND.get(self.head()) == WEIGHT { PAYLOAD.get(self.head()) } else { UNIT_WEIGHT }
    }

    /// Whether its values can be others than those of its atoms.
    pub fn has_arithmetic(self) -> bool {
        match self.node() {
            Node::Atom(_) => false,
            Node::Branch(Branch::Combine(_) | Branch::CombineBack(_)) => true,
            Node::Branch(_) => self.children().any(Self::has_arithmetic),
        }
    }

    /// Visits each atom that can be a value, in the order written. Those of arguments, as in `a*2`, are left out.
    pub fn each_atom(self, visit: &mut dyn FnMut(Atom)) {
        match self.node() {
            Node::Atom(atom) => visit(atom),
            Node::Branch(branch) => {
                let count = if branch.has_no_arguments() { usize::MAX } else { 1 };
                self.children().take(count).for_each(|child| child.each_atom(visit));
            }
        }
    }
}
