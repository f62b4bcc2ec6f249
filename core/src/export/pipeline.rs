//! Plays an export on several threads. `render/parallel` explains the stages.
//!
//! The song goes through in batches. While the parts play one batch, the calling thread mixes and writes the one before,
//! and simulates the one after. Then it helps with the parts that are left.

use std::ops::Range;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::transport::{Receiver, Transport, starts};
use crate::engine::{Event, Mixer, Score, Stages};
use crate::render::parallel::{Log, Part};
use crate::sim::KeptEvent;

/// Frames. Longer batches wake the threads less often, and shorter ones keep their log in the cache.
const BATCH: usize = 2048;
/// More parts than threads let a thread that is ahead take work from one that is behind.
const PARTS_A_THREAD: usize = 4;

/// An event that waits to be put in order with the voices' warnings.
struct Waiting {
    frame: i64,
    agent: String,
    copy: u32,
    event: KeptEvent,
}

struct Batch {
    frames: Range<i64>,
    log: Log,
    events: Vec<Waiting>,
}

impl Batch {
    fn simulate(&mut self, transport: &mut Transport<'_>, silence: &mut [Vec<f32>]) {
        let start = transport.at;
        while transport.at - start < BATCH as i64 && !transport.is_over() {
            transport.play(silence, &mut |frame, &Event { agent, copy, kind, .. }| {
                self.events.push(Waiting { frame, agent: agent.into(), copy, event: KeptEvent::new(kind) });
            });
        }
        self.frames = start..transport.at;
        self.log.clear();
        transport.bounce.swap_log(&mut self.log);
    }
}

/// The last stage.
struct Delivery<'a> {
    mixer: Mixer,
    score: &'a Score,
    receiver: &'a mut dyn Receiver,
    ears: usize,
    buffers: Vec<Vec<f32>>,
    /// The kinds of warning that each agent has had.
    warned: Vec<(usize, &'static str)>,
    events: Vec<Waiting>,
    end: i64,
}

impl Delivery<'_> {
    fn deliver(&mut self, batch: &mut Batch) -> Result<(), String> {
        let frames = batch.frames.clone();
        if frames.is_empty() {
            return Ok(());
        }
        let mut channels = starts(&mut self.buffers, (frames.end - frames.start) as usize);
        let (main, stems) = channels.split_at_mut(self.ears);
        // A warning comes as the next chunk begins, after that frame's ticks. So one may be left from the batch before.
        let left = std::mem::replace(&mut self.events, std::mem::take(&mut batch.events));
        left.into_iter().for_each(|warning| self.events.insert(place_after(&self.events, warning.frame), warning));
        let mut later = Vec::new();
        for (frame, agent, warning) in self.mixer.mix(&batch.log, main, stems) {
            let frame = frames.start + frame as i64;
            if frame < self.end && !self.warned.contains(&(agent, warning.text())) {
                self.warned.push((agent, warning.text()));
                let (name, event) = (self.score.name(agent).into(), KeptEvent::Warning(agent, warning));
                let events = if frame < frames.end { &mut self.events } else { &mut later };
                events.insert(place_after(events, frame), Waiting { frame, agent: name, copy: 0, event });
            }
        }
        for Waiting { frame, agent, copy, event } in std::mem::replace(&mut self.events, later) {
            let kind = event.kind(self.score);
            self.receiver.event(frame, &Event { frame: (frame - frames.start) as u32, agent: &agent, copy, kind });
        }
        self.receiver.audio(frames, &mut self.buffers)
    }
}

fn place_after(events: &[Waiting], frame: i64) -> usize {
    events.iter().position(|event| event.frame > frame).unwrap_or(events.len())
}

/// Plays all of an export. `None`, with nothing played, if it has to be played on one thread.
pub(super) fn play(
    transport: &mut Transport<'_>,
    receiver: &mut dyn Receiver,
    threads: usize,
) -> Option<Result<(), String>> {
    if threads < 2 || transport.cuts_sound() {
        return None;
    }
    let stages = transport.bounce.split(threads.saturating_mul(PARTS_A_THREAD))?;
    // Scoped threads are joined, where a global pool's would outlive a plugin that the host unloads.
    let helpers = ThreadPoolBuilder::new().num_threads((threads - 1).min(stages.parts.len()));
    let played = helpers.build_scoped(|thread| thread.run(), |pool| run(stages, pool, transport, receiver));
    Some(played.unwrap_or_else(|error| Err(format!("cannot start a thread: {error}"))))
}

fn run(
    Stages { score, log, parts, mixer }: Stages,
    pool: &ThreadPool,
    transport: &mut Transport<'_>,
    receiver: &mut dyn Receiver,
) -> Result<(), String> {
    let (ears, end, field) = (transport.bounce.channels(), transport.whole.end, score.terrain().field());
    // A batch ends with the first block that fills it.
    let (buffers, mut silence) = (receiver.buffers(2 * BATCH), vec![vec![0.0; BATCH]; ears]);
    let mut delivery =
        Delivery { mixer, score: &score, receiver, ears, buffers, warned: Vec::new(), events: Vec::new(), end };
    let mut parts: Vec<(Part, Duration)> = parts.into_iter().map(|part| (part, Duration::ZERO)).collect();
    let mut batches = [(); 2].map(|()| Batch { frames: 0..0, log: log.clone(), events: Vec::new() });
    loop {
        let [playing, played] = &mut batches;
        let (spans, logs) = playing.log.share_out();
        // The slowest come last and are taken first, so that the threads finish together.
        let mut waiting = Vec::from_iter(parts.iter_mut().zip(logs));
        waiting.sort_by_key(|((_, took), _)| *took);
        let waiting = Mutex::new(waiting);
        let work = || {
            while let Some(((part, took), log)) = waiting.lock().ok().and_then(|mut waiting| waiting.pop()) {
                let start = Instant::now();
                part.play(spans, log, field);
                *took = start.elapsed();
            }
        };
        pool.in_place_scope(|scope| {
            (0..pool.current_num_threads()).for_each(|_| scope.spawn(|_| work()));
            delivery.deliver(played)?;
            played.simulate(transport, &mut silence);
            work();
            Ok::<_, String>(())
        })?;
        if playing.frames.is_empty() && played.frames.is_empty() {
            return Ok(());
        }
        batches.swap(0, 1);
    }
}
