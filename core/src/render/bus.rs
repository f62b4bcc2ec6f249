//! The listener's mixes: the main one, and one for each stem.
//!
//! **Stems** start here. Each agent is added, after its reverb and its fader, to the bus that [`Routing`] gives it. All
//! that follows before the limiter is linear and is done to every bus alike: the stages of a [`Bus`], the crossfades
//! between performances, and the master fader. So the stems add up to what the mix would be.

use super::route::Route;
use crate::acoustics::{self, Decoder, Tail, TailConditions};
use crate::chunk::{Chunk, SILENCE, Span, add_span};
use crate::host::Routing;
use crate::limits::{AGENTS, BUS_CHANNELS, EARS};
use crate::scene::{Agent, Layout};
use crate::state::{State, state};

/// The sum of some agents, and the stages at the listener's end that they share.
#[derive(Clone)]
pub struct Bus {
    /// Agents are added to its channels, of which the ears come first, and to one more that feeds the tail.
    layout: Layout,
    /// The room's late reverberation.
    tail: Option<Box<Tail>>,
    /// For headphones.
    decoder: Option<Box<Decoder>>,
    /// Whether the channels hold the current span. If not, it is silence, and they hold anything.
    sounds: bool,
    channels: [Chunk; BUS_CHANNELS + 1],
}

state!(Bus {
    layout: fixed,
    tail: nested,
    decoder: nested,
    sounds: value + no_adopt,
    channels: fixed,
}, after_adopt: Self::keep_tail);

impl Bus {
    fn new(air: &acoustics::Setup) -> Self {
        Self {
            layout: air.layout,
            tail: Tail::new(air),
            decoder: air.headphones.as_ref().map(|headphones| Box::new(Decoder::new(&headphones.head))),
            sounds: false,
            channels: [SILENCE; BUS_CHANNELS + 1],
        }
    }

    /// Lets a tail that the new scene no longer has ring out.
    fn keep_tail(&mut self, old: &mut Self) {
        if self.tail.is_none() && old.tail.as_ref().is_some_and(|tail| tail.is_ringing()) {
            std::mem::swap(&mut self.tail, &mut old.tail);
        }
    }

    /// Runs the stages on a span, once all agents have been added. It is called for a silent bus too, whose tails may
    /// ring. Says whether the bus sounds.
    fn finish(&mut self, span: &Span, conditions: TailConditions) -> bool {
        let rings = self.tail.as_ref().is_some_and(|tail| tail.is_ringing());
        if rings || self.decoder.as_ref().is_some_and(|decoder| decoder.is_ringing()) {
            self.open(span);
        }
        if let Some(tail) = &mut self.tail {
            if self.sounds {
                tail.feed(span, &self.channels[self.layout.channels()]);
                tail.add_to(span, self.layout, &mut self.channels[self.layout.bed()]);
            }
            tail.end(span, conditions);
        }
        if let Some(decoder) = self.decoder.as_mut().filter(|_| self.sounds) {
            decoder.process(span, &mut self.channels[..self.layout.channels()]);
        }
        self.sounds
    }

    /// Its ears, for a span to be added to or changed.
    pub fn open(&mut self, span: &Span) -> &mut [Chunk] {
        let ears = self.layout.ears();
        &mut self.open_all(span)[..ears]
    }

    /// The same for all the channels that agents are added to.
    fn open_all(&mut self, span: &Span) -> &mut [Chunk] {
        let channels = &mut self.channels[..self.layout.channels() + usize::from(self.tail.is_some())];
        if !std::mem::replace(&mut self.sounds, true) {
            channels.iter_mut().for_each(|channel| channel[span.clone()].fill(0.0));
        }
        channels
    }

    /// Its channels, or none if the span is silent.
    pub fn sound(&mut self) -> &mut [Chunk] {
        &mut self.channels[..if self.sounds { self.layout.ears() } else { 0 }]
    }

    fn add(&mut self, span: &Span, from: &[Chunk]) {
        from.iter().zip(self.open_all(span)).for_each(|(from, to)| add_span(from, to, span));
    }

    fn add_scaled(&mut self, span: &Span, from: &[Chunk], gain: impl Fn(usize) -> f32) {
        for (from, to) in from.iter().zip(self.open_all(span)) {
            span.clone().for_each(|offset| to[offset] += from[offset] * gain(offset));
        }
    }
}

/// Every bus, and which agent goes to which.
#[derive(Clone)]
pub struct Buses {
    /// The main one, then the stems.
    all: Box<[Bus]>,
    /// By agent.
    routes: [Route; AGENTS],
    /// Whether an agent that has a stem stays in the main mix too.
    stems_are_copies: bool,
    whole: [Chunk; EARS],
}

state!(Buses {
    all: nested,
    routes: value + no_reset + no_adopt,
    stems_are_copies: value + no_reset + no_adopt,
    whole: fixed
});

impl Buses {
    pub(crate) fn new(air: &acoustics::Setup) -> Self {
        Self {
            all: (0..=air.stems).map(|_| Bus::new(air)).collect(),
            routes: Default::default(),
            stems_are_copies: false,
            whole: [SILENCE; EARS],
        }
    }

    /// The memory that they take in this air.
    pub fn bytes(air: &acoustics::Setup) -> usize {
        (1 + air.stems) * Bus::new(air).total_bytes()
    }

    /// Takes over the routes of the agents that go on. `agents` has their old numbers.
    pub(super) fn keep_routes(&mut self, old: &Self, agents: &[Option<usize>]) {
        for (route, was) in self.routes.iter_mut().zip(agents) {
            *route = *was.and_then(|was| old.routes.get(was)).unwrap_or(route);
        }
    }

    /// Gives each agent its bus. `snap` moves it at once, as for the first sample of a bounce.
    pub fn route(&mut self, agents: &[Agent], routing: Routing, snap: bool) {
        self.stems_are_copies = routing == Routing::Slots;
        for (route, agent) in self.routes.iter_mut().zip(agents) {
            let bus = routing.stem_of(agent).map(|stem| stem + 1).filter(|bus| *bus < self.all.len());
            route.set(bus.unwrap_or(0), snap);
        }
    }

    /// Empties them for a new span.
    pub(super) fn begin(&mut self) {
        self.all.iter_mut().for_each(|bus| bus.sounds = false);
    }

    /// Adds a span of an agent, which has no channels if it is silent.
    pub(super) fn add(&mut self, agent: usize, span: &Span, heard: &[Chunk]) {
        let route = &mut self.routes[agent];
        if span.start == 0 {
            route.begin_chunk();
        }
        if heard.is_empty() {
            return;
        }
        if let Some(left) = route.leaving().filter(|_| !self.stems_are_copies) {
            self.all[left].add_scaled(span, heard, |offset| 1.0 - route.share(offset));
            return self.all[route.bus()].add_scaled(span, heard, |offset| route.share(offset));
        }
        self.all[route.bus()].add(span, heard);
        if self.stems_are_copies && route.bus() > 0 {
            self.all[0].add(span, heard);
        }
    }

    /// Runs each bus's stages. Says whether any bus sounds.
    pub(super) fn finish(&mut self, span: &Span, conditions: TailConditions) -> bool {
        self.all.iter_mut().fold(false, |sounds, bus| sounds | bus.finish(span, conditions))
    }

    /// Silences the room's tails at once.
    pub(super) fn cut(&mut self) {
        self.all.iter_mut().flat_map(|bus| &mut bus.tail).for_each(|tail| tail.cut());
    }

    /// The main one, then the stems.
    pub fn all(&mut self) -> &mut [Bus] {
        &mut self.all
    }

    /// The channels of the main mix.
    pub fn main(&mut self, span: &Span) -> &mut [Chunk] {
        self.all[0].open(span)
    }

    /// All that leaves the engine, as one mix: for the meters.
    pub fn whole(&mut self, span: &Span) -> &[Chunk] {
        if self.stems_are_copies || !self.all[1..].iter().any(|stem| stem.sounds) {
            return self.main(span);
        }
        let whole = &mut self.whole[..self.all[0].open(span).len()];
        whole.iter_mut().for_each(|channel| channel[span.clone()].fill(0.0));
        for bus in &mut self.all {
            bus.sound().iter().zip(&mut *whole).for_each(|(from, to)| add_span(from, to, span));
        }
        whole
    }

    /// All but the main one.
    pub fn stems(&mut self) -> &mut [Bus] {
        &mut self.all[1..]
    }
}
