//! Puts the nodes in order and gives them registers. Those that depend on each other, through `state`, form a loop that
//! runs frame by frame. Every other node is one instruction over all frames.

use super::node::{Id, Kind, Node};
use crate::patch::{
    Instruction, Loop, MOST_SITES, Move, OPERANDS, Op, Patch, Precision, Register, Site, Step, Word, WordKind,
};
use pathfinding::directed::strongly_connected_components::strongly_connected_components_from;
use std::collections::{HashMap, HashSet};

/// The seconds that all the delays of one voice can hold.
const ALL_DELAYS: f64 = 30.0;

/// The groups of nodes that depend on each other, among those that `roots` depend on. Each comes after all that it
/// takes from, and soon after, so that few registers are in use at once.
pub fn components(roots: &[Id], operands: impl Fn(Id) -> Vec<Id>) -> Vec<Vec<Id>> {
    let mut groups =
        strongly_connected_components_from(&Id::MAX, |id| if *id == Id::MAX { roots.to_vec() } else { operands(*id) });
    groups.retain(|group| group[..] != [Id::MAX]);
    groups
}

pub fn build(nodes: &[Node], output: Id) -> Result<Patch, String> {
    // Large registers are numbered after the small ones, so a first pass has to count those.
    let patch = Scheduler::run(nodes, output, 0);
    let seconds: f64 = patch.lines.iter().sum();
    if patch.sites.len() > MOST_SITES {
        Err(format!(
            "this function has over {MOST_SITES} units and names in `state`, with its loops and calls written out"
        ))
    } else if seconds > ALL_DELAYS {
        Err(format!(
            "the delays of this function can hold {seconds:.1} seconds, and the limit is {ALL_DELAYS}: bound their \
             times, as with `min(time, 0.1)`"
        ))
    } else if patch.small + patch.large.len() > Register::MAX.into() {
        Err("this function has too many numbers to run for each sample".into())
    } else {
        Ok(Scheduler::run(nodes, output, patch.small))
    }
}

fn index_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> u16 {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    }) as u16
}

struct Scheduler<'a> {
    nodes: &'a [Node],
    patch: Patch,
    first_large: usize,
    /// For each node: a small register if it is fixed, and otherwise a large one while it is needed.
    registers: Vec<Option<Register>>,
    /// For each node with a site: its first small register of state, or else its delay line or its shaper.
    states: Vec<Register>,
    users: Vec<Vec<Id>>,
    /// How many uses of each node are still to come.
    pending: Vec<usize>,
    free: Vec<(Register, Precision)>,
}

impl<'a> Scheduler<'a> {
    fn run(nodes: &'a [Node], output: Id, first_large: usize) -> Patch {
        let live = components(&[output], |id| nodes[id].operands.clone()).concat();
        let mut users = vec![Vec::new(); nodes.len()];
        users[output].push(Id::MAX);
        live.iter().for_each(|id| nodes[*id].operands.iter().for_each(|operand| users[*operand].push(*id)));
        let mut this = Self {
            nodes,
            patch: Patch::default(),
            first_large,
            registers: vec![None; nodes.len()],
            states: vec![0; nodes.len()],
            pending: users.iter().map(Vec::len).collect(),
            users,
            free: Vec::new(),
        };
        this.patch.rate = this.small(Precision::Double);
        let (fixed, moving): (Vec<Id>, Vec<Id>) = live.iter().partition(|id| nodes[**id].is_fixed);
        fixed.into_iter().for_each(|id| this.set_up(id));
        let mut in_order = moving.clone();
        in_order.sort_unstable();
        in_order.into_iter().for_each(|id| this.give_state(id));
        this.patch.steps = this.steps(&moving, &HashSet::new());
        this.patch.output = this.large(output);
        this.patch
    }

    fn small(&mut self, precision: Precision) -> Register {
        self.patch.small += precision.lines();
        (self.patch.small - precision.lines()) as Register
    }

    /// The register of a node outside any loop.
    fn large(&mut self, id: Id) -> Register {
        let precision = self.nodes[id].precision;
        *self.registers[id].get_or_insert_with(|| match self.free.iter().rposition(|free| free.1 == precision) {
            Some(index) => self.free.remove(index).0,
            None => {
                self.patch.large.push(precision);
                (self.first_large + self.patch.large.len() - 1) as Register
            }
        })
    }

    /// Counts one use of a node as done.
    fn release(&mut self, id: Id) {
        self.pending[id] -= 1;
        if self.pending[id] == 0 && !self.nodes[id].is_fixed {
            self.free.extend(self.registers[id].map(|register| (register, self.nodes[id].precision)));
        }
    }

    fn set_up(&mut self, id: Id) {
        let Node { kind, precision, .. } = self.nodes[id];
        let register = if kind == Kind::Rate { self.patch.rate } else { self.small(precision) };
        self.registers[id] = Some(register);
        match kind {
            Kind::Rate => {}
            Kind::Constant(bits) => self.patch.constants.push((register, precision, bits)),
            _ => {
                let instruction = self.instruction(id, register, Self::large);
                self.patch.setup.push(instruction);
            }
        }
    }

    fn give_state(&mut self, id: Id) {
        let Node { kind, site: Some((path, state)), .. } = self.nodes[id] else { return };
        let (first, mut line, mut shaper) = (self.patch.words.len(), None, None);
        self.states[id] = self.patch.small as Register;
        let words = match kind {
            Kind::Op(Op::Unit(unit)) => unit.words(),
            Kind::Delay(longest) => {
                line = Some(self.patch.lines.len());
                self.states[id] = self.patch.lines.len() as Register;
                self.patch.lines.push(f64::from_bits(longest));
                &[]
            }
            Kind::Op(Op::Shape(_)) => {
                shaper = Some(self.patch.shapers);
                self.states[id] = self.patch.shapers as Register;
                self.patch.shapers += 1;
                &[]
            }
            _ => &[WordKind::Double],
        };
        for &kind in words {
            let register = self.small(if kind == WordKind::Double { Precision::Double } else { Precision::Single });
            self.patch.words.push(Word { register, kind });
        }
        self.patch.sites.push(Site { path, kind: state, words: first..self.patch.words.len(), line, shaper });
    }

    fn instruction(
        &mut self,
        id: Id,
        out: Register,
        mut register: impl FnMut(&mut Self, Id) -> Register,
    ) -> Instruction {
        let node = &self.nodes[id];
        let op = match node.kind {
            Kind::Constant(_) | Kind::Rate => unreachable!("these are filled in, and have no instruction"),
            Kind::Formula(formula) => Op::Formula(formula),
            Kind::Function(function) => Op::Function(index_in(&mut self.patch.functions, function)),
            Kind::Input(input) => Op::Input(index_in(&mut self.patch.inputs, input)),
            Kind::Read(sample) => Op::Read(index_in(&mut self.patch.samples, sample)),
            Kind::Delay(_) => Op::Delay(self.states[id]),
            Kind::Op(op) => op,
        };
        self.patch.reads_terrain |= op == Op::Cell;
        let given: Vec<_> = node.operands.iter().map(|operand| register(self, *operand)).collect();
        let mut operands = [given.first().copied().unwrap_or(0); OPERANDS];
        operands[..given.len()].copy_from_slice(&given);
        Instruction { op, precision: node.precision, out, operands, state: self.states[id] }
    }

    /// `tapped` are delays that are read before their sound is known.
    fn steps(&mut self, ids: &[Id], tapped: &HashSet<Id>) -> Vec<Step> {
        let (nodes, among) = (self.nodes, HashSet::<_>::from_iter(ids));
        let takes = |id: Id| &nodes[id].operands[usize::from(tapped.contains(&id))..];
        let mut steps = Vec::new();
        for group in components(ids, |id| takes(id).iter().copied().filter(|it| among.contains(it)).collect()) {
            let inside = HashSet::<_>::from_iter(group.iter().copied());
            let can_be_tapped =
                |id: &Id| matches!(nodes[*id].kind, Kind::Delay(_)) && !inside.contains(&nodes[*id].operands[1]);
            let delays: Vec<Id> = group.iter().copied().filter(can_be_tapped).collect();
            match group[..] {
                [id] if tapped.contains(&id) => {
                    let (out, delay) = (self.large(id), self.large(takes(id)[0]));
                    let tap = self.instruction(id, out, |_, _| delay);
                    steps.push(Step::Whole(Instruction { op: Op::Tap(self.states[id]), ..tap }));
                }
                [id] if !takes(id).contains(&id) => {
                    let out = self.large(id);
                    steps.push(Step::Whole(self.instruction(id, out, Self::large)));
                }
                _ if tapped.is_empty() && !delays.is_empty() => {
                    steps.push(self.echo(&group, &delays));
                    continue;
                }
                _ => steps.push(Step::Loop(self.feedback(&group))),
            }
            group.iter().flat_map(|id| takes(*id)).for_each(|operand| self.release(*operand));
        }
        steps
    }

    fn echo(&mut self, group: &[Id], delays: &[Id]) -> Step {
        let (nodes, short) = (self.nodes, self.feedback(group));
        // The steps run several times, so what comes in or goes out keeps its register throughout.
        let ends = group.iter().flat_map(|id| &nodes[*id].operands).chain(group);
        let held: Vec<Id> = ends.copied().filter(|id| self.registers[*id].is_some()).collect();
        held.iter().for_each(|id| self.pending[*id] += 1);
        let mut long = self.steps(group, &delays.iter().copied().collect());
        for &id in delays {
            let sound = self.large(nodes[id].operands[0]);
            let feed = self.instruction(id, sound, |_, _| sound);
            long.push(Step::Whole(Instruction { op: Op::Feed(self.states[id]), ..feed }));
            self.release(nodes[id].operands[0]);
        }
        let delays = delays.iter().map(|id| self.large(nodes[*id].operands[1])).collect();
        held.into_iter().for_each(|id| self.release(id));
        Step::Echo { delays, long, short }
    }

    fn feedback(&mut self, group: &[Id]) -> Loop {
        let (nodes, inside) = (self.nodes, HashSet::<_>::from_iter(group.iter().copied()));
        let is_state = |id: &Id| nodes[*id].kind == Kind::Op(Op::Previous) && inside.contains(id);
        let mut states: Vec<Id> = group.iter().copied().filter(is_state).collect();
        states.sort_unstable();
        let leads_to = |id: Id| nodes[id].operands.iter().copied().filter(|it| inside.contains(it) && !is_state(it));
        let nexts = Vec::from_iter(states.iter().flat_map(|state| leads_to(*state)));
        let order = components(&nexts, |id| leads_to(id).collect()).concat();
        let turns = HashMap::<_, _>::from_iter(order.iter().copied().zip(0usize..));

        let mut feedback = Loop::default();
        let mut small: HashMap<Id, Register> = states.iter().map(|id| (*id, self.states[*id])).collect();
        for &state in &states {
            let next = nodes[state].operands[0];
            let is_done_with = |user: &Id| turns.get(user).is_some_and(|turn| Some(turn) <= turns.get(&next));
            let is_simple = matches!(nodes[next].kind, Kind::Formula(_)) && !small.contains_key(&next);
            if is_simple && self.users[state].iter().all(is_done_with) {
                // Nothing needs the old value any more, so the new one is written over it.
                small.insert(next, self.states[state]);
            }
        }
        for &id in &order {
            let out = small.get(&id).copied().unwrap_or_else(|| self.small(nodes[id].precision));
            small.insert(id, out);
            let instruction = self.instruction(id, out, |this, operand| {
                *small.entry(operand).or_insert_with(|| {
                    let (from, precision) = (this.large(operand), nodes[operand].precision);
                    if nodes[operand].is_fixed {
                        return from;
                    }
                    let to = this.small(precision);
                    feedback.fetches.push(Move { from, to, precision });
                    to
                })
            });
            feedback.body.push(instruction);
        }
        for &id in states.iter().chain(&order) {
            if self.users[id].iter().any(|user| !inside.contains(user)) {
                feedback.puts.push(Move { from: small[&id], to: self.large(id), precision: nodes[id].precision });
            }
        }
        let precision = Precision::Double;
        for &state in &states {
            let (next, to) = (nodes[state].operands[0], self.states[state]);
            let from = small[&next];
            if from != to && is_state(&next) {
                // That one may be written over first.
                let spare = self.small(precision);
                feedback.keeps.insert(0, Move { from, to: spare, precision });
                feedback.keeps.push(Move { from: spare, to, precision });
            } else if from != to {
                feedback.keeps.push(Move { from, to, precision });
            }
        }
        feedback
    }
}
