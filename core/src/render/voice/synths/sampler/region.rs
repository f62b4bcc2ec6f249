//! Which frames of a sample a note plays, and which of them repeat.

use std::ops::Range;

use super::tape::Loop;
use crate::chunk::peak;
use crate::samples::Sample;
use crate::sound::{Param, Sound};

/// Seconds of crossfade at a seam: the longer where the sample has that much before the loop.
const CROSSFADE: (f32, f32) = (0.002, 0.01);
/// A loop of fewer seconds is one cycle of a waveform, whose jump at the seam is its sound.
const CYCLE: f32 = 0.05;
/// The frames on either side of a seam that it is compared with.
const NEAR_SEAM: usize = 64;

/// What a note's calls say of how to play a sample.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Request {
    /// Shares of the sample.
    start: Option<f32>,
    end: Option<f32>,
    /// A count and an index.
    slice: Option<(f32, f32)>,
    onset: Option<f32>,
    looping: Option<(f32, f32)>,
    pub fit: Option<Fit>,
}

/// The whole sample lasts so long at any tempo.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    /// Quarter notes.
    pub beats: f64,
    pub keeps_pitch: bool,
}

/// What ends a note, and so whether its sample loops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Life {
    /// The end of the sample does. Only `.looping` makes it loop.
    #[default]
    OneShot,
    /// A key, a length or an envelope does. The file's own loop is played.
    Held,
    /// It sounds all the time, and always loops.
    Continuous,
}

impl Request {
    pub fn of(sound: &Sound) -> Self {
        let given = |param| sound.has(param).then(|| sound.get(param));
        let fit = |param, keeps_pitch| {
            given(param)
                .filter(|length| *length > 0.0)
                .map(|length| Fit { beats: 4.0 * f64::from(length), keeps_pitch })
        };
        Self {
            start: given(Param::Start),
            end: given(Param::End),
            slice: given(Param::Slices).map(|count| (count, sound.get(Param::Slice))),
            onset: given(Param::Onset),
            looping: given(Param::LoopStart).map(|start| (start, sound.get(Param::LoopEnd))),
            fit: fit(Param::Stretch, true).or(fit(Param::Fit, false)),
        }
    }

    /// Whether it starts after it ends, which plays it backwards.
    pub fn is_reversed(&self) -> bool {
        self.start.unwrap_or(0.0) > self.end.unwrap_or(1.0)
    }

    /// `.start` and `.end` choose a part, `.slice` a part of that, and `.onset` a part of what is left.
    /// An equal slice may start between two frames, and the fraction says how far from the first of the range.
    fn frames(&self, sample: &Sample) -> (Range<usize>, f64) {
        let mut fraction = 0.0;
        let mut frames = between(sample, self.start.unwrap_or(0.0), self.end.unwrap_or(1.0));
        if let Some((count, index)) = self.slice {
            let count = f64::from(count.floor());
            let index = f64::from(index.floor()).rem_euclid(count);
            let edge = |index: f64| frames.start + (frames.len() as f64 * index / count).round() as usize;
            let exact = frames.len() as f64 * index / count;
            fraction = exact - exact.round();
            frames = edge(index)..edge(index + 1.0);
        }
        let transients = transients_in(sample, frames.clone());
        if let Some(index) = self.onset.filter(|_| !transients.is_empty()) {
            let index = (index.floor() as i64).rem_euclid(transients.len() as i64) as usize;
            frames = transients[index]..transients.get(index + 1).copied().unwrap_or(frames.end);
            fraction = 0.0;
        }
        (frames, fraction)
    }
}

fn between(sample: &Sample, a: f32, b: f32) -> Range<usize> {
    let frame = |share: f32| (f64::from(share) * sample.frames.len() as f64).round() as usize;
    frame(a.min(b))..frame(a.max(b))
}

pub fn transients_in(sample: &Sample, frames: Range<usize>) -> &[usize] {
    let all = sample.transients();
    let before = |frame: usize| all.partition_point(|transient| *transient < frame);
    all.get(before(frames.start)..before(frames.end)).unwrap_or_default()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub start: i64,
    pub end: i64,
    /// Frames from `start` to where a note begins: less than one, either way.
    pub fraction: f64,
    pub repeat: Option<Loop>,
}

impl Region {
    /// `None` if it has no frames.
    pub fn of(request: &Request, sample: &Sample, life: Life, backwards: bool) -> Option<Self> {
        let (frames, fraction) = Some(request.frames(sample)).filter(|(frames, _)| !frames.is_empty())?;
        // A sample that is not fitted may play its own frames, which a fraction would rule out.
        let fraction = if request.fit.is_some() { fraction } else { 0.0 };
        let asked = request.looping.map(|(start, end)| between(sample, start, end));
        let of_file = sample.sustain_loop.clone().filter(|repeated| {
            let is_inside = frames.start <= repeated.start && repeated.end <= frames.end;
            is_inside && life != Life::OneShot && request.fit.is_none()
        });
        // Loop points that meet turn the file's loop off.
        let repeated = asked.or(of_file).filter(|repeated| !repeated.is_empty());
        let repeated = repeated.or((life == Life::Continuous).then(|| frames.clone()));
        let repeat = repeated.map(|repeated| Loop {
            start: repeated.start as i64,
            end: repeated.end as i64,
            repeats_before: backwards || frames.start >= repeated.start,
            repeats_after: !backwards || frames.end <= repeated.end,
            has_attack: has_attack(sample, repeated.start as i64..repeated.end as i64),
            crossfade: crossfade(sample, repeated) as i64,
        });
        Some(Self { start: frames.start as i64, end: frames.end as i64, fraction, repeat })
    }
}

/// Whether a loop's start is much sharper than its end, as a hit is against the tail of the last.
fn has_attack(sample: &Sample, repeated: Range<i64>) -> bool {
    let near = (CROSSFADE.1 * sample.sample_rate) as i64;
    sharpness(sample, repeated.start..repeated.start + near)
        > 2.0 * sharpness(sample, repeated.end - near..repeated.end)
}

fn crossfade(sample: &Sample, repeated: Range<usize>) -> usize {
    if ends_meet(sample, repeated.clone()) {
        return 0;
    }
    let frames = |seconds: f32| (seconds * sample.sample_rate) as usize;
    repeated.start.clamp(frames(CROSSFADE.0), frames(CROSSFADE.1)).min(repeated.len() / 4)
}

/// Whether the wave bends no more sharply at the seam than it does just before and after.
fn ends_meet(sample: &Sample, repeated: Range<usize>) -> bool {
    let is_smooth = |channel: &[f32]| {
        let Some(frames) = channel.get(repeated.clone()).filter(|frames| frames.len() >= NEAR_SEAM) else {
            return true;
        };
        let sharpest = |frames: &[f32]| frames.windows(3).map(|x| (x[0] - 2.0 * x[1] + x[2]).abs()).fold(0.0, f32::max);
        let (head, tail) = (&frames[..NEAR_SEAM], &frames[frames.len() - NEAR_SEAM..]);
        let seam = [tail[NEAR_SEAM - 2], tail[NEAR_SEAM - 1], head[0], head[1]];
        // The margin is a few steps of a 16-bit file.
        sharpest(&seam) <= 2.0 * sharpest(head).max(sharpest(tail)) + 1e-4
    };
    (repeated.len() as f32) < CYCLE * sample.sample_rate || is_smooth(&sample.frames) && is_smooth(&sample.side)
}

/// Whether a whole sample was made to loop: its ends meet, and it has not died away by its end as a hit does.
pub fn is_seamless(sample: &Sample) -> bool {
    let frames = &sample.frames[..];
    let near = ((CROSSFADE.1 * sample.sample_rate) as usize).min(frames.len() / 2);
    let (head, tail) = (peak(&frames[..near]), peak(&frames[frames.len() - near..]));
    tail > 1e-3 && tail > head / 8.0 && ends_meet(sample, 0..frames.len())
}

/// The energy in the slope of some frames, in which an attack stands out from the low tail that it lands on.
pub fn sharpness(sample: &Sample, frames: Range<i64>) -> f32 {
    let inside = |frame: i64| frame.clamp(0, sample.frames.len() as i64) as usize;
    let frames = sample.frames.get(inside(frames.start)..inside(frames.end)).unwrap_or_default();
    frames.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum()
}
