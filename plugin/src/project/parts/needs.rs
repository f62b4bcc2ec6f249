//! What an agent needs of its scene.

use std::collections::BTreeSet;

use wavefolk_core::compile::uses;
use wavefolk_core::problem::Owner;
use wavefolk_core::samples::paths::fold;

use crate::project::Playing;
use crate::source::{Statement, mentions, statements};

/// The agent, then those that it names and those that record what it plays, and so on. Any that the `target` already
/// has are left out: a bass that ducks under `kick` is to duck under the kick of its new scene.
pub fn members(source: &Playing, first: usize, target: Option<&Playing>) -> Result<Vec<usize>, String> {
    let agents = &source.scene.agents;
    let (mut members, mut next) = (vec![first], 0);
    while let Some(&member) = members.get(next) {
        let owner = Owner::Agent(agents[member].name.clone());
        let is_blocking = |whose: &Owner| *whose == owner || *whose == Owner::Prelude;
        if let Some(flaw) = source.flaws.iter().find(|flaw| flaw.snippet.as_ref().is_some_and(|it| is_blocking(&it.0)))
        {
            return Err(format!("the code of `{}` has an error ({})", agents[member].name, flaw.message));
        }
        let used = uses(&source.score, member);
        let is_there =
            |agent: &usize| target.is_some_and(|it| it.code(&Owner::Agent(agents[*agent].name.clone())).is_some());
        let records = |agent: &usize| used.plays.iter().any(|take| uses(&source.score, *agent).is_recorder_of(take));
        for other in
            used.agents.iter().copied().filter(|agent| !is_there(agent)).chain((0..agents.len()).filter(records))
        {
            if !members.contains(&other) {
                members.push(other);
            }
        }
        next += 1;
    }
    Ok(members)
}

/// Which statements of the prelude some code needs, directly or through others.
pub fn definitions(prelude: &[Statement<'_>], code: &str) -> BTreeSet<usize> {
    let own = statements(code);
    let is_hidden = |other: &Statement<'_>| {
        other.symbol().is_some_and(|symbol| symbol.is_function)
            && own
                .iter()
                .any(|own| own.symbol() == other.symbol() && own.parameters().len() == other.parameters().len())
    };
    let (mut needed, mut unread) = (BTreeSet::new(), vec![code]);
    while let Some(text) = unread.pop() {
        let mentioned = mentions(text);
        for (index, statement) in prelude.iter().enumerate() {
            if statement.symbol().is_some_and(|it| mentioned.contains(&it))
                && !is_hidden(statement)
                && needed.insert(index)
            {
                unread.push(statement.text);
            }
        }
    }
    needed
}

/// The name itself if it is free, or else with the next number that is: `bass`, `bass2`, `bass3`.
pub fn free_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    // A name that is all digits, as `808`, is no count.
    let stem = Some(name.trim_end_matches(|letter: char| letter.is_ascii_digit())).filter(|stem| !stem.is_empty());
    let (stem, number) =
        stem.map_or((format!("{name}_"), 1), |stem| (stem.into(), name[stem.len()..].parse().unwrap_or(1u32)));
    let numbered = (u64::from(number) + 1..).map(|number| format!("{stem}{number}"));
    std::iter::once(name.to_owned()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

/// Whether a scene has given this name to a key of `[samples]` or a take, or plays anything by it.
pub fn has_sound(scene: &Playing, name: &str) -> bool {
    let (name, score) = (fold(name), &scene.score);
    let starts_with_it = |sound: &&str| sound.split([':', '/']).next().is_some_and(|head| fold(head) == name);
    scene.scene.samples.iter().any(|source| fold(&source.name) == name)
        || score.takes().any(|take| take == name)
        || scene.takes().all().iter().any(|take| take.sample.name == name)
        || (0..scene.scene.agents.len()).any(|agent| uses(score, agent).sounds.keys().any(starts_with_it))
}
