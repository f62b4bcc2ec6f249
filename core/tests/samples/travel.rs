//! Scenes that are saved elsewhere, or collected.

use std::fs;

use wavefolk_core::Score;
use wavefolk_core::samples::Job;
use wavefolk_core::scene::Document;
use wavefolk_core::terrain::Assets;
use wavefolk_core::travel::{self, Moves, Reference};

use crate::rig::{Folder, RATE, compile, sine};

const SCENE: &str = "format = 1
[terrain]
samples = 'land' # the map
[samples]
'../drums' = 'kits/808'
one = 'a/hit.wav'
two = 'b/hit.wav'
";

fn studio() -> Folder {
    let folder = Folder::new();
    let names = ["land/x.wav", "land/y.wav", "kits/808/1.wav", "kits/808/soft/2.wav", "a/hit.wav", "b/hit.wav"];
    for (name, hz) in names.iter().zip(2..) {
        folder.wav(name, &sine(100.0 * f64::from(hz), 0.05, RATE));
    }
    folder
}

fn references(assets: &mut Assets) -> (Score, Vec<Reference>) {
    let score = compile(SCENE, assets).unwrap();
    let references = travel::references(&Document::parse(SCENE).unwrap(), score.library(), assets);
    (score, references)
}

fn moved(moves: &Moves) -> String {
    let mut document = Document::parse(SCENE).unwrap();
    moves.edit(&mut document).unwrap();
    document.to_string()
}

fn sounds(score: &Score) -> Vec<&[f32]> {
    score.samples().iter().map(|sample| &sample.frames[..]).collect()
}

#[test]
fn a_collected_scene_plays_the_same_sounds_with_its_sources_gone() {
    let (from, to) = (studio(), Folder::new());
    let (before, references) = references(&mut from.assets());
    to.write("samples/hit.wav", b"somebody else's");
    let scene = moved(&travel::collect(&references, &to.path(""), &Job::default()).unwrap());
    assert_eq!(scene, moved(&travel::collect(&references, &to.path(""), &Job::default()).unwrap()), "a second time");
    drop(from);
    assert_eq!(sounds(&to.compile(&scene).unwrap()), sounds(&before));
    assert_eq!(fs::read(to.path("samples/hit.wav")).unwrap(), b"somebody else's");
    assert!(scene.contains("# the map") && scene.contains("samples/___drums"), "{scene}");
}

#[test]
fn nothing_is_collected_while_a_file_is_missing() {
    let (from, to) = (studio(), Folder::new());
    fs::remove_file(from.path("b/hit.wav")).unwrap();
    let (_, references) = references(&mut from.assets());
    assert!(
        travel::collect(&references, &to.path(""), &Job::default()).unwrap_err().starts_with("`b/hit.wav` is missing")
    );
    assert_eq!(fs::read_dir(to.path("")).unwrap().count(), 0);
}

#[test]
fn a_scene_saved_after_locate_opens_with_no_project() {
    let folder = studio();
    let mut assets = folder.assets();
    let (before, _) = references(&mut assets);
    fs::create_dir(folder.path("disk")).unwrap();
    for (old, new) in [("land", "disk/land"), ("kits/808", "disk/renamed"), ("a", "disk/a")] {
        fs::rename(folder.path(old), folder.path(new)).unwrap();
    }
    assets.relocate(folder.path("disk"));
    let scene = moved(&travel::rebase(&references(&mut assets).1, &folder.path("b")));
    assert!(scene.contains("../disk/renamed") && scene.contains("two = \"hit.wav\""), "{scene}");
    let mut elsewhere = Assets::new(folder.path("b")).with_cache(folder.path("cache"));
    assert_eq!(sounds(&compile(&scene, &mut elsewhere).unwrap()), sounds(&before));
}
