//! When snippets run, and what time they see.

use crate::rig::*;

fn frames(rig: &Rig) -> Vec<usize> {
    rig.prints("a").iter().map(|(frame, _)| *frame).collect()
}

#[test]
fn ticks_fall_on_their_exact_sample_at_any_rate() {
    for (sample_rate, hz) in [(48_000.0, 60.0), (44_100.0, 13.7), (22_050.0, 1000.0), (192_000.0, 7.0)] {
        let mut rig = Rig::at_rate(&scene(FLAT, &[("a", &format!("rate({hz}); print([t, secs, dt]);"))]), sample_rate);
        rig.play(49.5 / hz);
        assert_times(&frames(&rig), (0..50).map(|tick| f64::from(tick) * sample_rate / hz), 1.0);
        for ((_, values), tick) in rig.prints("a").iter().zip(0..) {
            assert_near(values, &[f64::from(tick), f64::from(tick) / hz, 1.0 / hz], 1e-9);
        }
    }
}

#[test]
fn the_worlds_rate_applies_until_the_snippet_sets_one() {
    let text = scene(&format!("[world]\nrate = 10\n{FLAT}"), &[("a", "if t == 2 { rate(4); } print(t);")]);
    let mut rig = Rig::new(&text);
    rig.play(0.8);
    assert_eq!(frames(&rig), [0, 4800, 9600, 21_600, 33_600]);
    assert_eq!(rig.printed("a"), [0.0, 1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn grid_ticks_count_from_the_start_of_the_song_wherever_playing_starts() {
    let mut rig = Rig::solo("every(1/4); print([t, beats]); sample(\"hat\").trigger(true);");
    rig.seek(8.5).play(1.0);
    assert_eq!(rig.prints("a"), [(0, vec![8.0, 8.5]), (12_000, vec![9.0, 9.0]), (36_000, vec![10.0, 10.0])]);
    assert_eq!(rig.frames("a"), [12_000, 36_000], "the tick that sets the agent up is no hit");
}

#[test]
fn a_tick_comes_before_the_step_on_its_sample_also_when_both_are_early() {
    for head in [FLAT, "[world]\ncell = 2"] {
        let mut rig = Rig::new(&scene(head, &[("a\nx = 1", "every(1/8); synth(\"sine\").time(1/8).pitch(60 + t);")]));
        rig.transport.tempo = Some(137.0);
        assert_eq!(rig.play(1.0).notes("a")[..5], [60.0, 61.0, 62.0, 63.0, 64.0]);
    }
}

#[test]
fn whole_beats_turn_over_on_the_beat() {
    let mut rig = Rig::solo("print(floor(beats));");
    rig.transport.tempo = Some(100.0);
    let expected: Vec<f64> = (0..600).map(|tick| f64::from(tick / 36)).collect();
    assert_eq!(rig.play(10.0).printed("a"), expected);
}

#[test]
fn a_loop_wrap_turns_time_back_and_keeps_the_world() {
    let mut rig = Rig::solo("rate(4); mem.runs += 1; print([t, mem.runs]);");
    rig.transport.cycle = Some((0.0, 1.0));
    let prints: Vec<_> = rig.play(1.0).prints("a").into_iter().map(|(_, values)| values).collect();
    assert_eq!(prints, [[0.0, 1.0], [1.0, 2.0], [0.0, 3.0], [1.0, 4.0]]);
}

#[test]
fn print_shows_numbers_rings_and_texts() {
    let mut rig = Rig::solo("rate(1); print(1/4); print([1, 2]); print(\"it's \\\"so\\\"\");");
    let printed: Vec<_> = rig.play(0.1).log.iter().map(|logged| logged.what.clone()).collect();
    assert_eq!(printed, [What::Print(vec![0.25]), What::Print(vec![1.0, 2.0]), What::Text("it's \"so\"".into())]);
    let texts: Vec<_> = rig.handle.reports().into_iter().map(|report| format!("{report:?}")).collect();
    assert!(texts[0].contains("0.25") && texts[1].contains("[1, 2]"), "{texts:?}");
}

#[test]
fn a_ring_indexed_by_beats_turns_over_on_each_triplet() {
    for (parts, index) in [(3, "beats * 3"), (3, "beats % 1 * 3"), (6, "beats * 6"), (7, "beats % 1 * 7")] {
        let mut rig = Rig::solo(&format!("every(1/4 / {parts}); print((0..{parts})[{index}]);"));
        let expected = Vec::from_iter((0..40 * parts).map(|tick| f64::from(tick % parts)));
        assert_eq!(rig.play(19.99).printed("a"), expected, "{index}");
    }
    let mut rig = Rig::solo("every(1/12); print(floor(beats * 3));");
    assert_eq!(rig.play(19.99).printed("a"), Vec::from_iter((0..120).map(f64::from)));
}
