//! The echoes that one agent hears.

pub use super::echoes::Receiver;
use super::echoes::{Echoes, Mix};
use super::walls::{ORDERS, Reflecting};
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::path::tap::ReceiverView;
use crate::acoustics::source::AirSource;
use crate::acoustics::surfaces::Tracing;
use crate::chunk::{Chunk, add_span};
use crate::dsp::Shelves;
use crate::dsp::blocks::{Row, WHOLE};
use crate::state::state;

/// A hearer sums plain sources, and those that can feed its own sound back to it.
const SUMS: usize = 2;

#[derive(Clone)]
pub struct HeardEchoes {
    sources: Box<[Echoes<1>]>,
    filter: Shelves,
}

state!(HeardEchoes { sources: nested, filter: value });

impl HeardEchoes {
    /// `None` if it traces nothing.
    pub fn new(sources: usize, tracing: Tracing, medium: &Medium) -> Option<Box<Self>> {
        let echoes = || vec![Echoes::new(tracing, medium); sources].into();
        (tracing.paths() > 0).then(|| Box::new(Self { sources: echoes(), filter: Shelves::default() }))
    }

    pub fn begin(&mut self, walls: &Reflecting, receiver: &Receiver, sources: &[AirSource]) {
        for (number, (echoes, source)) in self.sources.iter_mut().zip(sources).enumerate() {
            if source.leader != receiver.source {
                echoes.begin(walls, receiver, source, number, true);
            }
        }
    }

    /// Adds a chunk to the sums, and tells whether there was anything. `route` gives the sum that a source belongs to
    /// and whether it is still wanted, or `None` for one that is not heard.
    pub fn add(
        &mut self,
        walls: &Reflecting,
        view: &ReceiverView,
        sources: &[AirSource],
        shadows: &[f32],
        sums: &mut [Chunk; SUMS],
        route: impl Fn(usize) -> Option<(usize, bool)>,
    ) -> bool {
        let (mut rows, mut any) = ([Row::SILENT; ORDERS * SUMS], false);
        for (number, (echoes, source)) in self.sources.iter_mut().zip(sources).enumerate() {
            if let Some((first, wanted)) = route(number).filter(|_| echoes.is_audible(source, view.medium)) {
                let mix = Mix { channels: bytemuck::must_cast_slice_mut(&mut rows), first, stride: SUMS };
                echoes.add(walls, view, (sources, number, shadows[number]), wanted, &WHOLE, mix);
                any = true;
            }
        }
        if walls.colours() && (any || self.filter.is_ringing()) {
            walls.colour(view.kernel.level, &WHOLE, &mut rows, SUMS, std::slice::from_mut(&mut self.filter));
            any = true;
        }
        if any {
            rows.iter().enumerate().for_each(|(index, Row(row))| add_span(row, &mut sums[index % SUMS], &WHOLE));
        }
        any
    }

    /// The sum of the gains of a source's echoes.
    pub fn gain(&self, source: usize) -> f32 {
        self.sources.get(source).map_or(0.0, Echoes::gain)
    }

    /// Goes on from `old`. `kept` gives each source's number there, and `heirs` the reverse.
    pub fn take_over(&mut self, old: &mut Self, kept: &[Option<u32>], heirs: &[Option<u32>]) {
        self.filter = std::mem::take(&mut old.filter);
        for (echoes, was) in self.sources.iter_mut().zip(kept) {
            if let Some(old) = was.and_then(|was| old.sources.get_mut(was as usize)) {
                echoes.take_over(old, heirs);
            }
        }
    }
}
