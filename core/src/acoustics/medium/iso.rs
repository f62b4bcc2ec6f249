//! The absorption of sound in air by ISO 9613-1, at 20 °C, 50% humidity and one atmosphere.

const KELVIN: f64 = 293.15;
const HUMIDITY_PERCENT: f64 = 50.0;
const DECIBELS_PER_NEPER: f64 = 8.686;

/// The loss by one cause. It grows with the square of the frequency up to `hz`, and levels off above.
#[derive(Clone, Copy)]
pub struct Relaxation {
    pub hz: f64,
    /// Where it levels off, in decibels per metre.
    pub most: f64,
}

impl Relaxation {
    pub fn at(self, hz: f64) -> f64 {
        self.most * hz * hz / (hz * hz + self.hz * self.hz)
    }

    fn new(hz: f64, strength: f64, kelvin: f64) -> Self {
        Self { hz, most: DECIBELS_PER_NEPER * strength * (-kelvin / KELVIN).exp() * hz }
    }
}

/// Percent of the molecules that are water.
fn vapour() -> f64 {
    HUMIDITY_PERCENT * 10f64.powf(4.6151 - 6.8346 * (273.16 / KELVIN).powf(1.261))
}

/// Most of the loss under 1 kHz.
pub fn nitrogen() -> Relaxation {
    Relaxation::new(9.0 + 280.0 * vapour(), 0.1068, 3352.0)
}

fn oxygen() -> Relaxation {
    let vapour = vapour();
    Relaxation::new(24.0 + 4.04e4 * vapour * (0.02 + vapour) / (0.391 + vapour), 0.01275, 2239.1)
}

/// The whole loss at a frequency, with that by viscosity and the conduction of heat.
pub fn decibels_per_metre(hz: f64) -> f64 {
    nitrogen().at(hz) + oxygen().at(hz) + DECIBELS_PER_NEPER * 1.84e-11 * hz * hz
}
