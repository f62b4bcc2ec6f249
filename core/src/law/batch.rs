//! Takes the paths of one receiver through a span, a few at a time.
//!
//! Solving one path is a long chain of loads, roots and divisions, each of which waits for the last. Taking each link
//! for several paths in turn lets the processor overlap them, and leaves time to fetch the samples that they will read.

use fearless_simd::Simd;

use super::path::Path;
use super::solver::{Arrival, Trial};
use super::tap::{Origin, View};
use crate::chunk::{Chunk, Span};

const BATCH: usize = 8;

/// A path that has something to hear.
pub struct Job<'a, const EARS: usize, const TAPS: usize> {
    pub path: &'a mut Path<EARS, TAPS>,
    pub origin: Origin<'a>,
    /// The first of the channels that it is added to.
    pub channel: usize,
}

/// Solves the chunk, unless that is done, and adds a span of it to `channels`, in the order of the jobs. The channels'
/// other frames are left undefined.
#[inline(always)]
pub fn run<'a, S: Simd, const EARS: usize, const TAPS: usize>(
    simd: S,
    view: &View,
    mut jobs: impl Iterator<Item = Job<'a, EARS, TAPS>>,
    span: &Span,
    channels: &mut [Chunk],
) {
    let mut batch = [const { None }; BATCH];
    let (mut trials, mut arrivals) = ([None::<Trial>; BATCH], [Arrival::default(); BATCH]);
    loop {
        let mut count = 0;
        while count < BATCH
            && let Some(job) = jobs.next()
        {
            let steady = job.path.plan(view, &job.origin);
            trials[count] = if steady { job.path.lead().aim(view, &job.origin) } else { None };
            batch[count] = Some(job);
            count += 1;
        }
        for ((job, trial), arrival) in batch[..count].iter_mut().zip(&trials).zip(&mut arrivals) {
            if let (Some(job), Some(trial)) = (job, trial) {
                *arrival = job.path.lead().solve(view, &job.origin, trial);
            }
        }
        for ((job, trial), arrival) in batch[..count].iter_mut().zip(&trials).zip(&arrivals) {
            let Some(job) = job else { continue };
            if trial.is_some() {
                job.path.lead().arrive(view, &job.origin, arrival);
            }
            // A hearer shares its lines with the other hearers, and finds them at hand.
            if EARS > 1 {
                job.path.lead().prefetch(job.origin.line);
            }
        }
        for Job { path, origin, channel } in batch[..count].iter_mut().flatten() {
            path.add(simd, view, origin, span, &mut channels[*channel..]);
        }
        if count < BATCH {
            return;
        }
    }
}
