//! The kinds of name that built-ins take as texts. The compiler turns each name into a number.

use super::written::WRITTEN;
use crate::scene::{Choice, Edges, Scale};
use crate::sound::{KIT, Role, SYNTHS};

pub(crate) const SYNTH: &str = "synth";
pub(crate) const EFFECT: &str = "fx";
/// An agent or a sample that is passed to a written function, and those that such a function reads.
pub(crate) const ARGUMENT: &str = "argument";
pub(crate) const OUTPUT: &str = "output";
pub(crate) const READ: &str = "read";
pub(crate) const SAMPLE: &str = "sample";
pub(crate) const TAKE: &str = "record";
pub(crate) const EDGES: &str = "edges";
pub(crate) const AGENT: &str = "agent";
pub(crate) const MESSAGE: &str = "message";
pub(crate) const PROGRAM: &str = "program";
pub(crate) const PROSE: &str = "prose";
pub(crate) const CHORD: &str = "chords";
pub(crate) const SCALE: &str = "scale";
pub(crate) const LFO: &str = "lfo";

/// The shape of an `lfo`.
#[derive(Clone, Copy)]
pub(super) enum Wave {
    Sine,
    Triangle,
    Ramp,
    Fall,
    Square,
    Random,
    Drift,
}

pub(super) const WAVES: [(&str, Wave); 8] = [
    ("sine", Wave::Sine),
    ("triangle", Wave::Triangle),
    ("ramp", Wave::Ramp),
    ("saw", Wave::Ramp),
    ("fall", Wave::Fall),
    ("square", Wave::Square),
    ("random", Wave::Random),
    ("drift", Wave::Drift),
];

/// The fixed names that a function takes as its first argument.
pub fn names(function: &str) -> Vec<&'static str> {
    let written = |role| WRITTEN.iter().filter(move |info| info.role == role).map(|info| info.name);
    match function {
        SYNTH => SYNTHS.iter().map(|synth| synth.name).chain(written(Role::Synth)).collect(),
        EFFECT => written(Role::Effect).collect(),
        SAMPLE => KIT.iter().map(|drum| drum.name).collect(),
        EDGES => Edges::ALL.iter().map(|(name, _)| *name).collect(),
        SCALE => Scale::names().collect(),
        LFO => WAVES.iter().map(|(name, _)| *name).collect(),
        _ => Vec::new(),
    }
}
