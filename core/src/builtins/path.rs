//! A route that loops in time with the song. The editor writes one when it records a drag.

use super::{Need, Row};
use crate::point::Point;
use crate::script::{Call, Gives, Outcome, Param};
use crate::sim::TickContext;

pub(super) const ROWS: &[Row] = &[Row::function(
    "path",
    &[
        Param::number("bars", "the loop's length"),
        Param::ring("points", "bar, x, y, bar, x, y .."),
        Param::number("offset", "bars").optional(),
    ],
    Gives::Nothing,
    follow,
)
.needs(&[Need::Places, Need::Position])
.doc(
    "Motion",
    "Goes round a smooth loop through places at bars, late by the offset. A place given twice is a rest.",
    "path(4, [0, 4, 4,  1, 28, 8,  2, 16, 28,  3, 16, 28]);",
)];

/// A closed curve through places at bars.
#[derive(Clone, Copy, Debug)]
pub struct Path<'a> {
    bars: f64,
    points: &'a [[f64; 3]],
}

impl<'a> Path<'a> {
    /// From the arguments of `path`.
    pub fn new(bars: f64, ring: &'a [f64]) -> Result<Self, &'static str> {
        match ring.as_chunks::<3>() {
            _ if bars <= 0.0 => Err("a path must be longer than 0 bars"),
            ([], _) | (_, [_, ..]) => Err("each point of a path needs three numbers: write [bar, x, y, bar, x, y, ..]"),
            (points, []) if !points.is_sorted_by(|[before, ..], [after, ..]| before < after) => {
                Err("each point of a path must come at a later bar than the one before")
            }
            (points, []) if points[points.len() - 1][0] - points[0][0] >= bars => {
                Err("the points of a path must fit in its length: it returns to the first by itself")
            }
            (points, []) => Ok(Self { bars, points }),
        }
    }

    /// The bar and the place of a point, counted on through the laps.
    fn point(&self, index: isize) -> (f64, Point) {
        let count = self.points.len() as isize;
        let [bar, x, y] = self.points[index.rem_euclid(count) as usize];
        (bar + index.div_euclid(count) as f64 * self.bars, Point::new(x, y))
    }

    /// The velocity at a point: that of a parabola through it and its neighbours, so that Doppler has no steps. It is held
    /// to twice the slower side's, which keeps a rest still and a slow stretch from overshooting.
    fn velocity(&self, index: isize) -> Point {
        let [(before, from), (bar, at), (after, to)] = [index - 1, index, index + 1].map(|index| self.point(index));
        let (coming, going) = ((at - from) * (bar - before).recip(), (to - at) * (after - bar).recip());
        let velocity = (coming * (after - bar) + going * (bar - before)) * (after - before).recip();
        let most = 2.0 * coming.length().min(going.length());
        if velocity.length() > most { velocity * (most / velocity.length()) } else { velocity }
    }

    /// Where it is at a bar of the song.
    pub fn at(&self, bar: f64) -> Point {
        let first = self.points[0][0];
        let bar = first + (bar - first).rem_euclid(self.bars);
        let index = self.points.partition_point(|[at, ..]| *at <= bar) as isize - 1;
        let ((start, from), (end, to)) = (self.point(index), self.point(index + 1));
        let (length, along) = (end - start, (bar - start) / (end - start));
        let bend = self.velocity(index) * (1.0 - along) - self.velocity(index + 1) * along;
        from + (to - from) * (along * along * (3.0 - 2.0 * along)) + bend * (length * along * (1.0 - along))
    }
}

fn follow(tick: &mut TickContext, call: &mut Call<'_>) -> Outcome {
    let at = Path::new(call.number(0), call.ring(1))?.at(tick.bar.bar - call.number(2));
    if !at.is_finite() {
        return Err("the points of this path are too far apart, or too close in time".into());
    }
    call.charge(60);
    tick.move_body(call, |body, _| {
        // The path is flat, and leaves the height to the rest of the code.
        let (climb, lift) = (body.climb, body.lift);
        body.halt();
        (body.position, body.climb, body.lift) = (at, climb, lift);
    });
    Ok(0.0)
}
