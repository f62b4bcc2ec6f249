//! One step of Newton's method, and all that follows from it, for many paths at once.
//!
//! Each number has a row with a lane for each path, which lets the compiler turn the plain formulas into vectors.

use super::curve::{ArrivalFilter, DelayCurve, SolverInput};
use super::solver::{self, Knot, NewtonGuess};
use crate::acoustics::kernel::sweep::Cubic;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::motion::pose::Pose;
use crate::acoustics::spatial::bearing::Bearing;
use crate::point::Point3;

pub const LANES: usize = 16;

#[repr(align(64))]
struct Rows<T, const ROWS: usize>([[T; LANES]; ROWS]);

impl<T: Copy + Default, const ROWS: usize> Rows<T, ROWS> {
    #[inline(always)]
    fn new() -> Self {
        Self([[T::default(); LANES]; ROWS])
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> [T; ROWS] {
        std::array::from_fn(|row| self.0[row][lane])
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, values: [T; ROWS]) {
        self.0.iter_mut().zip(&values).for_each(|(row, value)| row[lane] = *value);
    }
}

pub struct Lanes {
    aims: Rows<f64, 21>,
    knots: Rows<f64, 4>,
    rest: Rows<f32, 15>,
}

impl Lanes {
    #[inline(always)]
    pub fn new() -> Self {
        Self { aims: Rows::new(), knots: Rows::new(), rest: Rows::new() }
    }

    #[inline(always)]
    pub fn put(&mut self, lane: usize, SolverInput { guess, from, shade }: SolverInput) {
        let (NewtonGuess { delay, points: [a, b, c, d], along, shift: s, slowness }, Knot { delay: was, slope }) =
            (guess, from);
        #[rustfmt::skip]
        self.aims.set(lane, [
            a.x, a.y, a.z, b.x, b.y, b.z, c.x, c.y, c.z, d.x, d.y, d.z, s.x, s.y, s.z,
            delay, along, slowness, was, slope, shade,
        ]);
    }

    #[inline(always)]
    fn aim(&self, lane: usize) -> SolverInput {
        let [ax, ay, az, bx, by, bz, cx, cy, cz, dx, dy, dz, sx, sy, sz, delay, along, slowness, was, slope, shade] =
            self.aims.get(lane);
        let points =
            [Point3::new(ax, ay, az), Point3::new(bx, by, bz), Point3::new(cx, cy, cz), Point3::new(dx, dy, dz)];
        let guess = NewtonGuess { delay, points, along, shift: Point3::new(sx, sy, sz), slowness };
        SolverInput { guess, from: Knot { delay: was, slope }, shade }
    }

    /// Works on the first `count` lanes.
    #[inline(always)]
    pub fn solve<const EARS: usize>(&mut self, count: usize, pose: Pose, medium: Medium) {
        // A local, or the compiler must assume that it overlaps the rows of doubles, and does not vectorise the loop.
        let mut rest = Rows::new();
        for lane in 0..count.min(LANES) {
            let SolverInput { guess, from, shade } = self.aim(lane);
            let (step, arrival) = guess.improve(&pose);
            let DelayCurve { to, whole, curve } = DelayCurve::between(from, arrival.knot);
            let ArrivalFilter { smoothing, pole, air, nearness, early, head_pace, bearing } =
                ArrivalFilter::of::<EARS>(&arrival, guess.slowness, shade as f32, &pose, &medium);
            let Bearing { side, ahead, up, ears: [left, right] } = bearing;
            self.knots.set(lane, [step, to.delay, to.slope, whole]);
            let Cubic([a, b, c, d]) = curve;
            rest.set(
                lane,
                [a, b, c, d, smoothing, pole, air, nearness, early, head_pace, side, ahead, up, left, right],
            );
        }
        self.rest = rest;
    }

    /// `None` where one step was not enough.
    #[inline(always)]
    pub fn take(&self, lane: usize) -> Option<(DelayCurve, ArrivalFilter)> {
        let [step, delay, slope, whole] = self.knots.get(lane);
        let [a, b, c, d, smoothing, pole, air, nearness, early, head_pace, side, ahead, up, left, right] =
            self.rest.get(lane);
        let delay_curve = DelayCurve { to: Knot { delay, slope }, whole, curve: Cubic([a, b, c, d]) };
        let bearing = Bearing { side, ahead, up, ears: [left, right] };
        solver::has_converged(step)
            .then_some((delay_curve, ArrivalFilter { smoothing, pole, air, nearness, early, head_pace, bearing }))
    }
}
