//! The machine's ring registers, and its slower instructions. Each gives the extra steps that it took.

use std::mem;

use super::surcharge;
use crate::random::Random;
use crate::reserved::Reserved;
use crate::script::call::{Call, Operand};
use crate::script::fault::Refusal;
use crate::script::op::{Reg, RingOp};
use crate::script::program::{Callee, Code, Frame, Program, RECURSION, Site};
use crate::script::ring::{Ring, Shape, finite};
use crate::state::state;

/// What any call of a built-in costs.
const CALL_STEPS: usize = 6;

#[derive(Clone)]
pub struct Scratch {
    pub rings: Vec<Ring>,
    /// Where each recursive call goes on.
    pub returns: Reserved<usize>,
    /// The steps that this run has cost beyond its plain ones.
    pub surcharge: u64,
    /// Those of its plain steps that descriptions have taken, and whether it skips them.
    pub described: usize,
    pub skips_descriptions: bool,
    /// A new ring is built here and then swapped into its register, which may be one of its sources.
    spare: Ring,
    arguments: Vec<f64>,
    streams: Vec<Random>,
    saved: Reserved<f64>,
}

state!(Scratch {
    rings: nested + no_reset + no_adopt,
    returns: nested,
    surcharge: value,
    described: value,
    skips_descriptions: value,
    spare: nested,
    arguments: scratch,
    streams: scratch,
    saved: nested,
});

impl Scratch {
    pub fn new(code: &Code) -> Self {
        Self {
            rings: code.rings.iter().map(|constant| constant.clone().unwrap_or_else(Ring::with_room)).collect(),
            returns: Reserved::new(RECURSION),
            surcharge: 0,
            described: 0,
            skips_descriptions: false,
            spare: Ring::with_room(),
            arguments: vec![0.0; code.sites.iter().map(|site| site.operands.len()).max().unwrap_or(0)],
            streams: code.streams.clone(),
            saved: Reserved::new(code.saved_room()),
        }
    }

    #[inline]
    pub fn start(&mut self, code: &Code) {
        self.surcharge = 0;
        self.described = 0;
        self.returns.clear();
        self.saved.clear();
        if !self.streams.is_empty() {
            self.streams.copy_from_slice(&code.streams);
        }
    }

    #[inline(always)]
    pub fn call<C>(
        &mut self,
        program: &Program<C>,
        site: u16,
        out: Reg,
        numbers: &mut [f64],
        context: &mut C,
    ) -> Result<usize, Refusal> {
        let site = &program.code.sites[usize::from(site)];
        if !(self.skips_descriptions && site.describes) {
            return self.make_call(program, site, out, numbers, context);
        }
        if site.gives_number {
            numbers[usize::from(out)] = 0.0;
        }
        Ok(0)
    }

    #[inline(never)]
    fn make_call<C>(
        &mut self,
        program: &Program<C>,
        site: &Site,
        out: Reg,
        numbers: &mut [f64],
        context: &mut C,
    ) -> Result<usize, Refusal> {
        let arguments = &mut self.arguments[..site.operands.len()];
        let mut steps = CALL_STEPS + arguments.len();
        for (argument, operand) in arguments.iter_mut().zip(&site.operands) {
            match *operand {
                Operand::Pitch(register) if numbers[usize::from(register)] == f64::NEG_INFINITY => {
                    *argument = f64::NEG_INFINITY;
                }
                Operand::Number(register) | Operand::Pitch(register) | Operand::Text(register) => {
                    *argument = finite(numbers[usize::from(register)])?;
                }
                Operand::Ring(register) if site.edits == Some(register) => {}
                Operand::Ring(register) | Operand::Rings(register) => {
                    steps += self.rings[usize::from(register)].values.len()
                }
            }
        }
        let receiver = site.receiver.map_or(0.0, |register| numbers[usize::from(register)]);
        if receiver.is_nan() {
            return Err("what stands before the dot was given no value".into());
        }

        self.spare.clear();
        if let Some(register) = site.edits {
            mem::swap(&mut self.spare, &mut self.rings[usize::from(register)]);
        }
        let mut unseeded = Random::default();
        let mut call = Call {
            receiver,
            rank: site.rank,
            seed: site.seed,
            operands: &site.operands,
            numbers: arguments,
            rings: &self.rings,
            rows: &program.code.rows,
            literals: &program.code.literals,
            texts: &program.code.texts,
            vars: numbers.first_chunk_mut().expect("every program has registers for the variables"),
            out: &mut self.spare,
            stream: site.stream.map_or(&mut unseeded, |stream| &mut self.streams[stream]),
            steps,
        };
        let outcome = match site.callee {
            Callee::Host(index) => program.hosts[index](context, &mut call),
            Callee::Pure(code) => code(&mut call),
        };
        let steps = call.steps.min(i32::MAX as usize);
        if let Some(register) = site.edits {
            mem::swap(&mut self.spare, &mut self.rings[usize::from(register)]);
        }

        let value = outcome?;
        self.described += if site.describes { steps } else { 0 };
        if site.gives_number {
            numbers[usize::from(out)] = value;
        } else if site.gives_ring {
            if matches!(site.callee, Callee::Pure(_)) {
                self.surcharge += surcharge::MADE * self.spare.values.len() as u64;
            }
            self.spare.origin = site.origin.or(self.spare.origin);
            mem::swap(&mut self.spare, &mut self.rings[usize::from(out)]);
        }
        Ok(steps)
    }

    /// `address` is that of the instruction.
    #[inline(never)]
    pub fn apply(&mut self, code: &Code, op: RingOp, address: usize, numbers: &mut [f64]) -> Result<usize, Refusal> {
        let ring_at = |register: Reg| &self.rings[usize::from(register)];
        let number_at = |register: Reg| numbers[usize::from(register)];
        let spare = &mut self.spare;
        let out = match op {
            RingOp::Copy { out, ring } => {
                spare.copy_from(ring_at(ring));
                out
            }
            RingOp::Lift { out, a } => {
                spare.hold(finite(number_at(a))?, Shape::Number);
                out
            }
            RingOp::Row { out, a } => {
                let row = code.rows.get(number_at(a) as usize).ok_or("this is not an element of the ring")?;
                spare.copy_from(ring_at(*row));
                out
            }
            RingOp::Map { code: index, out, ring } => {
                self.surcharge += surcharge::elementwise(code.blame[address].1, &[&ring_at(ring).values]);
                spare.map(ring_at(ring), code.unary[usize::from(index)])?;
                out
            }
            RingOp::Zip { code: index, out, a, b } => {
                self.surcharge +=
                    surcharge::elementwise(code.blame[address].1, &[&ring_at(a).values, &ring_at(b).values]);
                spare.zip(ring_at(a), ring_at(b), code.binary[usize::from(index)])?;
                out
            }
            RingOp::Plus { out, a, b } => {
                spare.plus(ring_at(a), ring_at(b))?;
                out
            }
            RingOp::Resolve { domain, out, ring } => {
                let named = &code.domains[usize::from(domain)].by_text;
                spare.resolve(ring_at(ring), &mut |key| named.get(key).copied().flatten())?;
                out
            }
            RingOp::Parsed { table, out, a } => {
                let table = &code.patterns[usize::from(table)];
                match table.binary_search_by_key(&(number_at(a) as usize), |(key, _)| *key) {
                    Ok(found) => spare.copy_from(&table[found].1),
                    Err(_) => spare.clear(),
                }
                out
            }
            RingOp::Single { out, ring } => {
                numbers[usize::from(out)] = ring_at(ring).single()?;
                return Ok(0);
            }
            RingOp::Set { ring, index, a } => {
                return self.rings[usize::from(ring)].set(number_at(index), number_at(a)).map(|()| 0);
            }
            RingOp::Save { frame } => return self.save(&code.frames[usize::from(frame)], numbers),
            RingOp::Restore { frame } => return Ok(self.restore(&code.frames[usize::from(frame)], numbers)),
        };
        let steps = self.spare.values.len();
        mem::swap(&mut self.spare, &mut self.rings[usize::from(out)]);
        Ok(steps)
    }

    fn save(&mut self, frame: &Frame, numbers: &[f64]) -> Result<usize, Refusal> {
        let rings = frame.rings.iter().map(|&register| &self.rings[usize::from(register)]);
        let size = frame.numbers.len() + rings.clone().map(|ring| ring.values.len() + 2).sum::<usize>();
        if self.saved.len() + size > self.saved.capacity() {
            return Err("the recursion is too deep for the rings that it holds".into());
        }
        self.saved.extend(frame.numbers.iter().map(|&register| numbers[usize::from(register)]));
        for ring in rings {
            self.saved.extend_from_slice(&ring.values);
            self.saved.extend([ring.values.len() as f64, f64::from(ring.shape as u8)]);
        }
        Ok(size)
    }

    fn restore(&mut self, frame: &Frame, numbers: &mut [f64]) -> usize {
        let before = self.saved.len();
        for &register in frame.rings.iter().rev() {
            let ring = &mut self.rings[usize::from(register)];
            let shape = self.saved.pop().unwrap_or(0.0) as u8;
            let length = self.saved.pop().unwrap_or(0.0) as usize;
            ring.clear();
            let start = self.saved.len() - length;
            ring.values.extend(self.saved.drain(start..));
            ring.shape =
                [Shape::Ring, Shape::Pattern].into_iter().find(|it| *it as u8 == shape).unwrap_or(Shape::Number);
        }
        for &register in frame.numbers.iter().rev() {
            numbers[usize::from(register)] = self.saved.pop().unwrap_or(0.0);
        }
        before - self.saved.len()
    }
}
