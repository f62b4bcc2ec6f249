//! `.fx`, which puts a voice through a written effect.

use super::voice::{ARGUMENTS, VOICE, keep_arguments, settings, store};
use super::{Need, Row, names};
use crate::limits::EFFECTS;
use crate::script::{Param as Arg, Refusal, Takes};
use crate::sim::sequencer::Setting;

pub(super) const ROWS: &[Row] = &[Row::method(
    VOICE,
    "fx",
    &[Arg::new("name", Takes::Names(names::EFFECT)), ARGUMENTS],
    |tick, call| {
        let settings = settings(tick, call)?;
        let effects = settings.count(|setting| matches!(setting, Setting::Effect(_)));
        if effects == EFFECTS {
            return Err(Refusal::with("one voice has {} effects at most", EFFECTS as f64));
        }
        call.charge(8 + call.ring(0).len());
        store(settings, Setting::Effect(effects as u8), call, 0)?;
        keep_arguments(settings, call)
    },
)
.needs(&[Need::Function])
.doc(
    "Effects",
    "A built-in effect, or a `fn` of yours that gets `sound` and then these arguments for every sample. Effects run \
         in the order written, after all the other calls.",
    "fn smooth(sound, k) { state.y += k * (sound - state.y); state.y }\n\
         synth(\"saw\").fx(\"smooth\", 0.1).fx(\"chorus\");",
)];
