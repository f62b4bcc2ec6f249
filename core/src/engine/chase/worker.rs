//! The thread that answers wishes with cues, and frees the performances that cues have replaced.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::Cues;
use super::chaser::{Abandoned, Chaser, Source};
use super::wishes::{Assumptions, Cue, Depth, LEAD_IN, Purpose, Shared, Wish, Wishes};
use crate::clock::frame_of;
use crate::engine::performance::Performance;
use crate::units::{Beats, Frames};

/// Each purpose gets three cues at most between two blocks.
const CUES: usize = 16;
/// The worker frees all that is in this queue before it sends a cue, so it holds no more than were ever out at once.
const SPENT: usize = 2 * CUES;

/// What the handle shares with the worker.
#[derive(Default)]
struct Orders {
    sources: Mutex<Vec<Source>>,
    quit: AtomicBool,
    checkpoint_bytes: AtomicUsize,
}

impl Orders {
    fn sources(&self) -> MutexGuard<'_, Vec<Source>> {
        self.sources.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The handle's end. The thread starts with the first score that is to be chased, and ends when this is dropped.
pub struct Worker {
    shared: Arc<Shared>,
    orders: Arc<Orders>,
    unstarted: Option<Box<Work>>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn new() -> (Self, Cues) {
        let (shared, orders) = (Arc::<Shared>::default(), Arc::<Orders>::default());
        let (post, wishes) = triple_buffer::TripleBuffer::default().split();
        let (cues, arriving) = rtrb::RingBuffer::new(CUES);
        let (spend, spent) = rtrb::RingBuffer::new(SPENT);
        let line = Line { shared: shared.clone(), orders: orders.clone(), wishes, spent };
        let work = Work { line, cues, chaser: None, progress: [None; 3], best: None };
        let cues = Cues::new(shared.clone(), post, arriving, spend);
        (Self { shared, orders, unstarted: Some(Box::new(work)), thread: None }, cues)
    }

    /// Makes a run ready to be chased. Where no thread can be had, a locate is never caught up with.
    pub fn offer(&mut self, source: Source) {
        self.orders.sources().push(source);
        if let Some(mut work) = self.unstarted.take() {
            self.thread = thread::Builder::new().name("wavefolk-chase".into()).spawn(move || work.run()).ok();
            self.thread.iter().for_each(|thread| _ = self.shared.worker.set(thread.thread().clone()));
        }
    }

    /// Forgets the runs that are over.
    pub fn retain(&self, keep: impl Fn(u64) -> bool) {
        self.orders.sources().retain(|source| keep(source.run));
    }

    /// Waits until every wish has been answered as well as it can be.
    pub fn wait(&self) {
        let working = || self.thread.as_ref().is_some_and(|thread| !thread.is_finished());
        while self.shared.served.load(Acquire) < self.shared.posted.load(Acquire) && working() {
            thread::sleep(Duration::from_micros(200));
        }
    }

    /// The memory that checkpoints took after the latest chase.
    pub fn checkpoint_bytes(&self) -> usize {
        self.orders.checkpoint_bytes.load(Relaxed)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.orders.quit.store(true, Release);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            _ = thread.join();
        }
    }
}

/// All that reaches the worker.
struct Line {
    shared: Arc<Shared>,
    orders: Arc<Orders>,
    wishes: triple_buffer::Output<Wishes>,
    spent: rtrb::Consumer<Box<Performance>>,
}

impl Line {
    fn free_spent(&mut self) {
        while self.spent.pop().is_ok() {}
    }

    fn has_news(&self) -> bool {
        self.wishes.updated() || self.orders.quit.load(Acquire)
    }
}

/// The deepest cue so far for the start of the loop. The next lap needs only a copy of it.
struct Best {
    run: u64,
    beats: Beats,
    assumptions: Assumptions,
    depth: Depth,
    /// Whether a deeper one is worth trying for.
    improvable: bool,
    performance: Box<Performance>,
}

struct Work {
    line: Line,
    cues: rtrb::Producer<Cue>,
    chaser: Option<Chaser>,
    /// By purpose: the ticket that was last answered, and the depth that is to follow.
    progress: [Option<(u64, Option<Depth>)>; 3],
    best: Option<Best>,
}

impl Work {
    fn run(&mut self) {
        while !self.line.orders.quit.load(Acquire) {
            self.line.free_spent();
            let wishes = *self.line.wishes.read();
            self.chaser.take_if(|chaser| chaser.source.run != wishes.run);
            self.best.take_if(|best| best.run != wishes.run);
            if let Some((depth, purpose, wish)) = self.most_urgent(&wishes) {
                self.answer(wishes.run, purpose, &wish, depth);
            } else {
                self.line.shared.served.store(wishes.number, Release);
                thread::park();
            }
        }
    }

    /// Every wish gets its notes before any gets its tails.
    fn most_urgent(&self, wishes: &Wishes) -> Option<(Depth, Purpose, Wish)> {
        let open = Purpose::ALL.into_iter().filter_map(|purpose| {
            let wish = wishes.wishes[purpose as usize]?;
            let answered = self.progress[purpose as usize].filter(|(ticket, _)| *ticket == wish.ticket);
            Some((answered.map_or(Some(wish.depth), |(_, next)| next)?, purpose, wish))
        });
        open.min_by_key(|(depth, ..)| *depth)
    }

    fn answer(&mut self, run: u64, purpose: Purpose, wish: &Wish, depth: Depth) {
        let loops = purpose == Purpose::Loop;
        let known =
            self.best.as_ref().filter(|best| loops && best.beats == wish.beats && best.assumptions == wish.assumptions);
        let (depth, performance) = match known {
            Some(best) if best.depth >= depth => (best.depth, Some(best.performance.clone())),
            Some(best) if !best.improvable => (Depth::Exact, None),
            _ => match self.chase(run, purpose, wish, depth) {
                Ok((depth, performance)) => {
                    if loops {
                        let Wish { beats, assumptions, .. } = *wish;
                        self.best = Some(Best {
                            run,
                            beats,
                            assumptions,
                            depth,
                            improvable: true,
                            performance: performance.clone(),
                        });
                    }
                    (depth, Some(performance))
                }
                Err(Abandoned::Interrupted) => return,
                Err(Abandoned::TooSlow) => {
                    self.best.iter_mut().filter(|_| loops).for_each(|best| best.improvable = false);
                    (Depth::Exact, None)
                }
            },
        };
        // The playhead moves, so a deeper cue for it is a new wish.
        self.progress[purpose as usize] = Some((wish.ticket, depth.deeper().filter(|_| purpose != Purpose::CatchUp)));
        self.line.free_spent();
        _ = self.cues.push(Cue { purpose, ticket: wish.ticket, depth, performance });
    }

    fn chase(
        &mut self,
        run: u64,
        purpose: Purpose,
        wish: &Wish,
        depth: Depth,
    ) -> Result<(Depth, Box<Performance>), Abandoned> {
        self.chaser.take_if(|chaser| chaser.assumptions != wish.assumptions);
        let source = self.line.orders.sources().iter().find(|source| source.run == run).cloned();
        let source = source.ok_or(Abandoned::TooSlow)?;
        let chaser = self.chaser.get_or_insert_with(|| Chaser::new(source, wish.assumptions));
        let (top, line) = (chaser.top(), &mut self.line);
        let mut goal = || {
            line.free_spent();
            let (beats, early) = match purpose {
                Purpose::CatchUp => {
                    (Beats(f64::from_bits(line.shared.playhead.load(Relaxed))) + wish.beats, Frames::ZERO)
                }
                Purpose::Playhead => (wish.beats, Frames::ZERO),
                Purpose::Loop => (wish.beats, top.frames_of(LEAD_IN)),
            };
            (!line.has_news()).then(|| frame_of(top.time_of(beats)).saturating_sub(early.0 as u64))
        };
        let outcome = chaser.chase(depth, &mut goal);
        self.line.orders.checkpoint_bytes.store(chaser.bytes(), Relaxed);
        outcome
    }
}
