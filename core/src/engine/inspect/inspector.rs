//! The two ends of an inspection.

use crate::engine::performance::Performance;
use crate::script::Probe;
use crate::sim::{Note, Observer, Onset};

/// How many variables can be read at once.
pub const WATCHES: usize = 8;
/// A chord from each copy of a large scene fits.
const HAPPENINGS: usize = 8192;
/// Places in the queue that notes may not take.
const FOR_POSITIONS: usize = 512;
/// Seconds for which the inspector works after it was last asked.
const LEASE: f64 = 2.0;
/// Seconds between two positions while nothing turns.
const PERIOD: f64 = 1.0 / 60.0;
/// In beats. A host that is this far from where it was expected has jumped.
const JUMP: f64 = 1.0 / 32.0;

/// How the song came to a position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Turn {
    /// It played on, or it stands.
    #[default]
    None,
    /// Nobody was looking.
    Unknown,
    /// The transport has started.
    Start,
    /// It has jumped. In a scene that is chased, a loop does that too.
    Seek,
    /// It has gone round a loop with the world that it had.
    Wrap,
}

/// Where the performance is. Times are in beats.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    /// The run that plays from here on.
    pub run: u64,
    /// Whether the song runs.
    pub is_running: bool,
    /// Whether it runs by itself.
    pub is_free: bool,
    /// In the song.
    pub beats: f64,
    /// The loop that the world will go round. One that is chased has none.
    pub cycle: Option<(f64, f64)>,
    /// How it came here.
    pub turn: Turn,
    /// What has been played since the position before. After [`Turn::Unknown`] it is since the start, or 0 if the song has
    /// jumped since that.
    pub elapsed: f64,
}

/// What an inspection tells, in order of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Happening {
    /// Its start is a place in the song, as if that played straight on from the latest position.
    Note(Note),
    /// Comes at each turn, and about sixty times a second.
    Position(Position),
}

/// One variable that the editor wants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Watch {
    /// The editor's own name for it.
    pub id: u64,
    /// The run that the probe was made for.
    pub run: u64,
    /// The agent's number in that run. It is read from its first living copy.
    pub agent: usize,
    /// How to read it, and in a snapshot what was read.
    pub probe: Probe,
}

type Watches = [Option<Watch>; WATCHES];

/// The handle's end.
pub(in crate::engine) struct Inspection {
    wanted: triple_buffer::Input<Watches>,
    happenings: rtrb::Consumer<Happening>,
}

impl Inspection {
    pub fn ask(&mut self, watches: &[Watch]) -> Vec<Happening> {
        self.wanted.write(std::array::from_fn(|index| watches.get(index).copied()));
        Vec::from_iter((0..self.happenings.slots()).map_while(|_| self.happenings.pop().ok()))
    }
}

/// The audio thread's end.
pub(in crate::engine) struct Inspector {
    wanted: triple_buffer::Output<Watches>,
    happenings: rtrb::Producer<Happening>,
    /// Seconds that it has yet to work.
    lease: f64,
    /// Seconds since a position was sent.
    waited: f64,
    /// The latest position that was sent, and the clock's count of seeks then.
    sent: Option<(Position, u32)>,
    /// Where the song has got to if it has not jumped, and the beats that it has played since that position.
    reached: f64,
    elapsed: f64,
    /// The played beat less the song's position.
    shift: f64,
    /// The watches of the run that plays, in order of their agents. The probes stand apart, to be lent as a slice.
    watches: Vec<Watch>,
    probes: Vec<Probe>,
    /// For each of them, the copy that it is read from.
    copies: [usize; WATCHES],
}

impl Inspector {
    pub fn new() -> (Self, Inspection) {
        let (ask, wanted) = triple_buffer::TripleBuffer::default().split();
        let (happenings, told) = rtrb::RingBuffer::new(HAPPENINGS);
        let inspector = Self {
            wanted,
            happenings,
            lease: 0.0,
            waited: 0.0,
            sent: None,
            reached: 0.0,
            elapsed: 0.0,
            shift: 0.0,
            watches: Vec::with_capacity(WATCHES),
            probes: Vec::with_capacity(WATCHES),
            copies: [0; WATCHES],
        };
        (inspector, Inspection { wanted: ask, happenings: told })
    }

    /// Whether an editor is looking.
    #[inline]
    pub fn is_on(&self) -> bool {
        self.lease > 0.0
    }

    /// At the start of a block of so many seconds.
    pub fn begin_block(&mut self, seconds: f64, performance: Option<&Performance>) {
        if self.wanted.update() {
            self.lease = LEASE;
            performance.inspect(|performance| self.take_watches(performance));
        } else if self.is_on() {
            self.lease -= seconds;
        } else {
            self.sent = None;
        }
        self.waited += seconds;
    }

    /// A watch that was there before keeps its reading.
    fn take_watches(&mut self, performance: &Performance) {
        let before = self.readings();
        let is_valid = |watch: &&Watch| watch.run == performance.run && watch.agent < performance.score().plans().len();
        self.watches.clear();
        self.watches.extend(self.wanted.output_buffer_mut().iter().flatten().filter(is_valid));
        self.watches.sort_unstable_by_key(|watch| watch.agent);
        self.probes.clear();
        for (watch, copy) in self.watches.iter().zip(&mut self.copies) {
            let old = before.iter().flatten().find(|old| (old.id, old.run) == (watch.id, watch.run));
            self.probes.push(old.unwrap_or(watch).probe);
            *copy = performance.sim.living(watch.agent).next().map_or(0, |living| living.copy);
        }
    }

    fn readings(&self) -> Watches {
        std::array::from_fn(|index| Some(Watch { probe: *self.probes.get(index)?, ..*self.watches.get(index)? }))
    }

    /// For a snapshot. Each probe says whether it was reached since the last.
    pub fn take_readings(&mut self) -> Watches {
        let readings = self.readings();
        self.probes.iter_mut().for_each(|probe| probe.is_reached = false);
        readings
    }

    /// Before a span is played, or rests.
    pub fn begin_span(&mut self, performance: &Performance) {
        let (clock, run) = (&performance.clock, performance.run);
        if self.watches.first().is_some_and(|watch| watch.run != run) {
            self.watches.clear();
            self.probes.clear();
        }
        let cycle = clock.cycle().map(|(start, end)| (start.0, end.0));
        // The clock itself wraps only as the span begins.
        let beats = cycle.filter(|_| clock.until_wrap() == Some(0)).map_or(clock.position().0, |(start, _)| start);
        let turn = match self.sent {
            None => Turn::Unknown,
            _ if !clock.is_running() => Turn::None,
            Some((sent, _)) if !sent.is_running => Turn::Start,
            _ if (beats - self.reached).abs() < JUMP => Turn::None,
            Some((_, seeks)) if cycle.is_some() && seeks == clock.seeks() => Turn::Wrap,
            _ => Turn::Seek,
        };
        if turn == Turn::Unknown {
            self.elapsed = if clock.is_running() && clock.jumps() == 1 { clock.played().0 } else { 0.0 };
        }
        let (is_running, is_free) = (clock.is_running(), clock.is_free());
        let position = Position { run, is_running, is_free, beats, cycle, turn, elapsed: self.elapsed };
        let is_same = |(sent, _): (Position, u32)| (sent.run, sent.is_running, sent.cycle) == (run, is_running, cycle);
        if turn != Turn::None || !self.sent.is_some_and(is_same) || self.waited >= PERIOD {
            let is_sent = self.happenings.push(Happening::Position(position)).is_ok();
            (self.sent, self.elapsed, self.waited) = (is_sent.then_some((position, clock.seeks())), 0.0, 0.0);
        }
        (self.reached, self.shift) = (beats, clock.played().0 - beats);
    }

    /// After a span of so many frames has been played.
    pub fn end_span(&mut self, frames: usize, performance: &Performance) {
        if performance.clock.is_running() {
            performance.sim.observe_held(frames, &performance.clock, self);
            let beats = frames as f64 * performance.clock.beats_per_frame();
            self.reached += beats;
            self.elapsed += beats;
        }
    }
}

impl Observer for Inspector {
    fn note(&mut self, note: Note) {
        if self.sent.is_some_and(|(sent, _)| sent.is_running) && self.happenings.slots() > FOR_POSITIONS {
            let start = if matches!(note.onset, Onset::Key(_)) { self.reached } else { note.start - self.shift };
            _ = self.happenings.push(Happening::Note(Note { start, ..note }));
        }
    }

    fn probes(&mut self, agent: usize, copy: usize) -> &mut [Probe] {
        let first = self.watches.partition_point(|watch| watch.agent < agent);
        let own = self.watches[first..].iter().take_while(|watch| watch.agent == agent && self.copies[first] == copy);
        let count = own.count();
        &mut self.probes[first..first + count]
    }
}
