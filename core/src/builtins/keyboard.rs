//! How the keys are played, what that does to a voice, and controllers for the host.

use super::voice::{FULL, VOICE, keep, settings};
use super::{Need, Row};
use crate::script::{Call, Gives, Outcome, Param as Arg, Refusal};
use crate::sim::TickContext;
use crate::sim::sequencer::Setting;
use crate::sim::world::{Finger, Keyboard};
use crate::sound::Param;

const GROUP: &str = "Host";
/// The numbers from here on are not controllers, but messages such as All Notes Off.
const MODES: f64 = 120.0;

pub(super) const ROWS: &[Row] = &[
    Row::getter("bend", Gives::Number, |tick, _| read(tick, Keyboard::bend_of)).needs(&[Need::Midi]).doc(
        GROUP,
        "The pitch wheel, from -1 to 1. A key's own bend adds 1 for 48 semitones.",
        "vx = 10 * bend;",
    ),
    Row::getter("key_bend", Gives::Number, |tick, _| {
        read(tick, |keyboard, finger| keyboard.touches().semitones(&keyboard.touch(finger), None))
    })
    .needs(&[Need::Midi])
    .doc(
        GROUP,
        "The semitones by which this copy's key is bent, or else the latest key.",
        "hatch_on_keys();\nif key {\n    synth(\"saw\").pitch(key + key_bend);\n    if velocity == 0 { die(); }\n}",
    ),
    Row::getter("pressure", Gives::Number, |tick, _| read(tick, |keyboard, finger| keyboard.touch(finger).pressure))
        .needs(&[Need::Midi])
        .doc(
            GROUP,
            "How hard this copy's key is pressed, or else the hardest key or channel, from 0 to 1.",
            "synth(\"saw\").keys().lowpass(400 + 4000 * pressure);",
        ),
    Row::getter("timbre", Gives::Number, |tick, _| read(tick, |keyboard, finger| keyboard.touch(finger).timbre))
        .needs(&[Need::Midi])
        .doc(
            GROUP,
            "Controller 74, or the brightness, of this copy's key or else the latest key, from 0 to 1. It starts at 0.5.",
            "synth(\"fm\").keys().fm(2, 6 * timbre);",
        ),
    // Its need does the work.
    Row::function("mpe", &[], Gives::Nothing, |_, _| Ok(0.0)).needs(&[Need::Mpe, Need::Midi]).doc(
        GROUP,
        "Wherever this stands, the scene takes channels 2 to 16 as MPE, for a controller or a host that does not say so.",
        "mpe();\nsynth(\"saw\").keys().pressure(0.8).timbre(6);",
    ),
    Row::method(VOICE, "mono", &[Arg::number("glide_ms", "ms").optional()], |tick, call| {
        let glide = if call.count() == 0 { 0.0 } else { call.number(0) };
        settings(tick, call)?.set(Setting::Param(Param::Mono), &[glide], None).then_some(0.0).ok_or(FULL.into())
    })
    .needs(&[Need::Params(&[Param::Mono, Param::Glide]), Need::Numbers(1)])
    .doc(
        "When",
        "With `.keys`: plays the latest key alone. Keys that overlap are tied, and slide in this time.",
        "synth(\"saw\").keys().mono(60).lowpass(900, 0.6);",
    ),
    Row::method(VOICE, "cc", &[Arg::number("number", "0 to 119"), Arg::ring("value", "0 to 1")], send_controller).doc(
        "Effects",
        "Sends a controller to the host on the channel of `.midi`: with each hit, or else whenever it changes.",
        "synth(\"sine\").time(1/8).midi(1).cc(74, [0.2, 0.9]).cc(10, x / w);",
    ),
];

fn read(tick: &mut TickContext, value: impl Fn(&Keyboard, Finger) -> f32) -> Outcome {
    let finger = tick.state().finger;
    Ok(value(&tick.world.keyboard, finger).into())
}

/// A later call for the same controller takes the earlier one's place.
fn send_controller(tick: &mut TickContext, call: &mut Call<'_>) -> Outcome {
    let number = call.number(0);
    if !(0.0..MODES).contains(&number) {
        return Err(Refusal::with("`.cc` sends the controllers 0 to 119, not {}", number));
    }
    let settings = settings(tick, call)?;
    let is_for_it = |index: &u8| settings.number(Setting::Controller(*index)).is_none_or(|it| it as u8 == number as u8);
    let index = (0..Setting::CONTROLLERS).find(is_for_it);
    let index = index.ok_or(Refusal::with("one voice sends {} controllers at most", Setting::CONTROLLERS.into()))?;
    keep(tick, call, &[Setting::Controller(index), Setting::ControllerValue(index)])
}
