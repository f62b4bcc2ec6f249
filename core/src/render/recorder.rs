//! Records voices into takes, a lap of the grid at a time.
//!
//! A lap is written to a buffer of its own, and replaces the take only if `.record` was on throughout and something was
//! heard. That is decided a little before the lap ends, because a voice that plays the take on the next line starts
//! early by its travel time. So the take's start is replaced then, and its end, which voices are still playing, when
//! the lap is over. The work is done between chunks, so it does not depend on the block size.

use std::mem::swap;
use std::sync::Arc;

use super::taps::{Tap, Taps};
use crate::chunk::{CHUNK, SILENCE, peak};
use crate::samples::{Take, TakeOutlet, Takes};

/// Seconds after a line at which a lap can still be joined, which is a few ticks.
const LATE: f64 = 0.05;
/// Seconds before its end at which a lap is judged.
const EARLY: f64 = 0.1;
/// -60 dB. A lap that stays under it leaves the take as it is.
const AUDIBLE: f32 = 1e-3;
/// Frames that are copied between two chunks, so that a long take costs no block more than a short one.
const COPIED: usize = 1 << 14;

/// The takes of one score. The engine has one, which outlasts every locate, and a run brings the next.
#[derive(Default)]
pub struct Recorder {
    takes: Vec<Take>,
    heads: Vec<RecordHead>,
}

/// What is being recorded for one take.
struct RecordHead {
    outlet: Arc<TakeOutlet>,
    sample_rate: f64,
    /// Where the song will be at the next chunk, if it goes straight on.
    expected: f64,
    lap: Option<Lap>,
    buffer: Box<[f32]>,
    /// The frames of a kept lap that are in the take, and those that may be by now.
    copied: usize,
    ready: usize,
    /// The frames of a new take that have left through the outlet.
    published: Option<usize>,
    /// The length of the last take that left whole.
    published_beats: f64,
}

#[derive(Clone, Copy)]
struct Lap {
    /// In beats.
    length: f64,
    end: f64,
    written: usize,
    peak: f32,
    is_kept: bool,
}

impl Recorder {
    /// With the latest take of each name.
    pub fn new(names: &[String], kept: &Takes, sample_rate: f64) -> Self {
        let mut recorder = Self::default();
        for name in names {
            let outlet = kept.outlet(name, sample_rate as f32);
            let mut take = kept.to_play(name, sample_rate as f32);
            take.sample.frames.reserve_exact(outlet.capacity().saturating_sub(take.sample.frames.len()));
            recorder.takes.push(take);
            recorder.heads.push(RecordHead {
                buffer: vec![0.0; outlet.capacity()].into(),
                outlet,
                sample_rate,
                expected: 0.0,
                lap: None,
                copied: 0,
                ready: 0,
                published: None,
                published_beats: 0.0,
            });
        }
        recorder
    }

    /// The takes for voices to play.
    pub fn takes(&self) -> &[Take] {
        &self.takes
    }

    /// The length of what it has handed to the project, summed over the takes. A chase reads its takes from there, and
    /// its notes end in other places once this has changed.
    pub fn published_beats(&self) -> f64 {
        self.heads.iter().map(|head| head.published_beats).sum()
    }

    /// Goes on from the recorder of the last run. Takes are matched by their outlet, so that another project's take
    /// of the same name is not mistaken for one.
    pub fn go_on_from(&mut self, old: &mut Self) {
        for (head, take) in self.heads.iter_mut().zip(&mut self.takes) {
            if let Some(was) = old.heads.iter().position(|other| Arc::ptr_eq(&other.outlet, &head.outlet)) {
                swap(head, &mut old.heads[was]);
                swap(take, &mut old.takes[was]);
            }
        }
    }

    /// Takes in a whole chunk.
    pub fn end_chunk(&mut self, taps: &Taps) {
        for (head, take) in self.heads.iter_mut().zip(&mut self.takes) {
            head.end_chunk(take, taps.of(take.number), taps.beats, taps.beats_per_frame);
        }
    }

    /// For a block of so many frames in which the transport stands: gives up the laps, and finishes one that was kept.
    pub fn stand(&mut self, frames: usize) {
        for (head, take) in self.heads.iter_mut().zip(&mut self.takes) {
            head.end_lap(take);
            head.copy(take, COPIED * frames.div_ceil(CHUNK));
        }
    }

    /// Hands a part of each new take to the project, in step with a block of so many frames.
    pub fn publish(&mut self, frames: usize) {
        let most = COPIED * frames.div_ceil(CHUNK);
        for (head, take) in self.heads.iter_mut().zip(&self.takes) {
            let Some(first) = head.published else { continue };
            let frames = take.sample.frames.get(first..).unwrap_or_default();
            head.outlet.write(first, &frames[..frames.len().min(most)]);
            head.published = (frames.len() > most).then_some(first + most);
            if head.published.is_none() {
                head.outlet.finish(take.sample.frames.len(), take.beats);
                head.published_beats = take.beats;
            }
        }
    }
}

/// Carries a run's recorder to the audio thread, and the last one away. A clone of its carrier carries nothing.
#[derive(Default)]
pub struct RecorderParcel(pub Option<Box<Recorder>>);

impl Clone for RecorderParcel {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl RecordHead {
    fn end_chunk(&mut self, take: &mut Take, tap: Option<&Tap>, beats: f64, beats_per_frame: f64) {
        let armed = tap.map(|tap| tap.beats);
        let chunk = tap.map_or(&SILENCE, |tap| &tap.sound);
        let chunk_beats = CHUNK as f64 * beats_per_frame;
        let goes_on = (beats - std::mem::replace(&mut self.expected, beats + chunk_beats)).abs() < 0.9 * chunk_beats;
        let frame_of = |position: f64| ((position - beats) / beats_per_frame).round() as i64;
        let frames_in =
            |seconds: f64, length: f64, rate: f64| (seconds * rate).min(length / beats_per_frame / 4.0) as i64;

        match self.lap {
            Some(lap) if goes_on && (lap.is_kept || armed == Some(lap.length)) => {
                let left = frame_of(lap.end).max(0) as usize;
                let early = frames_in(EARLY, lap.length, self.sample_rate) as usize;
                self.write(&chunk[..left.min(CHUNK)]);
                if left <= early + CHUNK {
                    self.judge(take, lap.written + left, early);
                }
                if left <= CHUNK {
                    self.end_lap(take);
                }
            }
            _ => self.end_lap(take),
        }
        self.copy(take, COPIED);

        if let Some(length) = armed.filter(|_| self.lap.is_none()) {
            let line = ((beats + (CHUNK as f64 - 0.5) * beats_per_frame) / length).floor() * length;
            let first = frame_of(line).min(CHUNK as i64);
            if -first <= frames_in(LATE, length, self.sample_rate) {
                let missed = (-first).max(0) as usize;
                self.buffer[..missed].fill(0.0);
                self.lap = Some(Lap { length, end: line + length, written: missed, peak: 0.0, is_kept: false });
                self.write(&chunk[first.max(0) as usize..]);
            }
        }
    }

    fn write(&mut self, frames: &[f32]) {
        let Some(lap) = &mut self.lap else { return };
        self.buffer.iter_mut().skip(lap.written).zip(frames).for_each(|(slot, frame)| *slot = *frame);
        lap.written += frames.len();
        lap.peak = lap.peak.max(peak(frames));
    }

    /// Keeps the lap, which will be `frames` long, if it was heard and fits.
    fn judge(&mut self, take: &mut Take, frames: usize, early: usize) {
        let fits = frames <= self.buffer.len();
        let Some(lap) = self.lap.as_mut().filter(|lap| !lap.is_kept && lap.peak > AUDIBLE && fits) else { return };
        lap.is_kept = true;
        take.sample.frames.resize(frames, 0.0);
        take.sample.sample_rate = self.sample_rate as f32;
        take.beats = lap.length;
        (self.copied, self.ready, self.published) = (0, frames.saturating_sub(2 * early + CHUNK), None);
    }

    fn end_lap(&mut self, take: &Take) {
        if let Some(lap) = self.lap.take().filter(|lap| lap.is_kept) {
            self.ready = take.sample.frames.len();
            // The song may have jumped or sped up since the length was foreseen.
            self.buffer.get_mut(lap.written..self.ready).unwrap_or_default().fill(0.0);
        }
    }

    fn copy(&mut self, take: &mut Take, most: usize) {
        let frames = self.copied..self.ready.min(self.copied + most);
        let Some(target) = take.sample.frames.get_mut(frames.clone()).filter(|target| !target.is_empty()) else {
            return;
        };
        target.copy_from_slice(&self.buffer[frames.clone()]);
        self.copied = frames.end;
        if self.copied == take.sample.frames.len() {
            take.version = take.version.wrapping_add(1);
            self.published = Some(0);
        }
    }
}
