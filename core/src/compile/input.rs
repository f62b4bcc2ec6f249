//! What a score makes of the host's input.

use super::air::unchecked_air;
use crate::limits;
use crate::protocol::ReverbSettings;
use crate::scene::LawKind;
use crate::script::Usage;
use crate::sim::Score;
use crate::sound::{KINDS, Param, Source};
use crate::units::Seconds;

/// A tail has ended when it has fallen by this much.
const FALL_DB: f64 = 120.0;
/// The longest decay that a reverb takes, in seconds to fall by 60 dB.
const LONGEST_REVERB: f64 = 60.0;
/// Delays follow the host's tempo, which is taken to be at least this.
const SLOWEST_TEMPO: f64 = 40.0;
/// The slowest that sound gets, as a share of the scene's speed: `Sound Speed` at its least, in a prism's lowest band.
const SLOWEST_SOUND: f64 = 1.0 / 8.0;
/// Seconds for filters to ring out.
const RINGING: f64 = 1.0;

/// Whether it can tell the input's channels apart.
pub fn reads_channels(score: &Score) -> bool {
    let mut players = score.plans().iter().filter(|plan| plan.input.is_some());
    players.any(|plan| plan.needs.params.contains(Param::InputChannel) || plan.needs.params.contains(Param::Width))
}

/// The longest that it can sound after the input has ended, with any macros. `None` if it can sound by itself, or has
/// feedback with no known bound.
pub fn tail(score: &Score) -> Option<Seconds> {
    let scene = score.scene();
    let mut longest: f64 = 0.0;
    for (agent, plan) in score.plans().iter().enumerate() {
        let input = plan.input.and_then(Source::kind);
        let usages = score.program(agent).usages();
        let calls = |name| usages.iter().filter(move |usage| usage.name == name);
        if (0..KINDS).any(|kind| plan.needs.kinds[kind] && Some(kind) != input) || calls("fx").next().is_some() {
            return None;
        }
        let echoes = calls("delay").try_fold(0.0, |longest: f64, call| Some(longest.max(delay_seconds(call)?)))?;
        let decay = |call| largest(call, 1, ReverbSettings::default().seconds.into()).unwrap_or(LONGEST_REVERB);
        let reverb = calls("reverb").map(decay).fold(0.0, f64::max).min(LONGEST_REVERB);
        longest = longest.max(echoes + reverb * FALL_DB / 60.0);
    }
    let reach = if scene.law.kind == LawKind::Flat { 0.0 } else { unchecked_air(score, score.setup(48_000.0)).reach };
    let travel = (reach / (scene.law.speed * SLOWEST_SOUND)).min(limits::TRAVEL_SECONDS);
    Some(Seconds(RINGING + travel + room_seconds(score)? + longest))
}

/// How long a room rings, by Sabine's formula, which never gives less than the true time. `None` if it loses nothing.
fn room_seconds(score: &Score) -> Option<f64> {
    let scene = score.scene();
    let Some(room) = scene.room else { return Some(0.0) };
    let (floor, height) = (score.terrain().field().size() * scene.world.cell, room.floor + room.ceiling);
    let (volume, surface) = (floor.x * floor.y * height, 2.0 * (floor.x * floor.y + (floor.x + floor.y) * height));
    let absorption = room.absorption.into_iter().fold(1.0, f64::min);
    // Sound meets a surface every 4V/S metres on average, and each time loses this many decibels at the least.
    let loss = 10.0 * std::f64::consts::LOG10_E * absorption;
    (loss > 0.0).then(|| FALL_DB / loss * 4.0 * volume / surface / (scene.law.speed * SLOWEST_SOUND))
}

fn delay_seconds(call: &Usage) -> Option<f64> {
    let argument = |index, param: Param| Some(f64::from(param.legal(largest(call, index, param.default_value())?)));
    let repeats = 1.0 + FALL_DB / (-20.0 * argument(1, Param::DelayFeedback)?.log10());
    Some(repeats * argument(0, Param::DelayLength)? * 240.0 / SLOWEST_TEMPO)
}

/// The largest value of an argument, if the compiler knows them all.
fn largest(call: &Usage, index: usize, default: f64) -> Option<f64> {
    call.arguments.get(index).map_or(Some(default), |known| known.values.as_ref()?.iter().copied().reduce(f64::max))
}
