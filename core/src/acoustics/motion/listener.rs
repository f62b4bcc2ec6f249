//! The listener's place and heading, and the speed of sound: everything about an arrival that is not the source's.

use super::facing::unwrapped;
use super::pose::Pose;
use super::smoothing::SmoothedConditions;
use super::spline::Motion;
use super::track::Track;
use super::vantage::Vantage;
use super::waypoint::Waypoint;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::setup::Conditions;
use crate::point::Point;
use crate::state::state;
use crate::units::Metres;

#[derive(Clone)]
pub struct Listener {
    pub track: Track,
    /// The heading in degrees, as the x of a track that counts whole turns.
    turns: Track,
    heading: f64,
    pub conditions: SmoothedConditions,
    /// At the last four chunk boundaries, the end of this chunk last.
    pub poses: [Pose; 4],
}

state!(Listener {
    track: nested + no_adopt,
    turns: nested + no_adopt,
    heading: value + copied,
    conditions: value + copied,
    poses: value + copied,
}, after_adopt: Self::copy_tracks);

impl Listener {
    pub fn new(medium: &Medium) -> Self {
        // A receiver never looks into its own past.
        let mut present = *medium;
        present.longest = 0.0;
        present.height = true;
        Self {
            track: Track::new(&present),
            turns: Track::new(&present),
            heading: 0.0,
            conditions: SmoothedConditions::default(),
            poses: Default::default(),
        }
    }

    pub fn place(&mut self, waypoint: Waypoint, heading: f64, fastest: f64, medium: &Medium) {
        self.track.place(waypoint, fastest, medium);
        self.heading = unwrapped(self.heading, heading, 360.0);
        // In turns, to stay far from the bound on positions however long it spins.
        let position = Metres(Point::new(self.heading / 360.0, 0.0));
        self.turns.place(Waypoint::new(waypoint.time, position, waypoint.period, false), f64::INFINITY, medium);
    }

    /// Tells whether it has jumped since the chunk before.
    pub fn begin(&mut self, chunk: u64, conditions: &Conditions, medium: &Medium) -> bool {
        self.conditions.follow(conditions, medium.sample_rate);
        let jumped = self.track.begin(chunk);
        self.turns.begin(chunk);
        let (own, turns) = (self.track.recent(), self.turns.recent());
        for (index, pose) in self.poses.iter_mut().enumerate() {
            let (offset, delay) = self.conditions.motions(index);
            *pose = Pose {
                motion: Motion {
                    position: own[index].position + offset.position,
                    velocity: own[index].velocity + offset.velocity,
                },
                right: Point::facing(360.0 * turns[index].position.x + 90.0),
                pace: medium.pace * delay.position.x,
                pace_slope: medium.pace * delay.velocity.x,
            };
        }
        jumped
    }

    pub fn vantage(&self, medium: &Medium) -> Vantage {
        Vantage::new(self.track.latest(), &self.conditions, medium)
    }

    /// The old listener goes on too, while what a swap has left behind fades out.
    fn copy_tracks(&mut self, old: &mut Self) {
        self.track.copy(&old.track, 0);
        self.turns.copy(&old.turns, 0);
    }
}
