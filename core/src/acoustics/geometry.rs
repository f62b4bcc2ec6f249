//! Travel times with no sound, for a simulation that runs without a renderer.

use super::medium::properties::Medium;
use super::motion::short_track::ShortTrack;
use super::motion::smoothing::SmoothedConditions;
use super::motion::steering::bounded;
use super::motion::vantage::Vantage;
use super::motion::waypoint::Waypoint;
use super::setup::{Conditions, Setup};
use crate::chunk::CHUNK;
use crate::point::Point3;
use crate::state::{State, state};
use crate::units::{Frames, Metres};

/// What is known of every source, tracked or not.
#[derive(Clone, Copy, Default)]
struct SourcePlace {
    direct: bool,
    /// The position of its last waypoint.
    position: Option<Point3>,
}

/// Where the sources and the listener are.
///
/// Given the same waypoints and conditions as a [`Space`](super::Space), it has a tracked source and the listener at the
/// same places. Any other source counts as resting on its last waypoint. No source costs anything per chunk: a track
/// catches up when it is asked for. Only `new` and `clone` allocate.
#[derive(Clone)]
pub struct Geometry {
    medium: Medium,
    listener: ShortTrack,
    conditions: SmoothedConditions,
    /// How many chunks have begun, and the first frame of the last.
    begun: u64,
    start: f64,
    sources: Box<[SourcePlace]>,
    /// For each source, its number among the tracks.
    tracked: Box<[Option<u32>]>,
    tracks: Box<[ShortTrack]>,
}

state!(Geometry {
    medium: fixed,
    listener: value + copied,
    conditions: value + copied,
    begun: value + copied,
    start: value + copied,
    sources: buffer,
    tracked: scratch,
    tracks: buffer,
});

impl Geometry {
    /// `tracked` says for which sources the travel time must follow their glide from one waypoint to the next.
    pub fn new(setup: &Setup, tracked: impl Fn(usize) -> bool) -> Self {
        let mut numbers = 0..;
        let tracked = (0..setup.sources).map(|source| if tracked(source) { numbers.next() } else { None }).collect();
        Self {
            medium: Medium::new(setup),
            listener: ShortTrack::default(),
            conditions: SmoothedConditions::default(),
            begun: 0,
            start: 0.0,
            sources: vec![SourcePlace::default(); setup.sources].into(),
            tracked,
            tracks: vec![ShortTrack::default(); numbers.start as usize].into(),
        }
    }

    /// The most that [`Geometry::new`] would allocate.
    pub fn bytes(setup: &Setup) -> usize {
        Self::new(setup, |_| true).total_bytes()
    }

    /// Once per tick. The first waypoint after a reset places the source at once.
    #[inline]
    pub fn place(&mut self, source: usize, waypoint: Waypoint) {
        let position = &mut self.sources[source].position;
        *position = bounded(waypoint.place()).or(*position);
        let (fastest, sample_rate) = (self.medium.fastest(self.conditions.slowness()), self.medium.sample_rate);
        if let Some(track) = self.track(source) {
            track.place(waypoint, fastest, sample_rate);
        }
    }

    /// Once per tick of the listener.
    pub fn place_listener(&mut self, waypoint: Waypoint) {
        self.listener.place(waypoint, self.medium.fastest(self.conditions.slowness()), self.medium.sample_rate);
    }

    /// Makes the source's next waypoint place it at once.
    pub fn revive(&mut self, source: usize) {
        if let Some(track) = self.tracked[source] {
            self.tracks[track as usize].lift();
        }
    }

    /// The sound of a direct source takes no time.
    #[inline]
    pub fn set_direct(&mut self, source: usize, direct: bool) {
        self.sources[source].direct = direct;
    }

    /// Starts the chunk at `frame`, after the ticks that fall on that frame and before any later ones.
    #[inline]
    pub fn begin(&mut self, frame: u64, conditions: &Conditions) {
        let start = (frame - frame % CHUNK as u64) as i64 as f64;
        self.conditions.follow(conditions, self.medium.sample_rate);
        self.listener.begin(start);
        (self.begun, self.start) = (self.begun + 1, start);
    }

    /// The time that a sound made now will take to reach the listener's centre.
    #[inline]
    pub fn travel(&mut self, source: usize) -> Frames {
        let place = self.sources[source];
        if place.direct || self.medium.pace == 0.0 {
            return Frames::ZERO;
        }
        let position = self.track(source).map(|track| track.latest().position).or(place.position);
        self.vantage().travel(position.unwrap_or_default(), &self.medium)
    }

    /// The same for a sound from any place, in metres.
    pub fn travel_from(&self, place: Point3) -> Frames {
        self.vantage().travel(place, &self.medium)
    }

    /// Whether a tracked source has moved within the last five chunks.
    #[inline]
    pub fn is_moving(&mut self, source: usize) -> bool {
        self.track(source).is_some_and(|track| track.is_moving())
    }

    /// Has the processor fetch a source's track, as far as a steady motion fills it.
    #[inline]
    pub fn prefetch(&self, source: usize) {
        const LINES: usize = 8;
        if let Some(track) = self.tracked[source] {
            let first = std::ptr::from_ref(&self.tracks[track as usize]).cast::<u8>();
            (0..LINES).for_each(|line| crate::dsp::prefetch(first.wrapping_add(64 * line)));
        }
    }

    /// While this stays the same, [`Geometry::travel`] changes only with the source.
    #[inline]
    pub fn vantage(&self) -> Vantage {
        Vantage::new(self.listener.latest(), &self.conditions, &self.medium)
    }

    #[inline]
    fn track(&mut self, source: usize) -> Option<&mut ShortTrack> {
        let track = &mut self.tracks[self.tracked[source]? as usize];
        track.catch_up(self.begun, self.start);
        Some(track)
    }

    /// Makes a new geometry go on from `old`, between two chunks. `kept` gives each source's number in `old`. A source
    /// that was not tracked there starts at rest on its last waypoint.
    pub fn adopt_sources(&mut self, old: &Self, kept: &[Option<u32>]) {
        self.listener = old.listener;
        self.conditions = old.conditions;
        (self.begun, self.start) = (old.begun, old.start);
        for ((place, track), was) in self.sources.iter_mut().zip(&self.tracked).zip(kept) {
            let Some(was) = was.map(|was| was as usize).filter(|was| *was < old.sources.len()) else { continue };
            *place = old.sources[was];
            let Some(track) = track.map(|track| &mut self.tracks[track as usize]) else { continue };
            if let Some(former) = old.tracked[was] {
                *track = old.tracks[former as usize];
            } else if let Some(position) = place.position {
                let waypoint = Waypoint::new(Frames::ZERO, Metres::default(), Frames::ZERO, true).moved_to(position);
                track.begun = self.begun;
                track.place(waypoint, 0.0, self.medium.sample_rate);
            }
        }
    }
}
