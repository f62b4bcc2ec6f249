//! `mem`: all that one copy of an agent keeps between runs.

use super::program::Program;
use super::ring::{Ring, Shape};
use crate::state::State;

/// The `mem` of one copy, for one program. Only [`Memory::new`] allocates.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    pub(super) numbers: Vec<f64>,
    pub(super) rings: Vec<Ring>,
}

impl Memory {
    /// With nothing set.
    pub fn new<C>(program: &Program<C>) -> Self {
        let rings = program.code.kept_rings.iter().map(|_| Ring::with_room()).collect();
        let mut memory = Self { numbers: vec![0.0; program.code.kept_numbers()], rings };
        memory.reset();
        memory
    }

    /// Takes the values of another memory of the same program.
    pub fn copy_from(&mut self, other: &Self) {
        self.numbers.iter_mut().zip(&other.numbers).for_each(|(mine, theirs)| *mine = *theirs);
        self.rings.iter_mut().zip(&other.rings).for_each(|(mine, theirs)| mine.copy_from(theirs));
    }

    /// Takes, by name, what `old` held under `old_program`. A ring that `program` treats as a number leaves its first
    /// element. Other names start afresh, as do those that change between text and number.
    pub fn adopt_by_name<C>(&mut self, old: &Self, program: &Program<C>, old_program: &Program<C>) {
        self.reset();
        let before = &old_program.code.kept;
        for kept in &program.code.kept {
            let Ok(found) = before.binary_search_by(|other| other.name.cmp(&kept.name)) else { continue };
            let was = &before[found];
            if was.is_text != kept.is_text {
                continue;
            }
            let (values, shape) = if was.is_ring {
                (&old.rings[was.slot].values[..], old.rings[was.slot].shape)
            } else {
                let value = &old.numbers[was.slot..=was.slot];
                (value, if value[0] == 0.0 { Shape::Unset } else { Shape::Number })
            };
            // Each program numbers its own texts.
            let mut values = values.iter().map(|&value| {
                let key = || program.code.texts.iter().position(|text| text == old_program.text(value));
                if kept.is_text { key().unwrap_or(0) as f64 } else { value }
            });
            if kept.is_ring {
                let ring = &mut self.rings[kept.slot];
                ring.edit().extend(values);
                ring.shape = shape;
            } else {
                self.numbers[kept.slot] = values.next().unwrap_or(0.0);
            }
        }
    }
}

impl State for Memory {
    fn reset(&mut self) {
        self.numbers.fill(0.0);
        self.rings.iter_mut().for_each(|ring| ring.hold(0.0, Shape::Unset));
    }

    /// For a memory of the same program.
    fn adopt(&mut self, old: &mut Self) {
        self.copy_from(old);
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.numbers[..]) + self.rings.len() * Ring::FULL_BYTES
    }
}
