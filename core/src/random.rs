//! Seeded randomness: SplitMix64 (Steele, Lea and Flood, 2014).
//!
//! It is spelled out here because a saved seed must give the same music in every later release, which no generator
//! crate promises across its versions.

#![warn(missing_docs)]

const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A stream of numbers. [`Random::fork`] derives independent streams, so that one user's draws never move another's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Random(u64);

impl Random {
    /// The stream of a seed.
    pub const fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A stream that depends on this one's position and on `key` alone.
    pub fn fork(mut self, key: u64) -> Self {
        Self(Self(self.bits() ^ key).bits())
    }

    /// The same with a name for a key.
    pub fn fork_text(self, key: &str) -> Self {
        key.bytes().fold(self.fork(key.len() as u64), |stream, byte| stream.fork(byte.into()))
    }

    /// The next 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Uniform in `0..1`.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform in `low..high`.
    #[inline]
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// Uniform in `0..count`, and 0 for a count of 0.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }
}

/// Tells runs of numbers apart, quickly enough for every tick.
#[inline]
pub fn fingerprint(values: impl Iterator<Item = f64>) -> u64 {
    // The rotation brings the exponent, where round numbers differ, down to where the product spreads it.
    values.fold(GOLDEN, |hash, value| (hash ^ value.to_bits()).rotate_left(23).wrapping_mul(GOLDEN))
}
