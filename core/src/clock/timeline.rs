//! Follows the host's transport, and tells drift from loop wraps from seeks.
//!
//! Beside the host's position, the clock keeps the beats that have been *played*: they run on through wraps and
//! seeks. Whatever must happen exactly once is remembered in played beats.

use super::{BEATS_PER_WHOLE, BarMap, Transport, frame_of};
use crate::chunk::CHUNK;
use crate::units::{Beats, Frames, Seconds};

/// Hosts that disagree with our prediction by less than this are drifting, not seeking.
const DRIFT: Seconds = Seconds(0.002);
/// A start this long after a step still plays it: some hosts round their position.
pub const GRACE: Seconds = Seconds(0.001);
/// The longest host block that is expected. The framework splits a block at each automation point and extrapolates the
/// position through the parts, so an error can build up, or a loop's end be overrun, for this long.
const HOST_BLOCK: Frames = Frames(8192.0);
/// Shorter loops are followed as seeks.
const SHORTEST_CYCLE: Beats = Beats(1.0 / 64.0);
/// Positions are refused beyond this many beats or seconds, where f64 no longer resolves a frame with ease.
const FARTHEST: f64 = 1e8;

/// What the transport did between two blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// It went on playing, or standing.
    None,
    /// It began to play.
    Started,
    /// It ceased to.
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
struct Anchor<T> {
    frame: Frames,
    value: T,
}

/// How a clock reads a transport.
#[derive(Clone, Copy, Debug)]
pub struct Following {
    /// Ignore the host's position and its stop.
    pub free: bool,
    /// The tempo where the host gives none.
    pub tempo: f64,
    /// A start is only a seek, and frames are counted on through it.
    pub resumes: bool,
}

/// Turns frames into beats and back.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    sample_rate: f64,
    mode: Mode,
    /// Since the last start.
    frame: u64,
    /// How many of those passed with the transport stopped.
    paused: u64,
    tempo: f64,
    beats_per_frame: f64,
    frames_per_beat: f64,
    played: Anchor<Beats>,
    seconds: Anchor<Seconds>,
    /// Played beats less the host's position.
    shift: Beats,
    /// The host's position at the last start, seek or wrap.
    entry: Beats,
    cycle: Option<(Beats, Beats)>,
    /// The start and the length of the current bar.
    bar: (Beats, Beats),
    bars: BarMap,
    block_start: u64,
    wrapped_at: Option<u64>,
    seeks: u32,
    jumps: u32,
    plans: u32,
    anchors: u32,
}

impl Clock {
    /// Stopped, at the top of the song.
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            mode: Mode::Stopped,
            frame: 0,
            paused: 0,
            tempo: 120.0,
            beats_per_frame: 2.0 / sample_rate,
            frames_per_beat: sample_rate / 2.0,
            played: Anchor::default(),
            seconds: Anchor::default(),
            shift: Beats::ZERO,
            entry: Beats::ZERO,
            cycle: None,
            bar: (Beats::ZERO, Beats(BEATS_PER_WHOLE)),
            bars: BarMap::default(),
            block_start: 0,
            wrapped_at: None,
            seeks: 0,
            jumps: 0,
            plans: 0,
            anchors: 0,
        }
    }

    /// As a host leaves it that has just started from the top of the song.
    pub fn from_the_top(sample_rate: f64, tempo: f64, bars: &BarMap) -> Self {
        let mut clock = Self { bars: *bars, ..Self::new(sample_rate) };
        let transport = Transport { playing: true, beats: Some(0.0), ..Transport::default() };
        clock.follow(&transport, Following { free: false, tempo, resumes: false });
        clock
    }

    /// Takes the transport at the start of a block. A start counts frames from 0 again, unless the clock resumes.
    pub fn follow(&mut self, transport: &Transport, following: Following) -> Change {
        let sane = |value: &f64| value.abs() < FARTHEST;
        let pair = |(a, b): (f64, f64)| (sane(&a) && sane(&b)).then_some((Beats(a), Beats(b)));
        let tempo = transport.tempo.filter(|tempo| *tempo > 0.0).unwrap_or(following.tempo).clamp(1.0, 2000.0);
        let seconds = transport.seconds.filter(sane);
        let beats = transport.beats.filter(sane).or(seconds.map(|seconds| seconds * tempo / 60.0)).map(Beats);
        let mode = match beats.filter(|_| !following.free) {
            None => Mode::Free,
            Some(_) if transport.playing => Mode::Host,
            Some(_) => Mode::Stopped,
        };
        let change = match (self.mode, mode) {
            (Mode::Stopped, Mode::Free | Mode::Host) | (Mode::Free, Mode::Host) => Change::Started,
            (Mode::Free | Mode::Host, Mode::Stopped) => Change::Stopped,
            _ => Change::None,
        };
        if change == Change::Started && !following.resumes {
            self.rewind();
        }
        self.mode = mode;

        let leeway = self.retime(tempo);
        let cycle = transport.cycle.and_then(pair).filter(|(start, end)| *end - *start >= SHORTEST_CYCLE);
        let bar = transport.bar.and_then(pair).filter(|(_, length)| *length >= SHORTEST_CYCLE && mode != Mode::Free);
        self.bar = bar.unwrap_or((Beats::ZERO, Beats(BEATS_PER_WHOLE)));
        match bar {
            Some((start, length)) => self.bars.learn(start, length, transport.bar_number),
            None if mode == Mode::Free => self.bars.learn(self.bar.0, self.bar.1, None),
            None => {}
        }
        match beats.filter(|_| mode != Mode::Free) {
            Some(beats) => {
                let runs_on = mode == Mode::Host && change == Change::None;
                if !(runs_on && self.track(beats, leeway, transport.extrapolated)) {
                    self.seek(beats, Seconds(seconds.unwrap_or(beats.0 * 60.0 / tempo)));
                }
                self.set_cycle(cycle.filter(|(_, end)| mode == Mode::Host && self.beats() < *end + self.grace()));
            }
            None if change == Change::Started && following.resumes => {
                self.seek(self.entry, self.seconds.value);
            }
            None => self.set_cycle(None),
        }
        self.block_start = self.frame;
        change
    }

    /// Sets the tempo, and gives how far the host may now be from our prediction without having sought.
    fn retime(&mut self, tempo: f64) -> Beats {
        let block = Frames((self.frame - self.block_start) as f64);
        let unchecked = (self.now() - self.played.frame).min(HOST_BLOCK).max(block);
        let beats_per_frame = tempo / 60.0 / self.sample_rate;
        let leeway = (beats_per_frame - self.beats_per_frame).abs() * unchecked.0
            + beats_per_frame * self.frames_of(DRIFT).max(block / 10.0).0;
        if tempo != self.tempo {
            self.anchor(self.played());
            (self.tempo, self.beats_per_frame) = (tempo, beats_per_frame);
            self.frames_per_beat = 60.0 * self.sample_rate / tempo;
        }
        Beats(leeway)
    }

    /// Follows a position that carries on from the last block, or says that it does not.
    fn track(&mut self, mut beats: Beats, leeway: Beats, extrapolated: bool) -> bool {
        let predicted = self.beats();
        let near = |a: Beats, b: Beats| (a - b).abs() <= leeway;
        if !near(beats, predicted) {
            let Some((start, end)) = self.cycle else { return false };
            let since_wrap = self.wrapped_at.map_or(Frames::NEVER, |frame| Frames((self.frame - frame) as f64));
            let wrapped_in_block = since_wrap.0 <= (self.frame - self.block_start) as f64;
            if near(beats, predicted - (end - start)) {
                self.wrap(start, end);
            } else if extrapolated && since_wrap < HOST_BLOCK && near(beats, predicted + (end - start)) {
                beats -= end - start;
            } else if !(wrapped_in_block && near(beats, start)) {
                // That last case is a host that finishes its block before it wraps.
                return false;
            }
        }
        // Keeping the anchor while the host agrees makes positions the same to the bit at every block size.
        if (beats - self.beats()).abs().0 > 0.01 * self.beats_per_frame {
            self.anchor(beats + self.shift);
        }
        true
    }

    /// Keeps in step with a clock that has reached the same place in the song by another way, and ignores its loop. A
    /// difference of less than a frame is left, so that ticks and steps keep the order that they have from the top.
    pub fn join(&mut self, other: &Self) {
        self.retime(other.tempo);
        self.set_cycle(None);
        if self.frames_in(other.beats() - self.beats()).abs() > Frames(1.01) {
            self.anchor(other.beats() + self.shift);
        }
        let seconds = other.seconds_at(other.now());
        if (seconds - self.seconds_at(self.now())).abs() > DRIFT {
            self.seconds = Anchor { frame: self.now(), value: seconds };
            self.jumps = self.jumps.wrapping_add(1);
        }
        (self.bar, self.bars, self.block_start) = (other.bar, other.bars, self.frame);
    }

    fn anchor(&mut self, played: Beats) {
        self.played = Anchor { frame: self.now(), value: played };
        self.anchors = self.anchors.wrapping_add(1);
    }

    fn seek(&mut self, beats: Beats, seconds: Seconds) {
        self.shift = self.played() - beats;
        self.seconds = Anchor { frame: self.now(), value: seconds };
        self.entry = beats;
        self.wrapped_at = None;
        for count in [&mut self.seeks, &mut self.jumps, &mut self.plans] {
            *count = count.wrapping_add(1);
        }
    }

    fn wrap(&mut self, start: Beats, end: Beats) {
        self.shift += end - start;
        self.seconds.value -= self.seconds_in(end - start);
        self.entry = start;
        self.wrapped_at = Some(self.frame);
        self.jumps = self.jumps.wrapping_add(1);
    }

    fn set_cycle(&mut self, cycle: Option<(Beats, Beats)>) {
        if cycle != self.cycle {
            self.cycle = cycle;
            self.plans = self.plans.wrapping_add(1);
        }
    }

    /// Frames from now to the end of the loop, if there is one.
    pub fn until_wrap(&self) -> Option<u64> {
        self.cycle.map(|(_, end)| frame_of(self.time_of(end + self.shift)).saturating_sub(self.frame))
    }

    /// Wraps if the loop ends here, and gives how many of the next `frames` can pass before it does again.
    pub fn straight(&mut self, frames: usize) -> usize {
        let Some((start, end)) = self.cycle else { return frames };
        if self.until_wrap() == Some(0) {
            self.wrap(start, end);
        }
        self.until_wrap().map_or(frames, |left| left.clamp(1, frames as u64) as usize)
    }

    /// Lets frames pass.
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.frame += frames as u64;
        self.paused += if self.is_running() { 0 } else { frames as u64 };
    }

    /// Makes the next block that plays a start. What is known of the bars stays.
    pub fn rewind(&mut self) {
        *self = Self { bars: self.bars, ..Self::new(self.sample_rate) };
    }

    /// Whether the song plays, with the host or by itself.
    #[inline]
    pub fn is_running(&self) -> bool {
        self.mode != Mode::Stopped
    }

    /// Whether it runs by itself, with no host's position to follow.
    pub fn is_free(&self) -> bool {
        self.mode == Mode::Free
    }

    /// Frames per second.
    pub fn sample_rate(&self) -> f64 {
        self.sample_rate
    }

    /// Frames since the last start.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// The frame on which the current chunk began.
    #[inline]
    pub fn chunk_start(&self) -> u64 {
        self.frame - self.chunk_offset() as u64
    }

    /// The current frame's offset in its chunk.
    #[inline]
    pub fn chunk_offset(&self) -> usize {
        (self.frame % CHUNK as u64) as usize
    }

    /// The frame, as an exact time.
    pub fn now(&self) -> Frames {
        Frames(self.frame as f64)
    }

    /// How much of that has passed with the transport stopped.
    pub(super) fn paused(&self) -> Frames {
        Frames(self.paused as f64)
    }

    /// Beats per minute.
    pub fn tempo(&self) -> f64 {
        self.tempo
    }

    /// The tempo, for code that steps through frames.
    pub fn beats_per_frame(&self) -> f64 {
        self.beats_per_frame
    }

    /// How long so many beats last at this tempo.
    #[inline]
    pub fn frames_in(&self, beats: Beats) -> Frames {
        Frames(beats.0 / self.beats_per_frame)
    }

    /// The same in seconds.
    pub fn seconds_in(&self, beats: Beats) -> Seconds {
        Seconds(beats.0 * 60.0 / self.tempo)
    }

    /// How many beats pass in so many seconds.
    pub fn beats_in(&self, seconds: Seconds) -> Beats {
        Beats(seconds.0 * self.tempo / 60.0)
    }

    /// How many frames do.
    #[inline]
    pub fn frames_of(&self, seconds: Seconds) -> Frames {
        Frames(seconds.0 * self.sample_rate)
    }

    /// The played beat now.
    pub fn played(&self) -> Beats {
        self.played_at(self.now())
    }

    /// The played beat at an exact frame, if the tempo holds.
    #[inline]
    pub fn played_at(&self, time: Frames) -> Beats {
        self.played.value + Beats((time - self.played.frame).0 * self.beats_per_frame)
    }

    /// The exact frame of a played beat, if the tempo holds.
    #[inline]
    pub fn time_of(&self, played: Beats) -> Frames {
        self.played.frame + Frames((played - self.played.value).0 * self.frames_per_beat)
    }

    /// The host's position.
    pub fn beats(&self) -> Beats {
        self.beats_at(self.now())
    }

    /// The position to show: it stands still while the transport does.
    pub fn position(&self) -> Beats {
        if self.is_running() { self.beats() } else { self.entry }
    }

    /// The same in seconds.
    pub fn position_seconds(&self) -> Seconds {
        if self.is_running() { self.seconds_at(self.now()) } else { self.seconds.value }
    }

    /// The host's position at an exact frame, if it plays straight on.
    #[inline]
    pub fn beats_at(&self, time: Frames) -> Beats {
        self.played_at(time) - self.shift
    }

    /// The host's position at a played beat to come, which may lie beyond the end of the loop.
    pub fn position_of(&self, played: Beats) -> Beats {
        match (played - self.shift, self.cycle) {
            (beats, Some((start, end))) if beats >= end => start + Beats((beats - end).0 % (end - start).0),
            (beats, _) => beats,
        }
    }

    /// The host's seconds at an exact frame.
    #[inline]
    pub fn seconds_at(&self, time: Frames) -> Seconds {
        self.seconds.value + Seconds((time - self.seconds.frame).0 / self.sample_rate)
    }

    /// Where the host's bar lines are.
    pub fn bars(&self) -> &BarMap {
        &self.bars
    }

    /// The time from now to the next beat, or the next bar.
    pub fn until_next(&self, bar: bool) -> Frames {
        let (origin, length) = if bar { self.bar } else { (self.bar.0, Beats(1.0)) };
        let next = self.beats() + Beats((origin - self.beats()).0.rem_euclid(length.0));
        Frames((self.cycle.map_or(next, |(_, end)| next.min(end)) - self.beats()).0 * self.frames_per_beat)
    }

    pub(super) fn grace(&self) -> Beats {
        self.beats_in(GRACE)
    }

    pub(super) fn shift(&self) -> Beats {
        self.shift
    }

    pub(super) fn entry(&self) -> Beats {
        self.entry
    }

    /// The start and the end of the loop that it is in.
    pub fn cycle(&self) -> Option<(Beats, Beats)> {
        self.cycle
    }

    /// Counts starts and seeks.
    pub fn seeks(&self) -> u32 {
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
