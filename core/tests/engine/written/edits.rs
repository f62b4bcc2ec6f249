//! Running code while a written note sounds.

use super::{frames, part, warnings};
use crate::rig::*;

fn solo(code: &str) -> String {
    scene(FLAT, &[("a", code)])
}

/// Each code in turn, for so many seconds.
fn edited(codes: &[(&str, f64)]) -> Vec<f32> {
    let mut rig = Rig::solo(codes[0].0);
    rig.play(codes[0].1);
    codes[1..].iter().for_each(|(code, seconds)| _ = rig.run(&solo(code)).play(*seconds));
    rig.audio.remove(0)
}

/// That of a sine of 100 Hz at the level of a voice.
const SMOOTH: f32 = 0.25 * (std::f32::consts::TAU / 480.0) * (std::f32::consts::TAU / 480.0);

#[test]
fn running_unchanged_functions_changes_no_sample() {
    let code = "fn string(freq, gate) { state.y = noise() * adsr(gate, 0, 5, 0, 1) + 0.98 * delayed(state.y, 1 / freq); state.y }
                synth(\"string\").time(1/32).note([0, 7, 3], 2).fx(\"chorus\").fx(\"phaser\");";
    let moved = format!("// A new line.\nfn spare(sound) {{ sound }}\n{code}");
    let grown = format!(
        "{moved}\nif false {{ }} else if t < 0 {{ synth(\"bell\").unison(2).fx(\"spare\").fx(\"chorus\").fx(\"chorus\"); }}"
    );
    let whole = edited(&[(code, 0.25)]);
    assert!(peak(&whole) > 0.05 && whole == edited(&[(code, 0.07), (code, 0.05), (&moved, 0.05), (&grown, 0.08)]));
}

#[test]
fn an_edit_keeps_the_state_of_each_call_that_is_still_there_and_does_not_click() {
    let before =
        "fn it(freq, gate) { state.up += 3 / sample_rate; 0.3 * sine(freq) * state.up }\nsynth(\"it\").freq(100);";
    for after in [
        "fn it(freq, gate) { state.up += 3 / sample_rate; sine(freq) * state.up + 0 * noise() }\nsynth(\"it\").freq(100);",
        "fn it(freq, gate, k) { state.up += 3 / sample_rate; sine(freq) * state.up / k }\nsynth(\"it\", 1).freq(100);",
    ] {
        let (heard, wanted) = (edited(&[(before, 0.2025), (after, 0.0975)]), edited(&[(after, 0.3)]));
        let residue = difference(&[part(&heard, 0.25, 0.3).to_vec()], &[part(&wanted, 0.25, 0.3).to_vec()]);
        assert!(residue < -100.0 && roughness(&heard) < 2.0 * SMOOTH, "{after}: {residue} dB, {}", roughness(&heard));
    }
}

#[test]
fn an_edited_effect_keeps_what_is_in_its_delay() {
    let code = |level: f64| {
        format!(
            "fn late(sound) {{ {level} * delayed(sound, 0.1) }}\nsynth(\"sine\").time(1).freq(1000).shape(2, 30).fx(\"late\");"
        )
    };
    let (heard, wanted) = (edited(&[(&code(1.0), 0.06), (&code(0.5), 0.1)]), edited(&[(&code(0.5), 0.16)]));
    assert!(peak(&heard) > 0.1 && difference(&[heard], &[wanted]) < -100.0);
}

#[test]
fn functions_can_be_added_and_taken_away_while_they_sound() {
    let plain = "synth(\"sine\").freq(100);";
    let written = "fn it(freq, gate) { sine(freq) }\nfn flip(sound) { -sound }\nsynth(\"it\").freq(100).fx(\"flip\");";
    let heard = edited(&[(plain, 0.0525), (written, 0.1), (plain, 0.1), ("", 0.2)]);
    assert!(roughness(&heard) < 4.0 * SMOOTH, "{}", roughness(&heard) / SMOOTH);
    assert!([0.12, 0.22].iter().all(|from| peak(part(&heard, *from, from + 0.02)) > 0.24));
    assert_eq!(peak(part(&heard, 0.42, 0.45)), 0.0);
}

#[test]
fn a_note_rings_out_when_its_function_has_been_deleted() {
    let code =
        "fn it(freq, gate) { sine(freq) * adsr(gate, 5, 0, 1, 200) }\nsynth(\"it\").time(1).hold(1/32).freq(100);";
    let heard = edited(&[(code, 0.08), ("synth(\"bell\").trigger(t < 0);", 0.05), ("x = w/2;", 0.17)]);
    assert!(heard == edited(&[(code, 0.3)]) && peak(part(&heard, 0.15, 0.2)) > 0.01);
}

#[test]
fn mending_a_function_that_blew_up_brings_its_note_back() {
    let code = |feedback: f64| {
        format!("fn it(freq, gate) {{ state.y = {feedback} * state.y + 0.5; state.y }}\nsynth(\"it\");")
    };
    let mut rig = Rig::solo(&code(1.5));
    rig.play(0.1).run(&solo(&code(0.5))).play(0.3);
    assert_eq!((warnings(&rig).len(), rig.audio[0][frames(0.09)]), (1, 0.0));
    assert_near(&[rig.audio[0][frames(0.39)].into()], &[0.25], 0.01);
}
