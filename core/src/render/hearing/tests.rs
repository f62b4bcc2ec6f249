use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::*;
use crate::random::Random;
use crate::state::State;

const RATES: [f64; 6] = [22_050.0, 32_000.0, 44_100.0, 48_000.0, 88_200.0, 192_000.0];
const ALL: Senses = Senses { pitch: true, centroid: true, bands: true, direction: false };

/// Feeds a function of seconds, and collects the onsets as seconds and strengths.
fn play(hearing: &mut Hearing, rate: f64, seconds: f64, mut sound: impl FnMut(f64) -> f64) -> Vec<(f64, f64)> {
    let mut onsets = Vec::new();
    for frame in (0..(seconds * rate) as u64).step_by(CHUNK) {
        let chunk = std::array::from_fn(|offset| sound((frame + offset as u64) as f64 / rate) as f32);
        onsets.extend(hearing.feed(frame, Some(&chunk), None).onset.map(|onset| (onset.frame / rate, onset.strength)));
    }
    onsets
}

fn heard(rate: f64, sound: impl FnMut(f64) -> f64) -> Heard {
    let mut hearing = Hearing::new(rate, ALL, 0);
    play(&mut hearing, rate, 0.1, sound);
    hearing.heard()
}

fn onsets(rate: f64, seconds: f64, sound: impl FnMut(f64) -> f64) -> Vec<(f64, f64)> {
    play(&mut Hearing::new(rate, Senses::default(), 0), rate, seconds, sound)
}

/// Harmonics below the Nyquist frequency, with amplitudes that fall as their number to the power `tilt`.
fn harmonics(rate: f64, hz: f64, numbers: &[u32], tilt: i32) -> impl Fn(f64) -> f64 {
    let numbers: Vec<f64> = numbers.iter().map(|&number| number.into()).filter(|n| n * hz < 0.45 * rate).collect();
    move |time| numbers.iter().map(|n| 0.2 * (TAU * n * hz * time + n).sin() / n.powi(tilt)).sum()
}

fn assert_pitches(numbers: &[u32], tilt: i32) {
    for rate in RATES {
        for step in 0..=24 {
            let hz = 60.0 * (2000.0f64 / 60.0).powf(f64::from(step) / 24.0);
            let heard = heard(rate, harmonics(rate, hz, numbers, tilt));
            let cents = 1200.0 * (heard.pitch / hz).log2();
            assert!(cents.abs() < 5.0 && heard.clarity > 0.9, "{numbers:?} of {hz} Hz at {rate}: {heard:?}");
        }
    }
}

#[test]
fn pitch_is_within_five_cents_from_60_hz_to_2_khz() {
    assert_pitches(&[1], 0);
    assert_pitches(&Vec::from_iter(1..=16), 1);
    assert_pitches(&[1, 3, 5, 7, 9], 1);
}

#[test]
fn pitch_finds_a_missing_fundamental() {
    assert_pitches(&[2, 3], 0);
    assert_pitches(&[3, 4, 5], 0);
    for numbers in [&[4, 5][..], &[5, 7, 9], &[8, 9, 10]] {
        let pitch = heard(48_000.0, harmonics(48_000.0, 110.0, numbers, 0)).pitch;
        assert!((pitch - 110.0).abs() < 0.3, "{numbers:?}: {pitch}");
    }
}

#[test]
fn pitch_survives_noise_an_offset_and_a_decay() {
    let mut random = Random::new(1);
    let tone = harmonics(48_000.0, 220.0, &[1, 2, 3], 1);
    let pitch = heard(48_000.0, |time| 0.3 + tone(time) * (-time / 0.1).exp() + random.between(-0.05, 0.05)).pitch;
    assert!((1200.0 * (pitch / 220.0).log2()).abs() < 10.0, "{pitch}");
}

#[test]
fn noise_has_no_pitch_and_its_centroid_is_mid_band() {
    let mut random = Random::new(2);
    let heard = heard(48_000.0, |_| random.between(-0.5, 0.5));
    assert!(heard.pitch == 0.0 && heard.clarity < 0.4, "{heard:?}");
    assert!((heard.centroid / 12_000.0 - 1.0).abs() < 0.05, "{heard:?}");
}

#[test]
fn level_and_centroid_follow_their_formulas() {
    for rate in RATES {
        let mut hearing = Hearing::new(rate, ALL, 3);
        play(&mut hearing, rate, 0.3, |time| 0.3 * (TAU * 200.0 * time).sin() + 0.1 * (TAU * 1800.0 * time).sin());
        let heard = hearing.heard();
        assert!((heard.level / (0.3f64.hypot(0.1) * FRAC_1_SQRT_2) - 1.0).abs() < 0.005, "{rate}: {heard:?}");
        assert!((heard.centroid / (0.75 * 200.0 + 0.25 * 1800.0) - 1.0).abs() < 0.01, "{rate}: {heard:?}");
    }
}

#[test]
fn silence_and_a_reset_clear_everything() {
    let (mut hearing, tone) = (Hearing::new(48_000.0, ALL, 0), harmonics(48_000.0, 440.0, &[1], 0));
    let first = (play(&mut hearing, 48_000.0, 0.2, &tone), hearing.heard());
    hearing.reset();
    assert_eq!(hearing.heard(), Heard::default());
    assert_eq!((play(&mut hearing, 48_000.0, 0.2, &tone), hearing.heard()), first);
    (9600..60_000).step_by(CHUNK).for_each(|frame| _ = hearing.feed(frame, None, None));
    assert_eq!(hearing.heard(), Heard::default());
}

/// Noise around 1.2 kHz in three short bursts 10 ms apart, and then a longer one.
fn claps(rate: f64, hits: &[(f64, f64)]) -> impl FnMut(f64) -> f64 {
    let (mut random, mut low, mut band) = (Random::new(rate as u64), 0.0, 0.0);
    let tuning = TAU * 1200.0 / rate;
    move |time| {
        low += tuning * band;
        band += tuning * (random.between(-1.0, 1.0) * (rate / 6000.0).sqrt() - low - 1.2 * band);
        let shape = |since: f64| match since {
            ..0.0 | 0.4.. => 0.0,
            ..0.03 => (-(since % 0.01) / 0.004).exp(),
            _ => (-(since - 0.03) / 0.02).exp(),
        };
        band * hits.iter().map(|(start, gain)| gain * shape(time - start)).sum::<f64>()
    }
}

#[test]
fn each_clap_is_one_onset_on_time_and_its_accent_shows() {
    for (rate, level) in RATES.into_iter().zip([1.0, 0.003, 0.1, 0.003, 0.5, 0.02]) {
        let gain = |hit: u32| if hit.is_multiple_of(4) { level * 2.0 } else { level };
        let hits: Vec<_> = (0..36).map(|hit| (0.01 + f64::from(hit) / 12.0, gain(hit))).collect();
        let found = onsets(rate, 3.4, claps(rate, &hits));
        assert_eq!(found.len(), hits.len(), "{rate}: {found:?}");
        for (&(start, _), &(time, _)) in hits.iter().zip(&found) {
            assert!((time - start).abs() < 0.001, "{rate}: {time} for {start}");
        }
        for bar in found.chunks(4) {
            assert!(bar[1..].iter().all(|plain| bar[0].1 > 1.25 * plain.1), "{rate}: {bar:?}");
        }
    }
}

#[test]
fn an_onset_has_the_amplitude_of_its_tone_and_a_steady_tone_has_no_more() {
    for hz in [30.0, 55.0, 100.0, 1000.0] {
        let saw = onsets(48_000.0, 1.0, |time| (hz * time).fract() - 0.5);
        assert_eq!(saw.len(), 1, "{hz}: {saw:?}");
    }
    for amplitude in [0.003, 0.1, 1.0] {
        let found = onsets(48_000.0, 1.0, |time| amplitude * (TAU * 500.0 * (time - 0.1).max(0.0)).sin());
        assert!(
            matches!(found[..], [(time, strength)]
            if (time - 0.1).abs() < 0.0005 && (strength / amplitude - 1.0).abs() < 0.03),
            "{found:?}"
        );
    }
}

#[test]
fn steady_noise_has_one_onset() {
    for smoothing in [1.0, 0.2] {
        let (mut random, mut noise) = (Random::new(3), 0.0);
        let found = onsets(48_000.0, 20.0, |_| {
            noise += smoothing * (random.between(-0.5, 0.5) - noise);
            noise
        });
        assert_eq!(found.len(), 1, "{smoothing}: {found:?}");
    }
}

#[test]
fn ticks_stand_out_from_a_louder_drone() {
    let tick = |since: f64| 0.1 * (TAU * 5000.0 * since).sin() * (-since / 0.01).exp();
    assert_eq!(onsets(48_000.0, 1.9, |time| 0.5 * (TAU * 80.0 * time).sin() + tick(time % 0.25)).len(), 8);
}

#[test]
fn a_slow_tick_gets_the_strongest_onset_since_the_last() {
    let mut hearing = Hearing::new(48_000.0, Senses::default(), 0);
    let mut sound = claps(48_000.0, &[(0.1, 0.1), (0.3, 0.5), (0.5, 0.1)]);
    let mut heard = Heard::default();
    for frame in (0..48_000).step_by(CHUNK) {
        heard.update(hearing.feed(
            frame,
            Some(&std::array::from_fn(|at| sound((frame + at as u64) as f64 / 48_000.0) as f32)),
            None,
        ));
    }
    assert!((heard.take().onset.unwrap().frame - 0.3 * 48_000.0).abs() < 48.0);
    assert!(heard.take().onset.is_none());
}
