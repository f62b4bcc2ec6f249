//! Bodies that jump, hop, race and misbehave.

use super::*;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::motion::track::Track;
use crate::random::Random;

/// Where a track is at the end of each chunk, given steps of a frame, an x and a period.
fn trace(steps: &[(f64, f64, f64)], chunks: u64) -> Vec<f64> {
    let medium = Medium::new(&setup(1));
    let (mut track, mut steps) = (Track::new(&medium), steps.iter().peekable());
    let at = |chunk: u64| {
        while let Some(&(time, x, period)) = steps.next_if(|step| step.0 <= (chunk * CHUNK as u64) as f64) {
            track.place(waypoint(time, Point::new(x, 0.0), period, false), f64::INFINITY, &medium);
        }
        track.begin(chunk);
        track.position().x
    };
    (0..chunks).map(at).collect()
}

/// Steps to 0 or 1 at random, each up to 30% early or 20% late, with a period that is now and then drawn anew.
fn wander(random: &mut Random, periods: &[f64]) -> Vec<(f64, f64, f64)> {
    let (mut time, mut period, mut steps) = (0.0, periods[0], Vec::new());
    while time < 96_000.0 {
        if random.unit() < 0.1 {
            period = periods[random.below(periods.len())];
        }
        steps.push((time, random.below(2) as f64, period));
        time += period * random.between(0.7, 1.2);
    }
    steps
}

const PERIODS: [f64; 5] = [48.0, 100.0, 800.0, 6000.0, 30_000.0];

#[test]
fn a_body_ticked_at_one_rate_never_overshoots() {
    let mut random = Random::new(1);
    for period in PERIODS.repeat(10) {
        let worst = trace(&wander(&mut random, &[period]), 2200).iter().map(|x| (x - 0.5).abs()).fold(0.0, f64::max);
        assert!(worst < 0.5 + 1e-6, "{worst} at {period}");
    }
}

#[test]
fn a_body_comes_to_rest_on_its_last_tick_however_the_rate_has_changed() {
    let mut random = Random::new(1);
    for _ in 0..50 {
        let steps = wander(&mut random, &PERIODS);
        assert!((trace(&steps, 2200)[2199] - steps[steps.len() - 1].1).abs() < 1e-9);
    }
}

#[test]
fn a_slowly_ticked_body_passes_through_its_ticks() {
    let steps: Vec<_> = (0..5).map(|tick| (f64::from(tick) * 24_000.0, f64::from(tick % 2), 24_000.0)).collect();
    let places = trace(&steps, 1500);
    assert!(places[740..790].iter().any(|&x| x > 0.97) && places[1115..1165].iter().any(|&x| x < 0.03));
}

#[test]
fn a_jump_does_not_click() {
    for (from, to) in [(0.5, 3.0), (3.0, 0.5), (2.0, -2.3), (1.0, 40.0), (40.0, 1.0)] {
        for (kind, listener) in [(LawKind::Air, false), (LawKind::Flat, false), (LawKind::Air, true)] {
            let mut setup = Setup { layout: Layout::Stereo, ..setup(1) };
            setup.law.kind = kind;
            let place = move |time: f64| Point::new(if time < 0.3 { from } else { to }, 0.0);
            let mut rig = Rig::new(setup, move |_, time| if listener { Point::ZERO } else { place(time) }, sine(200.0));
            rig.jumps = Box::new(|_, _| true);
            if listener {
                rig.listener = Box::new(move |time| (place(time), 0.0));
            }
            let ears = rig.run(0.7);
            for ear in &ears {
                assert!(roughness(&ear[9600..]) < 2e-3 * peak(ear), "{from} to {to}, {kind:?}, {listener}");
            }
            let level = ((energy(&ears[0][28_800..33_600]) + energy(&ears[1][28_800..33_600])) / 2400.0).sqrt();
            assert!(decibels(level * f64::abs(to).max(1.0)).abs() < 0.05);
        }
    }
}

#[test]
fn each_hit_of_a_jumping_source_arrives_once_from_where_it_was_made() {
    let metres = |hit: f64| [30.0, 4.0, 60.0, 9.0, 8.0, 45.0][hit as usize % 6];
    let place = move |_, time: f64| Point::new(metres(time * 10.0 + 1e-6), 0.0);
    let mut rig = Rig::new(setup(1), place, |_, time| f64::from(time < 1.15 && (time * RATE).round() % 4800.0 == 0.0));
    rig.jumps = Box::new(|_, _| true);
    let mut out = rig.mono(1.5);
    for hit in (0..12).map(f64::from) {
        let around = &mut out[(4800.0 * hit + metres(hit) / C * RATE) as usize - 2..][..6];
        let gain = f64::from(around.iter().sum::<f32>()) * metres(hit);
        assert!((gain - 1.0).abs() < 0.02, "hit {hit}: {gain}");
        around.fill(0.0);
    }
    assert!(peak(&out) < 1e-3, "{} at {}", peak(&out), loudest(&out));
}

#[test]
fn a_path_that_has_rested_follows_whichever_end_then_moves() {
    // Out by 10 m and to rest again, with time on either side for the solver to stop.
    let metres = |time: f64| 30.0 + 100.0 * (time - 0.4).clamp(0.0, 0.1);
    let mut source = Rig::new(setup(1), move |_, time| Point::new(metres(time), 0.0), sine(200.0));
    let mut listener = Rig::new(setup(1), still(0.0, 0.0), sine(200.0));
    listener.listener = Box::new(move |time| (Point::new(metres(time), 0.0), 0.0));
    for rig in [&mut source, &mut listener] {
        let out = rig.mono(1.0);
        assert!(roughness(&out[9600..]) < 1e-3 * peak(&out));
        for (frame, metres) in (14_400..16_800).map(|at| (at, 30.0)).chain((43_200..45_600).map(|at| (at, 40.0))) {
            assert!((f64::from(out[frame]) * metres - sine(200.0)(0, frame as f64 / RATE - metres / C)).abs() < 1e-5);
        }
    }
}

#[test]
fn a_body_keeps_its_doppler_through_a_wrap() {
    // It recedes from 10 m to 30 m over and over.
    let mut rig = Rig::new(setup(1), |_, time| Point::new(10.0 + (40.0 * time + 0.1) % 20.0, 0.0), sine(1000.0));
    rig.jumps = Box::new(|_, time| (40.0 * time + 0.1) % 20.0 < 0.5);
    let out = rig.mono(1.2);
    // A tone at the shifted pitch, however many copies of it overlap, passes this notch.
    let turn = (2.0 * (TAU * 1000.0 * C / (C + 40.0) / RATE).cos()) as f32;
    let rest: Vec<_> = out[9600..].windows(3).map(|x| x[0] - turn * x[1] + x[2]).collect();
    let unshifted = 2.0 * (TAU * 1000.0 / RATE).cos() - f64::from(turn);
    assert!(peak(&rest) < 0.4 * unshifted.abs() * peak(&out), "{}", peak(&rest) / (unshifted * peak(&out)));
}

#[test]
fn bodies_at_and_beyond_the_speed_of_sound_crossfade() {
    for speed in [250.0, 300.0, 343.0, 700.0] {
        let circle = Rig::new(setup(1), orbit(20.0, speed / (TAU * 20.0)), sine(100.0)).mono(1.0);
        let pass = Rig::new(setup(1), move |_, time| Point::new(speed * (time - 0.4), 5.0), sine(100.0)).mono(1.0);
        assert!(peak(&circle[24_000..]) > 0.04);
        for out in [&circle[9600..], &pass[..]] {
            assert!(peak(out) < 0.5 && roughness(out) < 0.01, "{speed} m/s: {}", roughness(out));
        }
    }
}

#[test]
fn any_input_gives_finite_sound_and_then_silence() {
    let wild = |seed: u64, time: f64| {
        let mut random = Random::new(seed).fork((time * 200.0) as u64);
        let scale = [0.0, 1e-30, 0.01, 1.0, 1.0, 5.0, 100.0, 1e300, f64::INFINITY, f64::NAN][random.below(10)];
        scale * random.between(-1.0, 1.0)
    };
    for seed in 0..36 {
        let mut random = Random::new(seed);
        let law = LawSettings {
            kind: [LawKind::Air, LawKind::Prism, LawKind::Flat][seed as usize % 3],
            quality: [Quality::Normal, Quality::High][random.below(2)],
            speed: [1.0, 30.0, 343.0, 1e5][random.below(4)],
            absorption: [0.0, 1.0, 1e3][random.below(3)],
            rolloff: [0.0, 1.0, 8.0][random.below(3)],
            on_beat: true,
        };
        let layout = [Layout::Mono, Layout::Stereo, Layout::Octo][random.below(3)];
        let setup = Setup { law, layout, hearers: vec![0], reach: 0.1 * law.speed.min(C), ..setup(2) };
        let place = move |source, time| Point::new(wild(seed + source as u64, time), wild(seed + 9, time));
        let sound = move |_, time| if time < 0.8 { wild(seed + 50, 240.0 * time).clamp(-1.0, 1.0) } else { 0.0 };
        let mut rig = Rig::new(setup, place, sound);
        rig.listener = Box::new(move |time| (Point::new(wild(seed + 70, time), 1.0), wild(seed + 80, time)));
        rig.walls = Some(Field::new(2, 2, vec![0.0, 1.0, 0.0, 0.0]));
        for step in 0..16 {
            rig.period = [48.0, 800.0, 5000.0][random.below(3)];
            (rig.sound_speed, rig.offset) = (wild(seed, step.into()), Point::new(wild(seed + 1, step.into()), 0.0));
            let direct = random.unit() < 0.3;
            rig.direct = Box::new(move |source, _| direct && source == 1);
            assert!(rig.run(0.05).iter().all(|ear| peak(ear) < 30.0), "seed {seed}");
        }
        rig.run(Medium::new(&rig.setup).longest / RATE + 1.0);
        assert!(peak(&rig.heard) <= 2.0 && rig.space.mixture(0).is_none(), "seed {seed}");
        assert!(!rig.space.listen(0..2, 0..CHUNK, &mut []), "seed {seed}");
    }
}
