//! Ears, loudspeakers, walls, and agents that hear.

use super::*;

fn click_from(layout: Layout, bearing: f64, heading: f64) -> Vec<Vec<f32>> {
    let place = Point::facing(bearing) * 4.0;
    let mut rig = Rig::new(Setup { layout, ..setup(1) }, still(place.x, place.y), click(0));
    rig.listener = Box::new(move |_| (Point::ZERO, heading));
    rig.run(0.05)
}

#[test]
fn stereo_has_the_time_and_level_differences_of_a_head() {
    // Woodworth's formula for a head of radius 8.75 cm, from the side.
    let widest = 0.0875 * (1.0 + TAU / 4.0) / C * RATE;
    for (bearing, heading, side) in [(90.0, 0.0, 1.0), (270.0, 0.0, -1.0), (0.0, 90.0, -1.0), (0.0, 0.0, 0.0)] {
        let ears = click_from(Layout::Stereo, bearing, heading);
        let [left, right] = [0, 1].map(|ear| response(&ears[ear], 500.0));
        assert!((loudest(&ears[0]) as f64 - loudest(&ears[1]) as f64 - side * widest).abs() <= 1.0);
        assert!((decibels(right / left) - side * 12.0).abs() < 1.0 && (left.hypot(right) - 0.25).abs() < 1e-3);
    }
}

#[test]
fn a_source_passes_smoothly_through_a_turning_head() {
    let setup = Setup { layout: Layout::Stereo, ..setup(1) };
    let mut rig = Rig::new(setup, |_, time| Point::new(4.0 * time - 2.0, 0.0), sine(200.0));
    rig.listener = Box::new(|time| (Point::ZERO, (300.0 + 90.0 * time) % 360.0));
    assert!(rig.run(1.0).iter().all(|ear| roughness(&ear[4800..]) < 2e-3));
}

#[test]
fn loudspeakers_come_in_left_and_right_pairs_from_front_to_back() {
    for (layout, bearings) in [(Layout::Quad, &[45.0, 135.0][..]), (Layout::Octo, &[22.5, 67.5, 112.5, 157.5])] {
        for (channel, bearing) in bearings.iter().flat_map(|&bearing| [-bearing, bearing]).enumerate() {
            let gains: Vec<_> = click_from(layout, bearing + 30.0, 30.0).iter().map(|it| response(it, 100.0)).collect();
            assert!(gains.iter().enumerate().all(|(other, &gain)| other == channel || gain < 0.3 * gains[channel]));
            assert!((gains.iter().map(|gain| gain * gain).sum::<f64>().sqrt() - 0.25).abs() < 1e-4);
        }
    }
}

/// A wall at x = 3, from y = 0 to 4.
fn wall() -> Option<Field> {
    Some(Field::new(16, 16, (0..256).map(|cell| f32::from(cell % 16 == 3 && cell / 16 < 4)).collect()))
}

#[test]
fn a_wall_dulls_only_what_is_behind_it_for_listener_and_hearer() {
    for (x, y, hidden) in [(6.5, 2.5, true), (2.5, 2.5, false), (6.5, 12.5, false), (3.5, 2.5, false)] {
        let place = move |source, _| if source == 0 { Point::new(x, y) } else { Point::new(0.5, 2.5) };
        let mut rig = Rig::new(Setup { hearers: vec![1], ..setup(2) }, place, click(0));
        (rig.walls, rig.offset) = (wall(), Point::new(0.5, 2.5));
        for out in [rig.mono(0.1), rig.heard] {
            let [low, high] = [50.0, 4000.0].map(|hz| decibels(response(&out, hz) * (x - 0.5).hypot(y - 2.5)));
            assert!(if hidden { (low + 12.0).abs() < 0.2 && high < -24.0 } else { low.abs().max(-high) < 0.05 });
        }
    }
}

#[test]
fn a_source_goes_into_shadow_without_a_click() {
    let mut rig = Rig::new(setup(1), |_, time| Point::new(6.5, 12.0 - 10.0 * time), sine(200.0));
    (rig.walls, rig.offset) = (wall(), Point::new(0.5, 2.5));
    let out = rig.mono(1.0);
    assert!(roughness(&out[9600..]) < 1e-3 * peak(&out) && peak(&out[45_000..]) < 0.3 / 6.0);
}

#[test]
fn a_hearer_hears_the_others_as_a_mono_listener_in_its_place_would() {
    for kind in [LawKind::Air, LawKind::Flat, LawKind::Prism] {
        let setup = Setup { law: LawSettings { kind, ..LawSettings::default() }, hearers: vec![2], ..setup(3) };
        let place = |source, time| orbit(2.0 + 3.0 * source as f64, 0.7 - 0.5 * source as f64)(source, time);
        let sound = |source, time| 0.3 * sine(300.0 * (1 + source) as f64)(source, time);
        let mut hearing = Rig::new(setup.clone(), place, sound);
        let mut listening = Rig::new(Setup { sources: 2, hearers: Vec::new(), ..setup }, place, sound);
        listening.listener = Box::new(move |time| (place(2, time), 0.0));
        hearing.run(0.5);
        let out = listening.mono(0.5);
        assert!(peak(&out) > 0.03 && out.iter().zip(&hearing.heard).all(|(a, b)| (a - b).abs() < 1e-6), "{kind:?}");
        hearing.space.set_hearing(2, false);
        hearing.run(0.001);
        assert!(hearing.space.mixture(2).is_none() && hearing.space.mixture(0).is_none());
    }
}

/// The peak of each tenth of a second, of eight sources on one spot that play what they hear after a burst.
fn feedback(gain: impl Fn(usize) -> f32) -> Vec<f64> {
    let mut space = Space::new(&Setup { hearers: (0..8).collect(), ..setup(8) });
    (0..8).for_each(|source| space.set_echoing(source, true));
    let mut chunk = |number: usize| {
        let echo = |source| space.mixture(source).unwrap_or(&SILENCE).map(|sample| sample * gain(number / 75));
        let chunks: Vec<_> = (0..8).map(|source| if number == 0 { [0.5; CHUNK] } else { echo(source) }).collect();
        space.begin((number * CHUNK) as u64, &Conditions::default());
        space.emit(0, 0..CHUNK, &chunks, &[true; 8]);
        space.end();
        peak(chunks.as_flattened())
    };
    (0..10).map(|tenth| (0..75).map(|number| chunk(75 * tenth + number)).fold(0.0, f64::max)).collect()
}

#[test]
fn eight_echoes_on_one_spot_die_away_and_stay_bounded_when_amplified() {
    assert!(feedback(|_| 1.0)[3] < 1e-6);
    let howl = feedback(|tenth| if tenth < 5 { 4.0 } else { 1.0 });
    assert!(howl[4] > 1.0 && howl[4] <= 8.0 && howl[9] < 1e-6, "{howl:?}");
}

#[test]
fn amplified_echoes_are_ducked_until_their_howl_stops() {
    for gain in [1.3, 4.0, 16.0, 1000.0] {
        let howl = feedback(|_| gain);
        assert!(howl[2] > 1.0 && howl[9] < 1e-6, "at a gain of {gain}: {howl:?}");
    }
}

#[test]
fn a_limited_hearer_hears_the_nearest_sounding_sources_and_gets_the_others_back() {
    // The hearer, then a silent neighbour, then tones from further and further away.
    let hz = |source: usize| 200.0 * source as f64;
    let tones = move |source, time| if source < 2 { 0.0 } else { 0.1 * sine(hz(source))(0, time) };
    let mut rig = Rig::new(Setup { hearers: vec![0], ..setup(70) }, |source, _| Point::new(source as f64, 0.0), tones);
    rig.run(0.3);
    for (limit, furthest) in [(Some(3), 4), (Some(66), 67), (Some(0), 0), (None, 69)] {
        rig.space.limit_hearing(0, limit);
        rig.run(0.05);
        rig.heard.clear();
        rig.run(0.1);
        for source in 2..70 {
            let share = response(&rig.heard[..4800], hz(source)) / (2400.0 * 0.1 / source as f64);
            assert!(if source <= furthest { share > 0.7 } else { share < 1e-3 }, "{source} with {limit:?}: {share}");
        }
    }
}

#[test]
fn an_echo_loses_and_regains_a_source_without_a_click() {
    let mut rig = Rig::new(Setup { hearers: vec![0], ..setup(2) }, orbit(2.0, 0.5), sine(200.0));
    rig.space.set_echoing(0, true);
    for limit in [None, Some(0), None, Some(1)] {
        rig.space.limit_hearing(0, limit);
        rig.run(0.1);
    }
    let heard = &rig.heard[2400..];
    assert!(peak(&heard[4800..7000]) == 0.0 && roughness(heard) < 1e-3 * peak(heard), "{}", roughness(heard));
}
