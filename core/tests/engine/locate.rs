//! What a start, a seek and a loop wrap do to the world: chase, keep and reset.

use wavefolk_core::engine::Midi;
use wavefolk_core::presets;

use crate::rig::{FLAT, RATE, Rig, What, amplitude, difference, peak, roughness, scene, upgraded};

/// Frames in a beat, at the default tempo.
const BEAT: usize = 24_000;
const HILLS: &str = "[terrain]\ncode = 'sin(x * 0.4) * cos(y * 0.3)'";
const WALKER: &str = "walk(5); turn(rand(-12, 12)); synth(\"pluck\").trigger(entered).note(7 * p, 3).midi(1); p = -p;";
const DRONE: &str = "mem.n += 1; synth(\"sine\").freq(200 + mem.n / 50);";

/// Scenes whose notes depend on all that went before.
fn living_scenes() -> [String; 5] {
    let flock = "flock(1, 1, 1); synth(\"sine\").time(1/4, i / 32).pitch(40 + x + i).shape(1, 40).midi(i + 1);";
    let hatching = "if i == 0 && chance(0.05) { hatch(); } if i > 0 { walk(3); if age > 1 { die(); } }
        synth(\"sine\").time(1/8).pitch(40 + n + i).shape(1, 40).midi(1);";
    let heap = "[terrain]\nheap = 'ORG PIP 20 PSH 20 NOTE JMP 1'";
    let caller = ("caller\nx = 10", "sample(\"kick\").time(1/8).beat(0.5).gain(rand());");
    let hearer = (
        "hearer",
        "mem.sum += heard.level; synth(\"sine\").time(1/8).pitch(40 + mem.sum * 90 % 40).shape(1, 40).midi(1);",
    );
    [
        scene(HILLS, &[("a", WALKER)]),
        scene("", &[("a\ncount = 8", flock)]),
        scene("", &[("a", hatching)]),
        scene(heap, &[("a", "every(1/32); cpu(0); synth(\"pluck\").midi(1);")]),
        scene("", &[caller, hearer]),
    ]
    .map(|text| upgraded(&text))
}

/// Stands at a beat until the chase has come, and is then about to play.
fn park(text: &str, beat: usize) -> Rig {
    let mut rig = Rig::new(text);
    rig.seek(beat as f64).transport.playing = false;
    rig.pace(1024).transport.playing = true;
    rig
}

/// The MIDI notes of a stretch, with frames from its start.
fn notes_in(rig: &Rig, start: usize, frames: usize) -> Vec<(usize, u8)> {
    let within = rig.note_ons().into_iter().filter(|(frame, _)| (start..start + frames).contains(frame));
    within.map(|(frame, key)| (frame - start, key)).collect()
}

fn audio_from(rig: &Rig, start: usize, frames: usize) -> Vec<Vec<f32>> {
    rig.audio.iter().map(|channel| channel[start..start + frames].to_vec()).collect()
}

#[track_caller]
fn assert_every_note_ends_once(rig: &mut Rig) {
    rig.transport.playing = false;
    let mut down = std::collections::HashSet::new();
    for logged in &rig.play(0.1).log {
        match logged.what {
            What::Midi(Midi::NoteOn { channel, note, .. }) => assert!(down.insert((channel, note)), "{logged:?}"),
            What::Midi(Midi::NoteOff { channel, note }) => assert!(down.remove(&(channel, note)), "{logged:?}"),
            _ => {}
        }
    }
    assert!(down.is_empty(), "{down:?} hang");
}

#[test]
fn an_offline_start_nulls_against_the_bounce_for_every_preset() {
    for preset in presets::ALL {
        let text = upgraded(preset.text);
        let (start, frames) = (2 * 48_000 + 37, 48_000);
        let (mut through, mut located) = (Rig::new(&text), Rig::new(&text));
        through.play_frames(start + frames);
        located.offline = true;
        located.seek(start as f64 / RATE * through.transport.tempo.unwrap() / 60.0).play_frames(frames);
        let null = difference(&located.audio, &audio_from(&through, start, frames));
        assert!(null < -100.0, "{}: {null} dB", preset.name);
    }
}

#[test]
fn a_locate_and_a_start_give_the_notes_and_the_samples_of_playing_through() {
    for text in living_scenes() {
        let mut through = Rig::new(&text);
        through.play_frames(72 * BEAT);
        let mut located = park(&text, 64);
        located.pace(8 * BEAT);
        let expected = notes_in(&through, 64 * BEAT, 8 * BEAT);
        assert!(expected.len() > 4 && expected != notes_in(&through, 0, 8 * BEAT), "{text}");
        assert_eq!(notes_in(&located, 1024, 8 * BEAT), expected, "{text}");
        assert!(
            difference(&audio_from(&located, 1024, BEAT), &audio_from(&through, 64 * BEAT, BEAT)) < -100.0,
            "{text}"
        );
        assert_every_note_ends_once(&mut located);
    }
}

#[test]
fn a_seek_while_playing_is_caught_up_with() {
    for text in living_scenes() {
        let mut through = Rig::new(&text);
        through.play_frames(72 * BEAT);
        let mut rig = Rig::new(&text);
        rig.pace(BEAT).seek(64.0).play_frames(1024);
        rig.pace(8 * BEAT - 1024);
        assert_eq!(notes_in(&rig, 2 * BEAT, 7 * BEAT), notes_in(&through, 65 * BEAT, 7 * BEAT), "{text}");
        assert!(!rig.handle.snapshot().catching_up);
        assert_every_note_ends_once(&mut rig);
    }
}

#[test]
fn each_lap_of_a_loop_is_that_stretch_of_the_song() {
    for (text, start) in living_scenes().into_iter().zip([8, 0, 40, 8, 8]) {
        let mut through = Rig::new(&text);
        through.play_frames((start + 4) * BEAT);
        let mut rig = park(&text, start);
        rig.transport.cycle = Some((start as f64, start as f64 + 4.0));
        rig.pace(16 * BEAT);
        for lap in 0..4 {
            assert_eq!(
                notes_in(&rig, 1024 + lap * 4 * BEAT, 4 * BEAT),
                notes_in(&through, start * BEAT, 4 * BEAT),
                "lap {lap} of {text}"
            );
        }
        assert_every_note_ends_once(&mut rig);
    }
}

#[test]
fn a_loop_that_the_host_does_not_tell_of_is_ready_from_its_second_wrap() {
    let [text, ..] = living_scenes();
    let mut through = Rig::new(&text);
    through.play_frames(12 * BEAT);
    let mut rig = park(&text, 8);
    (rig.transport.cycle, rig.tells_loop, rig.block) = (Some((8.0, 12.0)), false, 480);
    assert_eq!(notes_in(rig.pace(12 * BEAT), 1024 + 8 * BEAT, 4 * BEAT), notes_in(&through, 8 * BEAT, 4 * BEAT));
}

#[test]
fn the_grid_plays_and_the_editor_is_told_until_the_chase_comes() {
    // Nothing can chase an hour of a scene that hears within a tenth of a second of its sound.
    let text = upgraded(&scene(FLAT, &[("a", "synth(\"sine\").time(1/32).gain(1 + heard.level);")]));
    let mut rig = Rig::new(&text);
    assert_eq!(rig.seek(7200.0).play(0.1).frames("a"), [0, 3000]);
    assert!(rig.handle.snapshot().catching_up);
}

#[test]
fn no_hand_over_clicks() {
    // A sine under 300 Hz at this level bends by at most a quarter of (2 pi 300 / 48000) squared from frame to frame.
    let smooth = 0.25 * (std::f32::consts::TAU * 300.0 / 48_000.0).powi(2);
    let mut rig = Rig::new(&upgraded(&scene(FLAT, &[("a", DRONE)])));
    rig.pace(BEAT).seek(100.0);
    rig.pace(BEAT).seek(0.0);
    rig.pace(BEAT).transport.cycle = Some((1.5, 2.5));
    rig.pace(4 * BEAT).transport.cycle = Some((0.0, 3.0));
    rig.pace(4 * BEAT);
    assert!(amplitude(&rig.audio[0][BEAT + 4800..2 * BEAT], 260.4, RATE) > 0.2, "the drone was not chased");
    assert!(roughness(&rig.audio[0]) < 2.0 * smooth, "{} against {smooth}", roughness(&rig.audio[0]));
}

#[test]
fn a_long_note_that_spans_the_spot_sounds_and_goes_out_as_midi() {
    let mut rig =
        park(&upgraded(&scene(FLAT, &[("a", "synth(\"sine\").time(64).pitch(69).shape(25000, 30000).midi(1);")])), 48);
    rig.pace(4800);
    assert!(amplitude(&rig.audio[0][1024..], 440.0, RATE) > 0.1);
    assert_eq!(rig.note_ons(), [(1024, 69)]);
}

#[test]
fn an_edit_keeps_the_living_world_and_the_next_locate_chases_the_new_code() {
    let counting = |by| upgraded(&scene(FLAT, &[("a", &format!("every(1/4); mem.n += {by}; print(mem.n);"))]));
    let mut rig = Rig::new(&counting(1));
    rig.pace(4 * BEAT - 100).run(&counting(10));
    rig.pace(2 * BEAT).seek(3.5);
    rig.pace(BEAT);
    assert_eq!(rig.printed("a"), [1.0, 2.0, 3.0, 4.0, 14.0, 24.0, 50.0]);
}

#[test]
fn a_chase_takes_the_macros_as_they_are_now_and_reports_a_fault_on_the_way() {
    let text = upgraded(&scene(
        FLAT,
        &[("a", "every(1/4); mem.n += knob(1); print(mem.n);"), ("b", "if beats > 2 { knob(9); }")],
    ));
    let mut rig = park(&text, 7);
    (rig.controls.macros[0], rig.transport.playing) = (0.5, false);
    rig.pace(1024).transport.playing = true;
    assert_eq!(rig.pace(100).printed("a"), [4.0]);
    assert_eq!(rig.errors().len(), 1);
}

#[test]
fn a_count_in_leaves_the_song_as_it_is_from_the_top() {
    let [text, ..] = living_scenes();
    let mut counted = Rig::new(&text);
    counted.seek(-2.0).play_frames(6 * BEAT);
    assert_eq!(peak(&counted.audio[0][..2 * BEAT]), 0.0);
    assert!(audio_from(&counted, 2 * BEAT, 4 * BEAT) == Rig::new(&text).play_frames(4 * BEAT).audio);
}

#[test]
fn keep_goes_on_across_a_stop_and_a_seek_where_reset_starts_again() {
    let code = "every(1/4); mem.n += 1; vx = 2; print([mem.n, x]);";
    for (locate, expected) in [("keep", [3.0, 18.0]), ("reset", [1.0, 16.0])] {
        let mut rig = Rig::new(&upgraded(&scene(
            &format!("[world]\nlocate = '{locate}'"),
            &[("a", code), ("b", "synth(\"saw\").reverb(1);")],
        )));
        rig.play_frames(2 * BEAT).transport.playing = false;
        rig.play(3.0).seek(40.0).transport.playing = true;
        crate::rig::assert_near(&rig.play(0.1).prints("a")[2].1, &expected, 1e-3);
    }
}

#[test]
fn a_loop_flag_that_is_kept_through_a_straight_export_changes_nothing() {
    let text = scene("", &[("a\nx = 2", "synth(\"saw\").time(1/16).note(0..12);")]);
    let straight = Rig::new(&text).play_frames(3 * BEAT).hits("a");
    for offline in [true, false] {
        let mut rig = Rig::new(&text);
        rig.offline = offline;
        while rig.frame < 3 * BEAT {
            rig.seek(rig.frame as f64 / BEAT as f64).transport.cycle = Some((0.0, 2.1));
            rig.process(500);
        }
        // In real time the host is believed, until its next block shows that it has not wrapped.
        let wrong = rig.hits("a").iter().filter(|hit| !straight.contains(hit)).count();
        assert!(straight.iter().all(|hit| rig.hits("a").contains(hit)) && wrong <= usize::from(!offline), "{wrong}");
    }
}
