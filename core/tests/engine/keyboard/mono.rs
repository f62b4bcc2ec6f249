use super::*;

fn mono(calls: &str) -> String {
    format!(r#"synth("sine").keys().{calls};"#)
}

#[test]
fn the_latest_key_sounds_alone_and_gives_way_to_the_one_still_down() {
    for (agent, playing) in [("a", true), ("a", false), ("a\ncount = 3", true)] {
        let code = format!("x = w/2; y = h/2; {}", mono("mono().shape(1, 10)"));
        let rig = &mut Rig::new(&scene(FLAT, &[(agent, &code)]));
        rig.transport.playing = playing;
        assert_sounds(send(send(send(rig, &[on(0, 69)]), &[on(0, 81)]), &[on(0, 76)]), [76.0]);
        assert_sounds(send(rig, &[off(0, 81)]), [76.0]);
        assert_sounds(send(rig, &[off(0, 76)]), [69.0]);
        assert_sounds(send(rig, &[off(0, 69)]), []);
        assert_eq!(rig.notes("a"), [69.0, 81.0, 76.0, 69.0]);
    }
}

#[test]
fn keys_that_overlap_are_tied_and_those_that_do_not_are_struck() {
    let rig = &mut rig(2, &mono("mono().adsr(3, 10, 0.25, 5000)"));
    send(send(rig, &[on(0, 57)]), &[on(0, 60)]);
    assert!(peak(&rig.audio[0][TENTH / 2..]) < 0.0626);
    send(rig, &[off(0, 57), off(0, 60), on(0, 64)]);
    assert!(peak(&rig.audio[0][TENTH..]) > 0.15 && roughness(&rig.audio[0]) < 1e-3);
    assert_near(&levels(rig, [60.0, 64.0]), &[0.0, 0.25], 0.01);
}

#[test]
fn a_legato_slides_evenly_in_semitones() {
    for calls in ["mono(100)", "mono().glide(100)"] {
        let rig = &mut rig(2, &mono(calls));
        send(send(rig, &[on(0, 81)]), &[on(0, 93)]).play_frames(TENTH / 2);
        let rises = rig.audio[0][TENTH / 2..].windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
        // The integral of 880 × 2^(t / 0.1) over 0.1 s.
        assert_near(&[rises as f64], &[88.0 / std::f64::consts::LN_2], 1.0);
        assert_sounds(rig, [93.0]);
    }
}

#[test]
fn of_keys_held_across_a_start_the_latest_goes_on() {
    let rig = &mut rig(2, &mono("mono()"));
    rig.transport.playing = false;
    send(send(rig, &[on(0, 81)]), &[on(0, 69)]).transport.playing = true;
    assert_sounds(send(rig, &[]), [69.0]);
}
