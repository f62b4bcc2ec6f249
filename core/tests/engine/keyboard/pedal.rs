use wavefolk_core::engine::Command;

use super::*;

#[test]
fn the_pedal_holds_keys_that_are_up_until_it_is_lifted() {
    for (format, playing) in [(1, true), (2, true), (2, false)] {
        let rig = &mut rig(format, SINE);
        rig.transport.playing = playing;
        send(rig, &[on(0, 69), on(0, 76), on(1, 81)]);
        assert_sounds(send(rig, &[pedal(64), off(0, 69), off(1, 81)]), [69.0, 76.0]);
        assert_sounds(send(rig, &[pedal(63)]), [76.0]);
    }
}

#[test]
fn a_key_struck_again_under_the_pedal_takes_the_place_of_its_last_note() {
    for agent in ["a", "a\ncount = 3"] {
        let rig = &mut Rig::new(&upgraded(&scene(FLAT, &[(agent, &format!("x = w/2; y = h/2; {SINE}"))])));
        send(rig, &[pedal(127)]);
        for _ in 0..3 {
            send(send(rig, &[on(0, 69)]), &[off(0, 69)]);
        }
        assert_sounds(rig, [69.0]);
        assert_eq!(rig.notes("a"), [69.0; 3]);
    }
}

#[test]
fn the_pedal_holds_through_a_swap_a_start_and_all_notes_off() {
    let rig = &mut rig(2, SINE);
    rig.transport.playing = false;
    send(send(rig, &[on(0, 69), pedal(127)]), &[cc(0, 123, 0)]);
    assert_sounds(rig.run(&text(2, &format!("{SINE} mem.n += 1;"))), [69.0]);
    rig.transport.playing = true;
    assert_sounds(send(rig, &[]), [69.0]);
    assert_sounds(send(rig, &[pedal(0)]), []);
}

#[test]
fn nothing_hangs_on_a_pedal_whose_lifting_never_comes() {
    let endings: [fn(&mut Rig); 5] = [
        |rig| _ = send(rig, &[cc(0, 121, 0)]),
        |rig| _ = send(rig, &[cc(0, 120, 0)]),
        |rig| _ = rig.handle.send(Command::Panic),
        |rig| rig.engine.reset(),
        |rig| {
            rig.transport.playing = false;
            send(rig, &[]).transport.playing = true;
        },
    ];
    for ending in endings {
        let rig = &mut rig(2, SINE);
        send(send(rig, &[pedal(127), on(0, 69)]), &[off(0, 69)]);
        ending(rig);
        assert_sounds(send(rig, &[]), []);
    }
}

#[test]
fn the_pedal_holds_the_ring_of_keys_and_the_copies_that_keys_hatch() {
    let rig = &mut rig(2, "hatch_on_keys(); if key && !velocity { die(); } if !key { print(join(n, keys)); }");
    let latest = |rig: &mut Rig| rig.prints("a").pop().unwrap().1;
    assert_eq!(latest(send(send(rig, &[pedal(127), on(0, 60)]), &[off(0, 60)])), [2.0, 60.0]);
    assert_eq!(latest(send(rig, &[pedal(0)])), [1.0]);
}

#[test]
fn a_scene_of_format_1_that_reads_the_pedal_keeps_it_to_itself() {
    for (format, level) in [(1, 0.0), (2, 1.0)] {
        let rig = &mut rig(format, &format!("{SINE} if age > 0 {{ print(cc(64)); }}"));
        send(send(rig, &[pedal(127), on(0, 69)]), &[off(0, 69)]);
        assert_near(&levels(rig, [69.0]), &[level], 0.01);
        assert_eq!(rig.printed("a").last(), Some(&1.0));
    }
}
