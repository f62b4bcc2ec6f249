//! Pan and distance gain, with no travel time.

use super::law::Law;
use crate::scene::LawSettings;

pub fn law(settings: &LawSettings) -> Law {
    Law { pace: 0.0, rolloff: settings.rolloff, loss: 0.0, bands: None }
}
