use super::*;

const QUIET: &str = r#"synth("sine").keys().shape(3, 60000).gain(0.1);"#;

#[test]
fn twenty_four_keys_sound_at_once_in_either_format() {
    let notes: [u8; 24] = std::array::from_fn(|index| 70 + 2 * index as u8);
    for format in [1, 2] {
        let rig = &mut rig(format, QUIET);
        assert_near(&levels(send(rig, &notes.map(|note| on(0, note))), notes.map(f64::from)), &[0.1; 24], 0.003);
    }
}

#[test]
fn released_notes_make_way_past_eight_in_format_1_alone() {
    for (format, first) in [(1, 0.0), (2, 0.1)] {
        let rig = &mut rig(format, QUIET);
        rig.midi = (0..9)
            .flat_map(|key| {
                [(0, on(0, 70 + 2 * key)), (200, off(0, 70 + 2 * key))]
                    .map(|(frame, midi)| (frame + 300 * usize::from(key), midi))
            })
            .collect();
        assert_near(&levels(rig.play_frames(TENTH), [70.0, 72.0, 86.0]), &[first, 0.1, 0.1], 0.003);
    }
}

#[test]
fn a_stolen_note_is_one_under_the_pedal_and_does_not_click() {
    let rig = &mut rig(2, QUIET);
    send(rig, &[pedal(127), on(0, 57)]);
    for note in 12..42 {
        rig.midi = vec![(rig.frame, on(0, note)), (rig.frame + 10, off(0, note))];
        rig.play_frames(333);
    }
    // A cut would leave a step as high as the note, 0.025.
    assert!(roughness(&rig.audio[0]) < 1e-4, "{}", roughness(&rig.audio[0]));
    assert_near(&levels(rig, [57.0]), &[0.1], 0.003);
}

#[test]
fn a_note_on_two_channels_is_two_keys_in_format_2() {
    for (format, left) in [(1, 1.0), (2, 0.0)] {
        let rig = &mut rig(format, r#"synth("sine").keys(1).shape(1, 10);"#);
        send(send(rig, &[on(0, 69), on(1, 69)]), &[off(0, 69)]);
        assert_near(&levels(rig, [69.0]), &[left], 0.01);
    }
}
