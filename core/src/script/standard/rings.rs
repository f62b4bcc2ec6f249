//! The ring functions of Mercury (Hoogland, 2019). Each gives a new ring.

use super::row::{ITEMS, NUMBERS, Row, count, number, pure};
use crate::script::builtin::{Gives, Length};
use crate::script::call::{Call, Outcome};
use crate::script::number::{whole, wrap};
use crate::script::param::{Param, Takes};

const GROUP: &str = "Rings";
const SPAN: &[Param] = &[number("count"), number("low").optional(), number("high").optional()];
const MORE_ITEMS: &[Param] = &[ITEMS, Param::new("rings", Takes::Items).repeated()];
const MORE_NUMBERS: &[Param] = &[NUMBERS, Param::ring("rings", "").repeated()];

pub const JOIN: Row = pure("join", MORE_ITEMS, Gives::Items, join).within(Length::All).aliases(&["combine"]).doc(
    GROUP,
    "Rings and numbers, one after another.",
    r#"synth("saw").time(1/8).note(join([0, 3], 7, [12, 10]), 1);"#,
);

#[rustfmt::skip]
pub const ROWS: &[Row] = &[
    pure("spread", SPAN, Gives::Ring, |call| spread(call, false)).within(Length::Count).doc(
        GROUP, "Whole numbers evenly spaced from `low` to below `high`. One bound is `high`; none is `count`.",
        r#"synth("saw").time(1/8).note(spread(5, 12), 1);"#),
    pure("spreadinclusive", SPAN, Gives::Ring, |call| spread(call, true)).within(Length::Count).doc(
        GROUP, "As `spread`, but ending on `high`.",
        r#"synth("saw").time(1/16).note(spreadinclusive(8, 24), 1);"#),
    pure("fill", &[number("value"), number("count"), number("pairs").repeated()], Gives::Ring, fill).doc(
        GROUP, "Each value, as many times as the count after it.",
        r#"synth("saw").time(1/16).note(fill(0, 6, 7, 2), 1);"#),
    pure("random", SPAN, Gives::Ring, random).seeded().within(Length::Count).doc(
        GROUP, "Whole numbers from `low` to below `high`, the same until the seed changes. One bound is `high`; none is 12.",
        r#"synth("pluck").time(1/8).note(random(8, 12), 2);"#),
    pure("euclid", &[number("steps"), number("hits"), number("rotation").optional()], Gives::Ring, euclid)
        .within(Length::Count).doc(
        GROUP, "A rhythm with its hits spread as evenly as they can be.",
        r#"sample("kick").time(1/16).beat(euclid(16, 5));"#),
    pure("hex", &[Param::new("digits", Takes::Text)], Gives::Ring, hex).doc(
        GROUP, "A rhythm of four steps for each hexadecimal digit.",
        r#"sample("hat").time(1/16).beat(hex("a9c3"));"#),
    pure("shuffle", &[ITEMS], Gives::Items, shuffle).seeded().within(Length::First).aliases(&["scramble"]).doc(
        GROUP, "The ring in a random order, the same until the seed changes.",
        r#"synth("saw").time(1/8).note(shuffle([0, 3, 7, 10, 12]), 1);"#),
    pure("reverse", &[ITEMS], Gives::Items, reverse)
        .within(Length::First).aliases(&["mirror"]).doc(
        GROUP, "The ring backwards.",
        r#"synth("saw").time(1/8).note(reverse([0, 3, 7, 12]), 1);"#),
    pure("invert", &[NUMBERS, number("low").optional(), number("high").optional()], Gives::Ring, invert)
        .within(Length::First).aliases(&["flip"]).doc(
        GROUP, "The ring upside down: within its own range, around one value, or between two.",
        r#"synth("saw").time(1/8).note(invert([0, 3, 7, 12]), 1);"#),
    pure("rotate", &[ITEMS, number("steps").optional()], Gives::Items, rotate).within(Length::First).aliases(&["turn"]).doc(
        GROUP, "The ring moved later by some steps, or earlier if they are negative.",
        r#"synth("saw").time(1/8).note(rotate([0, 3, 7, 12], beats / 4), 1);"#),
    pure("duplicate", &[ITEMS, number("times").optional()], Gives::Items, duplicate).doc(
        GROUP, "The whole ring several times over; twice if not told.",
        r#"synth("saw").time(1/8).note(duplicate([0, 7], 3) + [12, 10], 1);"#),
    pure("clone", &[NUMBERS, Param::ring("offsets", "").repeated()], Gives::Ring, clone).doc(
        GROUP, "A copy of the ring for each offset, with that offset added.",
        r#"synth("saw").time(1/16).note(clone([0, 5, 9, 12], 0, 0, -5, 7), 1);"#),
    pure("palindrome", &[ITEMS, number("no_doubles").optional()], Gives::Items, palindrome).doc(
        GROUP, "The ring and then its reverse. With `no_doubles` the two ends are not repeated.",
        r#"synth("saw").time(1/16).note(palindrome([0, 3, 7, 12]), 1);"#),
    JOIN,
    pure("unique", &[ITEMS], Gives::Items, unique).within(Length::First).aliases(&["thin"]).doc(
        GROUP, "The first of each value.",
        r#"synth("saw").time(1/8).note(unique([5, 7, 5, 0, 12, 7]), 1);"#),
    pure("merge", MORE_NUMBERS, Gives::Ring, |call| sum(call, |ring, index| ring.get(index))).within(Length::All).doc(
        GROUP, "The sum of rings, step by step. A shorter ring is padded with zeros.",
        r#"sample("hat").time(1/16).beat(merge(euclid(16, 5), [0, 0, 1]));"#),
    pure("add", MORE_NUMBERS, Gives::Ring, |call| sum(call, |ring, index| ring.get(index.checked_rem(ring.len())?)))
        .within(Length::All).doc(
        GROUP, "The sum of rings, step by step. A shorter ring cycles.",
        r#"synth("saw").time(1/16).note(add([0, 3, 7, 10], [0, 12]), 1);"#),
    pure("lace", MORE_ITEMS, Gives::Items, lace).within(Length::All).doc(
        GROUP, "One value from each ring in turn, until all are used up.",
        r#"synth("saw").time(1/16).note(lace([0, 0, 0], [7, 10, 12]), 1);"#),
    pure("repeat", &[ITEMS, Param::ring("times", "")], Gives::Items, repeat).doc(
        GROUP, "Each value several times. A ring of counts cycles.",
        r#"synth("saw").time(1/16).note(repeat([0, 3, 7], [4, 2]), 1);"#),
];

/// The bounds after a count, in order, and whether they were given from high to low.
fn bounds(call: &Call, default_high: f64) -> (f64, f64, bool) {
    let (from, to) = match call.count() {
        3 => (call.number(1), call.number(2)),
        _ => (0.0, call.number_or(1, default_high)),
    };
    (from.min(to), from.max(to), from > to)
}

fn spread(call: &mut Call, inclusive: bool) -> Outcome {
    let length = count(call.number(0))?;
    let (low, high, falling) = bounds(call, length as f64);
    let gaps = length.saturating_sub(inclusive.into()).max(1) as f64;
    let steps = (0..length).map(|step| if falling { length - 1 - step } else { step });
    call.give(steps.map(|step| whole(low + step as f64 * (high - low) / gaps)))
}

fn fill(call: &mut Call) -> Outcome {
    if !call.count().is_multiple_of(2) {
        return Err("each value needs a count after it".into());
    }
    for pair in (0..call.count()).step_by(2) {
        call.give(std::iter::repeat_n(call.number(pair), count(call.number(pair + 1))?))?;
    }
    Ok(0.0)
}

fn random(call: &mut Call) -> Outcome {
    let (low, high, _) = bounds(call, 12.0);
    for _ in 0..count(call.number(0))? {
        let value = call.stream.between(low, high).floor();
        call.push(value)?;
    }
    Ok(0.0)
}

fn euclid(call: &mut Call) -> Outcome {
    let steps = count(call.number(0))?;
    let hits = (whole(call.number(1)) as usize).min(steps);
    let rotation = whole(call.number(2));
    call.give((0..steps).map(|step| f64::from((step + steps - wrap(rotation, steps)) * hits % steps < hits)))
}

fn hex(call: &mut Call) -> Outcome {
    let digits = call.text(0);
    call.charge(digits.len());
    for digit in digits.trim_start_matches("0x").chars().filter(|digit| !digit.is_whitespace()) {
        let bits = digit.to_digit(16).ok_or("the digits are 0 to 9 and a to f")?;
        call.give([8, 4, 2, 1].map(|bit| f64::from(bits & bit != 0)))?;
    }
    Ok(0.0)
}

/// Fisher and Yates's shuffle. Like `random`, it draws once for each element.
fn shuffle(call: &mut Call) -> Outcome {
    call.give(call.items(0).iter().copied())?;
    for last in (0..call.out.values.len()).rev() {
        call.out.values.swap(last, call.stream.below(last + 1));
    }
    Ok(0.0)
}

fn reverse(call: &mut Call) -> Outcome {
    let ring = call.items(0);
    call.out.origin = call.origin(0).map(|origin| origin.starting_at(ring.len().saturating_sub(1), ring.len(), true));
    call.give(ring.iter().rev().copied())
}

fn invert(call: &mut Call) -> Outcome {
    call.out.origin = call.origin(0);
    let ring = call.items(0).iter().copied();
    let ends = match call.count() {
        1 => ring.clone().fold(f64::INFINITY, f64::min) + ring.clone().fold(f64::NEG_INFINITY, f64::max),
        _ => call.number(1) + call.number_or(2, call.number(1)),
    };
    call.give(ring.map(|value| ends - value))
}

fn rotate(call: &mut Call) -> Outcome {
    let ring = call.items(0);
    let (front, back) = ring.split_at(ring.len() - wrap(whole(call.number(1)), ring.len().max(1)));
    call.out.origin = call.origin(0).map(|origin| origin.starting_at(front.len(), ring.len(), false));
    call.give(back.iter().chain(front).copied())
}

fn duplicate(call: &mut Call) -> Outcome {
    call.out.origin = call.origin(0);
    let ring = call.items(0);
    call.give(ring.iter().cycle().take(ring.len() * count(call.number_or(1, 2.0))?).copied())
}

fn clone(call: &mut Call) -> Outcome {
    call.out.origin = call.origin(0);
    let ring = call.items(0);
    if call.count() == 1 {
        return call.give(ring.iter().copied());
    }
    for argument in 1..call.count() {
        for offset in call.ring(argument) {
            call.give(ring.iter().map(|value| value + offset))?;
        }
    }
    Ok(0.0)
}

fn palindrome(call: &mut Call) -> Outcome {
    let ring = call.items(0);
    let back = match ring {
        _ if call.number(1) == 0.0 => ring,
        [_, middle @ .., _] => middle,
        _ => &[],
    };
    call.give(ring.iter().chain(back.iter().rev()).copied())
}

pub(super) fn join(call: &mut Call) -> Outcome {
    (0..call.count()).try_fold(0.0, |_, argument| call.give(call.items(argument).iter().copied()))
}

fn unique(call: &mut Call) -> Outcome {
    for &value in call.items(0) {
        call.charge(call.out.values.len() / 4);
        if !call.out.values.contains(&value) {
            call.push(value)?;
        }
    }
    Ok(0.0)
}

/// The length of the longest argument. It charges for visiting every argument that many times.
fn longest(call: &mut Call) -> usize {
    let length = (0..call.count()).map(|argument| call.items(argument).len()).max().unwrap_or(0);
    call.charge(length * call.count());
    length
}

fn sum(call: &mut Call, element: fn(&[f64], usize) -> Option<&f64>) -> Outcome {
    let length = longest(call);
    let mut longest_rings = (0..call.count()).filter(|argument| call.items(*argument).len() == length);
    call.out.origin = longest_rings.find_map(|argument| call.origin(argument));
    for index in 0..length {
        call.push((0..call.count()).filter_map(|argument| element(call.items(argument), index)).sum())?;
    }
    Ok(0.0)
}

fn lace(call: &mut Call) -> Outcome {
    for index in 0..longest(call) {
        for argument in 0..call.count() {
            call.give(call.items(argument).get(index).copied())?;
        }
    }
    Ok(0.0)
}

fn repeat(call: &mut Call) -> Outcome {
    for (&value, &times) in call.items(0).iter().zip(call.ring(1).iter().cycle()) {
        call.give(std::iter::repeat_n(value, count(times)?))?;
    }
    Ok(0.0)
}
