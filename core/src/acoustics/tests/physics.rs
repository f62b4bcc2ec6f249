//! The air against its formulas.

use realfft::RealFftPlanner;

use super::*;
use crate::acoustics::kernel::mix::Kernel;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::motion::listener::Listener;
use crate::acoustics::path::tap;
use crate::acoustics::source::AirSource;

/// The mean frequency, from the first upward zero crossing to the last.
fn frequency(samples: &[f32]) -> f64 {
    let rising = samples.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let times: Vec<_> = rising.map(|(at, pair)| at as f64 + f64::from(pair[0] / (pair[0] - pair[1]))).collect();
    (times.len() - 1) as f64 * RATE / (times[times.len() - 1] - times[0])
}

#[test]
fn doppler_is_within_a_tenth_of_a_cent_for_moving_sources_and_listeners() {
    for absorption in [0.0, 1.0] {
        for speed in [5.0, 50.0, 170.0, -5.0, -50.0, -170.0] {
            let mut setup = setup(1);
            (setup.law.absorption, setup.reach) = (absorption, 400.0);
            let start = if speed > 0.0 { 10.0 + 1.2 * speed } else { 10.0 };
            let mut source = Rig::new(setup.clone(), move |_, time| Point::new(start - speed * time, 0.0), sine(1e3));
            let mut listener = Rig::new(setup, still(start, 0.0), sine(1e3));
            listener.listener = Box::new(move |time| (Point::new(speed * time, 0.0), 0.0));
            for (rig, expected) in [(&mut source, C / (C - speed)), (&mut listener, (C + speed) / C)] {
                let cents = 1200.0 * (frequency(&rig.mono(1.15)[38_000..]) / (1e3 * expected)).log2();
                assert!(cents.abs() < 0.1, "{speed} m/s with absorption {absorption}: {cents} cents");
            }
        }
    }
}

#[test]
fn arrival_and_gain_follow_the_formulas() {
    for quality in [Quality::Normal, Quality::High] {
        for rolloff in [0.0, 1.0, 1.7] {
            for metres in [0.0, 0.004, 0.01, 0.04, 0.06, 0.7, 1.0, 3.3, 30.0, 100.0] {
                let mut setup = setup(1);
                (setup.law.quality, setup.law.rolloff) = (quality, rolloff);
                let mut rig = Rig::new(setup, still(0.6 * metres, -0.8 * metres), click(100));
                let out = rig.mono(0.3);
                let delay = metres / C * RATE;
                assert!((loudest(&out) as f64 - 100.0 - delay).abs() <= 0.51, "{metres} m at {quality:?}");
                assert!((rig.space.travel(0).0 - delay).abs() < 1e-6);
                let error = decibels(response(&out, 1000.0) * metres.max(1.0).powf(rolloff));
                assert!(error.abs() < 0.05, "{metres} m at {quality:?}: {error} dB");
            }
        }
    }
}

#[test]
fn the_solved_delay_matches_bisection_for_accelerating_sources_and_ears() {
    // A spline through a parabola is that parabola, shifted by its acceleration times half the kernel's variance.
    let variance = ((1.0 / 60.0f64).powi(2) + (CHUNK as f64 / RATE).powi(2)) / 3.0;
    let body = |[start, speed, push]: [Point; 3], time: f64| start + speed * time + push * (0.5 * time * time);
    let smooth = |path: [Point; 3], time: f64| body(path, time - lag(RATE)) + path[2] * (0.5 * variance);
    let from = [Point::new(-60.0, 4.0), Point::new(40.0, -3.0), Point::new(45.0, 9.0)];
    let to = [Point::new(9.0, -2.0), Point::new(12.0, 5.0), Point::new(-30.0, -14.0)];

    let medium = Medium::new(&setup(1));
    let mut source = AirSource::new(0, &medium, Layout::Mono, sizing::Lengths::fixed(medium.longest));
    let mut listener = Listener::new(&medium);
    let (mut tap, mut ticks, mut worst) = (None, 0, [0.0f64; 2]);
    let kernel = Kernel { level: fearless_simd::Level::new(), sinc: None, air: None };
    for chunk in 0..1500 {
        let frame = (chunk * CHUNK as u64) as f64;
        while f64::from(ticks) * 800.0 <= frame {
            let time = f64::from(ticks) * 800.0;
            let step = |path| waypoint(time, body(path, time / RATE), 800.0, false);
            source.track.place(step(from), f64::INFINITY, &medium);
            listener.place(step(to), 0.0, f64::INFINITY, &medium);
            ticks += 1;
        }
        source.begin(chunk);
        listener.begin(chunk, &Conditions::default(), &medium);
        let poses = &listener.poses;
        let view = tap::ReceiverView {
            medium: &medium,
            kernel,
            layout: Layout::Mono,
            chunk,
            poses,
            still: false,
            era: 0,
            compass: None,
        };
        let (line, track) = (source.band(&medium, 0).0, &source.track);
        let origin =
            tap::SourceView { line, track, turn: None, facing: None, image: None, slowness: Some(1.0), shadow: 0.0 };
        let tap = match &mut tap {
            None => tap.insert(tap::Tap::<1>::start(&view, &origin, track.segment(track.segment_now()).shift)),
            Some(tap) => {
                tap.follow(&view, &origin);
                tap
            }
        };
        let (whole, cubic) = tap.curve;
        for offset in (0..CHUNK).step_by(4).filter(|_| frame > 0.3 * RATE) {
            let (time, solved) = ((frame + offset as f64) / RATE, f64::from(whole) + f64::from(cubic.at(offset)));
            let error = (solved / RATE - bisect(|time| smooth(from, time), smooth(to, time), time)).abs();
            worst[usize::from(offset > 0)] = worst[usize::from(offset > 0)].max(error);
        }
    }
    println!("worst error at the knots and between them: {worst:?} s");
    assert!(worst[0] < 1e-9 && worst[1] < 1e-8, "{worst:?}");
}

#[test]
fn a_circling_sine_has_no_sideband_above_minus_80_db() {
    for (rate, hz) in [(48_000.0, 1000.0), (48_000.0, 8000.0), (22_050.0, 1000.0), (192_000.0, 1000.0)] {
        let mut setup = setup(1);
        (setup.sample_rate, setup.law.absorption) = (rate, 1.0);
        let out = Rig::new(setup, orbit(5.0, 0.5), sine(hz)).mono(2.5);
        // Whole turns and whole cycles, so no window is needed.
        let mut samples: Vec<f64> = out[out.len() - 2 * rate as usize..].iter().map(|&it| it.into()).collect();
        let transform = RealFftPlanner::new().plan_fft_forward(samples.len());
        let mut bins = transform.make_output_vec();
        transform.process(&mut samples, &mut bins).unwrap();
        let carrier = bins.remove(2 * hz as usize).norm();
        let sideband = decibels(bins.iter().map(|bin| bin.norm()).fold(0.0, f64::max) / carrier);
        println!("{hz} Hz at {rate}: {sideband:.1} dB");
        assert!(sideband < -80.0, "{hz} Hz at {rate}: {sideband} dB");
    }
}

#[test]
fn a_fly_by_errs_by_less_than_minus_80_db() {
    for (quality, hz) in [(Quality::Normal, 1000.0), (Quality::High, 10_000.0)] {
        for (rate, speed, miss) in [(48_000.0, 50.0, 2.0), (44_100.0, 10.0, 1.5), (96_000.0, 170.0, 5.0)] {
            let mut setup = setup(1);
            (setup.law.quality, setup.sample_rate) = (quality, rate);
            let place = move |time: f64| Point::new(speed * (time - 0.5), miss);
            let out = Rig::new(setup, move |_, time| place(time), sine(hz)).mono(1.0);
            let error = |frame: usize| {
                let time = frame as f64 / rate;
                let delay = bisect(|time| place(time - lag(rate)), Point::ZERO, time);
                (f64::from(out[frame]) * C * delay - (TAU * hz * (time - delay)).sin()).abs()
            };
            let worst = decibels(((0.4 * rate) as usize..out.len()).step_by(3).map(error).fold(0.0, f64::max));
            println!("{quality:?} at {speed} m/s: {worst:.1} dB");
            assert!(worst < -80.0, "{quality:?} at {speed} m/s: {worst} dB");
        }
    }
}

#[test]
fn air_absorbs_highs_as_the_standard_says() {
    // ISO 9613-1 at 20 °C and 50% humidity, in decibels per kilometre.
    for (hz, standard) in [(4000.0, 29.7), (8000.0, 105.0)] {
        let loss = |absorption| {
            let mut setup = setup(1);
            (setup.law.absorption, setup.law.quality) = (absorption, Quality::High);
            -decibels(11.0 * response(&Rig::new(setup, still(11.0, 0.0), click(0)).mono(0.1), hz))
        };
        assert!(loss(0.0).abs() < 0.001);
        assert!((loss(1.0) / (0.01 * standard) - 1.0).abs() < 0.25, "{hz} Hz: {} dB", loss(1.0));
        assert!(loss(10.0) > 4.0 * loss(1.0));
    }
}

#[test]
fn flat_and_direct_sound_comes_out_on_the_frame_it_went_in() {
    for (kind, direct) in [(LawKind::Flat, false), (LawKind::Air, true), (LawKind::Prism, true)] {
        let mut setup = Setup { layout: Layout::Stereo, ..setup(1) };
        setup.law = LawSettings { kind, quality: Quality::High, ..LawSettings::default() };
        let mut rig = Rig::new(setup, still(-12.0, 16.0), click(1001));
        rig.direct = Box::new(move |_, _| direct);
        let out = rig.run(0.1);
        assert!(out.iter().all(|ear| ear.iter().enumerate().all(|(frame, &it)| (it != 0.0) == (frame == 1001))));
        assert!((energy(&out[0]) + energy(&out[1]) - 20f64.powi(-2)).abs() < 1e-8 && out[0][1001] > out[1][1001]);
        assert_eq!(rig.space.travel(0).0, 0.0);
    }
}

#[test]
fn a_prism_sends_each_band_at_its_own_speed_and_loses_none() {
    let mut setup = setup(1);
    setup.law.kind = LawKind::Prism;
    for (hz, speed) in [(100.0, 0.5), (500.0, 0.7), (2000.0, 1.0), (9000.0, 1.4)] {
        let burst = move |_, time: f64| (TAU * hz * time).sin() * (-((time - 0.03) / 0.008).powi(2)).exp();
        let arrival = loudest(&Rig::new(setup.clone(), still(40.0, 0.0), burst).mono(0.4)) as f64 / RATE - 0.03;
        assert!((arrival - 40.0 / (C * speed)).abs() < 0.006, "{hz} Hz: {arrival} s");
        let near = Rig::new(setup.clone(), still(0.0, 0.0), click(0)).mono(0.2);
        assert!(decibels(response(&near, hz)).abs() < 0.01);
    }
}

#[test]
fn the_sound_speed_factor_and_the_offset_glide_to_their_values() {
    let mut rig = Rig::new(setup(1), still(20.0, 0.0), sine(200.0));
    let mut out = rig.mono(0.2);
    (rig.sound_speed, rig.offset) = (0.25, Point::new(5.0, 0.0));
    out.extend(rig.mono(1.5));
    assert!(roughness(&out[4800..]) < 0.01 * peak(&out), "{}", roughness(&out[4800..]) / peak(&out));
    rig.sound = Box::new(click(rig.frame as usize + 24_000));
    let arrival = loudest(&rig.mono(1.0)[24_000..]) as f64;
    assert!((arrival - 15.0 / (0.25 * C) * RATE).abs() < 1.0 && (rig.space.travel(0).0 - arrival).abs() < 1.0);
}

#[test]
fn sound_from_beyond_the_reach_still_comes() {
    let out = Rig::new(Setup { reach: 10.0, ..setup(1) }, |_, time| Point::new(30.0 + 40.0 * time, 0.0), sine(200.0))
        .mono(1.0);
    assert!((frequency(&out[24_000..]) - 200.0).abs() < 0.01 && roughness(&out[9600..]) < 0.01 * peak(&out));
}
