//! Follows the host's transport, and tells drift from loop wraps from seeks.
//!
//! Beside the host's position, the clock keeps the beats that have been *played*: they run on through wraps and
//! seeks. Whatever must happen exactly once is remembered in played beats.

use super::{BEATS_PER_WHOLE, Transport, frame_of};

/// Hosts that disagree with our prediction by less than this many seconds are drifting, not seeking.
const DRIFT_SECONDS: f64 = 0.002;
/// A start this many seconds after a step still plays it: some hosts round their position.
const GRACE_SECONDS: f64 = 0.001;
/// The longest host block that is expected. The framework splits a block at each automation point and extrapolates the
/// position through the parts, so an error can build up, or a loop's end be overrun, for this long.
const HOST_BLOCK: f64 = 8192.0;
/// In beats. Shorter loops are followed as seeks.
const SHORTEST_CYCLE: f64 = 1.0 / 64.0;
/// Positions are refused beyond this many beats or seconds, where f64 no longer resolves a frame with ease.
const FARTHEST: f64 = 1e8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    None,
    Started,
    Stopped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Stopped,
    Free,
    Host,
}

/// A value that grows steadily from a frame.
#[derive(Clone, Copy, Debug, Default)]
struct Anchor {
    frame: f64,
    value: f64,
}

#[derive(Clone, Debug)]
pub struct Clock {
    sample_rate: f64,
    mode: Mode,
    /// Since the last start.
    frame: u64,
    tempo: f64,
    beats_per_frame: f64,
    frames_per_beat: f64,
    played: Anchor,
    seconds: Anchor,
    /// Played beats less the host's position.
    shift: f64,
    /// The host's position at the last start, seek or wrap.
    entry: f64,
    cycle: Option<(f64, f64)>,
    bar: (f64, f64),
    block_start: u64,
    wrapped_at: Option<u64>,
    seeks: u32,
    jumps: u32,
    plans: u32,
    anchors: u32,
}

impl Clock {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            mode: Mode::Stopped,
            frame: 0,
            tempo: 120.0,
            beats_per_frame: 2.0 / sample_rate,
            frames_per_beat: sample_rate / 2.0,
            played: Anchor::default(),
            seconds: Anchor::default(),
            shift: 0.0,
            entry: 0.0,
            cycle: None,
            bar: (0.0, BEATS_PER_WHOLE),
            block_start: 0,
            wrapped_at: None,
            seeks: 0,
            jumps: 0,
            plans: 0,
            anchors: 0,
        }
    }

    /// Takes the transport at the start of a block. A start counts frames from 0 again.
    pub fn follow(&mut self, transport: &Transport, free: bool, scene_tempo: f64) -> Change {
        let sane = |value: &f64| value.abs() < FARTHEST;
        let tempo = transport.tempo.filter(|tempo| *tempo > 0.0).unwrap_or(scene_tempo).clamp(1.0, 2000.0);
        let seconds = transport.seconds.filter(sane);
        let beats = transport.beats.filter(sane).or(seconds.map(|seconds| seconds * tempo / 60.0));
        let mode = match beats.filter(|_| !free) {
            None => Mode::Free,
            Some(_) if transport.playing => Mode::Host,
            Some(_) => Mode::Stopped,
        };
        let change = match (self.mode, mode) {
            (Mode::Stopped, Mode::Free | Mode::Host) | (Mode::Free, Mode::Host) => Change::Started,
            (Mode::Free | Mode::Host, Mode::Stopped) => Change::Stopped,
            _ => Change::None,
        };
        if change == Change::Started {
            *self = Self::new(self.sample_rate);
        }
        self.mode = mode;

        let leeway = self.retime(tempo);
        let cycle = transport.cycle.filter(|(start, end)| sane(start) && sane(end) && end - start >= SHORTEST_CYCLE);
        let bar = transport.bar.filter(|(start, length)| sane(start) && sane(length) && *length >= SHORTEST_CYCLE);
        self.bar = bar.filter(|_| mode != Mode::Free).unwrap_or((0.0, BEATS_PER_WHOLE));
        match beats.filter(|_| mode != Mode::Free) {
            Some(beats) => {
                let continuous = mode == Mode::Host && change == Change::None && self.track(beats, leeway);
                if !continuous {
                    self.seek(beats, seconds.unwrap_or(beats * 60.0 / tempo));
                }
                self.set_cycle(cycle.filter(|(_, end)| mode == Mode::Host && self.beats() < end + self.grace()));
            }
            None => self.set_cycle(None),
        }
        self.block_start = self.frame;
        change
    }

    /// Sets the tempo, and gives how far in beats the host may now be from our prediction without having sought.
    fn retime(&mut self, tempo: f64) -> f64 {
        let block = (self.frame - self.block_start) as f64;
        let unchecked = (self.now() - self.played.frame).min(HOST_BLOCK).max(block);
        let beats_per_frame = tempo / 60.0 / self.sample_rate;
        let leeway = (beats_per_frame - self.beats_per_frame).abs() * unchecked
            + beats_per_frame * (DRIFT_SECONDS * self.sample_rate).max(block / 10.0);
        if tempo != self.tempo {
            self.anchor(self.played());
            (self.tempo, self.beats_per_frame) = (tempo, beats_per_frame);
            self.frames_per_beat = 60.0 * self.sample_rate / tempo;
        }
        leeway
    }

    /// Follows a position that carries on from the last block, or says that it does not.
    fn track(&mut self, mut beats: f64, leeway: f64) -> bool {
        let predicted = self.beats();
        let near = |a: f64, b: f64| (a - b).abs() <= leeway;
        if !near(beats, predicted) {
            let Some((start, end)) = self.cycle else { return false };
            let since_wrap = self.wrapped_at.map_or(f64::INFINITY, |frame| (self.frame - frame) as f64);
            let wrapped_in_block = since_wrap <= (self.frame - self.block_start) as f64;
            if near(beats, predicted - (end - start)) {
                self.wrap(start, end);
            } else if since_wrap < HOST_BLOCK && near(beats, predicted + (end - start)) {
                beats -= end - start;
            } else if !(wrapped_in_block && near(beats, start)) {
                // That last case is a host that finishes its block before it wraps.
                return false;
            }
        }
        // Keeping the anchor while the host agrees makes positions the same to the bit at every block size.
        if (beats - self.beats()).abs() > 0.01 * self.beats_per_frame {
            self.anchor(beats + self.shift);
        }
        true
    }

    fn anchor(&mut self, played: f64) {
        self.played = Anchor { frame: self.now(), value: played };
        self.anchors = self.anchors.wrapping_add(1);
    }

    fn seek(&mut self, beats: f64, seconds: f64) {
        self.shift = self.played() - beats;
        self.seconds = Anchor { frame: self.now(), value: seconds };
        self.entry = beats;
        self.wrapped_at = None;
        for count in [&mut self.seeks, &mut self.jumps, &mut self.plans] {
            *count = count.wrapping_add(1);
        }
    }

    fn wrap(&mut self, start: f64, end: f64) {
        self.shift += end - start;
        self.seconds.value -= (end - start) * 60.0 / self.tempo;
        self.entry = start;
        self.wrapped_at = Some(self.frame);
        self.jumps = self.jumps.wrapping_add(1);
    }

    fn set_cycle(&mut self, cycle: Option<(f64, f64)>) {
        if cycle != self.cycle {
            self.cycle = cycle;
            self.plans = self.plans.wrapping_add(1);
        }
    }

    /// Wraps if the loop ends here, and gives how many of the next `frames` can pass before it does again.
    pub fn straight(&mut self, frames: usize) -> usize {
        let Some((start, end)) = self.cycle else { return frames };
        let left = |clock: &Self| frame_of(clock.time_of(end + clock.shift)).saturating_sub(clock.frame);
        if left(self) == 0 {
            self.wrap(start, end);
        }
        left(self).clamp(1, frames as u64) as usize
    }

    pub fn advance(&mut self, frames: usize) {
        self.frame += frames as u64;
    }

    /// Makes the next block that plays a start.
    pub fn rewind(&mut self) {
        *self = Self::new(self.sample_rate);
    }

    pub fn is_running(&self) -> bool {
        self.mode != Mode::Stopped
    }

    pub fn sample_rate(&self) -> f64 {
        self.sample_rate
    }

    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// The frame, as an exact time.
    pub fn now(&self) -> f64 {
        self.frame as f64
    }

    pub fn tempo(&self) -> f64 {
        self.tempo
    }

    pub fn beats_per_frame(&self) -> f64 {
        self.beats_per_frame
    }

    pub fn played(&self) -> f64 {
        self.played_at(self.now())
    }

    #[inline]
    pub fn played_at(&self, time: f64) -> f64 {
        self.played.value + (time - self.played.frame) * self.beats_per_frame
    }

    /// The exact frame of a played beat, if the tempo holds.
    #[inline]
    pub fn time_of(&self, played: f64) -> f64 {
        self.played.frame + (played - self.played.value) * self.frames_per_beat
    }

    /// The host's position.
    pub fn beats(&self) -> f64 {
        self.beats_at(self.now())
    }

    /// The position to show: it stands still while the transport does.
    pub fn position(&self) -> f64 {
        if self.is_running() { self.beats() } else { self.entry }
    }

    pub fn beats_at(&self, time: f64) -> f64 {
        self.played_at(time) - self.shift
    }

    pub fn seconds_at(&self, time: f64) -> f64 {
        self.seconds.value + (time - self.seconds.frame) / self.sample_rate
    }

    /// Frames from now to the next beat, or the next bar.
    pub fn until_next(&self, bar: bool) -> f64 {
        let (origin, length) = if bar { self.bar } else { (self.bar.0, 1.0) };
        let next = self.beats() + (origin - self.beats()).rem_euclid(length);
        (self.cycle.map_or(next, |(_, end)| next.min(end)) - self.beats()) * self.frames_per_beat
    }

    pub(super) fn beats_in(&self, seconds: f64) -> f64 {
        seconds * self.tempo / 60.0
    }

    pub(super) fn grace(&self) -> f64 {
        self.beats_in(GRACE_SECONDS)
    }

    pub(super) fn shift(&self) -> f64 {
        self.shift
    }

    pub(super) fn entry(&self) -> f64 {
        self.entry
    }

    pub(super) fn cycle(&self) -> Option<(f64, f64)> {
        self.cycle
    }

    /// Counts starts and seeks.
    pub(super) fn seeks(&self) -> u32 {
        self.seeks
    }

    /// Counts those and loop wraps.
    pub fn jumps(&self) -> u32 {
        self.jumps
    }

    /// Changes whenever a time that was worked out from this clock may no longer hold.
    pub fn revision(&self) -> u32 {
        self.anchors.wrapping_add(self.jumps).wrapping_add(self.plans)
    }

    /// Changes whenever played beats to come stand for other positions than they did.
    pub(super) fn plans(&self) -> u32 {
        self.plans
    }
}
