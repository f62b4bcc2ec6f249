//! Ticks that keep their voices' settings, against ticks that say everything anew.

use crate::rig::{Rig, peak, scene, upgraded};

const ORBIT: &str = "x = w/2 + 6 * cos(9 * secs + i); y = h/2 + 6 * sin(9 * secs + i);";

/// `+ 0 * t` changes no value, but the compiler takes it to.
#[test]
fn skipping_steady_calls_changes_no_note_and_no_sample() {
    let voices = [
        r#"synth("saw").time(1/32).pitch([48, 55] + i).shape(2, 40).lowpass(900).gain(GAIN);"#,
        r#"synth("sine").freq(100 * n).gain(GAIN); if i == 1 && t == 5 { die(); }"#,
        r#"every(1/32); sample("hat").trigger(true).gain(GAIN).reverb(0.1 * i);"#,
        r#"synth("terrain").time(1/16).shape(1, 200).gain(GAIN);"#,
    ];
    for (voice, in_format_2) in voices.into_iter().zip([true, false, true, false]) {
        let play = |gain: &str| {
            let code = format!("{ORBIT} {}", voice.replace("GAIN", gain));
            let text = scene("[law]\non_beat = false\n[terrain]\ncode = 'sin(x) * cos(y)'", &[("a\ncount = 2", &code)]);
            let mut rig = Rig::new(&if in_format_2 { upgraded(&text) } else { text });
            rig.play(0.2);
            (rig.log, rig.audio)
        };
        let ((log, audio), (expected_log, expected)) = (play("0.3"), play("0.3 + 0 * t"));
        assert!(peak(&expected[0]) > 1e-3, "{voice}");
        assert!(log == expected_log && audio == expected, "{voice}");
    }
}

#[test]
fn an_edit_reaches_steady_voices_at_the_next_tick() {
    let text = |note: u32| scene("", &[("a", &format!(r#"synth("sine").time(1/16).pitch({note});"#))]);
    let mut rig = Rig::new(&text(60));
    rig.play(0.2).run(&text(72)).play(0.1);
    assert_eq!(rig.notes("a"), [60.0, 60.0, 72.0]);
}
