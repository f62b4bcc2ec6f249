//! What a room and reflecting walls cost, in nanoseconds for each frame.

use super::{ears, prices};
use crate::acoustics::{Setup, Tracing};
use crate::dsp::blocks::LANES;
use crate::scene::RoomSettings;

const ORDERS: usize = RoomSettings::HIGHEST_ORDER;
/// The echoes that painted walls give of a source as a rule, and the chance that a moving wall gives one.
const PAINTED_ECHOES: f64 = 3.0;
const WALL_CHANCE: f64 = 0.5;
/// Above this `absorption` times its metres, an echo needs a filter for the air.
const FILTERED_METRES: f64 = 22.0;

/// The echoes of one line at one receiver, by order. Those from painted and moving walls count as the first.
pub struct Echoes {
    pub price: [f64; ORDERS],
    pub paths: f64,
}

impl Echoes {
    /// `solving` is the price of following a path's motion.
    pub fn to_listener(air: &Setup, solving: f64) -> Self {
        Self::of(air, air.surfaces.tracing(), |read| ears::bed_path(air, read) + solving)
    }

    pub fn to_hearer(air: &Setup, solving: f64) -> Self {
        Self::of(air, air.heard_tracing(), |read| read + solving)
    }

    fn of(air: &Setup, tracing: Tracing, path: impl Fn(f64) -> f64) -> Self {
        let surfaces = &air.surfaces;
        let each = |order: usize| {
            let metres = surfaces.size.length() * (0.25 + 0.45 * order as f64);
            let filtered = (air.law.absorption * metres / FILTERED_METRES - 0.5).clamp(0.0, 1.0);
            let filter = if air.standard_air { prices::STANDARD_AIR } else { prices::FILTER };
            prices::ECHO + path(prices::READ + filtered * filter)
        };
        let count = |order: usize| Tracing::images(order.min(tracing.order)) as f64;
        let mut price = std::array::from_fn(|lower| (count(lower + 1) - count(lower)) * each(lower + 1));
        let moving = (WALL_CHANCE * surfaces.walls as f64).min(tracing.reflections as f64);
        let reflections = (moving + f64::from(surfaces.painted) * PAINTED_ECHOES).min(tracing.reflections as f64);
        price[0] += reflections * each(1) + moving * prices::MOVING_WALL;
        Self { price, paths: count(ORDERS) + reflections }
    }
}

/// What each source costs even when it is silent.
pub fn upkeep(air: &Setup) -> f64 {
    let surfaces = &air.surfaces;
    f64::from(surfaces.room.is_some() || surfaces.has_reflectors()) * prices::ECHO_UPKEEP
        + f64::from(surfaces.has_reflectors()) * prices::REFLECTOR_SEARCH
}

/// The way of one sounding line to the tail.
pub fn send(air: &Setup) -> f64 {
    f64::from(air.surfaces.has_tail()) * prices::SEND
}

/// The filters for the walls' bands, for an agent that sounds.
pub fn colour(air: &Setup) -> f64 {
    let room = air.surfaces.room.filter(|room| room.absorption != [room.absorption[0]; 3]);
    room.map_or(0.0, |room| prices::WALL_FILTER * (room.order.max(1) * air.layout.bed().len()).div_ceil(LANES) as f64)
}

/// The main mix's tail.
pub fn tail(air: &Setup) -> f64 {
    f64::from(air.surfaces.has_tail()) * prices::TAIL
}
