//! The kinds of name that built-ins take as texts. The compiler turns each name into a number.

use crate::scene::{Choice, Edges};
use crate::sound::{KIT, SYNTHS};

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
