//! Turns the names in a snippet into numbers, once, while it is compiled.

use std::collections::HashSet;

use super::functions::Scope;
use super::samples;
use crate::betablocker::{interpret, translate};
use crate::builtins::WrittenInfo;
use crate::builtins::names::{
    AGENT, ARGUMENT, CHORD, EFFECT, LFO, MESSAGE, OUTPUT, PROGRAM, PROSE, READ, SAMPLE, SCALE, SYNTH, TAKE, names,
};
use crate::harmony::Chord;
use crate::problem::nearest;
use crate::samples::Take;
use crate::scene::{Scale, Scene};
use crate::script::WORLD;
use crate::sim::Names;
use crate::sim::sequencer::drum_code;
use crate::sound::{KIT, Role, function_number, name_code};
use crate::terrain::Terrain;

/// The names that Strudel and Tidal have for our drums and synths.
const FOREIGN: &[(&str, &str)] = &[
    ("bd", "kick"),
    ("sd", "snare"),
    ("sn", "snare"),
    ("hh", "hat"),
    ("ch", "hat"),
    ("oh", "openhat"),
    ("cp", "clap"),
    ("rs", "rim"),
    ("lt", "tom"),
    ("mt", "tom"),
    ("ht", "tom"),
    ("tri", "triangle"),
    ("white", "noise"),
];

/// The number of a name within its domain. A name that the scene makes up is entered in `known_names`.
pub fn resolve(
    known_names: &mut Names,
    scene: &Scene,
    terrain: &Terrain,
    functions: &Scope<'_>,
    domain: &str,
    name: &str,
) -> Result<f64, String> {
    let fixed = names(domain);
    let among_fixed = fixed.iter().position(|known| known.eq_ignore_ascii_case(name)).map(|index| index as f64);
    let role = if domain == SYNTH { Role::Synth } else { Role::Effect };
    let agents = || scene.agents.iter().map(|agent| agent.name.as_str());
    match domain {
        WORLD => Ok(intern(&mut known_names.shared, name)),
        MESSAGE => Ok(intern(&mut known_names.messages, name)),
        PROGRAM | PROSE => {
            let program = if domain == PROSE { Ok(translate(name)) } else { interpret(name) };
            known_names.programs.push(program.map_err(|problem| format!("in this program, {}", problem.message))?);
            Ok((known_names.programs.len() - 1) as f64)
        }
        AGENT => {
            let agents = agents().chain(["listener"]);
            let found = agents.clone().position(|known| known == name);
            found.map(|index| index as f64).ok_or_else(|| unknown("agent", name, agents.collect()))
        }
        TAKE => samples::take(known_names, name).map(|number| number as f64),
        SAMPLE if samples::is_take(known_names, name) => {
            samples::take(known_names, name).map(|number| (Take::FIRST + number) as f64)
        }
        SAMPLE => {
            let library = &known_names.library;
            samples::find(terrain, library, name).ok_or_else(|| {
                unknown("sample", name, samples::known(terrain, library)) + samples::excuse(library).as_str()
            })
        }
        CHORD => name.parse().map(Chord::code),
        SCALE => name.parse().map(Scale::code),
        LFO => among_fixed.ok_or_else(|| unknown("wave", name, fixed)),
        SYNTH | EFFECT if functions.named(role, name).next().is_some() => Ok(function_number(name) as f64),
        SYNTH | EFFECT if let Some(info) = WrittenInfo::named(role, name) => Ok(function_number(info.name) as f64),
        SYNTH if KIT.iter().any(|drum| drum.name == name) => Err(format!("{name:?} is a drum: write sample({name:?})")),
        SYNTH | EFFECT => among_fixed.ok_or_else(|| {
            let kind = if domain == SYNTH { "synth" } else { "effect" };
            unknown(kind, name, functions.names(role).chain(fixed).collect())
        }),
        OUTPUT => {
            let found = agents().position(|known| known == name);
            found.map(|index| index as f64).ok_or_else(|| unknown("agent", name, agents().collect()))
        }
        READ if samples::is_take(known_names, name) => Err(format!("{name:?} is a take, which only `sample` can play")),
        // The kit comes first among the samples that a function can read.
        READ => resolve(known_names, scene, terrain, functions, SAMPLE, name)
            .map(|number| if number < 0.0 { drum_code(number) } else { KIT.len() as f64 + number }),
        ARGUMENT => {
            let library = &known_names.library;
            let exists = agents().any(|known| known == name) || samples::find(terrain, library, name).is_some();
            let known = || agents().chain(samples::known(terrain, library)).collect();
            exists.then(|| name_code(name).into()).ok_or_else(|| unknown("agent or sample", name, known()))
        }
        _ => among_fixed.ok_or_else(|| unknown("kind of edge", name, fixed)),
    }
}

fn intern(names: &mut Vec<String>, name: &str) -> f64 {
    let index = names.iter().position(|known| known == name).unwrap_or_else(|| {
        names.push(name.to_owned());
        names.len() - 1
    });
    index as f64
}

fn unknown(kind: &str, name: &str, mut known: Vec<&str>) -> String {
    const LISTED: usize = 16;
    // Samples in two folders can share a name.
    let mut seen = HashSet::new();
    known.retain(|known| seen.insert(*known));
    let prefix = || known.iter().copied().find(|known| name.to_lowercase().starts_with(known));
    let ours = FOREIGN.iter().find(|(theirs, ours)| name.split(':').next() == Some(theirs) && known.contains(ours));
    let hint = match ours.map(|(_, ours)| *ours).or_else(|| nearest(name, known.iter().copied())).or_else(prefix) {
        Some(near) => format!("did you mean {near:?}?"),
        None if known.len() > LISTED => format!("there are {} and more", known[..LISTED].join(", ")),
        None => format!("there are {}", known.join(", ")),
    };
    format!("there is no {kind} named {name:?}: {hint}")
}

#[cfg(test)]
mod tests {
    use super::unknown;

    #[test]
    fn a_name_that_two_samples_share_is_offered_once() {
        let message = unknown("sample", "zzzzzz", vec!["thud", "kick", "thud"]);
        assert_eq!(message, "there is no sample named \"zzzzzz\": there are thud, kick");
    }
}
