//! What snippets sound like at the ear: aliases, filters, clicks and values out of range.

use std::f64::consts::{PI, SQRT_2};

use wavefolk_core::engine::Score;

use crate::rig::*;

const SECOND: usize = RATE as usize;
/// The peak of a sine at a gain of 1.
const SINE: f64 = 0.25;

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

/// One second of a snippet, once it has settled.
fn settled(code: &str) -> Vec<f32> {
    let mut rig = Rig::solo(code);
    assert!(rig.play(1.25).errors().is_empty(), "{code}");
    rig.audio[0].split_off(SECOND / 4)
}

#[test]
fn aliases_of_saw_and_square_are_70_db_down_below_16_khz() {
    for name in ["saw", "square"] {
        let audio = settled(&format!("synth(\"{name}\").freq(2637);"));
        let folded = (10..120).map(|harmonic| (2637.0 * f64::from(harmonic) + RATE / 2.0) % RATE - RATE / 2.0);
        let aliases = folded.filter(|hz| hz.abs() < 16_000.0).map(|hz| amplitude(&audio, hz, RATE));
        let worst = decibels(aliases.fold(0.0, f64::max) / amplitude(&audio, 2637.0, RATE));
        assert!(worst < -70.0, "{name}: {worst:.1} dB");
    }
}

#[test]
fn each_filter_shapes_a_saw_as_its_formula_says() {
    let dry = settled("synth(\"saw\").freq(250).gain(0.1);");
    for (cutoff, resonance) in [(400.0, 0.0), (1000.0, 1.0), (5000.0, 0.6)] {
        let calls = [
            (format!("lowpass({cutoff}, {resonance})"), 0),
            (format!("filter(1, {cutoff}, {cutoff}, {resonance})"), 0),
            (format!("bandpass({cutoff}, {resonance})"), 1),
            (format!("highpass({cutoff}, {resonance})"), 2),
        ];
        for (call, zeros) in calls {
            let wet = settled(&format!("synth(\"saw\").freq(250).gain(0.1).{call};"));
            for hz in [250.0, 500.0, 1000.0, 2000.0, 5000.0, 10_000.0] {
                // The analogue two-pole filter, under the bilinear transform.
                let ratio = (PI * hz / RATE).tan() / (PI * cutoff / RATE).tan();
                let damping = SQRT_2 * (1.0 - resonance) + 0.05 * resonance;
                let expected =
                    [1.0, damping * ratio, ratio * ratio][zeros] / (1.0 - ratio * ratio).hypot(damping * ratio);
                let error = decibels(amplitude(&wet, hz, RATE) / amplitude(&dry, hz, RATE) / expected);
                assert!(error.abs() < 0.05, "{call} at {hz} Hz: {error:.3} dB");
            }
        }
    }
}

/// The voice is quiet, so that the limiter cannot hide a blow-up. A Q of 20 can raise a harmonic twenty times.
#[test]
fn filters_stay_stable_when_the_cutoff_jumps_on_every_tick() {
    for filter in ["lowpass", "highpass", "bandpass"] {
        for rate in [60, 1000] {
            let cutoff = "choose([-5, 20, 440, 5000, 23999, 1000000])";
            let audio = settled(&format!("rate({rate}); synth(\"saw\").freq(110).gain(0.01).{filter}({cutoff}, 1);"));
            assert!((1e-4..20.0 * 0.01 * SINE).contains(&peak(&audio).into()), "{filter}: {}", peak(&audio));
        }
    }
}

/// A cut in one of these tones is a step of up to 0.25. Their own curvature is under 0.0007.
#[test]
fn changing_retriggering_and_stealing_make_no_click() {
    for code in [
        r#"synth(["sine", "fm"][t / 7]).freq(170).fm(1, 0.3);"#,
        r#"if t % 14 < 7 { synth("sine").freq(170); } else { synth("sine").freq(233).time(1/19).shape(3, 900); }"#,
        r#"synth(["sine", "fm"]).time(1/19).freq([170, 233, 99]).fm(1, 0.3).shape(2, 5000);"#,
        r#"synth("sine").trigger(chance(0.4)).freq(rand(90, 230)).shape(2, 5000);"#,
        r#"rate(1000); synth("sine").trigger(t % 7 == 0).freq(170).shape(2, 5000);"#,
        r#"synth("sine").time(1/19).note(spread(10), 0).chord([0, 10, 20]).shape(5, 20000).gain(0.35);"#,
    ] {
        let mut rig = Rig::solo(code);
        let audio = &rig.play(3.0).audio[0];
        assert!(peak(audio) > 0.2 && roughness(audio) < 0.003, "{} in {code}", roughness(audio));
    }
}

#[test]
fn the_sidechain_is_whole_when_the_song_starts_and_fades_in_when_it_joins_later() {
    let text = scene(FLAT, &[("a", "synth(\"input\");")]);
    let (mut first, mut later) = (Rig::new(&text), Rig::new(&scene(FLAT, &[])));
    (first.input, later.input) = (vec![0.5; SECOND], vec![0.5; SECOND]);
    assert!(first.play(0.1).audio[0].iter().all(|sample| (sample - 0.5).abs() < 1e-6));
    let joined = &later.play(0.1).run(&text).play(0.1).audio[0];
    assert!(peak(joined) > 0.49 && roughness(joined) < 0.003);
}

#[test]
fn a_looped_drum_keeps_its_first_attack() {
    let onset = |code| peak(&Rig::solo(code).play(0.005).audio[0]);
    assert!(onset("sample(\"rim\");") >= onset("sample(\"rim\").time(1);"));
}

#[test]
fn pitches_past_nyquist_are_silent_and_do_not_fold_back() {
    for name in ["sine", "triangle", "saw", "square", "fm", "pluck"] {
        for pitch in ["freq(24000)", "freq(47000)", "freq(0)", "pitch(150)", "note(0, 40)"] {
            assert_eq!(peak(&settled(&format!("synth(\"{name}\").time(1/8).{pitch};"))), 0.0, "{name} {pitch}");
        }
    }
}

#[test]
fn values_out_of_range_sound_as_the_nearest_in_range() {
    for (wild, tame) in [
        ("shape(5, -80)", "shape(5, 0)"),
        ("gain(-1)", "gain(0)"),
        ("lowpass(-200, 7)", "lowpass(10, 1)"),
        ("highpass(1000000)", "highpass(23600)"),
        ("drive(-3)", "drive(0)"),
        ("delay(-1/8)", "gain(1)"),
        ("delay(1/8, 5)", "delay(1/8, 0.99)"),
        ("filter(-1)", "filter(1/256)"),
        ("reverb(1, -2)", "reverb(1, 0.1)"),
    ] {
        let play = |call| settled(&format!("synth(\"saw\").time(1/8).note(0, 1).{call};"));
        assert!(play(wild) == play(tame), "{wild}");
    }
}

#[test]
fn a_step_of_no_length_or_less_is_refused_with_its_reason() {
    for call in ["time(0)", "time(-1/4)", "time([1/4, 0])", "time(1/4).beat([1], -1)"] {
        let text = scene(FLAT, &[("a", &format!("synth(\"saw\").{call};"))]);
        let message = match Score::parse(&text) {
            Err(problems) => problems[0].to_string(),
            Ok(_) => Rig::new(&text).play(0.1).errors()[0].to_string(),
        };
        assert!(message.contains("a length is above 0"), "{call}: {message}");
    }
}
