//! Gates, sustaining envelopes, slides, detuning and unison.

use super::*;
use crate::dsp::measure::{cents_from, difference, peak, tone};

fn gated(mut sound: Sound, frames: usize) -> Sound {
    sound.gate = Some(frames as u32);
    sound
}

fn adsr(sound: Sound, [attack, decay, sustain, release]: [f64; 4]) -> Sound {
    use Param::{AdsrAttack, AdsrDecay, AdsrRelease, AdsrSustain};
    with(sound, &[(AdsrAttack, attack), (AdsrDecay, decay), (AdsrSustain, sustain), (AdsrRelease, release)])
}

/// The envelope of a hit of the sidechain, which is a constant 1.
fn envelope(sound: Sound, frames: usize) -> Vec<f32> {
    let mut rig = Rig::of(&[sound]);
    rig.input = vec![1.0; SECOND];
    let envelope = rig.hit(&sound, frames);
    assert!(rig.bank.is_silent());
    envelope
}

/// Each sound is hit on its frame.
fn sequence(hits: &[(usize, Sound)], frames: usize) -> Vec<f32> {
    Rig::of(&Vec::from_iter(hits.iter().map(|hit| hit.1))).play(frames, |bank, time, offset| {
        hits.iter().filter(|hit| hit.0 == time).for_each(|(_, sound)| bank.hit(0, offset, sound));
    })
}

/// The frequency of a sine around a frame, from the time between its upward zero crossings.
fn frequency_at(signal: &[f32], frame: usize) -> f64 {
    let rises = |at: &usize| signal[*at] <= 0.0 && signal[at + 1] > 0.0;
    let exact = |at: usize| at as f64 + f64::from(signal[at] / (signal[at] - signal[at + 1]));
    RATE / (exact((frame..).find(rises).unwrap()) - exact((0..frame).rev().find(rises).unwrap()))
}

#[test]
fn a_note_is_held_until_its_gate_closes_and_is_gone_10_ms_later() {
    let level = envelope(gated(named("input"), 20_000), 24_000);
    assert!(level[96..=20_000].iter().all(|level| *level == 1.0));
    assert!(level[20_479] > 0.0 && peak(&level[20_480..]) == 0.0);
    assert_no_click(&struck(gated(note("sine", 110.0), 10_007), 12_000)[1000..]);
}

#[test]
fn an_adsr_falls_to_its_sustain_level_and_is_released_from_there() {
    let level = envelope(gated(adsr(named("input"), [10.0, 100.0, 0.5, 200.0]), 12_000), 24_000);
    let parabola = |frames: usize| (0..frames).map(move |frame| (1.0 - frame as f32 / frames as f32).powi(2));
    assert!(difference(&level[479..5279], &Vec::from_iter(parabola(4800).map(|left| 0.5 + 0.5 * left))) < 1e-5);
    assert!(level[5279..12_000].iter().all(|level| *level == 0.5));
    assert!(difference(&level[12_000..21_600], &Vec::from_iter(parabola(9600).map(|left| 0.5 * left))) < 1e-5);
}

#[test]
fn a_gate_that_closes_in_the_attack_releases_from_the_level_reached() {
    let level = envelope(gated(adsr(named("input"), [200.0, 50.0, 0.1, 400.0]), 4800), 25_600);
    // Half way up the attack's curve, x + x² - x³, and then half way down the parabola.
    assert!((peak(&level) - 0.625).abs() < 1e-3 && (level[4800 + 9600] - 0.625 / 4.0).abs() < 1e-3);
}

#[test]
fn notes_with_gates_overlap_and_so_do_hits_on_one_frame() {
    let overlapping = [(0, gated(note("sine", 300.0), SECOND)), (4800, gated(note("sine", 500.0), SECOND))];
    let stacked = [300.0, 500.0].map(|hz| (0, shaped(note("sine", hz), 2.0, 60_000.0)));
    for hits in [overlapping, stacked] {
        let signal = sequence(&hits, 24_000);
        assert!([300.0, 500.0].iter().all(|hz| tone(&signal[9600..], hz / RATE) > 0.24));
    }
}

#[test]
fn a_release_leaves_a_gate_open_and_a_stop_closes_it() {
    let sound = gated(note("sine", 200.0), 10 * SECOND);
    let mut rig = Rig::of(&[sound]);
    rig.hit(&sound, 640);
    rig.bank.release(0, 0);
    assert!(peak(&rig.listen(9600)[9000..]) > 0.24);
    rig.bank.stop(0, 0);
    assert!(peak(&rig.listen(9600)[4000..]) == 0.0 && rig.bank.is_silent());
}

#[test]
fn a_glide_between_touching_notes_is_even_in_semitones_and_strikes_nothing() {
    let sound =
        |hz, glide| gated(adsr(with(note("sine", hz), &[(Param::Glide, glide)]), [2.0, 20.0, 0.5, 50.0]), 24_000);
    let signal = sequence(&[(0, sound(400.0, 0.0)), (24_000, sound(1600.0, 200.0))], SECOND);
    for (frame, hz) in [(23_000, 400.0), (26_400, 400.0 * 2f64.sqrt()), (28_800, 800.0), (34_000, 1600.0)] {
        assert!((frequency_at(&signal, frame) / hz - 1.0).abs() < 0.01, "{}", frequency_at(&signal, frame));
    }
    assert!(signal[4800..].chunks(240).all(|cycles| (peak(cycles) - 0.125).abs() < 0.002));
}

#[test]
fn a_glide_after_a_gap_strikes_a_new_note_at_the_last_pitch() {
    let sound = |hz| gated(with(note("sine", hz), &[(Param::Glide, 400.0)]), 20_000);
    let signal = sequence(&[(0, sound(400.0)), (24_000, sound(800.0))], SECOND);
    assert!((frequency_at(&signal, 1000) - 400.0).abs() < 0.1 && peak(&signal[21_000..24_000]) == 0.0);
    assert!((frequency_at(&signal, 24_000 + 9600) / (400.0 * 2f64.sqrt()) - 1.0).abs() < 0.01);
}

#[test]
fn a_continuous_voice_glides_to_each_new_pitch() {
    let sound = |time| with(note("sine", if time < 9600 { 100.0 } else { 400.0 }), &[(Param::Glide, 500.0)]);
    let signal = Rig::of(&[sound(0)]).follow(SECOND, sound);
    assert!((frequency_at(&signal, 21_600) / 200.0 - 1.0).abs() < 0.02);
    assert!(cents_from(&signal[36_000..], 400.0 / RATE).abs() < 0.01);
    assert_no_click(&signal);
}

#[test]
fn detune_and_unison_put_each_note_at_its_cents_with_the_power_of_one() {
    let params = [(Param::Detune, 50.0), (Param::UnisonCount, 3.0), (Param::UnisonSpread, 200.0)];
    let signal = steady(with(note("sine", 1000.0), &params));
    for cents in [-50.0, 50.0, 150.0f64] {
        let level = tone(&signal, 1000.0 * (cents / 1200.0).exp2() / RATE);
        assert!((level - 0.25 / 3f64.sqrt()).abs() < 1e-3, "{cents}: {level}");
    }
}

#[test]
fn a_pluck_under_its_lowest_string_is_warned_of() {
    for (hz, warns) in [(20.0, true), (25.0, false)] {
        let mut rig = Rig::of(&[named("pluck")]);
        rig.hit(&note("pluck", hz), CHUNK);
        assert_eq!(rig.bank.take_warning().is_some_and(|warning| warning.to_string().contains("24 Hz")), warns);
    }
}

#[test]
fn every_kind_of_vector_gives_those_envelopes() {
    crate::dsp::measure::on_every_level(|| {
        an_adsr_falls_to_its_sustain_level_and_is_released_from_there();
        a_gate_that_closes_in_the_attack_releases_from_the_level_reached();
    });
}
