//! `.record`.

use super::studio::*;
use crate::rig::{FLAT, RATE, Rig, What, scene, upgraded};

const PLAYER: &str = "sample(\"loop\").time(1/4);";

/// The recorder is turned down, so all that is heard is the take.
fn looper(tempo: f64, recorder: &str, player: &str) -> String {
    scene(&format!("tempo = {tempo}\n{FLAT}"), &[("in\nvolume = -80", recorder), ("out", player)])
}

/// Silence with one click, 1,000 frames in.
fn click() -> Vec<f32> {
    [vec![0.0; 1000], clicks(1, 2000)].concat()
}

#[test]
fn a_recorded_lap_replays_100_times_with_no_drift() {
    // A beat at this tempo is no whole number of frames.
    let beat = 60.0 / 413.0 * RATE;
    for player in [PLAYER, "sample(\"loop\");"] {
        let mut rig = Rig::new(&looper(413.0, "synth(\"input\").record(\"loop\", 1/4);", player));
        rig.input = click();
        let played = heard(rig.play(101.0 * beat / RATE));
        let found = attacks(&played, 0.3);
        assert_eq!(found.len(), 100, "{player}");
        for (at, lap) in found.iter().zip(1..) {
            assert!((*at as f64 - 1000.0 - f64::from(lap) * beat).abs() <= 1.5, "{player}: lap {lap} at {at}");
        }
    }
}

#[test]
fn a_take_is_the_input_frame_for_frame_from_the_line() {
    let input = Vec::from_iter((0..96_000).map(|at| 0.5 * (at as f32 * 0.001 + (at as f32 * 0.0003).sin()).sin()));
    let recorder = "let v = synth(\"input\");\nif secs > 0.3 && secs < 1.2 { v.record(\"loop\", 1/4); }";
    let mut rig = Rig::new(&looper(120.0, recorder, PLAYER));
    rig.input = input.clone();
    let played = heard(rig.play(2.0));
    assert_eq!(peak(&played[..48_000]), 0.0, "only the second beat was recorded whole");
    for lap in played[48_000..].chunks(24_000) {
        assert!((200..23_800).all(|at| (lap[at] - input[24_000 + at]).abs() < 1e-5));
    }
    assert_eq!(rig.assets.takes().all()[0].sample.frames, input[24_000..48_000]);
}

#[test]
fn a_take_survives_a_run_a_locate_and_a_reopened_project_in_either_format() {
    for format in ["format = 1", "format = 2"] {
        let text = |tempo, recorder| looper(tempo, recorder, PLAYER).replacen("format = 1", format, 1);
        let mut rig = Rig::new(&text(120.0, "synth(\"input\").record(\"loop\", 1/4);"));
        rig.offline = true;
        rig.input = click();
        rig.play(0.75).run(&text(120.0, "")).play(0.75).seek(16.0).play(1.0);
        assert_eq!(attacks(&heard(&rig), 0.3), [25_000, 49_000, 73_000, 97_000], "{format}");

        // At another rate and half the tempo, the click is a twelfth of the way through the beat as before.
        let mut reopened = Rig::at_rate(&scene(FLAT, &[]), 96_000.0);
        reopened.assets = serde_json::from_str(&serde_json::to_string(&rig.assets).unwrap()).unwrap();
        reopened.transport.tempo = Some(60.0);
        let found = attacks(&heard(reopened.run(&text(60.0, "")).play(0.9)), 0.3);
        assert!(matches!(found[..], [at] if at.abs_diff(4000) <= 3), "{format}: {found:?}");
    }
}

#[test]
fn an_agent_remembers_what_it_heard() {
    let agents = [
        ("singer\nvolume = -80", "if beats < 0.8 { synth(\"sine\").freq(600); }"),
        ("ear\nvolume = -80", "synth(\"echo\").record(\"memory\", 1/4);"),
        ("mouth", "sample(\"memory\");"),
    ];
    let played = heard(Rig::new(&scene(FLAT, &agents)).play(3.0));
    assert!(peak(&played[..23_000]) == 0.0 && amplitude(&played[122_400..136_800], 600.0) > 0.01);
}

#[test]
fn a_take_that_is_too_long_gets_a_warning_with_the_limit() {
    let mut rig = Rig::solo("synth(\"input\").record(\"loop\", 64);");
    let is_it = |what: &What| matches!(what, What::Warning(problem) if problem.message.contains("128 s at this tempo"));
    assert!(rig.play(0.1).log.iter().any(|logged| is_it(&logged.what)), "{:?}", rig.log);
}

/// A format 2 rig that has recorded a steady tone for two beats, and stands with only its player left.
fn with_a_tone_recorded(player: &str, runs_again: bool) -> Rig {
    let text = |recorder| upgraded(&looper(120.0, recorder, player));
    let mut rig = Rig::new(&text("if knob(1) > 0.5 { synth(\"input\").record(\"loop\", 1/2); }"));
    rig.input =
        Vec::from_iter((0..48_000).map(|at| 0.5 * (std::f64::consts::TAU * 400.0 * f64::from(at) / RATE).sin() as f32));
    rig.controls.macros[0] = 1.0;
    rig.play(1.1).transport.playing = false;
    rig.controls.macros[0] = 0.0;
    if runs_again {
        rig.run(&text(""));
    }
    rig.play(0.1);
    rig
}

/// The least peak of the tone's cycles, from a frame on.
fn quietest_cycle(rig: &Rig, from: usize) -> f32 {
    heard(rig)[from..].chunks_exact(120).map(peak).fold(1.0, f32::min)
}

#[test]
fn a_start_in_the_middle_of_a_takes_note_plays_the_rest_of_it() {
    for (offline, runs_again) in [(true, true), (false, true), (false, false)] {
        let mut rig = with_a_tone_recorded("sample(\"loop\").time(1/2);", runs_again);
        rig.offline = offline;
        rig.seek(4.5).pace(1024).transport.playing = true;
        let start = rig.frame;
        let quietest = quietest_cycle(rig.pace(12_000), start);
        assert!(quietest > 0.49, "offline {offline}, run again {runs_again}: {quietest}");
    }
}

#[test]
fn a_take_plays_through_the_wrap_of_a_chased_loop_with_no_dip() {
    for player in ["sample(\"loop\").time(1/2);", "sample(\"loop\");"] {
        let mut rig = with_a_tone_recorded(player, true);
        rig.transport.cycle = Some((2.5, 3.0));
        rig.seek(2.5).pace(1024).transport.playing = true;
        let start = rig.frame;
        let quietest = quietest_cycle(rig.pace(40_000), start);
        assert!(quietest > 0.49, "{player}: {quietest}");
    }
}
