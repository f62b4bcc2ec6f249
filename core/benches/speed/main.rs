//! Wavefolk beside its peers, on one thread at 48 kHz in blocks of 128. Arguments choose parts by name, or name
//! scene files whose load is to be measured beside its estimate.

mod bounce;
mod chase;
mod crowd;
mod engine;
mod faust;
mod law;
mod load;
mod measure;
mod patterns;
mod random_scene;
mod room;
mod sampler;
mod script;
mod scsynth;
mod stems;
mod swarm;
mod synths;
mod terrain;

use measure::Outcome;

type Part = (&'static str, fn() -> Outcome);

const PARTS: &[Part] = &[
    // First, while there is no freed memory for it to reuse.
    ("growth", engine::growth),
    ("paths", law::paths),
    ("hearers", crowd::hearers),
    ("crowds", crowd::kinds),
    ("room", room::band),
    ("echoes", room::echoes),
    ("voices", engine::voices),
    ("snippets", script::snippets),
    ("compiling", script::compiling),
    ("patterns", patterns::patterns),
    ("synths", synths::synths),
    ("faust", faust::voices),
    ("edits", faust::edits),
    ("evenness", engine::evenness),
    ("default", engine::default_scene),
    ("stems", stems::stems),
    ("bounce", bounce::cores),
    ("chase", chase::chase),
    ("samples", terrain::samples),
    ("sampler", sampler::sampler),
    ("swarms", swarm::swarms),
    ("load", load::estimates),
    ("shedding", load::shedding),
    ("fitting", load::fitting),
];

fn main() -> Outcome {
    // Cargo adds `--bench`.
    let wanted = Vec::from_iter(std::env::args().skip(1).filter(|argument| !argument.starts_with("--")));
    measure::row("Work", "Wavefolk", "Peer", "Target");
    measure::row("---", "---", "---", "---");
    wanted.iter().filter(|name| name.ends_with(".toml")).try_for_each(|path| load::file(path))?;
    let chosen = PARTS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name));
    chosen.into_iter().try_for_each(|(_, part)| part())
}
