//! Notes with lengths, long delays and reverb sends, from the snippet to the ears.

use crate::rig::*;

const SECOND: usize = RATE as usize;

fn in_format(format: u32, head: &str, code: &str) -> Rig {
    Rig::new(&scene(head, &[("a", code)]).replacen("format = 1", &format!("format = {format}"), 1))
}

fn hertz(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

fn warnings(rig: &Rig) -> Vec<String> {
    let text = |logged: &Logged| if let What::Warning(it) = &logged.what { Some(it.to_string()) } else { None };
    rig.log.iter().filter_map(text).collect()
}

#[test]
fn a_note_of_a_pattern_sounds_for_its_length() {
    let mut rig = Rig::solo(r#"synth("sine").pitch("a4 ~").legato(0.5);"#);
    let audio = &rig.play(1.0).audio[0];
    assert!((peak(&audio[SECOND * 49 / 100..SECOND / 2]) - 0.25).abs() < 0.001);
    assert_eq!(peak(&audio[SECOND * 52 / 100..]), 0.0);
}

#[test]
fn an_adsr_holds_a_timed_note_for_its_step() {
    let mut rig = Rig::solo(r#"synth("sine").time(1/2).beat([1, 0]).pitch(69).adsr(5, 100, 0.5, 200);"#);
    let audio = &rig.play(1.5).audio[0];
    assert!((amplitude(&audio[SECOND / 2..SECOND], 440.0, RATE) - 0.125).abs() < 0.001);
    assert!(peak(&audio[SECOND * 11 / 10..]) > 0.02 && peak(&audio[SECOND * 12 / 10 + 1..]) == 0.0);
}

#[test]
fn a_new_chord_lets_the_old_one_ring() {
    let mut rig = Rig::solo(r#"synth("sine").time(1).pitch([48, 61]).chord([0, 7, 10, 14, 16]).shape(1500, 8000);"#);
    let audio = &rig.play(3.9).audio[0][3 * SECOND..];
    for note in [48, 55, 58, 62, 64, 61, 68, 71, 75, 77] {
        assert!(amplitude(audio, hertz(note.into()), RATE) > 0.05, "{note}");
    }
}

#[test]
fn a_long_delay_is_as_written_in_format_2_and_halved_with_a_warning_in_format_1() {
    let code = r#"synth("sine").time(16).freq(700).shape(2, 30).delay(2, 0.5);"#;
    for (format, seconds) in [(1, 4), (2, 8)] {
        let mut rig = in_format(format, &format!("tempo = 60\n{FLAT}"), code);
        let echo = rig.play(8.5).audio[0][SECOND..].iter().position(|sample| *sample != 0.0);
        assert_eq!(echo, Some((seconds - 1) * SECOND));
        let warned = warnings(&rig).iter().filter(|text| text.contains("a delay of 8 s")).count();
        assert_eq!(warned, usize::from(format == 1));
    }
}

#[test]
fn a_delay_past_the_limit_of_memory_is_halved_with_a_warning() {
    let mut rig = in_format(2, &format!("tempo = 60\n{FLAT}"), r#"synth("sine").time(1).delay(100);"#);
    assert!(warnings(rig.play(0.1)).iter().any(|text| text.contains("400 s") && text.contains("200 s")));
}

#[test]
fn each_hit_has_its_own_reverb_send_in_format_2() {
    let clap = r#"sample("clap").time(1, 3/4).reverb(0.6, 3);"#;
    let kick = r#"sample("kick").time(1);"#;
    for head in [FLAT, "[listener]\nx = 3\ny = 3"] {
        let play = |format, code: &str| std::mem::take(&mut in_format(format, head, code).play(3.0).audio);
        let (kicks, claps) = (play(2, kick), play(2, clap));
        let add = |(kick, clap): (&Vec<f32>, &Vec<f32>)| kick.iter().zip(clap).map(|(a, b)| a + b).collect();
        let sum = Vec::from_iter(kicks.iter().zip(&claps).map(add));
        let both = format!("{kick} {clap}");
        assert!(peak(&claps[0][SECOND * 5 / 2..]) > 1e-4);
        assert!(difference(&play(2, &both), &sum) < -100.0, "{}", difference(&play(2, &both), &sum));
        assert!(peak(&play(1, &both)[0][SECOND / 2..SECOND]) > 1e-4);
    }
}

#[test]
fn running_unchanged_code_with_sends_changes_no_sample() {
    let code = r#"synth("saw").pitch("c3 e3 g3").glide(40).unison(3).reverb("0 1"); sample("hat").time(1/8);"#;
    let text = scene("[listener]\nx = 3\ny = 3", &[("a", code)]).replacen("format = 1", "format = 2", 1);
    let mut swapped = Rig::new(&text);
    (0..8).for_each(|_| _ = swapped.play(0.25).run(&text));
    assert!(swapped.audio == Rig::new(&text).play(2.0).audio && peak(&swapped.audio[0]) > 0.001);
}

/// Hearing makes any difference in the last bit grow.
const CHAOTIC: &str = r#"format = 1
seed = 1031
tempo = 33
[world]
rate = 7
[law]
kind = "prism"
absorption = 30
[listener]
code = 'every(1/8); jump(rand(0, w), rand(0, h));'
[[agent]]
name = "ear"
code = 'walk(6); turn(500 * heard.level); every(1/64); synth("saw").freq(heard.centroid / 4);'
[[agent]]
name = "cloud"
count = 4
code = '''
x = w/2 + 10 * cos(secs * 3 + i); y = h/2 + 9 * sin(secs * 2);
if t % 14 < 9 { synth("grain").time(1/16).drive(5).filter(1/4); }
'''
"#;

#[test]
fn every_preset_gives_the_same_samples_at_any_block_size() {
    let presets = wavefolk_core::presets::ALL.iter().map(|preset| (preset.name, preset.text));
    let differs = |text: &str| {
        let play = |block| {
            let mut rig = Rig::new(text);
            rig.block = block;
            std::mem::take(&mut rig.play(3.0).audio)
        };
        let whole = play(512);
        [37, 100].into_iter().any(|block| play(block) != whole)
    };
    let failed = Vec::from_iter(presets.chain([("chaotic", CHAOTIC)]).filter(|it| differs(it.1)).map(|it| it.0));
    assert!(failed.is_empty(), "{failed:?}");
}
