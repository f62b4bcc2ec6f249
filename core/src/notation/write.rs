//! Builds a pattern from the leaves up: first the children, then the branch that holds them.

use super::measure::Excess;
use super::tree::{Atom, Branch, Node, Pattern, UNIT_WEIGHT};
use crate::limits::RING;

/// Writes a pattern into a buffer, which never grows past the length of a ring. So it does not allocate if the buffer
/// has a ring's capacity.
pub struct Writer<'a>(&'a mut Vec<f64>);

impl<'a> Writer<'a> {
    /// Empties the buffer.
    pub fn new(buffer: &'a mut Vec<f64>) -> Self {
        buffer.clear();
        Self(buffer)
    }

    /// Where the next node will start.
    pub fn position(&self) -> usize {
        self.0.len()
    }

    /// The node that starts at a position, if it is the last.
    pub fn since(&self, start: usize) -> Pattern<'_> {
        Pattern::new(self.0.get(start..).unwrap_or_default())
    }

    fn extend(&mut self, numbers: &[f64]) -> Result<(), Excess> {
        if self.0.len() + numbers.len() > RING {
            return Err(Excess::Length);
        }
        self.0.extend_from_slice(numbers);
        Ok(())
    }

    /// Adds one value.
    pub fn atom(&mut self, atom: Atom) -> Result<(), Excess> {
        let (head, value) = atom.pack();
        self.extend(&[head])?;
        self.extend(value.as_slice())
    }

    /// Adds silence.
    pub fn rest(&mut self) -> Result<(), Excess> {
        self.close(self.position(), Branch::Stack)
    }

    /// Adds a whole pattern.
    pub fn copy(&mut self, pattern: Pattern<'_>) -> Result<(), Excess> {
        if pattern.numbers().is_empty() { self.rest() } else { self.extend(pattern.numbers()) }
    }

    /// Adds a whole pattern, with each atom that can be a value changed.
    pub fn copy_with(&mut self, pattern: Pattern<'_>, change: &mut dyn FnMut(Atom) -> Atom) -> Result<(), Excess> {
        let start = self.position();
        let branch = match pattern.node() {
            Node::Atom(atom) => return self.atom(change(atom)),
            Node::Branch(branch) => branch,
        };
        for (index, child) in pattern.children().enumerate() {
            if index == 0 || branch.has_no_arguments() { self.copy_with(child, change)? } else { self.copy(child)? }
        }
        self.close(start, branch)
    }

    /// Makes the nodes from `start` on the children of a branch.
    pub fn close(&mut self, start: usize, branch: Branch) -> Result<(), Excess> {
        self.extend(&[branch.pack(self.position() - start + 1)])?;
        self.0[start..].rotate_right(1);
        Ok(())
    }

    /// Makes the `count` nodes from `start` on take a cycle each, in turn.
    pub fn alternate(&mut self, start: usize, count: usize) -> Result<(), Excess> {
        self.close(start, Branch::Alternation(count as u64 * UNIT_WEIGHT))
    }

    /// Makes the `count` nodes from `start` on share a cycle.
    pub fn sequence(&mut self, start: usize, count: usize) -> Result<(), Excess> {
        self.close(start, Branch::Sequence(count as u64 * UNIT_WEIGHT))
    }

    /// Checks the finished pattern against the limits.
    pub fn finish(self) -> Result<(), Excess> {
        self.since(0).check()
    }
}
