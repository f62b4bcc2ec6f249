//! A compiled snippet: its instructions, and what is known about it before it runs.

use std::fmt;

use super::builtin::{HostFn, PureFn};
use super::call::Operand;
use super::fault::Span;
use super::op::{Op, Reg};
use super::ring::{Origin, Ring};
use super::sighting::Sighting;
use super::usage::{Access, Usage};
use crate::limits::RING;
use crate::notation::Mark;
use crate::random::Random;

/// How deep a function may call itself.
pub(super) const RECURSION: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Host(usize),
    Pure(PureFn),
}

/// One place that calls a built-in.
pub(super) struct Site {
    pub callee: Callee,
    /// Its place in the host's library, unless it is a standard one, and whether it is a description: see `steady.rs`.
    pub row: Option<usize>,
    pub describes: bool,
    pub receiver: Option<Reg>,
    /// See [`Call::rank`](super::Call::rank).
    pub rank: usize,
    /// See [`Call::seed`](super::Call::seed).
    pub seed: Random,
    pub operands: Vec<Operand>,
    /// The ring that the call changes in place.
    pub edits: Option<Reg>,
    pub gives_number: bool,
    pub gives_ring: bool,
    pub origin: Option<Origin>,
    /// Which of [`Code::streams`] it draws from.
    pub stream: Option<usize>,
}

/// The registers that must outlive a recursive call.
pub(super) struct Frame {
    pub numbers: Vec<Reg>,
    pub rings: Vec<Reg>,
}

/// One name in `mem`.
pub(super) struct Kept {
    pub name: String,
    pub is_ring: bool,
    pub is_text: bool,
    /// Its index among the numbers or the rings of a memory.
    pub slot: usize,
}

/// The names that can reach the parameters of one domain.
pub(super) struct Domain {
    pub name: &'static str,
    /// By the key of a text.
    pub by_text: Vec<Option<f64>>,
    pub reached: Vec<f64>,
}

/// One reachable place that names one of the host's built-ins. A place in a function counts once for each call of it.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    /// The row's place in the library, counted through all its groups.
    pub row: usize,
    /// How often one run can reach it, or `usize::MAX` if a loop leaves that open.
    pub repeats: usize,
    /// How many numbers its arguments can hold.
    pub values: usize,
    /// Its first argument, if that is constant and every run reaches it.
    pub constant: Option<f64>,
    /// Whether it is a variable that is assigned to.
    pub assigns: bool,
}

/// All of a program that does not depend on the type of its context.
#[derive(Default)]
pub(super) struct Code {
    pub ops: Vec<Op>,
    /// For each instruction, where it came from and the name that a fault should give.
    pub blame: Vec<(Span, &'static str)>,
    /// The number registers as they start: the host's variables, then constants and scratch.
    pub numbers: Vec<f64>,
    /// The ring registers: a constant, or scratch.
    pub rings: Vec<Option<Ring>>,
    pub unary: Vec<fn(f64) -> f64>,
    pub binary: Vec<fn(f64, f64) -> f64>,
    pub sites: Vec<Site>,
    pub frames: Vec<Frame>,
    /// The registers of rings that are elements of others.
    pub rows: Vec<Reg>,
    /// Where each call that draws while running starts, in every run.
    pub streams: Vec<Random>,
    /// A text is its index here. The first is empty.
    pub texts: Vec<String>,
    pub domains: Vec<Domain>,
    /// Sorted by name.
    pub kept: Vec<Kept>,
    /// The register that each ring of a memory takes during a run.
    pub kept_rings: Vec<Reg>,
    /// For each [`Origin`], where its elements are written.
    pub literals: Vec<Vec<Mark>>,
    /// For each argument whose text is chosen while running, the pattern of each text, sorted by its key.
    pub patterns: Vec<Vec<(usize, Ring)>>,
    pub usages: Vec<Usage>,
    pub accesses: Vec<Access>,
    pub mentions: Vec<Mention>,
    pub sightings: Vec<Sighting>,
    pub result: Option<Reg>,
}

impl Code {
    pub fn kept_numbers(&self) -> usize {
        self.kept.len() - self.kept_rings.len()
    }

    /// The room for what recursive calls set aside: at each level its numbers, and one full ring's worth.
    pub fn saved_room(&self) -> usize {
        let room = |frame: &Frame| frame.numbers.len() + 2 * frame.rings.len() + RING * frame.rings.len().min(1);
        RECURSION * self.frames.iter().map(room).max().unwrap_or(0)
    }
}

/// A compiled snippet, for a context `C`. It holds no state: see [`Machine`](super::Machine) and
/// [`Memory`](super::Memory). None of its methods allocates.
pub struct Program<C> {
    pub(super) code: Code,
    pub(super) hosts: Vec<HostFn<C>>,
}

impl<C> Program<C> {
    /// Every mention of one of the host's built-ins, in the order of the code.
    pub fn mentions(&self) -> &[Mention] {
        &self.code.mentions
    }

    /// Whether it can read `world`.
    pub fn reads_shared(&self) -> bool {
        self.code.ops.iter().any(|op| matches!(op, Op::LoadShared { .. }))
    }

    /// Whether it can write `world`.
    pub fn writes_shared(&self) -> bool {
        self.code.ops.iter().any(|op| matches!(op, Op::StoreShared { .. }))
    }

    /// The distinct numbers that names can bring to the parameters of a domain.
    pub fn names(&self, domain: &str) -> &[f64] {
        self.code.domains.iter().find(|known| known.name == domain).map_or(&[], |known| &known.reached)
    }

    /// The text that a built-in saw as the number `key`.
    pub fn text(&self, key: f64) -> &str {
        self.code.texts.get(key as usize).map_or("", String::as_str)
    }

    /// Where an element of a ring is written. The index wraps.
    pub fn mark(&self, origin: Origin, index: usize) -> Option<Mark> {
        origin.mark(&self.code.literals, index)
    }

    /// Every reachable call of the host's functions and methods, and of the standard ones that make rings.
    pub fn usages(&self) -> &[Usage] {
        &self.code.usages
    }

    /// Every place that reads or writes `mem` or `world`.
    pub fn accesses(&self) -> &[Access] {
        &self.code.accesses
    }

    /// What one [`Memory`](super::Memory) allocates.
    pub fn memory_bytes(&self) -> usize {
        self.code.kept_numbers() * size_of::<f64>() + self.code.kept_rings.len() * Ring::FULL_BYTES
    }

    /// About what its [`Machine`](super::Machine) allocates.
    pub fn machine_bytes(&self) -> usize {
        let rings = self.code.rings.iter().map(|ring| ring.as_ref().map_or(RING, |constant| constant.values.len()));
        (self.code.numbers.len() + self.code.saved_room() + RING + rings.sum::<usize>()) * size_of::<f64>()
    }
}

impl<C> fmt::Debug for Program<C> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(&self.code.ops).finish()
    }
}
