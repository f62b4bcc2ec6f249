//! All that one hearer in a crowd remembers.

use super::level::Meter;
use super::near::Near;
use super::regions::Seat;
use crate::acoustics::crowding::Crowding;
use crate::state::state;

/// What a hearer needs of its far sources.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Needs {
    pub source: usize,
    pub level: bool,
    pub mixture: bool,
    pub direction: bool,
}

#[derive(Clone)]
pub struct Ear {
    pub needs: Needs,
    /// While work is shed, it hears so many near sources at most, and no far ones.
    pub limit: Option<usize>,
    /// Whether it has looked at all the sources yet.
    pub has_chosen: bool,
    /// The total of its last shortlist.
    pub total: f32,
    pub near: Near,
    pub meter: Meter,
    pub seat: Seat,
}

state!(Ear { needs: fixed, limit: value, has_chosen: value, total: value, near: nested, meter: value, seat: value });

impl Ear {
    pub fn new(source: usize, crowding: &Crowding, locates: bool, bands: usize) -> Self {
        let [level, mixture] = [&crowding.levels, &crowding.mixtures].map(|list| list.binary_search(&source).is_ok());
        Self {
            needs: Needs { source, level, mixture, direction: locates },
            limit: None,
            has_chosen: false,
            total: 0.0,
            near: Near::new(bands),
            meter: Meter::default(),
            seat: Seat::default(),
        }
    }

    /// How many near sources it may have.
    pub fn most(&self) -> usize {
        Crowding::NEAR.min(self.limit.unwrap_or(usize::MAX))
    }

    /// Whether only its prominent sources need exact paths.
    pub fn needs_level_alone(&self) -> bool {
        !self.needs.mixture && !self.needs.direction && self.limit.is_none()
    }

    /// Forgets what it heard, as one whose copy has died.
    pub fn close(&mut self) {
        let limit = self.limit;
        crate::state::State::reset(self);
        self.limit = limit;
    }

    /// Goes on from `old`. `heirs` gives the new number of each of its sources.
    pub fn take_over(&mut self, old: &mut Self, heirs: &[Option<u32>]) {
        self.near.take_over(&mut old.near, heirs);
        (self.limit, self.meter) = (old.limit, old.meter);
        if self.needs.mixture {
            self.seat = old.seat;
        }
    }
}
