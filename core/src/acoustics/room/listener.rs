//! The echoes that the listener hears, and what each source sends to the tail.

use std::ops::Range;

use fearless_simd::dispatch;

use super::bundle::{Bundle, Emitter};
use super::echoes::{Echoes, Mix, Receiver};
use super::tail;
use super::walls::{ORDERS, Reflecting};
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::path::image::{Image, Mirror};
use crate::acoustics::path::tap::ReceiverView;
use crate::acoustics::setup::Setup;
use crate::acoustics::source::AirSource;
use crate::acoustics::surfaces::Surfaces;
use crate::chunk::{Chunk, SILENCE, Span, add_span};
use crate::dsp::Shelves;
use crate::dsp::blocks::{LANES, Row, WHOLE};
use crate::limits::EARS;
use crate::scene::{LawSettings, Layout};
use crate::state::{State, state};
use crate::terrain::Field;

/// All that the listener has of one source beside its direct sound.
#[derive(Clone)]
struct SourceEchoes {
    traced: Echoes<EARS>,
    /// To the tail: one path that takes a detour, and does not fade with distance.
    send: Bundle<1>,
    /// Those of the first source of a range serve all of it.
    filters: [Shelves; (ORDERS * EARS).div_ceil(LANES)],
    /// Whether those ring.
    rings: bool,
}

state!(SourceEchoes { traced: nested, send: nested, filters: value, rings: value });

#[derive(Clone)]
pub struct ListenerEchoes {
    /// In open air these are `None`, but for those that a swap has left to fade out.
    sources: Box<[Option<Box<SourceEchoes>>]>,
    any: bool,
    /// The highest order that any of them has paths for, and at least 1.
    orders: usize,
    /// The medium and the detour of the way to the tail.
    lossless: Medium,
    detour: Mirror<'static>,
    /// The sum of what has been sent to the tail since it was last taken.
    sent: Option<Chunk>,
}

state!(ListenerEchoes {
    sources: nested + no_adopt,
    any: value + no_reset + no_adopt,
    orders: value + no_reset + no_adopt,
    lossless: fixed,
    detour: fixed,
    sent: value,
});

impl SourceEchoes {
    fn new(surfaces: &Surfaces, medium: &Medium) -> Option<Box<Self>> {
        (surfaces.tracing().paths() > 0 || surfaces.has_tail()).then(|| {
            Box::new(Self {
                traced: Echoes::new(surfaces.tracing(), medium),
                send: Bundle::new(surfaces.has_tail().into(), medium),
                filters: Default::default(),
                rings: false,
            })
        })
    }
}

impl ListenerEchoes {
    pub fn new(setup: &Setup, medium: &Medium) -> Self {
        let sources: Box<[_]> = (0..setup.sources).map(|_| SourceEchoes::new(&setup.surfaces, medium)).collect();
        let law = LawSettings { rolloff: 0.0, absorption: 0.0, ..setup.law };
        Self {
            any: sources.iter().any(Option::is_some),
            orders: setup.surfaces.tracing().order.max(1),
            sources,
            lossless: Medium::new(&Setup { law, ..setup.clone() }),
            detour: Mirror::Detour(tail::detour(setup)),
            sent: None,
        }
    }

    /// What each source adds to its memory.
    pub fn source_bytes(surfaces: &Surfaces, medium: &Medium) -> usize {
        SourceEchoes::new(surfaces, medium).total_bytes()
    }

    /// Whether any source has echoes, or has had.
    #[inline]
    pub fn is_used(&self) -> bool {
        self.any
    }

    pub fn begin(
        &mut self,
        walls: &Reflecting,
        view: &ReceiverView,
        jumped: bool,
        field: Option<&Field>,
        sources: &[AirSource],
        in_use: impl Iterator<Item = usize>,
    ) {
        let position = view.poses[3].motion.position;
        let receiver = Receiver { position, jumped, source: u32::MAX, chunk: view.chunk, medium: view.medium, field };
        for number in in_use {
            if let Some(echoes) = &mut self.sources[number] {
                echoes.traced.begin(walls, &receiver, &sources[number], number, !echoes.send.is_awake());
            }
        }
    }

    /// Whether the sources with a range of numbers have anything to be heard.
    pub fn is_audible(&self, sources: &[AirSource], range: Range<usize>, medium: &Medium) -> bool {
        self.sources[range].iter().zip(sources).any(|(echoes, source)| {
            echoes.as_ref().is_some_and(|it| {
                it.rings || it.traced.is_audible(source, medium) || it.send.is_audible(source, medium)
            })
        })
    }

    /// Adds a span of the echoes of a range of the sources to the channels of the view's layout, and leaves their other
    /// frames undefined.
    #[inline(never)]
    pub fn add(
        &mut self,
        walls: &Reflecting,
        view: &ReceiverView,
        sources: &[AirSource],
        range: Range<usize>,
        span: &Span,
        channels: &mut [Chunk],
    ) {
        self.send(walls, view, sources, range.clone(), span);
        let own = &mut self.sources[range.clone()];
        let mut trace = |channels: &mut [Chunk], stride| {
            for (echoes, number) in own.iter_mut().zip(range.clone()) {
                if let Some(echoes) = echoes.as_mut().filter(|it| it.traced.is_audible(&sources[number], view.medium)) {
                    let source = (sources, number, sources[number].flags.shadow);
                    echoes.traced.add(walls, view, source, true, span, Mix { channels, first: 0, stride });
                }
            }
        };
        if !walls.colours() {
            trace(channels, 0);
            return own.iter_mut().take(1).flatten().for_each(|first| first.rings = false);
        }
        let mut rows = [Row::SILENT; ORDERS * EARS];
        let rows = &mut rows[..self.orders * channels.len()];
        trace(bytemuck::must_cast_slice_mut(rows), channels.len());
        if let Some(Some(first)) = own.first_mut() {
            walls.colour(view.kernel.level, span, rows, channels.len(), &mut first.filters);
            first.rings = first.filters.iter().take(rows.len().div_ceil(LANES)).any(Shelves::is_ringing);
        }
        dispatch!(view.kernel.level, _ => {
            for order in rows.chunks(channels.len()) {
                for (Row(row), channel) in order.iter().zip(channels.iter_mut()) {
                    add_span(row, channel, &WHOLE);
                }
            }
        });
    }

    fn send(
        &mut self,
        walls: &Reflecting,
        view: &ReceiverView,
        sources: &[AirSource],
        range: Range<usize>,
        span: &Span,
    ) {
        let view = ReceiverView { medium: &self.lossless, layout: Layout::Mono, era: view.era + walls.era, ..*view };
        for (echoes, source) in self.sources[range.clone()].iter_mut().zip(&sources[range]) {
            let Some(echoes) = echoes.as_mut().filter(|it| it.send.is_audible(source, view.medium)) else { continue };
            let (mut gain, mut steady) = echoes.traced.inside();
            if let Some(facing) = &source.facing {
                // The root of the mean square of the beam's gain over all directions.
                let beam = facing.at(view.chunk + 1, 0.0).beam as f32;
                gain *= (1.0 - beam + beam * beam / 3.0).sqrt();
                steady &= facing.has_rested(0);
            }
            let image =
                (walls.surfaces.has_tail() && gain > 0.0).then_some(Image { mirror: &self.detour, gain, steady });
            let sent = std::slice::from_mut(self.sent.get_or_insert(SILENCE));
            echoes.send.add(&view, Emitter { source, beamed: false, shadow: 0.0 }, span, sent, |_| (image, 0));
        }
    }

    /// What the sources that were [added](Self::add) since the last call have sent to the tail.
    #[inline]
    pub fn take_sent(&mut self, into: &mut Chunk) -> bool {
        let any = self.sent.as_ref().map(|sent| *into = *sent).is_some();
        self.sent = None;
        any
    }

    /// Gives a source the echoes that the one numbered `was` has in `old`.
    pub fn take_over(&mut self, source: usize, old: &mut Self, was: usize, heirs: &[Option<u32>]) {
        self.orders = self.orders.max(old.orders);
        match (&mut self.sources[source], &mut old.sources[was]) {
            (Some(new), Some(old)) => {
                new.traced.take_over(&mut old.traced, heirs);
                new.send.take_over(&mut old.send);
                (new.filters, new.rings) = (std::mem::take(&mut old.filters), std::mem::take(&mut old.rings));
            }
            (new @ None, old) => {
                *new = old.take();
                self.any |= new.is_some();
            }
            (Some(_), None) => {}
        }
    }
}
