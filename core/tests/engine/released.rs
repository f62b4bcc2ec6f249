//! A finished song sounds as it did: the presets of each released format, held to prints of that release.
//!
//! A print lists the notes of the first seconds, and the level of each second, channel and band. It is the one place
//! where our own output is the expected value, so an existing print is never made again.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use realfft::RealFftPlanner;
use serde::{Deserialize, Serialize};

use crate::rig::{RATE, Rig, What};

const SECONDS: usize = 10;
/// The edges of the bands, in Hz.
const EDGES: [usize; 9] = [0, 100, 200, 400, 800, 1600, 3200, 8000, 24_000];
/// Decibels under which all levels count as the same.
const FLOOR: f64 = -100.0;
/// Decibels. It leaves room for the rounding of other processors, and is far under what anyone hears.
const TOLERANCE: f64 = 0.1;

/// A note's frame, copy, pitch and gain.
type Note = (usize, u32, f32, f32);

#[derive(Deserialize, Serialize)]
struct Print {
    /// By agent.
    notes: BTreeMap<String, Vec<Note>>,
    /// Decibels, by second, channel and band.
    levels: Vec<Vec<Vec<f64>>>,
}

impl Print {
    fn of(scene: &Path) -> Self {
        let mut rig = Rig::new(&fs::read_to_string(scene).unwrap());
        rig.play(SECONDS as f64);
        let mut notes = BTreeMap::<_, Vec<_>>::new();
        for logged in &rig.log {
            if let What::Note { note, gain, .. } = logged.what {
                let note = (logged.frame, logged.copy, note as f32, gain as f32);
                notes.entry(logged.agent.clone()).or_default().push(note);
            }
        }
        let second = |index: usize| {
            rig.audio.iter().map(|channel| band_levels(&channel[index * RATE as usize..][..RATE as usize])).collect()
        };
        Self { notes, levels: (0..SECONDS).map(second).collect() }
    }

    /// The first way in which it departs from a released print.
    fn departure(&self, released: &Self) -> Option<String> {
        let counts = |print: &Self| Vec::from_iter(print.notes.iter().map(|(name, notes)| (name.clone(), notes.len())));
        if counts(self) != counts(released) {
            return Some(format!("the agents play {:?} notes, not {:?}", counts(self), counts(released)));
        }
        let same = |a: &Note, b: &Note| (a.0, a.1) == (b.0, b.1) && (a.2 - b.2).abs().max((a.3 - b.3).abs()) < 1e-3;
        for (agent, notes) in &self.notes {
            if let Some((now, then)) = notes.iter().zip(&released.notes[agent]).find(|(now, then)| !same(now, then)) {
                return Some(format!("{agent} plays {now:?}, not {then:?}"));
            }
        }
        self.levels.iter().zip(&released.levels).enumerate().find_map(|(second, (now, then))| {
            let near = now.concat().iter().zip(then.concat()).all(|(now, then)| (now - then).abs() <= TOLERANCE);
            (!near || now.len() != then.len()).then(|| format!("second {second} has the levels {now:?}, not {then:?}"))
        })
    }
}

/// The mean square in each band of one second, to a hundredth of a decibel.
fn band_levels(second: &[f32]) -> Vec<f64> {
    let plan = RealFftPlanner::new().plan_fft_forward(second.len());
    let mut bins = plan.make_output_vec();
    plan.process(&mut second.to_vec(), &mut bins).unwrap();
    let level = |edges: &[usize]| {
        let power: f64 = bins[edges[0]..edges[1]].iter().map(|bin| f64::from(bin.norm_sqr())).sum();
        let decibels = 10.0 * (2.0 * power / (RATE * RATE)).log10();
        (decibels.max(FLOOR) * 100.0).round() / 100.0
    };
    EDGES.windows(2).map(level).collect()
}

fn scenes(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures").join(folder);
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "toml")).collect()
}

#[test]
fn the_presets_of_format_1_sound_as_released() {
    let scenes = scenes("presets-1");
    assert_eq!(scenes.len(), 32);
    let departures = Vec::from_iter(scenes.iter().filter_map(|scene| {
        let released = serde_json::from_slice(&fs::read(scene.with_extension("json")).unwrap()).unwrap();
        Some(format!("{}: {}", scene.file_stem()?.display(), Print::of(scene).departure(&released)?))
    }));
    assert!(departures.is_empty(), "{}", departures.join("\n"));
}

#[test]
#[ignore = "run once at a release, to print the scenes that have no print yet"]
fn print_new_fixtures() {
    for scene in scenes("presets-1").into_iter().filter(|scene| !scene.with_extension("json").exists()) {
        fs::write(scene.with_extension("json"), serde_json::to_string(&Print::of(&scene)).unwrap() + "\n").unwrap();
    }
}
