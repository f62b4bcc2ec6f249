//! Paths and names from other systems.

use std::fs;
use std::path::Path;

use wavefolk_core::samples::{Job, paths};
use wavefolk_core::scene::Document;
use wavefolk_core::travel;

use crate::rig::{Folder, RATE, compile, sine};

#[test]
fn a_whole_path_from_any_system_leads_to_its_longest_end_beside_the_scene() {
    let folder = Folder::new();
    folder.write("maze.txt", b"");
    let maze = folder.write("grids/maze.txt", b"").canonicalize().unwrap();
    for written in
        [r"Q:\gone\grids\maze.txt", r"\\?\Q:\gone\GRIDS\maze.txt", r#""Q:\grids\maze.txt""#, "/gone/grids/maze.txt"]
    {
        assert_eq!(paths::resolve(Some(&folder.path("")), written).canonicalize().unwrap(), maze, "{written}");
        assert!(!paths::named(Some(&folder.path("")), written).exists(), "{written}");
    }
    assert!(!paths::resolve(Some(&folder.path("")), "gone/maze.txt").exists(), "a relative path means what it says");
}

#[test]
fn a_missing_path_is_named_as_its_own_system_would_name_it() {
    let missing = |written| paths::resolve(Some(Path::new("song")), written);
    assert_eq!(missing(r"\\?\Q:\gone\a.wav"), Path::new("Q:/gone/a.wav"));
    // Windows would ask the network.
    #[cfg(unix)]
    assert_eq!(missing(r"\\?\UNC\server\share\a.wav"), Path::new("//server/share/a.wav"));
}

#[test]
fn no_path_is_written_upwards_from_a_folder_that_is_not_there() {
    let folder = Folder::new();
    let (home, file) = (folder.path("gone"), folder.write("kick.wav", b""));
    assert!(paths::resolve(Some(&home), &paths::written(Some(&home), &file)).is_file());
}

#[cfg(windows)]
#[test]
fn a_path_is_written_alike_from_any_spelling_of_its_folder() {
    let folder = Folder::new();
    let file = folder.write("song/kit/a.wav", b"").canonicalize().unwrap();
    let home = file.ancestors().nth(2).unwrap().to_str().unwrap();
    for home in [home, &home[4..], &home[4..].to_uppercase()] {
        assert_eq!(paths::written(Some(Path::new(home)), &file), "kit/a.wav", "{home}");
    }
    assert!(!paths::written(None, &file).contains('?'));
}

#[test]
fn a_safe_name_is_one_that_every_system_takes() {
    let names = ["kick 2", "aux", " Com1 ", "nul.x", "a/b.", "", "cafe\u{301}"];
    assert_eq!(names.map(paths::safe_name), ["kick 2", "_aux", "_Com1", "nul_x", "a_b_", "Untitled", "caf\u{e9}"]);
    assert!(paths::safe_name(&"鼓".repeat(200)).len() + "-99.toml".len() <= 255);
}

/// Collects a folder of these files under the key `aux`, and gives the warnings.
fn collected(names: &[&str]) -> Vec<String> {
    let (folder, text) = (Folder::new(), "format = 2\n[samples]\naux = 'kit'\n");
    names.iter().for_each(|name| _ = folder.wav(&format!("kit/{name}"), &sine(440.0, 0.01, RATE)));
    let mut assets = folder.assets();
    let score = compile(text, &mut assets).unwrap();
    let references = travel::references(&Document::parse(text).unwrap(), score.library(), &assets);
    let moves = travel::collect(&references, &folder.path("out"), &Job::default()).unwrap();
    assert_eq!(fs::read_dir(folder.path("out/samples/_aux")).unwrap().count(), names.len());
    moves.warnings
}

#[test]
fn a_collected_folder_is_not_named_after_a_device() {
    assert_eq!(collected(&["a.wav", "größe.wav"]), [""; 0]);
}

#[cfg(target_os = "linux")]
#[test]
fn collecting_names_the_files_that_another_system_cannot_hold() {
    let warnings = collected(&["Kick.wav", "kick.wav", "con.wav", "fine.wav", "odd./a.wav", "why?.wav"]);
    assert_eq!(warnings.len(), 4, "{warnings:?}");
    for (name, cause) in [("/kick.wav", "letter case"), ("con.wav", "device"), ("odd./", "a dot"), ("why?", "'?'")] {
        assert!(warnings.iter().any(|warning| warning.contains(name) && warning.contains(cause)), "{warnings:?}");
    }
}
