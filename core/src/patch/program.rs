//! What the compiler gives the machine.

use super::sites::Site;
use crate::dsp::svf::Mode;
use crate::problem::Place;
use std::hash::{Hash, Hasher};

/// The most that an instruction takes.
pub const OPERANDS: usize = 5;

/// Those under [`Patch::small`] are the numbers of cache lines and hold one frame. The others hold a chunk.
pub type Register = u16;

/// What a patch asks of its caller for each voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// The function's parameter with this index.
    Argument(usize),
    /// The copy's position, in cells.
    X,
    /// The same.
    Y,
    /// The cell under the copy.
    P,
    /// The sound of the agent with this number.
    Output(usize),
}

/// The type of a register's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Precision {
    /// `f32`.
    Single,
    /// `f64`.
    Double,
}

impl Precision {
    /// The cache lines that 16 numbers fill.
    #[inline(always)]
    pub fn lines(self) -> usize {
        self as usize + 1
    }
}

/// A function of up to three numbers `a`, `b` and `c`, in either precision. Each passes NaN on, but for comparisons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "most are as plain as their names")]
pub enum Formula {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `a * b + c`, rounded twice as it is written.
    MultiplyAdd,
    /// With the sign of the divisor.
    Modulo,
    /// `a % 1`.
    Fract,
    Abs,
    Floor,
    Truncate,
    Round,
    Sqrt,
    Min,
    Max,
    /// `a` between `b` and `c`, which are in order.
    Clamp,
    Less,
    AtMost,
    Equal,
    /// `b` where `a` is not zero, and `c` elsewhere.
    Select,
    /// `a * b + c`, brought into -0.5 to 0.5.
    Wrap,
    /// The sine of `a * b + c` cycles.
    Sine,
    Exp2,
    Log2,
    Tanh,
}

/// A signal processor in single precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    /// From cycles per frame to a phase in -0.5 to 0.5. It has moved by the first frame, as a built-in synth's has.
    Phase,
    /// The same from 0 to 1, starting at 0. Its result may be in double precision.
    Ramp,
    /// Of a phase and its cycles per frame.
    Saw,
    /// The same.
    Triangle,
    /// Of an amplitude.
    Noise,
    /// Of a gate, the attack's and the decay's share of [`RAMP`](super::RAMP) per frame, the sustain, and the release's.
    Envelope,
    /// From a cutoff in cycles per frame to a filter's coefficient.
    Warp,
    /// Of a sound, a coefficient and a damping.
    Filter(Mode),
    /// Of a sound, a coefficient and a feedback that oscillates from 4 on.
    Ladder,
    /// Of a sound, and the shares of the way by which it rises and falls in a frame.
    Follow,
    /// Of a sound and a trigger.
    Latch,
}

impl Unit {
    /// What it remembers.
    pub fn words(self) -> &'static [WordKind] {
        use WordKind::{Bits, Level, Phase, Seed, Single};
        match self {
            Self::Saw | Self::Triangle | Self::Warp => &[],
            Self::Phase => &[Phase],
            Self::Ramp => &[Bits],
            Self::Noise => &[Seed; 2],
            Self::Envelope => &[Bits, Bits, Bits, Bits, Level],
            Self::Filter(_) => &[Single; 2],
            Self::Ladder => &[Single; 4],
            Self::Follow => &[Single],
            Self::Latch => &[Bits; 2],
        }
    }
}

/// A curve that a sound is shaped by without aliases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Curve {
    /// See [`Saturate`](crate::dsp::shaper::Saturate).
    Saturate,
    /// See [`Fold`](crate::dsp::shaper::Fold).
    Fold,
    /// See [`Round`](crate::dsp::shaper::Round).
    Round,
}

/// Maths that has no vector form, and runs number by number in double precision.
#[derive(Clone, Copy, Debug)]
pub enum Function {
    /// With its name.
    Unary(&'static str, fn(f64) -> f64),
    /// With its name.
    Binary(&'static str, fn(f64, f64) -> f64),
}

impl Function {
    /// Addresses of functions are not unique, so this tells them apart.
    fn signature(self) -> (&'static str, usize) {
        match self {
            Self::Unary(name, _) => (name, 1),
            Self::Binary(name, _) => (name, 2),
        }
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.signature() == other.signature()
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.signature().hash(hasher);
    }
}

/// What an instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// In the instruction's precision.
    Formula(Formula),
    /// To the instruction's precision from the other.
    Convert,
    /// One of [`Patch::functions`].
    Function(u16),
    /// With its state from [`Instruction::state`] on.
    Unit(Unit),
    /// One of [`Patch::inputs`].
    Input(u16),
    /// The song's position, in double precision.
    Secs,
    /// The same.
    Beats,
    /// The terrain's, in cells.
    Width,
    /// The same.
    Height,
    /// Its operand one frame ago, in double precision.
    Previous,
    /// A sound, so many frames late, through one of [`Patch::lines`].
    Delay(u16),
    /// The same, before the sound is known: the delay must be longer than the frames that are read.
    Tap(u16),
    /// Writes the sound that a `Tap` will read.
    Feed(u16),
    /// One of [`Patch::samples`], at a share of its length that is in double precision.
    Read(u16),
    /// A sound and its [gains](crate::dsp::shaper::Gains), through the shaper numbered [`Instruction::state`].
    Shape(Curve),
    /// The terrain at a position.
    Cell,
}

/// One operation on registers. Its result never shares a large register with an operand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instruction {
    /// What it does.
    pub op: Op,
    /// Of its result.
    pub precision: Precision,
    /// Its result.
    pub out: Register,
    /// Those that it does not take repeat the first.
    pub operands: [Register; OPERANDS],
    /// The first of the small registers that hold what it remembers.
    pub state: Register,
}

/// A copy of one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "as plain as their names")]
pub struct Move {
    pub from: Register,
    pub to: Register,
    pub precision: Precision,
}

/// Instructions that feed each other. For each frame the four lists run in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Loop {
    /// From large registers to small ones.
    pub fetches: Vec<Move>,
    /// On small registers.
    pub body: Vec<Instruction>,
    /// From small registers to large ones.
    pub puts: Vec<Move>,
    /// From small registers to those that hold `state`.
    pub keeps: Vec<Move>,
}

/// A part of a patch.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// An instruction that runs over all frames at once.
    Whole(Instruction),
    /// Feedback.
    Loop(Loop),
    /// Feedback through delays. While they are long, nothing comes round within a run of frames that is shorter.
    Echo {
        /// The delays, in frames.
        delays: Vec<Register>,
        /// For such a run of frames.
        long: Vec<Step>,
        /// The same, for when a delay is too short for that.
        short: Loop,
    },
}

/// One number of a voice's state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Word {
    /// Where it is while the voice runs.
    pub register: Register,
    /// What it holds.
    pub kind: WordKind,
}

/// What a [`Word`] holds. Most start as zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WordKind {
    /// 32 bits that are left as they are.
    Bits,
    /// 32 bits that start at random.
    Seed,
    /// The same if the voice is scattered.
    Phase,
    /// The `f32` that an envelope gave last.
    Level,
    /// An `f32` that may die away.
    Single,
    /// An `f64` that may die away or blow up.
    Double,
}

/// A compiled function. Two are equal if they run alike, wherever they are written.
#[derive(Clone, Debug, Default)]
pub struct Patch {
    /// Where the function is written.
    pub place: Place,
    /// Whether that is in the prelude, and not in the snippet.
    pub in_prelude: bool,
    /// Warnings about its code, each with its place and whether that is in the prelude.
    pub(crate) slips: Vec<(bool, Place, String)>,
    /// The small register that holds the sample rate, in double precision.
    pub(crate) rate: Register,
    /// What follows from that and the constants, and is worked out once.
    pub(crate) setup: Vec<Instruction>,
    pub(crate) steps: Vec<Step>,
    /// It is in single precision.
    pub(crate) output: Register,
    /// The cache lines of the small registers.
    pub(crate) small: usize,
    /// The registers after those.
    pub(crate) large: Vec<Precision>,
    /// With the bits of an `f64`, so that NaN equals itself.
    pub(crate) constants: Vec<(Register, Precision, u64)>,
    pub(crate) words: Vec<Word>,
    /// The longest delay of each, in seconds.
    pub(crate) lines: Vec<f64>,
    pub(crate) shapers: usize,
    pub(crate) sites: Vec<Site>,
    pub(crate) functions: Vec<Function>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) samples: Vec<usize>,
    pub(crate) reads_terrain: bool,
}

impl Patch {
    /// All that it asks for.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// The numbers of the samples that it reads.
    pub fn samples(&self) -> &[usize] {
        &self.samples
    }

    /// Whether it calls `cell`.
    pub fn reads_terrain(&self) -> bool {
        self.reads_terrain
    }

    /// The most seconds that one of its delays can hold.
    pub fn longest_delay(&self) -> f64 {
        self.lines.iter().copied().fold(0.0, f64::max)
    }

    /// Whether it calls `adsr`.
    pub fn has_envelopes(&self) -> bool {
        self.words.iter().any(|word| word.kind == WordKind::Level)
    }
}

impl PartialEq for Patch {
    fn eq(&self, other: &Self) -> bool {
        (&self.steps, self.output, self.small, &self.large) == (&other.steps, other.output, other.small, &other.large)
            && (&self.constants, &self.words, &self.lines) == (&other.constants, &other.words, &other.lines)
            && (&self.functions, &self.inputs, &self.samples) == (&other.functions, &other.inputs, &other.samples)
            && (&self.sites, &self.setup) == (&other.sites, &other.setup)
    }
}
