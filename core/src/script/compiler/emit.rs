//! Hands out registers, and writes instructions and jumps.

use std::collections::HashMap;

use super::value::{At, Kind, Type, Value};
use crate::script::call::VARS;
use crate::script::fault::Span;
use crate::script::op::{Address, Op, Reg, RingOp};
use crate::script::program::Code;
use crate::script::ring::{Ring, Shape};
use crate::script::sighting::{Location, Reading, Sighting};

/// Each takes 8 KiB.
const SCRATCH_RINGS: usize = 512;
/// Mentions of variables past this many cannot be probed.
const SIGHTINGS: usize = 4096;

/// The heights of the stacks of number and ring registers.
#[derive(Clone, Copy, Default)]
pub struct Mark([usize; 2]);

/// Forward jumps that have no target yet.
pub type Jumps = Vec<usize>;

/// The ways out of a branching expression, each with the value that it gives.
#[derive(Default)]
pub struct Exits {
    jumps: Jumps,
    /// Each with the address kept for the instruction that delivers it, which depends on the types of the others.
    values: Vec<(usize, Value)>,
}

impl Exits {
    pub fn is_empty(&self) -> bool {
        self.jumps.is_empty()
    }

    pub fn flows(&self) -> impl Iterator<Item = usize> {
        self.values.iter().map(|(_, value)| value.flow)
    }
}

pub struct Checkpoint {
    ops: usize,
    mentions: usize,
    sites: usize,
    usages: usize,
    accesses: usize,
    sightings: usize,
}

pub struct Emitter {
    pub code: Code,
    /// What instructions are blamed on.
    pub here: Span,
    /// While this is false, code is checked but not written.
    pub reachable: bool,
    pub open_jumps: usize,
    /// Where the program outgrew its addresses or registers.
    pub overflow: Option<Span>,
    /// The registers of the two stacks, as high as they have ever been.
    stacks: [Vec<Reg>; 2],
    heights: Mark,
    scratch_rings: usize,
    numbers: HashMap<u64, Reg>,
    /// A constant gets a register only once an instruction reads it.
    rings: Vec<(Ring, Option<Reg>)>,
    /// What the last instruction gave, if nothing else can read it, so that it may be sent elsewhere.
    last: Option<(bool, At)>,
}

impl Emitter {
    pub fn new() -> Self {
        Self {
            code: Code { numbers: vec![0.0; VARS], ..Code::default() },
            here: Span::default(),
            reachable: true,
            open_jumps: 0,
            overflow: None,
            stacks: Default::default(),
            heights: Mark::default(),
            scratch_rings: 0,
            numbers: HashMap::new(),
            rings: vec![(Ring::default(), None)],
            last: None,
        }
    }

    /// An index as an instruction holds it.
    pub fn narrow(&mut self, index: usize) -> u16 {
        index.try_into().unwrap_or_else(|_| {
            self.overflow.get_or_insert(self.here);
            0
        })
    }

    /// A register that is never handed out again.
    pub fn new_register(&mut self, is_ring: bool) -> Reg {
        if !is_ring {
            self.code.numbers.push(0.0);
            return self.narrow(self.code.numbers.len() - 1);
        }
        self.scratch_rings += 1;
        if self.scratch_rings > SCRATCH_RINGS {
            self.overflow.get_or_insert(self.here);
        }
        self.code.rings.push(None);
        self.narrow(self.code.rings.len() - 1)
    }

    pub fn mark(&self) -> Mark {
        self.heights
    }

    pub fn release(&mut self, mark: Mark) {
        self.heights = mark;
    }

    pub fn temporary(&mut self, ty: Type) -> Value {
        let bank = usize::from(ty.is_ring());
        let height = self.heights.0[bank];
        if height == self.stacks[bank].len() {
            let register = self.new_register(ty.is_ring());
            self.stacks[bank].push(register);
        }
        self.heights.0[bank] += 1;
        Value::new(ty, At::Stack(height))
    }

    /// Releases the registers above `mark`, but for one that holds `value`.
    pub fn keep(&mut self, mark: Mark, value: Value) -> Value {
        self.release(mark);
        let bank = usize::from(value.ty.is_ring());
        match value.at {
            At::Stack(height) if height > mark.0[bank] && self.is_last(value) => {
                let lower = self.temporary(value.ty);
                self.store(lower, value);
                self.last = Some((value.ty.is_ring(), lower.at));
                Value { at: lower.at, ..value }
            }
            At::Stack(height) if height >= mark.0[bank] => {
                self.heights.0[bank] = height + 1;
                value
            }
            _ => value,
        }
    }

    /// The number or ring registers between two marks.
    pub fn between(&self, low: Mark, high: Mark, rings: bool) -> Vec<Reg> {
        let bank = usize::from(rings);
        self.stacks[bank][low.0[bank]..high.0[bank]].to_vec()
    }

    pub fn constant_ring(&mut self, kind: Kind, ring: Ring) -> Value {
        let longest = ring.values.len();
        self.rings.push((ring, None));
        Value { longest, ..Value::new(Type::Ring(kind), At::Ring(self.rings.len() - 1)) }
    }

    pub fn ring_of(&self, value: Value) -> Option<&Ring> {
        if let At::Ring(index) = value.at { Some(&self.rings[index].0) } else { None }
    }

    /// The register from which an instruction reads a value.
    pub fn register(&mut self, value: Value) -> Reg {
        match value.at {
            At::Register(register) => register,
            At::Stack(height) => self.stacks[usize::from(value.ty.is_ring())][height],
            At::Number(_) | At::Ring(_) if !self.reachable => 0,
            At::Number(number) => self.numbers.get(&number.to_bits()).copied().unwrap_or_else(|| {
                let register = self.new_register(false);
                self.code.numbers[usize::from(register)] = number;
                self.numbers.insert(number.to_bits(), register);
                register
            }),
            At::Ring(index) => self.rings[index].1.unwrap_or_else(|| {
                let register = self.narrow(self.code.rings.len());
                self.code.rings.push(Some(self.rings[index].0.clone()));
                *self.rings[index].1.insert(register)
            }),
        }
    }

    pub fn emit(&mut self, op: Op) {
        self.emit_for("", op);
    }

    /// Writes an instruction whose faults name `subject`.
    pub fn emit_for(&mut self, subject: &'static str, op: Op) {
        self.last = None;
        if self.reachable {
            self.code.ops.push(op);
            self.code.blame.push((self.here, subject));
            self.narrow(self.code.ops.len());
            self.reachable = !matches!(op, Op::Jump { .. } | Op::Repeat { .. } | Op::Leave | Op::Throw);
        }
    }

    /// Writes an instruction that reads `inputs` and gives a new value.
    pub fn produce<const N: usize>(
        &mut self,
        subject: &'static str,
        ty: Type,
        inputs: [Value; N],
        op: impl FnOnce(Reg, [Reg; N]) -> Op,
    ) -> Value {
        let inputs = inputs.map(|input| self.register(input));
        let value = self.temporary(ty);
        let out = self.register(value);
        self.emit_for(subject, op(out, inputs));
        self.last = self.reachable.then_some((ty.is_ring(), value.at));
        value
    }

    /// Notes where a variable that is mentioned at `span` has its value, and gives that back. It writes no instruction.
    pub fn sight(&mut self, span: Span, value: Value) -> Value {
        let is_text = value.ty.kind() == Some(Kind::Text);
        if self.reachable && (is_text || value.ty.is_numeric()) && self.code.sightings.len() < SIGHTINGS {
            let location = match value.at {
                At::Number(number) => Location::Constant(Reading::number(number)),
                At::Ring(index) => Location::Constant(Reading::ring(&self.rings[index].0)),
                _ if self.is_last(value) => Location::Result,
                _ => Location::Register(self.register(value)),
            };
            let (address, is_ring) = (self.code.ops.len(), value.ty.is_ring());
            self.code.sightings.push(Sighting { span, address, location, is_ring, is_text });
        }
        value
    }

    /// Says that the last result has been given a name, and so must stay where it is.
    pub fn settle(&mut self) {
        self.last = None;
    }

    fn is_last(&self, value: Value) -> bool {
        self.last == Some((value.ty.is_ring(), value.at))
    }

    /// The instruction that puts `value` in the register of `place`, whose type can hold it.
    fn transfer(&mut self, place: Value, value: Value) -> Op {
        let value = if value.ty.kind().is_some() { value } else { Value::blank(place.ty) };
        let (out, a) = (self.register(place), self.register(value));
        match (place.ty.is_ring(), value.ty.is_ring()) {
            (true, true) => Op::Ring(RingOp::Copy { out, ring: a }),
            (true, false) => Op::Ring(RingOp::Lift { out, a }),
            (false, _) => Op::Move { out, a },
        }
    }

    pub fn store(&mut self, place: Value, value: Value) {
        let register = self.register(place);
        if self.is_last(value)
            && place.ty.is_ring() == value.ty.is_ring()
            && let Some(out) = self.code.ops.last_mut().and_then(Op::out)
        {
            *out = register;
            self.last = None;
        } else {
            let op = self.transfer(place, value);
            self.emit(op);
        }
    }

    pub fn copy(&mut self, value: Value) -> Value {
        let place = self.temporary(value.ty);
        self.store(place, value);
        Value { at: place.at, changes: false, ..value }
    }

    /// The value as it is now, safe from later changes to its variable.
    pub fn pin(&mut self, value: Value) -> Value {
        if value.changes { self.copy(value) } else { value }
    }

    /// The value in a ring register.
    pub fn lift(&mut self, value: Value) -> Value {
        let Type::One(kind) = value.ty else { return value };
        let lifted = match value.as_constant() {
            Some(number) if number.is_finite() => self.constant_ring(
                kind,
                Ring { values: [number].into_iter().collect(), shape: Shape::Number, origin: None },
            ),
            _ => self.produce("", Type::Ring(kind), [value], |out, [a]| Op::Ring(RingOp::Lift { out, a })),
        };
        Value { flow: value.flow, longest: 1, ..lifted }
    }

    /// The address of the next instruction, for a jump back to it.
    pub fn label(&mut self) -> Address {
        self.last = None;
        self.narrow(self.code.ops.len())
    }

    /// Writes a forward jump that reads `inputs`. Its target is filled in by [`Emitter::land`].
    pub fn jump_with<const N: usize>(&mut self, inputs: [Value; N], op: impl FnOnce([Reg; N]) -> Op) -> Jumps {
        let jumps: Jumps = self.reachable.then_some(self.code.ops.len()).into_iter().collect();
        self.open_jumps += jumps.len();
        let op = op(inputs.map(|input| self.register(input)));
        self.emit(op);
        jumps
    }

    pub fn jump(&mut self) -> Jumps {
        self.jump_with([], |[]| Op::Jump { to: 0 })
    }

    /// Points jumps at the next instruction.
    pub fn land(&mut self, mut jumps: Jumps) {
        self.open_jumps -= jumps.len();
        if !self.reachable
            && let Some(idle) = jumps.iter().position(|jump| jump + 1 == self.code.ops.len())
        {
            self.truncate(jumps.swap_remove(idle));
            self.reachable = true;
        }
        for jump in jumps {
            let here = self.label();
            *self.code.ops[jump].target().expect("only jumps are landed") = here;
            self.reachable = true;
        }
    }

    /// Leaves a branching expression, with a value if one is wanted.
    pub fn exit(&mut self, exits: &mut Exits, value: Option<Value>) {
        if let Some(value) = value.filter(|_| self.reachable) {
            exits.values.push((self.code.ops.len(), value));
            self.emit(Op::Move { out: 0, a: 0 });
        }
        exits.jumps.extend(self.jump());
    }

    /// Brings the exits together, after the last has been taken, and gives their value in a register above `mark`.
    pub fn merge(&mut self, exits: Exits, mark: Mark) -> Value {
        self.release(mark);
        let ty = exits.values.iter().fold(Type::Unknown, |ty, (_, value)| ty.join(value.ty));
        if let [(address, value)] = exits.values[..]
            && address + 2 == self.code.ops.len()
        {
            // There is one way out, straight ahead, so a constant stays one.
            self.truncate(address);
            self.open_jumps -= 1;
            self.reachable = true;
            return self.keep(mark, value);
        }
        let is_taken = !exits.is_empty();
        self.land(exits.jumps);
        if ty.kind().is_none() {
            return Value {
                ty: if is_taken && exits.values.is_empty() { Type::Nothing } else { ty },
                ..Value::UNKNOWN
            };
        }
        let place = self.temporary(ty);
        for &(address, value) in &exits.values {
            self.code.ops[address] = self.transfer(place, value);
        }
        Value { longest: exits.values.iter().map(|(_, value)| value.longest).max().unwrap_or(0), ..place }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let Code { ops, mentions, sites, usages, accesses, sightings, .. } = &self.code;
        Checkpoint {
            ops: ops.len(),
            mentions: mentions.len(),
            sites: sites.len(),
            usages: usages.len(),
            accesses: accesses.len(),
            sightings: sightings.len(),
        }
    }

    pub fn has_emitted(&self, since: &Checkpoint) -> bool {
        self.code.ops.len() > since.ops
    }

    /// Takes back all that was written since a point that every run reaches.
    pub fn roll_back(&mut self, to: &Checkpoint) {
        self.truncate(to.ops);
        self.code.mentions.truncate(to.mentions);
        self.code.sites.truncate(to.sites);
        self.code.usages.truncate(to.usages);
        self.code.accesses.truncate(to.accesses);
        self.code.sightings.truncate(to.sightings);
        (self.reachable, self.open_jumps) = (true, 0);
    }

    fn truncate(&mut self, length: usize) {
        self.code.ops.truncate(length);
        self.code.blame.truncate(length);
        while self.code.sightings.pop_if(|sighting| sighting.address > length).is_some() {}
        self.last = None;
    }
}
