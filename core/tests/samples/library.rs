//! `[samples]`: names, the shared store, and files that move.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use wavefolk_core::Score;
use wavefolk_core::samples::paths;

use crate::rig::{Folder, RATE, compile, reopened, sine};

const KIT: &str = "format = 1\n[samples]\ndrums = 'kit'\n";

fn with_files(names: &[&str]) -> Folder {
    let folder = Folder::new();
    for (name, hz) in names.iter().zip(2..) {
        folder.wav(name, &sine(100.0 * f64::from(hz), 0.02, RATE));
    }
    folder
}

fn found<'a>(score: &'a Score, name: &str) -> Option<&'a str> {
    score.library().find(name).map(|index| score.library().files()[index].within.as_str())
}

fn warnings(score: &Score) -> Vec<&str> {
    score.library().warnings().iter().map(|warning| warning.message.as_str()).collect()
}

fn error(folder: &Folder, scene: &str) -> String {
    folder.compile(scene).unwrap_err()[0].to_string()
}

#[test]
fn an_index_counts_a_folder_in_natural_order_and_wraps() {
    let folder =
        with_files(&["kit/10.wav", "kit/2.wav", "kit/01.wav", "kit/Kick 2.wav", "kit/kick.wav", "kit/a/b.wav"]);
    let score = folder.compile(KIT).unwrap();
    let order = (0..6).map(|index| found(&score, &format!("drums:{index}")).unwrap());
    assert_eq!(Vec::from_iter(order), ["01.wav", "2.wav", "10.wav", "kick.wav", "Kick 2.wav", "01.wav"]);
}

#[test]
fn keys_subfolders_and_files_are_all_names() {
    let folder =
        with_files(&["kit/bd/1.wav", "kit/bd/2.wav", "kit/hats/open/Oh.wav", "kit/sn/amen.wav", "loops/a.wav"]);
    let score = folder.compile(&format!("{KIT}amen = \"LOOPS\\A.wav\"")).unwrap();
    let cases = [
        ("amen", "A.wav"),
        ("amen:7", "A.wav"),
        ("drums", "bd/1.wav"),
        ("drums:2", "hats/open/Oh.wav"),
        ("bd:1", "bd/2.wav"),
        ("bd:2", "bd/1.wav"),
        ("drums/bd:1", "bd/2.wav"),
        ("open", "hats/open/Oh.wav"),
        ("OH", "hats/open/Oh.wav"),
        (r"drums\sn\amen.wav", "sn/amen.wav"),
    ];
    for (name, file) in cases {
        assert_eq!(found(&score, name), Some(file), "{name}");
    }
    let typo = format!("{KIT}[[agent]]\nname = 'a'\ncode = 'sample(\"drumz\");'");
    assert!(error(&folder, &typo).contains("did you mean \"drums\""));
}

#[test]
fn instances_share_one_copy_and_only_a_changed_file_is_decoded_again() {
    let folder = with_files(&["kit/a.wav", "kit/b.wav"]);
    let sample = |score: &Score, index: usize| score.library().files()[index].sample.clone();
    let first = folder.compile(KIT).unwrap();
    let second = folder.compile(KIT).unwrap();
    assert!(Arc::ptr_eq(&sample(&first, 0), &sample(&second, 0)));

    let other = sine(999.0, 0.03, RATE);
    folder.wav("kit/b.wav", &other);
    let third = folder.compile(KIT).unwrap();
    assert!(Arc::ptr_eq(&sample(&first, 0), &sample(&third, 0)));
    assert_eq!(sample(&third, 1).frames, other);

    let weak = Arc::downgrade(&sample(&first, 0));
    drop((first, second, third));
    assert!(weak.upgrade().is_none(), "the store keeps what nobody plays");
}

#[test]
fn one_bad_file_is_named_and_the_rest_load() {
    let folder = with_files(&["kit/a.wav", "kit/c.wav"]);
    folder.write("kit/b.wav", b"not audio at all");
    folder.write("kit/readme.txt", b"thanks for buying");
    let score = folder.compile(KIT).unwrap();
    assert_eq!(found(&score, "drums:1"), Some("c.wav"));
    assert!(matches!(warnings(&score)[..], [only] if only.starts_with("`kit/b.wav` was skipped: it is not audio")));
    assert!(error(&folder, "format = 1\n[samples]\nb = 'kit/b.wav'").starts_with("3:5: cannot play `kit/b.wav`"));
}

#[test]
fn slips_in_the_table_are_errors_with_their_place() {
    let folder = Folder::new();
    let cases = [
        ("samples = 'kit'", "2:1: `samples` is a table"),
        ("[samples]\na = 3", "3:5: `a` must be the path of a file or a folder"),
        ("[samples]\n'a:1' = 'x'", "3:1: a sample's name cannot hold `:`"),
        ("[samples]\na = 'x'\nA = 'y'", "4:1: `a` is named twice"),
    ];
    for (lines, start) in cases {
        let message = error(&folder, &format!("format = 1\n{lines}"));
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn a_missing_file_keeps_its_name_and_index_until_it_is_located() {
    let folder = with_files(&["kit/a.wav", "kit/b.wav", "kit/c.wav", "solo.wav"]);
    let scene = format!("{KIT}solo = 'solo.wav'");
    let mut assets = folder.assets();
    compile(&scene, &mut assets).unwrap();
    fs::create_dir_all(folder.path("attic/box")).unwrap();
    fs::rename(folder.path("kit/b.wav"), folder.path("attic/B.WAV")).unwrap();
    fs::rename(folder.path("solo.wav"), folder.path("attic/box/solo.wav")).unwrap();

    // Twice, since saving while it is missing must keep the reference.
    for _ in 0..2 {
        assets = reopened(&assets);
        let score = compile(&scene, &mut assets).unwrap();
        assert_eq!([found(&score, "b"), found(&score, "drums:2")], [Some("b.wav"), Some("c.wav")]);
        let named = Vec::from_iter(warnings(&score).iter().map(|warning| warning.split(" is missing").next().unwrap()));
        assert_eq!(named, ["`kit/b.wav` of `drums`", "`solo.wav` of `solo`"]);
    }
    assets.relocate(folder.path("attic"));
    compile(&scene, &mut assets).unwrap();
    let score = compile(&scene, &mut reopened(&assets)).unwrap();
    assert!(warnings(&score).is_empty() && score.library().files().iter().all(|file| !file.sample.frames.is_empty()));
}

#[test]
fn a_whole_path_from_another_machine_is_found_beside_the_scene() {
    let folder = with_files(&["kits/808/a.wav"]);
    let score = folder.compile("format = 1\n[samples]\ndrums = 'C:\\Users\\kim\\song\\kits\\808'").unwrap();
    assert_eq!((found(&score, "a"), warnings(&score)), (Some("a.wav"), vec![]));
}

#[test]
fn a_path_is_written_relative_to_the_scene_where_they_share_a_folder() {
    let folder = Folder::new();
    folder.write("songs/one/song.toml", b"");
    let written = |path: &Path| paths::written(Some(&folder.path("songs/one")), path);
    assert_eq!(written(&folder.path("songs/one/kit/a.wav")), "kit/a.wav");
    assert_eq!(written(&folder.path("songs/one/../../kits")), "../../kits");
    #[cfg(unix)]
    assert_eq!(written(Path::new("/elsewhere/kits")), "/elsewhere/kits");
}

#[test]
fn samples_past_the_limits_are_refused_from_their_headers() {
    let folder = with_files(&["kit/a.wav"]);
    // 8-bit stereo, with a header for 2^27 frames and a hole in place of them. In mono they would fit.
    let head = b"RIFF\x24\0\0\x10WAVEfmt \x10\0\0\0\x01\0\x02\0\x40\x1f\0\0\x80\x3e\0\0\x02\0\x08\0data\0\0\0\x10";
    fs::File::options().write(true).open(folder.write("kit/long.wav", head)).unwrap().set_len(44 + (1 << 28)).unwrap();
    assert_eq!(
        error(&folder, KIT),
        "3:9: the samples need more memory than the limit of 768 MiB: the longest is `long.wav`"
    );
    (0..10_000).for_each(|index| drop(fs::File::create(folder.path(&format!("kit/{index}.wav"))).unwrap()));
    assert!(error(&folder, KIT).contains("10002 samples, past the limit of 10000"));
}

#[test]
fn a_terrain_numbers_its_files_naturally_only_in_format_2() {
    let folder = with_files(&["kit/1.wav", "kit/2.wav", "kit/10.wav"]);
    for (format, expected) in [(1, ["1.wav", "10.wav", "2.wav"]), (2, ["1.wav", "2.wav", "10.wav"])] {
        let score = folder.compile(&format!("format = {format}\n[terrain]\nsamples = 'kit'")).unwrap();
        assert_eq!(Vec::from_iter(score.samples().iter().map(|sample| &sample.name)), expected);
    }
}
