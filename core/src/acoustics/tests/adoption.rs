//! The same sound however it is split into spans, handed to a new space, or started over.

use super::*;
use crate::random::Random;
use crate::scene::RoomSettings;

/// Moving, jumping, pausing sources among walls, with a hearer and a turning listener.
fn busy(kind: LawKind, quality: Quality) -> Rig {
    let law = LawSettings { kind, quality, ..LawSettings::default() };
    let setup = Setup {
        law,
        layout: Layout::Stereo,
        hearers: vec![1],
        links: vec![Link { source: 2, leader: 2 }],
        reach: 20.0,
        ..setup(3)
    };
    let place = |source, time: f64| orbit(0.03 + 4.0 * source as f64, 0.8)(source, time + (time * 7.0).floor());
    let sound =
        |source, time: f64| sine(700.0)(source, time) * f64::from((time * 9.1 + 0.3 * source as f64) % 1.0 < 0.3);
    let mut rig = Rig::new(setup, place, sound);
    rig.jumps = Box::new(|_, time| time * 7.0 % 1.0 < 0.115);
    rig.turn = Box::new(|_, time| (1e3 * time).sin() as f32);
    rig.listener = Box::new(|time| (Point::new(time, 0.0), 50.0 * time));
    (rig.period, rig.walls) = (787.3, Some(Field::new(3, 1, vec![0.0, 1.0, 0.0])));
    rig
}

fn kinds() -> [(LawKind, Quality); 4] {
    let normal = Quality::Normal;
    [(LawKind::Air, normal), (LawKind::Air, Quality::High), (LawKind::Flat, normal), (LawKind::Prism, normal)]
}

#[test]
fn spans_change_no_sample() {
    for (kind, quality) in kinds() {
        let renders = [CHUNK, 1, 23].map(|span| {
            let mut rig = Rig { span, ..busy(kind, quality) };
            (rig.run(0.6), rig.heard)
        });
        assert!(peak(&renders[0].0[0]) > 0.1 && peak(&renders[0].1) > 0.01);
        assert!(renders[0] == renders[1] && renders[0] == renders[2], "{kind:?} at {quality:?}");
    }
}

#[test]
fn jumps_births_and_changes_of_directness_in_mid_chunk_sound_the_same_in_any_spans() {
    // A new throw of the rng for each source, in each stretch of so many seconds.
    let rng = |key: u64, seconds: f64| {
        move |source: usize, time: f64| Random::new(key).fork(source as u64).fork((time / seconds) as u64).unit()
    };
    for ((kind, quality), period) in kinds().into_iter().flat_map(|kind| [23.7, 48.0, 311.1].map(|it| (kind, it))) {
        let renders = [CHUNK, 1, 23].map(|span| {
            let mut rig = Rig { span, period, ..busy(kind, quality) };
            rig.place = Box::new(move |source, time| Point::new(8.0 * rng(1, 0.0031)(source, time).powi(3), 0.0));
            rig.jumps = Box::new(move |source, time| rng(2, 1e-4)(source, time) < 0.5);
            rig.revives = Box::new(move |source, time| rng(3, 1e-4)(source, time) < 0.1);
            rig.direct = Box::new(move |source, time| rng(4, 1e-4)(source, time) < 0.5);
            rig.sound = Box::new(move |source, time| f64::from(rng(5, 3e-4)(source, time) < 0.005));
            (rig.run(2.0), rig.heard)
        });
        assert!(peak(&renders[0].0[0]) > 0.1 && peak(&renders[0].1) > 0.01);
        assert!(renders[0] == renders[1] && renders[0] == renders[2], "{kind:?} at {quality:?} every {period}");
    }
}

#[test]
fn adopting_with_the_same_setup_changes_no_sample() {
    for (kind, quality) in kinds() {
        let (mut steady, mut swapped) = (busy(kind, quality), busy(kind, quality));
        for _ in 0..60 {
            assert!(steady.run(0.011) == swapped.run(0.011), "{kind:?} at {quality:?}");
            swapped.change(|_| ());
        }
        assert!(steady.heard == swapped.heard);
    }
}

#[test]
fn a_reset_space_sounds_as_a_new_one() {
    for (kind, quality) in kinds() {
        let (mut used, mut new) = (busy(kind, quality), busy(kind, quality));
        used.sound_speed = 0.5;
        used.run(0.37);
        used.space.reset();
        let mut used = Rig { space: used.space, ..busy(kind, quality) };
        assert!(used.run(0.5) == new.run(0.5) && used.heard == new.heard, "{kind:?} at {quality:?}");
    }
}

#[test]
fn changes_of_law_reach_and_hearers_do_not_click() {
    let changes: [fn(&mut Setup); 12] = [
        |setup| setup.law.speed = 200.0,
        |setup| setup.reach = 500.0,
        |setup| setup.reach = 15.0,
        |setup| setup.law.kind = LawKind::Flat,
        |setup| setup.law.kind = LawKind::Prism,
        |setup| setup.law.speed = 343.0,
        |setup| setup.law.kind = LawKind::Air,
        |setup| setup.law.kind = LawKind::Prism,
        |setup| setup.law.kind = LawKind::Flat,
        |setup| setup.law = LawSettings { rolloff: 0.5, absorption: 30.0, ..LawSettings::default() },
        |setup| setup.law.quality = Quality::High,
        |setup| setup.hearers = vec![0],
    ];
    for radius in [0.3, 6.0] {
        let mut rig = Rig::new(Setup { layout: Layout::Stereo, ..setup(1) }, orbit(radius, 0.5), sine(200.0));
        let mut out = rig.mono(0.2);
        for (index, change) in changes.into_iter().enumerate() {
            rig.change(change);
            out.drain(..out.len() - 4);
            out.extend(rig.mono(0.2));
            let rough = roughness(&out) / peak(&out);
            assert!(rough < 3e-3 && peak(&out[4800..]) > 0.01, "change {index} at {radius} m: {rough}");
        }
    }
}

#[test]
fn kept_sources_sound_in_the_new_space_and_the_others_in_the_old() {
    let rig = || Rig::new(setup(2), orbit(5.0, 0.5), |source, time| sine(300.0 + 200.0 * source as f64)(source, time));
    let (mut both, mut old, mut new) = (rig(), rig(), rig());
    both.run(0.2);
    old.run(0.2);
    // The second source becomes the first and only one.
    new.setup.sources = 1;
    (new.space, new.frame, new.next_tick) = (Space::new(&new.setup), old.frame, old.next_tick);
    (new.place, new.sound) = (Box::new(|_, time| orbit(5.0, 0.5)(1, time)), Box::new(sine(500.0)));
    new.space.adopt_sources(&mut old.space, &[Some(1)]);
    old.sound = Box::new(|source, time| if source == 0 { sine(300.0)(0, time) } else { 0.0 });
    let (both, old, new) = (both.mono(0.05), old.mono(0.05), new.mono(0.05));
    assert!((0..both.len()).all(|frame| (old[frame] + new[frame] - both[frame]).abs() < 1e-6));
    assert!(peak(&old) > 0.19 && peak(&new) > 0.19);
}

#[test]
fn a_revived_source_sounds_at_once_from_its_new_place() {
    // One that was still moving has come to rest two chunks later.
    for (speed, wait) in [(0.0, 0), (50.0, 2 * CHUNK)] {
        let place = move |_, time| Point::new(if time < 0.1 { 5.0 + speed * time } else { 0.5 }, 0.0);
        let mut rig = Rig::new(setup(1), place, click(4800 + wait));
        rig.run(0.0999);
        rig.space.revive(0);
        let out = &rig.mono(0.05)[wait..];
        assert!((response(out, 0.0) - 1.0).abs() < 0.01 && (loudest(out) as f64 - 0.5 / C * RATE).abs() <= 1.0);
    }
}

#[test]
fn a_clone_goes_on_with_the_same_sound_on_another_thread() {
    for (kind, quality) in kinds() {
        let mut first = busy(kind, quality);
        first.run(0.2);
        let clone = first.space.clone();
        let space = std::thread::spawn(|| clone).join().unwrap();
        let mut second = Rig { space, frame: first.frame, next_tick: first.next_tick, ..busy(kind, quality) };
        assert!(first.run(0.3) == second.run(0.3), "{kind:?} at {quality:?}");
    }
}

#[test]
fn a_space_begun_late_soon_sounds_as_one_that_has_run_from_the_start() {
    for (kind, quality) in kinds() {
        let rig = || {
            let law = LawSettings { kind, quality, ..LawSettings::default() };
            let setup = Setup { law, layout: Layout::Stereo, hearers: vec![1], reach: 20.0, ..setup(2) };
            let mut rig = Rig::new(setup, orbit(5.0, 0.5), sine(300.0));
            rig.listener = Box::new(|time| (Point::new(time, 0.0), 50.0 * time));
            rig
        };
        let (mut whole, mut late) = (rig(), rig());
        whole.run(1.0);
        late.run(0.1);
        late.space.reset();
        (late.frame, late.next_tick) = (whole.frame, whole.next_tick);
        let [whole, late] = [whole, late].map(|mut rig| {
            rig.run(0.3);
            rig.heard.clear();
            [rig.mono(0.1), rig.heard]
        });
        for (whole, late) in whole.iter().zip(&late) {
            let difference: Vec<_> = whole.iter().zip(late).map(|(a, b)| a - b).collect();
            assert!(peak(whole) > 0.05 && peak(&difference) < 1e-6, "{kind:?} at {quality:?}: {}", peak(&difference));
        }
    }
}

#[test]
fn a_space_counts_its_memory_and_is_cloned_adopted_and_reset_whole() {
    for (kind, quality) in kinds() {
        let setup = busy(kind, quality).setup;
        assert_eq!(Space::bytes(&setup), Space::new(&setup).total_bytes());
        let play = |space: &mut Space, turn: usize| {
            let mut rig = busy(kind, quality);
            rig.run(0.2 * turn as f64);
            rig.heard.clear();
            std::mem::swap(&mut rig.space, space);
            let out = rig.run(0.2);
            std::mem::swap(&mut rig.space, space);
            (out, rig.heard)
        };
        state::check(|| Space::new(&setup), play);
    }
}

#[test]
fn sound_in_flight_is_not_disturbed_when_the_lines_grow() {
    let rig = || Rig::new(Setup { hearers: vec![1], reach: 40.0, ..setup(2) }, orbit(15.0, 0.5), sine(300.0));
    let (mut steady, mut grown) = (rig(), rig());
    for reach in [90.0, 200.0, 1000.0] {
        // A new reach crossfades every path, which leaves errors of rounding.
        let outs = [(steady.mono(0.6), grown.mono(0.6)), (steady.heard.clone(), grown.heard.clone())];
        let differences = Vec::from_iter(outs.iter().flat_map(|(a, b)| a.iter().zip(b).map(|(a, b)| a - b)));
        assert!(peak(&differences) < 1e-4, "before {reach} m: {}", peak(&differences));
        grown.change(|setup| setup.reach = reach);
    }
    assert!(peak(&steady.heard) > 0.03);
}

#[test]
fn a_room_counts_its_memory_and_is_cloned_adopted_and_reset_whole() {
    for kind in [LawKind::Air, LawKind::Prism] {
        let room = Some(RoomSettings { absorption: [0.1, 0.3, 0.5], order: 1, ..RoomSettings::default() });
        let surfaces = Surfaces { size: Point::new(6.0, 5.0), room, painted: false, walls: 1 };
        let setup = Setup { surfaces, facing: vec![0], walls: vec![0], ..busy(kind, Quality::Normal).setup };
        assert_eq!(Space::bytes(&setup), Space::new(&setup).total_bytes());
        let play = |space: &mut Space, turn: usize| {
            let mut rig = busy(kind, Quality::Normal);
            rig.run(0.1 * turn as f64);
            rig.heard.clear();
            std::mem::swap(&mut rig.space, space);
            let out = rig.run(0.1);
            std::mem::swap(&mut rig.space, space);
            (out, rig.heard)
        };
        state::check(|| Space::new(&setup), play);
    }
}
