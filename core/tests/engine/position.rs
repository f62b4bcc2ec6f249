//! In format 2 a step sees its own song position, and `bar` follows the host in both.

use proptest::prelude::*;

use crate::rig::{FLAT, RATE, Rig, assert_times, scene, seeded, upgraded};

/// Twelve cells from the listener.
const AWAY: &str = "a\nx = 4\ny = 16";

fn rig(head: &str, agents: &[(&str, &str)]) -> Rig {
    Rig::new(&upgraded(&scene(head, agents)))
}

/// The keys that go out as MIDI in so many beats.
fn keys(rig: &mut Rig, beats: f64) -> Vec<u8> {
    rig.play((beats - 0.01) * 60.0 / rig.transport.tempo.unwrap());
    rig.note_ons().iter().map(|(_, key)| *key).collect()
}

#[test]
fn a_downbeat_has_its_own_chord_at_any_distance() {
    let code = "synth(\"saw\").time(1).note([0, 5, 7, 3][beats / 4], 2).midi(1);";
    for agent in ["a", AWAY] {
        assert_eq!(keys(&mut rig("tempo = 128", &[(agent, code)]), 16.0), [60, 65, 67, 63]);
    }
    let released = &mut Rig::new(&scene("tempo = 128", &[(AWAY, code)]));
    assert_eq!(keys(released, 16.0), [60, 60, 65, 67], "format 1 sees the latest tick");
}

#[test]
fn a_drop_has_its_first_kick_and_a_break_no_extra_one() {
    for tempo in [97, 120, 124, 133, 174] {
        for (condition, length, first, count) in
            [("beats >= 8 && beats < 10", 1.0, 8.0, 2), ("beats > 8.3 && beats < 9", 1.0 / 3.0, 8.0 + 1.0 / 3.0, 2)]
        {
            let code = format!("rate(3);\nif {condition} {{ synth(\"sine\").time({length} / 4).midi(1); }}");
            let mut rig = rig(&format!("tempo = {tempo}"), &[(AWAY, &code)]);
            keys(&mut rig, 12.0);
            let beats = (0..count).map(|step| (first + f64::from(step) * length) * 60.0 * RATE / f64::from(tempo));
            assert_times(&Vec::from_iter(rig.note_ons().iter().map(|on| on.0)), beats, 1.0);
        }
    }
}

#[test]
fn steps_move_neither_mem_nor_chance_nor_paint_nor_mail() {
    let code = "mem.n += 1; world.sum += 1; p += 1; send(\"hello\", beats); if chance(0.02) && i == 0 { hatch(); }
        print([mem.n, rand(), world.sum, p, n, received(\"hello\")]);
        synth(\"sine\").time(1/32).note(beats % 12);";
    let text = scene("", &[(AWAY, code)]);
    assert_eq!(Rig::new(&upgraded(&text)).play(2.0).prints("a"), Rig::new(&text).play(2.0).prints("a"));
}

#[test]
fn a_step_sees_mem_chance_and_the_cell_as_its_tick_did() {
    let code = "mem.n += 1; let under = p; p = under + 1; world.k += 1; let unused = beats;
        synth(\"sine\").time(1/16).pitch((mem.n + under + world.k) % 40 + rand(30, 60));";
    let text = scene("tempo = 133", &[(AWAY, code)]);
    assert_eq!(Rig::new(&upgraded(&text)).play(3.0).hits("a"), Rig::new(&text).play(3.0).hits("a"));
}

#[test]
fn a_chord_that_comes_through_the_prelude_or_the_world_is_the_steps_own() {
    let head = "tempo = 131\nprelude = 'fn root(at) { [0, 5, 7, 3][at / 4] }'";
    let conductors = [
        "world.root = root(beats);",
        "every(1/16); world.root = root(beats);",
        "every(1); world.root = root(4 * mem.bar); mem.bar += 1;",
    ];
    let readers = [
        "synth(\"saw\").time(1).note(world.root, 2).midi(1);",
        "every(1); synth(\"saw\").trigger(true).note(world.root, 2).midi(1);",
    ];
    for (conductor, reader) in conductors.iter().flat_map(|conductor| readers.map(|reader| (conductor, reader))) {
        let mut rig = rig(&format!("{head}\n[world]\ncell = 3"), &[("conductor", conductor), (AWAY, reader)]);
        assert_eq!(keys(&mut rig, 16.0), [60, 65, 67, 63], "{conductor} {reader}");
    }
}

#[test]
fn the_next_tick_does_not_take_back_what_an_early_step_played() {
    let code = "synth(\"sine\").time(1).shape(1, 2000).freq([300, 600][bar]);";
    let mut far = rig("[world]\ncell = 3\n[listener]\nlayout = 'mono'", &[(AWAY, code)]);
    let after_the_bar_line = &far.play(2.1).audio[0][96_480..];
    let level = |hz| crate::rig::amplitude(after_the_bar_line, hz, RATE);
    assert!(level(600.0) > 100.0 * level(300.0), "{} and {}", level(600.0), level(300.0));
}

#[test]
fn bar_and_metre_follow_a_short_bar_in_both_formats() {
    let text = scene(FLAT, &[("a", "every(1/2); print([bar, metre]);")]);
    for mut rig in [Rig::new(&text), Rig::new(&upgraded(&text))] {
        for (start, length) in [(0.0, 4.0), (4.0, 2.0), (6.0, 4.0)] {
            rig.transport.bar = Some((start, length));
            rig.play(length / 2.0);
        }
        let seen = Vec::from_iter(rig.prints("a").into_iter().map(|(_, values)| values));
        assert_eq!(seen, [[0.0, 4.0], [0.5, 4.0], [1.0, 2.0], [2.0, 4.0], [2.5, 4.0]]);
    }
}

#[test]
fn midi_that_was_played_early_stays_on_the_grid_through_a_change_of_tempo() {
    let mut rig = Rig::new(&scene("[world]\ncell = 2", &[("a", "x = 2; y = 2; synth(\"sine\").time(1/16).midi(1);")]));
    rig.transport.tempo = Some(160.0);
    rig.play_frames(72_000).transport.tempo = Some(80.0);
    assert_eq!(rig.play(1.0).note_ons()[16..19].iter().map(|on| on.0).collect::<Vec<_>>(), [72_000, 81_000, 90_000]);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_downbeat_is_wrong_no_hit_is_lost_or_doubled_and_no_byte_depends_on_the_block(
        tempo in 70.0..200.0f64,
        cell in 0.01..3.0f64,
        cadence in prop_oneof![(1.0..400.0f64).prop_map(|hz| format!("rate({hz});")), (1..9).prop_map(|parts| format!("every(1/{parts});"))],
        eighths in 3..10usize,
        walks in any::<bool>(),
        block in 1..2000usize,
    ) {
        let motion = if walks { "x = 6 + 3 * sin(age);" } else { "" };
        let code = format!("{cadence} {motion} if bar >= 1 && bar < 3 {{ synth(\"saw\").time(1/8).pitch(60 + floor(bar)).shape(1, 50).midi(1); }}");
        let (metre, frames_per_beat) = (eighths as f64 / 2.0, 60.0 * RATE / tempo);
        let play = |block| {
            let mut rig = rig(&format!("tempo = {tempo}\n[world]\ncell = {cell}"), &[(AWAY, &code)]);
            let end = (3.4 * metre * frames_per_beat) as usize;
            while rig.frame < end {
                let beats = rig.frame as f64 / frames_per_beat;
                rig.seek(beats).transport.bar = Some(((beats / metre).floor() * metre, metre));
                rig.process(usize::min(block, end - rig.frame));
            }
            rig
        };
        let (odd, even) = (play(block), play(512));
        let steps = eighths..3 * eighths;
        let keys = Vec::from_iter(odd.note_ons().iter().map(|on| usize::from(on.1)));
        prop_assert_eq!(keys, Vec::from_iter(steps.clone().map(|step| 60 + step / eighths)));
        assert_times(&Vec::from_iter(odd.note_ons().iter().map(|on| on.0)), steps.map(|step| step as f64 / 2.0 * frames_per_beat), 1.0);
        prop_assert!(odd.audio == even.audio);
    }
}
