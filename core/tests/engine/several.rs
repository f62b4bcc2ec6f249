//! Several voices in one snippet, and several calls on one voice.

use crate::rig::*;

#[test]
fn a_voice_that_comes_and_goes_leaves_the_next_ones_sound_alone() {
    let guest = "if beats % 2 >= 1 { sample(\"hat\").time(1/8).gain(0); }";
    for host in ["synth(\"sine\").time(1).note(0, 2).shape(2, 2000);", "synth(\"sine\").freq(440);"] {
        let (mut alone, mut both) = (Rig::solo(host), Rig::solo(&format!("{guest}\n{host}")));
        assert!(peak(&alone.play(2.0).audio[0][48_000..]) > 0.01);
        assert!(difference(&alone.audio, &both.play(2.0).audio) < -120.0, "{host}");
    }
}

#[test]
fn each_voice_counts_its_own_hits() {
    let low = "synth(\"sine\").trigger(true).note([0, 1, 2, 3], 0)";
    for guests in [
        format!("if t % 2 == 0 {{ {low}; }}"),
        format!("switch t % 2 {{ 0 => {low} }}"),
        format!("for k in 0..1 - t % 2 {{ {low}; }}"),
        format!("fn low() {{ {low} }} t % 2 == 1 || {{ low(); true }};"),
    ] {
        let mut rig = Rig::solo(&format!("every(1/8); {guests} synth(\"saw\").trigger(true).note([0, 1, 2], 1);"));
        let (low, high): (Vec<_>, Vec<_>) = rig.play(1.9).notes("a").into_iter().partition(|note| *note < 48.0);
        assert_eq!(low, [36.0, 37.0, 38.0, 39.0], "{guests}");
        assert_eq!(high, [48.0, 49.0, 50.0, 48.0, 49.0, 50.0, 48.0, 49.0], "{guests}");
    }
}

#[test]
fn branches_that_exclude_each_other_hand_over_with_no_step_doubled() {
    let code = "x = 30; if beats < 2 { synth(\"saw\").time(1/8) } else { synth(\"square\").time(1/8) }";
    assert_eq!(Rig::new(&scene("", &[("a", code)])).play(1.9).notes("a").len(), 8);
}

#[test]
fn any_four_of_many_voices_can_sound_at_once() {
    let voice = |k| format!("if (t + {k}) % 3 > 0 {{ synth(\"sine\").trigger(true).pitch(60 + {k}); }}");
    let mut rig = Rig::solo(&format!("every(1/4); {}", String::from_iter((0..6).map(voice))));
    let mut notes = rig.play(0.9).notes("a");
    notes.chunks_mut(4).for_each(|chord| chord.sort_by(f64::total_cmp));
    assert_eq!(notes, [61.0, 62.0, 64.0, 65.0, 60.0, 61.0, 63.0, 64.0]);
}

#[test]
fn a_later_call_takes_the_place_of_an_earlier_one_whole() {
    for (earlier, later) in [
        (".lowpass(500, 0.9)", ".lowpass(1000)"),
        (".time(1, 1/16)", ".time(1/4)"),
        (".beat(1, 1/4)", ".beat(1)"),
        (".pitch(keys)", ".pitch(60)"),
        (".note(0, 2)", ".note(7)"),
    ] {
        let play = |calls: &str| {
            let mut rig = Rig::solo(&format!("synth(\"saw\").time(1/8).note([0, 3, 7]){calls};"));
            rig.play(1.0);
            rig.audio
        };
        assert!(peak(&play(later)[0]) > 0.03 && play(later) == play(&[earlier, later].concat()), "{earlier}{later}");
    }
}
