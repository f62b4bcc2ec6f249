//! Finds where hits begin.
//!
//! A hit is a jump in short-term power over the greatest that came shortly before. Comparing with the greatest, and
//! not the mean, ignores the ripple of a low steady tone. Two bands are watched: the sound itself, and its slope, in
//! which a tick stands out from a louder drone.

use std::f64::consts::TAU;

use crate::chunk::{CHUNK, Chunk, SILENCE};
use crate::dsp::sums::mean_square;
use crate::protocol::Onset;
use crate::state::state;

/// The longest hop, which is how finely an onset is timed.
const HOP_SECONDS: f64 = 0.0004;
/// Hops and chunks remembered: over 50 ms at the shortest of either.
const MEMORY: usize = 256;
const SHORT_TERM_SECONDS: f64 = 0.003;
/// The time that an attack may take to rise, which is left out of what came before.
const RISE_SECONDS: f64 = 0.005;
/// The strength is measured over this time, and only then is the onset told.
const MEASURE_SECONDS: f64 = 0.02;
/// No second onset follows within this time, so the bursts of a hand clap count as one.
const DEAF_SECONDS: f64 = 0.045;
/// A power of -76 dB.
const QUIETEST: f32 = 2.5e-8;
/// The slope has the power of the sound at this frequency.
const SLOPE_HZ: f64 = 2000.0;

/// For each band: the seconds that it looks back, and the jump in power that it needs. The slope of a low sawtooth is
/// a train of lone pulses, so that band looks back further.
const RULES: [(f64, f32); 2] = [(0.021, 2.5), (0.045, 4.0)];
/// A sound whose slope has less of its power than this (280 Hz) may be a tone with a period of up to so many seconds.
/// To look that far back after any sound would lose the soft hit that follows a loud one.
const LOW: (f32, f64) = (0.02, 0.033);

/// A power for each band.
type Powers = [f32; 2];

/// The newest powers of a sequence.
#[derive(Clone, Copy)]
struct History {
    powers: [Powers; MEMORY],
    count: usize,
}

impl History {
    const EMPTY: Self = Self { powers: [[0.0; 2]; MEMORY], count: 0 };

    fn push(&mut self, powers: Powers) {
        self.count = (self.count + 1) % MEMORY;
        self.powers[self.count] = powers;
    }

    /// The newest has the age 0.
    fn at(&self, band: usize, age: usize) -> f32 {
        self.powers[self.count.wrapping_sub(age) % MEMORY][band]
    }

    fn mean(&self, band: usize, from: usize, count: usize) -> f32 {
        (from..from + count).map(|age| self.at(band, age)).sum::<f32>() / count as f32
    }

    fn greatest(&self, band: usize, ages: std::ops::RangeInclusive<usize>) -> f32 {
        ages.map(|age| self.at(band, age)).fold(0.0, f32::max)
    }
}

/// An onset whose strength is being measured.
#[derive(Clone, Copy)]
struct Rising {
    band: usize,
    frame: u64,
}

#[derive(Clone)]
pub struct Onsets {
    sample_rate: f64,
    /// Frames.
    hop: usize,
    hops: History,
    /// The short-term power at the end of each chunk.
    chunks: History,
    last_sample: f32,
    /// Chunks until both histories hold only silence.
    busy: usize,
    rising: Option<Rising>,
    deaf_until: u64,
}

state!(Onsets {
    sample_rate: fixed,
    hop: fixed,
    hops: value(History::EMPTY),
    chunks: value(History::EMPTY),
    last_sample: value,
    busy: value,
    rising: value,
    deaf_until: value,
});

impl Onsets {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            hop: 1 << ((HOP_SECONDS * sample_rate) as usize).clamp(8, CHUNK).ilog2(),
            hops: History::EMPTY,
            chunks: History::EMPTY,
            last_sample: 0.0,
            busy: 0,
            rising: None,
            deaf_until: 0,
        }
    }

    /// How many steps of so many frames make up a time.
    fn count(&self, seconds: f64, frames: usize) -> usize {
        ((seconds * self.sample_rate / frames as f64 + 0.5) as usize).clamp(1, MEMORY - 1)
    }

    pub fn feed(&mut self, frame: u64, chunk: Option<&Chunk>) -> Option<Onset> {
        self.busy = if chunk.is_some() { MEMORY } else { self.busy.checked_sub(1)? };
        self.remember(chunk.unwrap_or(&SILENCE));
        let now = frame + CHUNK as u64;
        match self.rising {
            Some(rising) => self.measure(rising, now),
            None if now < self.deaf_until => None,
            None => {
                self.rising = (0..RULES.len()).find_map(|band| self.detect(band, now));
                None
            }
        }
    }

    fn remember(&mut self, chunk: &Chunk) {
        let (mut slope, scale) = (SILENCE, (self.sample_rate / (TAU * SLOPE_HZ)) as f32);
        slope[0] = (chunk[0] - self.last_sample) * scale;
        for frame in 1..CHUNK {
            slope[frame] = (chunk[frame] - chunk[frame - 1]) * scale;
        }
        self.last_sample = chunk[CHUNK - 1];
        for (sound, slope) in chunk.chunks_exact(self.hop).zip(slope.chunks_exact(self.hop)) {
            self.hops.push([mean_square(sound), mean_square(slope)]);
        }
        let short = self.count(SHORT_TERM_SECONDS, self.hop);
        self.chunks.push([0, 1].map(|band| self.hops.mean(band, 0, short)));
    }

    fn detect(&self, band: usize, now: u64) -> Option<Rising> {
        let ((back, jump), power, rise) = (RULES[band], self.chunks.at(band, 0), self.count(RISE_SECONDS, CHUNK));
        // Most chunks fail this first test, which spares them the search.
        if power < QUIETEST.max(jump * self.chunks.at(band, rise)) {
            return None;
        }
        let before = self.chunks.greatest(band, rise..=self.count(back, CHUNK));
        let is_low = self.chunks.greatest(1, rise..=self.count(back, CHUNK)) < LOW.0 * before;
        if power < jump * if is_low { self.chunks.greatest(band, rise..=self.count(LOW.1, CHUNK)) } else { before } {
            return None;
        }
        // It began where the excess over a level between the old and the new, summed back from now, is greatest.
        let between = (1.5 * before).max(0.02 * power);
        let (mut sum, mut most, mut start) = (0.0, 0.0, 0);
        for age in 0..self.count(RISE_SECONDS + SHORT_TERM_SECONDS, self.hop) {
            sum += self.hops.at(band, age) - between;
            if sum > most {
                (most, start) = (sum, age);
            }
        }
        Some(Rising { band, frame: now.saturating_sub(((start + 1) * self.hop) as u64) })
    }

    fn measure(&mut self, Rising { band, frame }: Rising, now: u64) -> Option<Onset> {
        let (since, length) = (now.saturating_sub(frame) as usize / self.hop, self.count(MEASURE_SECONDS, self.hop));
        let past = since.checked_sub(length)?;
        self.rising = None;
        let mean = |band, from, count| self.hops.mean(band, from, count);
        // A peak of noise falls back as it came, where a hit leaves more power behind it.
        if mean(band, past, length) < mean(band, since, length) {
            return None;
        }
        self.deaf_until = frame + (DEAF_SECONDS * self.sample_rate) as u64;
        let added = |band| mean(band, past, length) - mean(band, since, length / 2);
        // A drone's ripple can hide what a tick adds to the whole. Its slope then gives a rough measure.
        let power = added(0).max(0.01 * added(1)).max(0.01 * mean(band, past, length));
        Some(Onset { strength: f64::from(2.0 * power).sqrt(), frame: frame as f64 + 0.5 * self.hop as f64 })
    }
}
