//! A written synth is a voice like any other.

use wavefolk_core::engine::Midi;

use super::{decibels, frames, part, rms, sound};
use crate::rig::*;

const TONE: &str = "fn tone(freq, gate) { sine(freq) }\n";
/// Its output is its argument, at the level of a voice.
const LEVEL: &str = "fn level(freq, gate, value) { value * gate }\n";
const PAD: &str = "fn pad(freq, gate) { sine(freq) * adsr(gate, 5, 0, 1, 200) }\n";

#[test]
fn the_designs_example_plays() {
    let code = r#"
        fn acid(freq, gate, cutoff) {
            let env = adsr(gate, 2, 180, 0, 40);
            ladder(saw(freq), cutoff * 2 ** (3 * env), 0.8) * adsr(gate, 1, 0, 1, 30)
        }
        fn smooth(sound, k) { state.y += k * (sound - state.y); state.y }

        synth("acid", 200 + 20 * y).note("0 0 12 3").fx("smooth", 0.2).fx("chorus");"#;
    let mut rig = Rig::solo(code);
    rig.play(1.3);
    assert_eq!(rig.notes("a"), [36.0, 36.0, 48.0]);
    assert!(matches!(&rig.log[0].what, What::Note { source, length: Some(24_000), .. } if source == "acid"));
    let third = part(&rig.audio[0], 1.1, 1.3);
    assert!(amplitude(third, 130.81, RATE) > 0.01 && amplitude(third, 65.41, RATE) < 0.001);
}

#[test]
fn one_that_ignores_its_gate_sounds_as_the_built_in_one_does() {
    for chain in [
        ".freq(440)",
        ".pitch(\"c4 e4 ~ g4 c4 e4 ~ g4\")",
        ".chords(\"Cm7 F7 Cm7 F7 Cm7 F7 Cm7 F7\").adsr(20, 50, 0.5, 80)",
        ".time(1/16).note([0, 7], 2).shape(3, 90).lowpass(900).delay(1/32)",
    ] {
        let written = sound(&format!("{TONE}synth(\"tone\"){chain};"), 0.55);
        let built_in = sound(&format!("synth(\"sine\"){chain};"), 0.55);
        assert!(peak(&built_in) > 0.1);
        let residue = difference(&[written], &[built_in]);
        assert!(residue < -70.0, "{chain}: {residue} dB");
    }
}

#[test]
fn a_note_is_held_for_its_step_and_lasts_through_its_own_release() {
    let heard = sound(&format!("{PAD}synth(\"pad\").time(1).hold(1/16).freq(1000);"), 0.45);
    let level = |time: f64| f64::from(peak(part(&heard, time - 0.001, time + 0.001)));
    assert!((level(0.12) - 0.25).abs() < 0.003);
    // Half way down a parabola.
    assert!((level(0.225) - 0.0625).abs() < 0.003, "{}", level(0.225));
    assert_eq!(peak(part(&heard, 0.33, 0.45)), 0.0);

    let gate = sound(&format!("{LEVEL}synth(\"level\", 1).time(1/16).beat([1, 0]);"), 0.25);
    assert_eq!(gate.iter().filter(|sample| **sample > 0.2).count(), 6000);
    let triggered = sound(&format!("{LEVEL}synth(\"level\", 1).trigger(t == 0);"), 0.2);
    assert_eq!(triggered.iter().filter(|sample| **sample > 0.2).count(), 4800);
}

#[test]
fn a_note_that_would_never_die_away_is_faded() {
    let code = "fn plain(freq, gate) { sine(freq) * (0.5 + 0.5 * adsr(gate, 5, 0, 1, 20)) }
                synth(\"plain\").time(1).hold(1/32).freq(200);";
    let heard = sound(code, 0.5);
    assert!(peak(part(&heard, 0.1, 0.15)) > 0.1 && peak(part(&heard, 0.4, 0.5)) == 0.0);
    // Twice that of the sine itself.
    assert!(roughness(part(&heard, 0.1, 0.5)) < 0.25 * (std::f32::consts::TAU / 240.0).powi(2));
}

#[test]
fn an_argument_is_a_number_a_ring_or_a_pattern_and_a_hit_starts_at_its_own_value() {
    for call in ["[1, 2, 0.5]).time(1/16", "\"[1 2 0.5 1]*4\"", "seq(\"[2 4 1 2]*4\") / 2"] {
        let heard = sound(&format!("{LEVEL}synth(\"level\", {call}).legato(0.5);"), 0.3);
        let firsts = [0, 6000, 12_000].map(|frame| f64::from(heard[frame]));
        assert_near(&firsts, &[0.25, 0.5, 0.125], 1e-4);
    }
}

#[test]
fn an_argument_that_changes_between_ticks_is_smoothed() {
    let heard = sound(&format!("{LEVEL}rate(50);\nsynth(\"level\", if t < 3 {{ 1 }} else {{ 2 }});"), 0.12);
    assert_near(&[heard[frames(0.05)].into(), heard[frames(0.11)].into()], &[0.25, 0.5], 1e-4);
    // A straight line over the 960 frames of a tick.
    assert!(heard.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.25 / 950.0));
}

#[test]
fn keys_open_and_close_the_gate() {
    let mut rig = Rig::solo(&format!("{PAD}synth(\"pad\").keys();"));
    let on = |note| Midi::NoteOn { channel: 0, note, velocity: 1.0 };
    rig.midi = vec![(1000, on(69)), (1010, on(81)), (frames(0.15), Midi::NoteOff { channel: 0, note: 69 })];
    rig.play(0.5);
    let level = |from, hz| amplitude(part(&rig.audio[0], from, from + 0.1), hz, RATE);
    assert_near(
        &[level(0.04, 440.0), level(0.04, 880.0), level(0.4, 440.0), level(0.4, 880.0)],
        &[0.25, 0.25, 0.0, 0.25],
        0.005,
    );
    assert!(level(0.2, 440.0) > 0.04);
}

#[test]
fn unison_spreads_the_notes_and_a_glide_ties_them() {
    let heard = sound(&format!("{PAD}synth(\"pad\").freq(1000).unison(2, 1200);"), 0.15);
    let levels = [707.107, 1414.214].map(|hz| amplitude(part(&heard, 0.05, 0.15), hz, RATE));
    assert_near(&levels, &[0.25 / 2f64.sqrt(); 2], 0.002);

    let code = "fn pitch_of(freq, gate) { freq / 1000 * adsr(gate, 0, 200, 0.5, 5) }\nsynth(\"pitch_of\").time(1/8).freq([400, 1600]).glide(100);";
    let heard = sound(code, 0.4);
    // The envelope has not started again, and half way is an octave up.
    assert_near(&[heard[frames(0.3)].into(), heard[frames(0.39)].into()], &[0.125 * 0.8, 0.125 * 1.6], 0.002);
}

#[test]
fn the_gate_stays_open_through_tied_notes_whose_steps_are_no_whole_number_of_frames() {
    let code = format!("{LEVEL}synth(\"level\", 1).time(1/64).note([0, 3]).glide(10);");
    // A step is 1,353.4 frames, so two in five start a frame after the last gate has ended.
    let mut rig = Rig::new(&scene(&format!("tempo = 133\n{FLAT}"), &[("a", &code)]));
    assert!(rig.play(0.2).audio[0].iter().all(|sample| (sample - 0.25).abs() < 1e-4));
}

#[test]
fn a_function_comes_before_the_library_but_an_old_one_does_not_take_a_built_in_name() {
    let saw = sound("synth(\"saw\").note(0, 2);", 0.05);
    for old in ["fn saw() { 3 }", "fn saw(a, b) { fract(a / b) }", "fn saw(freq, gate) { synth(\"saw\").freq(freq) }"] {
        assert_eq!(sound(&format!("{old}\nsynth(\"saw\").note(0, 2);"), 0.05), saw, "{old}");
    }
    let tone = sound(&format!("{TONE}synth(\"tone\").note(0, 2);"), 0.05);
    for name in ["saw", "pluck", "bell", "kick"] {
        let code = format!("fn {name}(freq, gate) {{ sine(freq) }}\nsynth(\"{name}\").note(0, 2);");
        assert_eq!(sound(&code, 0.05), tone, "{name}");
    }
    let mut rig =
        Rig::new(&scene(&format!("prelude = '''\n{TONE}'''\n{FLAT}"), &[("a", "synth(\"tone\").note(0, 2);")]));
    assert_eq!(rig.play(0.05).audio[0], tone);
}

#[test]
fn one_pattern_can_name_written_and_built_in_synths() {
    let code = format!("{LEVEL}{TONE}synth(\"[level tone sine level]*4\", 2).freq(1000).legato(0.8);");
    let heard = sound(&code, 0.36);
    assert_near(&[0.02, 0.145, 0.27].map(|from| rms(part(&heard, from, from + 0.05))), &[0.5, 0.1768, 0.1768], 0.001);
}

#[test]
fn a_crowd_sounds_as_the_sum_of_its_copies_at_any_block_size() {
    let code = format!(
        "{PAD}fn soft(sound, k) {{ state.y += k * (sound - state.y); state.y }}
         synth(\"pad\").time(1/32, (i % 7) / 5000).freq([200, 250] + 100 * i).gain(0.05).lowpass(9000).fx(\"soft\", [0.9, 0.5]);"
    );
    let play = |keys: &str, code: &str, block| {
        let mut rig = Rig::new(&scene(FLAT, &[(&format!("a\n{keys}"), &format!("x = w/2; y = h/2;\n{code}"))]));
        rig.block = block;
        rig.play(0.1).audio.clone()
    };
    let crowd = play("count = 20", &code, 512);
    assert!(crowd == play("count = 20", &code, 37) && peak(&crowd[0]) > 0.05);
    let alone =
        (0..20).map(|id| play("", &code.replace("i %", &format!("{id} %")).replace("* i", &format!("* {id}")), 512));
    let sum = alone.reduce(|sum, one| vec![sum[0].iter().zip(&one[0]).map(|(a, b)| a + b).collect()]).unwrap();
    assert!(difference(&crowd, &[sum[0].clone()]) < -100.0);
}

#[test]
fn a_start_in_the_middle_of_a_long_note_is_chased() {
    let code = "fn swell(freq, gate) { state.up += 2 / sample_rate; sine(freq) * state.up * adsr(gate, 1, 0, 1, 9) }
                synth(\"swell\").pitch(\"a4\").fx(\"comb\");";
    let text = upgraded(&scene(FLAT, &[("a", code)]));
    let whole = Rig::new(&text).play(0.35).audio[0].clone();
    let mut late = Rig::new(&text);
    late.offline = true;
    late.seek(0.5).play(0.1);
    let (heard, wanted) = (part(&late.audio[0], 0.01, 0.1), part(&whole, 0.26, 0.35));
    let residue = difference(&[heard.to_vec()], &[wanted.to_vec()]);
    assert!(decibels(rms(wanted)) > -30.0 && residue < -100.0, "{residue} dB");
}

#[test]
fn a_sustain_past_1_is_cut_to_1_and_a_constant_can_be_called_as_in_rhai() {
    let played = |body: &str| sound(&format!("fn f(freq, gate) {{ {body} }}\nsynth(\"f\");"), 0.1);
    assert_eq!(played("sine(freq) * adsr(gate, 1, 10, 80, 10)"), played("sine(freq) * adsr(gate, 1, 10, 1, 10)"));
    assert_eq!(played("sin(2 * PI() * phasor(freq))"), played("sin(2 * PI * phasor(freq))"));
}
