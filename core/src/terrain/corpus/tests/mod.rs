mod analysis;
mod files;
mod project;

use std::f32::consts::TAU;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use tempfile::TempDir;

use crate::terrain::tests::terrain;
use crate::terrain::{Assets, Terrain};

const RATE: u32 = 22_050;
const KIT: &str = "samples = 'kit'";

fn sine(hz: f32, seconds: f32, rate: u32) -> Vec<f32> {
    (0..(seconds * rate as f32) as usize).map(|at| 0.5 * (TAU * hz * at as f32 / rate as f32).sin()).collect()
}

/// A scene's folder, with samples under `kit` and a cache of its own.
struct Studio(TempDir);

impl Studio {
    /// With tones named `0.wav` and up, each a fifth above the last.
    fn with_tones(count: i32) -> Self {
        let studio = Self(tempfile::tempdir().unwrap());
        fs::create_dir(studio.path("kit")).unwrap();
        for index in 0..count {
            studio.record(&format!("{index}.wav"), 1, &sine(200.0 * 1.5f32.powi(index), 0.1, RATE));
        }
        studio
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: &[u8]) -> PathBuf {
        let path = self.path("kit").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    fn record(&self, name: &str, channels: u16, interleaved: &[f32]) -> PathBuf {
        let sample_format = hound::SampleFormat::Float;
        let spec = hound::WavSpec { channels, sample_rate: RATE, bits_per_sample: 32, sample_format };
        let path = self.write(name, b"");
        let mut writer = hound::WavWriter::create(&path, spec).unwrap();
        interleaved.iter().for_each(|value| writer.write_sample(*value).unwrap());
        writer.finalize().unwrap();
        path
    }

    fn assets(&self) -> Assets {
        Assets::new(self.0.path()).with_cache(self.path("cache"))
    }

    fn reopened(&self, assets: &Assets) -> Assets {
        crate::terrain::tests::reopened(assets).with_cache(self.path("cache"))
    }

    fn load(&self) -> Arc<Terrain> {
        terrain(KIT, &mut self.assets()).unwrap()
    }
}

fn names(terrain: &Terrain) -> Vec<&str> {
    terrain.samples().iter().map(|sample| sample.name.as_str()).collect()
}

fn warnings(terrain: &Terrain) -> Vec<&str> {
    terrain.warnings().iter().map(|warning| warning.message.as_str()).collect()
}
