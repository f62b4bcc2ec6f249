//! Input past a limit is refused by name, in one second of processor time and 1 GiB of address space.
#![cfg(target_os = "linux")]

use std::fs;
use std::process::Command;

use wavefolk_hosts::audio;
use wavefolk_hosts::built::{Built, products};
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::flat;

use crate::fail;

#[track_caller]
fn assert_refused(built: &Built, scene: &str, word: &str) {
    built.write("scene.toml", scene);
    let mut shell = built.confine(Command::new("sh"));
    shell.args(["-c", r#"ulimit -t 1 && ulimit -v 1048576 && exec "$0" render scene.toml -o out.wav"#]);
    let errors = fail(shell.arg(products().join("wavefolk")));
    assert!(errors.replace(',', "").contains(word) && errors.len() < 2000, "no `{word}` in: {errors:.2000}");
}

#[test]
fn a_scene_past_each_limit_is_refused() {
    let built = need!(Built::find());
    let agents: String = (0..33).map(|number| format!("[[agent]]\nname = 'a{number}'\ncode = ''\n")).collect();
    let one = |code: &str| flat(&[("a", code)]);
    let hungry = r#"synth("echo").delay(4, 0.5); synth("saw").delay(4, 0.5).reverb(1, 20);"#;
    for (scene, word) in [
        (format!("format = 1\n{agents}"), "32"),
        (one("") + "count = 4097", "4096"),
        (flat(&[("a", "")]) + "count = 4000\n[[agent]]\nname = 'b'\ncode = ''\ncount = 97", "4096"),
        ("format = 1\nworld = { width = 2049 }".into(), "2048"),
        ("format = 1\nworld = { width = 1000000000, height = 1000000000 }".into(), "2048"),
        (one(&format!("x = [{}][0];", "1, ".repeat(1025))), "1024"),
        (one(&"x = 1;\n".repeat(9400)), "64 KiB"),
        (format!("format = 1\n{}", "# padding\n".repeat(420_000)), "4 MiB"),
        (one(r#"synth("sine");"#).replace("\"flat\"", "\"air\"\nspeed = 1") + "x = 0\n[world]\ncell = 10", "10 s"),
        (one(hungry) + "count = 4096", "MiB"),
    ] {
        assert_refused(&built, &scene, word);
    }
}

#[test]
fn nesting_10000_deep_is_refused() {
    let built = need!(Built::find());
    let nest = |open: &str, core, close: &str| format!("{}{core}{}", open.repeat(10_000), close.repeat(10_000));
    for (open, close) in [("(", ")"), ("[", "]"), ("{", "}"), ("-", ""), ("!", ""), ("abs(", ")"), ("if 1{", "}")] {
        assert_refused(&built, &flat(&[("a", &format!("x = {};", nest(open, "1", close)))]), "scene.toml:7:");
    }
    for value in [nest("[", "", "]"), nest("{ a = ", "1", " }")] {
        assert_refused(&built, &format!("format = 1\nmacros = {value}"), "scene.toml:2:");
    }
    assert_refused(&built, &format!("format = 1\n{} = 1", nest("a.", "a", "")), "scene.toml:");
}

#[test]
fn a_grid_or_a_folder_past_its_limit_is_refused() {
    let built = need!(Built::find());
    built.write("grid.txt", "100000 100000 int\n1 2 3\n");
    assert_refused(&built, "format = 1\nterrain = { file = 'grid.txt' }", "2048");

    fs::create_dir(built.path("kit")).unwrap();
    audio::write(&built.path("one.wav"), &audio::sine(700.0, 0.5, 48_000.0, 480), 48_000, 1);
    let sound = fs::read(built.path("one.wav")).unwrap();
    (0..10_001).for_each(|number| _ = built.write(&format!("kit/{number}.wav"), &sound));
    assert_refused(&built, "format = 1\nterrain = { samples = 'kit' }", "10000");
}
