use std::fs;
use std::sync::Arc;

use super::{KIT, RATE, Studio, names, sine, warnings};
use crate::terrain::corpus::cache::{self, Cache, Record};
use crate::terrain::tests::terrain;
use crate::terrain::{Assets, Terrain};

fn cells(terrain: &Terrain) -> Vec<(usize, usize)> {
    terrain.portraits().iter().map(|portrait| portrait.cell).collect()
}

#[test]
fn a_run_or_a_brush_stroke_does_not_touch_the_samples() {
    let studio = Studio::with_tones(4);
    let mut assets = studio.assets();
    let first = terrain(KIT, &mut assets).unwrap();
    fs::remove_dir_all(studio.path("kit")).unwrap();
    assert!(Arc::ptr_eq(&first, &terrain(KIT, &mut assets).unwrap()));
    let painted = terrain(&format!("{KIT}\npaint = [[0, 0, -1]]"), &mut assets).unwrap();
    assert!(std::ptr::eq(first.samples(), painted.samples()) && painted.field().cells()[0] == -1.0);
}

#[test]
fn a_saved_layout_never_shifts_when_files_are_added() {
    let studio = Studio::with_tones(9);
    let mut assets = studio.assets();
    let before = terrain(KIT, &mut assets).unwrap();
    studio.record("0 first by name.wav", 1, &sine(150.0, 0.1, RATE));
    let mut project = studio.reopened(&assets);
    let after = terrain(KIT, &mut project).unwrap();
    assert_eq!(
        (after.field(), after.samples(), after.portraits()),
        (before.field(), before.samples(), before.portraits())
    );

    project.refresh();
    let grown = terrain(KIT, &mut project).unwrap();
    assert_eq!((&grown.samples()[..9], &cells(&grown)[..9]), (before.samples(), &cells(&before)[..]));
    assert_eq!((names(&grown)[9], cells(&grown)[9].0), ("0 first by name.wav", 3));

    project.rearrange();
    assert_eq!(terrain(KIT, &mut project).unwrap().to_json(), studio.load().to_json());
}

#[test]
fn a_missing_sample_keeps_its_cell_is_named_and_can_be_located() {
    let studio = Studio::with_tones(5);
    let mut assets = studio.assets();
    let before = terrain(KIT, &mut assets).unwrap();
    fs::create_dir_all(studio.path("attic/box")).unwrap();
    fs::rename(studio.path("kit/2.wav"), studio.path("attic/box/2.WAV")).unwrap();

    // Twice, since saving while it is missing must keep the reference.
    for _ in 0..2 {
        assets = studio.reopened(&assets);
        let lacking = terrain(KIT, &mut assets).unwrap();
        assert_eq!((lacking.field(), names(&lacking)), (before.field(), names(&before)));
        assert!(lacking.samples()[2].frames.is_empty() && lacking.portraits()[2].missing);
        assert!(matches!(warnings(&lacking)[..], [only] if only.starts_with("`2.wav` is missing")));
    }
    assets.relocate(studio.path("attic"));
    terrain(KIT, &mut assets).unwrap();
    let found = terrain(KIT, &mut studio.reopened(&assets)).unwrap();
    assert_eq!((found.samples(), found.warnings()), (before.samples(), &[][..]));
}

#[test]
fn a_moved_folder_is_located_by_itself_or_by_its_parent() {
    let studio = Studio::with_tones(2);
    studio.record("loud/0.wav", 1, &sine(999.0, 0.1, RATE));
    let mut assets = studio.assets();
    let before = terrain(KIT, &mut assets).unwrap();
    fs::create_dir(studio.path("disk")).unwrap();
    fs::rename(studio.path("kit"), studio.path("disk/drums")).unwrap();
    assert_eq!(terrain(KIT, &mut studio.reopened(&assets)).unwrap().warnings().len(), 3);
    for chosen in ["disk/drums", "disk"] {
        let mut project = studio.reopened(&assets);
        project.relocate(studio.path(chosen));
        assert_eq!(terrain(KIT, &mut project).unwrap().samples(), before.samples());
    }
}

#[test]
fn a_damaged_layout_is_made_again() {
    let studio = Studio::with_tones(5);
    let mut assets = studio.assets();
    let before = terrain(KIT, &mut assets).unwrap();
    let mut saved = serde_json::to_value(&assets).unwrap();
    saved["layout"]["sounds"][1]["cell"][0] = 99.into();
    let mut damaged = serde_json::from_value::<Assets>(saved).unwrap().with_cache(studio.path("cache"));
    assert_eq!(terrain(KIT, &mut damaged).unwrap().field(), before.field());
}

#[test]
fn the_layout_is_the_same_with_a_warm_damaged_or_unwritable_cache() {
    let studio = Studio::with_tones(9);
    let cold = studio.load();
    let file = fs::read_dir(studio.path("cache")).unwrap().next().unwrap().unwrap().path();
    let bytes = fs::read(&file).unwrap();
    let mut flipped = bytes.clone();
    flipped[8] ^= 1;
    for contents in [&bytes, &flipped, &bytes[..100], &[]] {
        fs::write(&file, contents).unwrap();
        assert_eq!(studio.load().portraits(), cold.portraits());
    }
    let under_a_file = file.join("cache");
    assert_eq!(terrain(KIT, &mut studio.assets().with_cache(under_a_file)).unwrap().portraits(), cold.portraits());
}

#[test]
fn the_cache_is_used_for_the_same_audio_and_only_for_that() {
    let studio = Studio::with_tones(2);
    let first = studio.load();
    let cache = Cache::open(Some(&studio.path("cache")), &studio.path("kit"), false);
    let fingerprints = [0, 1].map(|index| cache::fingerprint(&first.samples()[index]));
    let swapped = |index: usize| Record {
        fingerprint: fingerprints[index],
        cell: cells(&first)[1 - index],
        timbre: cache.timbre(fingerprints[1 - index]).unwrap(),
    };
    cache.store(&[swapped(0), swapped(1)]);
    let planted = studio.load();
    assert_eq!((cells(&planted)[0], planted.portraits()[0].colour), (cells(&first)[1], first.portraits()[1].colour));

    studio.record("0.wav", 1, &sine(5000.0, 0.1, RATE));
    assert_ne!(studio.load().portraits()[0].colour, planted.portraits()[0].colour);
}
