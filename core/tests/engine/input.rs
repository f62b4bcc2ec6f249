//! The channels of the host's input, and what an effect needs of the engine.

use std::f32::consts::TAU;

use wavefolk_core::{Bounce, Score, compile};

use crate::rig::{RATE, Rig, peak, roughness};

const FRAMES: usize = 9600;
/// A constant for the mix and for each channel, so that the output shows which were heard.
const LEVELS: [f32; 5] = [0.5, 0.02, 0.04, 0.08, 0.16];

/// The agent is a metre ahead, with no travel time.
fn scene(layout: &str, code: &str) -> String {
    let head = format!("format = 2\n[law]\nkind = \"flat\"\n[listener]\nlayout = \"{layout}\"");
    format!("{head}\n[[agent]]\nname = \"a\"\ny = 12\ncode = '{code}'")
}

fn play(layout: &str, code: &str, levels: &[f32]) -> Vec<Vec<f32>> {
    let mut bounce = Bounce::new(&Score::parse(&scene(layout, code)).unwrap(), RATE).unwrap();
    let input = Vec::from_iter(levels.iter().map(|level| vec![*level; FRAMES]));
    let mut output = vec![vec![0.0; FRAMES]; bounce.channels()];
    let mut ears = Vec::from_iter(output.iter_mut().map(Vec::as_mut_slice));
    bounce.render_with(&Vec::from_iter(input.iter().map(Vec::as_slice)), &mut ears, &mut |_| {});
    output
}

#[track_caller]
fn assert_ends_at(output: &[Vec<f32>], expected: &[f32]) {
    let found = Vec::from_iter(output.iter().map(|ear| ear[FRAMES - 1]));
    assert!(found.iter().zip(expected).all(|(found, due)| (found - due).abs() < 1e-4), "{found:?}, not {expected:?}");
}

#[test]
fn a_voice_plays_the_mix_unless_it_names_a_channel() {
    assert_ends_at(&play("mono", r#"synth("input");"#, &LEVELS), &LEVELS[..1]);
    for (channel, level) in LEVELS.into_iter().enumerate().skip(1) {
        let code = format!(r#"synth("input").channel({channel});"#);
        assert_ends_at(&play("mono", &code, &LEVELS), &[level]);
        assert_ends_at(&play("mono", &code, &[0.3]), &[if channel <= 2 { 0.3 } else { 0.0 }]);
    }
}

/// As in a stereo sample, each side has half the level, so that the two sum to their mean.
#[test]
fn with_a_width_left_stays_left_and_right_stays_right() {
    for (calls, ears) in [
        (".channel(1).width(1)", [0.01, 0.02]),
        (".channel(4).width(1)", [0.04, 0.08]),
        (".width(1)", [0.05, 0.1]),
        (".channel(1).width(-1)", [0.02, 0.01]),
        (".channel(1).width(0)", [0.03 * 0.5f32.sqrt(); 2]),
    ] {
        assert_ends_at(&play("stereo", &format!(r#"synth("input"){calls};"#), &LEVELS), &ears);
    }
}

#[test]
fn a_change_of_channel_is_a_crossfade() {
    let output = play("mono", r#"synth("input").channel(if secs < 0.1 { 1 } else { 4 });"#, &LEVELS);
    assert_ends_at(&output, &[LEVELS[4]]);
    let steepest = output[0].windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
    // 0.14 in 5 ms is 0.0006 a frame.
    assert!((output[0][2400] - LEVELS[1]).abs() < 1e-4 && steepest < 0.001, "{steepest}");
}

#[test]
fn a_live_input_keeps_its_first_click_while_the_host_stands() {
    let mut rig = Rig::new(&scene("mono", r#"synth("input");"#));
    (rig.transport.playing, rig.controls.input_is_live) = (false, true);
    rig.input = (0..48_000).map(|frame| if frame == 40_000 { 0.5 } else { 0.0 }).collect();
    assert!((rig.play(1.0).audio[0][40_000] - 0.5).abs() < 1e-4);
}

#[test]
fn a_live_input_goes_on_through_a_stop_and_a_start_in_a_world_that_is_kept() {
    let mut rig = Rig::new(&scene("mono", r#"synth("input");"#).replace("[law]", "[world]\nlocate = \"keep\"\n[law]"));
    rig.controls.input_is_live = true;
    rig.input = (0..48_000).map(|frame| 0.2 * (TAU * frame as f32 / 96.0).sin()).collect();
    for playing in [true, false, true] {
        rig.transport.playing = playing;
        rig.play(0.3);
    }
    let levels = Vec::from_iter(rig.audio[0].chunks_exact(96).map(peak));
    assert!(levels.iter().all(|level| (level - 0.2).abs() < 1e-4), "{}", peak(&levels));
    assert!(roughness(&rig.audio[0]) < 0.003);
}

#[test]
fn the_tail_covers_what_rings_and_is_endless_for_what_sounds_by_itself() {
    let tail = |code| compile::tail(&Score::parse(&scene("mono", code)).unwrap()).map(|seconds| seconds.0);
    for code in [
        r#"synth("sine");"#,
        r#"sample("kick").time(1);"#,
        r#"synth("echo");"#,
        r#"synth("input").delay(x);"#,
        r#"synth("input").fx("comb");"#,
        r#"fn v(freq, gate) { sine(freq) } synth("v");"#,
    ] {
        assert_eq!(tail(code), None, "{code}");
    }
    // 120 dB take two decay times of the reverb, or six repeats at -20 dB after the first, each 0.375 s at 40 bpm.
    for (code, seconds) in [(r#"synth("input").reverb(1, 0.4);"#, 0.8), (r#"synth("input").delay(1/16, 0.1);"#, 2.625)]
    {
        let reported = tail(code).unwrap();
        assert!((reported - 1.0 - seconds).abs() < 1e-3, "{reported} s for {code}");
        let mut rig = Rig::new(&scene("mono", code));
        rig.input = vec![0.5; 100];
        let sound = &rig.play(reported + 0.1).audio[0];
        assert!(peak(&sound[4800..]) > 1e-4 && peak(&sound[(reported * RATE) as usize..]) < 1e-6, "{code}");
    }
}
