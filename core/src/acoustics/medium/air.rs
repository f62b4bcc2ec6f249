//! Air: sound takes time, spreads out, and loses its highs.

use super::law::Law;
use crate::scene::LawSettings;

/// Decibels per metre and square hertz. The square law follows ISO 9613-1 (20 °C, 50% humidity) from 4 kHz up,
/// below which the loss is too small to hear: about 0.1 dB per metre at 8 kHz.
const LOSS: f64 = 1.6e-9;

pub fn law(settings: &LawSettings) -> Law {
    Law { pace: settings.speed.recip(), rolloff: settings.rolloff, loss: LOSS * settings.absorption, bands: None }
}
