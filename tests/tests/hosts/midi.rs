//! MIDI in and out.

use std::collections::HashSet;

use serde_json::json;
use wavefolk_hosts::audio::{amplitude, assert_same, peak};
use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::{Block, Clap, Input, Note, Position};
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::{flat, tone};

/// A note that lasts far longer than any test. Macro 1 makes the code fail.
const LONG_NOTE: &str = r#"if knob(1) > 0.5 { loop {} } synth("sine").time(16).pitch(60).shape(1, 20000).midi(2);"#;

/// The notes that are on at the end. No note may begin twice, or end without having begun.
fn hanging(notes: &[Note]) -> HashSet<(i16, i16)> {
    let mut sounding = HashSet::new();
    for note in notes {
        let name = (note.channel, note.key);
        assert!(if note.on { sounding.insert(name) } else { sounding.remove(&name) }, "{note:?} in {notes:?}");
    }
    sounding
}

/// Starts the long note, lets `disturb` say where to play on from, and checks that the note has ended soon after.
fn assert_note_ends(disturb: impl FnOnce(&Built, &mut Clap, Position) -> Position) {
    let built = need!(Built::find());
    let mut clap = Clap::playing(&built, &built.following(&flat(&[("long", LONG_NOTE)])));
    let position = clap.run(Position::start(120.0), 0.2);
    let mut notes = clap.take().notes;
    assert_eq!(notes, [Note { frame: 0, on: true, channel: 1, key: 60 }]);

    let position = disturb(&built, &mut clap, position);
    let position = clap.run(position, 0.2);
    notes.extend(clap.take().notes);
    assert!(notes.get(1).is_some_and(|note| !note.on), "{notes:?}");
    clap.run(Position { playing: false, ..position }, 0.1);
    notes.extend(clap.take().notes);
    assert!(hanging(&notes).is_empty(), "{notes:?}");
}

#[test]
fn a_note_ends_on_stop() {
    assert_note_ends(|_, _, position| Position { playing: false, ..position });
}

#[test]
fn a_note_ends_on_a_seek() {
    assert_note_ends(|_, _, position| Position { beats: 33.0, ..position });
}

#[test]
fn a_note_ends_on_a_loop_wrap() {
    assert_note_ends(|_, clap, position| {
        let position = Position { cycle: Some((0.25, 1.0)), ..position };
        Position { beats: 0.25, ..clap.run(position, 0.3) }
    });
}

#[test]
fn a_note_ends_when_its_agent_runs_other_code() {
    assert_note_ends(|built, clap, position| {
        clap.rewrite(built, &flat(&[("long", &tone(300.0))]));
        position
    });
}

#[test]
fn a_note_ends_when_its_agent_is_deleted() {
    assert_note_ends(|built, clap, position| {
        clap.rewrite(built, &flat(&[]));
        position
    });
}

#[test]
fn a_note_ends_when_its_agent_fails() {
    assert_note_ends(|_, clap, position| {
        let events = [(0, Input::Parameter(clap.parameter("Macro 1"), 1.0))];
        clap.play(Block { frames: 512, position: Some(position), events: &events, ..Block::default() }, 512).unwrap()
    });
}

#[test]
fn a_note_ends_when_its_agent_is_muted() {
    assert_note_ends(|_, clap, position| {
        let muted = clap.save().with("desk", json!({ "muted": [1] }));
        clap.load(&muted);
        position
    });
}

#[test]
fn a_note_ends_when_another_state_is_loaded() {
    assert_note_ends(|built, clap, position| {
        clap.load(&built.state(&flat(&[])));
        position
    });
}

#[test]
fn a_note_ends_when_the_host_resets_or_restarts_the_plugin() {
    assert_note_ends(|_, clap, position| {
        clap.reset();
        position
    });
    assert_note_ends(|_, clap, position| {
        clap.activate(44_100.0);
        position
    });
}

#[test]
fn held_keys_and_controllers_reach_the_code_and_all_notes_off_lifts_them() {
    let built = need!(Built::find());
    let scene = flat(&[("keys", r#"if keys.len() > 0 { synth("sine").pitch(keys[0]).gain(cc(1)); }"#)]);
    let mut clap = Clap::playing(&built, &built.state(&scene));
    let messages = [(0, [0xB0, 1, 100]), (12_000, [0x93, 69, 100]), (36_000, [0xB3, 123, 0])];
    let events = messages.map(|(frame, bytes)| (frame, Input::Midi(bytes)));
    clap.play(
        Block { frames: 72_000, position: Some(Position::start(120.0)), events: &events, ..Block::default() },
        512,
    );
    let sound = clap.take().audio.remove(0);
    assert_eq!(peak(&sound[..12_000]), 0.0);
    assert!(amplitude(&sound[18_000..36_000], 440.0, 48_000.0) > 0.02);
    assert!(peak(&sound[66_000..]) < 1e-4);
}

#[test]
fn a_learned_controller_moves_its_fader_like_automation_and_the_project_keeps_the_value() {
    let built = need!(Built::find());
    let learned = json!({ "learned": { "volume_1": { "channel": 0, "number": 7 } } });
    let state = built.state(&flat(&[("a", &tone(500.0))])).with("desk", learned);
    let play = |clap: &mut Clap, event| {
        let position = Some(Position::start(120.0));
        clap.play(Block { frames: 24_000, position, events: &[(5000, event)], ..Block::default() }, 4096);
        clap.take().audio
    };
    let (mut by_hand, mut by_host) = (Clap::playing(&built, &state), Clap::playing(&built, &state));
    let automation = Input::Parameter(by_host.parameter("Agent 1 Volume"), 64.0 / 127.0);
    assert_same(&play(&mut by_hand, Input::Midi([0xB0, 7, 64])), &play(&mut by_host, automation), -100.0);

    let reopened = |clap: &mut Clap| Clap::playing(&built, &clap.save()).bounce(0.2);
    assert_same(&reopened(&mut by_hand), &reopened(&mut by_host), -100.0);
}

#[test]
fn a_reset_lifts_held_keys_and_leaves_the_plugin_like_a_new_one() {
    let built = need!(Built::find());
    let state = built.state(&flat(&[("a", r#"synth("sine").freq(300 + 200 * keys.len() + 500 * cc(1));"#)]));
    let mut clap = Clap::playing(&built, &state);
    let fresh = clap.bounce(0.1);
    let events = [(0, Input::Midi([0x90, 60, 100])), (0, Input::Midi([0xB0, 1, 127]))];
    clap.play(Block { frames: 4800, position: Some(Position::start(120.0)), events: &events, ..Block::default() }, 512);
    assert_ne!(clap.take().audio, fresh);
    clap.reset();
    assert_eq!(clap.bounce(0.1), fresh);
}

#[test]
fn all_sound_off_cuts_a_tail_that_all_notes_off_lets_ring() {
    let built = need!(Built::find());
    let state = built.state(&flat(&[("a", r#"synth("saw").keys().shape(1, 4000).reverb(0.5, 4);"#)]));
    let level_after = |controller| {
        let mut clap = Clap::playing(&built, &state);
        let events = [(4800, Input::Midi([0x90, 60, 100])), (14_400, Input::Midi([0xB0, controller, 0]))];
        let position = Some(Position::start(120.0));
        clap.play(Block { frames: 24_000, position, events: &events, ..Block::default() }, 512);
        peak(&clap.take().audio[0][14_400 + 2400..])
    };
    assert!(level_after(123) > 1e-3 && level_after(120) < 1e-5);
}
