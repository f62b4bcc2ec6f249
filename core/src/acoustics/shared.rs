//! What is the same for every path of a space: the law, the listener and the time.

use std::sync::Arc;

use fearless_simd::Level;

use super::kernel::air::Air;
use super::kernel::mix::Kernel;
use super::kernel::sinc::Sinc;
use super::medium::properties::Medium;
use super::motion::listener::Listener;
use super::path::tap::ReceiverView;
use crate::point::Point3;
use crate::scene::{Layout, Quality};
use crate::state::state;

#[derive(Clone)]
pub struct Shared {
    pub medium: Medium,
    /// The same for paths that come by the hundred.
    rough: Medium,
    air: Option<Arc<Air>>,
    pub layout: Layout,
    /// Where the listener starts, if lines are sized from there.
    pub home: Option<Point3>,
    pub level: Level,
    pub sinc: Option<Sinc>,
    /// Whether the sinc has been shed.
    pub plain: bool,
    pub listener: Listener,
    pub chunk: u64,
    /// Counts the changes of law and layout.
    pub era: u64,
}

state!(Shared {
    medium: fixed,
    rough: fixed,
    air: shared,
    layout: fixed,
    home: fixed,
    level: fixed,
    sinc: nested,
    plain: value + copied,
    listener: nested,
    chunk: value + copied,
    era: value + no_adopt,
}, after_adopt: Self::count_change);

impl Shared {
    pub fn new(medium: Medium, layout: Layout, home: Option<Point3>) -> Self {
        Self {
            medium,
            rough: medium.rough(),
            air: (medium.exact_air > 0.0).then(|| Air::at(medium.sample_rate)),
            layout,
            home,
            level: Level::new(),
            sinc: (medium.quality == Quality::High).then(Sinc::new),
            plain: false,
            listener: Listener::new(&medium),
            chunk: 0,
            era: 0,
        }
    }

    fn count_change(&mut self, old: &mut Self) {
        self.era = old.era + u64::from(old.medium != self.medium || old.layout != self.layout);
    }

    /// The listener during this chunk.
    pub fn view(&self) -> ReceiverView<'_> {
        ReceiverView {
            medium: &self.medium,
            kernel: Kernel {
                level: self.level,
                sinc: self.sinc.as_ref().filter(|_| !self.plain),
                air: self.air.as_deref(),
            },
            layout: self.layout,
            chunk: self.chunk,
            poses: &self.listener.poses,
            still: self.listener.poses[2] == self.listener.poses[3],
            era: self.era + self.listener.track.segment_now(),
            compass: None,
        }
    }

    /// The same for paths that come by the hundred: echoes, crowds on headphones, and those to hearers. Its channels are the bed's.
    pub fn bed_view(&self) -> ReceiverView<'_> {
        ReceiverView { medium: &self.rough, layout: self.layout.of_bed(), ..self.view() }
    }

    /// The greatest speed at which a body glides, in metres per frame.
    pub fn fastest(&self) -> f64 {
        self.medium.fastest(self.listener.conditions.slowness())
    }
}
