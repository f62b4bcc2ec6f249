//! How far ahead of a body its waypoint must lie, for its sound not to trail it.
//!
//! A track reaches a waypoint some time after the tick, so the waypoint is where the body will be by then. A forecast
//! can be wrong: a snippet or a collision may change the velocity. To follow the new one at once would chirp, so the
//! change is held back, and let in over a few tenths of a second.

use super::bounds::{fold_height, shortest};
use super::{Body, Ground};
use crate::point::{Point, Point3};
use crate::scene::Edges;

/// The time constant of each of the two smoothers that let a surprise in.
const SECONDS: f64 = 0.06;
/// Cells. Less than this is let in at once, so that a body comes to rest.
const SETTLED: f64 = 1e-7;

/// The way that a body will go in the time by which its track lags, in cells.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forecast {
    /// If its snippet and the others leave it alone, and what that will be at the next tick.
    flown: [Point3; 2],
    /// What its snippet adds by `dt`, which it may change in any tick.
    pub paced: Point3,
    /// What its snippet adds as a function of time, which is certain.
    pub timed: Option<Point3>,
}

impl Forecast {
    /// Of a body that ticks every `period` and whose track lags by `lag`, in seconds. Its force counts if it is `steady`.
    pub fn of(body: &Body, steady: bool, period: f64, lag: f64, tempo: f64, ground: &Ground) -> Self {
        let (way, size) = (body.motion() * lag, ground.field().size());
        let is_forced = steady && (body.force != Point::ZERO || body.lift != 0.0) || body.is_travelling();
        let end = body.position + way.flat() * 2.0;
        let stays_inside = (0.0..size.x).contains(&end.x) && (0.0..size.y).contains(&end.y);
        let is_free = (stays_inside || matches!(body.edges, Edges::Wrap | Edges::Open)) && !ground.has_walls();
        let mut flown = [way; 2];
        if is_forced || way != Point3::ZERO && !(is_free && body.friction == 0.0 && way.z == 0.0) {
            // A wrap is a jump, which the track makes at the tick itself.
            let mut ghost = *body;
            if !steady {
                (ghost.force, ghost.lift) = (Point::ZERO, 0.0);
            }
            ghost.edges = if body.edges == Edges::Wrap { Edges::Open } else { body.edges };
            let mut after = |seconds: f64| {
                ghost.fly(seconds, tempo);
                ghost.land(ground);
                ghost.height = fold_height(ghost.height, ground.storey(), body.edges).0;
                ghost.place()
            };
            let step = period.min(lag);
            let [next, ahead, next_ahead] = [step, lag - step, step].map(&mut after);
            flown = [ahead - body.place(), next_ahead - next];
        }
        // Along an axis that the snippet keeps setting, the velocity leads nowhere.
        if let (set, before) = body.set
            && before > 0.0
        {
            let free = |set: f64, way: f64| if set == 0.0 { way } else { 0.0 };
            flown = flown.map(|way| Point3::new(free(set.x, way.x), free(set.y, way.y), free(set.z, way.z)));
        }
        Self { flown, ..Self::default() }
    }
}

impl Body {
    /// Whether its snippet has set its position in one of the last two ticks. At a turning point it may rest for one.
    pub fn is_placed(&self) -> bool {
        self.set.0 != Point3::ZERO || self.set.1 > 0.0
    }

    /// Whether a way, which is to take so many ticks, is too long to be a smooth sequel to what its snippet last did.
    pub fn would_leap(&self, way: Point3, ticks: f64) -> bool {
        // At a turning point the way grows with the square of the time.
        way.length() > 2.0 * (ticks + ticks * ticks) * self.set.0.length().max(self.set.1)
    }

    /// The way to where a replay of its tick has put it, if that has set its position too.
    pub fn way_to(&self, replayed: &Self, ground: &Ground) -> Option<Point3> {
        // A jump does not count: the track makes that at the tick itself.
        let way = replayed.set.0 - self.set.0;
        (replayed.set.0 != Point3::ZERO)
            .then(|| shortest(way.flat(), ground.field().size(), self.edges).at_height(way.z))
    }
}

/// What a body keeps of its forecasts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Foresight {
    /// From the body to its latest waypoint, in cells.
    pub offset: Point3,
    /// What the uncertain part of the next forecast should be, and the certain part of the last.
    expected: Point3,
    timed: Option<Point3>,
    /// The surprises that are still held back, after each smoother.
    held: [Point3; 2],
    force: Point3,
}

impl Foresight {
    /// Notes a tick's force, and tells whether it is that of the tick before.
    pub fn has_steady_force(&mut self, body: &Body) -> bool {
        let force = body.force.at_height(body.lift);
        std::mem::replace(&mut self.force, force) == force
    }

    /// Takes a tick's forecast. After a birth or a jump it is `fresh`, and nothing needs holding back.
    pub fn follow(&mut self, forecast: Forecast, dt: f64, fresh: bool) {
        let Forecast { flown: [flown, next], paced, timed } = forecast;
        let mut surprise = flown + paced - self.expected;
        if timed.is_some() != self.timed.is_some() {
            surprise += timed.unwrap_or_default() - self.timed.unwrap_or_default();
        }
        let [first, second] = self.held.map(|held| held + surprise);
        self.held = if fresh || first.dot(first) + second.dot(second) < SETTLED * SETTLED {
            [Point3::ZERO; 2]
        } else {
            let decay = (-dt / SECONDS).exp();
            [first * decay, (second + first * (dt / SECONDS)) * decay]
        };
        (self.expected, self.timed) = (next + paced, timed);
        self.offset = flown + paced + timed.unwrap_or_default() - self.held[1];
    }
}
