//! Rings that grow from rules or from the seed: the generators that Mercury's paper names as its next steps.

use super::row::{ITEMS, NUMBERS, Row, count, number, pure};
use crate::limits::RING;
use crate::script::builtin::{Gives, Length};
use crate::script::call::{Call, Outcome};
use crate::script::fault::Refusal;
use crate::script::number::{whole, wrap};
use crate::script::param::{Param, Takes};

const GROUP: &str = "Generators";
/// A game of life starts again after so many generations, so that a late bar costs no more than an early one.
const GENERATIONS: usize = 64;
/// The most rewritings of an L-system.
const REWRITINGS: usize = 32;

#[rustfmt::skip]
pub const ROWS: &[Row] = &[
    pure("markov", &[ITEMS, number("count")], Gives::Items, markov).seeded().within(Length::SecondCount).doc(
        GROUP, "A new ring in which each value follows the last as often as it does in this one.",
        r#"synth("pluck").time(1/8).note(markov([0, 3, 0, 7, 3, 10, 7, 12], 32), 2);"#),
    pure("drunk", &[number("count"), number("step").optional(), number("low").optional(), number("high").optional()],
        Gives::Ring, drunk).seeded().within(Length::Count).doc(
        GROUP, "A walk of whole numbers that moves by up to `step` (1), between `low` (0) and `high` (12).",
        r#"synth("saw").time(1/16).degree(drunk(32, 2, 0, 14), 1);"#),
    pure("attractor", &[number("count"), number("low").optional(), number("high").optional()], Gives::Ring, attractor)
        .seeded().within(Length::Count).doc(
        GROUP, "A path round the two wings of Lorenz's attractor, between `low` (0) and `high` (12).",
        r#"synth("triangle").time(1/16).note(attractor(64, 0, 24), 1);"#),
    pure("lsystem", &[Param::new("axiom", Takes::Text), Param::new("rules", Takes::Text), number("generations")],
        Gives::Ring, lsystem).doc(
        GROUP, "Rewrites each symbol by its rule, so many times. Symbols 0 to 9 are those numbers, and a to z 10 to 35.",
        r#"synth("pluck").time(1/16).note(lsystem("0", "0=07 7=c0", 5), 2);"#),
    pure("life", &[NUMBERS, number("generation"), number("width").optional()], Gives::Ring, life).within(Length::First).doc(
        GROUP, "Conway's game of life on a ring, laid out in rows that wrap. It starts again every 64 generations.",
        r#"sample("rim").time(1/16).beat(life(hex("4020e00000000000"), beats / 4));"#),
];

/// It draws once for each element. The ring wraps, so every value has a next one.
fn markov(call: &mut Call) -> Outcome {
    let ring = call.items(0);
    let Some(&(mut value)) = ring.first() else { return Ok(0.0) };
    for _ in 0..count(call.number(1))? {
        call.push(value)?;
        call.charge(ring.len());
        let mut places = (0..ring.len()).filter(|place| ring[*place] == value);
        let chosen = places.nth(call.stream.below(places.clone().count())).unwrap_or(0);
        value = ring[(chosen + 1) % ring.len()];
    }
    Ok(0.0)
}

/// The bounds from an argument on, in order.
fn bounds(call: &Call, first: usize) -> (f64, f64) {
    let (from, to) = (call.number(first), call.number_or(first + 1, 12.0));
    (from.min(to), from.max(to))
}

fn drunk(call: &mut Call) -> Outcome {
    let (low, high) = bounds(call, 2);
    let step = whole(call.number_or(1, 1.0).abs());
    let mut value = whole((low + high) / 2.0).max(low);
    for _ in 0..count(call.number(0))? {
        call.push(value)?;
        value += call.stream.between(-step, step + 1.0).floor();
        // It turns round at a bound, and does not stick there.
        value = value.max(2.0 * low - value).min(2.0 * high - value).clamp(low, high);
    }
    Ok(0.0)
}

/// The x of Lorenz's system, with his constants (Lorenz, 1963), from a start that the seed picks.
fn attractor(call: &mut Call) -> Outcome {
    /// A turn round one wing then takes about eight elements.
    const STEPS_PER_ELEMENT: usize = 10;
    const TIME_STEP: f64 = 0.01;
    /// The attractor lies within this of 0.
    const REACH: f64 = 22.0;
    let (low, high) = bounds(call, 1);
    let length = count(call.number(0))?;
    // The start lies on a wing, so there is no run-up to skip.
    let mut point = [-8.0 + if length > 0 { call.stream.between(-4.0, 4.0) } else { 0.0 }, -2.0, 30.0];
    for _ in 0..length {
        for _ in 0..STEPS_PER_ELEMENT {
            let [x, y, z] = point;
            let velocity = [10.0 * (y - x), x * (28.0 - z) - y, x * y - 8.0 / 3.0 * z];
            point = std::array::from_fn(|axis| point[axis] + TIME_STEP * velocity[axis]);
        }
        call.charge(8 * STEPS_PER_ELEMENT);
        call.push(low + (high - low) * (0.5 + 0.5 * point[0] / REACH).clamp(0.0, 1.0))?;
    }
    Ok(0.0)
}

/// It keeps the first 1,024 symbols of each generation, which are all that the next one's first 1,024 depend on.
fn lsystem(call: &mut Call) -> Outcome {
    const FORM: &str = "write rules such as \"0=01 1=0\", with the symbols 0 to 9 and a to z";
    let symbol = |character: char| character.to_digit(36).map(|digit| digit as u8).ok_or(Refusal::from(FORM));
    call.charge(call.text(0).len() + call.text(1).len());
    let mut rules = [None; 36];
    for rule in call.text(1).split([' ', ',', ';', '\n']).filter(|rule| !rule.is_empty()) {
        let (from, to) = rule.split_once('=').filter(|(from, to)| from.len() == 1 && !to.is_empty()).ok_or(FORM)?;
        to.chars().try_for_each(|character| symbol(character).map(drop))?;
        rules[usize::from(symbol(from.chars().next().unwrap_or(' '))?)] = Some(to);
    }
    let (mut word, mut length) = ([0; RING], 0);
    for character in call.text(0).chars().filter(|character| *character != ' ').take(RING) {
        word[length] = symbol(character)?;
        length += 1;
    }
    let generations = whole(call.number(2)) as usize;
    if generations > REWRITINGS {
        return Err(Refusal::with("the limit is 32 generations, not {}", generations as f64));
    }
    for _ in 0..generations {
        let before = word;
        let rewritten = before[..length].iter().flat_map(|&old| {
            let rule = rules[usize::from(old)];
            rule.unwrap_or_default().chars().filter_map(|new| symbol(new).ok()).chain(rule.is_none().then_some(old))
        });
        length = word.iter_mut().zip(rewritten).map(|(place, new)| *place = new).count();
        call.charge(4 * length + RING / 16);
    }
    call.give(word[..length].iter().map(|symbol| f64::from(*symbol)))
}

fn life(call: &mut Call) -> Outcome {
    let start = call.items(0);
    let length = start.len();
    let squarest = (1..=length).find(|width| width * width >= length && length.is_multiple_of(*width)).unwrap_or(1);
    let width = count(call.number_or(2, squarest as f64))?;
    if width == 0 || !length.is_multiple_of(width) {
        return Err(Refusal::with("the width must divide the ring's length of {}", length as f64));
    }
    let mut cells = [0u8; RING];
    cells.iter_mut().zip(start).for_each(|(cell, value)| *cell = u8::from(*value > 0.0));
    for _ in 0..wrap(call.number(1), GENERATIONS) {
        // The sum of each cell with its left and right neighbours serves the three rows that touch it.
        let mut threes = [0u8; RING];
        for (sums, row) in threes.chunks_mut(width).zip(cells[..length].chunks(width)) {
            for (x, sum) in sums.iter_mut().enumerate().take(width) {
                *sum = row[x.checked_sub(1).unwrap_or(width - 1)] + row[x] + row.get(x + 1).unwrap_or(&row[0]);
            }
        }
        for (index, cell) in cells[..length].iter_mut().enumerate() {
            let above = index.checked_sub(width).unwrap_or_else(|| index + length - width);
            let below = if index + width < length { index + width } else { index + width - length };
            let neighbours = threes[above] + threes[index] + threes[below] - *cell;
            *cell = u8::from(neighbours == 3 || neighbours == 2 && *cell == 1);
        }
        call.charge(3 * length + RING / 16);
    }
    call.give(cells[..length].iter().map(|cell| f64::from(*cell)))
}
