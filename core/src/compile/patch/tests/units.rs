//! Each unit against its formula.

use super::{RATE, Rig, error, patch, solo, try_with};
use crate::compile::patch::{Argument, Request};
use crate::dsp::measure::{db, noise, peak, rms, spectrum, tone, worst_alias};
use crate::patch::{Input, UNITS};
use realfft::num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2, TAU};

#[test]
fn a_sine_and_a_phasor_add_up_their_frequency_in_either_direction() {
    let hz = |frame: usize| 300.0 + 2000.0 * (frame as f32 * 0.01).sin();
    for hz in [&hz as &dyn Fn(usize) -> f32, &|_| 441.0] {
        let cycles = |frames: usize| (0..frames).map(|frame| f64::from(hz(frame)) / RATE).sum::<f64>();
        let sine = solo("sine(a)", 1024, |frame| [hz(frame), 0.0]);
        assert!(error(&sine, |frame| (TAU * cycles(frame + 1)).sin()) < 1e-5);
        let ramp = solo("phasor(a)", 1024, |frame| [hz(frame), 0.0]);
        assert!(ramp.iter().all(|value| (0.0..1.0).contains(value)));
        assert!(error(&ramp, |frame| cycles(frame).rem_euclid(1.0)) < 2e-6);
    }
}

#[test]
fn waves_have_the_harmonics_of_their_fourier_series_and_no_aliases() {
    type Harmonic = fn(f64) -> f64;
    let waves: [(&str, Harmonic); 4] = [
        ("saw(a)", |n| 2.0 / (PI * n)),
        ("square(a)", |n| n % 2.0 * 4.0 / (PI * n)),
        ("triangle(a)", |n| n % 2.0 * 8.0 / (PI * n).powi(2)),
        ("pulse(a, 0.2) + 0.6", |n| 4.0 / (PI * n) * (PI * n * 0.2).sin().abs()),
    ];
    for (body, harmonic) in waves {
        for hz in [1234.5, -1234.5, 7001.0] {
            let (sound, cycles) = (solo(body, 4096, |_| [hz, 0.0]), f64::from(hz).abs() / RATE);
            for n in (1..=(0.25 / cycles) as u32).map(f64::from) {
                assert!((tone(&sound, n * cycles) - harmonic(n)).abs() < 0.04 * harmonic(n) + 1e-4, "{body} {hz} {n}");
            }
            assert!(db(worst_alias(&sound, cycles, 0.36)) < -60.0, "{body} {hz}");
        }
    }
}

#[test]
fn noise_is_white_and_each_call_and_voice_has_its_own() {
    let sounds = Rig::new(&patch("noise()"), 2).play(8192, |_, _, _| 0.0);
    assert!((rms(&sounds[0]) - 3f64.sqrt().recip()).abs() < 0.01);
    let bins = spectrum(&sounds[0]);
    let power = |bins: &[f64]| bins.iter().map(|bin| bin * bin).sum::<f64>();
    assert!((power(&bins[..2048]) / power(&bins[2048..]) - 1.0).abs() < 0.25);
    let apart: Vec<f32> = sounds[0].iter().zip(&sounds[1]).map(|(a, b)| a - b).collect();
    for difference in [apart, solo("noise() - noise()", 8192, |_| [0.0; 2])] {
        assert!((rms(&difference) - (2.0f64 / 3.0).sqrt()).abs() < 0.02);
    }
}

#[test]
fn an_envelope_follows_its_curves_and_turns_from_where_it_is() {
    let is_open = |frame: usize| frame < 1000 || (1100..1150).contains(&frame);
    let mut rig = Rig::new(&patch("adsr(a, 2, 10, 0.25, 5)"), 1);
    let sound = rig.solo(1152, |frame| [is_open(frame).into(), 0.0]);
    assert!(rig.machine.is_enveloped(0));
    let sound = [sound, rig.solo(448, |_| [0.0; 2])].concat();
    assert!(!rig.machine.is_enveloped(0));
    let curve = |t: f64| t + t * t - t.powi(3);
    let rise = |frames: usize| curve(frames as f64 / 96.0);
    let fall = |frames: usize, of: f64| (1.0 - frames as f64 / of).max(0.0).powi(2);
    let again = |frames| 0.25 * fall(100, 240.0) * (1.0 - rise(frames)) + rise(frames);
    let expected = |frame: usize| match frame + 1 {
        now @ ..=96 => rise(now),
        now @ ..=1000 => 0.25 + 0.75 * fall(now - 96, 480.0),
        now @ ..=1100 => 0.25 * fall(now - 1000, 240.0),
        now @ ..=1150 => again(now - 1100),
        now => again(50) * fall(now - 1150, 240.0),
    };
    assert!(error(&sound, expected) < 1e-5);
}

#[test]
fn two_pole_filters_null_against_the_cookbook_biquads() {
    let input = noise(0.5, 2048);
    for (hz, resonance) in [(80.0, 0.0), (1500.0, 0.6), (15e3, 1.0)] {
        let (sin, cos) = (TAU * hz / RATE).sin_cos();
        let alpha = sin / 2.0 * (SQRT_2 * (1.0 - resonance) + 0.05 * resonance);
        let (low, high) = ((1.0 - cos) / 2.0, (1.0 + cos) / 2.0);
        let feeds = [[low, 2.0 * low, low], [high, -2.0 * high, high], [alpha, 0.0, -alpha]];
        for (name, feed) in ["lowpass", "highpass", "bandpass"].into_iter().zip(feeds) {
            let sound = solo(&format!("{name}(a, b, {resonance})"), 2048, |frame| [input[frame], hz as f32]);
            let (mut x, mut y) = ([0.0; 3], [0.0; 2]);
            let biquad = |frame: usize| {
                x = [input[frame].into(), x[0], x[1]];
                let fed = feed[0] * x[0] + feed[1] * x[1] + feed[2] * x[2];
                y = [(fed + 2.0 * cos * y[0] - (1.0 - alpha) * y[1]) / (1.0 + alpha), y[0]];
                y[0]
            };
            assert!(db(error(&sound, biquad) / rms(&sound)) < -80.0, "{name} {hz}");
        }
    }
}

#[test]
fn a_ladder_has_the_response_of_four_poles_in_a_loop() {
    for resonance in [0.0, 0.8] {
        let sound = solo(&format!("ladder(a, 1000, {resonance})"), 4096, |frame| [(frame == 0).into(), 0.0]);
        for hz in [50.0, 700.0, 1000.0, 4000.0] {
            let pole = Complex64::new(1.0, (PI * hz / RATE).tan() / (PI * 1000.0 / RATE).tan());
            let expected = (pole.powi(4) + 4.0 * resonance).inv();
            let terms =
                sound.iter().zip(0..).map(|(y, n)| Complex64::cis(-TAU * hz / RATE * f64::from(n)) * f64::from(*y));
            assert!((terms.sum::<Complex64>() / expected - 1.0).norm() < 1e-4, "{resonance} {hz}");
        }
    }
}

#[test]
fn filters_stay_bounded_when_their_settings_jump_on_every_sample() {
    for name in ["lowpass", "highpass", "bandpass", "ladder"] {
        let mut rig = Rig::new(&patch(&format!("{name}(saw(110), 40000 * noise(), 1 + noise())")), 1);
        let sound = rig.solo(4096, |_| [0.0; 2]);
        assert!(!rig.machine.has_blown(0) && (0.1..10.0).contains(&peak(&sound)), "{name} {}", peak(&sound));
    }
    let sings = solo("ladder(a, 2000, 1.2)", 4096, |frame| [(frame == 0).into(), 0.0]);
    assert!((0.2..1.0).contains(&peak(&sings[3000..])));
}

#[test]
fn a_delay_is_exact_in_whole_frames_and_smooth_between_them() {
    let input = noise(0.5, 1024);
    for frames in [0, 1, 2, 63, 300] {
        let sound = solo(&format!("delayed(a, {frames} / sample_rate)"), 1024, |frame| [input[frame], 0.0]);
        assert!(error(&sound, |frame| frame.checked_sub(frames).map_or(0.0, |then| input[then].into())) < 1e-7);
    }
    let wave = |frame: f64| (frame.max(0.0) * 0.02).sin().powi(3);
    let late = |frame: usize| 40.0 - 40.0 * (frame as f64 * 0.013).cos();
    let sound = solo("delayed(a, b)", 2048, |frame| [wave(frame as f64) as f32, (late(frame) / RATE) as f32]);
    assert!(error(&sound, |frame| wave(frame as f64 - late(frame))) < 2e-4);
}

#[test]
fn a_delay_in_feedback_follows_the_difference_equation_however_short_it_is() {
    let input = noise(0.5, 1024);
    for frames in [0, 1, 5, 16, 17, 18, 33, 100] {
        let body = format!("state.y = a + 0.9 * delayed(state.y, {frames} / sample_rate); state.y");
        let (sound, mut y) = (solo(&body, 1024, |frame| [input[frame], 0.0]), Vec::new());
        let comb = |frame: usize| {
            y.push(f64::from(input[frame]) + 0.9 * frame.checked_sub(frames + 1).map_or(0.0, |then| y[then]));
            y[frame]
        };
        assert!(error(&sound, comb) < 1e-5, "{frames}");
    }
}

#[test]
fn a_line_is_as_long_as_its_time_can_be() {
    let longest = |time: &str| {
        let code = format!("fn f(a, b) {{ delayed(a, {time}) }}");
        let arguments = &[Argument::FREQ, Argument::ANY];
        try_with(Request { code: &code, name: "f", arguments, ..Request::default() }).unwrap().longest_delay()
    };
    assert_eq!(
        ["0.25", "1 / a", "0.5 + 0.25 * sine(b)", "min(b, 7)", "b"].map(longest),
        [0.25, 0.0625, 0.75, 7.0, 2.0]
    );
}

#[test]
fn a_follower_rises_and_falls_with_its_time_constants() {
    let sound = solo("follow(a, 2, 900)", 2048, |frame| [if frame < 1000 { -1.0 } else { 0.0 }, 0.0]);
    let rise = |frames: usize| 1.0 - (-(frames as f64) / 96.0).exp();
    let fall = |frames: usize| rise(1000) * (-(frames as f64) / 43_200.0).exp();
    assert!(error(&sound, |frame| if frame < 1000 { rise(frame + 1) } else { fall(frame - 999) }) < 1e-5);
}

#[test]
fn a_latch_holds_what_it_had_when_its_trigger_rose() {
    let sound = solo("latch(a, b)", 128, |frame| [frame as f32 / 2.0, [-1.0, 0.0, 1.0, 2.0, 1.0][frame % 5]]);
    assert_eq!(error(&sound, |frame| frame.checked_sub(2).map_or(0.0, |since| (since / 5 * 5 + 2) as f64 / 2.0)), 0.0);
}

#[test]
fn a_sample_is_read_as_a_loop_and_what_would_alias_is_left_out() {
    let sound = solo(r#"read("loop", phasor(a))"#, 2048, |_| [61.7, 0.0]);
    assert!(error(&sound, |frame| (TAU * 617.0 * frame as f64 / RATE).sin()) < 2e-3);

    let mut rig = Rig::new(&patch(r#"read("loop", phasor(192))"#), 1);
    rig.samples[0] = crate::samples::Sample::mono("loop", 48e3, crate::dsp::measure::sine(0.2, 1.0, 1000)).into();
    assert!(db(peak(&rig.solo(512, |_| [0.0; 2])[2..])) < -60.0);
}

#[test]
fn the_terrain_is_a_surface_through_the_centres_of_its_cells() {
    let at = |frame: usize| [1.5 + frame as f32 / 32.0, 4.5 - frame as f32 / 64.0];
    let slope = |frame| f64::from(at(frame)[0] - 0.5 + 0.125 * (at(frame)[1] - 0.5));
    assert!(error(&solo("cell(a, b)", 128, at), slope) < 1e-5);
    assert!(error(&solo("cell(a - w, b + 3 * h)", 128, at), slope) < 1e-5);
    assert_eq!(solo("cell(-0.5, 0.5)", 1, at)[0], 7.0);
}

#[test]
fn shapers_have_the_harmonics_of_their_curves_and_no_aliases() {
    type Curve = fn(f64) -> f64;
    let curves: [(&str, Curve); 3] = [
        ("saturate(4 * sine(a))", |x| 4.0 * x / (1.0 + 16.0 * x * x).sqrt()),
        ("wavefold(sine(a), 4, 0.5, 0.25)", |x| 0.5 * (4.0 * x * PI / 2.0).sin() + 0.25 * x),
        ("staircase(sine(a), 2, 0.5, 0)", |x| 0.5 * (2.0 * x).round()),
    ];
    for (body, curve) in curves {
        let (sound, cycles) = (solo(body, 2560, |_| [2111.0, 0.0]).split_off(512), 2111.0 / RATE);
        for n in [1.0, 3.0, 5.0] {
            let angles = (0..4000).map(|step| TAU * (f64::from(step) + 0.5) / 4000.0);
            let harmonic = angles.map(|angle| curve(angle.sin()) * (n * angle).sin() / 2000.0).sum::<f64>().abs();
            assert!((tone(&sound, n * cycles) - harmonic).abs() < 0.01, "{body} {n}");
        }
        let most = if body.starts_with("staircase") { -60.0 } else { -80.0 };
        assert!(db(worst_alias(&sound, cycles, 0.41)) < most, "{body}");
    }
}

#[test]
fn the_world_comes_in_through_inputs() {
    let patch = patch(r#"x + 2 * y + 4 * p + 8 * output("kick") + w / 100 + h / 1000 + beats + sample_rate / 1e6"#);
    assert_eq!(patch.inputs().len(), 4);
    let input = |_, frame, input| match input {
        Input::X => 0.1,
        Input::Y => 0.2,
        Input::P => 0.3,
        Input::Output(3) => frame as f32 / 100.0,
        _ => f32::NAN,
    };
    let sound = Rig::new(&patch, 1).play(128, input).remove(0);
    assert!(error(&sound, |frame| 1.7 + 0.086 + 0.048 + frame as f64 * (0.08 + 2.0 / RATE)) < 1e-5);
}

#[test]
fn every_unit_has_an_example_that_calls_it_and_compiles() {
    for unit in UNITS {
        let (name, arguments) = match unit.name {
            "output" => ("ring", [Argument::ANY, Argument::Text("kick".into())]),
            _ => ("tone", [Argument::FREQ, Argument::ANY]),
        };
        let code = &unit.example.replace("snare", "loop");
        assert!(code.contains(&format!("{}(", unit.name)));
        try_with(Request { code, name, arguments: &arguments, ..Request::default() }).unwrap();
    }
}

#[test]
fn every_kind_of_vector_follows_those_formulas() {
    crate::dsp::measure::on_every_level(|| {
        a_sine_and_a_phasor_add_up_their_frequency_in_either_direction();
        waves_have_the_harmonics_of_their_fourier_series_and_no_aliases();
        noise_is_white_and_each_call_and_voice_has_its_own();
        an_envelope_follows_its_curves_and_turns_from_where_it_is();
        two_pole_filters_null_against_the_cookbook_biquads();
        a_ladder_has_the_response_of_four_poles_in_a_loop();
        a_delay_is_exact_in_whole_frames_and_smooth_between_them();
        a_delay_in_feedback_follows_the_difference_equation_however_short_it_is();
        a_follower_rises_and_falls_with_its_time_constants();
        a_latch_holds_what_it_had_when_its_trigger_rose();
        a_sample_is_read_as_a_loop_and_what_would_alias_is_left_out();
        the_terrain_is_a_surface_through_the_centres_of_its_cells();
        shapers_have_the_harmonics_of_their_curves_and_no_aliases();
    });
}
