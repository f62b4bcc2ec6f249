//! Lines that start short and grow, against lines that are whole from the start.

use super::*;
use crate::point::Point3;
use crate::random::Random;

const USUAL: UsualTravel = UsualTravel { home: Point3::ZERO, reach: 6.0, is_open: true };

fn short(setup: &Setup) -> Setup {
    Setup { usual_travel: Some(USUAL), ..setup.clone() }
}

/// One source circles near, one flies out past the reach, and one jumps further and further and pauses.
fn scattering(setup: Setup) -> Rig {
    let place = |source, time: f64| match source {
        0 => orbit(3.0, 0.8)(source, time),
        1 => Point::new(1.0 + 25.0 * time, 2.0),
        _ => orbit(1.0 + 3.0 * (time * 5.0).floor() * ((time * 5.0).floor() % 2.0), 0.3)(source, time),
    };
    let sound = |source, time: f64| sine(700.0)(source, time) * f64::from(source < 2 || time * 3.1 % 1.0 < 0.5);
    let mut rig = Rig::new(setup, place, sound);
    rig.jumps = Box::new(|source, time| source == 2 && time * 5.0 % 1.0 < 0.08);
    rig
}

fn three(kind: LawKind, standard_air: bool) -> Setup {
    let law = LawSettings { kind, ..LawSettings::default() };
    Setup { law, layout: Layout::Stereo, standard_air, taps_on_demand: standard_air, reach: 30.0, ..setup(3) }
}

/// A step of the Sound Speed and of the listener's offset, and the seconds for which it holds.
const AUTOMATION: [(f64, f64, f64); 5] =
    [(1.0, 0.0, 0.1), (0.7, 0.0, 0.15), (0.25, 0.0, 0.35), (4.0, -4.0, 0.15), (0.25, 4.0, 0.5)];

fn automate(rig: &mut Rig, steps: &[(f64, f64, f64)]) -> Vec<f32> {
    let step = |&(speed, offset, seconds): &(f64, f64, f64)| {
        (rig.sound_speed, rig.offset) = (speed, Point::new(offset, 0.0));
        rig.mono(seconds)
    };
    steps.iter().flat_map(step).collect()
}

#[test]
fn growing_changes_no_sample_however_the_sound_speed_and_the_sources_move() {
    for setup in [three(LawKind::Air, false), three(LawKind::Air, true), three(LawKind::Prism, false)] {
        for steps in [&AUTOMATION[..], &AUTOMATION[2..], &[(1.0, 0.0, 1.3)]] {
            let [whole, grown] = [setup.clone(), short(&setup)].map(|setup| automate(&mut scattering(setup), steps));
            let first = whole.iter().zip(&grown).position(|(whole, grown)| whole != grown);
            assert!(peak(&whole) > 0.1 && first.is_none(), "{:?}, {steps:?}: from frame {first:?}", setup.law.kind);
        }
    }
}

#[test]
fn growing_changes_no_sample_among_random_jumps_pauses_and_automation_at_any_sample_rate() {
    for seed in 0..20 {
        let draw =
            move |source: usize, time: f64, rate: f64| Random::new(seed).fork(source as u64).fork((time * rate) as u64);
        let place = move |source, time: f64| {
            let mut random = draw(source, time, 4.0);
            let size = [4.0, 4.0, 60.0][random.below(3)];
            let mut point = |size: f64| Point::new(random.between(-size, size), random.between(-size, size));
            point(size) + point(25.0) * (time % 0.25)
        };
        let sound = move |source, time| sine(400.0)(source, time) * draw(source + 3, time, 7.0).below(2) as f64;
        let sample_rate = [22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0][seed as usize % 5];
        let setup = Setup { sample_rate, reach: 100.0, ..three(LawKind::Air, seed % 2 == 0) };
        let mut random = Random::new(seed);
        let steps =
            [(); 6].map(|()| (random.between(-2.0, 2.0).exp2(), random.between(-4.0, 4.0), random.between(0.02, 0.3)));
        let [whole, grown] = [setup.clone(), short(&setup)].map(|setup| {
            let mut rig = Rig::new(setup, place, sound);
            rig.jumps = Box::new(|_, time| time % 0.25 < 0.017);
            automate(&mut rig, &steps)
        });
        assert!(peak(&whole) > 0.001 && whole == grown, "seed {seed}");
    }
}

#[test]
fn a_track_that_grows_keeps_the_way_that_its_source_has_come() {
    let setup = Setup { reach: 100.0, ..setup(1) };
    let closed = Setup { usual_travel: Some(UsualTravel { is_open: false, ..USUAL }), ..setup.clone() };
    let flight = |source, time: f64| orbit(3.0, 1.0)(source, time) + Point::new(70.0 * time, 0.0);
    let [whole, grown] = [setup, closed].map(|setup| Rig::new(setup, flight, sine(700.0)).mono(1.4));
    assert!(peak(&whole[60_000..]) > 0.01 && whole == grown);
}

#[test]
fn a_grown_line_goes_on_in_a_clone_and_across_a_swap_and_starts_over_after_a_reset() {
    let setup = three(LawKind::Air, true);
    let changes: [fn(&mut Setup); 4] = [
        |setup| setup.sources = 4,
        |setup| setup.reach = 60.0,
        |setup| setup.usual_travel = None,
        |setup| {
            setup.usual_travel =
                setup.usual_travel.map(|usual| UsualTravel { home: Point3::new(2.0, 1.0, 0.0), ..usual })
        },
    ];
    for (number, change) in changes.into_iter().enumerate() {
        let [whole, grown] = [setup.clone(), short(&setup)].map(|setup| {
            let mut rig = scattering(setup);
            automate(&mut rig, &AUTOMATION[..3]);
            rig.space = rig.space.clone();
            rig.change(change);
            let went_on = automate(&mut rig, &AUTOMATION[3..]);
            state::without_allocating(|| rig.space.reset());
            (rig.frame, rig.next_tick) = (0, 0.0);
            [went_on, automate(&mut rig, &AUTOMATION[..3])].concat()
        });
        let difference = Vec::from_iter(whole.iter().zip(&grown).map(|(whole, grown)| whole - grown));
        assert!(peak(&whole) > 0.1 && peak(&difference) < 1e-6, "change {number}: {}", peak(&difference));
    }
}

#[test]
fn a_listener_that_jumps_past_the_end_of_a_line_hears_it_fade_back_in() {
    let setup = Setup { reach: 60.0, ..setup(1) };
    let [whole, grown] = [setup.clone(), short(&setup)].map(|setup| {
        let mut rig = Rig::new(setup, still(1.0, 0.0), sine(100.0));
        rig.listener = Box::new(|time| (Point::new(if time < 0.3 { 0.0 } else { 41.0 }, 0.0), 0.0));
        rig.mono(0.6)
    });
    // It is 40 m away, so it hears at a gain of 1/40 after 117 ms. A cut would step by as much as that.
    let (faded, arrived) = ((0.32 * RATE) as usize, (0.42 * RATE) as usize);
    assert!(peak(&whole[faded..][..500]) > 0.02 && peak(&grown[faded..][..500]) == 0.0);
    let steps = Vec::from_iter(grown[faded..].windows(2).map(|pair| pair[1] - pair[0]));
    assert!(peak(&steps) < 0.05 / 40.0, "{}", peak(&steps));
    assert!(whole[arrived..] == grown[arrived..]);
}

#[test]
fn the_count_of_memory_has_all_that_lines_can_grow_to() {
    let setup = three(LawKind::Air, true);
    assert_eq!(Space::bytes(&short(&setup)), Space::new(&short(&setup)).total_bytes());
    assert!(Space::bytes(&short(&setup)) > Space::bytes(&setup));
}
