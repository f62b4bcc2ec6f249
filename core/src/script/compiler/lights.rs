//! Finds where each element of a ring that a function has rearranged is written, for the editor to light it.

use super::state::Compiler;
use crate::notation::Mark;
use crate::script::ring::{Origin, Ring, Shape};

/// The number of the first element, far from any that a snippet would join to a ring.
const FIRST: f64 = 1e15;

impl Compiler<'_> {
    /// The origin of the constant ring that a function gave for these arguments.
    ///
    /// `again` runs the function on rings whose elements are their own numbers, which shows where it puts each. One that
    /// goes by the values, as `sort` does, puts them elsewhere; its elements are then looked for by value.
    pub(super) fn trace(
        &mut self,
        result: &Ring,
        arguments: Vec<Ring>,
        again: impl Fn(&mut Self, &[Ring]) -> Option<Ring>,
    ) -> Option<Origin> {
        arguments.iter().find_map(|ring| ring.origin)?;
        let mut elements: Vec<(f64, Mark)> = Vec::new();
        let mut numbered = Vec::new();
        for ring in arguments.iter().filter(|ring| ring.shape == Shape::Ring) {
            let first = elements.len();
            let mark =
                |index| ring.origin.and_then(|origin| origin.mark(&self.out.code.literals, index)).unwrap_or_default();
            elements.extend(ring.values.iter().enumerate().map(|(index, value)| (*value, mark(index))));
            numbered.push(first..elements.len());
        }
        // The counts of `repeat` are a ring too, and must stay as they are. So the first ring is also tried alone.
        let renumber = |count: usize| {
            let mut rings = arguments.clone();
            for (ring, numbers) in rings.iter_mut().filter(|ring| ring.shape == Shape::Ring).zip(&numbered).take(count)
            {
                ring.values.clear();
                ring.values.extend(numbers.clone().map(|number| FIRST + number as f64));
            }
            rings
        };
        let traced = [usize::MAX, 1].into_iter().find_map(|count| {
            let numbers = again(self, &renumber(count)).filter(|ring| ring.values.len() == result.values.len())?;
            let mark = |(number, value): (&f64, &f64)| match elements.get((number - FIRST) as usize) {
                _ if number == value => Some(Mark::NONE),
                found => found.filter(|(written, _)| *number >= FIRST && written == value).map(|(_, mark)| *mark),
            };
            numbers.values.iter().zip(result.values.iter()).map(mark).collect::<Option<Vec<Mark>>>()
        });
        let marks = traced.unwrap_or_else(|| {
            self.spend(result.values.len() * elements.len() / 64);
            let find = |value: &f64| elements.iter().find(|(written, _)| written == value).map(|(_, mark)| *mark);
            result.values.iter().map(|value| find(value).unwrap_or_default()).collect()
        });
        self.out.code.literals.push(marks);
        Some(Origin::new(self.out.code.literals.len() as u32 - 1))
    }
}
