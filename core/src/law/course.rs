//! A smooth curve through ticks that are not known in advance.
//!
//! Each tick starts a straight leg that reaches its position when the next tick is due, and two moving averages round
//! the corners. For quick, regular ticks that is the cubic B-spline, two ticks behind. Being an average of places on
//! the legs, it never overshoots.

use crate::point::Point;

/// Three overlap at a steady rate. The rest are for the moment after a change of rate.
const LEGS: usize = 8;

#[derive(Clone, Copy, Default)]
struct Leg {
    start: f64,
    length: f64,
    /// The width of each moving average.
    rounding: f64,
    velocity: Point,
}

impl Leg {
    fn finish(&self) -> f64 {
        self.start + self.length + 2.0 * self.rounding
    }

    #[inline]
    fn covered(&self, time: f64) -> Point {
        let (since, width) = (time - self.start, self.rounding);
        let scale = (6.0 * width * width).recip();
        // max(t, 0), averaged twice.
        let ramp = |t: f64| (t - width).max(0.0) + (width - (t - width).abs()).max(0.0).powi(3) * scale;
        self.velocity * (ramp(since) - ramp(since - self.length))
    }
}

/// Starts at rest at the origin.
#[derive(Clone, Copy, Default)]
pub struct Course {
    /// Where the finished legs have led.
    base: Point,
    count: usize,
    legs: [Leg; LEGS],
}

impl Course {
    pub fn at_rest(base: Point) -> Self {
        Self { base, ..Self::default() }
    }

    pub fn is_moving(&self) -> bool {
        self.count > 0
    }

    /// Ends the newest leg at `time` if it has not ended yet, and tells how much of it was left.
    pub fn cut(&mut self, time: f64) -> Point {
        let Some(leg) = self.legs[..self.count].last_mut() else { return Point::ZERO };
        let left = (leg.start + leg.length - time).clamp(0.0, leg.length);
        leg.length -= left;
        leg.velocity * left
    }

    pub fn add(&mut self, start: f64, length: f64, rounding: f64, velocity: Point) {
        if velocity == Point::ZERO {
            return;
        }
        if self.count == LEGS {
            let soonest = self.legs.iter().map(Leg::finish).fold(f64::INFINITY, f64::min);
            self.retire(soonest);
        }
        self.legs[self.count] = Leg { start, length, rounding, velocity };
        self.count += 1;
    }

    /// The position at a time no earlier than the last one asked for.
    #[inline]
    pub fn advance(&mut self, time: f64) -> Point {
        if self.legs[..self.count].iter().any(|leg| leg.finish() <= time) {
            self.retire(time);
        }
        self.legs[..self.count].iter().fold(self.base, |sum, leg| sum + leg.covered(time))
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
