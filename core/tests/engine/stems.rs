//! Agents on outputs of their own. Whatever the host does, the outputs add up to the mix of an engine that has none.

use wavefolk_core::engine::Stems;
use wavefolk_core::scene::Scene;

use crate::rig::*;

const LOW: &str = "synth(\"sine\").freq(300).gain(0.3);";
const HIGH: &str = "synth(\"sine\").freq(1100).gain(0.3);";

fn band(head: &str, extra: &str) -> String {
    let agents = [
        ("orbit", "x = 16 + 9 * cos(secs * 3); synth(\"saw\").time(1/16).note(3).gain(0.4).reverb(0.3);"),
        ("drone\noutput = 1", LOW),
        ("home\noutput = 'main'", HIGH),
        (extra, "walk(3); synth(\"triangle\").gain(0.2);"),
    ];
    upgraded(&scene(head, &agents))
}

/// Does the same to an engine with outputs and to one without.
#[track_caller]
fn assert_adds_up(text: &str, play: impl Fn(&mut Rig)) {
    let (mut split, mut whole) = (Rig::with_stems(text, RATE, Stems::Outputs), Rig::new(text));
    play(&mut split);
    play(&mut whole);
    assert!(peak(&split.stems[0]) > 0.01 && peak(&split.stems[6]) > 0.001 && peak(&whole.audio[0]) < 0.5);
    for (index, stem) in split.stems.iter().enumerate() {
        split.audio[index % 2].iter_mut().zip(stem).for_each(|(sum, sample)| *sum += sample);
    }
    assert!(difference(&split.audio, &whole.audio) < -100.0, "{} dB", difference(&split.audio, &whole.audio));
}

#[test]
fn the_outputs_add_up_through_faders_and_swaps_that_move_and_retire_agents() {
    assert_adds_up(&band("", "crowd\ncount = 3"), |rig| {
        rig.play(0.05).controls.master = -7.0;
        rig.play(0.02).controls.volumes[1] = -5.0;
        rig.play(0.02).run(&band("", "crowd\ncount = 1\noutput = 9")).play(0.05);
        rig.run(&band("", "other")).play(0.05).transport.playing = false;
        rig.play(0.05);
    });
}

#[test]
fn the_outputs_add_up_in_a_room_on_headphones() {
    let head = "[room]\norder = 1\n[listener]\nlayout = 'binaural'";
    assert_adds_up(&band(head, "walker"), |rig| {
        rig.play(0.1).run(&band(head, "walker\noutput = 9")).play(0.1);
    });
}

#[test]
fn the_outputs_add_up_through_the_crossfades_of_a_chase() {
    assert_adds_up(&band("tempo = 240", "walker"), |rig| {
        rig.transport.cycle = Some((0.25, 0.75));
        rig.pace(15_360).seek(0.0).play(0.02);
    });
}

fn level(sound: &[f32], hz: f64) -> f64 {
    amplitude(&sound[sound.len() - 2400..], hz, RATE)
}

#[test]
fn an_agent_leaves_the_main_mix_for_the_output_of_its_slot_or_the_one_that_it_names() {
    let agents = [("a\nslot = 3", LOW), ("b\noutput = 16", HIGH), ("c\nslot = 17", "synth(\"sine\").freq(2000);")];
    let mut rig = Rig::with_stems(&scene("[law]\nkind = 'flat'", &agents), RATE, Stems::Outputs);
    rig.play(0.1);
    let heard = |sound: &[f32]| [300.0, 1100.0, 2000.0].map(|hz| level(sound, hz) > 1e-3);
    assert_eq!(
        [&rig.stems[4], &rig.stems[31], &rig.audio[0]].map(|it| heard(it)),
        [[true, false, false], [false, true, false], [false, false, true]]
    );
    assert_eq!(rig.stems.iter().filter(|stem| peak(stem) > 0.0).count(), 4);
}

#[test]
fn with_nothing_connected_the_main_mix_is_the_same_bytes_as_with_no_outputs() {
    let text = band("", "walker");
    let mut rig = Rig::with_stems(&text, RATE, Stems::Outputs);
    rig.connected = 0;
    assert!(rig.play(0.1).audio == Rig::new(&text).play(0.1).audio);
}

#[test]
fn an_agent_changes_outputs_with_no_click() {
    let mut rig = Rig::with_stems(&scene("[law]\nkind = 'flat'", &[("a", LOW)]), RATE, Stems::Outputs);
    rig.play_frames(4840).run(&scene("[law]\nkind = 'flat'", &[("a\noutput = 'main'", LOW)])).play(0.1);
    let steady = roughness(&rig.stems[0][2400..4800]);
    assert!(level(&rig.audio[0], 300.0) > 0.01 && level(&rig.stems[0], 300.0) == 0.0);
    assert!(roughness(&rig.stems[0][2400..]).max(roughness(&rig.audio[0])) < 2.0 * steady);
}

#[test]
fn a_stem_is_not_limited_and_stays_in_line_with_a_mix_that_is() {
    let text = upgraded(&scene(FLAT, &[("a\nvolume = 12", "synth(\"saw\").time(1/16).shape(1, 60).gain(3);")]));
    let mut rig = Rig::with_stems(&text, RATE, Stems::Agents);
    rig.play(0.15);
    assert!(peak(&rig.stems[0]) > 1.5 && (0.7..0.9).contains(&peak(&rig.audio[0])));
    let onset = |sound: &[f32]| sound[5000..].iter().position(|sample| sample.abs() > 1e-4).unwrap() + 5000;
    assert_eq!(onset(&rig.audio[0]), onset(&rig.stems[0]));
    assert!((6000..6003).contains(&onset(&rig.audio[0])));
}

#[test]
fn an_output_that_there_is_not_is_refused() {
    for output in ["0", "17", "1.5", "'aux'", "true"] {
        let problems = Scene::parse(&scene("", &[(&format!("a\noutput = {output}"), "")])).unwrap_err();
        assert!(problems[0].message.contains("from 1 to 16, or \"main\""), "{}", problems[0]);
    }
}
