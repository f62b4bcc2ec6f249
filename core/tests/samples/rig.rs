//! A folder to make scenes and sounds in.

use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use wavefolk_core::samples::{Channels, Decoded, Job, decode};
use wavefolk_core::scene::Scene;
use wavefolk_core::terrain::Assets;
use wavefolk_core::{Problem, Score};

pub const RATE: u32 = 48_000;

pub fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures").join(path)
}

/// At half of full scale.
pub fn sine(hz: f64, seconds: f64, rate: u32) -> Vec<f32> {
    let rate = f64::from(rate);
    (0..(seconds * rate).round() as usize).map(|at| (0.5 * (TAU * hz * at as f64 / rate).sin()) as f32).collect()
}

pub fn rms(values: &[f32]) -> f64 {
    (values.iter().map(|value| f64::from(*value).powi(2)).sum::<f64>() / values.len() as f64).sqrt()
}

/// The level of the difference against that of `expected`, in dB, over the frames that both have.
pub fn error_db(found: &[f32], expected: &[f32]) -> f64 {
    let difference = Vec::from_iter(found.iter().zip(expected).map(|(a, b)| a - b));
    20.0 * (rms(&difference) / rms(expected)).log10()
}

pub fn whole(path: &Path) -> Result<Decoded, String> {
    decode(path, f64::INFINITY, Channels::Stereo)
}

/// Whether a test that needs something of the machine can run. Under `CI=true` it must.
pub fn is_there(what: &str, found: bool) -> bool {
    assert!(found || std::env::var("CI").as_deref() != Ok("true"), "{what} is not installed");
    if !found {
        eprintln!("skipped: {what} is not installed");
    }
    found
}

pub fn has_program(name: &str) -> bool {
    is_there(name, Command::new(name).arg("--help").output().is_ok())
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    /// A WAV of floats, with a slice for each channel.
    pub fn wav_at(&self, name: &str, sample_rate: u32, channels: &[&[f32]]) -> PathBuf {
        let sample_format = hound::SampleFormat::Float;
        let spec = hound::WavSpec { channels: channels.len() as u16, sample_rate, bits_per_sample: 32, sample_format };
        let path = self.write(name, b"");
        let mut writer = hound::WavWriter::create(&path, spec).unwrap();
        for frame in 0..channels[0].len() {
            channels.iter().for_each(|channel| writer.write_sample(channel[frame]).unwrap());
        }
        writer.finalize().unwrap();
        path
    }

    pub fn wav(&self, name: &str, frames: &[f32]) -> PathBuf {
        self.wav_at(name, RATE, &[frames])
    }

    pub fn assets(&self) -> Assets {
        Assets::new(self.0.path()).with_cache(self.path("cache"))
    }

    pub fn compile(&self, scene: &str) -> Result<Score, Vec<Problem>> {
        compile(scene, &mut self.assets())
    }
}

pub fn compile(scene: &str, assets: &mut Assets) -> Result<Score, Vec<Problem>> {
    Score::compile(Scene::parse(scene)?, assets, &Job::default())
}

/// What a host's project gives back.
pub fn reopened(assets: &Assets) -> Assets {
    serde_json::from_str(&serde_json::to_string(assets).unwrap()).unwrap()
}
