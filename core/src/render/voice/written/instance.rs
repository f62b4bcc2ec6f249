//! One note's or one effect's use of a function: its arguments, and the pool in which it has its state.

use super::pools::{Pool, PoolId, Pools, Seat};
use crate::dsp::{Frame, Glide, frames};
use crate::limits::ARGUMENTS;
use crate::sound::{FunctionCall, Role, is_name_code};

/// Milliseconds in which edited code takes over from the old.
const CROSSFADE: f32 = 10.0;

#[derive(Clone, Copy, Default)]
pub(in crate::render::voice) struct Instance {
    pub(super) function: usize,
    pub(super) arguments: [Glide; ARGUMENTS],
    count: usize,
    /// The most arguments that it has had. Code that it is leaving may still read those that have gone.
    pub(super) most: usize,
    seed: u64,
    /// Whether its oscillators start at random phases.
    scatters: bool,
    /// Whether the call has changed so that another pool may have to run it.
    is_recalled: bool,
    pub(super) pool: Option<PoolId>,
    /// The pool that it is leaving, and the share of the new one, which rises from 0 to 1.
    pub(super) leaving: Option<(PoolId, Glide)>,
}

impl Instance {
    /// It takes its slot when it first runs.
    pub fn new(function: usize, seed: u64, scatters: bool) -> Self {
        Self { function, seed, scatters, ..Self::default() }
    }

    /// Sets its arguments off for those of a call, if that is a call of its function.
    #[inline]
    pub fn follow(&mut self, call: FunctionCall<'_>, now: Frame, glide: Frame) {
        if call.function != self.function {
            return;
        }
        for (index, (argument, &value)) in self.arguments.iter_mut().zip(call.arguments).enumerate() {
            let was = argument.target();
            let jumps = index >= self.count || value != was && (is_name_code(value) || is_name_code(was));
            argument.to(value, now, if jumps { 0 } else { glide });
            self.is_recalled |= jumps;
        }
        let count = call.arguments.len().min(ARGUMENTS);
        self.most = self.most.max(count);
        self.is_recalled |= std::mem::replace(&mut self.count, count) != count;
    }

    #[inline]
    pub(super) fn pool<'a>(&self, pools: &'a Pools) -> Option<&'a Pool> {
        pools.get(self.pool?)
    }

    /// Before it runs: starts it, or moves it to newer code. `start` is the chunk's first frame.
    #[inline]
    pub(super) fn settle(&mut self, pools: &mut Pools, role: Role, seat: Seat, [start, now]: [Frame; 2], rate: f32) {
        // A fade is over only at the start of a chunk, however that is split.
        self.leaving.take_if(|(_, share)| share.rests_at(1.0, start));
        if self.leaving.is_none() && (self.is_recalled || self.pool(pools).is_none_or(|pool| !pool.is_current)) {
            self.change_pool(pools, role, seat, now, rate);
        }
    }

    fn change_pool(&mut self, pools: &mut Pools, role: Role, seat: Seat, now: Frame, rate: f32) {
        self.is_recalled = false;
        let arguments = self.arguments.map(|argument| argument.target());
        let call = FunctionCall { function: self.function, arguments: &arguments[..self.count] };
        let old = self.pool.filter(|old| pools.get(*old).is_some());
        let is_better = |(id, pool): &(PoolId, &Pool)| old.is_none_or(|old| old != *id && pool.is_current);
        let Some((new, _)) = pools.find(role, call, seat).filter(is_better) else { return };
        self.pool = Some(new);
        self.leaving = old.map(|old| (old, Glide::line(0.0, 1.0, now, frames(CROSSFADE, rate))));
        if let Some(pool) = pools.at(new.index.into()) {
            pool.slots(seat).for_each(|slot| pool.machine.start(slot, self.seed, self.scatters));
        }
        if let Some((new, old)) = old.and_then(|old| pools.pair(new, old)).filter(|(_, old)| !old.has_blown(seat)) {
            let pairs = new.slots(seat).zip(old.slots(seat).chain(old.slot(seat, 0)));
            new.machine.go_on_from(&old.machine, pairs);
            // The same code may only have moved to a pool of another size.
            self.leaving.take_if(|_| new.machine.patch() == old.machine.patch());
        }
    }
}
