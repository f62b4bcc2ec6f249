//! The terrain as it stands now, with what snippets have painted on it.
//!
//! A reset or a change of terrain may have millions of painted cells to deal with. Only so many are done at once, and
//! the rest chunk by chunk: a large canvas is exchanged for a clean spare, and old paint is carried over in parts.

use std::sync::Arc;

use super::canvas::Canvas;
use crate::betablocker::{Memory, byte};
use crate::state::State;
use crate::terrain::{Field, Terrain};

/// Painted cells that a reset or a swap deals with at once, and that each later chunk does.
const AT_ONCE: usize = 1 << 17;
const PER_CHUNK: usize = 1 << 15;

/// A terrain, and the paint on it.
#[derive(Clone)]
pub struct Ground {
    terrain: Arc<Terrain>,
    /// A copy to paint on, in a scene that can paint.
    canvas: Option<Canvas>,
    /// Another, if the terrain is large. It is clean, or is being wiped.
    spare: Option<Canvas>,
    /// An earlier terrain, with the paint that has yet to be carried over. It stays here to be freed with the rest.
    earlier: Option<(Arc<Terrain>, Canvas)>,
    walls: bool,
    storey: Option<(f64, f64)>,
}

impl Ground {
    /// Paint is ignored unless it is `paintable`.
    pub fn new(terrain: Arc<Terrain>, walls: bool, storey: Option<(f64, f64)>, paintable: bool) -> Self {
        let canvas = paintable.then(|| Canvas::new(terrain.field()));
        let spare = canvas.as_ref().filter(|_| terrain.field().cells().len() > 2 * AT_ONCE).cloned();
        Self { terrain, canvas, spare, earlier: None, walls, storey }
    }

    /// As it was loaded.
    pub fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    /// Its cells, with the paint.
    #[inline]
    pub fn field(&self) -> &Field {
        self.canvas.as_ref().map_or(self.terrain.field(), |canvas| &canvas.field)
    }

    /// Whether high cells stop agents and sound.
    pub fn has_walls(&self) -> bool {
        self.walls
    }

    /// The heights of a room's floor and ceiling, in cells.
    pub fn storey(&self) -> Option<(f64, f64)> {
        self.storey
    }

    /// Whether its cells can change.
    pub fn is_paintable(&self) -> bool {
        self.canvas.is_some()
    }

    /// Sets a cell, by its index in the field.
    pub fn paint(&mut self, index: usize, value: f32) {
        self.canvas.iter_mut().for_each(|canvas| canvas.paint(index, value));
    }

    /// The first [`PAINTED`](super::PAINTED) cells to have been painted: index and value.
    pub fn painted(&self) -> impl Iterator<Item = (u32, f32)> {
        self.canvas.iter().flat_map(Canvas::listed)
    }

    /// Once per chunk: goes on with what a reset or a swap has left to do.
    #[inline]
    pub fn tidy(&mut self) {
        if let Some(spare) = self.spare.as_mut().filter(|spare| spare.count > 0) {
            spare.wipe(self.terrain.field(), PER_CHUNK, |_, _| {});
        }
        self.carry_over(PER_CHUNK);
    }

    /// Keeps old paint wherever the terrain under it has not changed, and no newer paint covers it.
    #[inline]
    fn carry_over(&mut self, most: usize) {
        let (Some((terrain, old)), Some(canvas)) = (&mut self.earlier, &mut self.canvas) else { return };
        let (before, now) = (terrain.field(), self.terrain.field());
        old.wipe(before, most, |index, value| {
            if now.cells()[index] == before.cells()[index] && !canvas.is_painted(index) {
                canvas.paint(index, value);
            }
        });
    }
}

impl State for Ground {
    fn heap_bytes(&self) -> usize {
        let earlier = self.earlier.iter().map(|(_, canvas)| canvas);
        self.canvas.iter().chain(&self.spare).chain(earlier).map(Canvas::heap_bytes).sum()
    }

    fn reset(&mut self) {
        self.earlier.iter_mut().for_each(|(_, old)| old.count = 0);
        let Some(canvas) = &mut self.canvas else { return };
        if let Some(spare) = self.spare.as_mut().filter(|spare| canvas.count > AT_ONCE.max(spare.count)) {
            std::mem::swap(canvas, spare);
        }
        canvas.wipe(self.terrain.field(), usize::MAX, |_, _| {});
    }

    /// Keeps the paint wherever the terrain under it has not changed, so that one brush stroke does not wipe it.
    fn adopt(&mut self, old: &mut Self) {
        if Arc::ptr_eq(&self.terrain, &old.terrain) && old.canvas.is_some() {
            std::mem::swap(self, old);
            std::mem::swap(&mut self.walls, &mut old.walls);
            std::mem::swap(&mut self.storey, &mut old.storey);
        } else if self.terrain.kind() == old.terrain.kind() && self.field().size() == old.field().size() {
            old.carry_over(usize::MAX);
            if self.canvas.is_some() && self.earlier.is_none() {
                self.earlier = old.canvas.take().map(|canvas| (old.terrain.clone(), canvas));
                self.carry_over(AT_ONCE);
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
