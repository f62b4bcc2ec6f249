//! The air of format 2, against ISO 9613-1.

use super::*;
use crate::rig::{amplitude, peak, upgraded};

/// Decibels per metre at 20 °C, 50% humidity and one atmosphere: equations 3 to 5 and B.1 to B.3 of the standard.
fn standard(hz: f64) -> f64 {
    let kelvin: f64 = 293.15;
    let water = 50.0 * 10f64.powf(-6.8346 * (273.16 / kelvin).powf(1.261) + 4.6151);
    let (oxygen, nitrogen) = (24.0 + 4.04e4 * water * (0.02 + water) / (0.391 + water), 9.0 + 280.0 * water);
    let oxygen = 0.01275 * (-2239.1 / kelvin).exp() / (oxygen + hz * hz / oxygen);
    let nitrogen = 0.1068 * (-3352.0 / kelvin).exp() / (nitrogen + hz * hz / nitrogen);
    8.686 * hz * hz * (1.84e-11 + oxygen + nitrogen)
}

#[test]
fn the_formula_gives_the_figures_of_the_standards_table() {
    // Decibels per kilometre, at the exact centres of the octaves.
    for (power, table) in [(2.1, 0.445), (2.7, 2.73), (3.0, 4.66), (3.6, 29.4), (3.9, 104.0)] {
        assert!((1e3 * standard(10f64.powf(power)) / table - 1.0).abs() < 0.01, "{table}");
    }
}

#[test]
fn air_absorbs_within_a_tenth_of_the_standard_at_every_frequency_and_distance() {
    let hz = [63.0, 125.0, 250.0, 500.0, 1e3, 2e3, 4e3, 6e3, 8e3, 12e3, 16e3, 18e3, 20e3];
    for (rate, quality) in [(44_100.0, "normal"), (48_000.0, "normal"), (48_000.0, "high"), (96_000.0, "normal")] {
        let mut worst = 0f64;
        // A factor on the absorption stands in for a longer wait.
        for (metres, factor) in [(2.0, 1.0), (6.0, 1.0), (21.0, 1.0), (71.0, 1.0), (31.0, 10.0), (31.0, 50.0)] {
            let heard = |factor: f64| {
                let law = format!("absorption = {factor}\nquality = '{quality}'");
                let text = upgraded(&open(&law, MONO, &[(&format!("a\nx = {metres}\ny = 0"), INPUT)]));
                click(&text, rate, 0.02 + metres / C).swap_remove(0).split_off(frames(0.7 * metres / C, rate))
            };
            let (clear, absorbed) = (heard(0.0), heard(factor));
            for (hz, wanted) in hz.map(|hz| (hz, standard(hz) * factor * (metres - 1.0))) {
                let found = decibels(response(&clear, hz * RATE / rate) / response(&absorbed, hz * RATE / rate));
                if wanted < 50.0 {
                    worst = worst.max((found / wanted - 1.0).abs());
                    assert!(worst < 0.1, "{hz} Hz over {metres} m × {factor} at {rate}: {found} dB for {wanted}");
                } else {
                    assert!(found > 45.0, "{hz} Hz over {metres} m × {factor} at {rate}: {found} dB for {wanted}");
                }
            }
        }
        println!("absorption at {rate} Hz and {quality}: within {:.1}%", 100.0 * worst);
    }
}

#[test]
fn a_far_click_still_peaks_on_time() {
    let text = upgraded(&open("absorption = 10", MONO, &[("a\nx = 34.3\ny = 0", INPUT)]));
    assert_eq!(loudest(&click(&text, RATE, 0.12)[0]), 4800);
}

#[test]
fn an_agent_hears_the_same_loss_from_afar() {
    let heard = |absorption: f64| {
        let agents = [("a\nx = 20\ny = 0\nvolume = -80", INPUT), ("b\nx = 0\ny = 0", "synth(\"echo\");")];
        let rig = feed(&upgraded(&open(&format!("absorption = {absorption}"), MONO, &agents)), RATE, 0.15, sine(8e3));
        amplitude(&rig.audio[0][4800..], 8e3, RATE)
    };
    // By the interpolator's smoothing, in between, and by the exact filter.
    for (absorption, tolerance) in [(1.0, 0.2), (1.5, 0.2), (5.0, 0.1)] {
        let found = decibels(heard(0.0) / heard(absorption));
        assert!((found / (19.0 * absorption * standard(8e3)) - 1.0).abs() < tolerance, "{found} dB at {absorption}");
    }
}

#[test]
fn the_filter_follows_a_moving_source_with_no_steps() {
    // At 200 m/s the line is read frame by frame.
    for speed in [-200.0, -50.0, 50.0] {
        let code = format!("x = 100 + {speed} * secs; y = 0; {INPUT}");
        let text = upgraded(&open("absorption = 3\nrolloff = 0\nquality = 'high'", MONO, &[("a", &code)]));
        let rig = feed(&text, RATE, 0.44, sine(4e3));
        let (late, hz) = (&rig.audio[0][frames(0.39, RATE)..], 4e3 * C / (C + speed));
        let carrier = amplitude(late, hz, RATE);
        assert!(carrier < 0.98 * 0.5 && peak(late) > 0.1, "{carrier}");
        for sideband in [-1500.0, -750.0, 750.0, 3000.0] {
            let level = decibels(amplitude(late, hz + sideband, RATE) / carrier);
            assert!(level < -80.0, "{level} dB at {sideband} Hz, at {speed} m/s");
        }
    }
}
