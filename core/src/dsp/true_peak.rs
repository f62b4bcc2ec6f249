//! A limiter that holds the peaks between samples too, with no latency.
//!
//! The wave between two samples depends on samples that are yet to come, so such limiters usually delay their input. That
//! would make keys and the host's input late. This one looks at the wave as it would be if the latest sample were held for
//! ever, a future that it can always bring about. A gain that follows the input's wave does nearly all of the work. Where a
//! sudden edge would still push the output's wave past the ceiling, the sample is moved towards the one before it, just as
//! far as is needed.

use std::f64::consts::PI;
use std::sync::LazyLock;

use fearless_simd::{Level, dispatch};

use super::limiter::HeldGain;
use crate::chunk::{CHUNK, Chunk, SILENCE, Span, peak};
use crate::limits::EARS;
use crate::state::state;

/// No point of the wave passes this. It is under -1 dB by what can lie between two points.
const CEILING_DB: f64 = -1.06;
/// What the gain aims at. The rest of the way to the ceiling is kept for the ringing of later samples.
const TARGET_DB: f64 = -1.18;
/// A point is given most of that room within so many frames.
const SETTLING: f64 = 4.0;
/// Converters and meters differ in how they draw a tone near half the sample rate, so it counts for this much more.
const TREBLE_MARGIN: f32 = 0.8;
/// That margin sets in at the target, so many times as fast as the wave passes it. What is lower is left alone.
const MARGIN_SLOPE: f32 = 4.0;
/// Larger samples could overflow on the way.
const LARGEST: f32 = 1e18;

/// A sample shapes the wave for so many frames on either side.
const REACH: usize = 24;
const FRAMES: usize = 2 * REACH;
/// Points in each frame.
const PHASES: usize = 8;
const POINTS: usize = FRAMES * PHASES;

static KERNEL: LazyLock<Kernel> = LazyLock::new(Kernel::new);

/// Its points run from `REACH` frames before the latest sample to as many after it.
struct Kernel {
    /// The wave of a step from 0 to 1 on the latest sample.
    step: [f32; POINTS],
    /// How high each point of the output may be.
    bounds: [f32; POINTS],
    target: f32,
    /// The most by which a wave can pass its samples, as a share of the largest step between them.
    overshoot: f32,
}

impl Kernel {
    fn new() -> Self {
        let time = |point: usize| (point + 1) as f64 / PHASES as f64 - REACH as f64;
        // Under a Tukey window.
        let sinc = |time: f64| {
            let window = 0.5 + 0.5 * (PI * (2.0 * time.abs() / REACH as f64 - 1.0).max(0.0)).cos();
            if time == 0.0 { 1.0 } else { window * (PI * time).sin() / (PI * time) }
        };
        let up_to = |last: usize| (last % PHASES..=last).step_by(PHASES).map(|point| sinc(time(point))).sum::<f64>();
        let step = |point: usize| up_to(point) / up_to(POINTS - PHASES + point % PHASES);
        let ripple = |point: usize| (step(point) - (time(point) + 1.0).clamp(0.0, 1.0)).abs();
        let ripples = (0..PHASES).map(|phase| (phase..POINTS).step_by(PHASES).map(ripple).sum::<f64>());
        let gain = |decibels: f64| 10f64.powf(decibels / 20.0) as f32;
        let newness = |point: usize| (time(point).min(0.0) / SETTLING).exp();
        Self {
            step: std::array::from_fn(|point| step(point) as f32),
            bounds: std::array::from_fn(|point| gain(CEILING_DB + (TARGET_DB - CEILING_DB) * newness(point))),
            // Clear of the bounds, whatever the rounding.
            target: gain(TARGET_DB - 0.01),
            overshoot: ripples.fold(0.0, f64::max) as f32,
        }
    }
}

/// The latest samples of one channel, and the wave through them.
#[derive(Clone, Copy)]
struct Wave {
    /// The latest one last.
    samples: [f32; FRAMES + 1],
    /// A further frame of points holds the latest sample.
    points: [f32; POINTS + PHASES],
    /// Whether samples have come since the points were drawn.
    is_stale: bool,
}

impl Wave {
    const SILENT: Self = Self { samples: [0.0; FRAMES + 1], points: [0.0; POINTS + PHASES], is_stale: false };

    /// The samples that it has, followed by these.
    #[inline(always)]
    fn with<'a>(&self, new: &[f32], all: &'a mut [f32; FRAMES + 1 + CHUNK]) -> &'a mut [f32] {
        all[..=FRAMES].copy_from_slice(&self.samples);
        all[FRAMES + 1..][..new.len()].copy_from_slice(new);
        &mut all[..FRAMES + 1 + new.len()]
    }

    /// Takes samples whose wave cannot reach the target, as most are, without drawing it. Otherwise it makes the points
    /// ready for them and gives false. The points come out the same either way, so the spans do not change the sound.
    #[inline(always)]
    fn skip(&mut self, all: &[f32], kernel: &Kernel) -> bool {
        let steps = all.iter().zip(&all[1..]).map(|(before, after)| (after - before).abs().to_bits());
        if peak(all) + kernel.overshoot * f32::from_bits(steps.max().unwrap_or(0)) < 0.999 * kernel.target {
            self.keep(all);
            self.is_stale = true;
            return true;
        }
        if std::mem::take(&mut self.is_stale) {
            self.points.fill(all[0]);
            for sample in &all[1..=FRAMES] {
                self.points = self.points_after(*sample, kernel);
            }
        }
        false
    }

    #[inline(always)]
    fn keep(&mut self, all: &[f32]) {
        self.samples.copy_from_slice(&all[all.len() - FRAMES - 1..]);
    }

    #[inline(always)]
    fn points_after(&self, sample: f32, kernel: &Kernel) -> [f32; POINTS + PHASES] {
        let (mut points, change) = ([sample; POINTS + PHASES], sample - self.points[POINTS]);
        for ((point, before), step) in points.iter_mut().zip(&self.points[PHASES..]).zip(&kernel.step) {
            *point = before + change * step;
        }
        points
    }

    /// Takes samples of the input, and raises each frame of `peaks` to the height of the wave as it is known then.
    #[inline(always)]
    fn measure(&mut self, samples: &[f32], peaks: &mut [f32], kernel: &Kernel) {
        let all = &mut [0.0; FRAMES + 1 + CHUNK];
        let all = self.with(samples, all);
        if self.skip(all, kernel) {
            return;
        }
        // The fourth difference, scaled to pass half the sample rate whole.
        let mut treble = [0.0; FRAMES + CHUNK];
        for (treble, x) in treble.iter_mut().zip(all[1..].windows(5)) {
            *treble = (x[0] + x[4] - 4.0 * (x[1] + x[3]) + 6.0 * x[2]) / 16.0;
        }
        for ((sample, highest), treble) in samples.iter().zip(peaks).zip(treble[1..].windows(FRAMES - 4)) {
            self.points = self.points_after(*sample, kernel);
            let height = peak(&self.points);
            let margin = (TREBLE_MARGIN * peak(treble)).min(MARGIN_SLOPE * (height - kernel.target));
            *highest = highest.max(height + margin.max(0.0));
        }
        self.keep(all);
    }

    /// Takes samples of the output, and moves those that would take the wave past its bounds.
    #[inline(always)]
    fn hold_within_bounds(&mut self, samples: &mut [f32], kernel: &Kernel) {
        let all = &mut [0.0; FRAMES + 1 + CHUNK];
        if self.skip(self.with(samples, all), kernel) {
            return;
        }
        for sample in samples.iter_mut() {
            let mut points = self.points_after(*sample, kernel);
            if points.iter().zip(&kernel.bounds).fold(false, |over, (point, bound)| over | (point.abs() > *bound)) {
                *sample = self.nearest_allowed(*sample, kernel);
                points = self.points_after(*sample, kernel);
            }
            self.points = points;
        }
        self.keep(self.with(samples, all));
    }

    #[cold]
    fn nearest_allowed(&self, sample: f32, kernel: &Kernel) -> f32 {
        let latest = self.points[POINTS];
        let mut share = 1.0f32;
        for ((before, step), bound) in self.points[PHASES..].iter().zip(&kernel.step).zip(&kernel.bounds) {
            // A point that rounding has left on its bound must not hold back a sample that hardly moves it.
            let change = (sample - latest) * step;
            if change.abs() > 1e-6 {
                share = share.min((bound - before * change.signum()) / change.abs());
            }
        }
        if share < 1.0 { latest + (sample - latest) * share.max(0.0) } else { sample }
    }
}

/// Holds the true peak under -1 dB. It turns down at once, holds, and comes back slowly.
#[derive(Clone)]
pub struct TruePeakLimiter {
    level: Level,
    kernel: &'static Kernel,
    gain: HeldGain,
    /// The input and the output of each channel.
    waves: Box<[[Wave; 2]]>,
}

state!(TruePeakLimiter { level: fixed, kernel: fixed, gain: nested, waves: buffer([Wave::SILENT; 2]) });

impl TruePeakLimiter {
    /// With a gain of 1.
    pub fn new(sample_rate: f64) -> Self {
        let waves = vec![[Wave::SILENT; 2]; EARS].into();
        Self { level: super::vector_level(), kernel: &KERNEL, gain: HeldGain::new(sample_rate), waves }
    }

    /// The gain of the latest frame.
    pub fn gain(&self) -> f32 {
        self.gain.value() as f32
    }

    /// All channels get one gain. The samples must be finite.
    pub fn process(&mut self, span: Span, channels: &mut [Chunk]) {
        dispatch!(self.level, _simd => self.run(span, channels));
    }

    #[inline(always)]
    fn run(&mut self, span: Span, channels: &mut [Chunk]) {
        let (kernel, mut peaks) = (self.kernel, SILENCE);
        for (channel, [input, _]) in channels.iter_mut().zip(&mut self.waves) {
            let samples = &mut channel[span.clone()];
            samples.iter_mut().for_each(|sample| *sample = sample.clamp(-LARGEST, LARGEST));
            input.measure(samples, &mut peaks[span.clone()], kernel);
        }
        if self.gain.value() < 1.0 || peak(&peaks) > kernel.target {
            for frame in span.clone() {
                let needed = (peaks[frame] > kernel.target).then(|| f64::from(kernel.target) / f64::from(peaks[frame]));
                let gain = self.gain.follow(needed) as f32;
                channels.iter_mut().for_each(|channel| channel[frame] *= gain);
            }
        }
        for (channel, [_, output]) in channels.iter_mut().zip(&mut self.waves) {
            output.hold_within_bounds(&mut channel[span.clone()], kernel);
        }
    }
}
