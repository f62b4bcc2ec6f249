//! Terrains from files, as agents walk on them and play them.

use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

use tempfile::TempDir;
use wavefolk_core::engine::{Score, When};
use wavefolk_core::scene::Scene;
use wavefolk_core::terrain::{Assets, Job};

use crate::rig::*;

/// The tones `kit/0.wav` to `kit/2.wav`. Three sounds leave one cell of their 2 x 2 grid empty.
const TONES: [f64; 3] = [300.0, 700.0, 1900.0];
const KIT: &str = "samples = 'kit'";
/// Stands on each cell of that grid in turn, in reading order, for half a second.
const TOUR: &str = "jump(floor(2 * secs + 0.001) % 2, floor(secs + 0.001));";

/// A scene's folder, with the assets that a host's project would keep.
struct Project {
    folder: TempDir,
    assets: Assets,
}

impl Project {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let assets = Assets::new(folder.path()).with_cache(folder.path().join("cache"));
        Self { folder, assets }
    }

    fn with_tones() -> Self {
        let project = Self::new();
        fs::create_dir(project.folder.path().join("kit")).unwrap();
        for (index, hz) in TONES.into_iter().enumerate() {
            record(&project.folder.path().join(format!("kit/{index}.wav")), hz, [22_050, 44_100, 96_000][index]);
        }
        project
    }

    fn with_grid(text: &str) -> Self {
        let project = Self::new();
        fs::write(project.folder.path().join("grid.txt"), text).unwrap();
        project
    }

    /// One agent, `a`, on the terrain of `keys`, heard at full level from anywhere.
    fn compile(&mut self, keys: &str, code: &str) -> Score {
        let head = format!("[world]\ncell = 0.01\n[terrain]\n{keys}\n{FLAT}");
        let scene = Scene::parse(&scene(&head, &[("a", code)])).unwrap();
        Score::compile(scene, &mut self.assets, &Job::default()).unwrap()
    }

    fn save_and_reopen(&mut self) {
        self.assets = serde_json::from_str(&serde_json::to_string(&self.assets).unwrap()).unwrap();
    }
}

fn record(path: &Path, hz: f64, sample_rate: u32) {
    let spec =
        hound::WavSpec { channels: 1, sample_rate, bits_per_sample: 32, sample_format: hound::SampleFormat::Float };
    let mut writer = hound::WavWriter::create(path, spec).unwrap();
    for frame in 0..sample_rate * 3 / 10 {
        writer.write_sample(0.5 * (TAU * hz * f64::from(frame) / f64::from(sample_rate)).sin() as f32).unwrap();
    }
    writer.finalize().unwrap();
}

fn play(score: &Score, seconds: f64) -> Rig {
    let mut rig = Rig::new(&scene(FLAT, &[]));
    rig.handle.run(score, When::Now).unwrap();
    rig.play(seconds);
    assert_eq!(rig.errors().first(), None);
    rig
}

/// Which tone sounds in each half second, or -1 for silence, as a samples terrain's cells say it.
fn tones_heard(rig: &Rig) -> Vec<f32> {
    let heard = |half: &[f32]| {
        let window = &half[7200..14_000];
        let levels = TONES.map(|hz| amplitude(window, hz, RATE));
        let alone = |tone: &usize| levels[*tone] > 0.02 && levels[*tone] > 0.95 * levels.iter().sum::<f64>();
        if peak(window) < 1e-6 { -1.0 } else { (0..TONES.len()).find(alone).expect("one tone sounds") as f32 }
    };
    rig.audio[0].chunks(24_000).map(heard).collect()
}

#[test]
fn a_grid_sets_the_worlds_size_and_is_read_by_column_and_then_row() {
    let code = "if t == 0 { print([w, h, x, y, cell(2, 0), cell(0, 1)]); } x = t; y = t / 3; print(p);";
    let score = Project::with_grid("3 2 int\n1 2 3\n4 5 6").compile("file = 'grid.txt'", code);
    let rig = play(&score, 0.1);
    assert_eq!(rig.prints("a")[0].1, [3.0, 2.0, 1.5, 1.0, 3.0, 4.0]);
    assert_eq!(rig.printed("a")[1..], [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
}

#[test]
fn a_boolean_grid_is_a_rhythm_for_an_agent_that_crosses_it() {
    let code = "every(1/8); x = t; sample(\"rim\").trigger(entered && p);";
    let score = Project::with_grid("TRUE;false;true;True;FALSE").compile("file = 'grid.txt'", code);
    assert_eq!(play(&score, 2.0).frames("a"), [0, 2, 3, 5, 7].map(|eighth| eighth * 12_000));
}

#[test]
fn a_maze_holds_a_random_walk_until_it_paints_a_door() {
    let mut project = Project::with_grid("1 1 1 1 1 1\n1 0 0.5 0.6 0 1\n1 0 0 1 0 1\n1 1 1 1 1 1");
    let mut visited = |door: &str| {
        let code = format!(
            "rate(1000); if t == 0 {{ jump(1, 1); {door} }} print([floor(x), floor(y)]);
            x += rand(-3, 3); y += rand(-3, 3);"
        );
        let prints = play(&project.compile("file = 'grid.txt'\nwalls = true", &code), 2.0).prints("a");
        let mut cells = Vec::from_iter(prints.iter().map(|(_, at)| (at[0] as u8, at[1] as u8)));
        cells.sort_unstable();
        cells.dedup();
        cells
    };
    assert_eq!(visited(""), [(1, 1), (1, 2), (2, 1), (2, 2)]);
    assert_eq!(visited("paint(3, 2, 0);"), [(1, 1), (1, 2), (2, 1), (2, 2), (3, 2), (4, 1), (4, 2)]);
}

#[test]
fn the_sample_underfoot_plays_once_on_entering_and_an_empty_cell_is_silent() {
    let score = Project::with_tones().compile(KIT, &format!("{TOUR} sample(p).trigger(entered);"));
    let (rig, cells) = (play(&score, 2.0), score.terrain().field().cells());
    assert_eq!((tones_heard(&rig), cells[3]), (cells.to_vec(), -1.0));
    assert_eq!(rig.frames("a"), [0, 24_000, 48_000]);
}

#[test]
fn grains_come_from_the_sample_underfoot() {
    let score = Project::with_tones().compile(KIT, &format!("{TOUR} synth(\"grain\").grains(100, 30);"));
    assert_eq!(tones_heard(&play(&score, 2.0)), score.terrain().field().cells());
}

#[test]
fn painting_a_samples_terrain_changes_what_plays() {
    let score =
        Project::with_tones().compile(KIT, &format!("{TOUR} p = [2, -1, 0, 1][2 * y + x]; sample(p).time(1/4);"));
    assert_eq!(tones_heard(&play(&score, 2.0)), [2.0, -1.0, 0.0, 1.0]);
}

#[test]
fn the_builtin_corpus_plays_in_tune_with_no_files() {
    // The marimba's row, from C3 up the minor pentatonic scale.
    for (column, note) in [(0, 48.0), (3, 55.0), (9, 70.0)] {
        let code = format!("jump({column}, 3); sample(p).trigger(entered);");
        let rig = play(&Project::new().compile("samples = 'builtin'", &code), 0.4);
        let level = |note: f64| amplitude(&rig.audio[0], 440.0 * ((note - 69.0) / 12.0).exp2(), RATE);
        assert!(level(note) > 0.01 && level(note) > 3.0 * level(note - 1.0).max(level(note + 1.0)), "column {column}");
    }
}

#[test]
fn a_project_whose_samples_are_gone_names_them_plays_the_rest_and_finds_them_again() {
    let mut project = Project::with_tones();
    let code = format!("{TOUR} sample(p).trigger(entered); sample(\"1.wav\").trigger(false);");
    let whole = play(&project.compile(KIT, &code), 2.0);
    let attic = tempfile::tempdir().unwrap();
    fs::rename(project.folder.path().join("kit/1.wav"), attic.path().join("1.wav")).unwrap();

    // Twice, since a save while it is gone must keep the reference.
    for _ in 0..2 {
        project.save_and_reopen();
        let score = project.compile(KIT, &code);
        assert!(matches!(score.terrain().warnings(), [only] if only.message.contains("`1.wav` is missing")));
        let expected = tones_heard(&whole).into_iter().map(|tone| if tone == 1.0 { -1.0 } else { tone });
        assert_eq!(tones_heard(&play(&score, 2.0)), Vec::from_iter(expected));
    }
    project.assets.relocate(attic.path());
    project.compile(KIT, &code);
    project.save_and_reopen();
    assert_eq!(play(&project.compile(KIT, &code), 2.0).audio, whole.audio);
}
