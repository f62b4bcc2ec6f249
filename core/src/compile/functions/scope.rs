//! Which function a name in `synth` or `.fx` means.

use crate::builtins::WrittenInfo;
use crate::script::{Outline, outline};
use crate::sound::{Role, Source};

/// One `fn` of the user's.
pub struct Own<'a> {
    pub outline: &'a Outline<'a>,
    pub in_prelude: bool,
}

/// The user's functions that one snippet can see.
pub struct Scope<'a> {
    snippet: Vec<Outline<'a>>,
    prelude: &'a [Outline<'a>],
}

/// Whether `synth` or `.fx` would run this function if it were given its name.
///
/// Old snippets have functions of the tick that are named after built-in synths, as `fn saw()`, so only one whose
/// second parameter is `gate` takes over such a name. Nor does `fn chorus()`, a part of a song, hide that effect.
pub fn can_play(function: &Outline<'_>, role: Role) -> bool {
    let could_be_meant = !function.starts_voices() && function.params.len() >= role.leading().len();
    match role {
        Role::Synth if Source::synth(&function.name.to_lowercase()).is_some() => {
            could_be_meant && function.params[1].trim_start_matches('_') == "gate"
        }
        _ => could_be_meant || WrittenInfo::named(role, function.name).is_none(),
    }
}

/// Whether a function looks like a synth, or like an effect, and so is worth offering as one.
pub fn playable(function: &Outline<'_>, role: Role) -> bool {
    let is_synth = function.params.first() == Some(&"freq") || function.params.get(1) == Some(&"gate");
    let fits = if role == Role::Synth { is_synth } else { !is_synth && !function.params.is_empty() };
    fits && !function.starts_voices() && can_play(function, role)
}

impl<'a> Scope<'a> {
    pub fn new(code: &'a str, prelude: &'a [Outline<'a>]) -> Self {
        Self { snippet: outline(code), prelude }
    }

    fn all(&self) -> impl Iterator<Item = Own<'_>> {
        let snippet = self.snippet.iter().map(|outline| Own { outline, in_prelude: false });
        snippet.chain(self.prelude.iter().map(|outline| Own { outline, in_prelude: true }))
    }

    /// The functions that a name can mean, which differ in their parameters. The snippet's come first.
    pub fn named(&self, role: Role, name: &str) -> impl Iterator<Item = Own<'_>> {
        self.all().filter(move |own| own.outline.name == name && can_play(own.outline, role))
    }

    /// The names to suggest for one that is unknown.
    pub fn names(&self, role: Role) -> impl Iterator<Item = &str> {
        self.all().filter(move |own| playable(own.outline, role)).map(|own| own.outline.name)
    }
}
