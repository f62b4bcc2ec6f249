//! The written effects of one copy, in the order of the signal.

use super::instance::Instance;
use super::pools::{Pools, Seat};
use super::tail::{Patience, Tail, Verdict};
use crate::dsp::{Frame, Glide, frames};
use crate::limits::EFFECTS;
use crate::random::Random;
use crate::render::voice::effects::Change;
use crate::render::voice::note::send_share;

/// Beside the effects of a voice, there is room for a few that are fading out.
const STAGES: usize = EFFECTS + 4;
/// Milliseconds of silence after which effects sleep and lose their state. Until then an LFO runs on between hits.
const SILENCE: f32 = 2000.0;
const FLOOR: f32 = 1e-5;

#[derive(Clone, Copy, Default)]
pub(super) struct Stage {
    pub instance: Instance,
    /// How many effects of the same name come before it.
    repeat: usize,
    /// It rises to 1 as the effect comes in, and falls to 0 as it goes.
    pub wet: Glide,
}

impl Stage {
    pub fn seat(&self, copy: usize) -> Seat {
        Seat { copy, index: self.repeat }
    }
}

/// The default is empty, as that of a voice that sleeps is.
#[derive(Clone, Copy, Default)]
pub(super) struct Rack {
    stages: [Stage; STAGES],
    count: usize,
    /// As [`Stage::wet`], for having any effect at all.
    pub engaged: Glide,
    /// The share of its output that goes to the reverb.
    pub send: Glide,
    pub tail: Tail,
}

impl Rack {
    #[inline]
    pub fn stages(&mut self) -> &mut [Stage] {
        &mut self.stages[..self.count]
    }

    pub fn clear(&mut self) {
        (self.count, self.engaged, self.tail) = (0, Glide::default(), Tail::default());
    }

    /// Makes its effects those of a sound. The ones that stay keep their state, and the others fade in or out.
    pub fn follow(&mut self, change: &Change, copy: usize, pools: &Pools, random: Random) {
        let (now, calls) = (change.now(), change.sound.written.effects());
        if self.count == 0 && calls.len() == 0 {
            return;
        }
        let switch = change.switch();
        let repeats = |function, among| calls.clone().take(among).filter(|call| call.function == function).count();
        for stage in self.stages() {
            if stage.repeat >= repeats(stage.instance.function, EFFECTS) {
                stage.wet.to(0.0, now, switch);
            }
        }
        let mut next = 0;
        for (index, call) in calls.clone().enumerate() {
            let repeat = repeats(call.function, index);
            let is_it = |stage: &Stage| (stage.instance.function, stage.repeat) == (call.function, repeat);
            let fresh =
                || Instance::new(call.function, random.fork(call.function as u64).fork(repeat as u64).bits(), false);
            let found = self.stages().iter().position(is_it);
            let found = found
                .unwrap_or_else(|| self.insert(&mut next, Stage { instance: fresh(), repeat, ..Stage::default() }));
            // An edit has changed the order.
            if found < next {
                self.stages[found..next].rotate_left(1);
            }
            next = next.max(found + 1);
            let stage = &mut self.stages[next - 1];
            if change.strikes && stage.instance.pool(pools).is_some_and(|pool| pool.has_blown(stage.seat(copy))) {
                stage.instance = fresh();
            }
            stage.instance.follow(call, now, change.glide);
            stage.wet.to(1.0, now, switch);
        }
        self.engaged.to(f32::from(calls.len() > 0), now, switch);
        self.send.to(send_share(change.sound), now, change.glide);
    }

    /// Puts a stage at `next`, and gives its index. If there is no room, one that is fading out goes at once.
    fn insert(&mut self, next: &mut usize, stage: Stage) -> usize {
        if self.count == STAGES {
            let faded = self.stages.iter().position(|stage| stage.wet.target() == 0.0).unwrap_or(0);
            self.remove(faded);
            *next -= usize::from(faded < *next);
        }
        self.stages.copy_within(*next..self.count, *next + 1);
        self.stages[*next] = stage;
        self.count += 1;
        *next
    }

    fn remove(&mut self, index: usize) {
        self.stages.copy_within(index + 1..self.count, index);
        self.count -= 1;
    }

    /// Drops the effects that have faded out. Unless a sound is still `fed` to them, it judges the tail of the others.
    pub fn end_chunk(&mut self, is_fed: bool, pools: &Pools, now: Frame, rate: f32) -> Verdict {
        while let Some(faded) = self.stages().iter().position(|stage| stage.wet.rests_at(0.0, now)) {
            self.remove(faded);
        }
        if is_fed || self.count == 0 {
            self.tail = Tail::default();
            return Verdict::Silent;
        }
        let memory =
            self.stages().iter().filter_map(|stage| stage.instance.pool(pools)).map(|pool| pool.memory(rate)).sum();
        let patience = Patience { floor: FLOOR, silence: frames(SILENCE, rate), memory, is_expected_to_fall: true };
        self.tail.judge(&patience, rate)
    }
}
