//! The synths and drums that there are. `render::voice` has the code for each, and does not compile without it.

use super::param::Param::{self, *};
use super::written::FIRST_FUNCTION;

/// What the compiler, the sequencer and the editor know of a synth.
pub struct SynthInfo {
    /// As in `synth("name")`.
    pub name: &'static str,
    /// One line.
    pub help: &'static str,
    /// Whether its frequency is the note's, so that it has to be silent at 0 Hz and past Nyquist.
    pub tuned: bool,
    /// Whether its sound depends on where the agent stands.
    pub reads_ground: bool,
    /// The parameters that it reads, beyond those that shape every voice.
    pub reads: &'static [Param],
}

impl SynthInfo {
    const fn new(name: &'static str, help: &'static str) -> Self {
        Self { name, help, tuned: true, reads_ground: false, reads: &[] }
    }

    const fn untuned(self) -> Self {
        Self { tuned: false, ..self }
    }

    const fn grounded(self) -> Self {
        Self { reads_ground: true, ..self }
    }

    const fn reading(self, reads: &'static [Param]) -> Self {
        Self { reads, ..self }
    }
}

/// Every synth. [`Source::Synth`] is an index into it.
pub const SYNTHS: &[SynthInfo] = &[
    SynthInfo::new("sine", "A pure tone."),
    SynthInfo::new("triangle", "A soft tone with faint odd harmonics."),
    SynthInfo::new("saw", "A bright tone with every harmonic."),
    SynthInfo::new("square", "A hollow tone with odd harmonics."),
    SynthInfo::new("noise", "White noise.").untuned(),
    SynthInfo::new("fm", "One sine bends another: keys, bells and brass.").reading(&[FmRatio, FmIndex]),
    SynthInfo::new("pluck", "A plucked string.").reading(&[Damping]),
    SynthInfo::new("terrain", "The terrain along an orbit around the agent, as a waveform.")
        .grounded()
        .reading(&[OrbitSize, OrbitShape]),
    SynthInfo::new("grain", "A cloud of short grains of the sample underfoot.").untuned().grounded().reading(&[
        Speed,
        GrainSize,
        GrainDensity,
        GrainPosition,
        GrainSpray,
    ]),
    SynthInfo::new("kuramoto", "Sines that pull each other into step, or into noise.").reading(&[
        Oscillators,
        OscillatorSpacing,
        Coupling,
    ]),
    SynthInfo::new("betablocker", "The stack of a tiny computer, as a waveform.").untuned().reading(&[
        FillSeed,
        FillSalt,
        FillHighest,
        ProbeDepth,
        ProbeCounter,
        SharedHeap,
        SharedAddress,
        ModulatorAddress,
        ModulatorRate,
        ModulatorOctaves,
        ModulatorLevel,
    ]),
    SynthInfo::new("input", "The host's input and sidechain.").untuned().reading(&[InputChannel, Width]),
    SynthInfo::new("echo", "What this agent hears of the others.").untuned(),
];

/// What plays drums and samples.
pub const SAMPLER: SynthInfo = SynthInfo::new("sample", "A drum of the kit, or a sample.")
    .untuned()
    .reading(&[Speed, Start, End, Slices, Slice, Onset, Fit, Stretch, Root, LoopStart, LoopEnd, Width]);

/// The kinds of synth that a voice can hold: those of [`SYNTHS`], the sampler, and every written one.
pub const KINDS: usize = SYNTHS.len() + 2;
/// The last of those.
pub const WRITTEN_KIND: usize = KINDS - 1;

const WRITTEN: SynthInfo = SynthInfo::new("fn", "A written synth.");

/// A drum of the built-in kit.
pub struct DrumInfo {
    /// As in `sample("name")`.
    pub name: &'static str,
    /// One line.
    pub help: &'static str,
}

/// Every drum. [`Source::Kit`] is an index into it.
pub const KIT: &[DrumInfo] = &[
    DrumInfo { name: "kick", help: "A deep, punchy bass drum." },
    DrumInfo { name: "snare", help: "A snare drum." },
    DrumInfo { name: "hat", help: "A closed hi-hat." },
    DrumInfo { name: "clap", help: "A hand clap." },
    DrumInfo { name: "tom", help: "A middle tom, tuned to C." },
    DrumInfo { name: "rim", help: "A rim shot." },
    DrumInfo { name: "openhat", help: "An open hi-hat." },
];

/// What a note is played by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// An index into [`SYNTHS`], or the [number](super::function_number) of a written synth.
    Synth(usize),
    /// An index into [`KIT`].
    Kit(usize),
    /// An index into the scene's samples. One past their end is silent.
    Sample(usize),
    /// Nothing.
    Silence,
}

impl Source {
    /// The synth with this name.
    pub fn synth(name: &str) -> Option<Self> {
        SYNTHS.iter().position(|synth| synth.name == name).map(Self::Synth)
    }

    /// The drum with this name.
    pub fn drum(name: &str) -> Option<Self> {
        KIT.iter().position(|drum| drum.name == name).map(Self::Kit)
    }

    /// The kind of synth that plays it, under [`KINDS`].
    #[inline]
    pub fn kind(self) -> Option<usize> {
        match self {
            Self::Synth(FIRST_FUNCTION..) => Some(WRITTEN_KIND),
            Self::Synth(index) => (index < SYNTHS.len()).then_some(index),
            Self::Kit(_) | Self::Sample(_) => Some(SYNTHS.len()),
            Self::Silence => None,
        }
    }

    /// What is known of that kind.
    #[inline]
    pub fn info(self) -> Option<&'static SynthInfo> {
        self.kind().map(|kind| SYNTHS.get(kind).unwrap_or(if kind == WRITTEN_KIND { &WRITTEN } else { &SAMPLER }))
    }

    /// Whether it is a `fn` that runs for every sample.
    #[inline]
    pub fn is_written(self) -> bool {
        matches!(self, Self::Synth(FIRST_FUNCTION..))
    }

    /// Whether it is a synth whose frequency is the note's. The others play as recorded unless given a note.
    #[inline]
    pub fn is_tuned(self) -> bool {
        self.info().is_some_and(|info| info.tuned)
    }

    /// Whether its sound depends on where the agent stands.
    pub fn reads_ground(self) -> bool {
        self.info().is_some_and(|info| info.reads_ground)
    }

    /// Whether a parameter is for other synths only, and does nothing to this one.
    pub fn ignores(self, param: Param) -> bool {
        let reads = |info: &SynthInfo| info.reads.contains(&param);
        !self.info().is_some_and(reads) && SYNTHS.iter().chain([&SAMPLER]).any(reads)
    }
}
