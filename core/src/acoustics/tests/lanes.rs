//! The vector solver against plain bisection, on every instruction set that this processor has.

use fearless_simd::dispatch;

use super::*;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::motion::pose::Pose;
use crate::acoustics::motion::spline::Motion;
use crate::acoustics::path::curve::SolverInput;
use crate::acoustics::path::lanes::{LANES, Lanes};
use crate::acoustics::path::solver::{Knot, NewtonGuess};
use crate::dsp::measure::levels;
use crate::point::Point3;
use crate::random::Random;

/// Frames per metre.
const PACE: f64 = RATE / C;

/// A body at a constant velocity, in metres per frame.
fn body(random: &mut Random) -> Motion {
    let mut point =
        |size: f64| Point3::new(random.between(-size, size), random.between(-size, size), random.between(-size, size));
    Motion { position: point(40.0), velocity: point(60.0 / RATE) }
}

/// The delay at a frame, and the way from the ear to where the sound set out.
fn bisect(source: Motion, ear: Motion, frame: f64) -> (f64, Point3) {
    let toward = |delay: f64| source.position + source.velocity * (frame - delay) - ear.position - ear.velocity * frame;
    let (mut low, mut high) = (0.0, 1e5);
    for _ in 0..80 {
        let middle = 0.5 * (low + high);
        *(if PACE * toward(middle).length() > middle { &mut low } else { &mut high }) = middle;
    }
    (low, toward(low))
}

fn knot(source: Motion, ear: Motion, frame: f64) -> Knot {
    let delay = |frame| bisect(source, ear, frame).0;
    Knot { delay: delay(frame), slope: delay(frame + 0.5) - delay(frame - 0.5) }
}

/// Aims at frame 0, with a guess that is so many frames out.
fn aim(source: Motion, ear: Motion, error: f64) -> SolverInput {
    let delay = bisect(source, ear, 0.0).0 + error;
    // A B-spline through evenly spaced points is their straight line.
    let points = [-1.25, -0.25, 0.75, 1.75].map(|chunks| source.velocity * (chunks * CHUNK as f64 - delay));
    let guess = NewtonGuess { delay, points, along: 0.25, shift: source.position, slowness: 1.0 };
    SolverInput { guess, from: knot(source, ear, -(CHUNK as f64)), shade: 0.0 }
}

#[test]
fn each_lane_finds_its_own_delay_or_says_that_it_has_not() {
    let (mut random, medium) = (Random::new(3), Medium::new(&setup(1)));
    for (level, count) in levels().into_iter().flat_map(|level| (1..=LANES).map(move |count| (level, count))) {
        let (ear, mut lanes) = (body(&mut random), Lanes::new());
        let pose = Pose { motion: ear, right: Point::new(1.0, 0.0), pace: PACE, pace_slope: 0.0 };
        let sources = Vec::from_iter((0..count).map(|_| body(&mut random)));
        let is_lost = |lane: usize| (lane + count).is_multiple_of(5);
        for (lane, source) in sources.iter().enumerate() {
            lanes.put(lane, aim(*source, ear, if is_lost(lane) { 0.5 } else { 1e-3 }));
        }
        dispatch!(level, _ => lanes.solve::<2>(count, pose, medium));
        for (lane, source) in sources.into_iter().enumerate() {
            assert_eq!(lanes.take(lane).is_none(), is_lost(lane), "{level:?}, lane {lane} of {count}");
            let Some((delay_curve, filter)) = lanes.take(lane) else { continue };
            let (exact, toward) = (knot(source, ear, 0.0), bisect(source, ear, 0.0).1);
            let middle = bisect(source, ear, -(CHUNK as f64) / 2.0).0;
            for (found, expected, tolerance) in [
                (delay_curve.to.delay, exact.delay, 1e-8),
                (delay_curve.to.slope, exact.slope, 1e-7),
                // The law's bound between the knots.
                (delay_curve.whole + f64::from(delay_curve.curve.at(CHUNK / 2)), middle, 1e-8 * RATE),
                (filter.nearness.into(), toward.length().max(1.0).recip(), 1e-6),
                (filter.bearing.side.into(), toward.x / toward.length().hypot(0.2), 1e-6),
            ] {
                assert!((found - expected).abs() < tolerance, "{level:?}, lane {lane} of {count}: {found}, {expected}");
            }
        }
    }
}
