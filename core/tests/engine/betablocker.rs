//! Threads on a heap terrain, and the `betablocker` synth.

use std::f64::consts::PI;

use wavefolk_core::engine::{Midi, Score};

use crate::rig::*;

const FIGURE_6: &str = "23 23 13 22 7 12 17 20 12 23 23 5 0 7 12 3";
/// As the paper lists them.
const ITS_NOTES: [u8; 34] = [
    0, 0, 232, 255, 23, 1, 232, 254, 13, 2, 242, 253, 22, 3, 233, 252, 7, 4, 248, 251, 12, 5, 243, 250, 17, 6, 238,
    249, 20, 7, 235, 248, 12, 8,
];
/// Frames in a sixteenth note.
const STEP: usize = 6000;

fn on_heap(heap: &str, agents: &[(&str, &str)]) -> String {
    scene(&format!("{FLAT}[terrain]\nheap = '{heap}'"), agents)
}

/// A second of the synth, once it has settled.
fn sound(calls: &str) -> Vec<f32> {
    let mut rig = Rig::solo(&format!("synth(\"betablocker\").{calls};"));
    assert_eq!(rig.play(1.5).errors(), [] as [&_; 0]);
    rig.audio[0].split_off(24_000)
}

#[test]
fn figure_6_plays_the_papers_34_notes_as_a_scene_and_as_the_preset() {
    let text = on_heap(FIGURE_6, &[("a", "every(1/16); cpu(0); synth(\"saw\");")]);
    let mut rig = Rig::new(&text);
    assert_eq!(rig.play_frames(100 * STEP).notes("a"), ITS_NOTES.map(f64::from));
    assert_eq!(rig.frames("a")[..6], [0, 1, 7, 8, 12, 13].map(|step| step * STEP));

    let mut preset = Rig::new(wavefolk_core::presets::find("figure-6").unwrap().text);
    assert_eq!(preset.play(15.0).notes("thread")[..34], ITS_NOTES.map(f64::from));
}

#[test]
fn a_thread_stands_on_its_program_counter_and_counts_from_where_it_started() {
    let text = on_heap("46: INC NOP PSHL 7 JMP 1", &[("a", "every(1/16); cpu(46); print(floor(x) + 16 * floor(y));")]);
    assert_eq!(Rig::new(&text).play_frames(6 * STEP).printed("a"), [47.0, 48.0, 50.0, 47.0, 48.0, 50.0]);
}

#[test]
fn threads_share_the_heap_each_at_its_own_pace_and_paint_writes_to_it() {
    let text = on_heap(
        "PSHL 60 NOTE JMP 0  PIP -4 JMP 0",
        &[
            ("player", "synth(\"sine\"); every(1/12); cpu(0);"),
            ("riser", "every(1/4); cpu(5);"),
            ("hand", "every(1/4); if t == 5 { paint(1, 0, 256 + 40); }"),
        ],
    );
    // The player reads its note on each beat, before the riser adds 1 on every other one.
    let notes = Rig::new(&text).play(4.0).notes("player");
    assert_eq!(notes, [60.0, 61.0, 61.0, 62.0, 62.0, 63.0, 40.0, 41.0]);
}

#[test]
fn vox_picks_a_sound_and_plays_it_at_the_last_pitch() {
    let code = "every(1/4); cpu(0); synth([\"sine\", \"saw\"]).shape(5, 400);";
    let mut rig = Rig::new(&on_heap("PSHL 69 NOTE PSHL 3 VOX PSHL 69 NOTE", &[("a", code)]));
    assert_eq!(rig.play(3.0).notes("a"), [69.0; 3]);
    let octave = |beat: usize| {
        let note = &rig.audio[0][beat * 24_000..][..12_000];
        amplitude(note, 880.0, RATE) / amplitude(note, 440.0, RATE)
    };
    assert_near(&[1, 3, 5].map(octave), &[0.0, 0.5, 0.5], 0.02);
}

#[test]
fn a_byte_beyond_hearing_sounds_and_is_sent_in_another_octave() {
    for (byte, note) in [(9, 45), (69, 69), (249, 81)] {
        let code = "every(1/4); cpu(0); synth(\"sine\").midi(1);";
        let mut rig = Rig::new(&on_heap(&format!("PSHL {byte} NOTE"), &[("a", code)]));
        let hz = 440.0 * ((f64::from(note) - 69.0) / 12.0).exp2();
        assert!(amplitude(&rig.play(1.0).audio[0][24_000..30_000], hz, RATE) > 0.03, "{byte}");
        assert!(
            rig.log.iter().any(|it| matches!(it.what, What::Midi(Midi::NoteOn { note: sent, .. }) if sent == note))
        );
    }
}

#[test]
fn the_snippet_can_map_a_threads_pitch_itself() {
    let text = on_heap("PSHL 200 NOTE", &[("a", "synth(\"sine\").note(cpu(0) % 12, 2);")]);
    assert_eq!(Rig::new(&text).play(0.1).notes("a"), [68.0]);
}

#[test]
fn a_thread_and_its_heap_go_on_through_a_run_and_start_again_with_the_transport() {
    let text = |synth| on_heap(FIGURE_6, &[("a", &format!("every(1/16); cpu(0); synth(\"{synth}\");"))]);
    let mut rig = Rig::new(&text("saw"));
    rig.play(2.01).run(&text("sine")).play(10.4);
    rig.transport.playing = false;
    rig.play(0.1).seek(0.0).transport.playing = true;
    assert_eq!(rig.play(12.4).notes("a"), ITS_NOTES.map(f64::from).repeat(2));
}

#[test]
fn mistakes_are_named() {
    let fault = |code| Rig::solo(code).play(0.1).errors()[0].message.clone();
    assert!(fault("cpu(0);").contains("[terrain]"));
    assert!(fault("synth(\"betablocker\").program(spread(257));").contains("256 bytes, not 257"));
    assert!(fault("synth(\"betablocker\").share(8);").contains("0 to 7, not 8"));
    let typo = scene("", &[("a", "synth(\"betablocker\").program(\"ORG INK JMP 1\");")]);
    assert!(Score::parse(&typo).unwrap_err()[0].message.contains("did you mean `INC`"));
}

#[test]
fn the_papers_waves_have_their_pitch_and_shape_with_no_dc_and_no_aliases() {
    // The voice's level is 0.28 for a byte's swing of 127 either way.
    let saw = sound("program(\"ORG INC JMP 1\").freq(512 * 110)");
    let expected = [1.0, 2.0, 3.0].map(|harmonic| 0.28 * 128.0 / 127.0 * 2.0 / PI / harmonic);
    assert_near(&[110.0, 220.0, 330.0].map(|hz| amplitude(&saw, hz, RATE)), &expected, 0.002);
    assert!(amplitude(&saw, 0.0, RATE) < 1e-4);
    assert!(difference(&[saw], &[sound("pitch(45)")]) < -80.0);

    let square = sound("program([1, 17, 3, 1]).freq(4 * 2637)");
    let lines = [2637.0, 2.0 * 2637.0, 3.0 * 2637.0].map(|hz| amplitude(&square, hz, RATE));
    assert_near(&lines, &[1.0, 0.0, 1.0 / 3.0].map(|share| share * 0.28 * 127.5 / 127.0 * 4.0 / PI), 0.015);
    for harmonic in [13.0, 15.0, 17.0] {
        assert!(amplitude(&square, RATE - harmonic * 2637.0, RATE) < 1e-3 * lines[0]);
    }
}

#[test]
fn probes_hear_the_depths_of_the_stack_and_the_counter() {
    // The saw runs under a constant, which is pushed and popped again: 4 steps to each of its 256.
    let under = "program(\"INC PSHL 0 POP 99 JMP 0\").freq(1024 * 100)";
    let level = |calls: &str| amplitude(&sound(calls), 100.0, RATE) / (0.28 * 2.0 / PI);
    let levels = ["0", "1", "2"].map(|depth| level(&format!("{under}.probe({depth})")));
    assert_near(&levels, &[0.75, 0.25, 0.0], 0.02);
    assert_near(&[level("program(\"NOP\").freq(256 * 100).probe(0, 1)")], &[1.0], 0.02);
}

#[test]
fn a_modulator_moves_the_rate_and_the_level() {
    // The top of its stack is 255 for half a second, then 0.
    let halves = |depths: &str| {
        let signal = sound(&format!("program(\"NOT JMP 0  8: NOT JMP 0\").freq(4000).modulator(8, 4, {depths})"));
        [signal[25_000..47_000].to_vec(), signal[1000..23_000].to_vec()]
    };
    let [high, low] = halves("1, 0");
    assert!(amplitude(&high, 1000.0 * (128.0f64 / 127.0).exp2(), RATE) > 0.3 && amplitude(&low, 500.0, RATE) > 0.3);
    let [high, low] = halves("0, 0.75").map(|half| amplitude(&half, 1000.0, RATE));
    assert_near(&[low / high], &[0.25], 0.01);
}

#[test]
fn voices_threads_and_paint_meet_on_a_shared_heap() {
    // A saw that climbs by the byte at address 9, in 3 steps.
    let saw = |heap| format!("synth(\"betablocker\").program(\"PSH 9 ADD JMP 0\").share({heap}).freq(768 * 50);");
    let writer = |heap| format!("synth(\"betablocker\").program(\"PSHL 4 POP -7 JMP 0\").share({heap}, 16).gain(0);");
    for (heap, other, sounds) in [(1, writer(1), true), (1, writer(2), false), (0, "paint(9, 0, 4);".into(), true)] {
        let mut rig = Rig::new(&on_heap("", &[("saw", &saw(heap)), ("other", &other)]));
        assert_eq!(amplitude(&rig.play(1.0).audio[0][24_000..], 200.0, RATE) > 0.1, sounds, "{other}");
    }
    let mut rig = Rig::new(&on_heap("", &[("writer", &writer(0)), ("a", "if t == 9 { print(cell(9, 0)); }")]));
    assert_eq!(rig.play(0.2).printed("a"), [4.0]);
}

#[test]
fn random_heaps_follow_their_seed_and_the_scenes() {
    let fill = |head: &str, seed: &str| {
        let code = format!("synth(\"betablocker\").random_fill({seed}).probe(0, 0.5).freq(9000);");
        Rig::new(&scene(&format!("{head}\n{FLAT}"), &[("a", &code)])).play(0.1).audio.remove(0)
    };
    assert!(fill("", "") == fill("", "0") && fill("", "0") != fill("", "1") && fill("", "0") != fill("seed = 2", "0"));
}

#[test]
fn ordinary_sentences_sound() {
    for text in ["hello world", "The quick brown fox jumps over the lazy dog.", "Computation is odd.", "Grüße aus Köln"]
    {
        assert!(peak(&sound(&format!("program(\"{text}\").freq(8000)"))) > 0.05, "{text}");
    }
}

#[test]
fn machines_on_one_heap_sound_the_same_at_any_block_size_and_through_a_run() {
    let voice = "synth(\"betablocker\").time(1/(13 + i)).random_fill().share(0, 40 * i).probe(0, 0.3)
        .freq(9000 + 40000 * i).modulator(9, 300, 1, 0.5).gain(0.3);";
    let text = on_heap(FIGURE_6, &[("voices\ncount = 4", voice), ("thread", "rate(333); cpu(0);")]);
    let (mut plain, mut other) = (Rig::new(&text), Rig::new(&text));
    other.block = 37;
    other.play(0.4).run(&text).play(0.6);
    assert!(peak(&plain.play(1.0).audio[0]) > 0.01 && difference(&plain.audio, &other.audio) < -120.0);
}
