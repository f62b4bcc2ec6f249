//! Parsers for the values of flags.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

pub const SAMPLE_RATE: u32 = 48_000;

/// A number in a range. `what` says which kind, as in "a whole number of hertz".
pub fn within<T>(range: RangeInclusive<T>, what: &'static str) -> impl Fn(&str) -> Result<T, String> + Clone
where
    T: FromStr + PartialOrd + Display + Clone,
{
    move |text| {
        let value = text.trim().parse().ok().filter(|value| range.contains(value));
        value.ok_or_else(|| format!("give {what} from {} to {}", range.start(), range.end()))
    }
}

pub fn positive(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0);
    value.ok_or_else(|| "give a number above 0".into())
}

/// A negative seed stands for the same bits as it does in a scene.
pub fn seed(text: &str) -> Result<u64, String> {
    let seed = text.trim().parse().or_else(|_| text.trim().parse().map(i64::cast_unsigned));
    seed.map_err(|_| format!("give a whole number from {} to {}", i64::MIN, u64::MAX))
}
