//! A smooth curve through ticks that are not known in advance.
//!
//! Each tick starts a straight leg that reaches its position when the next tick is due, and two moving averages round
//! the corners. For quick, regular ticks that is the cubic B-spline, two ticks behind. Being an average of places on
//! the legs, it never overshoots, except for a moment after the rate has risen.

use crate::point::Point3;

/// Three overlap at a steady rate. The rest are for the moment after a change of rate.
const LEGS: usize = 8;

#[derive(Clone, Copy, Default)]
struct Leg {
    start: f64,
    length: f64,
    /// The width of each moving average.
    rounding: f64,
    /// 1 / (6 rounding²).
    scale: f64,
    velocity: Point3,
}

impl Leg {
    fn finish(&self) -> f64 {
        self.start + self.length + 2.0 * self.rounding
    }

    #[inline(always)]
    fn covered(&self, time: f64) -> Point3 {
        let (since, width, scale) = (time - self.start, self.rounding, self.scale);
        // max(t, 0), averaged twice, from the leg's start and from its end. As a pair, it vectorises.
        let late = [since - width, since - width - self.length];
        let near = late.map(|late| (width - late.abs()).max(0.0));
        let ramps = [0, 1].map(|end| late[end].max(0.0) + near[end] * near[end] * (near[end] * scale));
        self.velocity * (ramps[0] - ramps[1])
    }
}

/// Starts at rest at the origin.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Course {
    /// Where the finished legs have led.
    base: Point3,
    count: usize,
    legs: [Leg; LEGS],
}

impl Course {
    /// The end of it that steady motion does not touch.
    pub const SELDOM_BYTES: usize = (LEGS - 3) * size_of::<Leg>();

    pub fn at_rest(base: Point3) -> Self {
        Self { base, ..Self::default() }
    }

    pub fn is_moving(&self) -> bool {
        self.count > 0
    }

    /// Ends the newest leg at `time` if it has not ended yet, and tells how much of it was left.
    pub fn cut(&mut self, time: f64) -> Point3 {
        let Some(leg) = self.legs[..self.count].last_mut() else { return Point3::ZERO };
        let left = (leg.start + leg.length - time).clamp(0.0, leg.length);
        leg.length -= left;
        leg.velocity * left
    }

    pub fn add(&mut self, start: f64, length: f64, rounding: f64, velocity: Point3) {
        if velocity == Point3::ZERO {
            return;
        }
        if self.count == LEGS {
            let soonest = self.legs.iter().map(Leg::finish).fold(f64::INFINITY, f64::min);
            self.retire(soonest);
        }
        self.legs[self.count] = Leg { start, length, rounding, scale: (6.0 * rounding * rounding).recip(), velocity };
        self.count += 1;
    }

    /// The position at a time no earlier than the last one asked for.
    #[inline(always)]
    pub fn advance(&mut self, time: f64) -> Point3 {
        if self.legs[0].finish() <= time {
            self.retire(time);
        }
        let mut position = self.base;
        for leg in &self.legs[..self.count] {
            position += leg.covered(time);
        }
        position
    }

    fn retire(&mut self, time: f64) {
        for index in 0..std::mem::take(&mut self.count) {
            let leg = self.legs[index];
            if leg.finish() <= time {
                self.base += leg.velocity * leg.length;
            } else {
                self.legs[self.count] = leg;
                self.count += 1;
            }
        }
    }
}
