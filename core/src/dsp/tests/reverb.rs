use super::{RATE, run};
use crate::dsp::Reverb;
use crate::dsp::measure::{click, db, noise, peak, rms, sine, spectrum};
use crate::dsp::svf::{self, Mode, Svf};
use crate::state::State;

fn impulse(seconds: f64, rate: f64) -> Vec<f32> {
    let mut signal = vec![0.0; (seconds * rate) as usize];
    signal[37] = 1.0;
    signal
}

/// The tails alone.
fn tails(reverb: &mut Reverb, inputs: &[Vec<f32>], seconds: f32, seed: Option<u64>) -> Vec<Vec<f32>> {
    let mut outputs = run(inputs, seed, |span, channels| reverb.process(span, channels, 1.0, seconds));
    for (output, input) in outputs.iter_mut().zip(inputs) {
        output.iter_mut().zip(input).for_each(|(output, input)| *output -= input);
    }
    outputs
}

fn response(channels: usize, seconds: f32, rate: f64) -> Vec<Vec<f32>> {
    tails(&mut Reverb::new(rate), &vec![impulse(0.5 + f64::from(seconds), rate); channels], seconds, None)
}

fn middle(mut signal: Vec<f32>, rate: f64) -> Vec<f32> {
    for _ in 0..2 {
        let (mut filter, cutoff) = (Svf::default(), svf::warp(600.0, rate as f32));
        signal.iter_mut().for_each(|sample| *sample = filter.next(Mode::Band, *sample, cutoff, 1.0));
    }
    signal
}

#[test]
fn the_tail_falls_by_60_db_in_the_time_given_at_any_sample_rate() {
    for (seconds, rate) in [(0.8, RATE), (2.0, 22_050.0), (2.0, 192_000.0), (6.0, RATE)] {
        let tail = middle(response(1, seconds as f32, rate).remove(0), rate);
        let level =
            |from: f64| db(rms(&tail[((0.1 + from * seconds) * rate) as usize..][..(0.2 * seconds * rate) as usize]));
        let fall = 2.0 * (level(0.0) - level(0.5));
        assert!((fall - 60.0).abs() < 7.0, "{seconds} s at {rate}: {fall}");
    }
}

#[test]
fn the_tail_is_about_as_loud_as_the_input_whatever_its_length() {
    let input = middle(noise(1.0, 4 * 48_000), RATE);
    for (seconds, channels) in [(0.3, 1), (2.0, 2), (6.0, 8)] {
        for tail in tails(&mut Reverb::new(RATE), &vec![input.clone(); channels], seconds, None) {
            let level = db(rms(&tail[96_000..]) / rms(&input));
            assert!(level.abs() < 2.0, "{seconds} s: {level}");
        }
    }
}

#[test]
fn eight_tails_of_one_sound_are_uncorrelated() {
    let tails = response(8, 2.0, RATE);
    for (index, one) in tails.iter().enumerate() {
        for other in &tails[..index] {
            let product: f64 = one.iter().zip(other).map(|(one, other)| f64::from(one * other)).sum();
            let correlation = product / (one.len() as f64 * rms(one) * rms(other));
            assert!(correlation.abs() < 0.1, "{correlation}");
        }
    }
}

/// In Gaussian noise 31.7% of the samples lie outside one deviation (Abel and Huang's echo density, 2006), and the
/// power in a bin is exponentially distributed, so one in 20,000 is 10 dB over the mean.
#[test]
fn the_tail_is_as_dense_as_noise_and_no_mode_stands_out() {
    let tail = response(1, 4.0, RATE).remove(0);
    for window in tail[4800..48_000].chunks(2400) {
        let deviation = rms(window) as f32;
        let outside = window.iter().filter(|sample| sample.abs() > deviation).count() as f64 / window.len() as f64;
        assert!(outside > 0.85 * 0.317, "{outside}");
    }
    for band in spectrum(&tail[48_000..96_000])[100..6100].chunks(300) {
        let powers = || band.iter().map(|amplitude| amplitude * amplitude);
        let excess = powers().fold(0.0, f64::max) / (powers().sum::<f64>() / band.len() as f64);
        assert!(excess < 12.0, "{excess}");
    }
}

#[test]
fn the_tail_depends_on_neither_spans_nor_what_came_before_a_reset() {
    let inputs = [impulse(0.6, RATE), [vec![0.0; 100], noise(0.3, 28_700)].concat()];
    let mut reverb = Reverb::new(RATE);
    let whole = tails(&mut reverb, &inputs, 1.0, None).concat();
    reverb.reset();
    assert_eq!(whole, tails(&mut reverb, &inputs, 1.0, Some(1)).concat());
}

#[test]
fn the_tail_ends_in_exact_silence_even_after_samples_that_are_not_finite() {
    let (mut reverb, mut input) = (Reverb::new(RATE), impulse(2.0, RATE));
    (input[40], input[41]) = (f32::NAN, f32::INFINITY);
    let output = run(&[input], None, |span, channels| reverb.process(span, channels, 1.0, 0.5)).remove(0);
    assert!((1e-3..1.0).contains(&peak(&output[42..])));
    assert!(!reverb.is_ringing() && peak(&output[80_000..]) == 0.0);
}

#[test]
fn jumps_of_amount_and_length_make_no_click() {
    let (mut reverb, mut chunk) = (Reverb::new(RATE), 0);
    let output = run(&[sine(440.0 / RATE, 0.25, 96_000)], None, |span, channels| {
        let (amount, seconds) = [(0.0, 2.0), (1.0, 9.0), (0.2, 0.5), (f32::NAN, f32::NAN)][chunk / 200 % 4];
        reverb.process(span, channels, amount, seconds);
        chunk += 1;
    });
    assert!(db(click(&output[0]) / 0.25) < -60.0, "{}", db(click(&output[0]) / 0.25));
}
