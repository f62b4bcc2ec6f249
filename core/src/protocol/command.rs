//! What the simulation tells the renderer.

use crate::acoustics::{Conditions, Waypoint};
use crate::sound::Sound;

/// One voice of one copy of an agent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VoiceId {
    /// The agent's number in the scene.
    pub agent: usize,
    /// The copy's number within the agent.
    pub copy: usize,
    /// The voice's number within the snippet.
    pub voice: usize,
}

/// What a voice is to do. A glide is in frames.
#[derive(Clone, Copy, Debug)]
pub enum VoiceAction<'a> {
    /// Play a note, or a chord, that runs its course.
    Hit(&'a Sound),
    /// Play a note until this MIDI key is lifted.
    Hold(u8, &'a Sound),
    /// Start a continuous sound, or glide to it.
    Sustain(&'a Sound, usize),
    /// Glide what is sounding to new settings.
    Modulate(&'a Sound, usize),
    /// Let go of continuous sounds and held notes.
    Release,
}

impl<'a> VoiceAction<'a> {
    /// What the voice is to sound like from now on.
    pub fn sound(self) -> Option<&'a Sound> {
        match self {
            Self::Hit(sound) | Self::Hold(_, sound) | Self::Sustain(sound, _) | Self::Modulate(sound, _) => Some(sound),
            Self::Release => None,
        }
    }
}

/// The reverb of one agent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ReverbSettings {
    /// How much is sent to it.
    pub amount: f32,
    /// How long it takes to fall by 60 dB.
    pub seconds: f32,
}

impl Default for ReverbSettings {
    fn default() -> Self {
        Self { amount: 0.0, seconds: 2.0 }
    }
}

/// A note, a waypoint or a setting. A copy's `id` counts the copies of all agents.
#[derive(Clone, Copy, Debug)]
pub enum RenderCommand<'a> {
    /// Starts a chunk. It comes after the commands of the chunk's first frame.
    BeginChunk(&'a Conditions<'a>),
    /// Acts on one voice.
    Voice(VoiceId, VoiceAction<'a>),
    /// Moves a copy through the air.
    Place {
        /// The copy.
        id: usize,
        /// Where it is heading.
        waypoint: Waypoint,
        /// It has just come to life, so it starts there.
        newborn: bool,
        /// The listener hears it with no travel time.
        direct: bool,
    },
    /// Moves the listener, whose heading is in degrees.
    PlaceListener(Waypoint, f64),
    /// Says whether the copy with this id is alive to hear.
    Listening(usize, bool),
    /// Says whether the copy with this id plays what it hears.
    Echoing(usize, bool),
    /// Sets an agent's reverb.
    Reverb(usize, ReverbSettings),
    /// Ends the notes that a MIDI key holds.
    Lift(u8),
    /// Lets go of every continuous sound and held note.
    ReleaseAll,
    /// Cuts every voice of an agent, and keeps its reverb off for so many frames, while what was cut leaves the air.
    Cut(usize, usize),
}

/// Whatever takes the simulation's commands.
pub trait CommandSink {
    /// Takes a command for a frame of the current chunk. Commands come in order of their frames.
    fn apply(&mut self, frame: u64, command: RenderCommand<'_>);

    /// False if the commands go nowhere, so that the simulation need not work out the sounds.
    fn is_heard(&self) -> bool {
        true
    }

    /// True if this voice has been shed, so that the simulation need not work out its next sound.
    fn is_shed(&self, _: VoiceId) -> bool {
        false
    }
}

/// Lets a simulation run with no renderer.
pub struct NoSound;

impl CommandSink for NoSound {
    fn apply(&mut self, _: u64, _: RenderCommand<'_>) {}

    fn is_heard(&self) -> bool {
        false
    }
}
