//! The keys `x` and `y`, which agents and the listener share.

use super::Start;
use super::reader::Fields;

/// Far beyond any terrain, and near enough that sums of positions keep their precision.
pub const FAR: f64 = 1e6;

pub fn start(fields: &Fields<'_>) -> Start {
    Start { x: fields.number("x", -FAR..=FAR), y: fields.number("y", -FAR..=FAR) }
}
