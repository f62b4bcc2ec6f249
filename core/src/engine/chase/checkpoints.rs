//! Copies of a state at even distances through the song, in bounded memory.

/// When they no longer fit, every other one is dropped and the distance doubles.
pub struct Checkpoints<T> {
    /// In order of their frames, each with its bytes.
    kept: Vec<(u64, usize, T)>,
    /// In frames.
    distance: u64,
    budget: usize,
}

impl<T> Checkpoints<T> {
    pub fn new(distance: u64, budget: usize) -> Self {
        Self { kept: Vec::new(), distance, budget }
    }

    /// The latest one that is not after a frame, with its own frame.
    pub fn before(&self, frame: u64) -> Option<(u64, &T)> {
        self.kept[..self.kept.partition_point(|kept| kept.0 <= frame)].last().map(|(frame, _, state)| (*frame, state))
    }

    /// Keeps a copy if one belongs on this frame and is missing.
    #[inline]
    pub fn offer(&mut self, frame: u64, bytes: impl FnOnce() -> usize, copy: impl FnOnce() -> T) {
        if !frame.is_multiple_of(self.distance) || frame == 0 || self.before(frame).is_some_and(|kept| kept.0 == frame)
        {
            return;
        }
        let bytes = bytes();
        while self.bytes() + bytes > self.budget && !self.kept.is_empty() {
            self.distance *= 2;
            self.kept.retain(|kept| kept.0.is_multiple_of(self.distance));
        }
        if bytes <= self.budget && frame.is_multiple_of(self.distance) {
            self.kept.insert(self.kept.partition_point(|kept| kept.0 < frame), (frame, bytes, copy()));
        }
    }

    pub fn bytes(&self) -> usize {
        self.kept.iter().map(|kept| kept.1).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::Checkpoints;

    #[test]
    fn checkpoints_thin_out_evenly_within_their_budget() {
        let mut checkpoints = Checkpoints::new(10, 1000);
        for frame in 0..=100_000 {
            checkpoints.offer(frame, || 30, || frame);
            assert!(checkpoints.bytes() <= 1000);
        }
        // 33 fit, and 10 doubled nine times is the first distance at which 100,000 frames need no more.
        assert_eq!(checkpoints.before(99_999), Some((19 * 5120, &(19 * 5120))));
        assert_eq!(checkpoints.before(5119), None);
    }
}
