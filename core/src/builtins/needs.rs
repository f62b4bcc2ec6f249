//! What a row asks of the engine. The compiler adds up the needs of the rows that a snippet can reach, and all that
//! they call for is allocated before the snippet first runs.

use crate::sound::Param;

/// One thing that a built-in cannot work without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// A voice for each call in one tick, with a pattern that holds the arguments of the voice's methods.
    Voice,
    /// The written synth or effect that its first argument may name.
    Function,
    /// It says something of all voices at once. A pattern that it is given is read at the song's position.
    AllVoices,
    /// The sample player.
    Sampler,
    /// So many more numbers in the voice's pattern, for each call.
    Numbers(usize),
    /// Whatever synth or effect reads these parameters.
    Params(&'static [Param]),
    /// Enough notes for a chord.
    Chords,
    /// Enough notes for a keyboard.
    Keys,
    /// It reads which keys are held, so it may sound by them while the transport stands.
    HeldKeys,
    /// Its voice writes to a heap, which the agents see if the terrain is one.
    WritesHeap,
    /// A reverb for the agent.
    Reverb,
    /// It makes hits, which are played early by their travel time.
    Hits,
    /// Those hits come from ticks, and not from steps on the grid.
    Triggers,
    /// The agent's ticks must keep the scene's order, so it is never played early.
    InOrder,
    /// An ear, which measures level and onsets.
    Ear,
    /// The level in that ear. In a crowd it is measured apart from all else.
    Level,
    /// The onsets in that ear.
    Onsets,
    /// An analysis of pitch in that ear.
    Pitch,
    /// An analysis of brightness in that ear.
    Centroid,
    /// An analysis of the octaves in that ear.
    Bands,
    /// The direction of the strongest sound in that ear.
    Direction,
    /// A pool of copies to hatch from.
    Pool,
    /// Each MIDI note hatches a copy.
    HatchOnKeys,
    /// It makes no sense for the listener, and is refused there.
    Agent,
    /// A copy of the terrain to paint on.
    Canvas,
    /// The same, if the variable is assigned to.
    CanvasIfAssigned,
    /// A buffer for the console.
    Console,
    /// A Betablocker thread for each copy.
    Thread,
    /// It sets the tick rate to its first argument, in ticks a second.
    SetsRate,
    /// It sets the tick length to its first argument, in whole notes.
    SetsTickLength,
    /// It overrides the scene's edges.
    SetsEdges,
    /// It gives the body friction.
    SetsFriction,
    /// It sets the position, if the variable is assigned to.
    Places,
    /// It changes the height, if the variable is assigned to or the call has a third argument.
    Climbs,
    /// It jumps.
    Jumps,
    /// It reads something beside the song's position that can be known ahead.
    Foreseeable,
    /// It reads the length of the tick.
    TickLength,
    /// It gives the body a beam.
    Beam,
    /// It makes the body a wall.
    Wall,
    /// It makes the body solid.
    Solid,
    /// It reads a macro, which a chase takes at its present value.
    Macros,
    /// It reads MIDI input, which a chase cannot know.
    Midi,
    /// It sends notes to the host.
    MidiOut,
    /// It reads the controller whose number is its first argument.
    Controller,
    /// MIDI input is MPE, whether the controller has said so or not.
    Mpe,
    /// It reads the song's position, which a step sees at its own place on the grid.
    Position,
}
