//! A sample with its loop unrolled: a signal with a value at every whole frame, before, within and after the sample.
//!
//! The resampler reads across a loop's seam as it does anywhere else, so a loop whose ends meet plays as one endless
//! recording.

use std::ops::Range;

use fearless_simd::Simd;

use crate::dsp::resampler::{Kernel, MOST_TAPS};
use crate::dsp::sinc::{FRAME, Place};
use crate::dsp::{flush, smoothstep};
use crate::samples::Sample;

/// Frames that are put together at a time, where a read meets an end or a seam.
const GATHERED: usize = MOST_TAPS + 512;

/// The frames that repeat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loop {
    pub start: i64,
    pub end: i64,
    /// Whether it repeats before its start, and after its end. On a side where it does not, the sample leads into it.
    pub repeats_before: bool,
    pub repeats_after: bool,
    /// The frames before its end that fade into those before its start. None if its ends meet.
    pub crossfade: i64,
    /// Whether it starts with an attack. If nothing comes before that, the crossfade is into silence.
    pub has_attack: bool,
}

impl Loop {
    pub fn frames(self) -> i64 {
        self.end - self.start
    }

    /// The frame of the sample that stands at `index`.
    #[inline]
    pub fn wrap(self, index: i64) -> i64 {
        let is_repeat = self.repeats_after && index >= self.end || self.repeats_before && index < self.start;
        if is_repeat { self.start + (index - self.start).rem_euclid(self.frames()) } else { index }
    }
}

#[derive(Clone, Copy)]
pub struct Tape<'a> {
    pub sample: &'a Sample,
    pub repeat: Option<Loop>,
}

impl Tape<'_> {
    /// Fills `out` with one of the sample's channels, from the index `first` on.
    pub fn gather(&self, channel: &[f32], first: i64, out: &mut [f32]) {
        if let Some(frames) = self.plain(first, out.len()).and_then(|range| channel.get(range)) {
            return out.copy_from_slice(frames);
        }
        let value =
            |frame: i64| usize::try_from(frame).ok().and_then(|frame| channel.get(frame)).map_or(0.0, |value| *value);
        let Some(repeat) = self.repeat else {
            return out.iter_mut().zip(first..).for_each(|(out, frame)| *out = value(frame));
        };
        let mut frame = repeat.wrap(first);
        for (out, index) in out.iter_mut().zip(first..) {
            *out = value(frame);
            let is_before_seam = repeat.repeats_after || index < repeat.start;
            if is_before_seam && (repeat.end - repeat.crossfade..repeat.end).contains(&frame) {
                let ramp = 1.0 - (repeat.end - 1 - frame) as f32 / repeat.crossfade as f32;
                // Before the sample's start, a steady sound is held at its first value, so that there is no step.
                let before = frame - repeat.frames();
                *out += smoothstep(ramp, value(if repeat.has_attack { before } else { before.max(0) }) - *out);
            }
            frame = if frame + 1 == repeat.end { repeat.wrap(index + 1) } else { frame + 1 };
        }
    }

    /// The frames of the sample that a stretch of the tape is, if it meets no end and no seam.
    #[inline]
    fn plain(&self, first: i64, count: usize) -> Option<Range<usize>> {
        let (start, limit) = match self.repeat {
            Some(repeat) => (repeat.wrap(first), repeat.end - repeat.crossfade),
            None => (first, self.sample.frames.len() as i64),
        };
        (start >= 0 && start + count as i64 <= limit).then(|| start as usize..start as usize + count)
    }

    #[inline]
    fn channels<const CHANNELS: usize>(&self) -> [&[f32]; CHANNELS] {
        std::array::from_fn(|channel| if channel == 0 { &self.sample.frames[..] } else { &self.sample.side[..] })
    }

    /// Copies the frames from a whole position on, as they are.
    pub fn copy<const CHANNELS: usize>(&self, position: Place, out: [&mut [f32]; CHANNELS]) {
        for (channel, out) in self.channels::<CHANNELS>().into_iter().zip(out) {
            self.gather(channel, position >> 32, out);
            out.iter_mut().for_each(|out| *out = flush(*out));
        }
    }

    /// Reads the mid, or the mid and the side, at `positions`, which are at most `fastest` apart.
    #[inline(always)]
    pub fn read<S: Simd, const CHANNELS: usize>(
        &self,
        simd: S,
        kernel: &Kernel,
        positions: &[Place],
        fastest: Place,
        mut out: [&mut [f32]; CHANNELS],
    ) {
        let taps = kernel.taps();
        let at_once = ((GATHERED - taps - 2) as Place * FRAME / fastest.max(1)).clamp(1, positions.len().max(1) as i64);
        let mut gathered = None;
        for (index, positions) in positions.chunks(at_once as usize).enumerate() {
            let (low, high) =
                positions.iter().fold((i64::MAX, i64::MIN), |(low, high), at| (low.min(*at), high.max(*at)));
            let first = (low >> 32) - (taps / 2 - 1) as i64;
            let count = ((high >> 32) - (low >> 32)) as usize + taps;
            let whole = self.channels::<CHANNELS>();
            let channels = match self.plain(first, count) {
                Some(range) => whole.map(|channel| channel.get(range.clone()).unwrap_or_default()),
                None => {
                    let gathered = gathered.get_or_insert([[0.0; GATHERED]; CHANNELS]);
                    for (channel, out) in whole.into_iter().zip(gathered.iter_mut()) {
                        self.gather(channel, first, &mut out[..count.min(GATHERED)]);
                    }
                    gathered.each_ref().map(|channel| &channel[..])
                }
            };
            let out = out.each_mut().map(|out| &mut out[index * at_once as usize..]);
            kernel.read(simd, channels, low >> 32 << 32, positions, out);
        }
    }
}
