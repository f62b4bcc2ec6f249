//! Rhai's array functions, as far as they can be real-time, and the code behind the operators on rings.

use super::rings;
use super::row::{ITEMS, NUMBERS, Row, count, number, pure};
use crate::script::builtin::{Gives, Length};
use crate::script::call::{Call, Outcome};
use crate::script::number::{equal, whole, wrap};
use crate::script::param::{Param, Takes};
use crate::script::ring::Shape;

const GROUP: &str = "Arrays";
const EDITED: Param = Param::new("ring", Takes::Edited);
const ITEM: Param = Param::new("value", Takes::Item);

/// `[a, b]`
pub const LITERAL: Row = pure("[...]", &[ITEM.repeated()], Gives::Items, rings::join).within(Length::All);

/// `a == b`
pub const SAME: Row = pure("==", &[ITEMS, ITEMS], Gives::Number, |call| {
    // A `mem` that was never set is both 0 and [].
    let same = |a: &[f64], b: &[f64]| a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| equal(a, b));
    Ok(f64::from(same(call.ring(0), call.ring(1)) || same(call.items(0), call.items(1))))
});

/// `if ring`
pub const TRUTH: Row = pure("if", &[ITEMS], Gives::Number, |call| {
    let is_ring = call.held(0).is_some_and(|ring| ring.shape == Shape::Ring);
    Ok(f64::from(call.ring(0).first().is_some_and(|&first| is_ring || first != 0.0)))
});

/// `a += b`, which pushes or appends as in Rhai, unless `a` is a number just now.
pub const APPEND: Row = pure("+=", &[EDITED, ITEMS], Gives::Nothing, |call| {
    let (Shape::Number, &[held]) = (call.out.shape, &call.out.values[..]) else { return append(call) };
    call.out.clear();
    call.out.shape = call.held(1).map_or(Shape::Number, |ring| ring.shape);
    call.give(call.ring(1).iter().map(|value| held + value))
});

pub const LENGTH: Row = pure("len", &[ITEMS], Gives::Number, |call| Ok(call.items(0).len() as f64)).doc(
    GROUP,
    "How many elements a ring has.",
    "print([0, 3, 7].len);",
);

pub const RANGE: Row = pure("range", &[number("from"), number("to"), number("step").optional()], Gives::Ring, range)
    .doc(GROUP, "The numbers from `from`, stopping short of `to`.", "for k in range(12, 0, -3) { print(k); }");

/// `for k in range(from, to, step)`
pub const TURNS: Row = pure("range", RANGE.doc.params, Gives::Number, turns);

#[rustfmt::skip]
pub const ROWS: &[Row] = &[
    LENGTH,
    RANGE,
    pure("is_empty", &[ITEMS], Gives::Number, |call| Ok(call.items(0).is_empty().into()))
        .doc(GROUP, "Whether a ring has no elements.", "print(keys.is_empty);"),
    pure("contains", &[ITEMS, ITEM], Gives::Number, |call| Ok(position(call).is_some().into()))
        .doc(GROUP, "Whether a ring holds a value: the same as `value in ring`.", "print([0, 3, 7].contains(t % 12));"),
    pure("index_of", &[ITEMS, ITEM], Gives::Number, |call| Ok(position(call).map_or(-1.0, |index| index as f64)))
        .doc(GROUP, "Where a value first is in a ring, or -1.", "print([0, 3, 7].index_of(7));"),
    pure("get", &[ITEMS, number("index")], Gives::Item, |call| {
        let ring = call.ring(0);
        Ok(ring.get(wrap(call.number(1), ring.len().max(1))).copied().unwrap_or(0.0))
    })
    .doc(GROUP, "The same as `ring[index]`.", "print([0, 3, 7].get(t));"),
    pure("sum", &[NUMBERS], Gives::Number, |call| Ok(call.ring(0).iter().fold(0.0, |sum, value| sum + value)))
        .doc(GROUP, "All the elements added up.", "print(euclid(16, 5).sum());"),
    pure("min", &[NUMBERS], Gives::Number, |call| Ok(call.ring(0).iter().copied().reduce(f64::min).unwrap_or(0.0)))
        .doc(GROUP, "The smallest element, or 0 if there is none.", "print(keys.min());"),
    pure("max", &[NUMBERS], Gives::Number, |call| Ok(call.ring(0).iter().copied().reduce(f64::max).unwrap_or(0.0)))
        .doc(GROUP, "The largest element, or 0 if there is none.", "print(keys.max());"),
    pure("extract", &[ITEMS, number("start"), number("count").optional()], Gives::Items, extract).within(Length::First)
        .doc(GROUP, "A stretch of a ring. A negative start counts from the end.", "print([0, 3, 7, 12].extract(1, 2));"),
    pure("sort", &[NUMBERS], Gives::Ring, sort).within(Length::First)
        .doc(GROUP, "The ring from low to high.", "print([7, 0, 3].sort());"),
    pure("dedup", &[ITEMS], Gives::Items, dedup).within(Length::First)
        .doc(GROUP, "The ring without values that repeat the one before.", "print([0, 0, 3, 0].dedup());"),
    pure("push", &[EDITED, ITEM], Gives::Nothing, append)
        .doc(GROUP, "Adds a value at the end.", "if mem.path.len < 8 { mem.path.push(x); }"),
    pure("append", &[EDITED, Param::new("other", Takes::Items)], Gives::Nothing, append)
        .doc(GROUP, "Adds another ring at the end.", "let r = [0, 3]; r.append([7, 12]); print(r);"),
    pure("insert", &[EDITED, number("index"), ITEM], Gives::Nothing, insert)
        .doc(GROUP, "Adds a value before an index, or at the end if the index is past it.", "let r = [0, 7]; r.insert(1, 3); print(r);"),
    pure("set", &[EDITED, number("index"), ITEM], Gives::Nothing, |call| {
        call.out.set(call.number(1), call.number(2)).map(|()| 0.0)
    })
    .doc(GROUP, "The same as `ring[index] = value`.", "let r = [0, 3]; r.set(1, 4); print(r);"),
    pure("pop", &[EDITED], Gives::Item, |call| Ok(call.out.edit().pop().unwrap_or(0.0)))
        .doc(GROUP, "Takes off the last element and gives it, or 0.", "let r = [0, 3, 7]; print(r.pop());"),
    pure("shift", &[EDITED], Gives::Item, |call| remove(call, 0.0))
        .doc(GROUP, "Takes off the first element and gives it, or 0.", "let r = [0, 3, 7]; print(r.shift());"),
    pure("remove", &[EDITED, number("index")], Gives::Item, |call| remove(call, call.number(1)))
        .doc(GROUP, "Takes out the element at an index and gives it, or 0.", "let r = [0, 3, 7]; print(r.remove(1));"),
    pure("clear", &[EDITED], Gives::Nothing, |call| keep(call, 0, false))
        .doc(GROUP, "Takes out every element.", "let r = [0, 3, 7]; r.clear(); print(r);"),
    pure("truncate", &[EDITED, number("count")], Gives::Nothing, |call| keep(call, call.number(1) as usize, false))
        .doc(GROUP, "Keeps only the first elements.", "let r = [0, 3, 7]; r.truncate(2); print(r);"),
    pure("chop", &[EDITED, number("count")], Gives::Nothing, |call| keep(call, call.number(1) as usize, true))
        .doc(GROUP, "Keeps only the last elements.", "mem.path.push(x); mem.path.chop(8);"),
    pure("pad", &[EDITED, number("count"), ITEM], Gives::Nothing, |call| {
        let missing = count(call.number(1))?.saturating_sub(call.out.edit().len());
        call.give(std::iter::repeat_n(call.number(2), missing))
    })
    .doc(GROUP, "Adds a value at the end until the ring is this long.", "mem.steps.pad(16, 0); mem.steps[t] = p;"),
];

/// How many numbers a range has. One that is a rounding error short of the end is not among them.
fn turns(call: &mut Call) -> Outcome {
    match call.number_or(2, 1.0) {
        0.0 => Err("the step cannot be 0".into()),
        step => Ok(-whole((call.number(0) - call.number(1)) / step)),
    }
}

fn range(call: &mut Call) -> Outcome {
    let (from, step, length) = (call.number(0), call.number_or(2, 1.0), count(turns(call)?)?);
    call.give((0..length).map(|index| from + index as f64 * step))
}

fn position(call: &Call) -> Option<usize> {
    call.items(0).iter().position(|&value| equal(value, call.number(1)))
}

/// An index that counts from the end if it is negative, and stops at either end.
fn clamped(index: f64, length: usize) -> usize {
    ((if index < 0.0 { index + length as f64 } else { index }) as usize).min(length)
}

fn extract(call: &mut Call) -> Outcome {
    let ring = call.items(0);
    let rest = &ring[clamped(call.number(1), ring.len())..];
    call.give(rest.iter().copied().take(call.number_or(2, f64::MAX) as usize))
}

fn sort(call: &mut Call) -> Outcome {
    call.give(call.items(0).iter().copied())?;
    call.charge(call.items(0).len() * 8);
    call.out.values.sort_unstable_by(f64::total_cmp);
    Ok(0.0)
}

fn dedup(call: &mut Call) -> Outcome {
    call.give(call.items(0).chunk_by(|a, b| a == b).map(|run| run[0]))
}

fn append(call: &mut Call) -> Outcome {
    call.out.edit();
    call.give(call.items(1).iter().copied())
}

fn insert(call: &mut Call) -> Outcome {
    let length = call.out.edit().len();
    call.push(call.number(2))?;
    call.charge(length);
    let index = clamped(call.number(1), length);
    call.out.values[index..].rotate_right(1);
    Ok(0.0)
}

fn remove(call: &mut Call, index: f64) -> Outcome {
    let length = call.out.edit().len();
    call.charge(length);
    Ok(if length == 0 { 0.0 } else { call.out.values.remove(wrap(index, length)) })
}

fn keep(call: &mut Call, count: usize, from_end: bool) -> Outcome {
    let ring = call.out.edit();
    let length = ring.len();
    if from_end {
        ring.drain(..length.saturating_sub(count));
    }
    ring.truncate(count);
    call.charge(length);
    Ok(0.0)
}
