//! What a name in the code stands for: a built-in, a unit, a written synth or effect, or a function of the user's.

use std::ops::Range;

use wavefolk_core::builtins::{docs, unit_docs, written_docs};
use wavefolk_core::compile::can_play;
use wavefolk_core::script::{Doc, Form, Outline, outline};
use wavefolk_core::sound::Role;

use crate::editor::text::word_at;

/// The variables of a function that runs for every sample, which have no row.
pub const PER_SAMPLE: [(&str, &str); 2] = [
    ("state", "`state.NAME` starts at 0, and lasts from sample to sample, for each note and each call."),
    ("sample_rate", "The samples in a second."),
];

/// What there is to say about a name.
#[derive(Clone)]
pub struct Topic {
    pub name: String,
    pub signature: String,
    pub help: String,
    /// Its row, unless it is the user's own.
    pub doc: Option<&'static Doc>,
}

impl Topic {
    pub fn of(doc: &'static Doc) -> Self {
        Self { name: doc.name.into(), signature: doc.signature(), help: doc.help.into(), doc: Some(doc) }
    }

    /// A function of the user's, as it is called, or as it is played in some role.
    pub fn own(function: &Outline<'_>, role: Option<Role>) -> Self {
        let signature = match role {
            Some(role) => {
                let params = function.params.iter().skip(role.leading().len()).map(|param| format!(", {param}"));
                format!("{}({:?}{})", call_of(role), function.name, String::from_iter(params))
            }
            None => format!("{}({})", function.name, function.params.join(", ")),
        };
        let help = if function.comment.is_empty() { "A function of yours." } else { &function.comment };
        Self { name: function.name.into(), signature, help: help.into(), doc: None }
    }
}

fn call_of(role: Role) -> &'static str {
    if role == Role::Synth { "synth" } else { ".fx" }
}

/// What a call with this name plays its first argument as.
pub fn role_of(call: &str) -> Option<Role> {
    [Role::Synth, Role::Effect].into_iter().find(|role| call_of(*role).trim_start_matches('.') == call)
}

/// The same for the text that opens at `quote`, if that is the first argument of a call.
pub fn role_at(text: &str, quote: usize) -> Option<Role> {
    let call = text[..quote].trim_end().strip_suffix('(')?;
    role_of(&call[word_at(call, call.len())])
}

/// The functions that a snippet can see, its own first.
pub fn functions<'a>(text: &'a str, prelude: &'a str) -> impl Iterator<Item = Outline<'a>> {
    [text, prelude].into_iter().flat_map(outline)
}

/// The bytes of the functions that may run for every sample.
pub fn per_sample_bytes(text: &str) -> impl Iterator<Item = Range<usize>> {
    outline(text).into_iter().filter(|function| !function.starts_voices()).map(|function| function.bytes)
}

/// The row of a built-in written synth or effect.
pub fn written(role: Role, name: &str) -> Option<&'static Doc> {
    written_docs().iter().find(|doc| doc.name == name && doc.form == Form::Named(call_of(role)))
}

/// What `synth` or `.fx` plays when it is given this name, if that is a written function.
pub fn played(role: Role, name: &str, text: &str, prelude: &str) -> Option<Topic> {
    let own = functions(text, prelude).find(|function| function.name == name && can_play(function, role));
    own.map(|function| Topic::own(&function, Some(role))).or_else(|| written(role, name).map(Topic::of))
}

/// What the name at `word` can be, the likeliest first.
pub fn look_up(text: &str, word: Range<usize>, prelude: &str) -> Vec<Topic> {
    let name = &text[word.clone()];
    let is_named = |doc: &Doc, name: &str| doc.names().any(|known| known == name);
    let after_dot = text[..word.start].ends_with('.');
    if after_dot {
        let whole = &text[word_at(text, word.start - 1).start..word.end];
        let found = Vec::from_iter(docs().filter(|doc| is_named(doc, whole)).map(Topic::of));
        if !found.is_empty() {
            return found;
        }
    }
    let own =
        functions(text, prelude).filter(|function| function.name == name).map(|function| Topic::own(&function, None));
    let mut rows = Vec::from_iter(docs().filter(|doc| is_named(doc, name)));
    let unit = unit_docs().iter().find(|doc| doc.name == name);
    let mut variable = None;
    if per_sample_bytes(text).any(|bytes| bytes.contains(&word.start)) {
        rows.splice(..0, unit);
        variable = PER_SAMPLE.iter().find(|(known, _)| *known == name);
    } else if rows.is_empty() {
        rows.extend(unit);
    }
    if rows.iter().any(|doc| doc.receiver().is_some() == after_dot) {
        rows.retain(|doc| doc.receiver().is_some() == after_dot);
    }
    let variable =
        variable.map(|&(name, help)| Topic { name: name.into(), signature: name.into(), help: help.into(), doc: None });
    own.chain(variable).chain(rows.into_iter().map(Topic::of)).collect()
}
