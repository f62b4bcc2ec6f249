//! What the renderer tells the simulation.

use crate::betablocker::{Memory, SHARED, SharedHeap, commit_writes};
use crate::state::state;
use crate::warning::Warning;

/// The start of a sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Onset {
    /// The exact frame at which it arrived.
    pub frame: f64,
    /// The amplitude of a sine that would add as much power.
    pub strength: f64,
}

/// What one copy hears.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Heard {
    /// Root mean square.
    pub level: f64,
    /// The strongest onset that has not been taken yet.
    pub onset: Option<Onset>,
    /// Hertz, or 0 if there is none.
    pub pitch: f64,
    /// How periodic the sound is, from 0 to 1.
    pub clarity: f64,
    /// The mean frequency in hertz, weighted by amplitude. 0 in silence.
    pub centroid: f64,
    /// The root mean square in each octave, from 63 Hz to 16 kHz. The first has all that is lower too.
    pub bands: [f32; Heard::BANDS],
    /// Degrees clockwise from up, once anything has been heard.
    pub direction: Option<f32>,
}

impl Heard {
    /// How many octaves it has.
    pub const BANDS: usize = 9;

    /// Takes what was heard in a later chunk. An onset that is waiting gives way only to a stronger one.
    #[inline]
    pub fn update(&mut self, later: Self) {
        let stronger = later.onset.filter(|new| self.onset.is_none_or(|old| new.strength > old.strength));
        *self = Self { onset: stronger.or(self.onset), ..later };
    }

    /// Gives what is heard now. Each onset is given once.
    pub fn take(&mut self) -> Self {
        Self { onset: self.onset.take(), ..*self }
    }
}

/// The simulation owns it, and the renderer writes to it.
#[derive(Clone)]
pub struct Feedback {
    /// By the id of a copy. It ends with the last copy that has ears.
    pub heard: Box<[Heard]>,
    /// The memory that voices write to. Their writes take effect between chunks.
    pub heaps: Box<[SharedHeap; SHARED]>,
    /// The warnings of this chunk, each with its agent. Those that are there come first.
    warnings: [Option<(usize, Warning)>; 16],
}

state!(Feedback { heard: buffer + no_adopt, heaps: nested + swapped, warnings: value + no_adopt });

impl Feedback {
    /// Between two chunks: carries out the voices' writes, also on the terrain if that is a heap.
    #[inline]
    pub fn commit_heaps(&mut self, terrain: Option<&mut impl Memory>) {
        commit_writes(&mut self.heaps, terrain);
    }

    /// For copies with ids under `ears`.
    pub fn new(ears: usize) -> Self {
        Self { heard: vec![Heard::default(); ears].into(), heaps: Box::default(), warnings: [None; 16] }
    }

    /// Has the simulation report a warning about an agent when the next chunk begins.
    #[cold]
    pub fn warn(&mut self, agent: usize, warning: Warning) {
        let fits = |place: &&mut Option<(usize, Warning)>| {
            place.is_none_or(|it| (it.0, it.1.text()) == (agent, warning.text()))
        };
        if let Some(place) = self.warnings.iter_mut().find(fits) {
            place.get_or_insert((agent, warning));
        }
    }

    /// Takes one of the warnings, in an order that does not depend on how the chunk was cut into spans.
    #[inline]
    pub fn take_warning(&mut self) -> Option<(usize, Warning)> {
        self.warnings[0]?;
        self.warnings.sort_unstable_by_key(|place| (place.is_none(), place.map(|it| (it.0, it.1.text()))));
        self.warnings.rotate_left(1);
        self.warnings.last_mut()?.take()
    }
}
