//! MIDI in and out.

use std::collections::HashSet;

use wavefolk_core::engine::{Command, Midi};

use crate::rig::*;

type Ending = fn(&mut Rig);

fn sent(rig: &Rig) -> Vec<(usize, Midi)> {
    rig.log
        .iter()
        .filter_map(|logged| if let What::Midi(midi) = logged.what { Some((logged.frame, midi)) } else { None })
        .collect()
}

fn on(note: u8, velocity: f32) -> Midi {
    Midi::NoteOn { channel: 0, note, velocity }
}

fn off(note: u8) -> Midi {
    Midi::NoteOff { channel: 0, note }
}

/// The notes that are still sounding, if each note-off so far has ended a note of its own.
fn hanging(rig: &Rig) -> usize {
    let (mut sounding, sent) = (HashSet::new(), sent(rig));
    assert!(sent.windows(2).all(|pair| pair[0].0 <= pair[1].0) && !sent.is_empty());
    for (frame, midi) in sent {
        match midi {
            Midi::NoteOn { channel, note, .. } => assert!(sounding.insert((channel, note)), "two note-ons at {frame}"),
            Midi::NoteOff { channel, note } => {
                assert!(sounding.remove(&(channel, note)), "a stray note-off at {frame}")
            }
            _ => panic!("{midi:?} at {frame}"),
        }
    }
    sounding.len()
}

#[test]
fn notes_go_out_on_the_grid_whatever_the_travel_time() {
    let code = "synth(\"sine\").time(1/4).pitch([60, 62]).gain([1, 0.5]).shape(10, 90).midi(1);";
    let mut rig = Rig::new(&scene("[world]\ncell = 2", &[("a\nx = 0", code)]));
    let (loud, soft) = (100.0 / 127.0, 50.0 / 127.0);
    assert_eq!(sent(rig.play(0.8)), [(0, on(60, loud)), (4800, off(60)), (24_000, on(62, soft)), (28_800, off(62))]);
    assert!(rig.frames("a")[1] < 20_000);
}

#[test]
fn each_note_on_gets_its_own_note_off_whatever_happens() {
    let codes = [
        "if knob(1) { loop {} } synth(\"sine\").time(1/16).pitch([60, 60, 64]).chord([0, 7]).shape(1, 900).midi([1, 1, 2]);",
        "if knob(1) { loop {} } synth(\"sine\").pitch(60 + floor(beats) % 2).midi(1);",
    ];
    let endings: [Ending; 7] = [
        |rig| rig.transport.playing = false,
        |rig| rig.controls.macros[0] = 1.0,
        |rig| rig.controls.muted[0] = true,
        |rig| _ = rig.run(&scene("", &[])),
        |rig| _ = rig.run(&scene("", &[("a", "synth(\"sine\");")])),
        |rig| _ = rig.run(&scene("", &[("a", "die();")])),
        |rig| {
            rig.engine.reset();
            rig.transport.playing = false;
        },
    ];
    for code in codes {
        for ending in endings {
            let text = scene("", &[("a\ncount = 2", code)]);
            let mut rig = Rig::new(&text);
            rig.transport.cycle = Some((0.0, 1.5));
            rig.play(1.0).seek(0.3).play(0.3).run(&text).play(0.3).handle.send(Command::Panic);
            assert!(hanging(rig.play(0.3)) > 0);
            ending(&mut rig);
            assert_eq!(hanging(rig.play(1.0)), 0, "{code}");
        }
    }
}

#[test]
fn a_long_note_ends_at_a_seek_a_wrap_a_fault_or_a_change_of_its_code() {
    const CODE: &str = "if knob(1) { loop {} } synth(\"sine\").time(4, 1/16).shape(1, 20000).midi(1);";
    let endings: [(Ending, usize); 5] = [
        (|rig| _ = rig.run(&scene(FLAT, &[("a", CODE)])), 1),
        (|rig| _ = rig.run(&scene(FLAT, &[("a", &CODE.replace("sine", "saw"))])), 0),
        (|rig| _ = rig.seek(9.0), 0),
        (|rig| rig.transport.cycle = Some((0.5, 1.1)), 0),
        (|rig| rig.controls.macros[0] = 1.0, 0),
    ];
    for (ending, left) in endings {
        let mut rig = Rig::solo(CODE);
        assert_eq!(hanging(rig.play(0.5)), 1);
        ending(&mut rig);
        assert_eq!(hanging(rig.play(0.1)), left);
    }
}

#[test]
fn keys_and_cc_show_the_hosts_midi() {
    let mut rig = Rig::solo("rate(10); print(join(cc(74), keys));");
    let cc = Midi::Control { channel: 3, number: 74, value: 0.5 };
    rig.midi = vec![(4800, on(64, 1.0)), (4801, on(60, 1.0)), (9000, cc), (14_000, off(64)), (19_000, on(60, 0.0))];
    let prints: Vec<_> = rig.play(0.45).prints("a").into_iter().map(|(_, values)| values).collect();
    assert_eq!(prints, [vec![0.0], vec![0.0, 64.0], vec![0.5, 60.0, 64.0], vec![0.5, 60.0], vec![0.5]]);
}

#[test]
fn keys_play_a_voice_from_their_frame_until_they_are_lifted_even_when_stopped() {
    for playing in [true, false] {
        let mut rig = Rig::solo("synth(\"sine\").keys().shape(1, 50);");
        rig.midi = vec![(24_001, on(69, 1.0)), (24_100, on(81, 0.5)), (48_000, off(69)), (48_000, off(81))];
        rig.play(0.1).transport.playing = playing;
        assert_eq!(rig.play(1.4).hits("a"), [(24_001, 69.0, 1.0), (24_100, 81.0, 0.5)]);
        let audio = &rig.audio[0];
        assert_near(&[440.0, 880.0].map(|hz| amplitude(&audio[30_000..48_000], hz, RATE)), &[0.25, 0.125], 0.01);
        assert!(peak(&audio[..24_001]) == 0.0 && peak(&audio[24_001..24_004]) > 0.0 && peak(&audio[60_000..]) < 1e-4);
    }
}

#[test]
fn keys_hatch_copies_that_know_their_note() {
    let mut rig =
        Rig::solo("hatch_on_keys(); if key { if age == 0 { print([key, velocity]); } if !velocity { die(); } }");
    rig.midi = vec![(1001, on(60, 0.5)), (2002, on(67, 1.0)), (9600, off(60))];
    assert_eq!(rig.play(0.19).handle.snapshot().copies.len(), 3);
    assert_eq!(rig.play(0.1).handle.snapshot().copies.len(), 2);
    assert_eq!(rig.prints("a"), [(1001, vec![60.0, 0.5]), (2002, vec![67.0, 1.0])]);
}

#[test]
fn drums_go_out_as_general_midi_in_format_2() {
    let code = r#"sample("kick snare hat clap tom rim openhat ~").midi(); sample("kick").time(1).pitch(50).midi(3);"#;
    let text = scene(&format!("tempo = 960\n{FLAT}"), &[("a", code)]);
    let play = |text: &str| {
        let mut rig = Rig::new(text);
        let keys = sent(rig.play(0.24)).into_iter().filter_map(|(_, midi)| match midi {
            Midi::NoteOn { channel, note, .. } => Some((channel + 1, note)),
            _ => None,
        });
        let keys = Vec::from_iter(keys);
        assert_eq!(rig.notes("a"), Vec::from_iter(keys.iter().map(|(_, note)| f64::from(*note))));
        keys
    };
    let general = [(10, 36), (3, 50), (10, 38), (10, 42), (10, 39), (10, 47), (10, 37), (10, 46)];
    assert_eq!(play(&upgraded(&text)), general);
    assert_eq!(play(&text), general.map(|key| if key.0 == 10 { (1, 60) } else { key }));
}

fn control(channel: u8, number: u8, value: u8) -> Midi {
    Midi::Control { channel, number, value: f32::from(value) / 127.0 }
}

#[test]
fn controllers_go_out_on_the_grid_just_before_their_hits() {
    let code = "synth(\"sine\").time(1/16).pitch(60).hold(1/16).midi(1).cc(1, 0.7).cc(74, [0, 1]).cc(1, 0.5);";
    let mut rig = Rig::new(&scene("[world]\ncell = 0.5", &[("a\nx = 0", code)]));
    let note = on(60, 100.0 / 127.0);
    let first = [control(0, 1, 64), control(0, 74, 0), note].map(|midi| (0, midi));
    let second = [off(60), control(0, 1, 64), control(0, 74, 127), note].map(|midi| (6000, midi));
    assert_eq!(sent(rig.play(0.15)), [&first[..], &second[..]].concat());
    assert!(rig.frames("a")[1] < 5500);
}

#[test]
fn a_continuous_voice_sends_changes_and_a_stop_lifts_its_pedal() {
    let mut rig = Rig::solo("rate(100); synth(\"sine\").gain(0).cc(7, knob(1)).cc(64, 1);");
    rig.play(0.05).controls.macros[0] = 1.0;
    rig.play(0.05).transport.playing = false;
    let expected = [(0, 7, 0), (0, 64, 127), (2400, 7, 127), (4800, 64, 0)];
    assert_eq!(sent(rig.play(0.05)), expected.map(|(frame, number, value)| (frame, control(0, number, value))));
}

#[test]
fn a_chase_sends_the_latest_value_of_each_controller() {
    let mut rig = Rig::new(&upgraded(&scene(FLAT, &[("a", "synth(\"sine\").time(1/16).cc(74, [0, 1, 0.5]);")])));
    rig.offline = true;
    assert_eq!(sent(rig.seek(0.3).play(0.01)), [(0, control(0, 74, 127))]);
}

#[test]
fn a_controller_that_cannot_be_sent_is_an_error_that_says_why() {
    let many = "let v = synth(\"sine\"); for number in 0..9 { v.cc(number, 1); }";
    for (code, why) in [("synth(\"sine\").cc(123, 0);", "0 to 119, not 123"), (many, "8 controllers at most")] {
        let mut rig = Rig::solo(code);
        assert!(rig.play(0.01).errors()[0].to_string().contains(why));
    }
}

#[test]
fn a_held_key_still_ends_its_note_after_an_edit_that_removes_keys() {
    let mut rig = Rig::solo("synth(\"sine\").keys();");
    rig.midi = vec![(0, on(69, 1.0)), (9600, off(69))];
    assert!(amplitude(&rig.play(0.1).audio[0], 440.0, RATE) > 0.1);
    rig.run(&scene(FLAT, &[("a", "synth(\"sine\").freq(1000);")])).play(0.9);
    assert!(amplitude(&rig.audio[0][38_400..], 440.0, RATE) < 1e-4);
}
