//! Stereo, the listener's heading, and loudspeakers.

use super::*;

/// A click from 4 m away, at a bearing in degrees clockwise from up.
fn click_at(bearing: f64, law: &str, listener: &str) -> Vec<Vec<f32>> {
    let (sin, cos) = bearing.to_radians().sin_cos();
    click(&open(law, listener, &[(&format!("a\nx = {}\ny = {}", 4.0 * sin, -4.0 * cos), INPUT)]), RATE, 0.05)
}

/// How much later the left ear hears it, in frames, and how much fainter, in decibels.
fn differences(ears: &[Vec<f32>]) -> (f64, f64) {
    let gains = [0, 1].map(|ear| response(&ears[ear], 500.0));
    assert!(decibels(4.0 * gains[0].hypot(gains[1])).abs() < 0.05, "the power of {gains:?}");
    (loudest(&ears[0]) as f64 - loudest(&ears[1]) as f64, decibels(gains[1] / gains[0]))
}

#[test]
fn a_source_at_one_side_reaches_that_ear_sooner_and_louder() {
    // Woodworth's formula for a head of radius 8.75 cm, from the side.
    let widest = 0.0875 * (1.0 + TAU / 4.0) / C * RATE;
    for (bearing, listener, side) in [
        (90.0, "", 1.0),
        (270.0, "", -1.0),
        (0.0, "", 0.0),
        (180.0, "", 0.0),
        (0.0, "heading = 90", -1.0),
        (90.0, "heading = 180", -1.0),
        (0.0, "code = 'heading = 270;'", 1.0),
        (0.0, "code = 'if t == 0 { turn(90); }'", -1.0),
    ] {
        let (frames, decibels) = differences(&click_at(bearing, "", listener));
        assert!((frames - side * widest).abs() <= 1.0, "{bearing} with {listener}: {frames} frames");
        assert!((decibels - side * 12.5).abs() < 0.5, "{bearing} with {listener}: {decibels} dB");
    }
}

#[test]
fn the_flat_law_pans_with_no_difference_in_time() {
    let (frames, decibels) = differences(&click_at(30.0, "kind = 'flat'", ""));
    // The sine law, three quarters of the way to the right.
    assert!(frames == 0.0 && (decibels - super::decibels(67.5f64.to_radians().tan())).abs() < 0.05, "{decibels} dB");
}

#[test]
fn quad_and_octo_send_a_source_to_the_loudspeaker_that_it_stands_behind() {
    for (layout, bearings) in [("quad", &[45.0, 135.0][..]), ("octo", &[22.5, 67.5, 112.5, 157.5])] {
        for (channel, bearing) in bearings.iter().flat_map(|&bearing| [-bearing, bearing]).enumerate() {
            let ears = click_at(bearing + 30.0, "", &format!("layout = '{layout}'\nheading = 30"));
            let gains = Vec::from_iter(ears.iter().map(|ear| 4.0 * response(ear, 100.0)));
            assert_eq!(gains.len(), 2 * bearings.len());
            assert!(gains.iter().enumerate().all(|(other, &gain)| (other == channel) == (gain > 0.3)), "{gains:?}");
            assert!((gains.iter().map(|gain| gain * gain).sum::<f64>() - 1.0).abs() < 1e-3, "{gains:?}");
        }
    }
}

#[test]
fn the_hosts_offset_moves_the_listener_by_up_to_half_the_world() {
    let mut rig = Rig::new(&open(CLEAR, MONO, &[("a\nx = 20\ny = 0", INPUT)]));
    (rig.controls.listener_offset, rig.input) = ([0.5, 0.0], (0..9600).map(|at| f32::from(at == 4800)).collect());
    assert!((loudest(&rig.play(0.2).audio[0]) as f64 - 4800.0 - 12.0 / C * RATE).abs() <= 1.0);
}
