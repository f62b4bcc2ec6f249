//! Finds whether a program's *descriptions* are the same in every run.
//!
//! A description is a call that only tells the host something, and that the rest of the code cannot see. If every run
//! makes the same ones with the same arguments, the host can keep those of one run and have the next runs skip them.
//!
//! The analysis follows which registers *vary* from run to run along every path through the code. It errs towards varying.

use super::call::{Operand, VARS};
use super::op::{Op, Reg, RingOp};
use super::program::{Callee, Code, Program};

/// Code with more instructions times registers than this is not looked at, which bounds the time and the memory.
const LARGEST: usize = 1 << 20;

impl<C> Program<C> {
    /// Says which rows of the host's library are descriptions.
    pub fn mark_descriptions(&mut self, is_description: impl Fn(usize) -> bool) {
        self.code.sites.iter_mut().for_each(|site| site.describes = site.row.is_some_and(&is_description));
    }

    /// Whether all runs make the same descriptions, as long as these variables of the host's keep their values.
    pub fn describes_alike(&self, steady_vars: &[usize]) -> bool {
        let code = &self.code;
        let places = code.numbers.len() + code.rings.len() + code.streams.len();
        if code.ops.len() * places > LARGEST || code.ops.iter().any(|op| matches!(op, Op::Enter { .. })) {
            return false;
        }
        let effects = Vec::from_iter(code.ops.iter().map(|op| Effect::of(*op, code)));
        let mut first = vec![false; places];
        (0..VARS).for_each(|var| first[var] = !steady_vars.contains(&var));
        code.kept_rings.iter().for_each(|ring| first[code.numbers.len() + usize::from(*ring)] = true);

        // Whether each instruction may run in one run and not in another, or more often.
        let mut is_unsure = vec![false; code.ops.len()];
        let mut before = vec![None; code.ops.len()];
        before[0] = Some(first);
        let mut waiting = std::collections::BTreeSet::from([0]);
        while let Some(address) = waiting.pop_first() {
            let (effect, Some(mut varies)) = (&effects[address], before[address].clone()) else { continue };
            let reads_varying = effect.is_live || effect.reads.iter().any(|place| varies[*place]);
            if effect.describes && (reads_varying || is_unsure[address]) {
                return false;
            }
            if reads_varying && let Some(to) = effect.jump {
                let newly =
                    reach(address, to, code, &effects).filter(|at| !std::mem::replace(&mut is_unsure[*at], true));
                waiting.extend(newly);
            }
            // The host's own calls can change its variables at any time.
            effect
                .writes
                .iter()
                .for_each(|place| varies[*place] = reads_varying || is_unsure[address] || *place < VARS);
            for next in effect.jump.into_iter().chain(effect.goes_on.then_some(address + 1)) {
                let Some(known) = before.get_mut(next) else { continue };
                let mut has_grown = known.is_none();
                for (known, now) in known.get_or_insert_with(|| varies.clone()).iter_mut().zip(&varies) {
                    has_grown |= *now && !std::mem::replace(known, true);
                }
                waiting.extend(has_grown.then_some(next));
            }
        }
        true
    }
}

/// The instructions that depend on whether a jump is taken: those that it passes, and those that their own jumps pass.
fn reach(from: usize, to: usize, code: &Code, effects: &[Effect]) -> std::ops::Range<usize> {
    let mut reach = to.min(from + 1)..to.max(from + 1);
    loop {
        let mut wider = reach.clone();
        for address in reach.clone() {
            let to = if matches!(code.ops[address], Op::Stop) { Some(code.ops.len()) } else { effects[address].jump };
            wider = to.map_or(wider.clone(), |to| wider.start.min(to)..wider.end.max(to));
        }
        if wider == reach {
            return reach;
        }
        reach = wider;
    }
}

/// What one instruction does. Places count the number registers, then the rings, then the streams of chance.
#[derive(Default)]
struct Effect {
    reads: Vec<usize>,
    writes: Vec<usize>,
    /// Whether it reads anything outside the registers.
    is_live: bool,
    describes: bool,
    jump: Option<usize>,
    goes_on: bool,
}

impl Effect {
    fn of(op: Op, code: &Code) -> Self {
        let number = usize::from;
        let ring = |register: Reg| code.numbers.len() + usize::from(register);
        let rows = || code.rows.iter().copied().map(ring);
        let plain = |writes: &[usize], reads: &[usize]| Self {
            reads: reads.into(),
            writes: writes.into(),
            goes_on: true,
            ..Self::default()
        };
        let branch = |to: u16, reads: &[usize]| Self { jump: Some(to.into()), ..plain(&[], reads) };
        match op {
            Op::Move { out, a } | Op::Unary { out, a, .. } | Op::Store { var: out, a } => {
                plain(&[number(out)], &[number(a)])
            }
            Op::Add { out, a, b }
            | Op::Subtract { out, a, b }
            | Op::Multiply { out, a, b }
            | Op::Divide { out, a, b }
            | Op::Modulo { out, a, b }
            | Op::Binary { out, a, b, .. } => plain(&[number(out)], &[number(a), number(b)]),
            Op::LoadMemory { out, .. } | Op::LoadShared { out, .. } => {
                Self { is_live: true, ..plain(&[number(out)], &[]) }
            }
            Op::StoreMemory { .. } | Op::StoreShared { .. } => plain(&[], &[]),
            Op::Length { out, ring: of } | Op::Ring(RingOp::Single { out, ring: of }) => {
                plain(&[number(out)], &[ring(of)])
            }
            Op::Index { out, ring: of, index, .. } => plain(&[number(out)], &[ring(of), number(index)]),
            Op::Call { out, site } => {
                let site = &code.sites[usize::from(site)];
                let stream = site.stream.map(|stream| code.numbers.len() + code.rings.len() + stream);
                let both = site.edits.map(ring).into_iter().chain(stream);
                let mut reads = Vec::from_iter(site.receiver.map(number).into_iter().chain(both.clone()));
                for operand in &site.operands {
                    match *operand {
                        Operand::Number(it) | Operand::Pitch(it) | Operand::Text(it) => reads.push(number(it)),
                        Operand::Ring(it) => reads.push(ring(it)),
                        Operand::Rings(it) => reads.extend(rows().chain([ring(it)])),
                    }
                }
                let given = site.gives_number.then(|| number(out)).or(site.gives_ring.then(|| ring(out)));
                let is_live = matches!(site.callee, Callee::Host(_)) && !site.describes;
                Self {
                    reads,
                    writes: both.chain(given).collect(),
                    is_live,
                    describes: site.describes,
                    ..plain(&[], &[])
                }
            }
            Op::Ring(
                RingOp::Copy { out, ring: of }
                | RingOp::Map { out, ring: of, .. }
                | RingOp::Resolve { out, ring: of, .. },
            ) => plain(&[ring(out)], &[ring(of)]),
            Op::Ring(RingOp::Lift { out, a } | RingOp::Parsed { out, a, .. }) => plain(&[ring(out)], &[number(a)]),
            Op::Ring(RingOp::Row { out, a }) => plain(&[ring(out)], &Vec::from_iter(rows().chain([number(a)]))),
            Op::Ring(RingOp::Set { ring: of, index, a }) => plain(&[ring(of)], &[ring(of), number(index), number(a)]),
            Op::Ring(RingOp::Zip { out, a, b, .. } | RingOp::Plus { out, a, b }) => {
                plain(&[ring(out)], &[ring(a), ring(b)])
            }
            Op::Jump { to } | Op::Repeat { to } => Self { goes_on: false, ..branch(to, &[]) },
            Op::IfTrue { a, to, .. } => branch(to, &[number(a)]),
            Op::IfLess { a, b, to, .. } | Op::IfAtMost { a, b, to, .. } | Op::IfEqual { a, b, to, .. } => {
                branch(to, &[number(a), number(b)])
            }
            Op::Skip { counter, limit, to } => branch(to, &[number(counter), number(limit)]),
            Op::Next { counter, limit, to } => {
                Self { writes: vec![number(counter)], ..branch(to, &[number(counter), number(limit)]) }
            }
            // Code with a recursive function is not looked at.
            Op::Enter { .. } | Op::Leave | Op::Ring(RingOp::Save { .. } | RingOp::Restore { .. }) => Self::default(),
            Op::Throw | Op::Stop => Self::default(),
        }
    }
}
