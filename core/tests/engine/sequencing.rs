//! The sequencer. The worked examples are those of Hoogland, "Mercury: a live coding environment focussed on quick
//! expression for composing, performing and communicating" (2019), by section.

use crate::rig::*;

fn notes(head: &str, code: &str, seconds: f64) -> Vec<f64> {
    Rig::new(&scene(&format!("{head}\n{FLAT}"), &[("a", code)])).play(seconds).notes("a")
}

/// The hits on a grid of sixteenths, as the paper draws them.
fn drawing(rig: &Rig, agent: &str, steps: usize) -> String {
    let sixteenth = RATE * 15.0 / rig.transport.tempo.unwrap();
    let hit =
        |step: usize| rig.frames(agent).iter().any(|frame| (*frame as f64 - step as f64 * sixteenth).abs() <= 1.0);
    (0..steps).map(|step| if hit(step) { 'x' } else { '-' }).collect()
}

fn above(root: f64, intervals: &[i32]) -> Vec<f64> {
    intervals.iter().map(|interval| root + f64::from(*interval)).collect()
}

#[test]
fn section_2_2_a_voice_with_only_a_name_sounds() {
    let own_sound = ["sine", "triangle", "saw", "square", "noise", "fm", "pluck", "terrain", "grain"];
    let drums = ["kick", "snare", "hat", "clap", "tom", "rim"].map(|drum| format!("sample(\"{drum}\");"));
    for code in own_sound.map(|synth| format!("synth(\"{synth}\");")).iter().chain(&drums) {
        let mut rig = Rig::new(&scene(&format!("[terrain]\ncode = 'sin(x) + cos(y / 2)'\n{FLAT}"), &[("a", code)]));
        assert!(peak(&rig.play(0.5).audio[0]) > 0.03, "{code}");
    }
    assert_eq!(peak(&Rig::solo("x = 3;").play(0.5).audio[0]), 0.0);
}

#[test]
fn section_2_3_one_edit_of_the_prelude_sets_a_group() {
    let agents = [("a", "all(sample(\"kick\"));"), ("b", "synth(\"sine\").all();")];
    let text = |step: &str| {
        scene(&format!("prelude = 'const STEP = {step}; fn all(v) {{ v.time(STEP).gain(0.4) }}'\n{FLAT}"), &agents)
    };
    let mut rig = Rig::new(&text("1/16"));
    rig.play(0.45).run(&text("1/8")).play(0.55);
    for agent in ["a", "b"] {
        assert_eq!(drawing(&rig, agent, 8), "xxxxx-x-");
        assert!(rig.hits(agent).iter().all(|hit| hit.2 == 0.4));
    }
}

#[test]
fn sections_2_5_and_6_2_any_fraction_is_a_time() {
    let cases = [
        ("1/4", 500.0),
        ("1", 2000.0),
        ("4", 8000.0),
        ("5/13", 769.2308),
        ("3/8", 750.0),
        ("2/8", 500.0),
        ("5/6", 1666.6667),
    ];
    for (length, ms) in cases {
        let mut rig = Rig::solo(&format!("sample(\"hat\").time({length});"));
        rig.play(2.5 * ms / 1000.0);
        assert_times(&rig.frames("a"), [0.0, 48.0 * ms, 96.0 * ms], 1.0);
    }
}

#[test]
fn section_5_1_rings_wrap_and_notes_advance_only_on_a_hit() {
    assert_eq!(notes("", "synth(\"saw\").note([3, 7, 12]).time(1/16);", 0.85), above(36.0, &[3, 7, 12, 3, 7, 12, 3]));
    let mut rig = Rig::solo("synth(\"sine\").note([3, 7, 12]).beat([1, 0, 1]).time(1/16);");
    assert_eq!(drawing(rig.play(0.99), "a", 8), "x-xx-xx-");
    assert_eq!(rig.notes("a"), above(36.0, &[3, 7, 12, 3, 7]));
}

#[test]
fn section_5_1_a_reset_clears_both_counters() {
    let code = "synth(\"saw\").note([0, 3, 7]).time(1/4).beat(1, 1);";
    assert_eq!(notes("", code, 3.9), above(36.0, &[0, 3, 7, 0, 0, 3, 7, 0]));
    let mut rig = Rig::solo("synth(\"saw\").note([0, 3, 7]).time(1/16).beat([1, 0, 0], 1/4);");
    assert_eq!(drawing(rig.play(0.99), "a", 8), "x--xx--x");
    assert_eq!(rig.notes("a"), above(36.0, &[0, 3, 0, 3]));
}

#[test]
fn section_5_2_a_beat_is_a_probability() {
    let mut rig = Rig::solo("synth(\"sine\").beat([1, 0, 0.3, 0.2]).time(1/512).shape(0, 1);");
    let frames = rig.play(4000.0 / 64.0).frames("a");
    for (place, chance) in [1.0, 0.0, 0.3, 0.2].into_iter().enumerate() {
        let hits = frames.iter().filter(|frame| (**frame as f64 / 187.5).round() as usize % 4 == place).count() as f64;
        let deviation = f64::sqrt(4000.0 * chance * (1.0 - chance));
        assert!((hits - 4000.0 * chance).abs() <= 4.0 * deviation, "{hits} hits at a chance of {chance}");
    }
}

#[test]
fn section_5_3_random_holds_still_and_continues_one_stream() {
    let draws =
        |seed: u32, code: &str| Rig::new(&scene(&format!("seed = {seed}"), &[("a", code)])).play(0.1).prints("a");
    let whole = draws(8429, "print(random(8, 12));");
    assert!(whole.iter().all(|(_, ring)| *ring == whole[0].1) && whole.len() == 6);
    assert!(whole[0].1.iter().all(|note| (0.0..12.0).contains(note) && note.fract() == 0.0));
    assert_eq!(draws(8429, "print(join(random(3, 12), random(8, 12)));")[0].1[..8], whole[0].1);
    assert_ne!(draws(8430, "print(random(8, 12));")[0].1, whole[0].1);
}

#[test]
fn section_5_4_a_scale_moves_notes_then_adds_the_tonic() {
    let code = "synth(\"saw\").time(1/16).notes([0, 4, 7, 9]);";
    assert_eq!(notes("scale = 'minor D'", code, 0.45), above(36.0, &[2, 5, 9, 10]));
    assert_eq!(notes("scale = 'minor D'\ntranspose = -3", code, 0.45), above(33.0, &[2, 5, 9, 10]));
    assert_eq!(notes("scale = 'minor D'\ntranspose = -3", "synth(\"saw\").time(1).pitch(61);", 0.1), [61.0]);
}

#[test]
fn section_6_2_a_polyrhythm_with_probabilities_keeps_to_its_grids() {
    let agents = [("a", "sample(\"snare\").time(3/16).beat([1, 0.9, 0.2]);"), ("b", "sample(\"hat\").time(1/8);")];
    let mut rig = Rig::new(&scene(&format!("tempo = 100\n{FLAT}"), &agents));
    rig.play(35.5 * 0.15);
    assert_eq!(drawing(&rig, "b", 36), "x-".repeat(18));
    for (step, mark) in drawing(&rig, "a", 36).chars().enumerate() {
        assert!(if step % 9 == 0 { mark == 'x' } else { step % 3 == 0 || mark == '-' });
    }
}

#[test]
fn section_7_1_notes_have_an_interval_and_an_octave() {
    for (note, midi) in [("", 36.0), (".note(0, 0)", 36.0), (".note(0, 2)", 60.0), (".note(4, 0)", 40.0)] {
        assert_eq!(notes("", &format!("synth(\"saw\"){note}.time(1);"), 0.1), [midi]);
    }
    let melody = "synth(\"saw\").note([0, -1, -5, 0, 7, 12, 13, 12], 1).time(1/8);";
    assert_eq!(notes("", melody, 1.9), [48.0, 47.0, 43.0, 48.0, 55.0, 60.0, 61.0, 60.0]);
    let lead = "synth(\"square\").note(clone([0, 7, 12], 0, 12, 7, 4), 1).time(1/16);";
    assert_eq!(notes("scale = 'major C'", lead, 1.45), above(48.0, &[0, 7, 12, 12, 19, 24, 7, 14, 19, 4, 11, 16]));
    let mut rig = Rig::solo("synth(\"sine\").note(0, 2);");
    let middle_c = &rig.play(2.0).audio[0][4800..];
    assert!((amplitude(middle_c, 261.626, RATE) - 0.25).abs() < 1e-3);
}

#[test]
fn section_7_2_the_rumble_is_low_and_long() {
    let code =
        "synth(\"saw\").note(-4, 0).envelope(10, 10000).time(2).filter(2, 1500, 300, 0.5).drive(4).reverb(2, 9);";
    let mut rig = Rig::new(&scene(&format!("tempo = 80\n{FLAT}"), &[("a", code)]));
    assert_eq!(rig.play(6.5).hits("a"), [(0, 32.0, 1.0), (288_000, 32.0, 1.0)]);
    let (late, root) = (&rig.audio[0][144_000..240_000], 440.0 * (-37.0f64 / 12.0).exp2());
    assert!(amplitude(late, root, RATE) > 100.0 * amplitude(late, 100.0 * root, RATE) && peak(late) > 0.01);
}

#[test]
fn after_a_seek_a_pattern_plays_what_playing_through_would_have() {
    for beat in ["[1, 0, 1, 1, 0]", "[1, 0, 1, 1, 0], 3/4"] {
        let code = format!("synth(\"sine\").time(1/16).beat({beat}).note([0, 2, 3, 5, 7, 8, 10]).gain([1, 0.5]);");
        let through = Rig::solo(&code).play(12.0).hits("a");
        for start in [0.25, 5.1, 13.75] {
            let (mut rig, frame) = (Rig::solo(&code), (start * 24_000.0f64).round() as usize);
            rig.play(1.1).log.clear();
            let after = rig.seek(start).play(3.0).hits("a");
            let expected = through.iter().filter(|hit| (frame..frame + 144_000).contains(&hit.0));
            assert_eq!(after, expected.map(|hit| (hit.0 - frame + 52_800, hit.1, hit.2)).collect::<Vec<_>>());
        }
    }
}

#[test]
fn probabilities_are_keyed_on_the_step_and_on_no_other_agent() {
    let code = "sample(\"hat\").time(1/16).beat(0.5); x = rand(0, w);";
    let alone = Rig::solo(code).play(8.0).frames("a");
    assert!((16..48).contains(&alone.len()));
    let mut crowded = Rig::new(&scene(FLAT, &[("b", code), ("a", code)]));
    let later: Vec<_> = crowded.seek(8.0).play(4.0).frames("a").iter().map(|frame| frame + 192_000).collect();
    assert_eq!(later, alone.into_iter().filter(|frame| *frame >= 192_000).collect::<Vec<_>>());
    assert_ne!(crowded.frames("a"), crowded.frames("b"));

    let draws = |agents: &[(&str, &str)]| Rig::new(&scene(FLAT, agents)).play(0.2).prints("a");
    let code = "print([rand(), rand(2, 3), chance(0.5), choose([4, 5, 6])] + shuffle([1, 2, 3, 4]));";
    assert_eq!(draws(&[("a", code)]), draws(&[("b", code), ("a", code)]));
}

#[test]
fn offsets_and_rings_of_lengths_move_the_steps() {
    assert_eq!(drawing(Rig::solo("sample(\"hat\").time(1/4, 1/8);").play(1.0), "a", 8), "--x---x-");
    assert_eq!(drawing(Rig::solo("sample(\"hat\").time(1/4, -1/16);").play(1.0), "a", 8), "---x---x");
    assert_eq!(drawing(Rig::solo("sample(\"hat\").time([3/16, 1/16, 1/8]);").play(1.5), "a", 12), "x--xx-x--xx-");
    assert_eq!(Rig::solo("sample(\"hat\").time(1/8, [0, 1/48]);").play(1.0).frames("a"), [0, 14_000, 24_000, 38_000]);
}

#[test]
fn a_length_that_changes_on_every_tick_never_crowds_its_hits() {
    let frames = Rig::solo("sample(\"hat\").time(rand(1/16, 1/8));").seek(500.0).play(5.0).frames("a");
    assert!(frames.len() >= 10 && frames.windows(2).all(|pair| pair[1] - pair[0] >= 2999), "{frames:?}");
}

#[test]
fn a_trigger_hits_on_each_tick_where_it_holds_and_keeps_its_gain() {
    let mut rig = Rig::solo("synth(\"sine\").trigger(t % 30 == 0).gain(t % 30 == 0).pitch([69, 81]).shape(1, 2000);");
    assert_eq!(rig.play(1.1).hits("a"), [(0, 69.0, 1.0), (24_000, 81.0, 1.0), (48_000, 69.0, 1.0)]);
    assert!(peak(&rig.audio[0][4800..6000]) > 0.1);
}

#[test]
fn a_chord_sounds_all_its_notes_through_the_scale() {
    let code = "synth(\"sine\").time(1).note(9, 2).chord([0, 4, 7]).shape(1, 5000);";
    let mut rig = Rig::new(&scene(&format!("scale = 'major C'\n{FLAT}"), &[("a", code)]));
    assert_eq!(rig.play(0.5).notes("a"), [69.0, 72.0, 76.0]);
    let level = |hz| amplitude(&rig.audio[0], hz, RATE);
    assert!([440.0, 523.25, 659.26].into_iter().all(|hz| level(hz) > 0.05) && level(554.37) < 1e-3);
}

#[test]
fn a_snippet_can_layer_voices_and_choose_them_from_a_ring() {
    let mut rig = Rig::solo("synth(\"sine\").freq(500); synth(\"sine\").freq(800).gain(0.5);");
    rig.play(1.0);
    assert_near(&[500.0, 800.0].map(|hz| amplitude(&rig.audio[0][4800..], hz, RATE)), &[0.25, 0.125], 1e-3);

    let mut rig = Rig::solo("sample([\"kick\", \"hat\"]).time(1/2);");
    let (kick, hat) = rig.play(2.0).audio[0].split_at(48_000);
    assert!(roughness(hat) / peak(hat) > 4.0 * roughness(kick) / peak(kick));
}

#[test]
fn a_parameter_that_changes_between_ticks_glides() {
    let mut rig = Rig::solo("synth(\"sine\").freq(200).gain(t % 2);");
    // A step of the gain would be as rough as the sine is high, 0.25.
    assert!(roughness(&rig.play(1.0).audio[0]) < 0.002);
}

#[test]
fn a_hit_that_is_sounding_follows_its_parameters_and_the_ground() {
    let mut rig = Rig::solo("synth(\"sine\").time(4).shape(1, 60000).freq(if t < 30 { 500 } else { 800 });");
    let late = &rig.play(1.0).audio[0][30_000..];
    assert!(amplitude(late, 800.0, RATE) > 0.1 && amplitude(late, 500.0, RATE) < 1e-3);

    // The ground is flat, and so silent, on the right.
    let head = format!("[terrain]\ncode = 'if x < 12 {{ sin(x) }} else {{ 0 }}'\n{FLAT}");
    let code = "x = if t < 30 { 6 } else { 22 }; synth(\"terrain\").time(4).shape(1, 60000).orbit(3);";
    let mut rig = Rig::new(&scene(&head, &[("a", code)]));
    let audio = &rig.play(1.5).audio[0];
    assert!(peak(&audio[60_000..]) < 0.01 * peak(&audio[..24_000]));
}

#[test]
fn empty_rings_and_frequencies_past_nyquist_are_silent() {
    for voice in
        [".note([])", ".time([])", ".time(1/8).beat([])", ".chord([])", ".freq(30000)", ".pitch(1e9)", ".pitch(keys)"]
    {
        let mut rig = Rig::solo(&format!("synth(\"saw\"){voice};"));
        assert_eq!(peak(&rig.play(0.3).audio[0]), 0.0, "{voice}");
        assert!(rig.errors().is_empty(), "{voice}");
    }
}

#[test]
fn the_sounding_element_of_a_ring_is_lit() {
    let code = "synth(\"sine\").time(1/4).note([10, 20, 30]);";
    let mut rig = Rig::solo(code);
    rig.play(0.7);
    assert_eq!(rig.handle.snapshot().lights.iter().map(|light| &code[light.bytes.clone()]).collect::<Vec<_>>(), ["20"]);
}
