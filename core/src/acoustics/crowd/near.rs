//! The few sources that a hearer in a crowd follows by exact paths.
//!
//! A path fades in and out by itself. Its slot counts the same fade, so that the far sound of that source can fade the
//! other way.

use super::ranking::Shortlist;
use super::survey::Survey;
use crate::acoustics::crowding::Crowding;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::medium::shadow::Walls;
use crate::acoustics::path::batch::{self, PathJob};
use crate::acoustics::path::crossfade::Path;
use crate::acoustics::path::tap::{ReceiverView, SourceView};
use crate::acoustics::source::AirSource;
use crate::chunk::{CHUNK, Chunk};
use crate::state::state;

/// Half as many again as are near, for those that fade out.
pub const SLOTS: usize = Crowding::NEAR * 3 / 2;

#[derive(Clone, Copy)]
struct Slot {
    source: u32,
    wanted: bool,
    /// How far it has faded in, in chunks, at the start and the end of this chunk.
    faded: [u8; 2],
    shadow: f32,
}

impl Slot {
    fn source(&self) -> usize {
        self.source as usize
    }
}

#[derive(Clone)]
pub struct Near {
    slots: [Option<Slot>; SLOTS],
    /// For each band of each slot. A path is reset when its slot is taken.
    paths: Box<[Path<1, 2>]>,
    bands: usize,
}

state!(Near { slots: value, paths: buffer + no_reset, bands: fixed });

/// The curve of a path's fade.
#[inline]
pub fn share(faded: u8, medium: &Medium) -> f32 {
    let x = (f32::from(faded) / f32::from(medium.fade)).min(1.0);
    x * x * x * ((6.0 * x - 15.0) * x + 10.0)
}

impl Near {
    pub fn new(bands: usize) -> Self {
        Self { slots: [None; SLOTS], paths: vec![Path::default(); SLOTS * bands].into(), bands }
    }

    pub fn count(&self) -> usize {
        self.slots.iter().flatten().count()
    }

    pub fn wanted(&self) -> impl Iterator<Item = usize> {
        self.slots.iter().flatten().filter(|slot| slot.wanted).map(|slot| slot.source())
    }

    /// Each source, with the share of it that is heard exactly at the start and the end of this chunk.
    pub fn shares(&self, medium: &Medium) -> impl Iterator<Item = (usize, [f32; 2])> {
        self.slots
            .iter()
            .flatten()
            .map(|slot| (slot.source(), [share(slot.faded[0], medium), share(slot.faded[1], medium)]))
    }

    /// Prefetches the paths and their sources.
    pub fn prefetch(&self, sources: &[AirSource]) {
        for (slot, paths) in self.slots.iter().zip(self.paths.chunks(self.bands)) {
            if let Some(slot) = slot {
                sources[slot.source()].prefetch();
                paths.iter().for_each(Path::prefetch);
            }
        }
    }

    /// Lets every source fade out.
    pub fn release(&mut self) {
        self.slots.iter_mut().flatten().for_each(|slot| slot.wanted = false);
    }

    /// Follows the listed sources as far as there are slots, and no others. `shadows` has a depth for each source, or none.
    pub fn follow(
        &mut self,
        list: &Shortlist,
        survey: &Survey,
        view: &ReceiverView,
        sources: &[AirSource],
        shadows: &[u8],
    ) {
        for place in &mut self.slots {
            if let Some(slot) = place.as_mut().filter(|slot| !list.sources().any(|source| source == slot.source())) {
                slot.wanted = false;
                *place = place.filter(|slot| !survey.is_fresh(slot.source(), view.chunk));
            }
        }
        for source in list.sources() {
            if self.slots.iter().flatten().any(|slot| slot.source() == source) {
                continue;
            }
            let Some(index) = self.slots.iter().position(Option::is_none) else { return };
            // A hit out of silence is exact from its first sample.
            let is_fresh = survey.is_fresh(source, view.chunk);
            for (band, path) in self.paths[index * self.bands..][..self.bands].iter_mut().enumerate() {
                path.skip(if is_fresh { sources[source].band(view.medium, band).0.sounded_before } else { 0 });
            }
            let (faded, depth) =
                (if is_fresh { view.medium.fade } else { 0 }, shadows.get(source).copied().unwrap_or(0));
            self.slots[index] =
                Some(Slot { source: source as u32, wanted: true, faded: [faded; 2], shadow: f32::from(depth) / 255.0 });
        }
    }

    /// Moves the fades on by a chunk.
    pub fn advance(&mut self, medium: &Medium) {
        for place in &mut self.slots {
            let Some(slot) = place else { continue };
            let from = slot.faded[1];
            slot.faded = [from, if slot.wanted { medium.fade.min(from + 1) } else { from.saturating_sub(1) }];
            if slot.faded == [0; 2] {
                *place = None;
            }
        }
    }

    pub fn renew_shadows(&mut self, walls: Option<&Walls>, own: usize, sources: &[AirSource]) {
        for slot in self.slots.iter_mut().flatten() {
            let (hearer, source, turn) = (&sources[own], &sources[slot.source()], slot.source() + own);
            let ends = || [hearer.track.position().flat(), source.track.position().flat()];
            match walls {
                Some(walls) => walls.renew(&mut slot.shadow, turn, hearer.flags.jumped || source.flags.jumped, ends),
                None => slot.shadow = 0.0,
            }
        }
    }

    /// Adds plain sources to the first sum, and for a hearer that is `echoing` the other echoes to the second. Tells
    /// whether there were any.
    pub fn add(&mut self, view: &ReceiverView, sources: &[AirSource], echoing: bool, sums: &mut [Chunk; 2]) -> bool {
        let slots = self.slots.iter().zip(self.paths.chunks_mut(self.bands));
        let paths = slots.filter_map(|(slot, paths)| Some((slot.as_ref()?, paths)));
        let mut jobs = paths
            .flat_map(|(slot, paths)| paths.iter_mut().enumerate().map(move |(band, path)| (slot, band, path)))
            .filter_map(|(slot, band, path)| {
                let source = &sources[slot.source()];
                let (line, slowness) = source.band(view.medium, band);
                let (track, facing, slowness) =
                    (&source.track, source.facing.as_deref(), slot.wanted.then_some(slowness));
                let origin = SourceView { line, track, turn: None, facing, image: None, slowness, shadow: slot.shadow };
                let channel = (echoing && source.flags.echoing).into();
                (!path.is_idle(line.sounded)).then_some(PathJob { path, origin, channel })
            })
            .peekable();
        let any = jobs.peek().is_some();
        if any {
            batch::run_apart(view, &mut jobs, &(0..CHUNK), sums);
        }
        any
    }

    /// The sum of the gains of the paths from echoing sources.
    pub fn loop_gain(&self, sources: &[AirSource]) -> f32 {
        let slots = self.slots.iter().zip(self.paths.chunks(self.bands));
        let echoes = slots.filter(|(slot, _)| slot.is_some_and(|slot| sources[slot.source()].flags.echoing));
        echoes.flat_map(|(_, paths)| paths).map(Path::gain).sum::<f32>() / self.bands as f32
    }

    /// Goes on from `old`. `heirs` gives the new number of each of its sources.
    pub fn take_over(&mut self, old: &mut Self, heirs: &[Option<u32>]) {
        if self.bands == old.bands {
            std::mem::swap(&mut self.paths, &mut old.paths);
            let moved = |slot: Slot| Some(Slot { source: heirs[slot.source()]?, ..slot });
            self.slots = std::mem::take(&mut old.slots).map(|slot| slot.and_then(moved));
        }
    }
}
