//! Runs a batch of instances through their machines, and gives those their inputs.

use super::instance::Instance;
use super::pools::{Pool, PoolId, Pools, Seat};
use crate::chunk::{Chunk, SILENCE, Span};
use crate::dsp::blocks::Row;
use crate::dsp::{Frame, Glide, smoothstep};
use crate::limits::ARGUMENTS;
use crate::patch::{Input, Outside};
use crate::render::voice::context::VoiceClock;
use crate::sound::Role;
use crate::state::state;
use crate::warning::Warning;

const SYNTH_BLEW_UP: &str = "blew up or made NaN, so that note has stopped: look for feedback of 1 or more, a division by 0, or the root of a negative";
const EFFECT_BLEW_UP: &str = "blew up or made NaN, so its voice is silent until its next hit: look for feedback of 1 or more, or a division by 0";

/// `x`, `y` and `p` of one copy.
pub(super) type Whereabouts = [Glide; 3];

/// A slot of the pool with this index.
#[derive(Clone, Copy)]
struct Slot {
    pool: u8,
    slot: u32,
}

/// One side of an instance, for one span.
#[derive(Clone, Copy, Default)]
pub(super) struct Job {
    copy: usize,
    current: Option<Slot>,
    leaving: Option<Slot>,
    /// The share of the current pool, while there are two.
    share: Glide,
    arguments: [Glide; ARGUMENTS],
    /// Of a note: its frequency, and the frame on which its gate closes.
    pub hz: Glide,
    pub gate_end: Frame,
}

#[derive(Clone)]
pub(super) struct Runner {
    jobs: Box<[Job]>,
    count: usize,
    /// For each job: an effect's sound, and what it gives.
    pub sounds: Box<[Row]>,
    pub waves: Box<[Row]>,
    /// For one run of a machine: the slots, the job of each, and its output.
    slots: Box<[usize]>,
    picks: Box<[usize]>,
    outputs: Box<[Row]>,
}

state!(Runner {
    jobs: scratch,
    count: value + no_adopt,
    sounds: scratch,
    waves: scratch,
    slots: scratch,
    picks: scratch,
    outputs: scratch,
});

impl Runner {
    /// For so many jobs at once, and so many of effects.
    pub fn new(jobs: usize, effects: usize) -> Self {
        Self {
            jobs: vec![Job::default(); jobs].into(),
            count: 0,
            sounds: vec![Row::SILENT; effects].into(),
            waves: vec![Row::SILENT; jobs].into(),
            slots: vec![0; jobs].into(),
            picks: vec![0; jobs].into(),
            outputs: vec![Row::SILENT; jobs].into(),
        }
    }

    /// How many jobs wait.
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// Adds a job to the batch, unless that is full.
    #[inline]
    pub fn add(&mut self, instance: &Instance, pools: &Pools, seat: Seat, side: usize) -> Option<&mut Job> {
        let job = self.jobs.get_mut(self.count)?;
        self.count += 1;
        let slot = |id: PoolId| Some(Slot { pool: id.index, slot: pools.get(id)?.slot(seat, side)? as u32 });
        (job.copy, job.current) = (seat.copy, instance.pool.and_then(slot));
        if instance.most > 0 {
            job.arguments[..instance.most].copy_from_slice(&instance.arguments[..instance.most]);
        }
        (job.leaving, job.share) = instance.leaving.map_or((None, Glide::steady(1.0)), |(id, share)| (slot(id), share));
        Some(job)
    }

    /// Writes the span of [`Runner::waves`] for each job, and empties the batch.
    pub fn run(&mut self, pools: &mut Pools, span: &Span, clock: &VoiceClock, places: &[Whereabouts]) {
        let jobs = &self.jobs[..std::mem::take(&mut self.count)];
        let (mut used, mut is_mixed) = (0u64, false);
        for job in jobs {
            used |= job.current.map_or(0, |slot| 1 << slot.pool) | job.leaving.map_or(0, |slot| 1 << slot.pool);
            is_mixed |= job.current.is_none() || job.leaving.is_some();
        }
        // As a rule all run the same code, and the machine can write the waves itself.
        is_mixed |= used.count_ones() > 1;
        if is_mixed {
            self.waves[..jobs.len()].fill(Row::SILENT);
        }
        while used != 0 {
            let index = used.trailing_zeros() as u8;
            used &= used - 1;
            let is_here = |slot: &Slot| slot.pool == index;
            let mut count = 0;
            for (pick, job) in jobs.iter().enumerate() {
                if let Some(slot) = job.current.filter(is_here).or(job.leaving.filter(is_here)) {
                    (self.slots[count], self.picks[count]) = (slot.slot as usize, pick);
                    count += 1;
                }
            }
            let Some(pool) = pools.at(index.into()) else { continue };
            let (picks, role) = (&self.picks[..count], pool.function.role);
            let batch = Batch { jobs, picks, sounds: &self.sounds, places, role, span, clock };
            batch.run(
                pool,
                &self.slots[..count],
                &mut if is_mixed { &mut self.outputs } else { &mut self.waves }[..count],
            );
            for (&pick, Row(output)) in picks.iter().zip(&self.outputs).filter(|_| is_mixed) {
                let is_leaving = jobs[pick].leaving.as_ref().is_some_and(is_here);
                for offset in span.clone() {
                    let share = eased(jobs[pick].share, clock.start + offset as Frame);
                    self.waves[pick].0[offset] += output[offset] * if is_leaving { 1.0 - share } else { share };
                }
            }
        }
    }
}

/// A fade between 0 and 1 on a frame, with no corner at either end.
#[inline]
pub(super) fn eased(fade: Glide, time: Frame) -> f32 {
    smoothstep(fade.at(time).clamp(0.0, 1.0), 1.0)
}

/// The jobs of one pool.
struct Batch<'a> {
    jobs: &'a [Job],
    picks: &'a [usize],
    sounds: &'a [Row],
    places: &'a [Whereabouts],
    role: Role,
    span: &'a Span,
    clock: &'a VoiceClock<'a>,
}

impl Batch<'_> {
    fn run(&self, pool: &mut Pool, slots: &[usize], out: &mut [Row]) {
        let VoiceClock { start, sample_rate, context, warnings, .. } = *self.clock;
        let outside = Outside {
            secs: context.outlook.seconds,
            secs_per_frame: f64::from(sample_rate).recip(),
            beats: context.beats,
            beats_per_frame: context.beats_per_frame,
            field: context.field,
            samples: context.outlook.samples,
        };
        pool.ran_at = Some(start);
        pool.machine.run(self.span, slots, &mut |index, input, frames| self.input(index, input, frames), &outside, out);
        if pool.is_current && slots.iter().any(|slot| pool.machine.has_blown(*slot)) {
            let text = if self.role == Role::Synth { SYNTH_BLEW_UP } else { EFFECT_BLEW_UP };
            warnings.raise(Warning::new(text).about(pool.function.number));
        }
    }

    /// The value of an input if it holds through the span. Otherwise it fills the span of `frames`.
    #[inline(always)]
    fn input(&self, index: usize, input: Input, frames: &mut Chunk) -> Option<f32> {
        let (pick, span, start) = (self.picks[index], self.span.clone(), self.clock.start);
        let job = &self.jobs[pick];
        let place = |axis: usize| self.places.get(job.copy).map_or(Glide::default(), |place| place[axis]);
        let copy_from = |from: &Chunk, frames: &mut Chunk| frames[span.clone()].copy_from_slice(&from[span.clone()]);
        let glide = match (input, self.role) {
            (Input::Argument(0), Role::Synth) => job.hz,
            (Input::Argument(1), Role::Synth) => {
                let end = job.gate_end.saturating_sub(start).clamp(span.start as Frame, span.end as Frame) as usize;
                if end == span.start || end == span.end {
                    return Some(f32::from(end == span.end));
                }
                frames[span.start..end].fill(1.0);
                frames[end..span.end].fill(0.0);
                return None;
            }
            (Input::Argument(0), Role::Effect) => {
                copy_from(&self.sounds[pick].0, frames);
                return None;
            }
            (Input::Output(agent), _) => {
                copy_from(self.clock.context.outlook.outputs.get(agent).unwrap_or(&SILENCE), frames);
                return None;
            }
            (Input::Argument(index), role) => {
                job.arguments.get(index - role.leading().len()).copied().unwrap_or_default()
            }
            (Input::X, _) => place(0),
            (Input::Y, _) => place(1),
            (Input::P, _) => place(2),
        };
        let steady = glide.at_rest(start + span.start as Frame);
        if steady.is_none() {
            span.for_each(|offset| frames[offset] = glide.at(start + offset as Frame));
        }
        steady
    }
}
