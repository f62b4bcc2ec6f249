//! What the listener's layout adds to the price of a path, and of a bus.

use super::prices;
use crate::acoustics::Setup;
use crate::limits::FILTERED_COPIES;
use crate::plan::Plan;
use crate::scene::{LawKind, Layout};

/// How often each path to the listener reads its line.
pub fn reads(air: &Setup) -> f64 {
    if air.layout == Layout::Stereo && air.spacing > 0.0 && air.law.kind != LawKind::Flat { 2.0 } else { 1.0 }
}

/// Reading a path into the bed, where one `read` has this price.
pub fn bed_path(air: &Setup, read: f64) -> f64 {
    reads(air) * read + (air.layout.bed().len() as f64 - reads(air)) * prices::CHANNEL
}

/// The direct sound of one source, which has so many `bands`, and whose direction `moves` for this share of the time.
/// It is about so many `metres` away.
pub fn direct(air: &Setup, plan: &Plan, read: f64, bands: f64, moves: f64, metres: f64) -> f64 {
    let (thin, thickest) = prices::THIN_AIR;
    let filter = if air.law.absorption * metres < thickest { thin } else { prices::STANDARD_AIR };
    let absorbs = air.standard_air && air.law.absorption > 0.0 && air.law.kind != LawKind::Flat;
    let exact = read + if absorbs { filter } else { 0.0 };
    match &air.headphones {
        Some(_) if plan.copies.len() > FILTERED_COPIES => bands * bed_path(air, read),
        Some(it) => bands * exact + (1.0 + moves) * (prices::HEAD + it.head.taps() as f64 * prices::HEAD_TAP),
        None => bands * bed_path(air, exact),
    }
}

/// Decoding the main mix's bed, if anything goes there.
pub fn decoder(air: &Setup, plans: &[Plan]) -> f64 {
    let is_used = air.surfaces != Default::default() || plans.iter().any(|plan| plan.copies.len() > FILTERED_COPIES);
    air.headphones.as_ref().filter(|_| is_used).map_or(0.0, |it| it.head.bed_taps() as f64 * prices::BED_TAP)
}
