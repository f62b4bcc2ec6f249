//! What hearing costs, in nanoseconds for each frame.

use super::prices;
use crate::acoustics::{Crowding, Setup};
use crate::plan::Plan;

/// The share of a crowd's regions that are in use as a rule.
const REGIONS_USED: f64 = 0.75;

/// What the whole scene gives its agents to hear.
#[derive(Clone, Copy)]
pub struct Audible {
    /// Sources that sound, and copies that hear.
    pub sounding: f64,
    pub hearers: f64,
    /// The price of reading a line, and of checking a line of sight.
    pub read: f64,
    pub sight: f64,
}

/// One copy's hearing.
pub struct Ear {
    /// All that reaches it.
    pub sound: f64,
    /// One source that it follows exactly, and how many it does.
    pub path: f64,
    pub paths: f64,
    /// What it makes of that.
    pub analysis: f64,
}

impl Ear {
    /// `moves` is the share of its paths that have a moving end.
    pub fn of(air: &Setup, plan: &Plan, audible: Audible, moves: f64) -> Self {
        let Audible { sounding, hearers, read, sight } = audible;
        let (senses, bands) = (plan.senses.unwrap_or_default(), air.bands() as f64);
        let path =
            bands * (read + prices::TO_HEARER + f64::from(senses.direction) * prices::COMPASS + moves * prices::SOLVE);
        let analysis = prices::EAR
            + f64::from(senses.pitch) * prices::PITCH
            + f64::from(senses.centroid || senses.bands) * prices::CENTROID;
        let Some(crowd) = &air.crowd else {
            let upkeep = bands * air.sources as f64 * (prices::SILENT_PATH + sight);
            let sound = prices::memory_factor(hearers * sounding * bands, 100_000.0) * (sounding * path + upkeep);
            return Self { sound, path: sound / sounding.max(1.0), paths: sounding, analysis };
        };
        let [level, mixture] =
            [&crowd.levels, &crowd.mixtures].map(|list| list.binary_search(&plan.copies.start).is_ok());
        let paths = if mixture || senses.direction { sounding.min(Crowding::NEAR as f64) } else { 0.0 };
        let mut sound = prices::CROWD_EAR + paths * path + f64::from(crowd.shadows) * prices::CROWD_SIGHT;
        if level {
            sound += bands * sounding * prices::SAMPLED / crowd.period(air.sources * air.bands()) as f64;
        }
        if mixture {
            let posts = (REGIONS_USED * Crowding::REGIONS as f64 / crowd.mixtures.len() as f64).min(1.0);
            sound += bands * (posts * sounding + paths + 1.0) * prices::FAR_TAP;
        }
        let factor = crowd_factor(air, sounding);
        Self { sound: factor * sound, path: factor * path, paths, analysis: f64::from(mixture) * analysis }
    }
}

/// What each source that sounds adds for a crowd to hear it.
pub fn source(air: &Setup, sounding: f64) -> f64 {
    let each = |crowd: &Crowding| prices::EMITTER + if crowd.levels.is_empty() { 0.0 } else { prices::SAMPLED_LINE };
    air.crowd.as_ref().map_or(0.0, each) * air.bands() as f64 * crowd_factor(air, sounding)
}

/// Hearers read all over the lines, so those fall out of the caches sooner than for the listener alone.
fn crowd_factor(air: &Setup, sounding: f64) -> f64 {
    prices::memory_factor(sounding * air.bands() as f64, 1000.0)
}
