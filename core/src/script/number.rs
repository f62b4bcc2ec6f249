//! The one number type: how it compares, divides and indexes.

/// The rounding error that comparisons forgive. Rhai compares this way, so `0.1 + 0.2 == 0.3`.
#[inline]
fn slack(a: f64, b: f64) -> f64 {
    let larger = if a.abs() > b.abs() { a.abs() } else { b.abs() };
    f64::EPSILON * if a * b == 0.0 { 1.0 } else { larger }
}

#[inline]
fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= slack(a, b) && (a - b).is_finite()
}

#[inline]
pub fn equal(a: f64, b: f64) -> bool {
    a == b || close(a, b)
}

#[inline]
pub fn less(a: f64, b: f64) -> bool {
    a < b && !close(a, b)
}

/// As in Rhai, this forgives a hair less than [`equal`] does.
#[inline]
pub fn at_most(a: f64, b: f64) -> bool {
    a <= b || a - b < slack(a, b)
}

/// The remainder with the sign of the divisor.
#[inline]
pub fn modulo(a: f64, b: f64) -> f64 {
    // Counters are the usual case, and integer division is many times faster than `fmod`.
    let (whole_a, whole_b) = (a as i32, b as i32);
    if whole_b > 0 && f64::from(whole_a) == a && f64::from(whole_b) == b {
        return whole_a.rem_euclid(whole_b).into();
    }
    let rest = a % b;
    if rest == 0.0 {
        0.0
    } else if (rest < 0.0) == (b < 0.0) {
        rest
    } else if rest + b == b {
        // A tiny negative number would round up to the divisor itself.
        0.0
    } else {
        rest + b
    }
}

/// Where a finite `index` falls in a ring of `length` elements, at least one. An index that rounding has left a hair
/// short of a whole number counts as that number, as `beats % 1 * 3` may be on a triplet.
#[inline]
pub fn wrap(index: f64, length: usize) -> usize {
    let index = index + 1e-9;
    if (0.0..f64::from(u32::MAX)).contains(&index) {
        let (index, length) = (index as u32, length as u32);
        (if index < length { index } else { index % length }) as usize
    } else {
        index.floor().rem_euclid(length as f64) as usize
    }
}

/// The whole number at or below `value`, forgiving a rounding error: `0.1 * 3 * 10` and `0.7 / 0.1` are 3 and 7.
pub fn whole(value: f64) -> f64 {
    (value + value.abs() * 4.0 * f64::EPSILON).floor().min(value.ceil())
}
