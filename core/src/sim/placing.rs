//! Tells the geometry and the renderer where each copy is heading.
//!
//! In format 2 two things keep a body's sound on time. Its waypoints lie ahead of it, by the time that its track lags:
//! see `world/foresight.rs`. And a copy that jumps on the grid takes a *run-up*: it ticks early enough for a hit from the
//! farthest place that it could jump to. Its hit and its jump then wait for the travel time from where it has landed.

use super::sequencer::Part;
use super::world::Forecast;
use super::{AgentCopy, CopyState, Life, Outputs, Sim};
use crate::acoustics::{Stance, Waypoint};
use crate::chunk::CHUNK;
use crate::clock::{Cadence, Clock, Moment, frame_of};
use crate::point::{Point, Point3};
use crate::protocol::RenderCommand;
use crate::units::{Cells, Frames, Seconds};

/// Ticks closer together than this draw a continuous motion.
const QUICK: Seconds = Seconds(0.06);
/// The least time from a hit to the next tick's jump, in which the one crossfade ends before the other begins.
const BETWEEN_JUMPS: Seconds = Seconds(0.02);
/// A jump comes so much before its hit, whose lead may yet change with the listener's motion.
const BEFORE_ITS_HIT: Frames = Frames(2.0 * CHUNK as f64);

impl Sim {
    /// After a tick.
    pub(super) fn place(&mut self, id: usize, moment: &Moment, newborn: bool, clock: &Clock, out: &mut Outputs<'_>) {
        let CopyState { body, ticker, direct, run_up, flight, .. } = &mut self.tick.copies[id].state;
        let (period, direct) = (ticker.cadence().period(clock), *direct);
        // A body that follows the song's position leaps with it, and to cross that gap in one quick tick would chirp.
        let jump = body.take_jump() || moment.leapt && period < clock.frames_of(QUICK);
        let has_run_up = std::mem::take(run_up) > Frames::ZERO;
        if self.solids.is_some() {
            (flight.time, flight.period) = (moment.time.0 / clock.sample_rate(), period.0 / clock.sample_rate());
        }
        if self.plan_of(id).motion.foreseen {
            let forecast = self.forecast(id, moment, period, newborn, clock);
            self.tick.copies[id].state.foresight.follow(forecast, moment.dt.0, newborn || jump);
        }
        let mut waypoint = Waypoint { jump, ..self.waypoint(id, moment.time, period, clock) };
        if has_run_up {
            let lead =
                if jump && !direct { self.geometry.travel_from(waypoint.place()) } else { self.geometry.travel(id) };
            waypoint.time = waypoint.time.max(clock.time_of(moment.played) - lead - BEFORE_ITS_HIT);
        }
        let frame = frame_of(moment.time);
        if id == self.listener() {
            self.geometry.place_listener(waypoint);
            return out.commands.apply(frame, RenderCommand::PlaceListener(waypoint, waypoint.stance.heading));
        }
        if newborn {
            self.geometry.revive(id);
        }
        self.geometry.set_direct(id, direct);
        self.geometry.place(id, waypoint);
        out.commands.apply(frame, RenderCommand::Place { id, waypoint, newborn, direct });
    }

    /// A copy's waypoint, as its latest tick has left it.
    #[inline]
    pub(super) fn waypoint(&self, id: usize, time: Frames, period: Frames, clock: &Clock) -> Waypoint {
        let CopyState { body, foresight, life, .. } = &self.tick.copies[id].state;
        let cell = self.score.scene().world.cell;
        let wall = if *life == Life::Alive { f64::from(body.build.wall) * cell } else { 0.0 };
        let stance = Stance { heading: body.heading, beam: body.build.beam.into(), wall };
        let plain = Waypoint::new(time, Cells(body.position).in_metres(cell), period, false);
        let waypoint = Waypoint { height: body.height * cell, stance, ..plain };
        if foresight.offset == Point3::ZERO {
            return waypoint;
        }
        let (ahead, lag) = (foresight.offset * cell, Waypoint::lag(period, clock.sample_rate()));
        Waypoint { velocity: ahead * lag.0.recip(), ..waypoint.moved_to(waypoint.place() + ahead) }
    }

    /// A snippet that sets its position is asked where it would put it later, by a replay of its tick.
    fn forecast(&mut self, id: usize, moment: &Moment, period: Frames, newborn: bool, clock: &Clock) -> Forecast {
        let lag = Seconds(Waypoint::lag(period, clock.sample_rate()).0 / clock.sample_rate());
        let motion = self.plan_of(id).motion;
        let is_quick = period < clock.frames_of(QUICK);
        let (CopyState { body, foresight, .. }, ground) = (&mut self.tick.copies[id].state, &self.tick.world.ground);
        // A force is sure only until the next tick, and to follow one that wavers would treble its wobble.
        let steady = foresight.has_steady_force(body) || newborn || !is_quick;
        let mut forecast = Forecast::of(body, steady, period.0 / clock.sample_rate(), lag.0, clock.tempo(), ground);
        if !(newborn || body.is_placed()) || !is_quick {
            return forecast;
        }
        if motion.timed && clock.is_running() {
            let (beats, seconds) = (moment.beats + clock.beats_in(lag), moment.seconds + lag);
            forecast.timed = self.way_to_replay(id, Moment { beats, seconds, ..*moment }, lag, clock);
            // A leap is left to its own tick, where the track takes it as it takes any other.
            let (body, ticks) = (&self.tick.copies[id].state.body, clock.frames_of(lag) / period);
            forecast.timed.take_if(|way| !newborn && body.would_leap(*way, ticks));
        }
        if motion.paced && forecast.timed.is_none_or(|way| way == Point3::ZERO) {
            let longer = Moment { dt: moment.dt + lag, ..*moment };
            forecast.paced = self.way_to_replay(id, longer, Seconds::ZERO, clock).unwrap_or_default();
        }
        forecast
    }

    fn way_to_replay(&mut self, id: usize, moment: Moment, later: Seconds, clock: &Clock) -> Option<Point3> {
        self.foreseen.copy_from_slice(&self.shared);
        let replayed = self.replay_as(id, |_| moment, Some(later), clock)?;
        self.tick.copies[id].state.body.way_to(&replayed, &self.tick.world.ground)
    }

    /// After the steps of a round. The run-up begins once the copy has played all that comes before its next tick.
    pub(super) fn plan_run_up(&mut self, id: usize, now: u64, clock: &Clock) {
        let (size, cell) = (self.tick.world.ground.field().size(), self.score.scene().world.cell);
        // Those who write `world` must still tick first.
        let writers = self.score.plans().iter().filter(|plan| plan.cues && self.plan_of(id).follows);
        let cues = writers.map(|plan| self.tick.copies[plan.copies.start].state.tick_lead());
        let cue = cues.fold(Frames::NEVER, Frames::min);
        let AgentCopy { state, parts } = &mut self.tick.copies[id];
        let cadence = state.ticker.cadence();
        if state.run_up > Frames::ZERO || state.direct || !matches!(cadence, Cadence::Every(_)) {
            return;
        }
        let corners = [Point::ZERO, Point::new(size.x, 0.0), Point::new(0.0, size.y), size];
        let travels = corners.map(|corner| self.geometry.travel_from(corner.at_height(state.body.height) * cell));
        // In an open world it may have been further than any corner.
        state.farthest = state.farthest.max(travels.into_iter().fold(state.lead, Frames::max) + BEFORE_ITS_HIT);
        let next = state.ticker.due(clock, Frames::ZERO);
        let owes = |part: &mut Part| {
            part.due(clock, Frames::ZERO) < next - Frames(1.0) || part.trigger_due(clock, state.lead) < Frames::NEVER
        };
        if !parts.iter_mut().any(owes) {
            let room = (state.lead + cadence.period(clock)).min(next - Frames(now as f64));
            state.run_up = state.farthest.min(cue).min(room - clock.frames_of(BETWEEN_JUMPS)).max(Frames::ZERO);
        }
    }
}
