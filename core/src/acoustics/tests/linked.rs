//! Sources that follow a leader, turned round the listener.

use std::f32::consts::FRAC_PI_2;

use super::*;

/// The first source sounds, and follows the second.
fn linked(kind: LawKind) -> Setup {
    let law = LawSettings { kind, absorption: 0.0, ..LawSettings::default() };
    Setup { law, layout: Layout::Stereo, links: vec![Link { source: 0, leader: 1 }], ..setup(2) }
}

fn largest_difference(a: &[Vec<f32>], b: &[Vec<f32>]) -> f64 {
    peak(&a.concat().iter().zip(b.concat()).map(|(a, b)| a - b).collect::<Vec<_>>())
}

#[test]
fn a_turned_source_sounds_as_one_that_moves_at_that_angle() {
    for kind in [LawKind::Air, LawKind::Flat, LawKind::Prism] {
        let tone = |source, time| if source == 0 { sine(300.0)(0, time) } else { 0.0 };
        let place = |turn: f64| move |_, time| Point::facing(turn + 100.0 * time) * (20.0 + 10.0 * time);
        let mut turned = Rig::new(linked(kind), place(0.0), tone);
        turned.turn = Box::new(|_, _| 1.0);
        let mut there = Rig::new(Setup { links: Vec::new(), ..linked(kind) }, place(1f64.to_degrees()), tone);
        let (turned, there) = (turned.run(0.5), there.run(0.5));
        assert!(peak(&there[1]) > 0.03 && largest_difference(&turned, &there) < 1e-4, "{kind:?}");
    }
}

#[test]
fn each_hit_arrives_at_its_own_angle_from_near_and_far() {
    // At 40 m the next hits set out before the first has arrived. At 0 m there is no direction to turn.
    for metres in [0.0, 3.0, 40.0] {
        let clicks = |source, time: f64| f64::from(source == 0 && (time * RATE).round() % 2400.0 == 0.0);
        let mut rig = Rig::new(linked(LawKind::Air), still(0.0, -metres), clicks);
        rig.turn = Box::new(|_, time| if (time * 20.0 + 1e-6) % 2.0 < 1.0 { FRAC_PI_2 } else { -FRAC_PI_2 });
        let out = rig.run(0.5);
        for hit in 0..6 {
            let start = (2400 * hit + (metres / C * RATE) as usize).saturating_sub(100);
            let [left, right] = [0, 1].map(|ear| response(&out[ear][start..][..300], 100.0));
            let side = if hit % 2 == 0 { 1.0 } else { -1.0 };
            // A head's far ear has 0.1 / 1.9 of the near ear's power.
            assert!((decibels(right / left) - side * 12.8).abs() < 0.5, "hit {hit} from {metres} m: {left}, {right}");
        }
    }
}

#[test]
fn a_hearer_does_not_hear_its_own_linked_sources() {
    let mut rig = Rig::new(Setup { hearers: vec![1], ..linked(LawKind::Air) }, still(2.0, 0.0), sine(300.0));
    assert!(peak(&rig.mono(0.1)) > 0.1 && peak(&rig.heard) == 0.0);
}

#[test]
fn a_source_that_is_linked_in_a_swap_starts_where_its_leader_is() {
    let mut rig = Rig::new(setup(1), still(10.0, 0.0), |source, time| f64::from(source == 1) * click(4900)(0, time));
    rig.period = RATE;
    rig.run(0.0999);
    rig.change(|setup| (setup.sources, setup.links) = (2, vec![Link { source: 1, leader: 0 }]));
    let out = rig.mono(0.1);
    assert!((loudest(&out) as f64 - 100.0 - 10.0 / C * RATE).abs() < 1.0 && (response(&out, 0.0) - 0.1).abs() < 1e-3);
}
