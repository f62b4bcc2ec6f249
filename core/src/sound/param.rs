//! The numbers that shape a sound, each with its default and its range.

macro_rules! params {
    ($($(#[$help:meta])* $name:ident = $default:expr, $low:expr, $high:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Param {
            $($(#[$help])* $name,)*
        }

        pub(crate) const DEFAULTS: [f32; COUNT] = [$($default),*];
        const RANGES: &[(f32, f32)] = &[$(($low, $high)),*];
    };
}

params! {
    /// Linear.
    Gain = 1.0, 0.0, 16.0;
    /// Milliseconds. A negative attack takes the envelope away from a sound that ends by itself.
    Attack = 2.0, -1.0, 60_000.0;
    /// Milliseconds.
    Release = 250.0, 0.0, 60_000.0;
    /// Hz. Giving a cutoff turns its filter on.
    Lowpass = 1200.0, 10.0, 96_000.0;
    LowpassResonance = 0.0, 0.0, 1.0;
    /// Octaves by which each hit raises the low-pass's cutoff. Giving it turns the low-pass on.
    Bite = 2.0, -8.0, 8.0;
    /// Milliseconds in which the cutoff comes back.
    BiteLength = 200.0, 1.0, 60_000.0;
    Highpass = 300.0, 10.0, 96_000.0;
    HighpassResonance = 0.0, 0.0, 1.0;
    Bandpass = 1000.0, 10.0, 96_000.0;
    BandpassResonance = 0.5, 0.0, 1.0;
    /// Whole notes for a low-pass to go from one cutoff to the other and back. Giving it turns the sweep on.
    SweepPeriod = 1.0, 1.0 / 256.0, 1024.0;
    SweepFrom = 200.0, 10.0, 96_000.0;
    SweepTo = 3000.0, 10.0, 96_000.0;
    SweepResonance = 0.4, 0.0, 1.0;
    Drive = 0.0, 0.0, 100.0;
    /// Whole notes. Giving a length above zero turns the delay on.
    DelayLength = 3.0 / 16.0, 0.0, 4.0;
    DelayFeedback = 0.4, 0.0, 0.99;
    /// The rate at which a sample or a grain plays. Negative is backwards.
    Speed = 1.0, -16.0, 16.0;
    /// The modulator's frequency over the note's.
    FmRatio = 2.0, 0.0, 32.0;
    /// The peak phase deviation in radians.
    FmIndex = 2.0, 0.0, 32.0;
    /// From a bright string that rings long to a muted one.
    Damping = 0.4, 0.0, 1.0;
    /// The radius of the `terrain` synth's orbit, in cells.
    OrbitSize = 4.0, 0.0, 1024.0;
    /// From a circle to a figure of eight.
    OrbitShape = 0.0, 0.0, 1.0;
    /// Milliseconds.
    GrainSize = 80.0, 2.0, 1000.0;
    /// Grains per second.
    GrainDensity = 40.0, 0.1, 1000.0;
    /// Where grains start, as a fraction of the sample.
    GrainPosition = 0.0, 0.0, 1.0;
    /// How much later than that they may start, as a fraction of the sample.
    GrainSpray = 0.2, 0.0, 1.0;
    /// The `kuramoto` synth's sines, the semitones between them, and their pull on each other in Hz.
    Oscillators = 7.0, 1.0, 16.0;
    OscillatorSpacing = 0.1, -24.0, 24.0;
    Coupling = 0.0, -20_000.0, 20_000.0;
    /// Giving a seed fills the `betablocker` synth's heap with random bytes. The salt stands for the scene's seed.
    FillSeed = 0.0, -1e9, 1e9;
    FillSalt = 0.0, 0.0, 1e9;
    FillHighest = 24.0, 0.0, 255.0;
    /// The place on its stack that is heard, and the share of the program counter in the sound.
    ProbeDepth = 0.0, 0.0, 7.0;
    ProbeCounter = 0.0, 0.0, 1.0;
    /// Giving a heap's number runs it there.
    SharedHeap = 0.0, 0.0, 255.0;
    SharedAddress = 0.0, 0.0, 255.0;
    /// Giving an address starts a second machine there, with so many steps a second.
    ModulatorAddress = 0.0, 0.0, 255.0;
    ModulatorRate = 0.0, 0.0, 1e9;
    /// How far that one moves the first one's step rate, and its level.
    ModulatorOctaves = 1.0, -8.0, 8.0;
    ModulatorLevel = 0.0, 0.0, 1.0;
}

pub(crate) const COUNT: usize = RANGES.len();

impl Param {
    pub const COUNT: usize = COUNT;

    pub fn default_value(self) -> f64 {
        DEFAULTS[self as usize].into()
    }

    /// The nearest legal value. What is not a number gives the default.
    #[inline]
    pub fn legal(self, value: f64) -> f32 {
        let (low, high) = RANGES[self as usize];
        if value.is_nan() { DEFAULTS[self as usize] } else { (value as f32).clamp(low, high) }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ParamSet(u64);

impl ParamSet {
    pub const ALL: Self = Self((1 << COUNT) - 1);

    #[inline]
    pub fn insert(&mut self, param: Param) {
        self.0 |= 1 << param as usize;
        if param == Param::Bite {
            self.insert(Param::Lowpass);
        }
    }

    #[inline]
    pub fn contains(self, param: Param) -> bool {
        self.0 & (1 << param as usize) != 0
    }
}
