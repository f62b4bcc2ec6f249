//! Tells the functions that run for every sample from those of a tick. They have a compiler of their own.

use std::collections::{HashMap, HashSet};

use crate::patch::UNITS;
use crate::script::syntax::outline;

/// The variables that a tick does not have.
const VARIABLES: [&str; 2] = ["state", "sample_rate"];

fn is_unit(name: &str) -> bool {
    UNITS.iter().any(|unit| unit.name == name)
}

/// The names of the functions in these texts that take `gate` or `sound`, or use a unit or `state`, and of those
/// that call them.
pub fn functions(texts: [&str; 2]) -> HashSet<&str> {
    let all = Vec::from_iter(texts.into_iter().flat_map(outline).filter(|function| !function.starts_voices()));
    let mut callers: HashMap<&str, Vec<&str>> = HashMap::new();
    let mut waiting = Vec::new();
    for function in &all {
        function.calls.iter().for_each(|call| callers.entry(call).or_default().push(function.name));
        let is_played = function.params.first() == Some(&"sound") || function.params.get(1) == Some(&"gate");
        if is_played
            || function.calls.iter().any(|call| is_unit(call))
            || function.reads.iter().any(|name| VARIABLES.contains(name))
        {
            waiting.push(function.name);
        }
    }
    let mut found = HashSet::new();
    while let Some(name) = waiting.pop() {
        found.insert(name);
        waiting.extend(callers.remove(name).unwrap_or_default());
    }
    found
}

/// What to say when a tick uses a name that only such a function has.
pub fn advice(name: &str) -> Option<String> {
    (is_unit(name) || VARIABLES.contains(&name)).then(|| {
        format!(
            "`{name}` is for a `fn` that runs for every sample: play that with `synth(\"name\")` or `.fx(\"name\")`"
        )
    })
}
