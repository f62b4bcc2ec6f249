//! The keys `x`, `y` and `z`, which agents and the listener share.

use super::Start;
use super::reader::Fields;

/// Far beyond any terrain, and near enough that sums of positions keep their precision.
pub const FAR: f64 = 1e6;

pub fn start(fields: &Fields<'_>) -> Start {
    let [x, y, z] = ["x", "y", "z"].map(|key| fields.number(key, -FAR..=FAR));
    Start { x, y, z }
}
