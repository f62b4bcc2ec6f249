//! How sound travels from the agents to the listener and to each other.
//!
//! Each source writes into a delay line and leaves a smooth track of where it has been. For each source and
//! receiver, a path solves once per chunk for the moment at which the sound now arriving set out, and reads the line
//! there. Doppler comes from that and nothing else.
//!
//! Positions are in metres, and times in frames since the last reset.

mod air;
mod batch;
mod course;
mod ears;
mod flat;
mod hearer;
mod kernel;
mod lanes;
mod line;
mod listener;
mod medium;
mod path;
mod prism;
mod read;
mod ring;
mod shadow;
mod sinc;
mod solver;
mod source;
mod space;
mod split;
mod stride;
mod sweep;
mod tap;
mod track;

#[cfg(test)]
mod tests;

pub use listener::Vantage;
pub use space::Space;

use crate::point::Point;
use crate::scene::{LawKind, LawSettings, Layout};
use crate::terrain::Field;
use medium::Law;

/// The table of laws.
fn law(settings: &LawSettings) -> Law {
    match settings.kind {
        LawKind::Air => air::law(settings),
        LawKind::Flat => flat::law(settings),
        LawKind::Prism => prism::law(settings),
    }
}

/// What a [`Space`] is built for.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub sample_rate: f64,
    pub law: LawSettings,
    pub layout: Layout,
    /// Metres per cell.
    pub cell: f64,
    pub sources: usize,
    /// The sources that get their own mixture of all the others.
    pub hearers: Vec<usize>,
    /// The greatest distance that can occur. Sound from further away comes no later than the delay lines allow.
    pub reach: f64,
}

/// Where a tick left a body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// The tick's exact frame.
    pub time: f64,
    pub position: Point,
    /// Frames until the next tick is due.
    pub period: f64,
    /// The body got here without crossing the ground between: it jumped, or wrapped round an edge.
    pub jump: bool,
}

/// What may change from chunk to chunk. The speed and the offset are smoothed.
#[derive(Clone, Copy, Debug)]
pub struct Conditions<'a> {
    /// A factor on the speed of sound.
    pub sound_speed: f64,
    /// Added to the listener's position.
    pub offset: Point,
    /// The terrain, if its walls cast shadows.
    pub walls: Option<&'a Field>,
}

impl Default for Conditions<'_> {
    fn default() -> Self {
        Self { sound_speed: 1.0, offset: Point::ZERO, walls: None }
    }
}
