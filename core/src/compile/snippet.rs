//! Compiles one snippet, or finds that an earlier result still holds.

use super::functions::{self, Scope};
use super::names::resolve;
use super::needs::{Mentions, describes_voices};
use crate::builtins::{self, LIBRARY, Need};
use crate::problem::{Owner, Problem};
use crate::random::Random;
use crate::scene::{Code, Scene};
use crate::script::{self, Source};
use crate::sim::{Names, Snippet};
use crate::terrain::Terrain;

pub(super) fn source<'a>(scene: &'a Scene, code: &'a Code, name: &str) -> Source<'a> {
    let seed = Random::new(scene.seed);
    Source {
        code: &code.text,
        prelude: &scene.prelude.text,
        seed: seed.fork_text(name),
        prelude_seed: seed,
        formula: false,
    }
}

pub(super) fn problems(scene: &Scene, owner: &Owner, errors: Vec<script::Error>) -> Vec<Problem> {
    errors.into_iter().map(|error| scene.problem_in(owner, error.in_prelude, error.place, error.message)).collect()
}

pub(super) fn compile(
    source: Source,
    names: &mut Names,
    scene: &Scene,
    terrain: &Terrain,
    scope: &Scope<'_>,
) -> Result<Snippet, Vec<script::Error>> {
    let mut ask = |answers: &mut Vec<_>, domain: &'static str, name: &str| {
        let answer = resolve(names, scene, terrain, scope, domain, name);
        answers.push((domain, name.to_owned(), answer.as_ref().ok().copied()));
        answer
    };
    let (mut answers, mut further) = (Vec::new(), Vec::new());
    let mut program = script::compile(source, LIBRARY, &mut |domain, name| ask(&mut answers, domain, name))?;
    program.mark_descriptions(|row| builtins::row(row).is_some_and(describes_voices));
    let functions =
        functions::compile(source, scope, &program, &answers, &mut |domain, name| ask(&mut further, domain, name));
    let functions = functions.map_err(|error| vec![error])?;
    answers.append(&mut further);
    let finish = Mentions::of(&program).has(Need::Thread).then_some(builtins::play_thread as _);
    Ok(Snippet { program, finish, functions, answers })
}

/// Whether a snippet's names have the same numbers in another scene. If so they are entered, as compiling would.
pub(super) fn rejoins(
    snippet: &Snippet,
    names: &mut Names,
    scene: &Scene,
    terrain: &Terrain,
    scope: &Scope<'_>,
) -> bool {
    let mut trial = names.clone();
    let mut answers = snippet.answers.iter();
    let same =
        answers.all(|(domain, name, answer)| resolve(&mut trial, scene, terrain, scope, domain, name).ok() == *answer);
    if same {
        *names = trial;
    }
    same
}
