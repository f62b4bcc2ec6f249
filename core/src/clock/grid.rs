//! Steps on the host's timeline, and a cursor that visits each of them once.

use super::{BEATS_PER_WHOLE, Clock};
use crate::limits;
use crate::random::fingerprint;
use crate::units::{Beats, Frames, Seconds};

/// Two positions this near are the same.
const SAME: Beats = Beats(1e-7);
/// How many steps a cursor that has fallen behind still plays. Older ones are skipped.
const BACKLOG: f64 = 4.0;
/// After a seek, a step this little behind a hit that is already on its way is taken to be that hit. This is
/// what a loop wrap looks like in a host that does not tell its loop.
const TWIN: Seconds = Seconds(0.03);

/// Steps at places in the song, for a [`Cursor`] to walk.
pub trait Steps: Copy {
    /// The first step at or after a position: its index, and its position. With none, that is [`Beats::NEVER`].
    fn next_from(&self, beats: Beats) -> (i64, Beats);

    /// The length of the step with this index and position.
    fn length_of(&self, index: i64, start: Beats) -> Beats;

    /// No step is shorter. If that is 0, the steps keep their own limit on density, and none is ever held back.
    fn shortest(&self) -> Beats;

    /// Changes when the steps do.
    fn fingerprint(&self) -> u64;
}

/// Step 0 is at position 0. Both rings are in whole notes and not empty; lengths are positive.
#[derive(Clone, Copy, Debug)]
pub struct Grid<'a> {
    /// The length of each step in turn.
    pub lengths: &'a [f64],
    /// How late each step is in turn.
    pub offsets: &'a [f64],
}

impl<'a> Grid<'a> {
    /// Steps of one length.
    pub fn even(length: &'a f64) -> Self {
        Self { lengths: std::slice::from_ref(length), offsets: &[0.0] }
    }

    /// The position of a step, without its offset.
    pub fn start(&self, index: i64) -> Beats {
        let count = self.lengths.len() as i64;
        let within: f64 = self.lengths[..index.rem_euclid(count) as usize].iter().sum();
        Beats((index.div_euclid(count) as f64 * self.lengths.iter().sum::<f64>() + within) * BEATS_PER_WHOLE)
    }

    /// The length of a step.
    pub fn length(&self, index: i64) -> Beats {
        Beats(self.lengths[index.rem_euclid(self.lengths.len() as i64) as usize] * BEATS_PER_WHOLE)
    }

    /// The first step that starts at or after a position, without its offset.
    pub fn first_from(&self, beats: Beats) -> i64 {
        let whole = (beats - SAME).0 / BEATS_PER_WHOLE;
        let total: f64 = self.lengths.iter().sum();
        let rounds = (whole / total).floor();
        let mut start = rounds * total;
        let passed = self.lengths.iter().take_while(|length| {
            let before = start < whole;
            start += *length;
            before
        });
        rounds as i64 * self.lengths.len() as i64 + passed.count() as i64
    }
}

impl Steps for Grid<'_> {
    fn next_from(&self, beats: Beats) -> (i64, Beats) {
        let count = self.offsets.len() as i64;
        let candidates = (0..).zip(self.offsets).map(|(place, offset): (i64, _)| {
            let offset = Beats(offset * BEATS_PER_WHOLE);
            let first = self.first_from(beats - offset);
            let index = first + (place - first).rem_euclid(count);
            (index, self.start(index) + offset)
        });
        candidates.fold((0, Beats::NEVER), |best, step| if step.1 < best.1 { step } else { best })
    }

    fn length_of(&self, index: i64, _: Beats) -> Beats {
        self.length(index)
    }

    fn shortest(&self) -> Beats {
        Beats(self.lengths.iter().copied().fold(f64::INFINITY, f64::min) * BEATS_PER_WHOLE)
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(self.lengths.iter().chain(&[-1.0]).chain(self.offsets).copied())
    }
}

/// One step of a grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// Its number, counted from the top of the song.
    pub index: i64,
    /// The host's position.
    pub beats: Beats,
    /// The same in played beats.
    pub played: Beats,
    /// Its length.
    pub length: Beats,
}

/// Walks a grid, possibly ahead of the clock by a *lead*, and through the end of a loop into its start.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    next: Option<Step>,
    /// Every step before this played beat has been taken or passed over.
    frontier: Beats,
    /// The played beat of the last step taken.
    taken: Beats,
    /// The exact frame at which that was, and the step's length in frames.
    taken_at: Frames,
    taken_frames: Frames,
    grid: Option<u64>,
    /// Whether steps are kept apart by the limit on their rate.
    is_paced: bool,
    seeks: u32,
    plans: u32,
}

impl Default for Cursor {
    fn default() -> Self {
        Self {
            next: None,
            frontier: -Beats::NEVER,
            taken: -Beats::NEVER,
            taken_at: -Frames::NEVER,
            taken_frames: Frames::ZERO,
            grid: None,
            is_paced: true,
            seeks: 0,
            plans: 0,
        }
    }
}

impl Cursor {
    /// Walks this grid from the played beat `from` on. Naming the grid that it already walks changes nothing.
    pub fn aim(&mut self, grid: impl Steps, from: Beats, clock: &Clock) {
        let fingerprint = Some(grid.fingerprint());
        if self.grid != fingerprint {
            // A length that changes on every tick moves all steps about: keep them apart.
            self.is_paced = grid.shortest() > Beats::ZERO;
            let gap = (grid.shortest() / 2.0).min(self.next.map_or(Beats::ZERO, |step| step.length / 2.0));
            self.frontier = self.frontier.max(from - clock.grace()).max(self.taken + gap);
            (self.grid, self.seeks) = (fingerprint, clock.seeks());
            self.plan(grid, clock);
        }
    }

    /// Walks no grid.
    pub fn stop(&mut self) {
        (self.grid, self.next) = (None, None);
    }

    /// The step that it will take next.
    #[inline]
    pub fn next(&self) -> Option<Step> {
        self.next
    }

    /// Whether [`Cursor::follow`] has anything to do.
    #[inline]
    pub fn is_stale(&self, clock: &Clock) -> bool {
        self.plans != clock.plans() && self.grid.is_some()
    }

    /// Takes account of a seek, or of a change of the loop.
    pub fn follow(&mut self, grid: impl Steps, clock: &Clock) {
        let now = clock.played() - clock.grace();
        if self.seeks != clock.seeks() {
            self.seeks = clock.seeks();
            let twin = clock.beats_in(TWIN).min(grid.length_of(0, Beats::ZERO) / 2.0);
            self.frontier = if self.taken > now { self.taken + twin } else { now };
            self.taken_at = -Frames::NEVER;
        } else {
            self.frontier = self.frontier.max(self.next.map_or(now, |step| step.played.min(now)));
        }
        self.plan(grid, clock);
    }

    fn plan(&mut self, grid: impl Steps, clock: &Clock) {
        self.plans = clock.plans();
        let mut shift = clock.shift();
        let mut from = (self.frontier - shift).max(clock.entry() - clock.grace());
        if let Some((start, end)) = clock.cycle() {
            let wraps = grid.next_from(from).1 >= end - SAME;
            // Ahead by a lap or more, the step may be in the lap that the frontier is in, or in the one after.
            let laps = ((from - start) / (end - start)).floor().max(f64::from(wraps));
            if wraps {
                shift += (end - start) * laps;
                from = (from - (end - start) * laps).max(start);
                if grid.next_from(from).1 >= end - SAME {
                    (shift, from) = (shift + (end - start), start);
                }
                if grid.next_from(from).1 >= end - SAME {
                    self.next = None;
                    return;
                }
            }
        }
        let (index, beats) = grid.next_from(from);
        self.next = (beats < Beats::NEVER).then(|| Step {
            index,
            beats,
            played: beats + shift,
            length: grid.length_of(index, beats),
        });
    }

    /// The exact frame at which the next step is due. It may have passed.
    #[inline]
    pub fn due(&self, clock: &Clock, lead: Frames) -> Frames {
        let Some(step) = self.next else { return Frames::NEVER };
        let due = clock.time_of(step.played) - lead;
        // Steps that were overdue together catch up, and do not burst.
        let rest = if due < self.taken_at { (self.taken_frames / 2.0).min(lead) } else { Frames::ZERO };
        // A little under the shortest period, so that a grid at the limit is not held back by rounding.
        let shortest = Frames(f64::from((clock.sample_rate() * limits::RATE.recip()) as i32 - 1));
        due.max(self.taken_at + if self.is_paced { rest.max(shortest) } else { rest })
    }

    /// Takes the step that is due at the exact frame `now`.
    pub fn take(&mut self, grid: impl Steps, clock: &Clock, now: Frames, lead: Frames) -> Option<Step> {
        let step = self.next?;
        (self.taken_at, self.taken_frames) = (now, clock.frames_in(step.length));
        self.taken = step.played;
        self.frontier = (step.played + SAME * 4.0).max(clock.played_at(now + lead) - step.length * BACKLOG);
        self.plan(grid, clock);
        Some(step)
    }
}
