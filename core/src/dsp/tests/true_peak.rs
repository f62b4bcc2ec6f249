//! The true-peak limiter, against libebur128's meter and against an exact interpolation.

use std::f64::consts::{FRAC_PI_4, TAU};

use realfft::RealFftPlanner;

use super::{RATE, run};
use crate::dsp::TruePeakLimiter;
use crate::dsp::measure::{db, noise, peak, sine, tone};

const FRAMES: usize = 3200;

fn limit(signals: &[Vec<f32>], rate: f64, seed: Option<u64>) -> Vec<Vec<f32>> {
    let mut limiter = TruePeakLimiter::new(rate);
    run(signals, seed, |span, channels| limiter.process(span, channels))
}

fn metered(signal: &[f32]) -> f64 {
    // It oversamples less at higher rates, so it is always told of this one.
    let mut meter = ebur128::EbuR128::new(1, 48_000, ebur128::Mode::TRUE_PEAK).unwrap();
    meter.add_frames_f32(&[signal, &[0.0; 64]].concat()).unwrap();
    db(meter.true_peak(0).unwrap())
}

/// The peak at 16 times the rate, by way of the spectrum.
fn interpolated(signal: &[f32]) -> f64 {
    let (mut planner, mut padded) = (RealFftPlanner::<f32>::new(), [signal, &[0.0; 896]].concat());
    let (forward, inverse) = (planner.plan_fft_forward(padded.len()), planner.plan_fft_inverse(16 * padded.len()));
    let (mut bins, mut fine) = (inverse.make_input_vec(), inverse.make_output_vec());
    forward.process(&mut padded, &mut bins[..forward.complex_len()]).unwrap();
    bins[forward.complex_len() - 1] *= 0.5;
    inverse.process(&mut bins, &mut fine).unwrap();
    db(peak(&fine) / padded.len() as f32)
}

/// Each ends in silence, and is far too loud.
fn pushed() -> Vec<(&'static str, Vec<f32>)> {
    let of = |wave: &dyn Fn(f64) -> f64| Vec::from_iter((0..FRAMES).map(|frame| wave(frame as f64) as f32));
    let saw = |time: f64| (1..40).map(f64::from).map(|k| (TAU * k * 0.0113 * time).sin() / k).sum::<f64>();
    let mut all = vec![
        ("a tone whose samples miss its peaks", of(&|time| 1.2 * (TAU * time / 4.0 + FRAC_PI_4).sin())),
        ("a low tone", sine(0.002, 4.0, FRAMES)),
        ("a high tone", sine(0.41, 4.0, FRAMES)),
        ("a saw", of(&|time| 2.0 * saw(time))),
        ("a saw that swells", of(&|time| time / 800.0 * saw(time))),
        ("noise", noise(4.0, FRAMES)),
    ];
    all.iter_mut().for_each(|(_, signal)| signal[FRAMES - 64..].fill(0.0));
    all
}

#[test]
fn a_pushed_signal_comes_near_minus_one_db_and_does_not_pass_it() {
    for rate in [44_100.0, 192_000.0] {
        for (name, signal) in pushed() {
            let output = limit(&[signal], rate, None).remove(0);
            let levels = [metered(&output), interpolated(&output)];
            assert!(levels.iter().all(|level| (-2.5..=-1.0).contains(level)), "{name} at {rate} Hz: {levels:?}");
        }
    }
}

#[test]
fn what_is_under_the_ceiling_passes_bit_exact_on_its_own_frame() {
    let faded =
        |signal: Vec<f32>| Vec::from_iter(signal.iter().zip(0..).map(|(x, frame)| x * (frame as f32 / 500.0).min(1.0)));
    let signals = [faded(sine(0.01, 0.86, FRAMES)), noise(0.35, FRAMES)];
    assert_eq!(limit(&signals, RATE, Some(1)), signals);
}

#[test]
fn a_steady_tone_is_turned_down_with_no_distortion() {
    for hz in [40.0, 997.0, 7001.0] {
        let cycles = hz / RATE;
        let output = &limit(&[sine(cycles, 4.0, 12_800)], RATE, None)[0][3200..];
        assert!(db(tone(output, 3.0 * cycles) / tone(output, cycles)) < -80.0, "{hz} Hz");
    }
}

#[test]
fn all_channels_get_one_gain_which_comes_back_to_exactly_one() {
    let soft = sine(0.01, 0.5, 6400);
    let loud = [sine(0.01, 1e38, 200), vec![0.0; 6200]].concat();
    let output = limit(&[loud, soft.clone()], 8000.0, None);
    assert!(peak(&output[0]) < 0.9 && peak(&output[1][..200]) < 1e-6);
    assert_eq!(output[1][5000..], soft[5000..]);
}

#[test]
fn the_spans_do_not_change_a_sample() {
    let signal = [[noise(0.1, 640), noise(0.7, 320), noise(0.1, 320), noise(3.0, 320), noise(0.5, 320)].concat()];
    assert_eq!(limit(&signal, RATE, None), limit(&signal, RATE, Some(1)));
}

#[test]
fn it_is_counted_cloned_adopted_and_reset_whole() {
    crate::state::check(
        || TruePeakLimiter::new(RATE),
        |limiter, turn| {
            let mut signal = noise([4.0, 0.1][turn], 640);
            signal.as_chunks_mut().0.chunks_mut(1).for_each(|chunk| limiter.process(crate::dsp::blocks::WHOLE, chunk));
            signal
        },
    );
}

/// It is scalar code, which the compiler turns into vectors.
#[test]
fn every_kind_of_vector_gives_the_same_bytes() {
    let outputs = crate::dsp::measure::on_every_level(|| limit(&[noise(4.0, 640)], RATE, None));
    assert!(outputs.iter().all(|output| *output == outputs[0]));
}
