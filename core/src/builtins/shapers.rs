//! The chained calls whose arguments are plain parameters of a sound. Their rows are in `sound/calls.rs`.

use super::voice::{VOICE, keep};
use super::{Need, Row};
use crate::script::Param as Arg;
use crate::sim::sequencer::Setting;
use crate::sound::{Param, voice_calls};

/// Every argument but the first is optional.
const fn arguments<const N: usize>(mut arguments: [Arg; N]) -> [Arg; N] {
    let mut index = 1;
    while index < N {
        arguments[index] = arguments[index].optional();
        index += 1;
    }
    arguments
}

macro_rules! rows {
    (
        $($call:literal $aliases:tt (
            $($(#[$note:meta])* $param:ident $name:literal $unit:literal = $default:expr, $low:expr, $high:expr);+
        ) $group:literal, $help:literal, $example:literal;)*
        @ $($others:tt)*
    ) => {
        pub(super) const ROWS: &[Row] = &[$(
            Row::method(VOICE, $call, &arguments([$(Arg::ring($name, $unit)),+]), |tick, call| {
                keep(tick, call, &[$(Setting::Param(Param::$param)),+])
            })
            .needs(&[Need::Params(&[$(Param::$param),+])])
            .doc($group, $help, $example)
            .aliases(&$aliases),
        )*];
    };
}

voice_calls!(rows);
