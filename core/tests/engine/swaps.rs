//! Running new code while playing keeps what did not change.

use wavefolk_core::engine::When;

use crate::rig::*;

#[test]
fn running_unchanged_code_1000_times_changes_no_sample() {
    // With a listener that stands still, only the agent's own motion changes how early it plays.
    let flyer = scene("[world]\ncell = 1", &[("a", "x = 16 + 15 * sin(4 * secs); sample(\"hat\").time(1/64);")]);
    for text in [crate::mixing::busy_scene(), flyer] {
        let (mut left_alone, mut rerun, score) = (Rig::new(&text), Rig::new(&text), score(&text));
        for _ in 0..1000 {
            rerun.handle.run(&score, When::Now).unwrap();
            rerun.play_frames(149);
        }
        left_alone.block = 149;
        assert!(left_alone.play_frames(149_000).audio == rerun.audio);
        assert_eq!(left_alone.log, rerun.log);
    }
}

#[test]
fn editing_adding_and_reordering_agents_leaves_another_untouched() {
    let kept = (
        "kept\nslot = 5",
        "x = 16 + 9 * sin(secs); synth(\"saw\").time(1/16).note(random(5, 12)).delay(1/8).reverb(1);",
    );
    let mut alone = Rig::new(&scene("", &[kept]));
    let mut edited = Rig::new(&scene("", &[kept, ("b", "x += 1;")]));
    edited.play(0.3).run(&scene("", &[("c\ncount = 3", "y += heard.level;"), kept, ("b", "y += 1;")]));
    edited.play(0.3).run(&scene("", &[kept])).play(0.4);
    assert!(difference(&alone.play(1.0).audio, &edited.audio) < -120.0);
}

#[test]
fn position_mem_world_and_counters_carry_over() {
    let before =
        "mem.count += 1; world.sum += 2; x += 0.5; synth(\"sine\").time(1/32).beat([1, 0]).pitch([60, 61, 62]);";
    let after = "mem.other = 1; world.more = 1; print([mem.count, world.sum, x]); synth(\"saw\").time(1/32).pitch([70, 71, 72]);";
    let mut rig = Rig::solo(before);
    rig.play(0.16).run(&scene(FLAT, &[("a", after)])).play(0.1);
    assert_eq!(rig.prints("a")[0].1, [10.0, 20.0, 21.0]);
    assert_eq!(rig.notes("a"), [60.0, 61.0, 72.0, 70.0]);
}

#[test]
fn an_unedited_snippet_follows_the_names_the_prelude_and_the_seed_around_it() {
    let reader = ("a", "print([agent(\"b\").x, world.late, K, random(1, 1000000)[0]]);");
    let (b, c) = (("b\nx = 5", "world.late = 2;"), ("c\nx = 9", "world.early = 1;"));
    let mut rig = Rig::new(&scene("prelude = 'const K = 3;'", &[b, reader]));
    let before = rig.play(0.1).prints("a").pop().unwrap().1;
    // Both the agent and the shared number that it reads now have other numbers.
    rig.run(&scene("prelude = 'const K = 3;'", &[c, b, reader]));
    assert_eq!(rig.play(0.1).prints("a").pop().unwrap().1, [5.0, 2.0, 3.0, before[3]]);
    rig.run(&scene("prelude = 'const K = 4;'", &[c, b, reader]));
    assert_eq!(rig.play(0.1).prints("a").pop().unwrap().1, [5.0, 2.0, 4.0, before[3]]);
    rig.run(&scene("seed = 2\nprelude = 'const K = 4;'", &[c, b, reader]));
    assert_ne!(rig.play(0.1).prints("a").pop().unwrap().1[3], before[3]);
}

#[test]
fn what_the_code_no_longer_sets_returns_to_the_scene() {
    let mut rig = Rig::solo("rate(2); edges(\"clamp\"); friction(50);");
    rig.play(0.25).run(&scene(FLAT, &[("a", "if mem.set == 0 { vx = 40; mem.set = 1; } print([x, vx]);")])).play(0.51);
    assert_near(&rig.prints("a")[30].1, &[4.0, 40.0], 1e-6);
}

#[test]
fn a_new_start_in_the_scene_moves_the_agent() {
    let mut rig = Rig::solo("print(x);");
    rig.play(0.01).run(&scene(FLAT, &[("a\nx = 3", "print(x);")])).play(0.01);
    assert_eq!(rig.printed("a"), [16.0, 3.0]);
}

#[test]
fn no_edit_clicks() {
    let sine = "synth(\"sine\").freq(200);";
    let edits = [
        scene("", &[("a\nx = 9", "synth(\"sine\").freq(300).lowpass(900).delay(1/8).reverb(0.3);")]),
        scene("", &[("a\nx = 9", "synth(\"fm\").freq(200).fm(1, 0.1);")]),
        scene("", &[("a\nx = 9", "synth(\"sine\").freq(200).time(1/16).shape(5, 50);")]),
        scene("", &[("a\nx = 9", "")]),
        scene("", &[("a\nx = 30", sine)]),
        scene("", &[("a\nx = 9\ncount = 3", sine)]),
        scene("", &[("renamed\nx = 9", sine)]),
        scene("", &[]),
        scene("[law]\nkind = 'flat'", &[("a\nx = 9", sine)]),
        scene("[law]\nspeed = 40", &[("a\nx = 9", sine)]),
        scene("[world]\nwidth = 100\ncell = 1", &[("a\nx = 9", sine)]),
    ];
    for edit in edits {
        let plain = scene("", &[("a\nx = 9", sine)]);
        let mut rig = Rig::new(&plain);
        rig.play(0.2013).run(&edit).play(0.4017).run(&plain).play(0.4);
        // A cut in this sine is a step of up to 0.14.
        assert!(roughness(&rig.audio[0]) < 0.003, "{} in\n{edit}", roughness(&rig.audio[0]));
    }
}

#[test]
fn a_run_can_wait_for_the_next_beat_or_bar_and_plays_it() {
    for (when, old_hits) in [(When::NextBeat, 8), (When::NextBar, 16)] {
        let text = |pitch: u8| scene("", &[("a\nx = 0", &format!("synth(\"sine\").time(1/16).pitch({pitch});"))]);
        let mut rig = Rig::new(&text(60));
        rig.play(0.6).handle.run(&score(&text(72)), when).unwrap();
        let notes = rig.play(1.8).notes("a");
        assert_eq!(notes, [vec![60.0; old_hits], vec![72.0; 20 - old_hits]].concat());
    }
}

#[test]
fn a_run_just_before_a_start_is_whole_from_its_first_sample() {
    let text = crate::mixing::busy_scene();
    let mut used = Rig::new(&text.replace("saw", "square"));
    used.play(0.4).run(&text).engine.reset();
    used.audio.iter_mut().for_each(Vec::clear);
    assert!(used.seek(0.0).play(1.0).audio == Rig::new(&text).play(1.0).audio);
}
