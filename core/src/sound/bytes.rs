//! Data for a synth that takes more than a few numbers.

const CAPACITY: usize = 256;

/// Up to 256 bytes, which own no memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bytes {
    /// Zeros from `length` on.
    values: [u8; CAPACITY],
    length: u16,
}

impl Bytes {
    /// Those that were given.
    pub fn as_slice(&self) -> &[u8] {
        &self.values[..usize::from(self.length)]
    }
}

impl FromIterator<u8> for Bytes {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut all = Self { values: [0; CAPACITY], length: 0 };
        for (value, byte) in all.values.iter_mut().zip(bytes) {
            *value = byte;
            all.length += 1;
        }
        all
    }
}
