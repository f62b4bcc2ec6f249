//! Stereo samples through the air, `.width` and `.pan`.

use super::studio::*;
use crate::rig::{RATE, Rig, scene};

const LOW: f64 = 400.0;
const HIGH: f64 = 1000.0;

/// The amplitudes of the two tones in each ear. `s0` has one in each channel, and `s1` is the low one in mono.
fn ears(head: &str, agent: &str, code: &str) -> Vec<[f64; 2]> {
    let (low, high) = (tone(LOW, 1.0, RATE), tone(HIGH, 1.0, RATE));
    let studio = Studio::new(RATE, &[&[&low, &high], &[&low]]);
    let mut rig = Rig::new(&scene(&format!("{}{head}", studio.table), &[(agent, code)]));
    heard(rig.play(0.6));
    rig.audio.iter().map(|ear| [LOW, HIGH].map(|hz| amplitude(&ear[4800..], hz))).collect()
}

const AHEAD: &str = "a\nx = 16\ny = 8";

#[test]
fn each_channel_reaches_its_own_ear_through_any_law() {
    for law in ["air", "flat"] {
        for agent in [AHEAD, "a\nx = 16\ny = 16"] {
            let ears = ears(&format!("[law]\nkind = '{law}'"), agent, "sample(\"s0\").lowpass(5000);");
            assert!(ears[0][0] > 3.0 * ears[1][0] && ears[1][1] > 3.0 * ears[0][1], "{law}, {agent}: {ears:?}");
        }
    }
}

#[test]
fn a_width_of_nothing_is_mono_and_one_ear_hears_the_mean() {
    let narrow = ears("", AHEAD, "sample(\"s0\").width(0);");
    assert!((0..2).all(|tone| (narrow[0][tone] / narrow[1][tone] - 1.0).abs() < 0.01), "{narrow:?}");
    let [[low, high]] = ears(crate::rig::FLAT, "a", "sample(\"s0\");")[..] else { panic!() };
    assert!((low - 0.125).abs() < 1e-3 && (high - 0.125).abs() < 1e-3, "{low}, {high}");
}

#[test]
fn a_mono_voice_sounds_the_same_beside_a_stereo_one() {
    let alone = ears("", "a\nx = 20\ny = 9", "sample(\"s1\");");
    let beside = ears("", "a\nx = 20\ny = 9", "sample(\"s1\");\nsample(\"s0\").gain(0);");
    assert!((0..2).all(|ear| (beside[ear][0] / alone[ear][0] - 1.0).abs() < 1e-3), "{alone:?}, {beside:?}");
}

#[test]
fn pan_sounds_as_if_the_voice_stood_there() {
    for voice in ["sample(\"s1\")", "synth(\"sine\").freq(400)"] {
        for (side, agent) in [(1, "a\nx = 24\ny = 16"), (-1, "a\nx = 8\ny = 16")] {
            let panned = ears("", AHEAD, &format!("{voice}.pan({side});"));
            let moved = ears("", agent, &format!("{voice};"));
            assert!((0..2).all(|ear| (panned[ear][0] - moved[ear][0]).abs() < 0.002), "{panned:?}, {moved:?}");
        }
    }
}

#[test]
fn each_voice_of_an_agent_has_its_own_pan() {
    let ears = ears("", AHEAD, "synth(\"sine\").freq(400).pan(-1);\nsynth(\"sine\").freq(1000).pan(1);");
    assert!(ears[0][0] > 3.0 * ears[1][0] && ears[1][1] > 3.0 * ears[0][1], "{ears:?}");
}

#[test]
fn a_stereo_sample_to_the_right_is_heard_there() {
    let ears = ears("", "a\nx = 24\ny = 16", "sample(\"s0\");");
    assert!((0..2).all(|tone| ears[1][tone] > 3.0 * ears[0][tone]), "{ears:?}");
}
