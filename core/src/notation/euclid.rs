//! Bjorklund's rhythms, which spread hits over steps as evenly as they can be.

/// The most steps that `(hits, steps)` can have: one for each bit of a rhythm.
pub const MOST_STEPS: usize = u128::BITS as usize;

/// A run of steps, with the first in the lowest bit.
#[derive(Clone, Copy)]
struct Run {
    hits: u128,
    steps: usize,
}

impl Run {
    fn then(self, other: Self) -> Self {
        let later = other.hits.checked_shl(self.steps as u32).unwrap_or(0);
        Self { hits: self.hits | later, steps: self.steps + other.steps }
    }
}

/// Whether a step is a hit. The rhythm starts on one, and a negative count of hits plays its gaps.
pub fn is_hit(hits: i64, steps: usize, step: usize) -> bool {
    let mut fronts = (hits.unsigned_abs() as usize).min(steps);
    let mut backs = steps - fronts;
    let mut front = Run { hits: 1, steps: 1 };
    let mut back = Run { hits: 0, steps: 1 };
    // Each round deals the runs at the back out to those at the front. What is left over is the new back.
    while fronts.min(backs) > 1 {
        let joined = front.then(back);
        if fronts > backs {
            back = front;
        }
        (fronts, backs) = (fronts.min(backs), fronts.abs_diff(backs));
        front = joined;
    }
    let in_fronts = fronts * front.steps;
    let bit = match step.checked_sub(in_fronts) {
        None => front.hits >> (step % front.steps),
        Some(after) => back.hits >> (after % back.steps),
    };
    (bit & 1 == 1) != (hits < 0)
}
