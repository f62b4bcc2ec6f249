//! `render --stems`, `--midi`, `--midi-in` and `--bits`.

use std::fs;

use serde_json::Value;
use wavefolk_hosts::audio::{self, assert_same, minus};
use wavefolk_hosts::built::Built;
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::{flat, tone};

use crate::{refusal, wavefolk};

const TUNE: &str = r#"synth("saw").time(1/16).pitch([60, 64, 67]).shape(1, 50);"#;

fn notes(built: &Built) -> Vec<(Value, Value)> {
    let text = fs::read_to_string(built.path("events.jsonl")).unwrap();
    let events = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    events.map(|event| (event["frame"].clone(), event["note"].clone())).collect()
}

#[test]
fn stems_stay_in_their_folder_and_add_up_to_the_mix() {
    let built = need!(Built::find());
    let mix = built.render(
        &flat(&[("../tune", TUNE), ("NUL", &tone(300.0))]),
        "--seconds 0.3 --stems out/stems --events out/stems/e.jsonl",
    );
    let [tune, drone] = ["_.._tune", "_NUL"].map(|name| audio::read(&built.path(&format!("out/stems/{name}.wav"))));
    assert_same(&mix.iter().zip(&tune).map(|(mix, tune)| minus(mix, tune)).collect(), &drone, -100.0);
    assert_eq!(fs::read_dir(built.path("out")).unwrap().count(), 1);
}

#[test]
fn bits_set_the_depth_and_a_stem_that_clips_is_told_of() {
    let built = need!(Built::find());
    built.write("scene.toml", flat(&[("loud", r#"synth("sine").gain(16);"#)]));
    for bits in [16, 24, 32] {
        let words = format!("render scene.toml -o mix.wav --stems . --seconds 0.1 --bits {bits}");
        let output = built.wavefolk().args(words.split(' ')).output().unwrap();
        let depths = ["mix.wav", "loud.wav"]
            .map(|name| hound::WavReader::open(built.path(name)).unwrap().spec().bits_per_sample);
        assert!(output.status.success() && depths == [bits; 2]);
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("loud.wav was clipped"), bits < 32);
    }
}

#[test]
fn a_midi_file_played_back_gives_the_same_notes() {
    let built = need!(Built::find());
    built.write("scene.toml", flat(&[("tune", TUNE)]));
    wavefolk(&built, "render scene.toml --midi tune.mid --tempo 150 --seconds 0.5 --events events.jsonl");
    let written = notes(&built);
    built.render(
        &flat(&[("player", r#"synth("sine").keys();"#)]),
        "--midi-in tune.mid --seconds 0.5 --events events.jsonl",
    );
    assert_eq!((written.len(), notes(&built)), (5, written));
}

#[test]
fn bad_flags_and_files_are_named_and_no_file_is_harmed() {
    let built = need!(Built::find());
    built.write("scene.toml", flat(&[("a", TUNE)]));
    built.write("a.wav", "precious");
    built.write("in.mid", b"MThd\0\0\0\x06\0\x01\0\x02\0\x60");
    for (flags, words) in [
        ("-o a.wav --bits 8", "16, 24 or 32"),
        ("-o a.wav --metre 4/3", "3/4"),
        ("-o song.mid", "--midi song.mid"),
        ("-o a.wav --midi-in in.mid", "in.mid: at byte 14, the file is cut short"),
        ("-o a.wav --midi-in absent.mid", "absent.mid"),
        ("--midi in.mid --midi-in ./in.mid", "is also the MIDI input"),
        ("--midi scene.toml", "is also the scene"),
        ("--stems . --input a.wav", "is also the input"),
        ("--stems . -o a.wav", "is also a stem"),
        ("--stems a.wav", "cannot make the folder a.wav"),
        ("-o a.wav --stems new --midi absent/song.mid", "absent/song.mid"),
    ] {
        let errors = refusal(&built, &format!("render scene.toml {flags}"));
        assert!(errors.contains(words), "{flags}: {errors}");
    }
    assert_eq!(fs::read(built.path("a.wav")).unwrap(), b"precious");
    assert_eq!(fs::read_dir(built.path("")).unwrap().count(), 3);
}
