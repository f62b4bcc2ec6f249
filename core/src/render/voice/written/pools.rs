//! The machines of one bank: one for each function of the code, and those of older code that still sound.

use std::mem::swap;
use std::sync::Arc;

use crate::chunk::CHUNK;
use crate::dsp::Frame;
use crate::limits::FUNCTIONS;
use crate::patch::Machine;
use crate::sound::{Function, FunctionCall, Role, VoiceNeeds};
use crate::state::state;

/// There is room for as many retired pools as current ones.
const POOLS: usize = 2 * FUNCTIONS;

/// Where in a bank an instance is.
#[derive(Clone, Copy)]
pub(super) struct Seat {
    pub copy: usize,
    /// A note's slot, or how many effects of the same name come before an effect.
    pub index: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Shape {
    copies: usize,
    per_copy: usize,
    /// 2 for an effect in a stereo bank.
    sides: usize,
}

/// It stays valid across swaps, and finds nothing once its pool has gone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct PoolId {
    pub index: u8,
    serial: u32,
}

#[derive(Clone)]
pub(super) struct Pool {
    pub function: Arc<Function>,
    pub machine: Machine,
    shape: Shape,
    serial: u32,
    /// False once a swap has retired it.
    pub is_current: bool,
    /// The start of the latest chunk in which it ran.
    pub ran_at: Option<Frame>,
}

// A slot is started before it is run, so a reset need not visit the machine.
state!(Pool {
    function: shared,
    machine: nested + no_reset + no_adopt,
    shape: fixed,
    serial: fixed,
    is_current: fixed,
    ran_at: value + no_adopt,
});

impl Pool {
    /// The machine's slot for one side of a seat, if it has one.
    #[inline]
    pub fn slot(&self, seat: Seat, side: usize) -> Option<usize> {
        let Shape { copies, per_copy, sides } = self.shape;
        (seat.copy < copies && seat.index < per_copy && side < sides)
            .then_some((seat.copy * per_copy + seat.index) * sides + side)
    }

    /// The slots of both sides, or the only one.
    pub fn slots(&self, seat: Seat) -> impl Iterator<Item = usize> + use<> {
        [self.slot(seat, 0), self.slot(seat, 1)].into_iter().flatten()
    }

    pub fn has_blown(&self, seat: Seat) -> bool {
        let on_side = |side| self.slot(seat, side).is_some_and(|slot| self.machine.has_blown(slot));
        on_side(0) || on_side(1)
    }

    /// For how many frames it can hold a sound back.
    pub fn memory(&self, rate: f32) -> Frame {
        (self.machine.patch().longest_delay() * f64::from(rate)).ceil() as Frame
    }

    fn can_stand_for(&self, other: &Self) -> bool {
        let (patch, other_patch) = (self.machine.patch(), other.machine.patch());
        self.shape == other.shape
            && self.function.is_called_like(&other.function)
            && (Arc::ptr_eq(patch, other_patch) || patch == other_patch)
    }
}

#[derive(Clone)]
pub(super) struct Pools {
    pools: [Option<Box<Pool>>; POOLS],
    serials: u32,
}

state!(Pools { pools: nested + swapped, serials: value + no_reset }, after_adopt: Self::take_new_code);

impl Pools {
    pub fn new(functions: &[Arc<Function>], copies: usize, needs: &VoiceNeeds, sample_rate: f64) -> Self {
        let pool = |(function, serial): (&Arc<Function>, u32)| {
            let shape = match function.role {
                Role::Synth => Shape { copies, per_copy: needs.slots(), sides: 1 },
                Role::Effect => Shape { copies, per_copy: function.repeats, sides: 1 + usize::from(needs.stereo) },
            };
            let machine = Machine::new(&function.patch, copies * shape.per_copy * shape.sides, sample_rate);
            Box::new(Pool { function: function.clone(), machine, shape, serial, is_current: true, ran_at: None })
        };
        let mut pools = functions.iter().zip(0..).map(pool);
        Self { pools: std::array::from_fn(|_| pools.next()), serials: functions.len() as u32 }
    }

    #[inline]
    pub fn get(&self, id: PoolId) -> Option<&Pool> {
        self.pools.get(usize::from(id.index))?.as_deref().filter(|pool| pool.serial == id.serial)
    }

    #[inline]
    pub fn at(&mut self, index: usize) -> Option<&mut Pool> {
        self.pools.get_mut(index)?.as_deref_mut()
    }

    /// A pool to change, and another to read.
    pub fn pair(&mut self, new: PoolId, old: PoolId) -> Option<(&mut Pool, &Pool)> {
        let [new, old] = self.pools.get_disjoint_mut([new.index, old.index].map(usize::from)).ok()?;
        new.as_deref_mut().zip(old.as_deref())
    }

    /// The pool that runs a call from this seat. A retired one serves the hits that come before new code's first tick.
    pub fn find(&self, role: Role, call: FunctionCall<'_>, seat: Seat) -> Option<(PoolId, &Pool)> {
        let all = self.pools.iter().zip(0..).filter_map(|(pool, index)| Some((index, pool.as_deref()?)));
        let fitting = all.filter(|(_, pool)| pool.function.answers(role, call) && pool.slot(seat, 0).is_some());
        let (index, pool) = fitting
            .clone()
            .find(|(_, pool)| pool.is_current)
            .or_else(|| fitting.max_by_key(|(_, pool)| pool.serial))?;
        Some((PoolId { index, serial: pool.serial }, pool))
    }

    pub fn retire_all(&mut self) {
        self.pools.iter_mut().flatten().for_each(|pool| pool.is_current = false);
    }

    /// By now it has the old bank's pools, each in its place, and `new` has those of the new code. It takes the ones
    /// that differ, and leaves `new` with all that is to be freed.
    fn take_new_code(&mut self, new: &mut Self) {
        let latest = self.pools.iter().flatten().filter_map(|pool| pool.ran_at).max().unwrap_or(0);
        let is_spent = |pool: &Pool| !pool.is_current && pool.ran_at.is_none_or(|at| at + (CHUNK as Frame) < latest);
        let count = new.pools.iter().flatten().count();
        let spent = self.pools.iter_mut().filter(|pool| pool.as_deref().is_some_and(is_spent));
        spent.zip(&mut new.pools[count..]).for_each(|(spent, room)| swap(spent, room));

        self.retire_all();
        for place in &mut new.pools[..count] {
            let Some(wanted) = place else { continue };
            if let Some(same) = self.pools.iter_mut().flatten().find(|pool| pool.can_stand_for(wanted)) {
                same.is_current = true;
                swap(&mut same.function, &mut wanted.function);
                continue;
            }
            let open = self.pools.iter_mut().filter(|pool| pool.as_ref().is_none_or(|pool| !pool.is_current));
            if let Some(room) = open.min_by_key(|pool| pool.as_ref().map(|pool| pool.ran_at)) {
                wanted.serial = self.serials;
                self.serials = self.serials.wrapping_add(1);
                swap(room, place);
            }
        }
    }
}
