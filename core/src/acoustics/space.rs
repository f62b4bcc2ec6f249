//! All the sources and receivers of a scene.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::hearer::Hearer;
use super::kernel::mix::Kernel;
use super::kernel::sinc::Sinc;
use super::kernel::sweep::Aligned;
use super::medium::properties::Medium;
use super::medium::shadow::Walls;
use super::motion::listener::Listener;
use super::motion::waypoint::Waypoint;
use super::path::batch;
use super::path::tap::ReceiverView;
use super::setup::{Conditions, Setup};
use super::source::AirSource;
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::limits;
use crate::scene::{Layout, Quality};
use crate::state::State;
use crate::units::Frames;

/// What is the same for every path.
#[derive(Clone)]
struct Shared {
    medium: Medium,
    layout: Layout,
    level: Level,
    sinc: Option<Sinc>,
    listener: Listener,
    chunk: u64,
    /// Counts the changes of law and layout.
    era: u64,
}

impl Shared {
    fn view(&self) -> ReceiverView<'_> {
        ReceiverView {
            medium: &self.medium,
            kernel: Kernel { level: self.level, sinc: self.sinc.as_ref() },
            layout: self.layout,
            chunk: self.chunk,
            poses: &self.listener.poses,
            still: self.listener.poses[2] == self.listener.poses[3],
            era: self.era + self.listener.track.segment_now(),
        }
    }

    /// Metres per frame.
    fn fastest(&self) -> f64 {
        self.medium.fastest(self.listener.conditions.slowness())
    }
}

/// Carries sound from sources to the listener and to the sources that hear.
///
/// For each chunk call [`begin`](Self::begin); then, span by span, [`emit`](Self::emit) and [`listen`](Self::listen);
/// then [`end`](Self::end). Ticks may come between any of these. Only `new` and `clone` allocate.
#[derive(Clone)]
pub struct Space {
    shared: Shared,
    sources: Box<[AirSource]>,
    hearers: Box<[Hearer]>,
    cell: f64,
    /// Whether the shadows are those of walls.
    shadowed: bool,
    mix: Aligned<{ limits::EARS }>,
}

impl Space {
    /// Silent, with every source yet to be placed.
    pub fn new(setup: &Setup) -> Self {
        let medium = Medium::new(setup);
        let mut sources: Box<[_]> = (0..setup.sources).map(|_| AirSource::new(&medium)).collect();
        let hearers = setup.hearers.iter().enumerate().map(|(index, &source)| {
            sources[source].hearer = Some(index);
            Hearer::new(source, setup.sources, &medium)
        });
        let hearers = hearers.collect();
        let (sinc, listener) = ((medium.quality == Quality::High).then(Sinc::new), Listener::new(&medium));
        let shared = Shared { medium, layout: setup.layout, level: Level::new(), sinc, listener, chunk: 0, era: 0 };
        Self { shared, sources, hearers, cell: setup.cell, shadowed: false, mix: Aligned([SILENCE; limits::EARS]) }
    }

    /// What [`Space::new`] would allocate.
    pub fn bytes(setup: &Setup) -> usize {
        let medium = Medium::new(setup);
        let hearers = setup.hearers.len() * Hearer::bytes(setup.sources, &medium);
        size_of::<Self>() + Sinc::BYTES + setup.sources * AirSource::bytes(&medium) + hearers
    }

    /// Once per tick. The first waypoint after a reset places the source at once.
    pub fn place(&mut self, source: usize, waypoint: Waypoint) {
        self.sources[source].track.place(waypoint, self.shared.fastest(), &self.shared.medium);
    }

    /// The heading is in degrees, clockwise from up.
    pub fn place_listener(&mut self, waypoint: Waypoint, heading: f64) {
        let fastest = self.shared.fastest();
        self.shared.listener.place(waypoint, heading, fastest, &self.shared.medium);
    }

    /// Makes the source's next waypoint place it at once. What it has sent still arrives from where it was.
    pub fn revive(&mut self, source: usize) {
        self.sources[source].track.lift();
    }

    /// From `frame` on, the listener hears a direct source as under the flat law.
    pub fn set_direct(&mut self, source: usize, frame: u64, direct: bool) {
        self.sources[source].flags.set_direct(frame as usize % CHUNK, direct);
    }

    /// Says that a source plays what it hears. Such sources hear each other no louder than lets their loop die away.
    pub fn set_echoing(&mut self, source: usize, echoing: bool) {
        self.sources[source].flags.echoing = echoing;
    }

    /// Opens or closes a hearer's ear. Ears start open.
    pub fn set_hearing(&mut self, source: usize, open: bool) {
        if let Some(hearer) = self.sources[source].hearer {
            self.hearers[hearer].open = open;
        }
    }

    /// The time that a sound made now will take to reach the listener's centre.
    pub fn travel(&self, source: usize) -> Frames {
        let source = &self.sources[source];
        if source.flags.is_direct() || self.shared.medium.pace == 0.0 {
            return Frames::ZERO;
        }
        self.shared.listener.vantage(&self.shared.medium).travel(source.track.latest().position, &self.shared.medium)
    }

    /// Starts the chunk at `frame`, after the ticks that fall on that frame and before any later ones.
    pub fn begin(&mut self, frame: u64, conditions: &Conditions) {
        let (shared, chunk) = (&mut self.shared, frame / CHUNK as u64);
        shared.chunk = chunk;
        let jumped = shared.listener.begin(chunk, conditions, &shared.medium);
        dispatch!(shared.level, _ => {
            for source in &mut self.sources {
                source.begin(chunk);
            }
        });

        let was_shadowed = std::mem::replace(&mut self.shadowed, conditions.walls.is_some());
        if let Some(field) = conditions.walls {
            let (walls, ear) = (Walls::new(field, self.cell, chunk, &shared.medium), shared.listener.poses[3]);
            for (index, AirSource { flags, track, .. }) in self.sources.iter_mut().enumerate() {
                let urgent = !was_shadowed || jumped || flags.jumped;
                walls.renew(&mut flags.shadow, index, urgent, || [ear.motion.position, track.position()]);
            }
            for hearer in self.hearers.iter_mut().filter(|hearer| hearer.open) {
                hearer.renew_shadows(&walls, &self.sources, !was_shadowed);
            }
        } else if was_shadowed {
            self.sources.iter_mut().for_each(|source| source.flags.shadow = 0.0);
            self.hearers.iter_mut().for_each(Hearer::clear_shadows);
        }
    }

    /// Sends a span of each chunk that is `sounding`, from the sources numbered `first` and up. A source that is sent
    /// nothing is silent.
    pub fn emit(&mut self, first: usize, span: Span, chunks: &[Chunk], sounding: &[bool]) {
        let (sources, chunk) = (&mut self.sources[first..], self.shared.chunk);
        dispatch!(self.shared.level, _ => {
            for ((source, samples), &sounding) in sources.iter_mut().zip(chunks).zip(sounding) {
                // The usual span, as a constant, needs no loop.
                if sounding && span == (0..CHUNK) {
                    source.emit(chunk, 0..CHUNK, samples);
                } else if sounding {
                    source.emit(chunk, span.clone(), samples);
                }
            }
        });
    }

    /// Overwrites a span of each ear with some sources as the listener hears them. Returns false, and leaves the ears
    /// alone, if that is silence.
    pub fn listen(&mut self, sources: Range<usize>, span: Span, ears: &mut [Chunk]) -> bool {
        let (view, sources, mut any, mut bands) = (self.shared.view(), &mut self.sources[sources], false, false);
        for source in sources.iter_mut() {
            source.settle(&view, span.end);
            any |= source.is_audible(view.chunk);
            bands |= source.has_bands();
        }
        if !any {
            return false;
        }
        let mix = &mut self.mix.0[..view.layout.ears()];
        dispatch!(self.shared.level, simd => {
            mix.fill(SILENCE);
            let wholes = sources.iter_mut().filter_map(#[inline(always)] |source| source.whole(view.medium));
            batch::run(simd, &view, wholes, &span, mix);
        });
        if bands {
            dispatch!(self.shared.level, simd => {
                batch::run(simd, &view, sources.iter_mut().flat_map(|source| source.bands(view.medium)), &span, mix);
            });
        }
        for (ear, mix) in ears.iter_mut().zip(mix) {
            ear[span.clone()].copy_from_slice(&mix[span.clone()]);
        }
        true
    }

    /// Ends the chunk, and mixes it for the hearers.
    pub fn end(&mut self) {
        let view = self.shared.view();
        if view.medium.bands.is_some() || !self.hearers.is_empty() {
            self.sources.iter_mut().for_each(|source| source.settle(&view, CHUNK));
        }
        for hearer in &mut self.hearers {
            hearer.hear(&view, self.shared.era, &self.sources);
        }
    }

    /// What a hearer heard during the last finished chunk, within ±2. `None` is silence.
    pub fn mixture(&self, source: usize) -> Option<&Chunk> {
        self.hearers[self.sources[source].hearer?].mixture()
    }

    /// Makes a new space go on from `old`, between two chunks. `kept` gives each source's number in `old`. Those fall
    /// silent there, and the others can go on sounding there. With the same setup no sample changes.
    pub fn adopt_sources(&mut self, old: &mut Self, kept: &[Option<u32>]) {
        let (shared, former) = (&mut self.shared, &old.shared);
        shared.era = former.era + u64::from(former.medium != shared.medium || former.layout != shared.layout);
        shared.listener.copy(&former.listener);
        self.shadowed = old.shadowed;
        let unchanged = kept.len() == old.sources.len() && kept.iter().zip(0..).all(|(&was, index)| was == Some(index));
        for (source, was) in self.sources.iter_mut().zip(kept) {
            let Some(was) = was.and_then(|was| old.sources.get_mut(was as usize)) else { continue };
            source.adopt(was, former.medium.bands.is_some());
            if let (Some(hearer), Some(was)) = (source.hearer, was.hearer) {
                self.hearers[hearer].adopt(&mut old.hearers[was], kept, unchanged);
            }
        }
    }
}

impl State for Space {
    fn adopt(&mut self, old: &mut Self) {
        std::mem::swap(self, old);
    }

    fn heap_bytes(&self) -> usize {
        let medium = &self.shared.medium;
        self.sources.len() * AirSource::bytes(medium) + self.hearers.len() * Hearer::bytes(self.sources.len(), medium)
    }

    fn reset(&mut self) {
        (self.shared.chunk, self.shared.era, self.shadowed) = (0, 0, false);
        self.shared.listener.reset();
        self.sources.iter_mut().for_each(AirSource::reset);
        self.hearers.iter_mut().for_each(Hearer::reset);
    }
}
