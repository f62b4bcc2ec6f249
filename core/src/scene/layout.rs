//! The listener's channels.

use std::ops::Range;

/// The listener's ears.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// One ear.
    Mono,
    /// Two.
    #[default]
    Stereo,
    /// Four, in a ring.
    Quad,
    /// Eight, in a ring.
    Octo,
    /// Two, on a head, for headphones.
    Binaural,
    /// AmbiX of first order.
    Ambisonic,
    /// AmbiX of third order.
    Ambisonic3,
}

impl Layout {
    /// How many channels it puts out.
    #[inline]
    pub fn ears(self) -> usize {
        match self {
            Self::Mono => 1,
            Self::Stereo | Self::Binaural => 2,
            Self::Quad | Self::Ambisonic => 4,
            Self::Octo => 8,
            Self::Ambisonic3 => 16,
        }
    }

    /// Its ambisonic order, if it has one.
    pub fn order(self) -> Option<usize> {
        matches!(self, Self::Ambisonic | Self::Ambisonic3).then(|| self.ears().isqrt() - 1)
    }

    /// The layout of the **bed**: the channels in which a direction is a set of gains, which echoes and crowds can afford.
    /// For headphones it is mixed beside the ears, and decoded to them once for each bus.
    #[inline]
    pub fn of_bed(self) -> Self {
        if self == Self::Binaural { Self::Ambisonic3 } else { self }
    }

    /// Where the bed lies among the [channels](Self::channels).
    #[inline]
    pub fn bed(self) -> Range<usize> {
        let first = if self == Self::Binaural { self.ears() } else { 0 };
        first..first + self.of_bed().ears()
    }

    /// How many channels are mixed: the ears, and the bed where that is apart from them.
    #[inline]
    pub fn channels(self) -> usize {
        self.bed().end
    }

    /// The amplitude in a channel of the bed, counted from its first, of sound of unit power that comes from all round.
    pub fn diffuse_gain(self, channel: usize) -> f32 {
        let shares = if self.of_bed().order().is_some() { 2 * channel.isqrt() + 1 } else { self.ears() };
        (shares as f32).sqrt().recip()
    }

    /// How many of the first ears carry a sound that has no direction.
    pub fn plain_ears(self) -> usize {
        if self.order().is_some() { 1 } else { self.ears() }
    }

    /// Whether it is for headphones, or falls back on them.
    pub fn can_use_headphones(self) -> bool {
        self.heard_on(2) == Self::Binaural
    }

    /// What is heard of it on an output with so many channels. Loudspeakers follow the output. Ambisonics falls back on a
    /// lower order, and then on headphones.
    pub fn heard_on(self, channels: usize) -> Self {
        let choices: &[Self] = match self {
            Self::Mono => &[],
            Self::Stereo | Self::Quad | Self::Octo => &[Self::Octo, Self::Quad, Self::Stereo],
            Self::Binaural => &[Self::Binaural],
            Self::Ambisonic => &[Self::Ambisonic, Self::Binaural],
            Self::Ambisonic3 => &[Self::Ambisonic3, Self::Ambisonic, Self::Binaural],
        };
        choices.iter().copied().find(|layout| layout.ears() <= channels).unwrap_or(Self::Mono)
    }
}
