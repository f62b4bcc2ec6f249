//! One voice of one copy, through time.

use super::counter::Counter;
use super::pattern::{Pattern, Role};
use crate::clock::{BEATS_PER_WHOLE, Cadence, Clock, Cursor, Moment, Step};
use crate::random::Random;
use crate::script::Origin;
use crate::state::state;
use crate::units::{Beats, Frames};

/// What a tick asks of the voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Rest,
    Release,
    Sustain,
    Modulate,
    /// The pattern is as it was, so only a voice that reads the ground has anything to follow.
    Keep,
    Hit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Silent,
    Sustained,
    Struck,
}

#[derive(Clone, Debug, Default)]
pub struct Part {
    pub pattern: Pattern,
    progress: Progress,
}

#[derive(Clone, Copy, Debug, Default)]
struct Progress {
    mode: Mode,
    cursor: Cursor,
    counter: Counter,
    triggers: u64,
    /// Which stretch between resets the latest trigger fell in.
    stretch: i64,
    /// The frame of the latest hit, and the gain that it had.
    struck: Option<u64>,
    gain: f64,
    /// A trigger whose tick came before its time: the played beat and the host's position that it stands for.
    held: Option<(Beats, Beats)>,
    /// The fingerprint of the last tick's pattern.
    said: u64,
}

state!(Part { pattern: nested, progress: value + copied });

impl Part {
    pub fn new(room: usize) -> Self {
        Self { pattern: Pattern::new(room), progress: Progress::default() }
    }

    /// Acts on the pattern that a tick has just written. `rng` is this part's own stream, never advanced. With
    /// `holds`, a trigger waits for [`Part::release_trigger`].
    pub fn tick(
        &mut self,
        moment: &Moment,
        cadence: Cadence,
        holds: bool,
        clock: &Clock,
        now: u64,
        rng: Random,
    ) -> Action {
        self.aim(moment.played, clock);
        let timed = self.is_timed();
        let (pattern, progress) = (&self.pattern, &mut self.progress);
        let mode = match () {
            _ if !pattern.sounds() => Mode::Silent,
            _ if timed || pattern.trigger.is_some() || pattern.ring(Role::Keys).is_some() => Mode::Struck,
            _ => Mode::Sustained,
        };
        let before = std::mem::replace(&mut progress.mode, mode);
        let said = if mode == Mode::Struck { pattern.fingerprint() } else { 0 };
        let same = std::mem::replace(&mut progress.said, said) == said;
        let off_the_grid = moment.between && matches!(cadence, Cadence::Every(_));
        let triggered = pattern.trigger == Some(true) && mode == Mode::Struck && !off_the_grid;
        progress.held = (triggered && holds).then_some((moment.played, moment.beats));
        match (before, mode) {
            (_, Mode::Sustained) => Action::Sustain,
            (Mode::Silent, Mode::Silent) => Action::Rest,
            (_, Mode::Silent) => Action::Release,
            _ if triggered && !holds && self.trigger(moment.beats, now, rng) => Action::Hit,
            (Mode::Sustained, _) => Action::Release,
            _ if same || triggered && holds => Action::Keep,
            _ => Action::Modulate,
        }
    }

    /// Whether its pattern has steps on the song's grid.
    pub fn is_timed(&self) -> bool {
        self.pattern.sounds() && self.pattern.grid().is_some()
    }

    /// Walks the steps of its pattern from a played beat on, unless it walks them already.
    pub fn aim(&mut self, from: Beats, clock: &Clock) {
        match self.pattern.grid().filter(|_| self.pattern.sounds()) {
            Some(grid) => self.progress.cursor.aim(grid, from, clock),
            None => self.progress.cursor.stop(),
        }
    }

    /// The first step of its pattern at or after a position, whatever it has played.
    pub fn first_step_from(&self, beats: Beats) -> Option<Beats> {
        self.pattern.grid().filter(|_| self.pattern.sounds()).map(|grid| grid.next_from(beats).1)
    }

    /// The exact frame at which a trigger that is held back is due.
    #[inline]
    pub fn trigger_due(&self, clock: &Clock, lead: Frames) -> Frames {
        self.progress.held.map_or(Frames::NEVER, |(played, _)| clock.time_of(played) - lead)
    }

    /// Takes a trigger that was held back, and gives its played beat if it is a hit.
    pub fn release_trigger(&mut self, now: u64, rng: Random) -> Option<Beats> {
        let (played, beats) = self.progress.held.take()?;
        // The voice has not followed the pattern yet.
        self.progress.said = 0;
        self.trigger(beats, now, rng).then_some(played)
    }

    fn trigger(&mut self, beats: Beats, now: u64, rng: Random) -> bool {
        let progress = &mut self.progress;
        if self.pattern.grid().is_some() {
            progress.counter.strike();
        } else {
            let stretch = self.pattern.at(Role::Reset, 0).map_or(0, |reset| stretch_of(beats, reset) as i64);
            let reset = std::mem::replace(&mut progress.stretch, stretch) != stretch;
            let step = if reset { 0 } else { progress.counter.following() };
            progress.triggers += 1;
            let draw = rng.fork(progress.triggers).unit();
            if !progress.counter.count(step, self.pattern.ring(Role::Beat).unwrap_or(&[1.0]), draw) {
                return false;
            }
        }
        self.mark(now);
        true
    }

    /// Counts a hit from a MIDI key.
    pub fn press(&mut self, now: u64) {
        self.progress.counter.strike();
        self.mark(now);
    }

    fn mark(&mut self, now: u64) {
        self.progress.struck = Some(now);
        self.progress.gain = self.written_gain();
    }

    /// The exact frame at which the next step is due.
    #[inline]
    pub fn due(&mut self, clock: &Clock, lead: Frames) -> Frames {
        if self.progress.cursor.is_stale(clock)
            && let Some(grid) = self.pattern.grid()
        {
            self.progress.cursor.follow(grid, clock);
        }
        self.progress.cursor.due(clock, lead)
    }

    /// The step that it will take next.
    pub fn next_step(&self) -> Option<Step> {
        self.progress.cursor.next()
    }

    /// Takes the step that is due, and gives it if it is a hit.
    pub fn step(&mut self, clock: &Clock, now: u64, lead: Frames, rng: Random) -> Option<Step> {
        let Some(grid) = self.pattern.grid() else {
            self.progress.cursor.stop();
            return None;
        };
        let step = self.progress.cursor.take(grid, clock, Frames(now as f64), lead)?;
        let first = self.pattern.at(Role::Reset, 0).map_or(0, |reset| {
            grid.first_from(Beats(stretch_of(grid.start(step.index), reset) * reset * BEATS_PER_WHOLE))
        });
        let beat = self.pattern.ring(Role::Beat).unwrap_or(&[1.0]);
        let hits = self.progress.counter.count(step.index - first, beat, rng.fork(step.index as u64).unit());
        (hits && self.progress.struck != Some(now)).then(|| {
            self.mark(now);
            step
        })
    }

    /// Falls silent until the next tick says otherwise.
    pub fn stop(&mut self) {
        self.pattern.clear();
        (self.progress.mode, self.progress.held) = (Mode::Silent, None);
        self.progress.cursor.stop();
    }

    pub fn is_sustained(&self) -> bool {
        self.progress.mode == Mode::Sustained
    }

    /// Which element of each ring is sounding.
    pub fn index(&self) -> i64 {
        if self.is_sustained() { 0 } else { self.progress.counter.hit }
    }

    fn written_gain(&self) -> f64 {
        self.pattern.at(Role::Param(crate::sound::Param::Gain), self.index()).unwrap_or(1.0)
    }

    /// A triggered hit keeps its gain, since the values on the ticks between triggers are seldom meant for it.
    pub fn gain(&self) -> f64 {
        if self.pattern.trigger.is_some() { self.progress.gain } else { self.written_gain() }
    }

    /// The ring literals in play, each with the index that is sounding.
    pub fn lights(&self) -> impl Iterator<Item = (Origin, usize)> {
        let Counter { step, hit, .. } = self.progress.counter;
        let begun = self.progress.mode == Mode::Struck && self.progress.struck.is_some();
        self.pattern.rings().filter(move |_| begun).filter_map(move |(role, ring, origin)| {
            let index = match role {
                Role::Beat | Role::Length | Role::Offset => step,
                Role::Chord | Role::Reset | Role::Program => return None,
                _ => hit,
            };
            Some((origin?, index.rem_euclid(ring.len() as i64) as usize))
        })
    }
}

/// How many resets of this length in whole notes come before a position.
fn stretch_of(Beats(beats): Beats, reset: f64) -> f64 {
    ((beats + 1e-7) / (reset * BEATS_PER_WHOLE)).floor()
}
