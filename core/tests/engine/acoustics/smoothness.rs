//! Motion that does not buzz or click, at any block size.

use realfft::RealFftPlanner;

use super::*;
use crate::rig::{difference, peak, roughness};

#[test]
fn a_circling_sine_has_no_sideband_above_minus_80_db() {
    for (rate, hz, block) in [(RATE, 1000.0, 512), (RATE, 440.0, 100), (RATE, 8000.0, 128), (44_100.0, 1000.0, 512)] {
        let code = format!("x = w/2 + 10 * cos(PI * secs); y = h/2 + 10 * sin(PI * secs); synth(\"sine\").freq({hz});");
        let mut rig = Rig::at_rate(&scene(&format!("[world]\ncell = 0.5\n[listener]\n{MONO}"), &[("a", &code)]), rate);
        rig.block = block;
        // A whole turn and whole cycles, so no window is needed.
        let mut samples = Vec::from_iter(rig.play(2.5).audio[0][frames(0.5, rate)..].iter().map(|&it| f64::from(it)));
        let transform = RealFftPlanner::new().plan_fft_forward(samples.len());
        let mut bins = transform.make_output_vec();
        transform.process(&mut samples, &mut bins).unwrap();
        let carrier = bins.remove(2 * hz as usize).norm();
        let sideband = decibels(bins.iter().map(|bin| bin.norm()).fold(0.0, f64::max) / carrier);
        println!("sidebands of {hz} Hz at {rate}: {sideband:.1} dB");
        assert!(sideband < -80.0, "{hz} Hz at {rate}: {sideband} dB");
    }
}

/// How much sharper than the tone itself the sharpest bend in a tone of 200 Hz is. A shift in pitch by some factor
/// gives its square, and a step of a hundredth of the tone gives 15.
fn sharpness(ear: &[f32]) -> f64 {
    f64::from(roughness(&ear[9600..]) / peak(&ear[9600..])) / (TAU * 200.0 / RATE).powi(2)
}

#[test]
fn jumps_and_edge_wraps_neither_click_nor_chirp() {
    for (motion, listener) in [
        ("every(1/8); jump(rand(0, w), rand(0, h));", ""),
        ("if chance(0.5) { jump(rand(0, w), rand(0, h)); }", ""),
        ("vx = 40; vy = 13;", ""),
        ("x = 40 * secs; y = 10;", ""),
        ("", "vx = 40; y = 10;"),
        ("", "every(1/8); jump(rand(0, w), rand(0, h));"),
    ] {
        for law in ["air", "flat", "prism"] {
            let head = format!("[law]\nkind = '{law}'\n[listener]\ncode = '{listener}'");
            let rig = feed(&scene(&head, &[("a", &format!("{motion} {INPUT}"))]), RATE, 3.0, sine(200.0));
            for ear in &rig.audio {
                assert!(sharpness(ear) < 1.5, "{motion}{listener} in {law}: {}", sharpness(ear));
            }
        }
    }
}

#[test]
fn an_orbit_that_a_loop_sends_back_to_its_start_does_not_chirp() {
    let code = format!("x = 4 + 1.5 * cos(secs); y = 0; {INPUT}");
    let mut rig = Rig::new(&open("", MONO, &[("a", &code)]));
    rig.input = (0..240_000).map(|frame| sine(200.0)(f64::from(frame) / RATE) as f32).collect();
    rig.transport.cycle = Some((2.0, 6.0));
    let ear = &rig.seek(2.0).play(5.0).audio[0][9600..];
    // In 2.3 m of glide at one tick's notice, the pitch would fall by a quarter for 30 ms.
    let slowest = ear.chunks_exact(960).map(|part| frequency(part, RATE)).fold(f64::INFINITY, f64::min);
    assert!(slowest > 175.0, "{slowest} Hz");
}

#[test]
fn an_agent_at_or_past_the_speed_of_sound_stays_smooth_and_is_heard() {
    for speed in [300.0, 343.0, 400.0, 5000.0] {
        let code = format!("x = 30 * cos({speed} / 30 * secs); y = 30 * sin({speed} / 30 * secs); {INPUT}");
        let line = format!("x = {speed} * (secs - 1); y = 5; {INPUT}");
        for code in [code, line] {
            let rig = feed(&open("", MONO, &[("a", &code)]), RATE, 2.0, sine(200.0));
            let ear = &rig.audio[0];
            assert!(peak(ear) < 0.4 && peak(ear) > 0.01 && sharpness(ear) < 2.0, "{code}: {}", sharpness(ear));
        }
    }
}

#[test]
fn the_air_sounds_the_same_at_any_block_size() {
    let agents = [
        (
            "leaper",
            "rate(173); if chance(0.2) { jump(rand(0, w), rand(0, h)); } sample(\"rim\").trigger(chance(0.04));",
        ),
        ("fickle\nx = 3", "rate(997); if chance(0.5) { direct(); } synth(\"saw\").trigger(chance(0.01)).shape(0, 2);"),
        (
            "brood",
            "rate(311); vx = 30; if chance(0.02) { hatch(); } if i > 0 && chance(0.05) { die(); }
            synth(\"sine\").trigger(chance(0.05)).shape(0, 5).gain(0.3);",
        ),
        ("mimic\ny = 4", "walk(9); turn(heard.level * 90); synth(\"echo\"); sample(\"hat\").trigger(heard.onset);"),
    ];
    for law in ["", "kind = 'flat'", "kind = 'prism'", "quality = 'high'\nabsorption = 30"] {
        let head = format!(
            "[terrain]\ncode = 'x > 20 && x < 22 && y > 9'\nwalls = true\n[law]\n{law}\n[listener]\ncode = 'rate(77); walk(5); turn(3);'"
        );
        let [first, others @ ..] = [64, 1, 37, 4096].map(|block| {
            let mut rig = Rig::new(&scene(&head, &agents));
            rig.block = block;
            assert!(rig.play(1.5).errors().is_empty() && peak(&rig.audio[0]) > 0.05);
            rig.audio
        });
        for other in &others {
            assert!(difference(&first, other) < -120.0, "{law}: {} dB", difference(&first, other));
        }
    }
}
