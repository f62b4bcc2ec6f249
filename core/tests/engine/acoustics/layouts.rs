//! Ear spacing and ambisonics, and what must hold in every layout.

use wavefolk_core::scene::Layout;

use super::*;
use crate::rig::{difference, peak, roughness, upgraded};

#[test]
fn the_stereo_of_format_2_sums_to_mono_with_no_comb() {
    let ripple = |text: String| {
        let ears = click(&text, RATE, 0.02);
        let sum = Vec::from_iter(ears[0].iter().zip(&ears[1]).map(|(left, right)| left + right));
        let levels = (1..80).map(|step| decibels(response(&sum, 100.0 * f64::from(step))));
        let (low, high) = levels.fold((f64::MAX, f64::MIN), |(low, high), level| (low.min(level), high.max(level)));
        (high - low, decibels(response(&ears[1], 500.0) / response(&ears[0], 500.0)))
    };
    let text = |listener| open(CLEAR, listener, &[("a\nx = 1\ny = -3", INPUT)]);
    let (spaced, level) = (ripple(text("")), ripple(upgraded(&text(""))));
    assert!(spaced.0 > 12.0 && level.0 < 0.3, "{spaced:?}, {level:?}");
    assert!((spaced.1 - level.1).abs() < 0.01 && level.1 > 2.0, "{spaced:?}, {level:?}");
    assert_eq!(ripple(text("spacing = 0")), level);
    assert_eq!(ripple(upgraded(&text("spacing = 0.224"))), spaced);
}

#[test]
fn spacing_is_the_metres_between_the_ears() {
    for (spacing, rate) in [(0.1, RATE), (1.0, RATE), (1.0, 192_000.0)] {
        let ears = click(&open(CLEAR, &format!("spacing = {spacing}"), &[("a\nx = 10\ny = 0", INPUT)]), rate, 0.04);
        let later = centre(&ears[0]) - centre(&ears[1]);
        assert!((later - spacing / C * rate).abs() < 0.2, "{later} frames for {spacing} m");
    }
}

#[test]
fn level_only_ears_keep_the_doppler_shift() {
    let text = upgraded(&open("", "", &[("a", &format!("x = 30 - 30 * secs; y = 0; {INPUT}"))]));
    for ear in &feed(&text, RATE, 0.4, sine(1000.0)).audio {
        assert!(cents(frequency(&ear[9600..], RATE), 1000.0 * C / (C - 30.0)).abs() < 0.1);
    }
}

/// The definition: SN3D weights on the associated Legendre functions, with no Condon-Shortley phase. Angles are in degrees.
fn harmonic(channel: usize, azimuth: f64, elevation: f64) -> f64 {
    let order = channel.isqrt() as i32;
    let signed = channel as i32 - order * (order + 1);
    let (degree, (sin, cos)) = (signed.abs(), elevation.to_radians().sin_cos());
    let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
    let (mut before, mut legendre) = (0.0, (1..=degree).map(|k| f64::from(2 * k - 1) * cos).product::<f64>());
    for n in degree + 1..=order {
        let next = (f64::from(2 * n - 1) * sin * legendre - f64::from(n + degree - 1) * before) / f64::from(n - degree);
        (before, legendre) = (legendre, next);
    }
    let weight = (if degree == 0 { 1.0 } else { 2.0 } * factorial(order - degree) / factorial(order + degree)).sqrt();
    let turned = f64::from(degree) * azimuth.to_radians();
    weight * legendre * if signed < 0 { turned.sin() } else { turned.cos() }
}

#[test]
fn the_ambisonic_gains_are_the_spherical_harmonics() {
    let mut worst = 0f64;
    for (layout, channels) in [("ambisonic", 4), ("ambisonic3", 16)] {
        for (metres, azimuth, elevation) in [
            (4.0, 0.0, 0.0),
            (1.0, 90.0, 0.0),
            (0.3, 200.0, 25.0),
            (2.0, 37.0, -50.0),
            (3.0, -115.0, 70.0),
            (2.0, 0.0, 90.0),
        ] {
            let listener = format!("layout = '{layout}'\nheading = 30");
            let ears = click(&open(CLEAR, &listener, &[(&at(metres, azimuth - 30.0, elevation), INPUT)]), RATE, 0.02);
            assert_eq!(ears.len(), channels);
            for (channel, ear) in ears.iter().enumerate() {
                let gain = f64::from(ear.iter().sum::<f32>()) * f64::max(metres, 1.0);
                worst = worst.max((gain - harmonic(channel, azimuth, elevation)).abs());
                assert!(worst < 0.01, "channel {channel} at {azimuth}°, {elevation}°: {gain}");
            }
        }
    }
    println!("ambisonic gains: within {worst:.1e}");
}

#[test]
fn a_sound_on_the_listeners_spot_has_no_direction() {
    let ears = click(&open("", "layout = 'ambisonic3'", &[("a\nx = 0\ny = 0", INPUT)]), RATE, 0.01);
    assert!(ears[0][0] == 1.0 && ears[1..].iter().all(|ear| peak(ear) < 1e-6));
}

#[test]
fn a_pan_turns_a_sound_by_its_angle_from_afar_and_from_the_listeners_spot() {
    for y in [-1, 0] {
        let ears = click(
            &open(CLEAR, "layout = 'ambisonic'", &[(&format!("a\nx = 0\ny = {y}"), "synth(\"input\").pan(0.5);")]),
            RATE,
            0.01,
        );
        for (channel, ear) in ears.iter().enumerate() {
            let gain = f64::from(ear.iter().sum::<f32>() / ears[0].iter().sum::<f32>());
            assert!((gain - harmonic(channel, -45.0, 0.0)).abs() < 1e-3, "channel {channel} at {y}: {gain}");
        }
    }
}

#[test]
fn an_agents_reverb_is_a_diffuse_field() {
    let text = |layout| open("", layout, &[("a\nx = 1\ny = 0", "synth(\"input\").reverb(1);")]);
    let tail = |layout| Vec::from_iter(click(&text(layout), RATE, 0.6).iter().map(|ear| ear[2400..].to_vec()));
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>();
    let (mono, field) = (&tail(MONO)[0], tail("layout = 'ambisonic3'"));
    for (channel, ear) in field.iter().enumerate() {
        let level = 10.0 * (dot(ear, ear) * (2 * channel.isqrt() + 1) as f64 / dot(mono, mono)).log10();
        assert!(level.abs() < 1.5, "channel {channel}: {level} dB");
        for other in &field[..channel] {
            let correlation = dot(ear, other) / (dot(ear, ear) * dot(other, other)).sqrt();
            assert!(correlation.abs() < 0.15, "channel {channel}: {correlation}");
        }
    }
}

#[test]
fn a_narrow_output_gets_a_lower_order_and_then_headphones() {
    let heard = |layout: Layout| [1, 2, 4, 8, 16].map(|channels| layout.heard_on(channels));
    use Layout::*;
    assert_eq!(heard(Ambisonic3), [Mono, Binaural, Ambisonic, Ambisonic, Ambisonic3]);
    assert_eq!(heard(Binaural), [Mono, Binaural, Binaural, Binaural, Binaural]);
    assert_eq!(heard(Stereo), [Mono, Stereo, Quad, Octo, Octo]);
}

/// Hits that jump and are panned, a tone that circles, and a crowd, in thick air.
fn busy(layout: &str) -> String {
    let agents = [
        (
            "a",
            "every(1/32); jump(3 * sin(t), 4 * cos(t)); sample(\"hat\").time(1/48).shape(1, 8).pan(sin(t)).reverb(0.2);",
        ),
        ("b", "x = 3 * sin(9 * secs); y = 2 * cos(9 * secs); z = sin(5 * secs); synth(\"saw\").gain(0.2);"),
        ("c\ncount = 65", "x = i - 9; y = 5; if i < 2 { synth(\"sine\").time(1/24).shape(1, 5); }"),
    ];
    upgraded(&open("absorption = 20", &format!("layout = '{layout}'"), &agents))
}

#[test]
fn the_block_size_and_an_unchanged_run_change_no_sample() {
    for layout in ["stereo", "binaural", "ambisonic3"] {
        let mut whole = Rig::new(&busy(layout));
        whole.play(0.2);
        assert!(whole.audio.iter().all(|ear| peak(ear) > 1e-3), "{layout}");
        let mut cut = Rig::new(&busy(layout));
        cut.block = 23;
        cut.play(0.06).run(&busy(layout));
        // One more agent makes the swap move each source by itself.
        cut.play(0.04).run(&format!("{}[[agent]]\nname = 'silent'\ncode = ''\n", busy(layout)));
        assert_eq!(difference(&whole.audio, &cut.play(0.1).audio), f32::NEG_INFINITY, "{layout}");
    }
}

#[test]
fn a_chase_arrives_at_the_sound_of_playing_from_the_top() {
    let code = "x = 3 * sin(4 * secs); y = 3 * cos(4 * secs); synth(\"saw\").time(1/16).shape(1, 60);";
    let text = upgraded(&open("", "layout = 'binaural'", &[("a", code)]));
    let (mut straight, mut located) = (Rig::new(&text), Rig::new(&text));
    located.offline = true;
    straight.play(0.7);
    located.seek(1.0).play(0.2);
    let ends = |rig: &Rig| Vec::from_iter(rig.audio.iter().map(|ear| ear[ear.len() - 9000..].to_vec()));
    assert!(peak(&ends(&located)[0]) > 0.01 && difference(&ends(&straight), &ends(&located)) < -100.0);
}

#[test]
fn a_change_of_layout_or_spacing_does_not_click() {
    let text = |listener: &str| upgraded(&open("", listener, &[("a\nx = 1\ny = -1", INPUT)]));
    let mut rig = Rig::new(&text(""));
    rig.input = (0..14_400).map(|frame| sine(200.0)(f64::from(frame) / RATE) as f32).collect();
    for listener in ["layout = 'binaural'", "spacing = 0.5", "", "layout = 'binaural'"] {
        rig.play(0.051).run(&text(listener));
    }
    for ear in &rig.play(0.05).audio {
        let (smooth, found) = (0.5 * (TAU * 200.0 / RATE).powi(2), roughness(&ear[1200..]));
        assert!(f64::from(found) < 3.0 * smooth && peak(&ear[11_000..]) > 0.1, "{found} for {smooth}");
    }
}
