//! Mercury's two counters: steps pick from the beat ring, and hits pick from every other ring.

use super::settings::element;

#[derive(Clone, Copy, Debug, Default)]
pub struct Counter {
    /// The latest step, counted from the last reset.
    pub step: i64,
    /// The latest hit, likewise.
    pub hit: i64,
    next_hit: i64,
    /// The step that would follow on from the latest.
    expected: Option<i64>,
}

impl Counter {
    /// Counts a step, and says whether it is a hit. `draw` is uniform in `0..1`.
    pub fn count(&mut self, step: i64, beat: &[f64], draw: f64) -> bool {
        if self.expected != Some(step) {
            self.skip_to(step, beat);
        }
        (self.step, self.expected) = (step, Some(step.wrapping_add(1)));
        let hits = draw < element(beat, step);
        if hits {
            (self.hit, self.next_hit) = (self.next_hit, self.next_hit.wrapping_add(1));
        }
        hits
    }

    /// Makes this the next step, after a seek, a wrap or a reset. The hits so far are worked out from the ring: exactly
    /// for zeros and ones, and as their expected number for probabilities.
    pub fn skip_to(&mut self, step: i64, beat: &[f64]) {
        let chances = |ring: &[f64]| ring.iter().map(|chance| chance.clamp(0.0, 1.0)).sum::<f64>();
        let (rounds, within) = (step.div_euclid(beat.len() as i64), step.rem_euclid(beat.len() as i64));
        self.next_hit = (rounds as f64 * chances(beat) + chances(&beat[..within as usize])).round() as i64;
        self.expected = Some(step);
    }

    /// The step after the latest, for hits that have no place on a grid.
    pub fn following(&self) -> i64 {
        self.expected.unwrap_or(0)
    }

    /// Counts a hit that is no step.
    pub fn strike(&mut self) {
        (self.hit, self.next_hit) = (self.next_hit, self.next_hit.wrapping_add(1));
    }
}
