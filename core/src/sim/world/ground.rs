//! The terrain as it stands now, with what snippets have painted on it.

use std::sync::Arc;

use crate::betablocker::{Memory, byte};
use crate::reserved::Reserved;
use crate::state::State;
use crate::terrain::{Field, Terrain};

/// How many painted cells are listed, for the snapshot and for a quick reset.
pub const PAINTED: usize = 1 << 14;

#[derive(Clone)]
pub struct Ground {
    terrain: Arc<Terrain>,
    /// A copy to paint on, in a scene that can paint.
    canvas: Option<Canvas>,
    walls: bool,
}

#[derive(Clone)]
struct Canvas {
    field: Field,
    painted: Reserved<u32>,
    /// A bit per cell: whether it is in `painted`.
    listed: Vec<u64>,
}

impl Ground {
    pub fn new(terrain: Arc<Terrain>, walls: bool, paintable: bool) -> Self {
        let canvas = paintable.then(|| Canvas {
            field: terrain.field().clone(),
            painted: Reserved::new(PAINTED),
            listed: vec![0; terrain.field().cells().len().div_ceil(64)],
        });
        Self { terrain, canvas, walls }
    }

    pub fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    #[inline]
    pub fn field(&self) -> &Field {
        self.canvas.as_ref().map_or(self.terrain.field(), |canvas| &canvas.field)
    }

    pub fn has_walls(&self) -> bool {
        self.walls
    }

    pub fn is_paintable(&self) -> bool {
        self.canvas.is_some()
    }

    /// Sets a cell, by its index in the field.
    pub fn paint(&mut self, index: usize, value: f32) {
        let Some(canvas) = &mut self.canvas else { return };
        canvas.field.cells_mut()[index] = value;
        let (word, bit) = (&mut canvas.listed[index / 64], 1 << (index % 64));
        if *word & bit == 0 && canvas.painted.len() < PAINTED {
            *word |= bit;
            canvas.painted.push(index as u32);
        }
    }

    /// The first [`PAINTED`] cells to have been painted: index and value.
    pub fn painted(&self) -> impl Iterator<Item = (u32, f32)> {
        self.canvas.iter().flat_map(|canvas| canvas.painted.iter().map(|&at| (at, canvas.field.cells()[at as usize])))
    }
}

impl State for Ground {
    fn heap_bytes(&self) -> usize {
        let bytes = |canvas: &Canvas| {
            size_of_val(canvas.field.cells()) + canvas.painted.heap_bytes() + size_of_val(&canvas.listed[..])
        };
        self.canvas.as_ref().map_or(0, bytes)
    }

    fn reset(&mut self) {
        let Some(canvas) = &mut self.canvas else { return };
        let (cells, original) = (canvas.field.cells_mut(), self.terrain.field().cells());
        if canvas.painted.len() == PAINTED {
            cells.copy_from_slice(original);
        }
        for index in canvas.painted.drain(..).map(|index| index as usize) {
            cells[index] = original[index];
            canvas.listed[index / 64] = 0;
        }
    }

    /// Keeps the paint wherever the terrain under it has not changed, so that one brush stroke does not wipe it.
    fn adopt(&mut self, old: &mut Self) {
        if Arc::ptr_eq(&self.terrain, &old.terrain) && old.canvas.is_some() {
            std::mem::swap(&mut self.canvas, &mut old.canvas);
        } else if self.terrain.kind() == old.terrain.kind() && self.field().size() == old.field().size() {
            for (index, value) in old.painted().map(|(index, value)| (index as usize, value)) {
                if self.terrain.field().cells()[index] == old.terrain.field().cells()[index] {
                    self.paint(index, value);
                }
            }
        }
    }
}

/// For a heap terrain only, which has a cell for each address.
impl Memory for Ground {
    fn read(&self, address: u8) -> u8 {
        byte(self.field().cells()[usize::from(address)].into())
    }

    fn write(&mut self, address: u8, value: u8) {
        self.paint(address.into(), value.into());
    }
}
