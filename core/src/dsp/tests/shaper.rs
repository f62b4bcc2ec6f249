use super::run;
use crate::chunk::CHUNK;
use crate::dsp::measure::{db, levels, noise, peak, sine, tone, worst_alias};
use crate::dsp::shaper::{Curve, DELAY, Fold, Gains, Round, Saturate, Shaper};
use fearless_simd::{Level, dispatch};
use std::f64::consts::{FRAC_PI_2, TAU};

const FRAMES: usize = 2048;
/// Frames in which the filters fill.
const SETTLING: usize = 128;

fn shaped_by<C: Curve>(level: Level, input: &[f32], [push, wet, dry]: [f32; 3], seed: Option<u64>) -> Vec<f32> {
    let mut shaper = Shaper::default();
    let gains = Gains { push: &[push; CHUNK], wet: &[wet; CHUNK], dry: &[dry; CHUNK] };
    let mut outputs = run(&[input.to_vec()], seed, |span, channels| {
        let mut row = channels[0];
        dispatch!(level, simd => shaper.process::<_, C>(simd, &span, &mut row, gains));
        channels[0][span.clone()].copy_from_slice(&row[span]);
    });
    outputs.remove(0)
}

fn shaped_sine<C: Curve>(hz: f64, gains: [f32; 3]) -> Vec<f32> {
    shaped_by::<C>(Level::new(), &sine(hz / 48e3, 1.0, SETTLING + FRAMES), gains, None).split_off(SETTLING)
}

fn has_the_harmonics_of<C: Curve>(push: f64, curve: fn(f64) -> f64) {
    let output = shaped_sine::<C>(2637.0, [push as f32, 1.0, 0.0]);
    for harmonic in [1.0, 3.0, 5.0, 7.0] {
        let angles = (0..20_000).map(|step| TAU * (f64::from(step) + 0.5) / 20_000.0);
        let exact = angles.map(|angle| curve(push * angle.sin()) * (harmonic * angle).sin()).sum::<f64>() / 10_000.0;
        assert!((tone(&output, harmonic * 2637.0 / 48e3) - exact.abs()).abs() < 0.002, "harmonic {harmonic}");
    }
}

#[test]
fn a_sine_gets_the_harmonics_of_the_curves_fourier_series() {
    has_the_harmonics_of::<Saturate>(11.0, |input| input / input.hypot(1.0));
    has_the_harmonics_of::<Fold>(4.0, |input| (input * FRAC_PI_2).sin());
    has_the_harmonics_of::<Round>(2.0, f64::round);
}

fn aliases_stay_down<C: Curve>(push: f32, hz: f64) {
    let output = shaped_sine::<C>(hz, [push, 1.0, 0.0]);
    let alias = db(worst_alias(&output, hz / 48e3, 0.5) / f64::from(peak(&output)));
    assert!(alias < -80.0, "{alias:.1} dB at {hz} Hz, pushed by {push}");
}

#[test]
fn aliases_are_80_db_down_up_to_nyquist() {
    for hz in [2637.0, 4186.0, 8372.0, 12_544.0] {
        aliases_stay_down::<Saturate>(101.0, hz);
        aliases_stay_down::<Fold>(8.0, hz);
        aliases_stay_down::<Round>(4.0, hz);
    }
}

#[test]
fn the_dry_share_is_flat_to_20_khz_and_a_few_frames_late() {
    for hz in [1000.0, 10_000.0, 16_000.0, 20_000.0] {
        assert!(db(tone(&shaped_sine::<Saturate>(hz, [3.0, 0.0, 1.0]), hz / 48e3)).abs() < 0.1, "{hz} Hz");
    }
    let input = sine(0.01, 1.0, 512);
    let output = shaped_by::<Saturate>(Level::new(), &input, [3.0, 0.0, 1.0], None);
    assert!(output[SETTLING + DELAY..].iter().zip(&input[SETTLING..]).all(|(late, early)| (late - early).abs() < 0.02));
}

#[test]
fn the_output_does_not_depend_on_how_chunks_are_split() {
    let input = noise(1.0, 6 * CHUNK);
    for level in levels() {
        let [whole, split] = [None, Some(3)].map(|seed| shaped_by::<Saturate>(level, &input, [5.0, 0.7, 0.3], seed));
        assert!(whole == split && peak(&whole) > 0.5);
    }
}
