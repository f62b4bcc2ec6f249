//! The limiter and the fader.

use super::{RATE, run};
use crate::dsp::measure::{db, noise, peak, sine, spectrum, tone};
use crate::dsp::{Fader, Limiter};

fn limit(signals: &[Vec<f32>], seed: Option<u64>) -> Vec<Vec<f32>> {
    let mut limiter = Limiter::new(RATE);
    run(signals, seed, |span, channels| limiter.process(span, channels))
}

#[test]
fn the_limiter_leaves_signals_under_minus_one_db_bit_exact() {
    let signals = [noise(0.891, 6400), sine(0.01, 0.891, 6400)];
    assert_eq!(limit(&signals, Some(1)), signals);
}

#[test]
fn the_limiter_never_passes_full_scale_and_recovers_to_exactly_one() {
    for loud in [0.95, 2.0, 100.0, 1e38] {
        let signal = [noise(loud, 6400), sine(0.01, 0.5, 48_000)].concat();
        let output = limit(std::slice::from_ref(&signal), None).remove(0);
        assert!((0.89..=1.0).contains(&peak(&output)), "{loud}: {}", peak(&output));
        assert_eq!(output[40_000..], signal[40_000..], "{loud}");
    }
}

#[test]
fn the_limiter_gives_all_channels_one_gain() {
    let output = limit(&[sine(0.01, 4.0, 6400), sine(0.01, 0.5, 6400)], None);
    assert!(output[0].iter().zip(&output[1]).all(|(loud, soft)| (loud - 8.0 * soft).abs() < 1e-6));
}

#[test]
fn the_limiter_silences_only_the_samples_that_are_not_finite() {
    let mut signal = vec![0.5; 64];
    (signal[3], signal[4], signal[9]) = (f32::NAN, f32::INFINITY, f32::NEG_INFINITY);
    let expected: Vec<f32> = signal.iter().map(|sample| if sample.is_finite() { 0.5 } else { 0.0 }).collect();
    assert_eq!(limit(&[signal], None)[0], expected);
}

#[test]
fn the_limiter_does_not_distort_a_steady_bass() {
    let cycles = 40.0 / RATE;
    let output = &limit(&[sine(cycles, 4.0, 64_000)], None)[0][16_000..];
    assert!(db(tone(output, 3.0 * cycles) / tone(output, cycles)) < -80.0);
}

#[test]
fn the_limiter_and_the_fader_do_not_depend_on_spans() {
    let signal = [[noise(3.0, 640), noise(0.5, 32_000)].concat()];
    assert_eq!(limit(&signal, None), limit(&signal, Some(1)));
    let fade = |seed| {
        let mut fader = Fader::new(RATE, 1.0);
        fader.set(0.3);
        run(&signal, seed, |span, channels| fader.apply(span, channels))
    };
    assert_eq!(fade(None), fade(Some(1)));
}

#[test]
fn a_fade_that_the_host_steps_every_512_frames_has_no_zipper() {
    let (mut fader, mut frame) = (Fader::new(RATE, 1.0), 0);
    let output = run(&[sine(1000.0 / RATE, 1.0, 48_000)], None, |span, channels| {
        fader.set(1.0 - (frame / 512 * 512) as f32 / 48_000.0);
        frame += span.len();
        fader.apply(span, channels);
    });
    let bins = spectrum(&output[0]);
    let zipper = bins[1040..].iter().fold(0.0, |worst, &bin| bin.max(worst));
    assert!(db(zipper / bins[1000]) < -80.0, "{}", db(zipper / bins[1000]));
}

#[test]
fn the_fader_settles_to_exactly_its_target_without_overshoot_and_can_snap() {
    for rate in [22_050.0, RATE, 192_000.0] {
        let mut fader = Fader::new(rate, 1.0);
        fader.set(0.0);
        let gains = run(&[vec![1.0; (0.15 * rate) as usize]], None, |span, ones| fader.apply(span, ones)).remove(0);
        assert!(gains[0] > 0.99 && gains.is_sorted_by(|earlier, later| earlier >= later));
        assert!(fader.is_settled() && gains.last() == Some(&0.0));
        fader.set(f32::NAN);
        fader.snap(0.7);
        assert!(fader.is_settled() && fader.value() == 0.7);
    }
}

#[test]
fn the_reverb_and_the_limiter_are_counted_cloned_adopted_and_reset_whole() {
    /// Loud noise in the first turn, and soft in the second.
    fn run(turn: usize, mut process: impl FnMut(&mut [crate::chunk::Chunk])) -> Vec<f32> {
        let mut signal = crate::dsp::measure::noise([4.0, 0.1][turn], 6400);
        signal.as_chunks_mut().0.chunks_mut(1).for_each(&mut process);
        signal
    }
    let whole = || crate::dsp::blocks::WHOLE;
    let new_reverb = || crate::dsp::Reverb::new(48e3);
    crate::state::check(new_reverb, |reverb, turn| run(turn, |chunk| reverb.process(whole(), chunk, 1.0, 2.0)));
    crate::state::check(|| Limiter::new(48e3), |limiter, turn| run(turn, |chunk| limiter.process(whole(), chunk)));
}
