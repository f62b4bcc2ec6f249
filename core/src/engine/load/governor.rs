//! Decides from the callback's time how much of a score's cost is allowed.

use std::sync::Arc;
use std::time::Duration;

use super::cuts::Cuts;
use crate::compile::cost::Load;
use crate::render::Renderer;
use crate::sim::Sim;
use crate::state::state;

/// Shares of real time: above the first, work is shed, and under the last it is taken back. Both aim for the second.
const TOO_HIGH: f64 = 0.8;
const TARGET: f64 = 0.6;
const ROOM: f64 = 0.5;
/// A score that is estimated at more than real time is cut before its first block.
const CUT_AT_ONCE: f64 = 1.0;
/// One that is estimated at less than this has nothing worth shedding, and is not even timed.
const NEGLIGIBLE: f64 = 0.05;
/// A new score that costs this many times the last is a stranger: what was measured says nothing about it.
const STRANGER: f64 = 1.5;
const LEAST_ALLOWED: f64 = 0.02;
/// Seconds of work beyond [`TOO_HIGH`] that are an overload once it has lasted [`SPIKE`], and that are one at once. So
/// one slow block, as at a start, sheds nothing.
const ARREARS: f64 = 0.005;
const GRAVE_ARREARS: f64 = 0.04;
const SPIKE: f64 = 0.02;
/// Seconds of audio that cut voices and paths take to end, and that are not judged.
const SETTLING: f64 = 0.03;
/// Seconds after an overload in which nothing is taken back, and seconds from one step back to the next.
const HOLD: f64 = 3.0;
const STEP_BACK: f64 = 0.25;
const LARGEST_STEP_BACK: f64 = 1.5;

/// A performance's cost, and what has been cut from it.
#[derive(Clone)]
pub struct Shed {
    load: Arc<Load>,
    total: f64,
    /// The allowance that the cuts were made for. `None` until they are first made.
    allowed: Option<f64>,
    pub cuts: Cuts,
}

// A reset lifts the renderer's limits, and a swap mixes them, so both have the cuts made again.
state!(Shed { load: shared, total: fixed, allowed: value + no_adopt, cuts: value + no_adopt }, after_adopt: Self::forget);

impl Shed {
    pub fn new(load: Load) -> Self {
        Self { total: load.total(), load: Arc::new(load), allowed: None, cuts: Cuts::default() }
    }

    fn forget(&mut self, _: &mut Self) {
        self.allowed = None;
    }
}

/// Seconds of work, and the seconds of audio that it made.
#[derive(Clone, Copy, Default)]
struct Stretch {
    work: f64,
    audio: f64,
}

/// It belongs to the engine, so what it has learnt outlasts a swap or a start.
pub struct Governor {
    /// The time that this thread has spent working.
    pub clock: Box<dyn FnMut() -> Duration + Send>,
    /// Whether work may be shed in this block.
    live: bool,
    /// When the block began, if it is being timed.
    started: Option<Duration>,
    /// The cost of the score that plays, and how much of it is allowed.
    total: f64,
    allowed: f64,
    /// Since the load was last under [`TOO_HIGH`], and since the last step back.
    overload: Stretch,
    calm: Stretch,
    /// Seconds of audio until it judges again, and until it takes work back.
    settling: f64,
    hold: f64,
}

impl Governor {
    pub fn new() -> Self {
        Self {
            clock: work_clock(),
            live: false,
            started: None,
            total: 0.0,
            allowed: f64::INFINITY,
            overload: Stretch::default(),
            calm: Stretch::default(),
            settling: 0.0,
            hold: 0.0,
        }
    }

    /// Before a block. Nothing is shed unless it is `live`.
    pub fn begin(&mut self, live: bool) {
        self.live = live;
        self.started = (live && self.total >= NEGLIGIBLE).then(&mut self.clock);
    }

    /// Before each span: gives the performance that plays its limits, if they have changed.
    #[inline]
    pub fn apply(&mut self, shed: &mut Shed, sim: &mut Sim, renderer: &mut Renderer) {
        if shed.total != self.total {
            if shed.total > STRANGER * self.total && shed.total > CUT_AT_ONCE {
                self.allowed = self.allowed.min(TARGET);
            } else if shed.total < NEGLIGIBLE {
                self.allowed = f64::INFINITY;
            }
            self.total = shed.total;
        }
        let allowed = if self.live { self.allowed } else { f64::INFINITY };
        if shed.allowed.replace(allowed) != Some(allowed) {
            shed.cuts = Cuts::of(&shed.load, allowed);
            renderer.shed(&shed.cuts.shedding);
            sim.limit_steps(shed.cuts.steps);
        }
    }

    /// After a block of so many seconds. A song that stands still shows nothing of the room that it would leave.
    pub fn end(&mut self, audio: f64, running: bool) {
        let Some(started) = self.started.take() else { return };
        let work = (self.clock)().saturating_sub(started).as_secs_f64();
        if self.settling > 0.0 {
            self.settling -= audio;
        } else if let Some(load) = self.overload(work, audio) {
            self.allowed = (self.allowed.min(self.total) * TARGET / load).max(LEAST_ALLOWED);
            (self.settling, self.hold) = (SETTLING, HOLD);
            self.calm = Stretch::default();
        } else if running {
            self.take_back(work, audio);
        }
    }

    /// The load of an overload that ends with this block, if there is one.
    fn overload(&mut self, work: f64, audio: f64) -> Option<f64> {
        let Stretch { work, audio } = Stretch { work: self.overload.work + work, audio: self.overload.audio + audio };
        let arrears = work - TOO_HIGH * audio;
        let is_overload = arrears > if audio < SPIKE { GRAVE_ARREARS } else { ARREARS };
        self.overload = if arrears > 0.0 && !is_overload { Stretch { work, audio } } else { Stretch::default() };
        is_overload.then_some(work / audio)
    }

    fn take_back(&mut self, work: f64, audio: f64) {
        self.calm = Stretch { work: self.calm.work + work, audio: self.calm.audio + audio };
        if self.calm.audio < STEP_BACK {
            return;
        }
        let Stretch { work, audio } = std::mem::take(&mut self.calm);
        self.hold = (self.hold - audio).max(0.0);
        if work < ROOM * audio && self.hold == 0.0 {
            let more = self.allowed * (TARGET * audio / work).min(LARGEST_STEP_BACK);
            self.allowed = if more < self.total { more } else { f64::INFINITY };
        }
    }
}

/// The thread's time on the processor, which leaves out what other programs take. It is a system call that never waits.
#[cfg(unix)]
fn work_clock() -> Box<dyn FnMut() -> Duration + Send> {
    Box::new(|| cpu_time::ThreadTime::try_now().map_or(Duration::ZERO, |time| time.as_duration()))
}

/// Windows counts a thread's time in steps longer than a block, so this is the wall clock.
#[cfg(not(unix))]
fn work_clock() -> Box<dyn FnMut() -> Duration + Send> {
    let origin = std::time::Instant::now();
    Box::new(move || origin.elapsed())
}
