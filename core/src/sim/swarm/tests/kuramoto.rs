use std::f64::consts::{PI, TAU};

use super::{TICK, mean};
use crate::random::Random;
use crate::sim::swarm::{Kuramoto, Model, Oscillator};

fn swarm(frequencies: impl IntoIterator<Item = f64>, coupling: f64) -> Vec<Oscillator> {
    let mut random = Random::new(1);
    let oscillators = frequencies.into_iter().map(|hz| {
        let mut oscillator = Oscillator::new(random.unit());
        oscillator.tune(hz, coupling);
        oscillator
    });
    oscillators.collect()
}

/// The mean order parameter of 512 oscillators at the quantiles of a Lorentzian, once they have settled.
fn order(half_width: f64, coupling: f64) -> f64 {
    let lorentzian = (0..512).map(|index| 3.0 + half_width * (PI * ((f64::from(index) + 0.5) / 512.0 - 0.5)).tan());
    let mut swarm = swarm(lorentzian, coupling);
    let ticks = (10.0 / half_width / TICK) as usize;
    let orders = (0..2 * ticks).map(|_| {
        Kuramoto.advance(&mut swarm, TICK);
        let [cos, sin] = [f64::cos, f64::sin].map(|part| mean(swarm.iter().map(|it| part(TAU * it.phase))));
        assert!((swarm[0].order - cos.hypot(sin)).abs() < 1e-9);
        cos.hypot(sin)
    });
    mean(Vec::from_iter(orders).split_off(ticks))
}

#[test]
fn the_order_of_512_lorentzian_oscillators_follows_kuramotos_law() {
    for half_width in [0.25, 1.0, 10.0] {
        for ratio in [0.0, 0.5, 1.25, 1.5, 2.0, 4.0, 10.0f64] {
            let measured = order(half_width, ratio * 2.0 * half_width);
            let (expected, tolerance) = if ratio > 1.0 { ((1.0 - 1.0 / ratio).sqrt(), 0.05) } else { (0.0, 0.1) };
            println!("g = {half_width}, K = {ratio} × 2g: {measured:.3} for {expected:.3}");
            assert!((measured - expected).abs() < tolerance);
        }
    }
}

#[test]
fn a_pair_locks_or_beats_as_adlers_equation_says_at_any_tick_rate() {
    for tick in [0.001, TICK, 0.5] {
        // The gap in phase after a time, and the sum of the frequencies.
        let run = |coupling, seconds: f64| {
            let mut pair = swarm([2.0, 3.0], coupling);
            let start = pair[0].phase + pair[1].phase;
            (0..(seconds / tick).round() as usize).for_each(|_| _ = Kuramoto.advance(&mut pair, tick));
            (pair[1].phase - pair[0].phase, (pair[0].phase + pair[1].phase - start) / seconds)
        };
        let (gap, sum) = run(2.0, 10.0);
        assert!(((TAU * gap).sin() - 0.5).abs() < 1e-6 && (sum - 5.0).abs() < 1e-9, "{tick}");
        let beat = run(0.6, 500.0).0 / 500.0;
        assert!((beat - 0.8).abs() < 0.01, "{tick}: {beat}");
    }
}

#[test]
fn any_coupling_stays_stable() {
    for coupling in [100.0, 1e4, f64::MAX] {
        let mut swarm = swarm((0..4096).map(|index| f64::from(index % 7)), coupling);
        (0..30).for_each(|_| _ = Kuramoto.advance(&mut swarm, TICK));
        assert!(swarm[0].order > 0.99, "{coupling}: {}", swarm[0].order);
    }
}
