//! What the engine tells the acoustics about a scene: once, and for each chunk.

use std::sync::Arc;

use super::crowding::{Crowding, lines_under};
use super::surfaces::{Surfaces, Tracing};
use crate::hrtf::Head;
use crate::point::Point3;
use crate::scene::{LawSettings, Layout};
use crate::terrain::Field;
use crate::units::Metres;

/// What a [`Space`](super::Space) or a [`Geometry`](super::Geometry) is built for.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    /// Frames per second.
    pub sample_rate: f64,
    /// How sound travels.
    pub law: LawSettings,
    /// The listener's channels.
    pub layout: Layout,
    /// Metres between stereo ears.
    pub spacing: f64,
    /// Present for the binaural layout.
    pub headphones: Option<Headphones>,
    /// Whether the air absorbs as ISO 9613-1 says.
    pub standard_air: bool,
    /// Metres per cell.
    pub cell: f64,
    /// How many bodies make sound. They are numbered from 0.
    pub sources: usize,
    /// The sources that get their own mixture of all the others.
    pub hearers: Vec<usize>,
    /// Those of them that are told where the strongest sound comes from.
    pub locators: Vec<usize>,
    /// Present if they hear their near sources exactly, and the far ones together.
    pub crowd: Option<Crowding>,
    /// The sources that can be [turned](super::Space::turn), and whose waypoints they follow.
    pub links: Vec<Link>,
    /// How many further mixes the listener has beside the main one.
    pub stems: usize,
    /// Whether a source can leave the plane.
    pub height: bool,
    /// The sources whose [`Stance`](super::Stance) counts, in order. That goes for those that are linked to them too.
    pub facing: Vec<usize>,
    /// Whether a path takes up each of a source's places only as its sound arrives, and so can follow any number of jumps.
    pub taps_on_demand: bool,
    /// Those of them that can be walls.
    pub walls: Vec<usize>,
    /// What reflects.
    pub surfaces: Surfaces,
    /// The greatest distance that can occur, in metres. Sound from further away comes no later than the delay lines
    /// allow.
    pub reach: f64,
    /// With this, lines start as short as it allows and grow as sound needs them to. Without it, they are made for the
    /// `reach` at the lowest Sound Speed.
    pub usual_travel: Option<UsualTravel>,
}

/// How far sound goes while nothing is out of the ordinary. It is for a space in which only the listener hears, and
/// seldom jumps: the sound that a jump would have it hear from further back than a line holds is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UsualTravel {
    /// Where the listener starts, in metres.
    pub home: Point3,
    /// Metres from there.
    pub reach: f64,
    /// Whether a source can go further than that.
    pub is_open: bool,
}

impl Setup {
    /// The lines by which each source reaches an agent.
    pub fn bands(&self) -> usize {
        lines_under(self.law.kind)
    }

    /// The echoes that an agent hears of each source.
    pub fn heard_tracing(&self) -> Tracing {
        self.surfaces.tracing_for_hearers(self.hearers.len() * self.sources * self.bands())
    }
}

/// How a listener on headphones hears.
#[derive(Clone, Debug, PartialEq)]
pub struct Headphones {
    /// Its ears.
    pub head: Arc<Head>,
    /// The sources that get a filter of their own. The others are mixed into the bed.
    pub filtered: Vec<usize>,
}

/// Makes a source one more channel of a body, as the two sides of a stereo sample are.
///
/// It takes the waypoints and the settings that its leader is given, and the leader does not hear it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The source that can be turned. Each is linked at most once.
    pub source: usize,
    /// A source that follows no other. It may be `source` itself.
    pub leader: usize,
}

/// What may change from chunk to chunk. The speed and the offset are smoothed.
#[derive(Clone, Copy, Debug)]
pub struct Conditions<'a> {
    /// A factor on the speed of sound.
    pub sound_speed: f64,
    /// Added to the listener's position.
    pub offset: Metres,
    /// The terrain, if its walls cast shadows.
    pub walls: Option<&'a Field>,
    /// The terrain, if its walls give echoes.
    pub reflecting: Option<&'a Field>,
}

impl Conditions<'_> {
    /// The factor on travel time that the speed gives.
    #[inline]
    pub(super) fn slowness(&self) -> f64 {
        if self.sound_speed > 0.0 { self.sound_speed.clamp(0.01, 100.0).recip() } else { 1.0 }
    }
}

impl Default for Conditions<'_> {
    fn default() -> Self {
        Self { sound_speed: 1.0, offset: Metres::default(), walls: None, reflecting: None }
    }
}
