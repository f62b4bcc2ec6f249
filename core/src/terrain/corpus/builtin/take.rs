//! A sound being built up from decaying partials, tones and noise.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use crate::chunk::peak;
use crate::random::Random;
use crate::samples::onsets::fade;

pub const RATE: f64 = 48_000.0;
/// Noise repeats after this many frames, by when it has all but died away.
const NOISE_FRAMES: usize = 8192;

/// Every `seconds` is the time in which a layer falls by 60 dB, and ends.
pub struct Take {
    frames: Vec<f32>,
    random: Random,
}

impl Take {
    pub fn new(random: Random) -> Self {
        Self { frames: Vec::new(), random }
    }

    /// Adds `wave`, which is given the frame and the envelope there.
    fn layer(&mut self, level: f64, seconds: f64, mut wave: impl FnMut(usize, f64) -> f64) {
        let length = (seconds * RATE) as usize;
        self.frames.resize(self.frames.len().max(length), 0.0);
        let (decay, mut envelope) = (0.001f64.powf(1.0 / length as f64), 1.0);
        for (at, frame) in self.frames[..length].iter_mut().enumerate() {
            // Less its final value, so that the layer ends on zero.
            *frame += (level * (envelope - 0.001) * wave(at, envelope)) as f32;
            envelope *= decay;
        }
    }

    pub fn partial(&mut self, hz: f64, level: f64, seconds: f64) {
        if hz < 16_000.0 {
            let (sin, cos) = (TAU * hz / RATE).sin_cos();
            let mut last = (-sin, 0.0);
            self.layer(level, seconds, |_, _| {
                last = (last.1, 2.0 * cos * last.1 - last.0);
                last.0
            });
        }
    }

    /// A sine that starts `bend` times its frequency too high, and settles with a time constant of `settle` seconds.
    pub fn glide(&mut self, hz: f64, bend: f64, settle: f64, level: f64, seconds: f64) {
        let (decay, mut bend, mut phase) = ((-1.0 / (settle * RATE)).exp(), bend, 0.0);
        self.layer(level, seconds, |_, _| {
            (phase, bend) = (phase + TAU * hz * (1.0 + bend) / RATE, bend * decay);
            (phase as f32).sin().into()
        });
    }

    /// Frequency modulation whose index falls with the level.
    pub fn fm(&mut self, hz: f64, ratio: f64, index: f64, level: f64, seconds: f64) {
        let sine = |cycles: f64| f64::from((TAU as f32 * (cycles - f64::from(cycles as i32)) as f32).sin());
        self.layer(level, seconds, |at, envelope| {
            let cycles = at as f64 * hz / RATE;
            sine(cycles + index * envelope * sine(cycles * ratio) / TAU)
        });
    }

    /// Noise in a bell-shaped band. `level` is its RMS at the start.
    pub fn noise(&mut self, hz: f64, octaves: f64, level: f64, seconds: f64) {
        let fft = RealFftPlanner::new().plan_fft_inverse(NOISE_FRAMES);
        let (mut spectrum, mut noise) = (fft.make_input_vec(), fft.make_output_vec());
        for (bin, value) in spectrum.iter_mut().enumerate().take(NOISE_FRAMES / 2).skip(1) {
            let distance = (bin as f64 * RATE / NOISE_FRAMES as f64 / hz).log2() / octaves;
            let magnitude = (-distance * distance).max(-30.0).exp();
            *value = Complex::from_polar(magnitude as f32, (TAU * self.random.unit()) as f32);
        }
        let rms = (2.0 * spectrum.iter().map(Complex::norm_sqr).sum::<f32>()).sqrt();
        fft.process(&mut spectrum, &mut noise).expect("the first and last bins are zero");
        self.layer(level / f64::from(rms), seconds, |at, _| noise[at % NOISE_FRAMES].into());
    }

    /// Softens the attack of what is there so far.
    pub fn swell(&mut self, seconds: f64) {
        fade(self.frames.iter_mut(), (seconds * RATE) as f32);
    }

    /// Rounds off the peaks of what is there so far.
    pub fn saturate(&mut self, drive: f64) {
        self.frames.iter_mut().for_each(|frame| *frame = (*frame * drive as f32).tanh());
    }

    /// All takes get the same level over their loudest 50 ms, as far as their peaks allow.
    pub fn finish(mut self) -> Vec<f32> {
        const WINDOW: usize = RATE as usize / 20;
        self.swell(0.0003);
        // A sine that dies away leaves an offset, which a high-pass at 15 Hz takes out.
        let mut offset = 0.0;
        for frame in &mut self.frames {
            *frame -= offset;
            offset += *frame * (TAU * 15.0 / RATE) as f32;
        }
        fade(self.frames.iter_mut().rev(), (0.005 * RATE) as f32);
        let energies = self.frames.chunks(WINDOW).map(|window| window.iter().map(|frame| frame * frame).sum::<f32>());
        let rms = (energies.fold(0.0, f32::max) / WINDOW as f32).sqrt();
        let gain = (0.22 / rms).min(0.85 / peak(&self.frames));
        self.frames.iter().map(|frame| frame * gain).collect()
    }
}
