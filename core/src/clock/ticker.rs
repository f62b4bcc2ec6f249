//! When a snippet runs.

use super::{BEATS_PER_WHOLE, Clock, Cursor, Grid};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cadence {
    /// Ticks per second.
    Rate(f64),
    /// A length in whole notes.
    Every(f64),
}

impl Cadence {
    /// Frames from one tick to the next.
    pub fn period(self, clock: &Clock) -> f64 {
        match self {
            Self::Rate(hz) => clock.sample_rate() / hz,
            Self::Every(length) => length * BEATS_PER_WHOLE / clock.beats_per_frame(),
        }
    }
}

/// The time of one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub count: i64,
    /// The exact frame at which it runs.
    pub time: f64,
    /// The played beat that it stands for, which is later when it runs early by a lead.
    pub played: f64,
    pub beats: f64,
    pub seconds: f64,
    /// Seconds since the last tick, or the period for the first.
    pub dt: f64,
    pub first: bool,
    /// A first tick between two of the cadence's own. It sets the agent up, and is no occasion for a hit.
    pub between: bool,
    /// The song's position has leapt since the last tick: the host has sought, or wrapped round a loop.
    pub leapt: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Ticker {
    cadence: Cadence,
    /// For a rate: the count of the next tick, and the count and exact frame of one that the rest are timed from.
    count: i64,
    origin: (i64, f64),
    /// For a rate: the exact frame of the next tick.
    next: f64,
    jumps: u32,
    cursor: Cursor,
    last: Option<Moment>,
    /// The exact frame that the last tick stood for.
    last_time: f64,
}

impl Ticker {
    /// The first tick is due at once.
    pub fn new(cadence: Cadence) -> Self {
        let cursor = Cursor::default();
        Self { cadence, count: 0, origin: (0, 0.0), next: 0.0, jumps: 0, cursor, last: None, last_time: 0.0 }
    }

    pub fn cadence(&self) -> Cadence {
        self.cadence
    }

    /// Takes account of a seek or a wrap. Call it before [`Ticker::due`] whenever the clock has moved.
    #[inline]
    pub fn follow(&mut self, clock: &Clock) {
        match self.cadence {
            Cadence::Rate(hz) if self.jumps != clock.jumps() && self.last.is_some() => {
                self.align(hz, clock, clock.now().max(self.last_time + 2.0));
            }
            Cadence::Every(length) if self.cursor.is_stale(clock) => self.cursor.follow(Grid::even(&length), clock),
            _ => {}
        }
    }

    /// Puts the next tick on the first whole period of the host's seconds that falls on the frame `from` or later.
    fn align(&mut self, hz: f64, clock: &Clock, from: f64) {
        self.count = (clock.seconds_at(from - 0.999) * hz).ceil() as i64;
        self.next = from + (self.count as f64 / hz - clock.seconds_at(from)) * clock.sample_rate();
        (self.origin, self.jumps) = ((self.count, self.next), clock.jumps());
    }

    /// The exact frame at which the next tick is due. Only ticks on the grid run early by `lead`.
    #[inline]
    pub fn due(&self, clock: &Clock, lead: f64) -> f64 {
        match self.cadence {
            _ if self.last.is_none() => 0.0,
            Cadence::Rate(_) => self.next,
            Cadence::Every(_) => self.cursor.due(clock, lead),
        }
    }

    /// Takes the tick that is due on the frame `now`.
    pub fn take(&mut self, clock: &Clock, now: f64, lead: f64) -> Moment {
        let first = self.last.is_none();
        if first {
            self.start(clock, now);
        }
        let period = self.cadence.period(clock);
        let due = match self.cadence {
            Cadence::Rate(_) => self.next,
            Cadence::Every(_) => self.cursor.due(clock, lead),
        };
        let between = first && super::frame_of(due) as f64 > now;
        let time = if between || due <= now - 1.0 { now } else { due };
        let (mut nominal, mut beats) = (time, snap(clock.beats_at(time)));
        let mut seconds = clock.seconds_at(time);
        let count = match self.cadence {
            Cadence::Rate(_) if between => self.count - 1,
            Cadence::Rate(_) => {
                self.count += 1;
                self.next = self.origin.1 + (self.count - self.origin.0) as f64 * period;
                self.count - 1
            }
            Cadence::Every(length) if between => (beats / (length * BEATS_PER_WHOLE)).floor() as i64,
            Cadence::Every(length) => self.cursor.take(Grid::even(&length), clock, now, lead).map_or(0, |step| {
                seconds += (step.beats - clock.beats_at(time)) * 60.0 / clock.tempo();
                (nominal, beats) = (clock.time_of(step.played), snap(step.beats));
                step.index
            }),
        };
        let elapsed = nominal - self.last_time;
        let frames = if first || (elapsed - period).abs() < 1e-3 { period } else { elapsed.max(1.0) };
        let (played, dt) = (clock.played_at(nominal), frames / clock.sample_rate());
        let leapt = self.last.is_some_and(|last| (seconds - last.seconds - dt).abs() > dt);
        let moment = Moment { count, time, played, beats, seconds: snap(seconds), dt, first, between, leapt };
        (self.last, self.last_time) = (Some(moment), nominal);
        moment
    }

    fn start(&mut self, clock: &Clock, now: f64) {
        match self.cadence {
            Cadence::Rate(hz) => self.align(hz, clock, now),
            Cadence::Every(length) => self.cursor.aim(Grid::even(&length), clock.played_at(now), clock),
        }
    }

    /// Changes the cadence on the frame `now`. A new rate counts its period from the last tick.
    pub fn set(&mut self, cadence: Cadence, clock: &Clock, now: f64) {
        if cadence == self.cadence {
            return;
        }
        self.cadence = cadence;
        let Some(last) = self.last else { return };
        match cadence {
            Cadence::Rate(_) => {
                self.cursor.stop();
                self.count = last.count + 1;
                self.next = (last.time + cadence.period(clock)).max(now + 1.0);
                (self.origin, self.jumps) = ((self.count, self.next), clock.jumps());
            }
            Cadence::Every(length) => {
                let from = clock.played_at(now).max(last.played + 2.0 * clock.grace());
                self.cursor.aim(Grid::even(&length), from, clock);
            }
        }
    }
}

/// Removes rounding error from a time that is a simple fraction, so that `floor(beats)` turns over on the beat.
fn snap(value: f64) -> f64 {
    const PARTS: f64 = 960.0;
    let simple = ((value * PARTS + 0.5f64.copysign(value)) as i64) as f64 / PARTS;
    if (simple - value).abs() < 1e-9 { simple } else { value }
}
