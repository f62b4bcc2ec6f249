//! Turns the names in a snippet into numbers, once, while it is compiled.

use std::collections::HashSet;

use crate::betablocker::{Program, interpret, translate};
use crate::problem::nearest;
use crate::scene::{Choice, Edges, Scene};
use crate::script::WORLD;
use crate::sim::sequencer::drum_code;
use crate::sound::{KIT, SYNTHS};
use crate::terrain::Terrain;

pub(crate) const SYNTH: &str = "synth";
pub(crate) const SAMPLE: &str = "sample";
pub(crate) const EDGES: &str = "edges";
pub(crate) const AGENT: &str = "agent";
pub(crate) const MESSAGE: &str = "message";
pub(crate) const PROGRAM: &str = "program";
pub(crate) const PROSE: &str = "prose";

/// The fixed names that a function takes as its first argument.
pub fn names(function: &str) -> Vec<&'static str> {
    match function {
        SYNTH => SYNTHS.iter().map(|synth| synth.name).collect(),
        SAMPLE => KIT.iter().map(|drum| drum.name).collect(),
        EDGES => Edges::ALL.iter().map(|(name, _)| *name).collect(),
        _ => Vec::new(),
    }
}

/// The names that a scene's snippets make up, in the order of their numbers.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// Of `world.NAME`.
    pub shared: Vec<String>,
    pub messages: Vec<String>,
    pub programs: Vec<Program>,
}

impl Names {
    pub fn resolve(&mut self, scene: &Scene, terrain: &Terrain, domain: &str, name: &str) -> Result<f64, String> {
        let fixed = names(domain);
        let among_fixed = fixed.iter().position(|known| known.eq_ignore_ascii_case(name)).map(|index| index as f64);
        match domain {
            WORLD => Ok(intern(&mut self.shared, name)),
            MESSAGE => Ok(intern(&mut self.messages, name)),
            PROGRAM | PROSE => {
                let program = if domain == PROSE { Ok(translate(name)) } else { interpret(name) };
                self.programs.push(program.map_err(|problem| format!("in this program, {}", problem.message))?);
                Ok((self.programs.len() - 1) as f64)
            }
            AGENT => {
                let agents = scene.agents.iter().map(|agent| agent.name.as_str()).chain(["listener"]);
                let found = agents.clone().position(|known| known == name);
                found.map(|index| index as f64).ok_or_else(|| unknown("agent", name, agents.collect()))
            }
            SAMPLE => terrain.find(name).map(|index| index as f64).or(among_fixed.map(drum_code)).ok_or_else(|| {
                let stems = terrain.samples().iter().map(|sample| stem(&sample.name));
                unknown("sample", name, fixed.iter().copied().chain(stems).collect())
            }),
            SYNTH if KIT.iter().any(|drum| drum.name == name) => {
                Err(format!("{name:?} is a drum: write sample({name:?})"))
            }
            SYNTH => among_fixed.ok_or_else(|| unknown("synth", name, fixed)),
            _ => among_fixed.ok_or_else(|| unknown("kind of edge", name, fixed)),
        }
    }
}

fn intern(names: &mut Vec<String>, name: &str) -> f64 {
    let index = names.iter().position(|known| known == name).unwrap_or_else(|| {
        names.push(name.to_owned());
        names.len() - 1
    });
    index as f64
}

fn stem(path: &str) -> &str {
    let file = path.rsplit('/').next().unwrap_or(path);
    file.rsplit_once('.').map_or(file, |(stem, _)| stem)
}

fn unknown(kind: &str, name: &str, mut known: Vec<&str>) -> String {
    const LISTED: usize = 16;
    // Samples in two folders can share a name.
    let mut seen = HashSet::new();
    known.retain(|known| seen.insert(*known));
    let prefix = || known.iter().copied().find(|known| name.to_lowercase().starts_with(known));
    let hint = match nearest(name, known.iter().copied()).or_else(prefix) {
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
