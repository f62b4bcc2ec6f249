//! What a law says about sound, in seconds, metres and hertz.

/// How many parts of the spectrum can travel apart.
pub const BANDS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Law {
    /// Seconds per metre.
    pub pace: f64,
    pub rolloff: f64,
    /// Decibels per metre and square hertz.
    pub loss: f64,
    pub bands: Option<Bands>,
}

/// Parts of the spectrum that travel apart, lowest first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bands {
    /// Hertz.
    pub edges: [f64; BANDS - 1],
    /// Factors on the speed of sound.
    pub speeds: [f64; BANDS],
}
