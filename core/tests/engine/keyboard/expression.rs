use wavefolk_core::engine::Expression;

use super::*;

fn bend(channel: u8, value: f32) -> Midi {
    Midi::Bend { channel, value }
}

fn express(note: u8, kind: Expression, value: f32) -> Midi {
    Midi::Expression { channel: 0, note, kind, value }
}

fn registered(channel: u8, parameter: u8, value: u8) -> [Midi; 3] {
    [cc(channel, 101, 0), cc(channel, 100, parameter), cc(channel, 6, value)]
}

#[test]
fn the_wheel_bends_its_own_channel_by_two_semitones_unless_it_is_told_otherwise() {
    for format in [1, 2] {
        let rig = &mut rig(format, SINE);
        assert_sounds(send(send(rig, &[on(0, 69), on(1, 88)]), &[Midi::bend(0, 16_383)]), [71.0, 88.0]);
        assert_sounds(send(send(rig, &registered(0, 0, 7)), &[cc(0, 38, 50)]), [76.5, 88.0]);
        // This value is for an unregistered parameter.
        assert_sounds(send(rig, &[cc(0, 99, 0), cc(0, 6, 1), Midi::bend(0, 0)]), [61.5, 88.0]);
        assert_sounds(send(rig.run(&text(format, &SINE.replace(';', ".bend(12);"))), &[]).play(0.05), [57.0, 88.0]);
        assert_sounds(send(rig, &[cc(0, 121, 0)]), [69.0, 88.0]);
    }
}

#[test]
fn a_note_starts_as_it_is_bent_on_its_own_frame() {
    let play = |messages: &[Midi]| {
        let mut rig = rig(2, SINE);
        rig.midi = messages.iter().map(|message| (1001, *message)).collect();
        rig.play_frames(2000).audio.clone()
    };
    let plain = play(&[on(0, 71)]);
    assert!(difference(&plain, &play(&[bend(0, 1.0), on(0, 69)])) < -100.0 && plain[0][1001] != 0.0);
    assert!(difference(&plain, &play(&[on(0, 69), express(69, Expression::Tuning, 2.0)])) < -100.0);
}

#[test]
fn a_wheel_that_moves_in_steps_has_no_zipper_at_any_block_size() {
    let play = |block| {
        let mut rig = rig(2, &SINE.replace(';', ".pressure(0.5).timbre(8);"));
        let steps = (0..20).flat_map(|step| {
            let value = step as f32 / 20.0;
            [bend(0, value), Midi::Pressure { channel: 0, value }].map(|midi| (1000 + 481 * step, midi))
        });
        (rig.block, rig.midi) = (block, [(0, on(0, 57))].into_iter().chain(steps).collect());
        rig.play_frames(11_000).audio.remove(0)
    };
    let audio = play(512);
    let third = audio[900..].windows(4).map(|x| (x[0] - 3.0 * x[1] + 3.0 * x[2] - x[3]).abs()).fold(0.0, f32::max);
    // The tone alone gives 0.25 ω³, which is 8e-6. A step in pitch would give 4e-5, and one in level 1e-2.
    assert!(third < 2.5e-5, "{third}");
    assert!(audio == play(37));
}

#[test]
fn every_tuned_synth_bends() {
    for name in ["saw", "fm", "pluck", "own"] {
        let rig = &mut rig(2, &format!("fn own(freq, gate) {{ sine(freq) }} synth(\"{name}\").keys();"));
        let [before, after] = levels(send(send(rig, &[on(0, 81)]), &[bend(0, -1.0)]), [81.0, 79.0]);
        assert!(after > 0.05 && before < 0.01 * after, "{name}: {before}, {after}");
    }
}

#[test]
fn in_a_zone_each_note_has_its_own_bend_and_the_master_moves_all() {
    for (master, [one, other]) in [(0, [1, 2]), (15, [14, 13])] {
        let rig = &mut rig(1, SINE);
        send(send(rig, &registered(master, 6, 2)), &[on(one, 69), on(other, 69), on(7, 96)]);
        assert_sounds(send(rig, &[bend(one, 0.25)]), [81.0, 69.0, 96.0]);
        assert_sounds(send(rig, &[bend(master, 1.0)]), [83.0, 71.0, 96.0]);
        // Under the master's pedal a note keeps its bend, while its channel goes to the next.
        send(rig, &[cc(master, 64, 127), off(one, 69), off(other, 69), off(7, 96), bend(one, 0.0), on(one, 74)]);
        assert_sounds(rig, [83.0, 71.0, 76.0]);
        assert_sounds(send(rig, &[cc(master, 64, 0), cc(master, 123, 0)]), []);
    }
}

#[test]
fn a_snippet_can_ask_for_mpe_and_a_zone_outlasts_a_reset() {
    let asked = &mut rig(2, r#"mpe(); synth("sine").keys(1);"#);
    assert_sounds(send(asked, &[bend(15, 0.25), on(15, 69)]), [81.0]);
    let told = &mut rig(2, SINE);
    send(send(told, &registered(0, 6, 15)), &registered(3, 0, 24)).engine.reset();
    assert_sounds(send(told, &[bend(5, 0.5), on(5, 69)]), [81.0]);
}

#[test]
fn pressure_volume_and_timbre_shape_their_own_note() {
    let rig = &mut rig(2, &SINE.replace(';', ".pressure(0.8);"));
    send(rig, &[on(0, 69), on(0, 76), on(0, 84)]);
    send(rig, &[express(69, Expression::Pressure, 0.5), express(76, Expression::Volume, 2.0)]);
    assert_near(&levels(rig, [69.0, 76.0, 84.0]), &[0.6, 0.4, 0.2], 0.01);

    let rig = &mut super::rig(2, &SINE.replace(';', ".timbre(4);"));
    send(send(rig, &[on(0, 69), on(0, 76)]), &[express(69, Expression::Timbre, 0.0)]);
    // A Butterworth low-pass at its cutoff, and two octaves under it.
    assert_near(&levels(rig, [69.0, 76.0]), &[0.5f64.sqrt(), 1.0], 0.01);
}

#[test]
fn a_copy_reads_its_own_key_and_the_others_the_whole_keyboard() {
    let rig = &mut rig(2, "mpe(); hatch_on_keys(); print([key, bend, key_bend, pressure, timbre]);");
    let lean = |channel, value| Midi::Pressure { channel, value };
    send(rig, &[on(1, 60), on(2, 64), bend(0, 0.5), bend(1, 0.25), lean(1, 0.75), lean(2, 0.25), cc(2, 74, 127)]);
    let latest = |key| rig.prints("a").into_iter().rfind(|(_, values)| values[0] == key).unwrap().1;
    assert_eq!(latest(60.0), [60.0, 0.75, 13.0, 0.75, 0.5]);
    assert_eq!(latest(64.0), [64.0, 0.5, 1.0, 0.25, 1.0]);
    assert_eq!(latest(0.0), [0.0, 0.5, 1.0, 0.75, 1.0]);
}

#[test]
fn wild_messages_leave_the_output_finite_and_nothing_hanging() {
    let code = r#"synth(["saw", "pluck", "fm"]).keys().pressure(1).timbre(10).shape(1, 10); sample("tom").keys().mono(5).shape(1, 10);"#;
    let rig = &mut rig(2, code);
    send(rig, &[registered(0, 6, 127), registered(1, 0, 127), registered(15, 6, 3)].concat());
    for value in [f32::NAN, f32::INFINITY, -1e30, 1.0] {
        let kinds = [Expression::Pressure, Expression::Timbre, Expression::Tuning, Expression::Volume];
        let keys = (0..=255).map(|number: u8| on(number, number / 2 + 100));
        let all = keys.chain(kinds.map(|kind| express(100, kind, value))).chain([bend(1, value), bend(0, value)]);
        rig.midi = all.enumerate().map(|(index, midi)| (rig.frame + index, midi)).collect();
        rig.play_frames(600);
    }
    send(rig, &Vec::from_iter((0..16).map(|channel| cc(channel, 123, 0))));
    assert_sounds(rig, []);
}
