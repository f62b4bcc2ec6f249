//! Sounds to play, and ways to measure what comes out.

use std::f64::consts::TAU;
use std::path::Path;

use realfft::RealFftPlanner;
use tempfile::TempDir;

use crate::rig::{FLAT, RATE, Rig, scene};

/// A voice plays a sample at half its level in a scene with one ear.
pub const TRIM: f32 = 0.5;

/// WAV files under the names `s0`, `s1` and so on.
pub struct Studio {
    _folder: TempDir,
    pub table: String,
}

impl Studio {
    pub fn mono(frames: &[f32]) -> Self {
        Self::new(RATE, &[&[frames]])
    }

    /// Each file is a slice for each channel.
    pub fn new(rate: f64, files: &[&[&[f32]]]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut table = "[samples]\n".to_owned();
        for (index, channels) in files.iter().enumerate() {
            let path = folder.path().join(format!("{index}.wav"));
            let (sample_rate, sample_format) = (rate as u32, hound::SampleFormat::Float);
            let spec =
                hound::WavSpec { channels: channels.len() as u16, sample_rate, bits_per_sample: 32, sample_format };
            let mut writer = hound::WavWriter::create(&path, spec).unwrap();
            for frame in 0..channels[0].len() {
                channels.iter().for_each(|channel| writer.write_sample(channel[frame]).unwrap());
            }
            writer.finalize().unwrap();
            table += &format!("s{index} = '{}'\n", path.display());
        }
        Self { _folder: folder, table }
    }

    /// One agent, with no air and one ear.
    pub fn rig(&self, code: &str) -> Rig {
        Rig::new(&scene(&format!("{}{FLAT}", self.table), &[("a", code)]))
    }

    pub fn play(&self, code: &str, seconds: f64) -> Vec<f32> {
        heard(self.rig(code).play(seconds))
    }
}

/// The first channel of a rig in which nothing has faulted.
pub fn heard(rig: &Rig) -> Vec<f32> {
    assert!(rig.errors().is_empty(), "{:?}", rig.errors());
    rig.audio[0].clone()
}

pub fn fixture(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures").join(path).display().to_string()
}

/// At half of full scale.
pub fn tone(hz: f64, seconds: f64, rate: f64) -> Vec<f32> {
    (0..(seconds * rate).round() as usize).map(|at| (0.5 * (TAU * hz * at as f64 / rate).sin()) as f32).collect()
}

/// A short ring at 3 kHz, at its full height on the first frame of each of `count` equal parts.
pub fn clicks(count: usize, frames: usize) -> Vec<f32> {
    let click = |since: f64| 0.8 * (-since / 60.0).exp() * (TAU * since / 16.0).cos();
    (0..frames).map(|at| click((at % (frames / count)) as f64) as f32).collect()
}

pub fn peak(frames: &[f32]) -> f32 {
    frames.iter().fold(0.0, |peak, frame| frame.abs().max(peak))
}

/// The largest step from one frame to the next.
pub fn steepest(frames: &[f32]) -> f32 {
    frames.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
}

/// The first frame over `threshold` after each quiet stretch of 5 ms.
pub fn attacks(frames: &[f32], threshold: f32) -> Vec<usize> {
    let loud = Vec::from_iter((0..frames.len()).filter(|at| frames[*at].abs() > threshold));
    loud.iter()
        .enumerate()
        .filter(|(index, at)| *index == 0 || **at - loud[index - 1] > 240)
        .map(|(_, at)| *at)
        .collect()
}

/// The amplitude in each bin, under a Blackman-Harris window, whose side lobes are at -92 dB.
fn spectrum(frames: &[f32]) -> Vec<f64> {
    let count = frames.len() as f64;
    let window = |at: usize| {
        let cosine = |turns: f64| (TAU * turns * at as f64 / count).cos();
        (0.35875 - 0.48829 * cosine(1.0) + 0.14128 * cosine(2.0) - 0.01168 * cosine(3.0)) / 0.35875
    };
    let mut input = Vec::from_iter(frames.iter().enumerate().map(|(at, frame)| f64::from(*frame) * window(at)));
    let fft = RealFftPlanner::new().plan_fft_forward(input.len());
    let mut output = fft.make_output_vec();
    fft.process(&mut input, &mut output).unwrap();
    output.iter().map(|bin| 2.0 * bin.norm() / count).collect()
}

/// The strongest frequency, and the level of the strongest other one against it, in dB.
pub fn pitch_and_spur(frames: &[f32]) -> (f64, f64) {
    let bins = spectrum(frames);
    let top = (1..bins.len() - 1).max_by(|a, b| bins[*a].total_cmp(&bins[*b])).unwrap();
    let [before, at, after] = [top - 1, top, top + 1].map(|bin| bins[bin].ln());
    let hz = (top as f64 + 0.5 * (before - after) / (before - 2.0 * at + after)) * RATE / frames.len() as f64;
    let spur = (0..bins.len()).filter(|bin| bin.abs_diff(top) > 5).map(|bin| bins[bin]).fold(0.0, f64::max);
    (hz, 20.0 * (spur / bins[top]).log10())
}

pub fn amplitude(frames: &[f32], hz: f64) -> f64 {
    spectrum(frames)[(hz / RATE * frames.len() as f64).round() as usize]
}

pub fn cents(hz: f64, expected: f64) -> f64 {
    1200.0 * (hz / expected).log2()
}
