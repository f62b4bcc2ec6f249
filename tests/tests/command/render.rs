//! `wavefolk render`.

use std::fs;

use serde_json::{Value, json};
use wavefolk_hosts::audio::{self, amplitude, assert_same, minus, onsets, peak};
use wavefolk_hosts::built::Built;
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::{busy, flat, tone};

use crate::{refusal, wavefolk};

const CLICK: &str = r#"synth("noise").time(1/4).shape(0, 10);"#;

fn events(built: &Built) -> Vec<Value> {
    let text = fs::read_to_string(built.path("events.jsonl")).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn with_no_scene_the_default_one_is_bounced_to_a_float_wav() {
    let built = need!(Built::find());
    wavefolk(&built, "render -o first.wav");
    let format = hound::WavReader::open(built.path("first.wav")).unwrap().spec();
    let sample_format = hound::SampleFormat::Float;
    assert_eq!(format, hound::WavSpec { channels: 2, sample_rate: 48_000, bits_per_sample: 32, sample_format });
    assert!(audio::read(&built.path("first.wav")).iter().all(|ear| (0.05..1.0).contains(&peak(ear))));
}

#[test]
fn seconds_bars_tempo_and_sample_rate_set_the_length_and_the_grid() {
    let built = need!(Built::find());
    let scene = format!("tempo = 60\n{}", flat(&[("click", CLICK)]));
    for (flags, frames, beat) in [
        ("--seconds 2.5", 120_000usize, 48_000),
        ("--bars 1", 192_000, 48_000),
        ("--bars 2 --tempo 150", 153_600, 19_200),
        ("--bars 1 --tempo 1000", 11_520, 2880),
        ("--bars 0.5 --sample-rate 44100", 88_200, 44_100),
    ] {
        let sound = built.render(&scene, flags).remove(0);
        let hits = onsets(&sound, 1000);
        assert_eq!((sound.len(), hits.len()), (frames, frames.div_ceil(beat)), "{flags}");
        assert!(hits.iter().enumerate().all(|(index, hit)| hit.abs_diff(index * beat) <= 1), "{flags}: {hits:?}");
    }
}

#[test]
fn the_block_size_changes_nothing_and_the_seed_stands_in_for_the_scenes() {
    let built = need!(Built::find());
    let usual = built.render(&busy(), "--seconds 1");
    for block in [1, 64, 4096] {
        assert_same(&built.render(&busy(), &format!("--seconds 1 --block {block}")), &usual, -120.0);
    }
    let other = built.render(&busy(), "--seconds 1 --seed 8");
    assert!(peak(&minus(&other[0], &usual[0])) > 1e-3);
    assert_same(&other, &built.render(&busy().replace("seed = 7", "seed = 8"), "--seconds 1"), -200.0);
    let negative = built.render(&busy().replace("seed = 7", "seed = -1"), "--seconds 1");
    assert_same(&built.render(&busy(), "--seconds 1 --seed -1"), &negative, -200.0);
}

#[test]
fn there_is_a_channel_for_each_ear() {
    let built = need!(Built::find());
    for (layout, ears) in
        [("mono", 1), ("stereo", 2), ("quad", 4), ("octo", 8), ("binaural", 2), ("ambisonic", 4), ("ambisonic3", 16)]
    {
        let sound = built.render(&busy().replace("stereo", layout), "--seconds 0.5");
        assert_eq!(sound.len(), ears);
        // With no height, some of the harmonics are 0.
        let sound = &sound[..if layout.starts_with("ambisonic") { 2 } else { ears }];
        assert!(sound.windows(2).all(|pair| peak(&pair[1]) > 1e-3 && pair[0] != pair[1]), "{layout}");
    }
}

#[test]
fn no_ear_is_labelled_as_the_subwoofer() {
    let built = need!(Built::find());
    for (layout, mask) in [("quad", 0x33u32), ("octo", 0), ("ambisonic", 0), ("ambisonic3", 0)] {
        built.render(&busy().replace("stereo", layout), "--seconds 0.1");
        let file = std::fs::read(built.path("render.wav")).unwrap();
        // The mask is 20 bytes into the body of an extensible format chunk.
        let format = file.windows(4).position(|tag| tag == b"fmt ").unwrap() + 8;
        assert_eq!((&file[format..][..2], &file[format + 20..][..4]), (&[0xfe, 0xff][..], &mask.to_le_bytes()[..]));
    }
}

#[test]
fn an_input_of_any_rate_and_channel_count_keeps_its_pitch_level_and_timing() {
    let built = need!(Built::find());
    let through = |rate: u32, channels| {
        let swell = audio::sine(1.0, 1.0, rate.into(), rate as usize / 2);
        let sound = audio::sine(700.0, 0.25, rate.into(), swell.len());
        let sound: Vec<_> = sound.iter().zip(swell).map(|(sample, swell)| sample * swell).collect();
        audio::write(&built.path("in.wav"), &sound, rate, channels);
        built.render(&flat(&[("through", r#"synth("input");"#)]), "--seconds 1 --input in.wav")
    };
    let native = through(48_000, 1);
    assert!(amplitude(&native[0][..24_000], 700.0, 48_000.0) > 0.02 && peak(&native[0][36_000..]) < 1e-4);
    for (rate, channels) in [(48_000, 2), (8_000, 1), (22_050, 6), (44_100, 2), (96_000, 3), (192_000, 1), (48_000, 36)]
    {
        assert_same(&through(rate, channels), &native, -60.0);
    }
}

#[test]
fn events_hold_notes_prints_and_errors_and_a_fault_leaves_the_rest_rendered() {
    let built = need!(Built::find());
    let agents = [
        ("lead", r#"synth("sine").time(1/4).pitch([60, 64]).gain(0.5);"#),
        ("teller", "if t == 30 { print(1.5); print([1, 2]); }"),
        ("bad", "x = 16;\nif t == 45 { loop {} }"),
    ];
    built.write("scene.toml", flat(&agents));
    let errors = refusal(&built, "render scene.toml -o out.wav --seconds 1 --events events.jsonl");
    let message = errors.strip_prefix("scene.toml:18:").unwrap().split_once(": ").unwrap().1.trim_end();
    let note = |frame: u32, note: f64| {
        json!({
            "type": "note", "frame": frame, "agent": "lead", "copy": 0, "note": note, "gain": 0.5,
            "length": 24_000, "source": "sine",
        })
    };
    let mut expected = vec![
        note(0, 60.0),
        note(24_000, 64.0),
        json!({ "type": "error", "frame": 36_000, "agent": "bad", "copy": 0, "message": message }),
    ];
    let print = |value| json!({ "type": "print", "frame": 24_000, "agent": "teller", "copy": 0, "value": value });
    expected.splice(1..1, [json!(1.5), json!([1.0, 2.0])].map(print));
    assert_eq!(events(&built), expected);
    assert_same(&audio::read(&built.path("out.wav")), &built.render(&flat(&agents[..1]), "--seconds 1"), -120.0);
}

#[test]
fn events_drop_nothing_from_a_crowd_in_one_long_block() {
    let built = need!(Built::find());
    built.render(
        &(flat(&[("crowd", "print(i);")]) + "count = 500\n"),
        "--seconds 1 --block 48000 --events events.jsonl",
    );
    let events = events(&built);
    assert_eq!(events.len(), 500 * 60);
    assert!(events.iter().all(|event| event["value"].as_f64() == event["copy"].as_f64()));
}

#[test]
fn bad_flags_and_files_are_named_and_no_file_is_harmed() {
    let built = need!(Built::find());
    let scene = flat(&[("a", &tone(300.0))]);
    built.write("scene.toml", &scene);
    built.write("out.wav", "precious");
    for (flags, word) in [
        ("-o out.wav --seconds 0", "--seconds"),
        ("-o out.wav --seconds nan", "--seconds"),
        ("-o out.wav --seconds 1e9", "4 GiB"),
        ("-o out.wav --seconds 1 --bars 1", "--bars"),
        ("-o out.wav --tempo -3", "--tempo"),
        ("-o out.wav --block 0", "--block"),
        ("-o out.wav --sample-rate 7", "--sample-rate"),
        ("-o out.wav --input absent.wav", "absent.wav"),
        ("-o out.wav --input scene.toml", "scene.toml"),
        ("-o out.wav --input out.wav", "the input"),
        ("-o out.wav --events out.wav", "the events"),
        ("-o out.wav --events absent/events.jsonl", "absent/events.jsonl"),
        ("-o absent/out.wav", "absent/out.wav"),
        ("-o out.MP3", "only WAV: name the output out.wav"),
        ("-o scene.toml", "the scene"),
        ("", "--output"),
    ] {
        let errors = refusal(&built, &format!("render scene.toml {flags}"));
        assert!(errors.contains(word), "{flags}: {errors}");
    }
    let read = |name| fs::read_to_string(built.path(name)).unwrap();
    assert_eq!((read("scene.toml"), &*read("out.wav")), (scene, "precious"));
    assert_eq!(fs::read_dir(built.path("")).unwrap().count(), 2);
}

#[test]
fn a_voice_plays_one_channel_of_the_input_file_as_it_is() {
    let built = need!(Built::find());
    // The second channel is the first turned over, which a sample's loader would put right.
    let levels = [0.1f32, -0.1, 0.3];
    let format = hound::WavSpec {
        channels: 3,
        sample_rate: 48_000,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = hound::WavWriter::create(built.path("in.wav"), format).unwrap();
    levels.repeat(4800).into_iter().for_each(|sample| file.write_sample(sample).unwrap());
    file.finalize().unwrap();
    for (call, level) in [(".channel(2)", -0.1), (".channel(3)", 0.3), (".channel(4)", 0.0), ("", 0.1)] {
        let scene = flat(&[("a", &format!(r#"synth("input"){call};"#))]) + "[listener]\nlayout = \"mono\"";
        let heard = built.render(&scene, "--seconds 0.05 --input in.wav")[0][2000];
        assert!((heard - level).abs() < 1e-4, "{heard} with {call:?}");
    }
}
