//! Records what is known of each call and of each name in `mem` and `world`, for the host to warn by.

use super::scope::Target;
use super::state::Compiler;
use super::table::Row;
use super::value::{Kind, Type, Value};
use crate::script::builtin::Gives;
use crate::script::fault::Span;
use crate::script::usage::{Access, Known, Usage};

impl Compiler<'_> {
    /// `values` are the `arguments` as they are passed. It gives the index of the record, if it makes one.
    pub(super) fn record_usage(&mut self, row: &Row, values: &[Value], arguments: &[(Value, Span)]) -> Option<usize> {
        if !self.out.reachable || row.is_variable() || row.number.is_none() && row.doc.gives != Gives::Ring {
            return None;
        }
        let receivers = usize::from(row.doc.receiver().is_some());
        let known = values.iter().zip(arguments).skip(receivers).map(|(value, (_, span))| self.known(*value, *span));
        let arguments = Vec::from_iter(known);
        self.spend(arguments.iter().map(|known| known.values.as_ref().map_or(0, Vec::len)).sum::<usize>() / 4);
        let Span { place, in_prelude, .. } = self.out.here;
        self.out.code.usages.push(Usage {
            name: row.doc.name,
            row: row.number,
            place,
            in_prelude,
            receiver: values[..receivers].first().and_then(|receiver| receiver.maker),
            rank: if let Gives::Handle(kind) = row.doc.gives { self.ranks.next(kind) } else { 0 },
            repeats: self.repeats.unwrap_or(1),
            is_certain: self.is_unconditional(),
            branch: self.out.open_jumps,
            arguments,
        });
        Some(self.out.code.usages.len() - 1)
    }

    fn known(&self, value: Value, span: Span) -> Known {
        let ring = self.out.ring_of(value).filter(|_| value.ty != Type::Ring(Kind::Row));
        let mut has_names = false;
        let values = match ring.map(|ring| (ring, ring.pattern())) {
            Some((_, Some(pattern))) => (!pattern.has_arithmetic()).then(|| {
                let mut values = Vec::new();
                pattern.each_atom(&mut |atom| {
                    values.extend(atom.value);
                    has_names |= atom.named;
                });
                values
            }),
            Some((ring, None)) => Some(ring.values.to_vec()),
            None => value.as_constant().map(|number| vec![number]),
        };
        let Span { place, in_prelude, .. } = span;
        Known { place, in_prelude, is_pattern: value.ty == Type::PATTERN, has_names, values }
    }

    pub(super) fn note_access(&mut self, target: Target<'_>, writes: bool) {
        let (Target::Kept(name) | Target::Shared(name, _)) = target else { return };
        if writes || self.out.reachable {
            let Span { place, in_prelude, .. } = self.out.here;
            let is_shared = matches!(target, Target::Shared(..));
            self.out.code.accesses.push(Access { name: name.into(), is_shared, writes, place, in_prelude });
        }
    }
}
