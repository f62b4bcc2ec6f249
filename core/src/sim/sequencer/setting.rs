//! The things that a snippet can say about a voice.

use crate::sound::Param;

/// There are fewer settings than this.
pub(super) const SETTINGS: usize = u128::BITS as usize;

/// What a ring or a pattern of a voice is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// The synth or the sample: see [`Naming`].
    Source,
    /// Of each step of `.time`, in whole notes.
    Length,
    /// How late each step is.
    Offset,
    /// The probability that a step is a hit.
    Beat,
    /// The length after which all rings start again.
    Reset,
    /// How late every second step is: 1 is a triplet.
    Swing,
    /// The length of the steps that swing.
    SwingLength,
    /// Of each note, in whole notes.
    Hold,
    /// The share of its length for which a note is held.
    Legato,
    /// See [`Pitching`].
    Pitch,
    /// Octaves that are added to the pitch.
    Octave,
    /// Intervals above the pitch that sound together.
    Chord,
    /// How much is sent to the reverb.
    ReverbAmount,
    /// How long the reverb rings.
    ReverbSeconds,
    /// The channel on which hits go to the host, from 1, or 0 for the usual one.
    MidiChannel,
    /// The MIDI channel whose keys play it, or 0 for all.
    Keys,
    /// All of the ring at once, as bytes for a synth that runs a program.
    Program,
    /// The number of one of the controllers that it sends, counted from 0 in the order of the chain.
    Controller(u8),
    /// The value of that one.
    ControllerValue(u8),
    /// The written effect with this number in the chain.
    Effect(u8),
    /// An argument of the latest effect before it, or else of the synth. Those of a voice are numbered in one run.
    Argument(u8),
    /// A plain parameter of the sound.
    Param(Param),
}

impl Setting {
    /// How many controllers one voice can send. They have the last places in a set of settings.
    pub const CONTROLLERS: u8 = 8;

    /// Its place in a set of settings. All effects share one, and so do all arguments.
    #[inline]
    pub(super) fn number(self) -> u32 {
        const { assert!(17 + Param::COUNT + 2 * Self::CONTROLLERS as usize <= SETTINGS) };
        match self {
            Self::Source => 0,
            Self::Length => 1,
            Self::Offset => 2,
            Self::Beat => 3,
            Self::Reset => 4,
            Self::Swing => 5,
            Self::SwingLength => 6,
            Self::Hold => 7,
            Self::Legato => 8,
            Self::Pitch => 9,
            Self::Octave => 10,
            Self::Chord => 11,
            Self::ReverbAmount => 12,
            Self::ReverbSeconds => 13,
            Self::MidiChannel => 14,
            Self::Keys => 15,
            Self::Program => 16,
            Self::Effect(_) => 110,
            Self::Argument(_) => 111,
            Self::Controller(index) => SETTINGS as u32 - 1 - 2 * u32::from(index),
            Self::ControllerValue(index) => SETTINGS as u32 - 2 - 2 * u32::from(index),
            Self::Param(param) => 17 + param as u32,
        }
    }
}

/// How the numbers of [`Setting::Source`] are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Naming {
    /// An index among the synths.
    #[default]
    Synth,
    /// An index that a name was resolved to, or a [`drum_code`].
    SampleName,
    /// An index that the snippet worked out.
    SampleIndex,
}

/// What stands for a drum of the kit among the indices of samples. It is its own inverse.
pub fn drum_code(index: f64) -> f64 {
    -1.0 - index
}

/// How the numbers of [`Setting::Pitch`] are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pitching {
    /// Semitones above the tonic, moved into the scale.
    #[default]
    Interval,
    /// Tones of the scale above the tonic.
    Degree,
    /// A MIDI note as it is.
    Midi,
    /// A frequency.
    Hertz,
    /// The code of a [`Chord`](crate::harmony::Chord).
    Chord,
    /// A MIDI note up to 255, moved into the scale, and by octaves into hearing.
    Byte,
}
