//! `collect`, and the takes of a render.

use std::fs;

use wavefolk_hosts::built::Built;
use wavefolk_hosts::need;

use crate::{refusal, wavefolk};

const SCENE: &str =
    "format = 1\n[samples]\nhit = 'tone.wav'\n[[agent]]\nname = 'a'\ncode = 'sample(\"hit\").time(1/8);'\n";

#[test]
fn a_collected_scene_renders_the_same_and_replaces_no_other() {
    let built = need!(Built::find());
    built.write("tone.wav", include_bytes!("../../fixtures/audio/tone.wav"));
    built.write("song.toml", SCENE);
    wavefolk(&built, "render song.toml --seconds 1 -o before.wav");
    wavefolk(&built, "collect song.toml out");
    wavefolk(&built, "collect song.toml -o out");
    built.write("song.toml", format!("# another\n{SCENE}"));
    assert!(refusal(&built, "collect song.toml out").contains("--replace"));

    fs::remove_file(built.path("tone.wav")).unwrap();
    wavefolk(&built, "render out/song.toml --seconds 1 -o after.wav");
    assert!(fs::read(built.path("before.wav")).unwrap() == fs::read(built.path("after.wav")).unwrap());
}

#[test]
fn a_render_saves_a_take_that_ends_with_it() {
    let built = need!(Built::find());
    built.write("song.toml", "format = 2\n[[agent]]\nname = 'a'\ncode = 'synth(\"saw\").record(\"riff\", 1);'\n");
    wavefolk(&built, "render song.toml --bars 1 -o song.wav --takes takes");
    assert_eq!(hound::WavReader::open(built.path("takes/riff.wav")).unwrap().duration(), 96_000);
}
