//! Hearing in a crowd, against the same sources heard by a path each.

use super::*;
use crate::dsp::sums::mean_square;
use crate::random::Random;

const SOURCES: usize = 48;
const HEARERS: usize = 6;

fn exact(law: LawSettings) -> Setup {
    Setup { law, hearers: (0..HEARERS).collect(), reach: 20.0, ..setup(SOURCES) }
}

/// Every source hears, so that the regions are shared.
fn crowded(exact: &Setup, levels: bool, mixtures: bool) -> Setup {
    let hearers = Vec::from_iter(0..exact.sources);
    let all = |wanted: bool| if wanted { hearers.clone() } else { Vec::new() };
    let crowd = Some(Crowding { levels: all(levels), mixtures: all(mixtures), shadows: false });
    Setup { crowd, hearers, ..exact.clone() }
}

/// Scattered over 8 m, each in a straight line at up to a speed.
fn wandering(speed: f64) -> impl Fn(usize, f64) -> Point + Copy {
    move |source, time| {
        let mut random = Random::new(7).fork(source as u64);
        let start = Point::new(random.between(0.0, 8.0), random.between(0.0, 8.0));
        start + Point::facing(random.between(0.0, 360.0)) * (speed * random.unit() * time)
    }
}

fn tone(hz: f64, time: f64) -> f64 {
    0.02 * (TAU * hz * time).sin()
}

fn hiss(source: usize, time: f64) -> f64 {
    Random::new(source as u64).fork((time * RATE).round() as u64).between(-0.03, 0.03)
}

/// The mean square at each of the first hearers, over a time after sound has crossed the world.
fn powers(rig: &mut Rig, seconds: f64) -> [f64; HEARERS] {
    rig.run(0.04);
    let (mut sums, chunks) = ([0.0; HEARERS], (seconds * RATE) as usize / CHUNK);
    for _ in 0..chunks {
        rig.run(1e-6);
        for (source, sum) in sums.iter_mut().enumerate() {
            let mixture = || rig.space.mixture(source).map_or(0.0, |chunk| mean_square(chunk));
            *sum += f64::from(rig.space.power(source).unwrap_or_else(mixture)) / chunks as f64;
        }
    }
    sums
}

#[track_caller]
fn assert_within(decibels: f64, found: [f64; HEARERS], expected: [f64; HEARERS], what: &str) {
    let errors: [f64; HEARERS] = std::array::from_fn(|at| 10.0 * (found[at] / expected[at]).log10());
    assert!(errors.iter().all(|error| error.abs() < decibels), "{what}: {errors:.2?}");
}

/// Only the first hearers read a level, which spares the others' near paths.
fn metered(exact: &Setup) -> Setup {
    Setup { crowd: Some(Crowding { levels: exact.hearers.clone(), ..Crowding::default() }), ..exact.clone() }
}

#[test]
fn a_level_has_the_interference_of_sources_on_one_pitch_under_every_law() {
    let air = LawSettings::default();
    for (what, law, speed) in [
        ("still", air, 0.0),
        ("walking", LawSettings { rolloff: 0.5, ..air }, 1.0),
        ("fast", air, 30.0),
        ("flat", LawSettings { kind: LawKind::Flat, ..air }, 1.0),
        ("prism", LawSettings { kind: LawKind::Prism, ..air }, 1.0),
    ] {
        let [expected, found] = [exact(law), metered(&exact(law))]
            .map(|setup| powers(&mut Rig::new(setup, wandering(speed), |_, time| tone(440.0, time)), 0.04));
        assert_within(1.0, found, expected, what);
    }
}

#[test]
fn a_level_of_noise_loses_what_the_air_takes() {
    for absorption in [0.0, 30.0] {
        let exact = exact(LawSettings { absorption, ..LawSettings::default() });
        let [expected, found] =
            [exact.clone(), metered(&exact)].map(|setup| powers(&mut Rig::new(setup, wandering(1.0), hiss), 0.08));
        assert_within(1.0, found, expected, &format!("absorption {absorption}"));
    }
}

#[test]
fn a_mixture_has_the_power_of_all_the_others_and_nothing_of_the_hearer() {
    let exact = exact(LawSettings::default());
    let sound = |source: usize, time| tone(200.0 + 50.0 * source as f64, time);
    let [expected, found] = [exact.clone(), crowded(&exact, false, true)]
        .map(|setup| powers(&mut Rig::new(setup, wandering(1.0), sound), 0.04));
    assert_within(1.0, found, expected, "tones");

    let mut alone =
        Rig::new(
            crowded(&exact, false, true),
            wandering(1.0),
            move |source, time| {
                if source == 0 { sound(source, time) } else { 0.0 }
            },
        );
    alone.run(0.03);
    assert!(crate::chunk::peak(&alone.heard) < 1e-7);
}

#[test]
fn a_hit_out_of_silence_is_heard_as_by_its_own_path_however_many_are_nearer() {
    let exact = Setup { hearers: vec![0], ..exact(LawSettings::default()) };
    let hit = |source: usize, time: f64| if source == 30 && time > 0.01 { hiss(source, time) } else { 0.0 };
    let [expected, found] = [exact.clone(), crowded(&exact, false, true)].map(|setup| {
        let mut rig = Rig::new(setup, wandering(1.0), hit);
        rig.run(0.05);
        rig.heard
    });
    let most = expected.iter().zip(&found).fold(0.0, |most: f32, (a, b)| most.max((a - b).abs()));
    assert!(crate::chunk::peak(&expected) > 1e-3 && most < 1e-7, "{most}");
}

#[test]
fn nothing_clicks_as_a_hearer_runs_past_near_sources_and_through_regions() {
    let exact = Setup { hearers: vec![0], ..exact(LawSettings::default()) };
    let place = |source, time| if source == 0 { Point::new(20.0 * time, 4.0) } else { wandering(1.0)(source, time) };
    // They swell, and one of them jumps.
    let sound = |source: usize, time: f64| tone(90.0 + source as f64, time) * (time / 0.03).min(1.0).powi(2);
    let mut rig = Rig::new(crowded(&exact, false, true), place, sound);
    rig.place = Box::new(move |source, time| place(source + usize::from(source == 9 && time > 0.15), time));
    rig.jumps = Box::new(|source, time| source == 9 && (0.15..0.17).contains(&time));
    rig.run(0.3);
    let bends = rig.heard.windows(3).map(|it| (it[0] - 2.0 * it[1] + it[2]).abs()).fold(0.0, f32::max);
    // One source that switched on at 2 m would step by up to 0.01. The tones themselves bend by 3e-4 of their peak.
    assert!(bends < 2e-4, "{bends} with a peak of {}", crate::chunk::peak(&rig.heard));
}

#[test]
fn a_crowd_counts_its_memory_and_survives_a_reset_and_a_swap() {
    let mut setup = crowded(&Setup { sources: 21, ..exact(LawSettings::default()) }, true, true);
    setup.crowd.iter_mut().for_each(|crowding| crowding.shadows = true);
    assert_eq!(Space::bytes(&setup), Space::new(&setup).total_bytes());
    let new = || Rig::new(setup.clone(), wandering(3.0), hiss);
    let play = |rig: &mut Rig| (powers(rig, 0.004), std::mem::take(&mut rig.heard));
    let (mut plain, mut swapped) = (new(), new());
    let first = play(&mut plain);
    assert!(play(&mut swapped) == first);
    swapped.change(|_| {});
    assert!(play(&mut swapped) == play(&mut plain));

    state::without_allocating(|| plain.space.reset());
    (plain.frame, plain.next_tick) = (0, 0.0);
    assert!(play(&mut plain) == first);
}

#[test]
fn far_sound_goes_on_through_a_swap_that_adds_sources_or_needs() {
    let exact = exact(LawSettings::default());
    let sound = |source: usize, time: f64| if source < SOURCES { tone(100.0 + source as f64, time) } else { 0.0 };
    let [mut plain, mut swapped] =
        [true, false].map(|levels| Rig::new(crowded(&exact, levels, true), wandering(1.0), sound));
    plain.run(0.05);
    swapped.run(0.05);
    swapped.change(|setup| *setup = Setup { sources: SOURCES + 3, ..plain.setup.clone() });
    assert_within(0.1, powers(&mut swapped, 0.01), powers(&mut plain, 0.01), "levels");
    let most = plain.heard.iter().zip(&swapped.heard).fold(0.0, |most: f32, (a, b)| most.max((a - b).abs()));
    assert!(most < 0.02 * crate::chunk::peak(&plain.heard), "{most}");
}

#[test]
fn a_shed_hearer_keeps_its_nearest_sources_and_gets_the_far_ones_back() {
    let place = |source: usize, _| Point::new(0.4 * source as f64, 0.0);
    let exact = Setup { hearers: vec![0], ..exact(LawSettings::default()) };
    let crowd = Some(Crowding { levels: vec![0], mixtures: vec![0], shadows: false });
    let mut rig = Rig::new(Setup { crowd, ..exact }, place, |source, time| tone(750.0 * (1 + source % 2) as f64, time));
    rig.run(0.06);
    let whole = rig.space.power(0).zip(rig.space.mixture(0).copied());
    rig.space.limit_hearing(0, Some(1));
    rig.run(0.03);
    // The one that is left is within a metre.
    let alone = 0.5 * 0.02 * 0.02;
    assert!((mean_square(rig.space.mixture(0).unwrap()) / alone - 1.0).abs() < 0.01);
    assert!((rig.space.power(0).unwrap() / alone - 1.0).abs() < 0.01);
    rig.space.limit_hearing(0, None);
    rig.run(0.03);
    let (power, mixture) = whole.unwrap();
    assert!((rig.space.power(0).unwrap() / power - 1.0).abs() < 0.3);
    assert!((mean_square(rig.space.mixture(0).unwrap()) / mean_square(&mixture) - 1.0).abs() < 0.05);
}
