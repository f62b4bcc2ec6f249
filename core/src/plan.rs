//! What the compiler has worked out about each agent, for the simulation and the renderer to allocate by.

#![warn(missing_docs)]

use std::ops::Range;
use std::sync::Arc;

use crate::clock::Cadence;
use crate::limits::AGENTS;
use crate::random::Random;
use crate::sound::{Function, Source, VoiceNeeds};

/// The analyses of hearing that cost more. Level and onsets are always there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Senses {
    /// Also gives clarity.
    pub pitch: bool,
    /// Brightness.
    pub centroid: bool,
    /// The levels of the octaves.
    pub bands: bool,
    /// Where the strongest sound comes from.
    pub direction: bool,
}

/// What an agent's body can do, beside moving on the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MotionNeeds {
    /// Whether its height can change.
    pub climbs: bool,
    /// Whether it can have a beam.
    pub beams: bool,
    /// Whether it can be a wall.
    pub reflects: bool,
    /// Whether it can be solid.
    pub solid: bool,
    /// Whether every tick sets `x` and `y` to constants, so that no collision can move it.
    pub pinned: bool,
    /// Whether its waypoints lie ahead of it, so that its sound does not trail it.
    pub foreseen: bool,
    /// Whether it may then set its position by the time, or by another agent's.
    pub timed: bool,
    /// Whether it may then add to its position by `dt`.
    pub paced: bool,
    /// Whether it ticks early enough for a hit from wherever it may jump.
    pub runs_up: bool,
}

impl MotionNeeds {
    /// Whether its ticks are replayed to find where it will be.
    pub fn is_replayed(self) -> bool {
        self.timed || self.paced
    }
}

/// What one agent, or the listener, needs.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The stream that all of its chance is forked from.
    pub rng: Random,
    /// The ids of its copies, living or in the pool. Ids count the copies of all agents in turn, then the listener.
    pub copies: Range<usize>,
    /// The number in the air of its first [linked source](LinkedSources). Those come after the copies of all agents.
    pub first_linked: usize,
    /// How many of the copies live at the start.
    pub count: usize,
    /// How many voices a copy can name in one tick.
    pub voices: usize,
    /// Whether a voice past the first four takes the place of one of those that is silent. Songs that were made when
    /// there were only four depend on that.
    pub shares_voices: bool,
    /// How many numbers one voice's pattern can hold.
    pub capacity: usize,
    /// Whether every tick of a copy says the same of its voices, as long as `n` stays the same: see `sim/steady.rs`.
    pub steady_voices: bool,
    /// What each of its voices must be able to play.
    pub needs: VoiceNeeds,
    /// The written synths and effects that they can play.
    pub functions: Vec<Arc<Function>>,
    /// Whether any of those depends on where the copy stands.
    pub reads_place: bool,
    /// Whether a written function of any agent reads this one's sound.
    pub output_is_read: bool,
    /// What its ears analyse, if it has ears.
    pub senses: Option<Senses>,
    /// The `echo` synth, if it can play that.
    pub echo: Option<Source>,
    /// Whether it has a reverb.
    pub reverb: bool,
    /// Whether it has a pool of copies to hatch from.
    pub hatches: bool,
    /// Whether each MIDI note hatches a copy.
    pub hatches_on_keys: bool,
    /// Whether it has hits to play early.
    pub leads: bool,
    /// Whether it can write `world` on the grid, and so must tick before those who read it.
    pub cues: bool,
    /// Whether it can read `world` in a tick that runs early.
    pub follows: bool,
    /// Whether its hits see the song's position, and `world`, as they are at the hit's own place on the grid.
    pub previews: bool,
    /// Whether it also has steps, for which it must look at positions between its ticks.
    pub scouts: bool,
    /// Whether it writes `world` by the song's position, so that its ticks are replayed for those who read that.
    pub foreseen: bool,
    /// Whether it can read `world`.
    pub reads_world: bool,
    /// Whether MIDI keys play it, by any means.
    pub reads_keys: bool,
    /// Whether it reads which keys are held.
    pub reads_held_keys: bool,
    /// Whether it reads any MIDI input.
    pub reads_midi: bool,
    /// Whether it names the controller of the sustain pedal.
    pub reads_pedal: bool,
    /// Whether it says that the input is MPE.
    pub assumes_mpe: bool,
    /// Whether it reads a macro.
    pub reads_macros: bool,
    /// The `input` synth, if it can play that.
    pub input: Option<Source>,
    /// Whether its voices can write to the terrain's heap.
    pub writes_heap: bool,
    /// Whether it can change the terrain.
    pub paints: bool,
    /// Whether it can write to the console.
    pub prints: bool,
    /// Whether each copy can run a thread on the terrain.
    pub thread: bool,
    /// How often it ticks, until its code says otherwise.
    pub cadence: Cadence,
    /// Whether the snippet sets its tick rate with a constant, so that `cadence` is known when it compiles.
    pub cadence_is_constant: bool,
    /// Whether the snippet can set its tick rate. If not, a swap puts the scene's back.
    pub sets_cadence: bool,
    /// The same for its edges.
    pub sets_edges: bool,
    /// The same for its friction.
    pub sets_friction: bool,
    /// What its body can do.
    pub motion: MotionNeeds,
}

/// The further sources in the air that an agent has for its stereo voices and for its sends to the reverb. They lie in
/// planes, each with a source for every copy: first the dry planes, then those of the sends.
#[derive(Clone, Copy, Debug)]
pub struct LinkedSources {
    first: usize,
    copies: usize,
    /// How many dry planes there are: a left and a right for each voice if it is stereo, or else none.
    pub dry: usize,
    /// How many planes of sends there are: one for each dry plane, or one in all for an agent in mono.
    pub sent: usize,
}

impl LinkedSources {
    /// The first source of a dry plane.
    pub fn dry_plane(&self, plane: usize) -> usize {
        self.first + plane * self.copies
    }

    /// The first source of a plane of sends.
    pub fn sent_plane(&self, plane: usize) -> usize {
        self.dry_plane(self.dry + plane)
    }

    /// The source after the last.
    pub fn end(&self) -> usize {
        self.sent_plane(self.sent)
    }

    /// Each source, with the number of its copy within the agent.
    pub fn all(self) -> impl Iterator<Item = (usize, usize)> {
        (self.first..self.end()).zip((0..self.copies).cycle())
    }

    /// Pairs each source with the same one among those of an earlier plan.
    pub fn matches(self, old: Self) -> impl Iterator<Item = (usize, usize)> {
        let dry = (0..self.dry.min(old.dry)).map(move |plane| (self.dry_plane(plane), old.dry_plane(plane)));
        let sent = (0..self.sent.min(old.sent)).map(move |plane| (self.sent_plane(plane), old.sent_plane(plane)));
        dry.chain(sent).flat_map(move |(new, was)| (new..).zip(was..).take(self.copies.min(old.copies)))
    }
}

impl Plan {
    /// Its sources in the air beside those of its copies.
    pub fn linked(&self) -> LinkedSources {
        let dry = if self.needs.stereo { 2 * self.voices } else { 0 };
        let sent = if self.needs.sends { dry.max(1) } else { 0 };
        LinkedSources { first: self.first_linked, copies: self.copies.len(), dry, sent }
    }

    /// A stream of chance of its own for each purpose, and for each copy or voice.
    pub fn stream(&self, purpose: Stream, index: usize) -> Random {
        self.rng.fork(purpose as u64).fork(index as u64)
    }

    /// Whether a source is one by which it passes on sound from elsewhere: the input, or an echo.
    pub fn relays(&self, source: Source) -> bool {
        [self.input, self.echo].contains(&Some(source))
    }

    /// Whether the air must mix the others' sound for each of its copies.
    pub fn hears(&self) -> bool {
        self.senses.is_some() || self.echo.is_some()
    }
}

/// What a stream of chance is for.
#[derive(Clone, Copy)]
pub enum Stream {
    /// Where copies start.
    Scatter,
    /// `rand` and its kin.
    Rand,
    /// Whether a step is a hit.
    Steps,
    /// Noise, and whatever else a synth draws.
    Voices,
}

/// Which agents and copies of a new score go on from those of the old one.
#[derive(Clone, Copy)]
pub struct Matches<'a> {
    /// Each agent's number in the old score. The listener comes after the agents.
    pub agents: [Option<usize>; AGENTS + 1],
    /// Each copy's id in the old score.
    pub copies: &'a [Option<u32>],
}
