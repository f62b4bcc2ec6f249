//! A compiled snippet that later scores can reuse, so that a run costs only what was edited.

use super::names::Names;
use crate::builtins::{LIBRARY, TickContext};
use crate::scene::Scene;
use crate::script::{self, Program, Source};
use crate::terrain::Terrain;

pub(crate) struct Snippet {
    pub program: Program<TickContext>,
    /// Each name that the compiler asked about, with its domain and the number that it was given.
    answers: Vec<(&'static str, String, Option<f64>)>,
}

impl Snippet {
    pub fn compile(
        source: Source,
        names: &mut Names,
        scene: &Scene,
        terrain: &Terrain,
    ) -> Result<Self, Vec<script::Error>> {
        let mut answers = Vec::new();
        let program = script::compile(source, LIBRARY, &mut |domain, name| {
            let answer = names.resolve(scene, terrain, domain, name);
            answers.push((domain, name.to_owned(), answer.as_ref().ok().copied()));
            answer
        })?;
        Ok(Self { program, answers })
    }

    /// Whether its names have the same numbers in another scene. If so they are entered, as compiling would.
    pub fn rejoins(&self, names: &mut Names, scene: &Scene, terrain: &Terrain) -> bool {
        let mut trial = names.clone();
        let same = self
            .answers
            .iter()
            .all(|(domain, name, answer)| trial.resolve(scene, terrain, domain, name).ok() == *answer);
        if same {
            *names = trial;
        }
        same
    }
}
