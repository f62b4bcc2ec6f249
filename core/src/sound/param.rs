//! The numbers that shape a sound, each with its default and its range. They are declared in the rows of their calls.

use super::calls::voice_calls;

macro_rules! params {
    (
        $($call:literal $aliases:tt (
            $($(#[$note:meta])* $param:ident $name:literal $unit:literal = $default:expr, $low:expr, $high:expr);+
        ) $group:literal, $help:literal, $example:literal;)*
        @ $($others:tt)*
    ) => {
        declare!($($call ($($(#[$note])* $param $name = $default, $low, $high);+);)* $($others)*);
    };
}

macro_rules! declare {
    ($($call:literal (
        $($(#[$note:meta])* $param:ident $name:literal = $default:expr, $low:expr, $high:expr);+
    );)*) => {
        /// One argument of one of a voice's calls.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Param {
            $($(#[doc = concat!("`", $name, "` of `.", $call, "`.")] $(#[$note])* $param,)+)*
        }

        pub(super) const DEFAULTS: [f32; Param::COUNT] = [$($($default,)+)*];
        const RANGES: &[(f32, f32)] = &[$($(($low, $high),)+)*];
        const CALLS: &[&str] = &[$($({ let _ = $name; $call },)+)*];
    };
}

voice_calls!(params);

impl Param {
    /// How many there are.
    pub const COUNT: usize = RANGES.len();

    /// What a sound has when it is not given one.
    pub fn default_value(self) -> f64 {
        DEFAULTS[self as usize].into()
    }

    /// The name of the call that gives it.
    pub fn call(self) -> &'static str {
        CALLS[self as usize]
    }

    /// The nearest legal value. What is not a number gives the default.
    #[inline]
    pub fn legal(self, value: f64) -> f32 {
        let (low, high) = RANGES[self as usize];
        if value.is_nan() { DEFAULTS[self as usize] } else { (value as f32).clamp(low, high) }
    }
}

const WORDS: usize = Param::COUNT.div_ceil(64);

/// A bit for each parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ParamSet([u64; WORDS]);

impl ParamSet {
    pub const ALL: Self = Self([u64::MAX; WORDS]);

    #[inline]
    pub fn insert(&mut self, param: Param) {
        self.0[param as usize / 64] |= 1 << (param as usize % 64);
        if param == Param::Bite {
            self.insert(Param::Lowpass);
        }
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Visits the number of each parameter in it.
    #[inline(always)]
    pub fn each(self, mut visit: impl FnMut(usize)) {
        for (first, mut word) in (0..).step_by(64).zip(self.0) {
            while word != 0 {
                visit(first + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }

    #[inline]
    pub fn contains(self, param: Param) -> bool {
        self.0[param as usize / 64] >> (param as usize % 64) & 1 == 1
    }
}
