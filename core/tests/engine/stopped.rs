//! Keys, input and newly run code sound while the transport stands, and the sequence does not.

use wavefolk_core::engine::{Command, Midi};

use crate::rig::{FLAT, RATE, Rig, amplitude, peak, roughness, scene, upgraded};

const KEYS: &str = "synth(\"sine\").keys().shape(2, 50);";
const DOWN: Midi = Midi::NoteOn { channel: 0, note: 69, velocity: 1.0 };
const UP: Midi = Midi::NoteOff { channel: 0, note: 69 };
const SEQUENCE: (&str, &str) =
    ("b", "mem.n += 1; synth(\"saw\").time(1/16); synth(\"square\"); sample(\"hat\").trigger(true);");

/// A stopped rig in each format.
fn stopped(agents: &[(&str, &str)]) -> [Rig; 2] {
    let text = scene(FLAT, agents);
    [Rig::new(&text), Rig::new(&upgraded(&text))].map(|mut rig| {
        rig.transport.playing = false;
        rig
    })
}

/// The amplitude of a frequency over the last tenth of a second.
fn lately(rig: &Rig, hz: f64) -> f64 {
    amplitude(&rig.audio[0][rig.frame - 4800..], hz, RATE)
}

#[test]
fn keys_sound_before_the_first_start_and_the_sequence_does_not() {
    let hatching = "hatch_on_keys(); if key { synth(\"sine\").pitch(key); if velocity == 0 { die(); } }";
    for code in [KEYS, hatching, "synth(\"sine\").pitch(keys);"] {
        for mut rig in stopped(&[("a", code), SEQUENCE]) {
            rig.midi = vec![(1000, DOWN), (24_000, UP)];
            assert!((lately(rig.play(0.4), 440.0) - 0.25).abs() < 0.005, "{code}");
            assert!(peak(&rig.audio[0][..1000]) == 0.0 && peak(&rig.audio[0][1000..1020]) > 0.0, "{code}");
            assert!(peak(&rig.audio[0]) < 0.26 && rig.hits("b").is_empty(), "{code}");
            assert_eq!(peak(&rig.play(1.6).audio[0][72_000..]), 0.0, "{code}");
        }
    }
}

#[test]
fn a_key_on_the_first_frame_of_a_start_sounds() {
    for mut rig in stopped(&[("a", KEYS)]) {
        (rig.transport.playing, rig.midi) = (true, vec![(0, DOWN)]);
        assert!(lately(rig.play(0.2), 440.0) > 0.24);
        assert_eq!(rig.frames("a"), [0]);
    }
}

#[test]
fn a_key_held_across_a_start_sounds_on_with_no_click_until_it_is_lifted() {
    for beats in [0.0, 8.0] {
        for mut rig in stopped(&[("a", KEYS)]) {
            rig.midi = vec![(100, DOWN), (30_000, UP)];
            rig.seek(beats).play_frames(9000).handle.wait_for_chase();
            rig.transport.playing = true;
            assert!(lately(rig.play(0.3), 440.0) > 0.24);
            let attack = roughness(&rig.audio[0][..9000]);
            assert!(roughness(&rig.audio[0]) < 2.0 * attack, "{} against {attack}", roughness(&rig.audio[0]));
            assert!(lately(rig.play(0.5), 440.0) < 1e-6);
        }
    }
}

#[test]
fn a_key_plays_code_that_was_run_while_stopped() {
    for mut rig in stopped(&[("a", "")]) {
        rig.play(0.1).run(&scene(FLAT, &[("a", "synth(\"sine\").keys().chord([12]);")]));
        rig.midi = vec![(6000, DOWN)];
        assert!(lately(rig.play(0.3), 880.0) > 0.1);
    }
}

#[test]
fn code_that_a_user_runs_sounds_for_a_moment() {
    for mut rig in stopped(&[("a", ""), SEQUENCE]) {
        rig.play(0.1).run(&scene(FLAT, &[("a", "synth(\"sine\").freq(300);"), SEQUENCE]));
        assert!(rig.handle.send(Command::AuditionAgent { agent: 0 }));
        assert!(lately(rig.play(1.5), 300.0) > 0.24 && peak(&rig.audio[0]) < 0.26);
        assert_eq!(peak(&rig.play(2.0).audio[0][144_000..]), 0.0);
    }
}

#[test]
fn the_input_is_heard_while_stopped() {
    for mut rig in stopped(&[("a", "synth(\"input\");"), SEQUENCE]) {
        let tone = (0..24_000).map(|frame| 0.2 * (std::f32::consts::TAU * 500.0 * frame as f32 / 48_000.0).sin());
        rig.input = std::iter::repeat_n(0.0, 10_000).chain(tone).collect();
        assert!((lately(rig.play(0.6), 500.0) - 0.2).abs() < 0.005 && peak(&rig.audio[0]) < 0.21);
    }
}

#[test]
fn nothing_ticks_while_nobody_plays() {
    for mut rig in stopped(&[("a", "print(1); synth(\"sine\").keys(); synth(\"input\");")]) {
        assert!(rig.play(1.0).log.is_empty());
        rig.midi = vec![(50_000, DOWN), (51_000, UP)];
        assert!(rig.play(5.0).log.iter().all(|logged| logged.frame <= 51_000));
    }
}

#[test]
fn what_was_played_while_stopped_leaves_no_trace_in_a_bounce() {
    let agents = [("a", "walk(3); turn(rand(-9, 9)); synth(\"pluck\").keys(); synth(\"saw\").time(1/8).note(x);")];
    for (mut played, mut fresh) in stopped(&agents).into_iter().zip(stopped(&agents)) {
        played.midi = vec![(100, DOWN), (9000, UP)];
        played.play_frames(9600).transport.playing = true;
        fresh.transport.playing = true;
        assert!(played.play(1.0).audio[0][9600..] == fresh.play(1.0).audio[0]);
    }
}
