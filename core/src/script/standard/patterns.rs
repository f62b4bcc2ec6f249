//! The functions on patterns. Each writes a new pattern around copies of its arguments.

use super::row::{NUMBERS, Row, number, pure};
use crate::harmony::note_named;
use crate::notation::{self, Arithmetic, Atom, Branch, Excess, Pattern, Writer};
use crate::script::builtin::{Gives, Length, PureFn};
use crate::script::call::{Call, Outcome};
use crate::script::fault::Refusal;
use crate::script::param::{Param, Takes};
use crate::script::ring::Shape;

const GROUP: &str = "Patterns";
const BODY: Param = Param::new("pattern", Takes::Pattern);
const BODIES: &[Param] = &[BODY, Param::new("patterns", Takes::Pattern).repeated()];
const FACTOR: &[Param] = &[BODY, Param::ring("factor", "").or_pattern()];
const LENGTH: Param = Param::ring("length", "whole notes").or_pattern();
/// The steps that copying and measuring one number of a pattern costs.
const STEPS: usize = 8;

const fn function(name: &'static str, params: &'static [Param], code: PureFn) -> Row {
    pure(name, params, Gives::Pattern, code).within(Length::Packed)
}

/// `a + b` and the like, with the code of the [`Arithmetic`] as a third argument.
pub const COMBINE: Row = function("arithmetic", &[BODY, BODY, number("operator")], |call| {
    let arithmetic = Arithmetic::from_code(call.number(2));
    match call.pattern(0) {
        Some(_) => write(call, [0, 1], |out| out.close(0, Branch::Combine(arithmetic))),
        None => write(call, [1, 0], |out| out.close(0, Branch::CombineBack(arithmetic))),
    }
});

#[rustfmt::skip]
pub const ROWS: &[Row] = &[
    function("seq", &[Param::new("text", Takes::Pattern)], |call| write(call, [0], |_| Ok(()))).doc(
        GROUP, "A pattern in mini-notation, over one whole note. In a voice's calls a plain text is one too.",
        r#"x = seq("4 28 <10 22>");"#),
    function("fast", FACTOR, |call| wrap(call, Branch::Fast)).doc(
        GROUP, "The pattern so many times as fast.",
        r#"sample(seq("kick hat snare hat").fast(2));"#),
    function("slow", FACTOR, |call| wrap(call, Branch::Slow)).doc(
        GROUP, "The pattern so many times as slow.",
        r#"synth("saw").pitch(seq("c2 eb2 g2").slow(2));"#),
    function("rev", &[BODY], |call| wrap(call, Branch::Reverse)).doc(
        GROUP, "Each whole note of the pattern backwards.",
        r#"synth("saw").note(seq("0 3 [7 12]").rev(), 1);"#),
    function("late", &[BODY, LENGTH], |call| wrap(call, Branch::Late)).doc(
        GROUP, "The pattern later by a length, or earlier if that is negative.",
        r#"sample(seq("hat*4").late(1/8));"#),
    function("ply", &[BODY, Param::ring("times", "").or_pattern()], |call| wrap(call, Branch::Ply)).doc(
        GROUP, "Each step so many times within its own length.",
        r#"sample(seq("kick snare").ply("<1 2 3>"));"#),
    function("cat", BODIES, |call| {
        let count = call.count();
        write(call, 0..count, |out| out.alternate(0, count))
    }).doc(
        GROUP, "A whole note of each pattern in turn.",
        r#"sample(cat("kick*4", "kick(3,8)"));"#),
    function("stack", BODIES, |call| wrap(call, Branch::Stack)).doc(
        GROUP, "All the patterns at once.",
        r#"sample(stack("kick*4", "~ snare ~ snare"));"#),
    function("per", &[NUMBERS, LENGTH], |call| per(call, false)).doc(
        GROUP, "A ring as a pattern, in which each element lasts for a length.",
        r#"synth("saw").note(spread(5, 12).per(1/8), 1);"#),
    function("per", &[Param::new("names", Takes::Texts), LENGTH], |call| per(call, true)).doc(
        GROUP, "The same for a ring of names.",
        r#"sample(shuffle(["kick", "hat", "rim"]).per(1/8));"#),
];

/// Writes all the arguments as the children of a branch.
fn wrap(call: &mut Call, branch: Branch) -> Outcome {
    write(call, 0..call.count(), |out| out.close(0, branch))
}

/// Writes some arguments as patterns, and then what `close` makes of them.
fn write(
    call: &mut Call,
    arguments: impl IntoIterator<Item = usize>,
    close: impl FnOnce(&mut Writer) -> Result<(), Excess>,
) -> Outcome {
    build(call, |call, out| {
        arguments.into_iter().try_for_each(|index| argument(call, index, out))?;
        close(out)
    })
}

fn build(call: &mut Call, fill: impl FnOnce(&Call, &mut Writer) -> Result<(), Excess>) -> Outcome {
    // The buffer leaves the call for a moment, so that the arguments can be read while it is written.
    let mut buffer = std::mem::take(&mut call.out.values);
    let mut out = Writer::new(&mut buffer);
    let outcome = fill(call, &mut out).and_then(|()| out.finish());
    call.charge(STEPS * buffer.len());
    call.out.values = buffer;
    call.out.shape = Shape::Pattern;
    Ok(outcome.map(|()| 0.0)?)
}

/// A ring shares one whole note among its elements.
fn argument(call: &Call, index: usize, out: &mut Writer) -> Result<(), Excess> {
    let start = out.position();
    match (call.pattern(index), call.ring(index)) {
        (Some(pattern), _) => out.copy(pattern),
        (None, []) => out.copy(Pattern::default()),
        (None, [value]) => out.atom(Atom::number(*value)),
        (None, ring) => {
            ring.iter().try_for_each(|value| out.atom(Atom::number(*value)))?;
            out.sequence(start, ring.len())
        }
    }
}

fn per(call: &mut Call, has_texts: bool) -> Outcome {
    if let Some(length) = call.ring(1).iter().find(|length| **length <= 0.0) {
        return Err(Refusal::with("a length is above 0, such as 1/4 for a beat, not {}", *length));
    }
    build(call, |call, out| {
        for (index, &value) in call.ring(0).iter().enumerate() {
            let mark = call.mark(0, index);
            let Some(text) = call.texts.get(value as usize).filter(|_| has_texts) else {
                out.atom(Atom { mark, ..Atom::number(value) })?;
                continue;
            };
            let note = note_named(text);
            out.atom(Atom {
                value: note.or_else(|| notation::number(text)),
                named: note.is_some(),
                word: value as u16,
                mark,
            })?;
        }
        out.alternate(0, call.ring(0).len())?;
        argument(call, 1, out)?;
        out.close(0, Branch::Slow)
    })
}
