//! Takes the paths of one receiver through a span, a few at a time.
//!
//! Solving one path is a long chain of loads, roots and divisions. Several are solved together, in the lanes of
//! vectors, and then read together.

use arrayvec::ArrayVec;
use fearless_simd::{Simd, dispatch};

use super::crossfade::Path;
use super::lanes::{LANES, Lanes};
use super::tap::{ReceiverView, SourceView};
use crate::acoustics::kernel::queue::ReadQueue;
use crate::chunk::{Chunk, Span};

/// A path that has something to hear.
pub struct PathJob<'a, const EARS: usize, const TAPS: usize> {
    pub path: &'a mut Path<EARS, TAPS>,
    pub origin: SourceView<'a>,
    /// The first of the channels that it is added to.
    pub channel: usize,
}

/// [`run`] for callers that can spare a call for each job. They share one copy of its code, which is long.
#[inline(never)]
pub fn run_apart<'a, const EARS: usize, const TAPS: usize>(
    view: &ReceiverView,
    jobs: &mut dyn Iterator<Item = PathJob<'a, EARS, TAPS>>,
    span: &Span,
    channels: &mut [Chunk],
) {
    dispatch!(view.kernel.level, simd => run(simd, view, jobs, span, channels));
}

/// Solves the chunk, unless that is done, and adds a span of it to `channels`, in the order of the jobs. The channels'
/// other frames are left undefined. The token shows that the caller is compiled for vectors.
#[inline(always)]
pub fn run<'a, S: Simd, const EARS: usize, const TAPS: usize>(
    _: S,
    view: &ReceiverView,
    mut jobs: impl Iterator<Item = PathJob<'a, EARS, TAPS>>,
    span: &Span,
    channels: &mut [Chunk],
) {
    let (mut batch, mut lanes) = (ArrayVec::<_, LANES>::new(), Lanes::new());
    loop {
        batch.clear();
        while !batch.is_full()
            && let Some(job) = jobs.next()
        {
            job.origin.track.prefetch(view.chunk + 1, job.path.lead().curve.0);
            _ = batch.try_push(job);
        }
        // A bit for each job that has taken the next lane.
        let (mut aimed, mut lane) = (0u32, 0);
        for (index, PathJob { path, origin, .. }) in batch.iter_mut().enumerate() {
            if path.plan(view, origin) && path.lead().moves_on(view, origin) {
                lanes.put(lane % LANES, path.lead().aim(view, origin));
                (aimed, lane) = (aimed | 1 << index, lane + 1);
            }
        }
        lanes.solve::<EARS>(lane, view.poses[3], *view.medium);
        for lane in 0..lane.min(LANES) {
            if let Some(job) = batch.get_mut(aimed.trailing_zeros() as usize) {
                job.path.lead().arrive(view, &job.origin, lanes.take(lane));
            }
            aimed &= aimed - 1;
        }
        let mut queue = ReadQueue::new(view.kernel, span, channels);
        for PathJob { path, origin, channel } in &mut batch {
            path.add(view, origin.line, &mut queue, *channel);
        }
        queue.play();
        drop(queue);
        for PathJob { path, origin, .. } in &mut batch {
            path.finish(view, origin, span);
        }
        if !batch.is_full() {
            return;
        }
    }
}
