//! Which values need 64 bits.
//!
//! Sound needs 32, at twice the speed. But `state` adds up its errors, and `secs` and `beats` grow large. So arithmetic
//! on those is in double precision, as in a snippet, and so is all maths that leads into `state`.

use super::graph::{ONE, ZERO};
use super::node::{Id, Kind, Node};
use super::schedule::components;
use crate::patch::{Formula, Op, Precision, Unit};
use std::collections::HashMap;

/// The nodes that the output depends on, each with its precision and with operands of the precision that it takes.
pub fn assign(nodes: &[Node], output: Id) -> (Vec<Node>, Id) {
    let groups = components(&[output], |id| nodes[id].operands.clone());
    let mut live: Vec<Id> = groups.concat();
    live.sort_unstable();
    let mut nodes = nodes.to_vec();
    widen(&mut nodes, &live);
    fuse(&mut nodes, &groups, output);

    let mut converter = Converter { nodes, known: HashMap::new() };
    for id in live {
        let Node { kind, precision, .. } = converter.nodes[id];
        let mut operands = converter.nodes[id].operands.clone();
        let is_double = |operand: &Id| {
            !converter.nodes[*operand].is_fixed && converter.nodes[*operand].precision == Precision::Double
        };
        if kind == Kind::Formula(Formula::Sine) && precision == Precision::Single && operands.iter().any(is_double) {
            // The whole cycles have to go before the digits do.
            let wide = operands.iter().map(|operand| converter.convert(*operand, Precision::Double)).collect();
            operands = vec![converter.add(id, Kind::Formula(Formula::Wrap), wide, Precision::Double), ONE, ZERO];
        }
        let wanted = match kind {
            Kind::Read(_) => Precision::Double,
            Kind::Op(Op::Unit(_)) => Precision::Single,
            _ => precision,
        };
        converter.nodes[id].operands = operands.iter().map(|operand| converter.convert(*operand, wanted)).collect();
    }
    let output = converter.convert(output, Precision::Single);
    (converter.nodes, output)
}

fn widen(nodes: &mut [Node], live: &[Id]) {
    // Forwards: what is made of exact values, until a function leaves no more digits than a sound has.
    let mut is_exact = vec![false; nodes.len()];
    for &id in live {
        let node = &mut nodes[id];
        let takes_exact = node.operands.iter().any(|operand| is_exact[*operand]);
        let (is_double, gives_exact) = match node.kind {
            _ if node.is_fixed => (true, false),
            Kind::Op(Op::Previous | Op::Secs | Op::Beats) => (true, true),
            Kind::Function(_) => (true, takes_exact),
            Kind::Formula(Formula::Sine | Formula::Tanh | Formula::Exp2 | Formula::Log2) => (false, false),
            Kind::Formula(Formula::Less | Formula::AtMost | Formula::Equal) => (takes_exact, false),
            Kind::Formula(_) => (takes_exact, takes_exact),
            _ => (false, false),
        };
        is_exact[id] = gives_exact;
        node.precision = if is_double { Precision::Double } else { Precision::Single };
    }
    // Backwards: what leads to something that keeps every digit.
    let keeps = |id: &&Id| matches!(nodes[**id].kind, Kind::Op(Op::Previous) | Kind::Read(_) | Kind::Function(_));
    let mut wanted: Vec<Id> = live.iter().filter(keeps).flat_map(|id| nodes[*id].operands.clone()).collect();
    let mut is_seen = vec![false; nodes.len()];
    while let Some(id) = wanted.pop() {
        match nodes[id].kind {
            _ if std::mem::replace(&mut is_seen[id], true) => continue,
            Kind::Formula(_) => wanted.extend(&nodes[id].operands),
            Kind::Op(Op::Unit(Unit::Ramp)) => {}
            _ => continue,
        }
        nodes[id].precision = Precision::Double;
    }
}

/// Makes one instruction of a sum and a product that nothing else uses, unless that would draw it into a feedback loop.
fn fuse(nodes: &mut [Node], groups: &[Vec<Id>], output: Id) {
    let (mut users, mut feedback) = (vec![0; nodes.len()], vec![None; nodes.len()]);
    users[output] = 1;
    for (number, group) in groups.iter().enumerate() {
        for id in group {
            nodes[*id].operands.iter().for_each(|operand| users[*operand] += 1);
            feedback[*id] = (group.len() > 1).then_some(number);
        }
    }
    for &id in groups.iter().flatten() {
        let (Kind::Formula(Formula::Add), &[a, b]) = (nodes[id].kind, &nodes[id].operands[..]) else { continue };
        let fits = |product: Id| {
            let node = &nodes[product];
            (node.kind, users[product], node.is_fixed) == (Kind::Formula(Formula::Multiply), 1, false)
                && (node.precision, feedback[product]) == (nodes[id].precision, feedback[id])
        };
        if let Some((product, rest)) = [(b, a), (a, b)].into_iter().find(|(product, _)| fits(*product)) {
            nodes[id].operands = [&nodes[product].operands[..], &[rest]].concat();
            nodes[id].kind = Kind::Formula(Formula::MultiplyAdd);
        }
    }
}

struct Converter {
    nodes: Vec<Node>,
    /// Each node's twin in the other precision.
    known: HashMap<Id, Id>,
}

impl Converter {
    fn add(&mut self, like: Id, kind: Kind, operands: Vec<Id>, precision: Precision) -> Id {
        self.nodes.push(Node { kind, operands, precision, site: None, ..self.nodes[like] });
        self.nodes.len() - 1
    }

    fn convert(&mut self, id: Id, precision: Precision) -> Id {
        if self.nodes[id].precision == precision {
            return id;
        }
        self.known.get(&id).copied().unwrap_or_else(|| {
            let twin = match self.nodes[id].kind {
                constant @ Kind::Constant(_) => self.add(id, constant, Vec::new(), precision),
                _ => self.add(id, Kind::Op(Op::Convert), vec![id], precision),
            };
            self.known.insert(id, twin);
            twin
        })
    }
}
