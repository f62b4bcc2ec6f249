//! The audio thread's end: it keeps its wishes up to date, and holds the cues that have come.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};

use super::wishes::{Assumptions, Cue, Depth, LEAD_IN, Purpose, Shared, Wish, Wishes};
use crate::clock::Clock;
use crate::engine::performance::Performance;
use crate::units::{Beats, Frames, Seconds};

/// A cue this near to a position is for that position: hosts round theirs.
const NEAR: Seconds = Seconds(0.002);
/// How far ahead of the playhead a cue is asked for at most, however often it has come late.
const FURTHEST_AHEAD: Seconds = Seconds(8.0);

/// A cue that has come.
struct Ready {
    performance: Box<Performance>,
    depth: Depth,
    /// Whether it was made under assumptions that have since changed.
    stale: bool,
}

/// A locate that the world has not fully caught up with.
#[derive(Clone, Copy)]
struct Behind {
    /// The depth of the cue that it waits for.
    depth: Depth,
    /// Whether the notes are right already.
    chased: bool,
    /// How far ahead of the playhead to ask.
    ahead: Frames,
    assumptions: Assumptions,
}

/// Its methods never allocate, free, lock or wait.
pub struct Cues {
    shared: Arc<Shared>,
    post: triple_buffer::Input<Wishes>,
    arriving: rtrb::Consumer<Cue>,
    spent: rtrb::Producer<Box<Performance>>,
    wishes: Wishes,
    /// Whether the worker has yet to hear of something.
    news: bool,
    tickets: u64,
    /// By purpose.
    ready: [Option<Ready>; 3],
    behind: Option<Behind>,
    /// Where the playing host last jumped back to. A host that does not tell of its loop will do so again.
    jumped_back_to: Option<Beats>,
}

impl Cues {
    pub(super) fn new(
        shared: Arc<Shared>,
        post: triple_buffer::Input<Wishes>,
        arriving: rtrb::Consumer<Cue>,
        spent: rtrb::Producer<Box<Performance>>,
    ) -> Self {
        Self {
            shared,
            post,
            arriving,
            spent,
            wishes: Wishes::default(),
            news: false,
            tickets: 0,
            ready: Default::default(),
            behind: None,
            jumped_back_to: None,
        }
    }

    /// Takes the cues that the worker has sent.
    pub fn collect(&mut self) {
        while let Ok(Cue { purpose, ticket, depth, performance }) = self.arriving.pop() {
            let wanted = self.wishes.wishes[purpose as usize].is_some_and(|wish| wish.ticket == ticket);
            match performance {
                Some(performance) if wanted => {
                    self.drop_ready(purpose);
                    self.ready[purpose as usize] = Some(Ready { performance, depth, stale: false });
                }
                Some(performance) => self.retire(performance),
                None if wanted && purpose == Purpose::CatchUp => self.give_up(),
                None => {}
            }
        }
    }

    /// Sends the worker a performance to free: a cue, or one that a cue has replaced.
    pub fn retire(&mut self, performance: Box<Performance>) {
        self.news = true;
        if let Err(rtrb::PushError::Full(kept)) = self.spent.push(performance) {
            // The queue is sized so that this cannot be. A leak would still be better than a free.
            std::mem::forget(kept);
        }
    }

    fn drop_ready(&mut self, purpose: Purpose) {
        if let Some(ready) = self.ready[purpose as usize].take() {
            self.retire(ready.performance);
        }
    }

    fn cancel(&mut self, purpose: Purpose) {
        self.news |= self.wishes.wishes[purpose as usize].take().is_some();
        self.drop_ready(purpose);
    }

    fn wish(&mut self, purpose: Purpose, beats: Beats, depth: Depth, assumptions: Assumptions) {
        self.tickets += 1;
        self.wishes.wishes[purpose as usize] = Some(Wish { ticket: self.tickets, beats, depth, assumptions });
        self.news = true;
    }

    /// Whether the world is waiting for a chase to give it the right notes.
    pub fn is_catching_up(&self) -> bool {
        self.behind.is_some_and(|behind| !behind.chased)
    }

    /// Lets the world go on as it is.
    pub fn give_up(&mut self) {
        self.behind = None;
        self.cancel(Purpose::CatchUp);
    }

    /// Somebody has changed the living world. A cue that only brings more sound is not worth undoing that.
    pub fn disturb(&mut self) {
        if self.behind.is_some_and(|behind| behind.chased) {
            self.give_up();
        }
    }

    /// The host has located. The world is behind until [`Cues::take`] gives a cue.
    pub fn locate(&mut self, assumptions: Assumptions, host: &Clock, jumped_back: bool) {
        self.give_up();
        self.jumped_back_to = Some(host.beats()).filter(|_| jumped_back);
        self.behind = Some(Behind { depth: Depth::Notes, chased: false, ahead: Frames::ZERO, assumptions });
    }

    /// The frames until a cue of this run must begin to play, if it is at hand. For the loop, that is its lead-in before
    /// the wrap. It is negative if the cue is late.
    pub fn until(&self, purpose: Purpose, run: u64, host: &Clock) -> Option<Frames> {
        let cue = &self.ready[purpose as usize].as_ref().filter(|ready| ready.performance.run == run)?.performance;
        match purpose {
            Purpose::Loop => Some(Frames(host.until_wrap()? as f64 - host.frames_of(LEAD_IN).0.floor())),
            _ => Some(Frames(host.frames_in(cue.clock.beats() - host.beats()).0.round())),
        }
    }

    /// The cue for where the host has just located to, if there is one.
    pub fn take_for_playhead(&mut self, run: u64, host: &Clock) -> Option<Box<Performance>> {
        self.until(Purpose::Playhead, run, host).filter(|until| until.abs() <= host.frames_of(NEAR))?;
        self.take(Purpose::Playhead)
    }

    /// Takes a cue to play it. If it is not exact, a deeper one is asked for.
    pub fn take(&mut self, purpose: Purpose) -> Option<Box<Performance>> {
        let Ready { performance, depth, stale } = self.ready[purpose as usize].take()?;
        let wish = self.wishes.wishes[purpose as usize];
        let stale = stale || wish.zip(self.behind).is_some_and(|(wish, behind)| wish.assumptions != behind.assumptions);
        let depth = if stale { Some(Depth::Notes) } else { depth.deeper() };
        let behind = self.behind.zip(depth).filter(|_| purpose != Purpose::Loop);
        self.give_up();
        self.cancel(purpose);
        self.behind = behind.map(|(behind, depth)| Behind { depth, chased: true, ..behind });
        Some(performance)
    }

    /// The cue for the playhead came too late: asks again, further ahead.
    pub fn ask_further_ahead(&mut self, host: &Clock) {
        self.cancel(Purpose::CatchUp);
        self.behind
            .iter_mut()
            .for_each(|behind| behind.ahead = (behind.ahead * 2.0).min(host.frames_of(FURTHEST_AHEAD)));
    }

    /// After each block of so many frames. `chased` gives what a chase would assume now, if the run is one to chase in real
    /// time. That is large, and most blocks do not need it.
    pub fn update(&mut self, run: u64, chased: Option<impl Fn() -> Assumptions>, host: &Clock, frames: usize) {
        if self.wishes.run != run || chased.is_none() {
            // An edit keeps the living world, unless that is still waiting for its notes.
            self.behind = self.behind.filter(|behind| !behind.chased && chased.is_some());
            self.news |= std::mem::replace(&mut self.wishes.run, run) != run;
            Purpose::ALL.into_iter().for_each(|purpose| self.cancel(purpose));
        }
        if let Some(now) = chased {
            self.shared.playhead.store(host.position().0.to_bits(), Relaxed);
            self.wish_to_catch_up(host, frames, &now);
            let playhead = if host.is_running() { self.jumped_back_to } else { Some(host.position()) };
            self.wish_for_place(Purpose::Playhead, playhead, host, &now);
            self.wish_for_place(Purpose::Loop, host.cycle().map(|(start, _)| start), host, &now);
        }
        if std::mem::take(&mut self.news) {
            self.wishes.number += 1;
            self.post.write(self.wishes);
            self.shared.posted.store(self.wishes.number, Release);
            // This only sets a flag and wakes a sleeper. It takes no lock.
            self.shared.worker.get().inspect(|worker| worker.unpark());
        }
    }

    fn wish_to_catch_up(&mut self, host: &Clock, frames: usize, now: impl Fn() -> Assumptions) {
        let Some(behind) = &mut self.behind else { return };
        if !host.is_running() || behind.chased && behind.assumptions.controls != now().controls {
            return self.give_up();
        }
        if self.wishes.wishes[Purpose::CatchUp as usize].is_none() {
            behind.ahead = behind.ahead.max(Frames(2.0 * frames as f64));
            let Behind { depth, ahead, assumptions, .. } = *behind;
            self.wish(Purpose::CatchUp, Beats(ahead.0 * host.beats_per_frame()), depth, assumptions);
        }
    }

    /// While the host plays, a wish keeps the assumptions that it was made with, or automation would never let it rest.
    fn wish_for_place(&mut self, purpose: Purpose, place: Option<Beats>, host: &Clock, now: impl Fn() -> Assumptions) {
        let Some(beats) = place.filter(|beats| Performance::needs_chase(*beats, host)) else {
            return self.cancel(purpose);
        };
        let slack = if host.is_running() { host.beats_in(NEAR) } else { Beats::ZERO };
        match &self.wishes.wishes[purpose as usize] {
            Some(wish) if (wish.beats - beats).abs() > slack => self.drop_ready(purpose),
            Some(wish) if host.is_running() || wish.assumptions == now() => return,
            _ => self.ready[purpose as usize].iter_mut().for_each(|ready| ready.stale = true),
        }
        self.wish(purpose, beats, Depth::Notes, now());
    }
}
