//! A tuning: any pitches, which repeat at any interval.

/// The pitches of one period.
#[derive(Clone, Debug, PartialEq)]
pub struct Tuning {
    /// Semitones above the first, which is 0.
    pitches: Vec<f64>,
    period: f64,
}

impl Tuning {
    /// From the semitones of each degree after the unison. The last is the period.
    pub(super) fn new(degrees: &[f64]) -> Option<Self> {
        let (period, within) = degrees.split_last()?;
        Some(Self { pitches: [&[0.0], within].concat(), period: *period })
    }

    /// How many steps a period has.
    pub fn steps(&self) -> usize {
        self.pitches.len()
    }

    /// The semitones above the unison of any step. A fraction lies between its neighbours.
    pub fn semitones(&self, step: f64) -> f64 {
        let count = self.steps() as i64;
        let at =
            |step: i64| step.div_euclid(count) as f64 * self.period + self.pitches[step.rem_euclid(count) as usize];
        let below = step.floor() as i64;
        at(below) + (step - step.floor()) * (at(below.saturating_add(1)) - at(below))
    }
}
