//! Plays one score from the top to a place in the song, as fast as it can.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::checkpoints::Checkpoints;
use super::wishes::{Assumptions, Depth};
use crate::acoustics;
use crate::chunk::CHUNK;
use crate::clock::Clock;
use crate::engine::When;
use crate::engine::performance::{Inputs, Performance};
use crate::protocol::NoSound;
use crate::samples::Take;
use crate::sim::{NoEvents, Outputs, Score, Sim};
use crate::state::State;
use crate::units::Seconds;

/// The sound that a cue of the least depth plays beyond the longest lead, and that one with tails plays.
const NOTES: Seconds = Seconds(0.02);
const TAILS: Seconds = Seconds(8.0);
/// Memory for checkpoints without sound and with it. A scene that is chased with its sound has both for those.
const SILENT_BYTES: usize = 40 << 20;
const SOUNDING_BYTES: usize = 20 << 20;
/// Frames between checkpoints at first, and between two looks at whether the chase is still wanted.
const SILENT_DISTANCE: u64 = 1024 * CHUNK as u64;
const SOUNDING_DISTANCE: u64 = 4096 * CHUNK as u64;
const STRETCH: u64 = 32 * CHUNK as u64;
/// Where the notes are right without it, an exact cue is given up if it would take longer than this.
const PATIENCE: Duration = Duration::from_secs(15);

/// A score that can be chased.
#[derive(Clone)]
pub struct Source {
    pub run: u64,
    pub score: Score,
    pub air: Arc<acoustics::Setup>,
}

/// Why a chase ended with no cue.
pub(super) enum Abandoned {
    /// The wishes have changed.
    Interrupted,
    TooSlow,
}

/// Gives the frame to reach, which may move on while the chase runs, or none if the chase is no longer wanted.
pub(super) type Goal<'a> = &'a mut dyn FnMut() -> Option<u64>;

pub(super) struct Chaser {
    pub source: Source,
    pub assumptions: Assumptions,
    takes: Vec<Take>,
    silent: Checkpoints<(Clock, Sim)>,
    sounding: Checkpoints<Box<Performance>>,
    /// Where the last exact chase got to.
    furthest: Option<Box<Performance>>,
}

impl Chaser {
    pub fn new(source: Source, assumptions: Assumptions) -> Self {
        let sounding_bytes = SOUNDING_BYTES + if source.score.feeds_back() { SILENT_BYTES } else { 0 };
        let (names, rate) = (source.score.names(), source.air.sample_rate as f32);
        let takes = names.takes.iter().map(|name| names.kept_takes.to_play(name, rate)).collect();
        Self {
            source,
            assumptions,
            takes,
            silent: Checkpoints::new(SILENT_DISTANCE, SILENT_BYTES),
            sounding: Checkpoints::new(SOUNDING_DISTANCE, sounding_bytes),
            furthest: None,
        }
    }

    /// The memory of its checkpoints.
    pub fn bytes(&self) -> usize {
        self.silent.bytes() + self.sounding.bytes()
    }

    /// The clock at the top of the song.
    pub fn top(&self) -> Clock {
        Clock::from_the_top(self.source.air.sample_rate, self.assumptions.tempo, &self.assumptions.bars)
    }

    /// A performance at the goal, of this depth or of a greater one that costs no more.
    pub fn chase(&mut self, depth: Depth, goal: Goal<'_>) -> Result<(Depth, Box<Performance>), Abandoned> {
        let frame = goal().ok_or(Abandoned::Interrupted)?;
        let preroll = self.top().frames_of(if depth == Depth::Notes { NOTES } else { TAILS }).0 as u64;
        let exact_from = self.exact_start(frame).map_or(0, |start| start.clock.frame());
        if depth == Depth::Exact || self.source.score.feeds_back() || frame - exact_from <= 2 * preroll {
            return Ok((Depth::Exact, self.chase_exactly(frame, goal)?));
        }
        let (clock, sim) = self.simulate(preroll, goal)?;
        let mut performance = Performance::around(sim, clock, &self.source.air, self.source.run);
        performance.set_controls(&self.assumptions.controls, true);
        // A playhead that runs away is followed only so far. The cue is then late, and is asked for further ahead.
        let last = goal().ok_or(Abandoned::Interrupted)? + 2 * preroll;
        while let frame = goal().ok_or(Abandoned::Interrupted)?.min(last)
            && performance.clock.frame() < frame
        {
            self.play(&mut performance, frame);
        }
        Ok((depth, performance))
    }

    /// The latest performance that has played from the top and is not after a frame.
    fn exact_start(&self, frame: u64) -> Option<&Performance> {
        let kept = self.sounding.before(frame).map(|(_, kept)| kept).into_iter().chain(&self.furthest);
        kept.map(Box::as_ref).filter(|it| it.clock.frame() <= frame).max_by_key(|it| it.clock.frame())
    }

    fn chase_exactly(&mut self, frame: u64, goal: Goal<'_>) -> Result<Box<Performance>, Abandoned> {
        let mut performance = self.exact_start(frame).map(|start| Box::new(start.clone())).unwrap_or_else(|| {
            let mut new = Performance::new(&self.source.score, &self.source.air, self.source.run, When::Now);
            new.clock = self.top();
            new.set_controls(&self.assumptions.controls, true);
            new
        });
        let (began, first) = (Instant::now(), performance.clock.frame());
        let outcome = loop {
            let now = performance.clock.frame();
            let Some(frame) = goal() else { break Err(Abandoned::Interrupted) };
            if now >= frame {
                break Ok(performance.clone());
            }
            let done = (now - first) as f64 / (frame - first) as f64;
            if began.elapsed() > PATIENCE.mul_f64(done.max(0.02)) && !self.source.score.feeds_back() {
                break Err(Abandoned::TooSlow);
            }
            self.play(&mut performance, frame);
            self.sounding.offer(performance.clock.frame(), || performance.total_bytes(), || performance.clone());
        };
        self.furthest = Some(performance);
        outcome
    }

    /// Plays on with sound to the end of a stretch, or to a frame before that.
    fn play(&self, performance: &mut Performance, frame: u64) {
        let end = frame.min((performance.clock.frame() + 1).next_multiple_of(STRETCH));
        let inputs = Inputs { controls: &self.assumptions.controls, audio: &[], offset: 0, takes: &self.takes };
        while performance.clock.frame() < end {
            performance.play((end - performance.clock.frame()) as usize, inputs, &mut NoEvents);
        }
    }

    /// Runs the simulation alone to a chunk so many frames before the goal, and before whatever is in the air there.
    fn simulate(&mut self, preroll: u64, goal: Goal<'_>) -> Result<(Clock, Sim), Abandoned> {
        let mut end = |lead: u64| {
            let frame = goal().ok_or(Abandoned::Interrupted)?.saturating_sub(preroll + lead);
            Ok(frame - frame % CHUNK as u64)
        };
        let lead = |sim: &Sim| sim.longest_lead().0 as u64;
        let nearest = self.silent.before(end(0)?).map_or(0, |(_, (_, sim))| lead(sim));
        let (mut clock, mut sim) =
            self.silent.before(end(nearest)?).map(|(_, kept)| kept.clone()).unwrap_or_else(|| {
                let mut sim = Sim::new(&self.source.score, &self.source.air);
                sim.set_controls(&self.assumptions.controls);
                (self.top(), sim)
            });
        let out = &mut Outputs { commands: &mut NoSound, events: &mut NoEvents };
        while let end = end(lead(&sim))?.min((clock.frame() + 1).next_multiple_of(STRETCH))
            && clock.frame() < end
        {
            while clock.frame() < end {
                let span = sim.run(CHUNK, &self.assumptions.controls, &clock, out);
                clock.advance(span.len());
            }
            self.silent.offer(clock.frame(), || sim.total_bytes() + size_of::<Clock>(), || (clock, sim.clone()));
        }
        Ok((clock, sim))
    }
}
