//! Travel times with no sound.

use super::*;
use crate::random::Random;

#[test]
fn a_geometry_gives_the_travel_times_of_a_space_bit_for_bit() {
    let mut random = Random::new(7);
    let mut setup = setup(3);
    let (mut space, mut geometry) = (Space::new(&setup), Geometry::new(&setup, |_| true));
    let mut places = [Point::ZERO; 4];
    let mut conditions = Conditions::default();
    let (mut moving, mut resting) = (0, 0);
    for chunk in 0..30_000u64 {
        let frame = chunk * CHUNK as u64;
        // Busy stretches take turns with ones in which everything comes to rest.
        let busy = f64::from(chunk % 1000 < 600);
        for (body, place) in places.iter_mut().enumerate() {
            if random.unit() >= 0.2 * busy {
                continue;
            }
            *place += Point::new(random.between(-1.0, 1.0), random.between(-1.0, 1.0)) * random.unit().powi(4);
            let period = [48.0, 311.1, 800.0, 6000.0][random.below(4)];
            let waypoint = waypoint(frame as f64 - random.unit(), *place, period, random.unit() < 0.05);
            if body == 3 {
                space.place_listener(waypoint, 0.0);
                geometry.place_listener(waypoint);
                continue;
            }
            if random.unit() < 0.02 {
                space.revive(body);
                geometry.revive(body);
            }
            let direct = random.unit() < 0.1;
            space.set_direct(body, frame, direct);
            geometry.set_direct(body, direct);
            space.place(body, waypoint);
            geometry.place(body, waypoint);
        }
        if random.unit() < 0.001 {
            conditions.sound_speed = random.between(0.25, 4.0);
            conditions.offset = Metres(Point::new(random.between(-5.0, 5.0), 0.0));
        }
        space.begin(frame, &conditions);
        geometry.begin(frame, &conditions);
        for source in 0..3 {
            assert_eq!(geometry.travel(source), space.travel(source), "source {source} in chunk {chunk}");
            *(if geometry.is_moving(source) { &mut moving } else { &mut resting }) += 1;
        }
        if chunk % 777 == 776 {
            setup.reach = random.between(100.0, 300.0);
            let kept = [Some(0), Some(1), Some(2)];
            let mut old = std::mem::replace(&mut space, Space::new(&setup));
            space.adopt_sources(&mut old, &kept);
            let old = std::mem::replace(&mut geometry, Geometry::new(&setup, |_| true));
            geometry.adopt_sources(&old, &kept);
        }
    }
    assert!(moving > 10_000 && resting > 10_000, "{moving} and {resting}");
}

#[test]
fn an_untracked_source_is_on_its_last_waypoint_and_starts_there_once_tracked() {
    let mut old = Geometry::new(&setup(1), |_| false);
    old.place(0, waypoint(0.0, Point::new(3.0, 0.0), 800.0, false));
    old.place(0, waypoint(800.0, Point::new(3.0, 4.0), 800.0, false));
    let mut new = Geometry::new(&setup(1), |_| true);
    new.adopt_sources(&old, &[Some(0)]);
    for mut geometry in [old, new] {
        geometry.begin(832, &Conditions::default());
        assert!((geometry.travel(0).0 - 5.0 / C * RATE).abs() < 1e-9 && !geometry.is_moving(0));
    }
}

#[test]
fn a_track_that_is_seldom_asked_for_is_where_one_is_that_is_asked_for_in_every_chunk() {
    let mut random = Random::new(3);
    let [mut seldom, mut always] = [(); 2].map(|()| Geometry::new(&setup(1), |_| true));
    let (mut place, mut next_tick, mut resting) = (Point::ZERO, 0.0, 0);
    for chunk in 0..40_000u64 {
        let frame = chunk * CHUNK as u64;
        if frame as f64 >= next_tick {
            // Now and then it stands still, jumps, or ticks so seldom that it arrives early.
            let step = Point::new(random.between(-0.1, 0.1), random.between(-0.1, 0.1));
            place += step * f64::from(random.unit() < 0.7);
            let period = if random.unit() < 0.01 { 120_000.0 } else { [311.1, 800.0, 6000.0][random.below(3)] };
            let waypoint = waypoint(frame as f64 - random.unit(), place, period, random.unit() < 0.05);
            [&mut seldom, &mut always].into_iter().for_each(|geometry| geometry.place(0, waypoint));
            next_tick = frame as f64 + period;
        }
        [&mut seldom, &mut always].into_iter().for_each(|geometry| geometry.begin(frame, &Conditions::default()));
        let (travel, moves) = (always.travel(0), always.is_moving(0));
        if random.unit() < 0.03 {
            assert!((seldom.travel(0) - travel).abs().0 < 1e-9 && seldom.is_moving(0) == moves, "chunk {chunk}");
            resting += usize::from(!moves);
        }
    }
    assert!(resting > 50);
}
