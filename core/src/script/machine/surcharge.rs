//! What slow work costs beyond its plain steps, so that a number of steps bounds a time.
//!
//! A surcharge counts toward what all snippets may take in a second. It does not count toward the limit of one run, so
//! code is never stopped because of the values that it happens to meet.

/// Maths on a huge or a tiny number: `sin(1e22)` and `1e300 % 1e-300` take five to ten times as long as usual.
const EXTREME: u64 = 24;
/// An element of a ring that goes through a function, such as `%` or `sin`, and one that a built-in works out.
const MAPPED: u64 = 5;
pub const MADE: u64 = 3;
/// A remainder or an index that cannot be found in integers.
pub const REMAINDER: u64 = 3;

/// For maths on this operand.
#[inline]
pub fn operand(value: f64) -> u64 {
    let size = value.abs();
    if size > 1e8 || size < 1e-60 && size != 0.0 { EXTREME } else { 0 }
}

/// For the function or operator of this name, on each element of these rings. The shorter ring cycles.
pub fn elementwise(name: &str, rings: &[&[f64]]) -> u64 {
    let length = rings.iter().map(|ring| ring.len()).max().unwrap_or(0) as u64;
    if matches!(name, "+" | "-" | "*" | "/") {
        return 0;
    }
    let extremes =
        |ring: &&[f64]| ring.iter().map(|value| operand(*value)).sum::<u64>() * length / ring.len().max(1) as u64;
    MAPPED * length + rings.iter().map(extremes).sum::<u64>()
}
