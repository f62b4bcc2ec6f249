//! The thread that runs the lookahead, so that it holds up neither the audio nor a frame.

use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use wavefolk_core::compile::cost::Load;
use wavefolk_core::engine::{Conditions, Lookahead, Outlook, Position};
use wavefolk_core::terrain::Job;

use super::origins::Run;

/// Work that is not done after this long shows what it has so far. Until then the old notes stay, and nothing flickers.
const PARTIAL: Duration = Duration::from_millis(300);
/// The load is estimated again when the playhead has moved so many beats, but no more often than this.
const LOAD_BEATS: f64 = 4.0;
const LOAD_PERIOD: Duration = Duration::from_secs(2);
/// With more orders waiting than this, the changes in them are made as one.
const BACKLOG: usize = 30;

/// What one frame of the editor has learnt.
pub struct Order {
    pub positions: Vec<(Position, Arc<Run>)>,
    /// Its score stands for that of each position's run.
    pub conditions: Conditions,
    /// In beats.
    pub wanted: Range<f64>,
}

pub enum Answer {
    Notes(Arc<Run>, Outlook),
    Load(Arc<Run>, Load),
}

/// The thread starts with the first order. Where none can be had, the timeline shows only what was played.
#[derive(Default)]
pub struct Worker {
    job: Job,
    line: Option<(Sender<Order>, Receiver<Answer>)>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn exchange(&mut self, order: Order) -> impl Iterator<Item = Answer> {
        let (orders, answers) = self.line.get_or_insert_with(|| {
            let ((order, orders), (answer, answers), job) = (channel(), channel(), self.job.clone());
            let thread = thread::Builder::new().name("wavefolk ahead".into());
            self.thread = thread.spawn(move || work(&orders, &answer, &job)).ok();
            (order, answers)
        });
        _ = orders.send(order);
        answers.try_iter()
    }
}

/// The host may unload the plugin's code next, so no thread may outlive the editor.
impl Drop for Worker {
    fn drop(&mut self) {
        self.job.cancel();
        self.line = None;
        _ = self.thread.take().map(JoinHandle::join);
    }
}

fn work(orders: &Receiver<Order>, answers: &Sender<Answer>, job: &Job) {
    let mut lookahead = Lookahead::default();
    let (mut latest, mut wanted) = (None::<(Position, Arc<Run>)>, 0.0..0.0);
    // Since when the notes that were last sent have been out of date.
    let mut stale: Option<Instant> = None;
    let mut estimated: Option<(Instant, f64, Arc<Run>)> = None;
    while !job.is_cancelled() {
        let first = if stale.is_some() { None } else { orders.recv().ok() };
        let waiting = Vec::from_iter(first.into_iter().chain(orders.try_iter()));
        let newest = waiting.last().filter(|_| waiting.len() > BACKLOG);
        for order in &waiting {
            let mut has_changed = std::mem::replace(&mut wanted, order.wanted.clone()) != wanted;
            for (position, run) in order.positions.iter().take_while(|_| !job.is_cancelled()) {
                let run = newest.and_then(|newest| newest.positions.last()).map_or(run, |(_, run)| run);
                let score = run.playing.score.clone();
                has_changed |=
                    lookahead.follow(*position, &Conditions { score, ..newest.unwrap_or(order).conditions }, job);
                latest = Some((*position, run.clone()));
            }
            stale = stale.or(has_changed.then(Instant::now));
        }
        let Some((position, run)) = &latest else {
            stale = None;
            continue;
        };
        if let Some(since) = stale {
            let is_done = lookahead.advance(&wanted);
            if is_done || since.elapsed() > PARTIAL {
                _ = answers.send(Answer::Notes(run.clone(), lookahead.outlook(&wanted)));
                stale = (!is_done).then(Instant::now);
            }
        }
        let is_due = |(at, beats, old): &(Instant, f64, Arc<Run>)| match at.elapsed() {
            since if Arc::ptr_eq(old, run) => since > LOAD_PERIOD && (position.beats - beats).abs() > LOAD_BEATS,
            since => since > PARTIAL,
        };
        if (stale.is_none() || estimated.is_none()) && estimated.as_ref().is_none_or(is_due) && !job.is_cancelled() {
            _ = lookahead.load().map(|load| answers.send(Answer::Load(run.clone(), load)));
            estimated = Some((Instant::now(), position.beats, run.clone()));
        }
    }
}
