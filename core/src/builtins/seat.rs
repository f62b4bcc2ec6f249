//! Keeps a swarm in time with its copies' ticks.
//!
//! What a snippet tells its member holds until its next tick. The first copy to ask at a new time moves the whole
//! swarm there, before any has said anything new, so the order in which copies tick changes nothing.

use std::ops::Range;

use super::{AgentCopy, Life, TickContext};
use crate::sim::swarm::{Boid, Model, Oscillator};

/// A member leaves its swarm when its snippet has not asked for it for two ticks, and for these seconds.
const LEASE: f64 = 0.25;
/// What one step of one member costs, in the budget's steps. Each pays its own share.
const STEP_COST: usize = 12;

#[derive(Clone, Copy, Debug, Default)]
pub struct Membership {
    pub(super) boid: Option<Seat<Boid>>,
    pub(super) oscillator: Option<Seat<Oscillator>>,
}

/// Times are ages of its own copy, which no seek or loop disturbs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seat<T> {
    pub member: T,
    pub cost: usize,
    /// How far the member has been moved, when it was last asked for, and when it will leave.
    clock: f64,
    asked: f64,
    leaves: f64,
    /// The round in which it came.
    joined: u64,
}

impl<T> Seat<T> {
    /// Seconds by which the member is behind its copy's latest tick.
    pub fn lag(&self) -> f64 {
        self.asked - self.clock
    }
}

/// Who is asking, and when.
pub(super) struct Attendance {
    cast: Range<usize>,
    me: usize,
    round: u64,
    age: f64,
    dt: f64,
}

impl TickContext {
    pub(super) fn attendance(&self) -> Attendance {
        let (cast, age) = (self.casts[self.agent].players.clone(), self.players[self.me].state.age.unwrap_or(0.0));
        Attendance { cast, me: self.me, round: self.world.mail.round(), age, dt: self.moment.dt }
    }
}

/// The asker's seat, up to date, and whether this is the first time that it asks in this tick. `room` has the capacity
/// for the whole cast.
pub(super) fn catch_up<'a, M: Model>(
    model: &mut M,
    room: &mut Vec<M::Member>,
    players: &'a mut [AgentCopy],
    seat_of: impl Fn(&mut Membership) -> &mut Option<Seat<M::Member>>,
    at: &Attendance,
    join: impl FnOnce() -> M::Member,
) -> (&'a mut Seat<M::Member>, bool) {
    let own = seat_of(&mut players[at.me].state.swarms).as_ref().filter(|seat| seat.clock < seat.leaves);
    if let Some(seconds) = own.map(|seat| at.age - seat.clock).filter(|seconds| *seconds >= M::GRAIN) {
        let mut each_seat = |visit: &mut dyn FnMut(&mut Seat<M::Member>)| {
            let living =
                players[at.cast.clone()].iter_mut().filter(|it| matches!(it.state.life, Life::Alive | Life::Dying));
            let seats = living.filter_map(|player| seat_of(&mut player.state.swarms).as_mut());
            seats.filter(|seat| seat.clock < seat.leaves && seat.joined != at.round).for_each(visit);
        };
        room.clear();
        each_seat(&mut |seat| room.push(seat.member));
        let (cost, mut moved) = (STEP_COST * model.advance(room, seconds), room.iter());
        each_seat(&mut |seat| {
            (seat.member, seat.cost) = (*moved.next().unwrap_or(&seat.member), cost);
            seat.clock += seconds;
        });
    }
    let seat = seat_of(&mut players[at.me].state.swarms).get_or_insert_with(|| Seat {
        member: join(),
        cost: 0,
        clock: 0.0,
        asked: -1.0,
        leaves: 0.0,
        joined: 0,
    });
    if seat.clock >= seat.leaves {
        (seat.clock, seat.joined) = (at.age, at.round);
    }
    seat.leaves = at.age + LEASE.max(2.0 * at.dt);
    let afresh = std::mem::replace(&mut seat.asked, at.age) != at.age;
    (seat, afresh)
}
