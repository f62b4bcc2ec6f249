//! All the traced echoes of one source at one receiver.

use super::bundle::{Bundle, Emitter};
use super::reflectors::{Nearest, Reflector};
use super::shoebox::{self, order_of};
use super::walls::Reflecting;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::medium::shadow::Shade;
use crate::acoustics::path::image::{Image, Mirror, MovingWall};
use crate::acoustics::path::tap::ReceiverView;
use crate::acoustics::source::AirSource;
use crate::acoustics::surfaces::{REFLECTIONS, Tracing};
use crate::chunk::{Chunk, Span};
use crate::point::Point3;
use crate::state::state;
use crate::terrain::Field;

/// A receiver, at the start of a chunk.
#[derive(Clone, Copy)]
pub struct Receiver<'a> {
    pub position: Point3,
    pub jumped: bool,
    /// Its number if it is a source too.
    pub source: u32,
    pub chunk: u64,
    pub medium: &'a Medium,
    /// The terrain, if its walls give echoes.
    pub field: Option<&'a Field>,
}

/// What echoes are added to.
pub struct Mix<'a> {
    pub channels: &'a mut [Chunk],
    /// The first channel of the first order, and how many further on each next order begins.
    pub first: usize,
    pub stride: usize,
}

#[derive(Clone)]
pub struct Echoes<const EARS: usize> {
    order: usize,
    /// From the box.
    images: Bundle<EARS>,
    /// From painted and moving walls: a path for each of `reflectors`.
    reflections: Bundle<EARS>,
    reflectors: [Option<Reflector>; REFLECTIONS],
    /// How far both ends are in the box, and whether that is as it was in the chunk before.
    inside: Shade,
    steady: bool,
}

state!(impl[const EARS: usize] Echoes<EARS> {
    order: fixed,
    images: nested,
    reflections: nested,
    reflectors: value,
    inside: value,
    steady: value,
});

impl<const EARS: usize> Echoes<EARS> {
    pub fn new(tracing: Tracing, medium: &Medium) -> Self {
        Self {
            order: tracing.order,
            images: Bundle::new(Tracing::images(tracing.order), medium),
            reflections: Bundle::new(tracing.reflections, medium),
            reflectors: [None; REFLECTIONS],
            inside: Shade::default(),
            steady: false,
        }
    }

    /// Settles which echoes there are in this chunk. `number` is the source's. With `at_once`, nothing is being heard
    /// that a sudden change would break.
    pub fn begin(&mut self, walls: &Reflecting, receiver: &Receiver, source: &AirSource, number: usize, at_once: bool) {
        let (before, surfaces) = (self.inside, &walls.surfaces);
        let inside =
            shoebox::inside(surfaces, source.track.roughly()).min(shoebox::inside(surfaces, receiver.position));
        if at_once && !self.images.is_awake() {
            self.inside = Shade::at(inside);
        } else {
            self.inside.follow(inside, receiver.medium);
        }
        self.steady = self.inside == before;

        let turn = receiver.chunk + number as u64 + u64::from(receiver.source);
        if !surfaces.has_reflectors() {
            self.reflectors = [None; REFLECTIONS];
        } else if walls.is_due(turn) || receiver.jumped || source.flags.jumped {
            let ends = [source.track.position().flat(), receiver.position.flat()];
            self.review(&walls.nearest(ends, [source.leader, receiver.source], receiver.field));
        }
    }

    /// A reflector keeps its path for as long as it gives an echo, and a new one waits for a path that has faded out.
    fn review(&mut self, found: &Nearest) {
        for slot in &mut self.reflectors {
            *slot = slot.filter(|held| found.reflectors().any(|reflector| reflector == *held));
        }
        for reflector in found.reflectors() {
            if !self.reflectors.contains(&Some(reflector))
                && let Some(free) =
                    (0..REFLECTIONS).find(|&slot| self.reflectors[slot].is_none() && self.reflections.claim(slot))
            {
                self.reflectors[free] = Some(reflector);
            }
        }
    }

    /// The gain of being in the box, and whether it is as it was.
    pub fn inside(&self) -> (f32, bool) {
        (self.inside.depth(), self.steady)
    }

    #[inline]
    pub fn is_audible(&self, source: &AirSource, medium: &Medium) -> bool {
        self.images.is_audible(source, medium) || self.reflections.is_audible(source, medium)
    }

    /// The sum of the gains of all its paths.
    pub fn gain(&self) -> f32 {
        self.images.gain() + self.reflections.gain()
    }

    /// Adds a span of the echoes of one of the sources. If they are not `wanted`, they fade out. Those of the box
    /// take the `shadow` of the direct path: the floor's and the ceiling's cross the same cells, and the rest are not traced.
    #[inline(never)]
    pub fn add(
        &mut self,
        walls: &Reflecting,
        view: &ReceiverView,
        (sources, number, shadow): (&[AirSource], usize, f32),
        wanted: bool,
        span: &Span,
        mix: Mix,
    ) {
        let (source, (kept, steady)) = (&sources[number], walls.gain());
        let allowed = if wanted && kept > 0.0 { walls.allowed } else { 0 };
        let gains = [kept, kept * kept, kept * kept * kept].map(|gain| gain * self.inside.depth());
        let count = if gains[0] > 0.0 { Tracing::images(self.order.min(allowed)) } else { 0 };
        let (mirrors, all_steady) = (&walls.images[..count.min(walls.images.len())], steady && self.steady);
        let in_box = ReceiverView { era: view.era + walls.era, ..*view };
        self.images.add(&in_box, Emitter { source, beamed: true, shadow }, span, mix.channels, |index| {
            let order = order_of(index) - 1;
            let image = mirrors.get(index).map(|mirror| Image { mirror, gain: gains[order], steady: all_steady });
            (image, mix.first + order * mix.stride)
        });
        if self.reflections.is_audible(source, view.medium) {
            let mirrors = self.reflectors.map(|reflector| mirror(reflector.filter(|_| allowed > 0)?, sources));
            self.reflections.add(view, Emitter { source, beamed: true, shadow: 0.0 }, span, mix.channels, |index| {
                (mirrors[index].as_ref().map(|mirror| Image { mirror, gain: kept, steady }), mix.first)
            });
        }
    }

    /// Goes on from `old`, which is left silent. `heirs` has the new number of each old source.
    pub fn take_over(&mut self, old: &mut Self, heirs: &[Option<u32>]) {
        self.images.take_over(&mut old.images);
        self.reflections.take_over(&mut old.reflections);
        (self.inside, self.reflectors) = (old.inside, old.reflectors);
        for slot in &mut self.reflectors {
            if let Some(Reflector::Body { source, segment }) = *slot {
                *slot = heirs.get(source as usize).copied().flatten().map(|source| Reflector::Body { source, segment });
            }
        }
    }
}

fn mirror(reflector: Reflector, sources: &[AirSource]) -> Option<Mirror<'_>> {
    Some(match reflector {
        Reflector::AtX(x) => {
            Mirror::Fixed { signs: Point3::new(-1.0, 1.0, 1.0), offset: Point3::new(2.0 * x, 0.0, 0.0) }
        }
        Reflector::AtY(y) => {
            Mirror::Fixed { signs: Point3::new(1.0, -1.0, 1.0), offset: Point3::new(0.0, 2.0 * y, 0.0) }
        }
        Reflector::Body { source, segment } => {
            let AirSource { track, facing, .. } = sources.get(source as usize)?;
            let is_known = (track.oldest_segment()..=track.segment_now()).contains(&segment);
            let facing = facing.as_deref().filter(|_| is_known)?;
            Mirror::Moving(MovingWall { track, facing, shift: track.segment(segment).shift })
        }
    })
}
