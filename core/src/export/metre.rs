//! Time signatures.

use std::fmt;
use std::str::FromStr;

use crate::clock::BEATS_PER_WHOLE;

const UNITS: [u8; 7] = [1, 2, 4, 8, 16, 32, 64];

/// A time signature, such as 7/8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metre {
    pub(super) count: u8,
    /// A power of two.
    pub(super) unit: u8,
}

impl Default for Metre {
    fn default() -> Self {
        Self { count: 4, unit: 4 }
    }
}

impl Metre {
    /// The plainest one whose bar has so many quarter notes.
    pub fn of_beats(beats: f64) -> Option<Self> {
        let with = |unit: u8| Self { count: (beats * f64::from(unit) / BEATS_PER_WHOLE).round() as u8, unit };
        UNITS[2..].iter().map(|unit| with(*unit)).find(|metre| metre.count > 0 && (metre.beats() - beats).abs() < 1e-3)
    }

    /// The quarter notes in a bar.
    pub fn beats(self) -> f64 {
        BEATS_PER_WHOLE * f64::from(self.count) / f64::from(self.unit)
    }
}

impl FromStr for Metre {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| text.trim().parse().ok();
        let metre =
            text.split_once('/').and_then(|(count, unit)| Some(Self { count: number(count)?, unit: number(unit)? }));
        let metre = metre.filter(|metre| metre.count > 0 && UNITS.contains(&metre.unit));
        metre.ok_or_else(|| "give a metre such as 3/4 or 7/8".into())
    }
}

impl fmt::Display for Metre {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.count, self.unit)
    }
}
