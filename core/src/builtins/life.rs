//! Copies: how many there are, and how they are born and die.

use super::Need;
use super::Row;
use crate::point::Point;
use crate::script::Gives;
use crate::sim::Life;
use crate::sim::slot;
use crate::sim::world::Body;

const GROUP: &str = "Copies";
const SPARKS: &str = "if i == 0 && chance(0.05) { hatch(); }\nif i > 0 {\n    if age == 0 { turn(rand(0, 360)); }\n    \
    walk(8);\n    synth(\"sine\").note(i, 3).gain(0.2);\n    if age > 1 { die(); }\n}";
const KEYS: &str = "hatch_on_keys();\nif key {\n    walk(6);\n    synth(\"saw\").pitch(key).gain(velocity);\n    \
    if velocity == 0 { die(); }\n}";

pub(super) const ROWS: &[Row] = &[
    Row::slot("i", slot::I).doc(GROUP, "Which copy this is, from 0.", "synth(\"sine\").freq(110 * (i + 1));"),
    Row::slot("n", slot::N).doc(GROUP, "How many copies of this agent are alive.", "x = w * (i + 0.5) / n;"),
    Row::getter("age", Gives::Number, |tick, _| Ok(tick.state().age.unwrap_or_default().0))
        .needs(&[Need::Foreseeable])
        .doc(GROUP, "Seconds since this copy's first tick.", SPARKS),
    Row::function("hatch", &[], Gives::Number, |tick, call| {
        call.charge(tick.ranges[tick.agent].copies.len());
        let Some(child) = tick.free_copy(tick.agent) else { return Ok(0.0) };
        if tick.replaying {
            return Ok(1.0);
        }
        let parent = tick.state().body;
        let mut body = Body::new(tick.place(call), parent.heading, parent.edges);
        body.velocity = Point::new(call.vars()[slot::VX], call.vars()[slot::VY]);
        body.climb = parent.climb;
        let child = &mut tick.copies[child].state;
        (child.life, child.body) = (Life::Hatching(tick.me), body);
        Ok(1.0)
    })
    .needs(&[Need::Pool, Need::Agent])
    .doc(
        GROUP,
        "Starts a new copy here, with this velocity and an empty `mem`. False when the pool is used up.",
        SPARKS,
    ),
    Row::function("die", &[], Gives::Nothing, |tick, _| {
        tick.state().life = Life::Dying;
        Ok(0.0)
    })
    .needs(&[Need::Agent])
    .doc(GROUP, "Ends this copy after this tick. Its sound rings out.", SPARKS),
    // Its need does the work: a key must hatch a copy even when none is alive to ask for it.
    Row::function("hatch_on_keys", &[], Gives::Nothing, |_, _| Ok(0.0))
        .needs(&[Need::Pool, Need::HatchOnKeys, Need::Midi, Need::Agent])
        .doc(GROUP, "Wherever this stands in the snippet, each MIDI note hatches a copy.", KEYS),
    Row::getter("key", Gives::Number, |tick, _| Ok(tick.state().key.into())).doc(
        GROUP,
        "The MIDI note that hatched this copy, or 0.",
        KEYS,
    ),
    Row::getter("velocity", Gives::Number, |tick, _| Ok(tick.state().velocity.into())).doc(
        GROUP,
        "That note's velocity, from 0 to 1, and 0 once neither its key nor the pedal holds it.",
        KEYS,
    ),
];
