//! When a snippet runs.

use super::{BEATS_PER_WHOLE, Clock, Cursor, Grid, frame_of};
use crate::units::{Beats, Frames, Seconds};

/// How often a snippet runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cadence {
    /// Ticks per second.
    Rate(f64),
    /// A length in whole notes.
    Every(f64),
}

impl Cadence {
    /// The time from one tick to the next.
    pub fn period(self, clock: &Clock) -> Frames {
        match self {
            Self::Rate(hz) => Frames(clock.sample_rate() / hz),
            Self::Every(length) => clock.frames_in(Beats(length * BEATS_PER_WHOLE)),
        }
    }
}

/// The time of one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    /// Counts the ticks from the top of the song.
    pub count: i64,
    /// The exact frame at which it runs.
    pub time: Frames,
    /// The played beat that it stands for, which is later when it runs early by a lead.
    pub played: Beats,
    /// The song's position.
    pub beats: Beats,
    /// The same in seconds.
    pub seconds: Seconds,
    /// The time since the last tick, or the period for the first.
    pub dt: Seconds,
    /// Whether it is the copy's first.
    pub first: bool,
    /// A first tick between two of the cadence's own. It sets the agent up, and is no occasion for a hit.
    pub between: bool,
    /// The song's position has leapt since the last tick: the host has sought, or wrapped round a loop.
    pub leapt: bool,
}

/// Times the ticks of one copy.
#[derive(Clone, Copy, Debug)]
pub struct Ticker {
    cadence: Cadence,
    /// For a rate: the count of the next tick, and the count and exact frame of one that the rest are timed from.
    count: i64,
    origin: (i64, Frames),
    /// For a rate: the exact frame of the next tick.
    next: Frames,
    jumps: u32,
    cursor: Cursor,
    last: Option<Moment>,
    /// The exact frame that the last tick stood for.
    last_time: Frames,
    /// How long the clock had stood still by then.
    paused: Frames,
}

impl Ticker {
    /// The first tick is due at once.
    pub fn new(cadence: Cadence) -> Self {
        Self {
            cadence,
            count: 0,
            origin: (0, Frames::ZERO),
            next: Frames::ZERO,
            jumps: 0,
            cursor: Cursor::default(),
            last: None,
            last_time: Frames::ZERO,
            paused: Frames::ZERO,
        }
    }

    /// The latest tick.
    pub fn last(&self) -> Option<Moment> {
        self.last
    }

    /// How often it ticks now.
    pub fn cadence(&self) -> Cadence {
        self.cadence
    }

    /// Takes account of a seek or a wrap. Call it before [`Ticker::due`] whenever the clock has moved.
    #[inline]
    pub fn follow(&mut self, clock: &Clock) {
        match self.cadence {
            Cadence::Rate(hz) if self.jumps != clock.jumps() && self.last.is_some() => {
                self.align(hz, clock, clock.now().max(self.last_time + Frames(2.0)));
            }
            Cadence::Every(length) if self.cursor.is_stale(clock) => self.cursor.follow(Grid::even(&length), clock),
            _ => {}
        }
    }

    /// Puts the next tick on the first whole period of the host's seconds that falls on the frame `from` or later.
    fn align(&mut self, hz: f64, clock: &Clock, from: Frames) {
        self.count = (clock.seconds_at(from - Frames(0.999)).0 * hz).ceil() as i64;
        self.next = from + clock.frames_of(Seconds(self.count as f64 / hz) - clock.seconds_at(from));
        (self.origin, self.jumps) = ((self.count, self.next), clock.jumps());
    }

    /// The exact frame at which the next tick is due. Only ticks on the grid run early by `lead`.
    #[inline]
    pub fn due(&self, clock: &Clock, lead: Frames) -> Frames {
        match self.cadence {
            _ if self.last.is_none() => Frames::ZERO,
            Cadence::Rate(_) => self.next,
            Cadence::Every(_) => self.cursor.due(clock, lead),
        }
    }

    /// Takes the tick that is due on the frame `now`.
    pub fn take(&mut self, clock: &Clock, now: Frames, lead: Frames) -> Moment {
        let first = self.last.is_none();
        if first {
            self.start(clock, now);
        }
        let period = self.cadence.period(clock);
        let due = match self.cadence {
            Cadence::Rate(_) => self.next,
            Cadence::Every(_) => self.cursor.due(clock, lead),
        };
        let between = first && frame_of(due) as f64 > now.0;
        let time = if between || due <= now - Frames(1.0) { now } else { due };
        let mut nominal = time;
        let mut beats = Beats(snap(clock.beats_at(time).0));
        let mut seconds = clock.seconds_at(time);
        let count = match self.cadence {
            Cadence::Rate(_) if between => self.count - 1,
            Cadence::Rate(_) => {
                self.count += 1;
                self.next = self.origin.1 + period * (self.count - self.origin.0) as f64;
                self.count - 1
            }
            Cadence::Every(length) if between => (beats.0 / (length * BEATS_PER_WHOLE)).floor() as i64,
            Cadence::Every(length) => self.cursor.take(Grid::even(&length), clock, now, lead).map_or(0, |step| {
                seconds += clock.seconds_in(step.beats - clock.beats_at(time));
                (nominal, beats) = (clock.time_of(step.played), Beats(snap(step.beats.0)));
                step.index
            }),
        };
        // No time passes for an agent while the transport stands.
        let elapsed = nominal - self.last_time - (clock.paused() - std::mem::replace(&mut self.paused, clock.paused()));
        let frames = if first || (elapsed - period).abs().0 < 1e-3 { period } else { elapsed.max(Frames(1.0)) };
        let played = clock.played_at(nominal);
        let dt = Seconds(frames.0 / clock.sample_rate());
        let leapt = self.last.is_some_and(|last| (seconds - last.seconds - dt).abs() > dt);
        let moment =
            Moment { count, time, played, beats, seconds: Seconds(snap(seconds.0)), dt, first, between, leapt };
        (self.last, self.last_time) = (Some(moment), nominal);
        moment
    }

    fn start(&mut self, clock: &Clock, now: Frames) {
        match self.cadence {
            Cadence::Rate(hz) => self.align(hz, clock, now),
            Cadence::Every(length) => self.cursor.aim(Grid::even(&length), clock.played_at(now), clock),
        }
    }

    /// Changes the cadence on the frame `now`. A new rate counts its period from the last tick.
    pub fn set(&mut self, cadence: Cadence, clock: &Clock, now: Frames) {
        if cadence == self.cadence {
            return;
        }
        self.cadence = cadence;
        let Some(last) = self.last else { return };
        match cadence {
            Cadence::Rate(_) => {
                self.cursor.stop();
                self.count = last.count + 1;
                self.next = (last.time + cadence.period(clock)).max(now + Frames(1.0));
                (self.origin, self.jumps) = ((self.count, self.next), clock.jumps());
            }
            Cadence::Every(length) => {
                let from = clock.played_at(now).max(last.played + clock.grace() * 2.0);
                self.cursor.aim(Grid::even(&length), from, clock);
            }
        }
    }
}

/// Removes rounding error from a time that is a simple fraction, so that `floor(beats)` turns over on the beat.
pub fn snap(value: f64) -> f64 {
    const PARTS: f64 = 960.0;
    let simple = ((value * PARTS + 0.5f64.copysign(value)) as i64) as f64 / PARTS;
    if (simple - value).abs() < 1e-9 { simple } else { value }
}
