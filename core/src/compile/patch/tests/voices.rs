//! Voices side by side.

use super::{RATE, Rig, patch};
use crate::dsp::measure::{difference, levels, peak};
use crate::patch::{Input, Machine};
use crate::random::Random;
use crate::state::State;

/// Between them they have every instruction, outside feedback and within it. `a` is a frequency and `b` a gate.
const BODIES: [&str; 9] = [
    "let e = adsr(b, 1, 3, 0.5, 2); tanh(lowpass(saw(a) + pulse(a * 1.01, e), 300 * 2 ** (4 * e), 0.7)) * e",
    "ladder(triangle(a * (1 + sine(90))) * 4, a * 2, 1.1) + highpass(noise(), a, b) + bandpass(square(-a), 900, 0.2)",
    "follow(latch(noise(), square(a)), 1, b) + cell(9 * phasor(a), y) + atan(a / 999) * sin(TAU * 50 * secs) + beats",
    r#"read("loop", phasor(a / 20 + 9 * sine(70))) + saturate(sine(a), 1 + b, 1, 0.1) + asin(sine(a) / 2)"#,
    "let back = delayed(state.y, 1 / a); state.y = noise() * b + 0.45 * (back + state.z); state.z = back; state.y",
    "state.y = b + lowpass(delayed(state.y, 0.001 + 0.0008 * sine(a / 9)), 3000, 0) / 2; delayed(state.y, b / 999)",
    "state.u += (delayed(state.v, 0.0005) - state.u) / 4; state.v = b - state.u + phasor(a + 99 * state.u); state.v",
    "state.y = delayed(sine(a), 0.001 + state.y / 2000) / 2 + adsr(state.y, 1, 1, 0.2, 1) / 4 + cell(state.y, 1) / 99; state.y",
    r#"state.y = saw(a + 99 * state.y) / 4 + read("loop", state.y) / 99 + atan(state.y) / 9 + wavefold(state.y) / 9; state.y"#,
];

fn input(voice: usize, frame: usize, input: Input) -> f32 {
    match input {
        Input::Argument(0) => 300.0 * 1.2f32.powi(voice as i32) + frame.clamp(200, 250) as f32 / 4.0,
        Input::Argument(_) => (frame < 280 + 3 * voice).into(),
        _ => voice as f32,
    }
}

#[test]
fn a_voice_is_the_same_bytes_in_any_span_lane_and_company() {
    for body in BODIES {
        let together = Rig::new(&patch(body), 19).play(448, input);
        assert!(together.iter().all(|sound| peak(&sound[260..]) > 0.01), "{body}");
        let mut rig = Rig { chance: Some(Random::new(1)), ..Rig::new(&patch(body), 19) };
        assert!(rig.play(448, input) == together, "{body}");
    }
}

#[test]
fn every_kind_of_vector_gives_what_the_plainest_gives() {
    for (body, voices) in BODIES.into_iter().zip([1, 3, 6].into_iter().cycle()) {
        let play = |level| {
            let rig = Rig::new(&patch(body), voices);
            Rig { machine: rig.machine.with_level(level), ..rig }.play(128, input).concat()
        };
        let plainest = play(fearless_simd::Level::baseline());
        // Some round a product and a sum once, and others twice.
        levels().into_iter().for_each(|level| assert!(difference(&play(level), &plainest) < 2e-4, "{body} {level:?}"));
    }
}

#[test]
fn a_new_voice_hears_nothing_of_the_last_in_its_slot() {
    for body in BODIES {
        let mut rig = Rig::new(&patch(body), 1);
        let first = rig.play(320, input);
        rig.machine.start(0, 0, false);
        rig.frame = 0;
        assert!(rig.play(320, input) == first, "{body}");
    }
}

#[test]
fn a_voice_that_blows_up_stops_alone_on_that_frame() {
    let bodies = [
        "state.y = (state.y + 0.01) * (0.5 + a * 1e5); state.y",
        "tanh(lowpass(sqrt(0.5 - a), 999, 0))",
        "sine(999 * ln(0.5 - a))",
        "delayed(1, 0.001 + sqrt(-a))",
        "max(0.2, min(0.1, 0 / (1 - a)))",
    ];
    for body in bodies {
        let mut rig = Rig::new(&patch(body), 6);
        let sounds = rig.play(192, |voice, frame, _| (voice == 2 && frame == 100).into());
        let calm = Rig::new(&patch(body), 1).play(192, |_, _, _| 0.0).remove(0);
        assert!(sounds[2][..100] == calm[..100] && peak(&sounds[2][100..]) == 0.0, "{body}");
        for (voice, sound) in sounds.iter().enumerate() {
            assert!(rig.machine.has_blown(voice) == (voice == 2) && (voice == 2 || *sound == calm), "{body}");
        }
    }
    let mut hidden = Rig::new(&patch("state.y = state.y * 1e30 + 1; tanh(state.y)"), 1);
    assert!(peak(&hidden.solo(128, |_| [0.0; 2])[64..]) == 0.0 && hidden.machine.has_blown(0));
}

#[test]
fn what_dies_away_becomes_zero_and_never_denormal() {
    let tails =
        ["state.y = a + state.y / 2; state.y", "lowpass(a, 9000, 0)", "state.y = a + delayed(state.y, 0) / 2; state.y"];
    for tail in tails {
        // The product shows what is far too small to come out.
        let sound =
            super::solo(&format!("min(abs({{ {tail} }}) * 1e30 * 1e14, 1)"), 256, |frame| [(frame == 0).into(), 0.0]);
        assert!(sound[1] == 1.0 && peak(&sound[128..]) == 0.0, "{tail}");
    }
}

#[test]
fn scattered_voices_start_at_phases_of_their_own() {
    let mut rig = Rig::new(&patch("sine(1)"), 16);
    (0..16).for_each(|slot| rig.machine.start(slot, slot as u64, true));
    let firsts = Vec::from_iter(rig.play(1, input).iter().map(|sound| sound[0]));
    assert!(firsts.iter().any(|first| *first > 0.5) && firsts.iter().any(|first| *first < -0.5));
}

#[test]
fn its_memory_is_known_before_it_is_made() {
    for (body, slots) in BODIES.into_iter().zip([0, 1, 4, 40].into_iter().cycle()) {
        assert_eq!(Machine::bytes(&patch(body), slots, RATE), Machine::new(&patch(body), slots, RATE).heap_bytes());
    }
}
