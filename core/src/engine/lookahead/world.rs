//! A world that nobody listens to.

use std::sync::Arc;

use crate::acoustics;
use crate::chunk::CHUNK;
use crate::clock::{BarMap, Clock, Following, Transport};
use crate::compile::{self, cost};
use crate::engine::performance::{Inputs, Performance, matches};
use crate::host::{Controls, Setup};
use crate::protocol::NoSound;
use crate::samples::Take;
use crate::sim::{EventKind, EventSink, Observer, Outputs, Score, Sim};
use crate::state::State;

/// A scene that hears itself is run with its sound, unless that takes more than this share of a core.
const DEAREST_SOUND: f64 = 0.25;

/// All but the transport that the notes to come depend on.
#[derive(Clone)]
pub struct Conditions {
    /// What plays.
    pub score: Score,
    /// The host's sample rate and channels.
    pub setup: Setup,
    /// Beats per minute.
    pub tempo: f64,
    /// The host's bar lines.
    pub bars: BarMap,
    /// The host's parameters.
    pub controls: Controls,
}

impl Conditions {
    /// Whatever cannot change this score's notes is left at its default.
    fn controls(&self) -> Controls {
        let reads_macros = self.score.plans().iter().any(|plan| plan.reads_macros);
        let macros = if reads_macros { self.controls.knobs() } else { Default::default() };
        let Controls { listener_offset, sound_speed, .. } = self.controls;
        Controls { macros, listener_offset, sound_speed, ..Controls::default() }
    }

    fn has_same_score(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.score.0, &other.score.0) && self.setup == other.setup
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.has_same_score(other)
            && (self.tempo, &self.bars, self.controls()) == (other.tempo, &other.bars, other.controls())
    }
}

/// Conditions, made ready to be played.
pub(super) struct Staged {
    pub conditions: Conditions,
    /// As it fits in memory.
    pub score: Score,
    pub air: Arc<acoustics::Setup>,
    /// What has been recorded, if it is played with its sound.
    takes: Option<Arc<[Take]>>,
}

impl Staged {
    /// None if the score cannot play on this host.
    pub fn new(conditions: &Conditions, earlier: Option<Self>) -> Option<Self> {
        let conditions = conditions.clone();
        if let Some(earlier) = earlier.filter(|earlier| earlier.conditions.has_same_score(&conditions)) {
            return Some(Self { conditions, ..earlier });
        }
        let compile::Fitted { score, air, .. } = compile::fit(&conditions.score, conditions.setup).ok()?;
        let sounds = score.feeds_back() && cost::ceiling(&score, &air).total() < DEAREST_SOUND;
        let take = |name: &String| score.names().kept_takes.to_play(name, air.sample_rate as f32);
        let takes = sounds.then(|| score.names().takes.iter().map(take).collect());
        Some(Self { conditions, score, air: Arc::new(air), takes })
    }

    /// Whether its notes depend on a sound that is not made.
    pub fn is_deaf(&self) -> bool {
        self.score.feeds_back() && self.takes.is_none()
    }

    /// As a host leaves it that has just started there.
    pub fn clock_at(&self, beats: f64, cycle: Option<(f64, f64)>) -> Clock {
        let mut clock = Clock::from_the_top(self.air.sample_rate, self.conditions.tempo, &self.conditions.bars);
        self.steer(&mut clock, beats, cycle);
        clock
    }

    fn steer(&self, clock: &mut Clock, beats: f64, cycle: Option<(f64, f64)>) {
        let transport = Transport { playing: true, beats: Some(beats), cycle, ..Transport::default() };
        clock.follow(&transport, Following { free: false, tempo: self.conditions.tempo, resumes: true });
    }
}

#[derive(Clone)]
enum Body {
    Silent(Box<(Clock, Sim)>),
    Sounding(Box<Performance>, Arc<[Take]>),
}

#[derive(Clone)]
pub(super) struct World {
    body: Body,
    controls: Controls,
}

/// Passes on nothing but what is observed.
struct Observed<'a>(Option<&'a mut dyn Observer>);

impl EventSink for Observed<'_> {
    fn report(&mut self, _: &Score, _: Option<usize>, _: usize, _: u64, _: EventKind<'_>) {}

    fn observer(&mut self) -> Option<&mut dyn Observer> {
        self.0.as_mut().map(|observer| &mut **observer as _)
    }
}

impl World {
    /// At its beginning, wherever in the song that is.
    pub fn new(staged: &Staged, beats: f64, cycle: Option<(f64, f64)>) -> Self {
        Self::around(Sim::new(&staged.score, &staged.air), staged.clock_at(beats, cycle), staged)
    }

    fn around(sim: Sim, clock: Clock, staged: &Staged) -> Self {
        let body = match &staged.takes {
            Some(takes) => Body::Sounding(Performance::around(sim, clock, &staged.air, 0), takes.clone()),
            None => Body::Silent(Box::new((clock, sim))),
        };
        Self { body, controls: Controls::default() }.under(staged)
    }

    fn under(mut self, staged: &Staged) -> Self {
        self.controls = staged.conditions.controls();
        match &mut self.body {
            Body::Silent(silent) => silent.1.set_controls(&self.controls),
            Body::Sounding(performance, _) => performance.set_controls(&self.controls, true),
        }
        self
    }

    pub fn clock(&self) -> &Clock {
        match &self.body {
            Body::Silent(silent) => &silent.0,
            Body::Sounding(performance, _) => &performance.clock,
        }
    }

    pub fn sim(&self) -> &Sim {
        match &self.body {
            Body::Silent(silent) => &silent.1,
            Body::Sounding(performance, _) => &performance.sim,
        }
    }

    fn clock_and_sim(&mut self) -> (&mut Clock, &mut Sim) {
        match &mut self.body {
            Body::Silent(silent) => (&mut silent.0, &mut silent.1),
            Body::Sounding(performance, _) => (&mut performance.clock, &mut performance.sim),
        }
    }

    pub fn bytes(&self) -> usize {
        match &self.body {
            Body::Silent(silent) => silent.1.total_bytes(),
            Body::Sounding(performance, _) => performance.total_bytes(),
        }
    }

    /// Stops, and stands for a moment. A tick that was played early is then past, as it is in the engine, and does not take
    /// the place of the first one after the start.
    pub fn after_a_stop(mut self) -> Self {
        let (clock, sim) = self.clock_and_sim();
        let transport = Transport { playing: false, beats: Some(clock.beats().0), ..Transport::default() };
        clock.follow(&transport, Following { free: false, tempo: clock.tempo(), resumes: true });
        sim.stop(clock.frame(), false, &mut NoSound);
        let until = clock.frame() + sim.longest_lead().0 as u64 + 2 * CHUNK as u64;
        self.play_until(until, None);
        self
    }

    /// Goes on under other conditions, after a seek if a place is given.
    pub fn changed(mut self, staged: &Staged, seek: Option<f64>, cycle: Option<(f64, f64)>) -> Self {
        let (clock, _) = self.clock_and_sim();
        if *clock.bars() != staged.conditions.bars {
            clock.join(&staged.clock_at(clock.beats().0, None));
        }
        // A clock allows for drift since it last heard from its host, which would swallow a short seek.
        if clock.is_running() {
            staged.steer(clock, clock.beats().0, cycle);
        }
        seek.inspect(|beats| staged.steer(clock, *beats, cycle));
        if Arc::ptr_eq(&self.sim().score().0, &staged.score.0) {
            return self.under(staged);
        }
        // Scores change places between two chunks.
        self.play_until(self.clock().frame().next_multiple_of(CHUNK as u64), None);
        let (clock, old) = self.clock_and_sim();
        let (mut sim, mut kept) = (Sim::new(&staged.score, &staged.air), vec![None; staged.air.sources]);
        let matches = matches(&staged.score, old.score(), &mut kept);
        sim.go_on_from(old, matches, clock);
        sim.show_all(&mut NoSound);
        Self::around(sim, *clock, staged)
    }

    pub fn play_until(&mut self, frame: u64, observer: Option<&mut dyn Observer>) {
        let events = &mut Observed(observer);
        while let left @ 1.. = frame.saturating_sub(self.clock().frame()) as usize {
            let span = match &mut self.body {
                Body::Silent(silent) => {
                    let (clock, sim) = &mut **silent;
                    let frames = clock.straight(left.min(CHUNK));
                    let span = sim.run(frames, &self.controls, clock, &mut Outputs { commands: &mut NoSound, events });
                    clock.advance(span.len());
                    span
                }
                Body::Sounding(performance, takes) => {
                    performance.play(left, Inputs { controls: &self.controls, audio: &[], offset: 0, takes }, events)
                }
            };
            if let Some(observer) = events.observer() {
                self.sim().observe_held(span.len(), self.clock(), observer);
            }
        }
    }
}
