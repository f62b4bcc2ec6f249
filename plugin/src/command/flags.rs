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
