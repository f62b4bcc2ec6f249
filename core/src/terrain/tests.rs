use std::fs;
use std::path::Path;
use std::sync::Arc;

use image::{GrayImage, Luma, RgbaImage};
use serde_json::json;

use super::*;
use crate::problem::{Owner, Place, Problem};
use crate::scene::Scene;

/// Loads a scene whose third line starts `keys`, in `[terrain]`. Its code stands for `x + 10 y`.
pub fn terrain(keys: &str, assets: &mut Assets) -> Result<Arc<Terrain>, Problem> {
    load(&scene(keys), assets, &Job::default(), &mut |x, y| Ok(x + 10.0 * y))
}

pub fn scene(keys: &str) -> Scene {
    Scene::parse(&format!("format = 1\n[terrain]\n{keys}")).unwrap()
}

/// The assets as a host gives them back with a project.
pub fn reopened(assets: &Assets) -> Assets {
    serde_json::from_str(&serde_json::to_string(assets).unwrap()).unwrap()
}

fn from_file(folder: &Path, name: &str) -> Result<Arc<Terrain>, Problem> {
    terrain(&format!("file = '{name}'"), &mut Assets::new(folder))
}

const SMALL: &str = "\n[world]\nwidth = 3\nheight = 2";

#[test]
fn code_fills_each_cell_and_the_brush_paints_over_it() {
    let keys = format!("code = 'c'\npaint = [[1, 1, -0.5], [3, 0, 9]]{SMALL}");
    let terrain = terrain(&keys, &mut Assets::default()).unwrap();
    assert_eq!(
        (terrain.kind(), terrain.field()),
        (Kind::Code, &Field::new(3, 2, vec![0.0, 1.0, 2.0, 10.0, -0.5, 12.0]))
    );
    let outside = terrain.stray_paint().unwrap();
    assert!(outside.message.contains("x = 3, y = 0") && outside.place == Place { line: 4, column: 9 }, "{outside}");
    let expected = json!({ "width": 3, "height": 2, "cells": [[0, 1, 2], [10, -0.5, 12]], "sounds": [] });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&terrain.to_json()).unwrap(), expected);
}

#[test]
fn code_that_gives_no_finite_number_is_named_with_the_cell() {
    let problem = load(&scene("code = 'c'"), &mut Assets::default(), &Job::default(), &mut |x, _| Ok(1.0 / (x - 2.0)));
    let problem = problem.unwrap_err();
    assert!(problem.message.contains("x = 2, y = 0") && problem.place == Place { line: 3, column: 9 }, "{problem}");
}

#[test]
fn a_terrain_is_the_same_arc_until_something_it_depends_on_changes() {
    let base = scene("code = 'c'");
    let is_kept = |change: fn(&mut Scene)| {
        let (mut assets, mut changed) = (Assets::default(), base.clone());
        change(&mut changed);
        let [first, second] =
            [&base, &changed].map(|scene| load(scene, &mut assets, &Job::default(), &mut |_, _| Ok(0.0)).unwrap());
        Arc::ptr_eq(&first, &second)
    };
    assert!(is_kept(|scene| scene.tempo = 90.0));
    assert!(is_kept(|changed| *changed = scene("\n\nwalls = true\ncode = 'c'")));
    assert!(!is_kept(|changed| *changed = scene("code = 'd'")));
    assert!(!is_kept(|scene| scene.seed = 2));
    assert!(!is_kept(|scene| scene.prelude.text.push(' ')));
    assert!(!is_kept(|scene| scene.world.height = 5));
    assert!(!is_kept(|scene| scene.terrain.paint.push((0, 0, 1.0))));
}

#[test]
fn a_heap_is_16_by_16_and_its_errors_are_placed_in_the_scene() {
    let heap = terrain("heap = '1 255'", &mut Assets::default()).unwrap();
    assert_eq!(
        (heap.field().width(), heap.field().height(), &heap.field().cells()[..3]),
        (16, 16, &[1.0, 255.0, 0.0][..])
    );
    let problem = terrain("heap = '1 ?'", &mut Assets::default()).unwrap_err();
    assert_eq!(problem.place, Place { line: 3, column: 11 });
    assert_eq!(problem.snippet, Some((Owner::Terrain, Place { line: 1, column: 3 })));
}

#[test]
fn a_path_may_have_either_slash_any_case_and_accents_in_either_form() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("Grids")).unwrap();
    fs::write(folder.path().join("Grids/cafe\u{301}.txt"), "1 2 3").unwrap();
    for name in ["Grids/cafe\u{301}.txt", r"Grids\café.txt", r".\grids\CAFÉ.TXT"] {
        assert_eq!(from_file(folder.path(), name).unwrap().field().cells(), [1.0, 2.0, 3.0]);
    }
}

#[test]
fn the_builtin_files_need_no_folder_and_an_unknown_one_lists_them() {
    let load = |name| terrain(&format!("file = 'Builtin:{name}'"), &mut Assets::default());
    let kinds = ["night.png", "rooms.txt", "score.txt"].map(|name| load(name).unwrap().kind());
    assert_eq!(kinds, [Kind::Image, Kind::Bool, Kind::Int]);
    assert!(load("maze.txt").unwrap_err().message.contains("builtin:rooms.txt"));
}

#[test]
fn a_missing_file_is_the_scenes_fault_and_a_bad_cell_the_grids() {
    let folder = tempfile::tempdir().unwrap();
    let missing = from_file(folder.path(), "maze.txt").unwrap_err();
    assert!(missing.message.contains("maze.txt") && missing.file.is_none() && missing.place.line == 3);
    fs::write(folder.path().join("maze.txt"), "1 2\n3 x").unwrap();
    let bad = from_file(folder.path(), "maze.txt").unwrap_err();
    assert_eq!((bad.file, bad.place), (Some(folder.path().join("maze.txt")), Place { line: 2, column: 3 }));
}

#[test]
fn a_project_opens_with_its_stored_grid_and_follows_later_edits() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut assets) = (folder.path().join("a.txt"), Assets::new(folder.path()));
    let cells = |assets: &mut Assets| terrain("file = 'a.txt'", assets).unwrap().field().cells().to_vec();
    fs::write(&path, "1 2").unwrap();
    assert_eq!(cells(&mut assets), [1.0, 2.0]);
    fs::write(&path, "1 2 3").unwrap();
    let mut project = reopened(&assets);
    assert_eq!(cells(&mut assets), [1.0, 2.0, 3.0]);

    assert_eq!(cells(&mut project), [1.0, 2.0]);
    assert!(terrain("file = 'a.txt'", &mut project).unwrap().warnings()[0].message.contains("has changed"));
    project.refresh();
    assert_eq!(cells(&mut project), [1.0, 2.0, 3.0]);

    fs::remove_file(&path).unwrap();
    terrain("code = 'a detour'", &mut project).unwrap();
    project.refresh();
    assert_eq!(cells(&mut reopened(&project)), [1.0, 2.0, 3.0]);
}

#[test]
fn an_image_gives_its_brightness_and_its_size() {
    let folder = tempfile::tempdir().unwrap();
    let pixels =
        [[255, 255, 255, 255], [51, 51, 51, 255], [0, 255, 0, 255], [255, 255, 255, 0], [0, 0, 0, 255], [255; 4]];
    RgbaImage::from_raw(3, 2, pixels.concat()).unwrap().save(folder.path().join("a.png")).unwrap();
    let png = from_file(folder.path(), "a.png").unwrap();
    assert_eq!((png.kind(), png.field()), (Kind::Image, &Field::new(3, 2, vec![1.0, 0.2, 0.7152, 0.0, 0.0, 1.0])));
    assert_eq!(image::load_from_memory(&png.to_png()).unwrap().into_luma8().into_raw(), [255, 51, 182, 0, 0, 255]);

    GrayImage::from_fn(64, 8, |x, _| Luma([4 * x as u8])).save(folder.path().join("a.jpg")).unwrap();
    let mut assets = Assets::new(folder.path());
    terrain("file = 'a.jpg'", &mut assets).unwrap();
    drop(folder);
    let jpeg = terrain("file = 'a.jpg'", &mut reopened(&assets)).unwrap();
    let errors = jpeg.field().cells().iter().enumerate().map(|(at, cell)| cell - (at % 64 * 4) as f32 / 255.0);
    assert!(jpeg.field().height() == 8 && errors.map(f32::abs).all(|error| error < 0.02));
}

#[test]
fn an_oversized_or_damaged_image_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let message = |name| from_file(folder.path(), name).unwrap_err().message;
    GrayImage::new(2049, 1).save(folder.path().join("wide.png")).unwrap();
    assert!(message("wide.png").contains("2049 x 1, and the limit is 2048"));
    fs::write(folder.path().join("cut.png"), &fs::read(folder.path().join("wide.png")).unwrap()[..20]).unwrap();
    assert!(message("cut.png").contains("cannot read the image"));
    fs::write(folder.path().join("other.gif"), "GIF89a").unwrap();
    assert!(message("other.gif").contains("PNG"));
    fs::File::create(folder.path().join("huge.txt")).unwrap().set_len((128 << 20) + 1).unwrap();
    assert!(message("huge.txt").contains("limit of 128 MiB"));
}

#[test]
fn a_jpeg_that_is_cut_short_is_refused_whatever_else_it_carries() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.jpg");
    GrayImage::from_fn(64, 64, |x, y| Luma([(x * x * y) as u8])).save(&path).unwrap();
    let plain = fs::read(&path).unwrap();
    // A segment with a thumbnail's start and end in it.
    let whole = [&plain[..2], b"\xff\xe9\0\x06\xff\xd8\xff\xd9", &plain[2..]].concat();
    fs::write(&path, [&whole, &b"a phone's trailer"[..]].concat()).unwrap();
    assert_eq!(from_file(folder.path(), "a.jpg").unwrap().field().height(), 64);
    for length in [whole.len() / 2, whole.len() - 10] {
        fs::write(&path, &whole[..length]).unwrap();
        assert!(from_file(folder.path(), "a.jpg").unwrap_err().message.contains("ends early"));
    }
}
