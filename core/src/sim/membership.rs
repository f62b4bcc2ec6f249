//! Keeps a swarm in time with its copies' ticks.
//!
//! What a snippet tells its member holds until its next tick. The first copy to ask at a new time moves the whole
//! swarm there, before any has said anything new, so the order in which copies tick changes nothing.

use std::ops::Range;

use super::swarm::{Membership, Model, SwarmMember};
use super::{AgentCopy, Life, TickContext};

/// A member leaves its swarm when its snippet has not asked for it for two ticks, and for these seconds.
const LEASE: f64 = 0.25;
/// What one step of one member costs, in the budget's steps. Each pays its own share.
const STEP_COST: usize = 12;

/// Who is asking, and when.
pub struct Attendance {
    range: Range<usize>,
    me: usize,
    round: u64,
    age: f64,
    dt: f64,
}

impl TickContext {
    /// Says who is asking for its place in a swarm.
    pub fn attendance(&self) -> Attendance {
        let (range, age) =
            (self.ranges[self.agent].copies.clone(), self.copies[self.me].state.age.unwrap_or_default().0);
        Attendance { range, me: self.me, round: self.world.mail.round(), age, dt: self.moment.dt.0 }
    }
}

/// The asker's place, up to date, and whether this is the first time that it asks in this tick. `scratch` has the capacity
/// for all copies of the agent.
pub fn catch_up<'a, M: Model>(
    model: &mut M,
    scratch: &mut Vec<M::Member>,
    copies: &'a mut [AgentCopy],
    place_of: impl Fn(&mut Membership) -> &mut Option<SwarmMember<M::Member>>,
    at: &Attendance,
    join: impl FnOnce() -> M::Member,
) -> (&'a mut SwarmMember<M::Member>, bool) {
    let own = place_of(&mut copies[at.me].state.swarms).as_ref().filter(|place| place.clock < place.leaves);
    if let Some(seconds) = own.map(|place| at.age - place.clock).filter(|seconds| *seconds >= M::GRAIN) {
        let mut each_place = |visit: &mut dyn FnMut(&mut SwarmMember<M::Member>)| {
            let living =
                copies[at.range.clone()].iter_mut().filter(|it| matches!(it.state.life, Life::Alive | Life::Dying));
            let places = living.filter_map(|copy| place_of(&mut copy.state.swarms).as_mut());
            places.filter(|place| place.clock < place.leaves && place.joined != at.round).for_each(visit);
        };
        scratch.clear();
        each_place(&mut |place| scratch.push(place.member));
        let (cost, mut moved) = (STEP_COST * model.advance(scratch, seconds), scratch.iter());
        each_place(&mut |place| {
            (place.member, place.cost) = (*moved.next().unwrap_or(&place.member), cost);
            place.clock += seconds;
        });
    }
    let place = place_of(&mut copies[at.me].state.swarms).get_or_insert_with(|| SwarmMember {
        member: join(),
        cost: 0,
        clock: 0.0,
        asked: -1.0,
        leaves: 0.0,
        joined: 0,
    });
    if place.clock >= place.leaves {
        (place.clock, place.joined) = (at.age, at.round);
    }
    place.leaves = at.age + LEASE.max(2.0 * at.dt);
    let first_ask = std::mem::replace(&mut place.asked, at.age) != at.age;
    (place, first_ask)
}
