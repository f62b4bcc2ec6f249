//! `.drive` in format 2.

use crate::rig::*;

fn playing(code: &str) -> Rig {
    Rig::new(&upgraded(&scene(FLAT, &[("a", code)])))
}

#[test]
fn aliases_are_80_db_down_in_format_2_alone() {
    let worst = |mut rig: Rig| {
        let audio = &rig.play(0.15).audio[0][2400..];
        let folded = (6..40).map(|harmonic| (f64::from(harmonic) * 4186.0 + RATE / 2.0) % RATE - RATE / 2.0);
        let alias = folded.map(|hz| amplitude(audio, hz.abs(), RATE)).fold(0.0, f64::max);
        20.0 * (alias / amplitude(audio, 4186.0, RATE)).log10()
    };
    for (name, amount) in [("sine", 4), ("sine", 100), ("saw", 10), ("square", 100), ("triangle", 30)] {
        let code = format!("synth(\"{name}\").freq(4186).drive({amount});");
        let (clean, old) = (worst(playing(&code)), worst(Rig::solo(&code)));
        assert!(clean < -80.0 && old > -60.0, "{clean:.0} and {old:.0} dB for {name} at {amount}");
    }
}

#[test]
fn it_has_the_tone_and_the_level_of_format_1() {
    for amount in [0.3, 5.0] {
        let code = format!("synth(\"sine\").freq(200).gain(0.5).drive({amount});");
        let partials = |mut rig: Rig| {
            rig.play(0.15);
            [200.0, 600.0, 1000.0].map(|hz| amplitude(&rig.audio[0][2400..], hz, RATE))
        };
        let (clean, old) = (partials(playing(&code)), partials(Rig::solo(&code)));
        assert_near(&[0, 1, 2].map(|partial| 20.0 * (clean[partial] / old[partial]).log10()), &[0.0; 3], 0.1);
    }
}

#[test]
fn a_driven_wave_is_the_same_wave_on_either_side_of_where_its_partials_are_summed() {
    for name in ["saw", "square", "triangle"] {
        for hz in [680.0, 1500.0] {
            let partials = |calls: &str| {
                let mut rig = playing(&format!("synth(\"{name}\").freq({hz}){calls};"));
                rig.play(0.07);
                [1.0, 2.0, 3.0, 4.0, 5.0].map(|harmonic| amplitude(&rig.audio[0][960..], harmonic * hz, RATE))
            };
            // The plain waves are flat within 0.3 dB.
            assert_near(&partials(".drive(0.0001)"), &partials(""), 0.004);
        }
    }
}

#[test]
fn a_hit_is_at_most_six_frames_later_and_never_early() {
    let onset = |calls: &str| {
        let mut rig = playing(&format!("sample(\"rim\").time(1, 1/64){calls};"));
        let audio = &rig.play(0.05).audio[0];
        assert_eq!(peak(&audio[..1500]), 0.0);
        audio.iter().position(|sample| sample.abs() > 0.03).unwrap()
    };
    assert!(onset(".drive(2)").abs_diff(onset("")) <= 6);
}

#[test]
fn none_changes_nothing_and_coming_and_going_neither_clicks_nor_depends_on_the_block() {
    const TONE: &str = "synth(\"sine\").freq(100)";
    let plain = playing(&format!("{TONE};")).play(0.3).audio.clone();
    assert!(playing(&format!("{TONE}.drive(0);")).play(0.3).audio == plain);
    let play = |block| {
        let mut rig = playing(&format!("{TONE}.drive(if secs > 0.03 && secs < 0.1 {{ 1 }} else {{ 0 }});"));
        rig.block = block;
        rig.play(0.15).run(&upgraded(&scene(FLAT, &[("a", &format!("{TONE}.drive(1);"))])));
        rig.play(0.05).run(&upgraded(&scene(FLAT, &[("a", &format!("{TONE};"))]))).play(0.1).audio.remove(0)
    };
    let audio = play(512);
    assert!(roughness(&audio) < 3e-4 && audio == play(29), "{}", roughness(&audio));
}
