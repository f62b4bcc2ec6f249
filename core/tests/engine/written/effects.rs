//! `.fx`, and each built-in effect against its formula.

use std::f64::consts::{PI, TAU};

use super::{decibels, frames, part, sound};
use crate::rig::*;

/// The input through a chain of calls.
fn through(chain: &str, input: &[f64]) -> Vec<f32> {
    let mut rig = Rig::solo(&format!("{OWN}synth(\"input\"){chain};"));
    rig.input = input.iter().map(|sample| *sample as f32).collect();
    rig.play_frames(input.len());
    rig.audio.remove(0)
}

const OWN: &str = "fn smooth(sound, k) { state.y += k * (sound - state.y); state.y }
                   fn plus(sound, offset) { sound + offset }
                   fn times(sound, factor) { sound * factor }
                   fn repeats(sound) { state.y = sound + 0.5 * delayed(state.y, 0.05); state.y }\n";

fn tone(hz: f64, level: f64, seconds: f64) -> Vec<f64> {
    (0..frames(seconds)).map(|frame| level * (TAU * hz * frame as f64 / RATE).sin()).collect()
}

fn two_tones() -> Vec<f64> {
    tone(310.0, 0.1, 0.1).iter().zip(tone(1130.0, 0.1, 0.1)).map(|(a, b)| a + b).collect()
}

/// Checks a chain against a formula of the time and the input, from a time on. The residue is against a voice's level.
#[track_caller]
fn assert_nulls(chain: &str, input: &[f64], from: f64, under: f64, mut formula: impl FnMut(f64, f64) -> f64) {
    let heard = through(chain, input);
    let wanted = Vec::from_iter(input.iter().enumerate().map(|(frame, sample)| formula(frame as f64 / RATE, *sample)));
    let errors = heard.iter().zip(&wanted).skip(frames(from)).map(|(heard, wanted)| (f64::from(*heard) - wanted).abs());
    let residue = decibels(errors.fold(0.0, f64::max) / 0.25);
    assert!(residue < under && peak(&heard) > 0.01, "{chain}: {residue} dB");
}

#[test]
fn a_written_filter_nulls_against_its_difference_equation() {
    let mut y = 0.0;
    assert_nulls(".fx(\"smooth\", 0.05)", &two_tones(), 0.0, -110.0, |_, x| {
        y += 0.05 * (x - y);
        y
    });
}

#[test]
fn effects_run_in_the_order_written_after_the_built_in_chain() {
    let input = two_tones();
    assert_nulls(".fx(\"plus\", 0.1).fx(\"times\", 2)", &input, 0.0, -110.0, |_, x| (x + 0.1) * 2.0);
    assert_nulls(".fx(\"times\", 2).fx(\"plus\", 0.1).fx(\"times\", 0.5)", &input, 0.0, -110.0, |_, x| x + 0.05);
    // A high-pass after it would take the offset away.
    assert_nulls(".fx(\"plus\", 0.1).highpass(5000).gain(0)", &input, 0.0, -110.0, |_, _| 0.1);
    let (mut first, mut second) = (0.0, 0.0);
    assert_nulls(".fx(\"smooth\", 0.5).fx(\"smooth\", 0.2)", &input, 0.0, -110.0, |_, x| {
        first += 0.5 * (x - first);
        second += 0.2 * (first - second);
        second
    });
}

#[test]
fn a_tail_rings_on_after_the_note() {
    let heard = sound(&format!("{OWN}synth(\"sine\").time(1).freq(1000).shape(2, 20).fx(\"repeats\");"), 0.4);
    let echoes =
        [0, 1, 7].map(|echo| f64::from(peak(part(&heard, 0.05 * f64::from(echo), 0.05 * f64::from(echo + 1)))));
    assert_near(&[echoes[1] / echoes[0], echoes[2] / echoes[0]], &[0.5, 0.5f64.powi(7)], 1e-3);
}

#[test]
fn a_panned_voice_and_its_reverb_go_through_the_effect() {
    let play = |calls: &str| {
        let code = format!("{OWN}y = h/2 - 1; sample(\"snare\").time(1/16).pan(0.7).reverb([0.2, 0.2], 1){calls};");
        Rig::new(&upgraded(&scene("[law]\nkind = 'flat'", &[("a", &code)]))).play(0.2).audio.clone()
    };
    let halved = play(".fx(\"times\", 0.5)");
    assert!(difference(&halved, &play(".gain(0.5)")) < -100.0 && peak(&halved[1]) > 1.5 * peak(&halved[0]));
}

#[test]
fn an_effect_comes_and_goes_without_a_click() {
    let code = format!(
        "{OWN}let voice = synth(\"sine\").freq(100);\nif secs > 0.1 && secs < 0.2 {{ voice.fx(\"times\", -1); }}"
    );
    let (heard, plain) = (sound(&code, 0.3), sound("synth(\"sine\").freq(100);", 0.3));
    let signs = [0.0525, 0.1525, 0.2525].map(|time| f64::from(heard[frames(time)] / plain[frames(time)]));
    assert_near(&signs, &[1.0, -1.0, 1.0], 1e-4);
    assert!(roughness(&heard) < 3.0 * roughness(&plain));
}

#[test]
fn chorus_adds_two_copies_whose_delays_sway() {
    let at = |time: f64| 0.2 * (TAU * 300.0 * time).sin();
    assert_nulls(".fx(\"chorus\", 4, 0.5, 0.4)", &tone(300.0, 0.2, 0.15), 0.025, -80.0, |time, x| {
        let turn = TAU * 4.0 * time;
        0.6 * x + 0.4 * (at(time - 0.011 - 0.002 * turn.sin()) + at(time - 0.017 - 0.002 * turn.cos()))
    });
}

#[test]
fn phaser_is_six_all_passes_with_feedback() {
    let (mut held, mut wet) = ([0.0; 6], 0.0);
    assert_nulls(".fx(\"phaser\", 5, 0.7, 0.5)", &two_tones(), 0.0, -80.0, |time, x| {
        let warp = (PI * 800.0 * (1.4 * (TAU * 5.0 * time).sin()).exp2() / RATE).tan();
        let k = (warp - 1.0) / (warp + 1.0);
        wet = held.iter_mut().fold(x + 0.5 * wet, |input, held| {
            let out = k * input + *held;
            *held = input - k * out;
            out
        });
        0.6 * (x + wet)
    });
    // Each stage turns 800 Hz by a quarter, so six of them cancel it.
    assert!(peak(part(&through(".fx(\"phaser\", 1, 0, 0)", &tone(800.0, 0.2, 0.06)), 0.03, 0.06)) < 1e-4);
}

#[test]
fn comb_feeds_back_one_period_late() {
    let mut past = Vec::new();
    assert_nulls(".fx(\"comb\", 480, 0.6)", &two_tones(), 0.0, -80.0, |_, x| {
        past.push(x + past.len().checked_sub(100).map_or(0.0, |earlier| 0.6 * past[earlier]));
        0.8 * past[past.len() - 1]
    });
}

#[test]
fn crush_holds_and_rounds() {
    let mut held = 0.0;
    assert_nulls(".fx(\"crush\", 3, 12000)", &two_tones(), 0.0, -110.0, |time, x| {
        held = if frames(time).is_multiple_of(4) { (16.0 * x).round() / 16.0 } else { held };
        held
    });
}

/// The amplitude of a harmonic of a sine that has been through a curve, by its Fourier integral.
fn harmonic(curve: impl Fn(f64) -> f64, number: u32) -> f64 {
    let angles = (0..4096).map(|step| TAU * f64::from(step) / 4096.0);
    (angles.map(|angle| curve(angle.sin()) * (f64::from(number) * angle).sin()).sum::<f64>() / 2048.0).abs()
}

#[test]
fn fuzz_and_fold_have_the_harmonics_of_their_curves_and_no_aliases() {
    let fuzz = |x: f64| 0.2 * 20.0 * x / (1.0 + (20.0 * x).powi(2)).sqrt();
    let fold = |x: f64| 0.25 * (PI / 2.0 * 4.0 * x).sin();
    for (chain, curve) in [(".fx(\"fuzz\", 20)", &fuzz as &dyn Fn(f64) -> f64), (".fx(\"fold\", 4)", &fold)] {
        // Its harmonics and their aliases all lie on multiples of 100 Hz.
        let heard = through(chain, &tone(3100.0, 0.25, 0.07));
        let level = |hz: u32| amplitude(part(&heard, 0.02, 0.07), hz.into(), RATE);
        assert_near(
            &[1, 3, 5].map(|number| level(3100 * number)),
            &[1, 3, 5].map(|number| harmonic(curve, number)),
            0.003,
        );
        let alias = (100..20_000).step_by(100).filter(|hz| hz % 3100 != 0).map(level).fold(0.0, f64::max);
        assert!(
            decibels(alias / level(3100).max(level(9300))) < -80.0,
            "{chain}: {} dB",
            decibels(alias / level(3100))
        );
    }
}

#[test]
fn vowel_is_three_band_passes() {
    // Half way from e to i.
    let bands = [(400.0, 0.92, 1.0), (2065.0, 0.96, -1.0), (2745.0, 0.98, 0.7)];
    for hz in [400.0, 1000.0, 2065.0, 2745.0] {
        let (re, im) = bands.iter().fold((0.0, 0.0), |(re, im), (centre, resonance, level)| {
            let ratio = (PI * hz / RATE).tan() / (PI * centre / RATE).tan();
            let off = (ratio - 1.0 / ratio) / (2f64.sqrt() * (1.0 - resonance) + 0.05 * resonance);
            (re + level / (1.0 + off * off), im - level * off / (1.0 + off * off))
        });
        let heard = through(".fx(\"vowel\", 1.5)", &tone(hz, 0.1, 0.1));
        assert_near(&[amplitude(part(&heard, 0.06, 0.1), hz, RATE)], &[0.4 * f64::hypot(re, im)], 1e-4);
    }
}

#[test]
fn shift_moves_a_tone_by_its_interval() {
    // Half a window holds whole cycles of this tone, so the two heads agree and the result is one sine.
    for (semitones, hz) in [(12, 800.0), (-12, 200.0), (7, 599.323)] {
        let heard = through(&format!(".fx(\"shift\", {semitones})"), &tone(400.0, 0.2, 0.25));
        let levels = [hz, 400.0].map(|hz| amplitude(part(&heard, 0.11, 0.25), hz, RATE));
        assert_near(&levels, &[0.2, 0.0], 1e-3);
    }
}

#[test]
fn compress_follows_its_static_curve() {
    let nominal = decibels(0.25);
    let curve = |db: f64| if db > -30.0 { -30.0 + (db + 30.0) / 3.0 } else { db };
    for db in [-50.0, -20.0, nominal, -9.0] {
        let heard = through(".fx(\"compress\", -30, 3, 1, 50)", &vec![10f64.powf(db / 20.0); frames(0.04)]);
        assert_near(&[decibels(heard[frames(0.039)].into())], &[curve(db) + (nominal - curve(nominal)) / 2.0], 0.01);
    }
}

#[test]
fn duck_with_no_agent_dips_on_every_beat() {
    let heard = through(".fx(\"duck\")", &vec![0.2; frames(0.55)]);
    // At 120 bpm it is lowest after 10 ms, half way back after 155 ms and back after 300 ms.
    let levels = [0.01, 0.155, 0.3, 0.49, 0.51].map(|time| f64::from(heard[frames(time)]));
    assert_near(&levels, &[0.04, 0.12, 0.2, 0.2, 0.04], 1e-4);
}

#[test]
fn tremolo_is_a_raised_cosine() {
    assert_nulls(".fx(\"tremolo\", 20, 0.6)", &two_tones(), 0.0, -80.0, |time, x| {
        x * (0.7 + 0.3 * (TAU * 20.0 * time).cos())
    });
}
