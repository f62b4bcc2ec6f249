//! The built-in drums, synthesised once for each sample rate.

use crate::dsp::smoothstep;
use crate::dsp::svf::{self, Mode, Svf};
use crate::random::Random;
use crate::samples::Sample;
use crate::sound::KIT;
use std::f32::consts::{SQRT_2, TAU};
use std::sync::{Arc, Mutex, PoisonError};

struct Drum {
    name: &'static str,
    seconds: f32,
    /// Its place in the mix.
    peak: f32,
    make: fn(&mut Take),
}

const DRUMS: [Drum; KIT.len()] = [
    Drum { name: "kick", seconds: 0.45, peak: 0.95, make: kick },
    Drum { name: "snare", seconds: 0.3, peak: 1.0, make: snare },
    Drum { name: "hat", seconds: 0.11, peak: 0.6, make: |take| hat(take, 0.016) },
    Drum { name: "clap", seconds: 0.3, peak: 1.0, make: clap },
    Drum { name: "tom", seconds: 0.5, peak: 0.8, make: tom },
    Drum { name: "rim", seconds: 0.09, peak: 0.9, make: rim },
    Drum { name: "openhat", seconds: 0.55, peak: 0.5, make: |take| hat(take, 0.11) },
];

const _: () = {
    let mut drum = 0;
    while drum < KIT.len() {
        assert!(DRUMS[drum].name.eq_ignore_ascii_case(KIT[drum].name), "the drums are not in the catalogue's order");
        drum += 1;
    }
};

/// Higher rates play the kit through the sampler's interpolation: there is nothing up there to render.
const HIGHEST_RATE: f32 = 48_000.0;

pub(super) struct Kit {
    sample_rate: f32,
    drums: Vec<Sample>,
}

impl Kit {
    /// The kit for a sample rate, which is rendered unless some bank holds it already or it was the last to be asked
    /// for. Counting a scene's memory builds banks and drops them, and should not render it each time.
    pub fn shared(sample_rate: f32) -> Arc<Self> {
        static KITS: Mutex<Vec<Arc<Kit>>> = Mutex::new(Vec::new());
        let sample_rate = sample_rate.min(HIGHEST_RATE);
        let mut kits = KITS.lock().unwrap_or_else(PoisonError::into_inner);
        kits.retain(|kit| Arc::strong_count(kit) > 1 || kit.sample_rate == sample_rate);
        kits.iter().find(|kit| kit.sample_rate == sample_rate).cloned().unwrap_or_else(|| {
            let kit =
                Arc::new(Self { sample_rate, drums: DRUMS.iter().map(|drum| drum.render(sample_rate)).collect() });
            kits.push(kit.clone());
            kit
        })
    }

    pub fn get(&self, index: usize) -> Option<&Sample> {
        self.drums.get(index)
    }
}

impl Drum {
    fn render(&self, rate: f32) -> Sample {
        let frames = vec![0.0; (self.seconds * rate) as usize];
        let mut take = Take { rate, frames, random: Random::new(0).fork_text(self.name) };
        (self.make)(&mut take);
        take.filter(Mode::High, 18.0, SQRT_2);
        let (length, scale) = (take.frames.len() as f32, self.peak / take.peak());
        for (index, frame) in take.frames.iter_mut().enumerate() {
            let left = (3.0 * (1.0 - index as f32 / length)).min(1.0);
            *frame *= smoothstep(left, scale);
        }
        Sample::mono(self.name, rate, take.frames)
    }
}

/// A drum in the making. A decay is the seconds in which something falls by a factor of e.
struct Take {
    rate: f32,
    frames: Vec<f32>,
    random: Random,
}

impl Take {
    /// An exponential decay, frame by frame, until it no longer matters.
    fn decay(&self, level: f32, decay: f32) -> impl Iterator<Item = f32> + use<> {
        let factor = (-1.0 / (decay * self.rate)).exp();
        std::iter::successors(Some(level), move |level| Some(level * factor)).take_while(|level| *level > 1e-5)
    }

    /// A partial that starts above its pitch and falls to it, as a struck skin does. Each bend is Hz and a decay.
    fn skin(&mut self, hz: f32, bends: [(f32, f32); 2], level: f32, decay: f32) {
        let mut bends = bends.map(|(hz, decay)| self.decay(hz, decay));
        let (levels, mut phase) = (self.decay(level, decay), 0.0f32);
        for (frame, level) in self.frames.iter_mut().zip(levels) {
            phase += (hz + bends.iter_mut().filter_map(Iterator::next).sum::<f32>()) / self.rate;
            phase -= f32::from(phase >= 1.0);
            *frame += level * (TAU * phase).sin();
        }
    }

    /// A partial of steady pitch, if the sample rate has room for it.
    fn ring(&mut self, hz: f32, phase: f32, level: f32, decay: f32) {
        if hz < 0.47 * self.rate {
            let (levels, (sin, cos)) = (self.decay(level, decay), (TAU * hz / self.rate).sin_cos());
            let (mut y, mut x) = (TAU * phase).sin_cos();
            for (frame, level) in self.frames.iter_mut().zip(levels) {
                (x, y) = (x * cos - y * sin, x * sin + y * cos);
                *frame += level * y;
            }
        }
    }

    /// Noise in a band, in bursts that each have a start in seconds, a level and a decay.
    fn noise(&mut self, (low, high): (f32, f32), damping: f32, bursts: &[(f32, f32, f32)]) {
        let mut layer = Self { rate: self.rate, frames: vec![0.0; self.frames.len()], random: self.random };
        let density = (self.rate / HIGHEST_RATE).sqrt();
        for &(start, level, decay) in bursts {
            let levels = self.decay(level * density, decay);
            for (frame, level) in layer.frames.iter_mut().skip((start * self.rate) as usize).zip(levels) {
                *frame += level * self.random.between(-1.0, 1.0) as f32;
            }
        }
        layer.filter(Mode::High, low, damping);
        layer.filter(Mode::Low, high, SQRT_2);
        self.frames.iter_mut().zip(layer.frames).for_each(|(frame, noise)| *frame += noise);
    }

    fn filter(&mut self, mode: Mode, hz: f32, damping: f32) {
        let (mut filter, cutoff) = (Svf::default(), svf::warp(hz, self.rate));
        for frames in self.frames.chunks_mut(16) {
            frames.iter_mut().for_each(|frame| *frame = filter.next(mode, *frame, cutoff, damping));
            filter.settle();
        }
    }

    fn peak(&self) -> f32 {
        self.frames.iter().fold(0.0, |peak, frame| frame.abs().max(peak))
    }

    /// Rounds the peaks off, which adds body and harmonics that small speakers can play.
    fn saturate(&mut self, drive: f32) {
        let push = drive / self.peak();
        self.frames.iter_mut().for_each(|frame| *frame *= push / (1.0 + (*frame * push).powi(2)).sqrt());
    }
}

fn kick(take: &mut Take) {
    take.skin(49.0, [(110.0, 0.022), (420.0, 0.0035)], 1.0, 0.1);
    take.skin(118.0, [(90.0, 0.015), (0.0, 1.0)], 0.12, 0.025);
    take.saturate(1.6);
    take.noise((1500.0, 6000.0), SQRT_2, &[(0.0, 0.55, 0.0025)]);
}

fn snare(take: &mut Take) {
    take.skin(182.0, [(55.0, 0.012), (250.0, 0.0015)], 0.8, 0.038);
    take.skin(331.0, [(70.0, 0.01), (0.0, 1.0)], 0.4, 0.024);
    take.ring(478.0, 0.0, 0.14, 0.03);
    take.noise((1700.0, 9000.0), 1.1, &[(0.0, 0.85, 0.052)]);
    take.noise((500.0, 4000.0), SQRT_2, &[(0.0, 1.2, 0.008)]);
    take.saturate(1.7);
}

/// A cymbal is a crowd of unrelated modes, and the hiss of the two plates.
fn hat(take: &mut Take, decay: f32) {
    const MODES: usize = 40;
    // Both hats are the same metal.
    let mut metal = Random::new(1);
    for mode in 0..MODES {
        let hz = 3400.0 * 4.6f32.powf((mode as f32 + metal.unit() as f32) / MODES as f32);
        let (level, length) = (metal.between(0.04, 0.14) as f32, metal.between(0.6, 1.15) as f32);
        take.ring(hz, metal.unit() as f32, level, decay * length);
    }
    take.noise((6000.0, 15_000.0), SQRT_2, &[(0.0, 0.9, decay * 0.9), (0.0, 0.9, 0.003)]);
    take.filter(Mode::High, 6500.0, 1.2);
    take.saturate(1.2);
}

/// Several hands, not quite together, and the room. The first is the loudest, so that the clap is on the beat.
fn clap(take: &mut Take) {
    let hands = [(0.0, 1.0, 0.0035), (0.008, 0.8, 0.003), (0.0165, 0.75, 0.008), (0.0165, 0.3, 0.045)];
    take.noise((1050.0, 2600.0), 0.55, &hands);
    take.noise((3000.0, 9000.0), SQRT_2, &hands.map(|(start, level, decay)| (start, 0.22 * level, 0.8 * decay)));
    take.saturate(1.8);
}

/// The modes are those of an ideal membrane.
fn tom(take: &mut Take) {
    for (ratio, level, decay) in [(1.0, 1.0, 0.105), (1.594, 0.28, 0.05), (2.136, 0.16, 0.032), (2.653, 0.08, 0.02)] {
        take.skin(130.8 * ratio, [(42.0 * ratio, 0.035), (160.0 * ratio, 0.002)], level, decay);
    }
    take.noise((700.0, 5000.0), SQRT_2, &[(0.0, 0.7, 0.006), (0.0, 0.05, 0.05)]);
    take.saturate(1.1);
}

fn rim(take: &mut Take) {
    for (hz, level, decay) in [(455.0, 0.8, 0.012), (1010.0, 0.45, 0.009), (1690.0, 0.9, 0.008), (2830.0, 0.35, 0.004)]
    {
        take.ring(hz, 0.0, level, decay);
    }
    take.noise((2500.0, 10_000.0), SQRT_2, &[(0.0, 1.0, 0.0015)]);
    take.saturate(2.0);
    take.filter(Mode::High, 250.0, SQRT_2);
}
