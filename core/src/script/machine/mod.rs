//! Runs a program.

mod scratch;
mod surcharge;

use std::mem;

use super::call::VARS;
use super::fault::{Cause, Fault, Refusal};
use super::memory::Memory;
use super::number;
use super::op::Op;
use super::program::{Program, RECURSION};
use super::ring::{Ring, finite};
use crate::state::state;
use scratch::Scratch;

/// What a call through a pointer to `sin`, `pow` and the like costs, beyond the one step of any instruction.
const MATHS_STEPS: isize = 4;

/// The registers of one program. Nothing in them lasts from one run to the next, so all copies of an agent share one.
#[derive(Clone)]
pub struct Machine {
    numbers: Vec<f64>,
    scratch: Scratch,
}

state!(Machine { numbers: scratch, scratch: nested });

impl Machine {
    /// With all the memory that a run of this program can need.
    pub fn new<C>(program: &Program<C>) -> Self {
        Self { numbers: program.code.numbers.clone(), scratch: Scratch::new(&program.code) }
    }

    /// The host's variables, which are the first registers: fill them before a run, and read them after it.
    #[inline]
    pub fn vars(&mut self) -> &mut [f64; VARS] {
        self.numbers.first_chunk_mut().expect("every program has registers for the variables")
    }

    /// The number in which the last run of a formula ended. It may not be finite.
    #[inline]
    pub fn result<C>(&self, program: &Program<C>) -> f64 {
        program.code.result.map_or(0.0, |register| self.numbers[usize::from(register)])
    }

    /// Runs `program`, for which this machine and `memory` were made, and gives the steps that it took. `shared` holds
    /// the values of `world`. It never allocates.
    ///
    /// The budget is checked at each loop, call and ring operation, so plain arithmetic after the last may exceed it.
    #[inline]
    pub fn run<C>(
        &mut self,
        program: &Program<C>,
        memory: &mut Memory,
        context: &mut C,
        shared: &mut [f64],
        budget: u32,
    ) -> Result<u32, Fault> {
        self.run_with(program, memory, context, shared, budget, |_, _, _| {})
    }

    /// The same, and `look` is shown the address and the registers before each instruction.
    #[inline]
    pub(super) fn run_with<C>(
        &mut self,
        program: &Program<C>,
        memory: &mut Memory,
        context: &mut C,
        shared: &mut [f64],
        budget: u32,
        look: impl FnMut(usize, &[f64], &[Ring]),
    ) -> Result<u32, Fault> {
        self.scratch.start(&program.code);
        self.trade_rings(program, memory);
        let outcome = self.execute(program, &mut memory.numbers, context, shared, budget, look);
        self.trade_rings(program, memory);
        outcome
    }

    /// The steps that slow work in the last run has cost, beyond those that [`Machine::run`] gave.
    #[inline]
    pub fn surcharge(&self) -> u64 {
        self.scratch.surcharge
    }

    /// Says whether the runs from now on skip their descriptions.
    #[inline]
    pub fn skip_descriptions(&mut self, skips: bool) {
        self.scratch.skips_descriptions = skips;
    }

    /// The steps that the descriptions of the last run took.
    #[inline]
    pub fn described(&self) -> u32 {
        self.scratch.described as u32
    }

    /// Lends the rings of `memory` to their registers, or takes them back.
    #[inline]
    fn trade_rings<C>(&mut self, program: &Program<C>, memory: &mut Memory) {
        for (ring, &register) in memory.rings.iter_mut().zip(&program.code.kept_rings) {
            mem::swap(ring, &mut self.scratch.rings[usize::from(register)]);
        }
    }

    #[inline]
    fn execute<C>(
        &mut self,
        program: &Program<C>,
        kept: &mut [f64],
        context: &mut C,
        shared: &mut [f64],
        budget: u32,
        mut look: impl FnMut(usize, &[f64], &[Ring]),
    ) -> Result<u32, Fault> {
        let (code, numbers, scratch) = (&program.code, &mut self.numbers[..], &mut self.scratch);
        let ops = &code.ops[..];
        let mut next = 0;
        // The steps taken are `next + surplus`, so that straight code pays nothing for being counted.
        let mut surplus = 0isize;

        macro_rules! number {
            ($register:expr) => {
                numbers[usize::from($register)]
            };
        }
        macro_rules! fail {
            ($cause:expr) => {
                return Err(fault(program, next - 1, $cause.into()))
            };
        }
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(refusal) => fail!(refusal),
                }
            };
        }
        macro_rules! charge {
            ($steps:expr) => {{
                surplus += $steps as isize;
                if next as isize + surplus > budget as isize {
                    fail!(Cause::Budget(budget));
                }
            }};
        }
        macro_rules! jump_if {
            ($test:expr, $to:expr) => {
                if $test {
                    let to = usize::from($to);
                    surplus += next as isize - to as isize;
                    next = to;
                }
            };
        }

        loop {
            look(next, numbers, &scratch.rings);
            let op = &ops[next];
            next += 1;
            match *op {
                Op::Move { out, a } => number!(out) = number!(a),
                Op::Add { out, a, b } => number!(out) = number!(a) + number!(b),
                Op::Subtract { out, a, b } => number!(out) = number!(a) - number!(b),
                Op::Multiply { out, a, b } => number!(out) = number!(a) * number!(b),
                Op::Divide { out, a, b } => number!(out) = number!(a) / number!(b),
                Op::Modulo { out, a, b } => {
                    let (a, b) = (number!(a), number!(b));
                    if f64::from(a as i32) != a || f64::from(b as i32) != b {
                        scratch.surcharge += surcharge::REMAINDER + surcharge::operand(a) + surcharge::operand(b);
                    }
                    number!(out) = number::modulo(a, b);
                }
                Op::Unary { code: index, out, a } => {
                    scratch.surcharge += surcharge::operand(number!(a));
                    number!(out) = code.unary[usize::from(index)](number!(a));
                    surplus += MATHS_STEPS;
                }
                Op::Binary { code: index, out, a, b } => {
                    scratch.surcharge += surcharge::operand(number!(a)) + surcharge::operand(number!(b));
                    number!(out) = code.binary[usize::from(index)](number!(a), number!(b));
                    surplus += MATHS_STEPS;
                }
                Op::Store { var, a } => number!(var) = attempt!(finite(number!(a))),
                Op::LoadMemory { out, slot } => number!(out) = kept[usize::from(slot)],
                Op::StoreMemory { slot, a } => kept[usize::from(slot)] = attempt!(finite(number!(a))),
                Op::LoadShared { out, slot } => number!(out) = shared.get(usize::from(slot)).copied().unwrap_or(0.0),
                Op::StoreShared { slot, a } => {
                    let value = attempt!(finite(number!(a)));
                    if let Some(cell) = shared.get_mut(usize::from(slot)) {
                        *cell = value;
                    }
                }
                Op::Length { out, ring } => number!(out) = scratch.rings[usize::from(ring)].items().len() as f64,
                Op::Index { strict, out, ring, index } => {
                    if !(0.0..1e9).contains(&number!(index)) {
                        scratch.surcharge += surcharge::REMAINDER + surcharge::operand(number!(index));
                    }
                    number!(out) = match scratch.rings[usize::from(ring)].get(attempt!(finite(number!(index)))) {
                        Some(value) => value,
                        None if strict => fail!(Refusal::from("this ring is empty: test its `.len` first")),
                        None => 0.0,
                    }
                }
                Op::Call { out, site } => charge!(attempt!(scratch.call(program, site, out, numbers, context))),
                Op::Ring(op) => charge!(attempt!(scratch.apply(code, op, next - 1, numbers))),

                Op::Jump { to } => jump_if!(true, to),
                Op::IfTrue { when, a, to } => jump_if!((number!(a) != 0.0) == when, to),
                Op::IfLess { when, a, b, to } => jump_if!(number::less(number!(a), number!(b)) == when, to),
                Op::IfAtMost { when, a, b, to } => jump_if!(number::at_most(number!(a), number!(b)) == when, to),
                Op::IfEqual { when, a, b, to } => jump_if!(number::equal(number!(a), number!(b)) == when, to),
                Op::Skip { counter, limit, to } => {
                    let has_turn = number!(counter) < number!(limit);
                    jump_if!(!has_turn, to);
                }
                Op::Next { counter, limit, to } => {
                    charge!(0);
                    let count = number!(counter) + 1.0;
                    number!(counter) = count;
                    jump_if!(count < number!(limit), to);
                }
                Op::Repeat { to } => {
                    charge!(0);
                    jump_if!(true, to);
                }
                Op::Enter { to } => {
                    charge!(0);
                    if scratch.returns.len() == RECURSION {
                        fail!(Refusal::with("the recursion is more than {} calls deep", RECURSION as f64));
                    }
                    scratch.returns.push(next);
                    jump_if!(true, to);
                }
                Op::Leave => jump_if!(true, scratch.returns.pop().unwrap_or(ops.len() - 1)),
                Op::Throw => fail!(Refusal::from("the code stopped itself with `throw`")),
                Op::Stop => return Ok((next as isize + surplus).try_into().unwrap_or(u32::MAX)),
            }
        }
    }
}

#[cold]
fn fault<C>(program: &Program<C>, address: usize, cause: Cause) -> Fault {
    let (span, subject) = program.code.blame[address];
    Fault { place: span.place, in_prelude: span.in_prelude, subject, cause }
}
