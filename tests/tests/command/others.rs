//! `check`, `presets`, `export` and `terrain`, and how they all word a mistake.

use std::fs;

use serde_json::{Value, json};
use wavefolk_hosts::audio;
use wavefolk_hosts::built::Built;
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::{busy, flat};

use crate::{refusal, wavefolk};

#[test]
fn every_command_reports_a_mistake_as_file_line_column_and_writes_nothing() {
    let built = need!(Built::find());
    built.write("code.toml", flat(&[("a", "x = 1;\ny = nonesuch;")]));
    built.write("key.toml", "format = 1\n[world]\n  widht = 3\n");
    for (scene, place) in [("code.toml", "8:5"), ("key.toml", "3:3"), ("absent.toml", "1:1")] {
        for (command, flags) in [("check", ""), ("render", "-o out"), ("export", "-o out"), ("terrain", "-o out.png")] {
            let errors = refusal(&built, &format!("{command} {scene} {flags}"));
            assert!(errors.starts_with(&format!("{scene}:{place}: ")) && errors.lines().count() == 1, "{errors}");
        }
    }
    assert_eq!(fs::read_dir(built.path("")).unwrap().count(), 2);
}

#[test]
fn each_listed_preset_checks_by_its_name_and_as_the_file_that_is_printed() {
    let built = need!(Built::find());
    let list = wavefolk(&built, "presets");
    assert!(list.starts_with("default "));
    for name in list.lines().filter_map(|line| line.split(' ').next()) {
        built.write("printed.toml", wavefolk(&built, &format!("presets {name}")));
        let by_name = wavefolk(&built, &format!("check {name}"));
        assert_eq!(wavefolk(&built, "check printed.toml"), by_name.replacen(name, "printed.toml", 1));
    }
    assert!(refusal(&built, "presets defalt").contains("`default`"));
}

#[test]
fn an_exported_preset_holds_the_scene_and_its_starting_values_and_no_path() {
    let built = need!(Built::find());
    let state = built.state(&busy());
    assert_eq!((&state.session()["scene"], &state.session()["assets"]), (&json!(busy()), &json!({})));
    assert_eq!(
        [&state.0["params"]["volume_3"], &state.0["params"]["macro_2"]],
        [&json!({"f32": -4.5}), &json!({"f32": 0.25})]
    );
}

#[test]
fn the_terrain_is_written_as_json_or_png_and_paths_start_from_the_scenes_folder() {
    let built = need!(Built::find());
    fs::create_dir(built.path("piece")).unwrap();
    built.write("piece/grid.txt", "2 2 int\n1 2\n3 4\n");
    built.write("piece/scene.toml", "format = 1\n[terrain]\nfile = \"grid.txt\"\n");
    wavefolk(&built, "terrain piece/scene.toml -o out.json");
    let terrain: Value = serde_json::from_slice(&fs::read(built.path("out.json")).unwrap()).unwrap();
    assert_eq!([&terrain["width"], &terrain["height"], &terrain["sounds"]], [&json!(2), &json!(2), &json!([])]);
    assert_eq!(serde_json::from_value::<[[f64; 2]; 2]>(terrain["cells"].clone()).unwrap(), [[1.0, 2.0], [3.0, 4.0]]);
    wavefolk(&built, "terrain piece/scene.toml -o out.PNG");
    assert!(fs::read(built.path("out.PNG")).unwrap().starts_with(b"\x89PNG"));
    assert!(refusal(&built, "terrain piece/scene.toml -o out.gif").contains(".png or .json"));
}

#[test]
fn no_output_replaces_a_file_of_the_terrain_however_the_scene_spells_it() {
    let built = need!(Built::find());
    fs::create_dir_all(built.path("art/pads")).unwrap();
    audio::write(&built.path("art/pads/one.wav"), &audio::sine(440.0, 0.5, 48_000.0, 4800), 48_000, 1);
    wavefolk(&built, "terrain image -o art/h.png");
    for (source, words, file) in [
        ("samples = 'art/pads/one.wav'", "render scene.toml -o", "art/pads/one.wav"),
        ("samples = 'Art'", "render scene.toml -o", "art/../art/pads/one.wav"),
        ("samples = 'art'", "render scene.toml -o out.wav --events", "art/pads/one.wav"),
        ("samples = 'art'", "export scene.toml -o", "art/pads/one.wav"),
        (r"file = 'art\h.png'", "terrain scene.toml -o", "art/h.png"),
        ("file = 'ART/H.PNG'", "terrain scene.toml -o", "art/h.png"),
    ] {
        let before = fs::read(built.path(file)).unwrap();
        built.write("scene.toml", format!("format = 1\n[terrain]\n{source}\n"));
        assert!(refusal(&built, &format!("{words} {file}")).contains("a file of the terrain"), "{source}");
        assert_eq!(fs::read(built.path(file)).unwrap(), before);
    }
    built.write("scene.toml", "format = 1\n[terrain]\nsamples = 'art'\n");
    wavefolk(&built, "terrain scene.toml -o art/h.png");
    wavefolk(&built, "render scene.toml --seconds 0.1 -o art/new.wav");
}
