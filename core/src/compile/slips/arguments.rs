//! Slips that show in the arguments of one call.

use super::findings::{Findings, short, values};
use crate::builtins::{self, Need};
use crate::limits::CHORD;
use crate::script::{Program, Usage};
use crate::sim::TickContext;
use crate::sound::Param;

/// True if a rhythm is among them, which then explains why its voice is silent.
pub fn check(program: &Program<TickContext>, findings: &mut Findings) -> bool {
    let mut has_bad_rhythm = false;
    for call in program.usages() {
        let message = match (call.name, values(call, 0), values(call, 1)) {
            ("euclid", Some(&[steps]), Some(&[hits])) => euclid(steps, hits).inspect(|_| has_bad_rhythm = true),
            ("between", Some(&[from]), Some(&[to])) if to <= from => Some(format!(
                "`between({from}, {to})` is never true: it takes the first bar, and the bar after the last"
            )),
            ("curve", Some(points), _) => builtins::curve_points(points).err().map(String::from),
            ("chord", Some(notes), _) if notes.len() > CHORD && !call.arguments[0].is_pattern => {
                Some(format!("a chord has {CHORD} notes at most, so only the first of these {} sound", notes.len()))
            }
            ("cc", _, Some(all)) if let Some(value) = all.iter().find(|value| **value > 1.0) => Some(format!(
                "`.cc` takes a value from 0 to 1, so {0} is sent as 127: did you mean `{0}/127`?",
                short(*value)
            )),
            _ => None,
        };
        if let Some(message) = message {
            findings.at_call(call, message);
        }
        check_ranges(call, findings);
    }
    has_bad_rhythm
}

fn euclid(steps: f64, hits: f64) -> Option<String> {
    if hits < 0.0 {
        Some(format!(
            "`euclid({steps}, {hits})` has no hits. To play the gaps of that rhythm, write `({hits},{steps})` in a pattern, \
             as in `sample(\"hat({hits},{steps})\")`"
        ))
    } else if hits > steps && steps > 0.0 {
        Some(format!(
            "`euclid` takes the steps first, so every step here is a hit: did you mean `euclid({hits}, {steps})`?"
        ))
    } else {
        None
    }
}

/// The parameters of a sound that the arguments of a call are for.
fn params(call: &Usage) -> &'static [Param] {
    let needs = call.row.and_then(builtins::row).map_or(&[][..], |row| row.needs);
    needs.iter().find_map(|need| if let Need::Params(params) = need { Some(*params) } else { None }).unwrap_or(&[])
}

fn check_ranges(call: &Usage, findings: &mut Findings) {
    let Some(row) = call.row.and_then(builtins::row) else { return };
    for ((param, argument), written) in params(call).iter().zip(&call.arguments).zip(row.doc.params) {
        let Some(&value) = argument.values.iter().flatten().find(|value| param.legal(**value) != **value as f32) else {
            continue;
        };
        let message = if *param == Param::Gain && value < 0.0 {
            let linear = short(10f64.powf(value / 20.0));
            format!("a negative gain is silent: `.gain` is linear, so for {} dB write {linear}", short(value))
        } else {
            let legal = short(param.legal(value).into());
            format!("`{}` of `.{}` cannot be {}, and is cut to {legal}", written.name, call.name, short(value))
        };
        findings.at_argument(argument, message);
    }
}
