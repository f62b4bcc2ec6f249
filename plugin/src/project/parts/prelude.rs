//! Where a part's definitions go in its new scene.
//!
//! One that the scene has word for word is shared. One whose name the scene does not mention joins the prelude. Any other
//! goes into the agent's own snippet, whose names come first, so neither the part nor the scene changes its sound.

use std::collections::BTreeSet;

use super::needs;
use crate::source::{Statement, Symbol, mentions, statements};

pub struct Placed {
    /// For the end of the scene's prelude.
    pub prelude: String,
    /// The part's snippets, each with its own definitions in front.
    pub codes: Vec<String>,
    /// The names of those definitions.
    pub clashes: BTreeSet<String>,
    /// Built-ins that the part calls, and the scene's prelude defines anew.
    pub overridden: BTreeSet<String>,
}

/// `theirs` is the scene's prelude, and `mentioned` all the names in its code.
pub fn place(ours: &str, codes: &[String], theirs: &str, mentioned: &BTreeSet<Symbol<'_>>) -> Placed {
    let (ours, theirs) = (statements(ours), statements(theirs));
    let needs = Vec::from_iter(codes.iter().map(|code| needs::definitions(&ours, code)));
    let needed = BTreeSet::from_iter(needs.iter().flatten().copied());
    let is_shared = |index: usize| spellings(&ours, ours[index].symbol()) == spellings(&theirs, ours[index].symbol());
    let is_mentioned = |index: usize| ours[index].symbol().is_some_and(|symbol| mentioned.contains(&symbol));
    let clashing =
        BTreeSet::from_iter(needed.iter().copied().filter(|index| !is_shared(*index) && is_mentioned(*index)));
    // A definition counts among its own needs, and one that builds on a clashing one has to stay beside it.
    let is_own = |index: &usize| !needs::definitions(&ours, ours[*index].text).is_disjoint(&clashing);
    let own = BTreeSet::from_iter(needed.iter().copied().filter(|index| clashing.contains(index) || is_own(index)));

    let in_front =
        |(code, needs): (&String, &BTreeSet<usize>)| match join(needs.intersection(&own).map(|it| &ours[*it])) {
            definitions if definitions.is_empty() => code.clone(),
            definitions => format!("{definitions}\n{code}"),
        };
    let texts = || codes.iter().map(String::as_str).chain(needed.iter().map(|index| ours[*index].text));
    let defined = BTreeSet::from_iter(texts().flat_map(statements).filter_map(|statement| statement.symbol()));
    let called = BTreeSet::from_iter(texts().flat_map(mentions).filter(|it| it.is_function && !defined.contains(it)));
    let name = |symbol: Symbol<'_>| symbol.name.to_owned();
    Placed {
        prelude: join(needed.difference(&own).filter(|index| !is_shared(**index)).map(|index| &ours[*index])),
        codes: codes.iter().zip(&needs).map(in_front).collect(),
        clashes: clashing.iter().filter_map(|index| ours[*index].symbol()).map(name).collect(),
        overridden: theirs.iter().filter_map(Statement::symbol).filter(|it| called.contains(it)).map(name).collect(),
    }
}

/// A function may have several definitions, which differ in their parameters.
fn spellings<'a>(all: &[Statement<'a>], symbol: Option<Symbol<'_>>) -> Vec<&'a str> {
    let tokens = all.iter().filter(|statement| statement.symbol() == symbol).flat_map(|statement| &statement.tokens);
    tokens.copied().filter(|token| *token != ";").collect()
}

/// Each on lines of its own.
pub fn join<'a>(statements: impl Iterator<Item = &'a Statement<'a>>) -> String {
    let close = |statement: &Statement<'_>| match statement.tokens.last() {
        _ if statement.is_closed() => "",
        Some(last) if statement.text.ends_with(last) => ";",
        // A comment ends its line.
        _ => "\n;",
    };
    statements.flat_map(|statement| [statement.text, close(statement), "\n"]).collect()
}

pub fn append(prelude: &str, definitions: &str) -> String {
    let kept = prelude.trim_end();
    match statements(kept).last() {
        _ if definitions.is_empty() => prelude.to_owned(),
        _ if kept.is_empty() => definitions.to_owned(),
        Some(last) if !last.is_closed() && kept.ends_with(last.text) => {
            format!("{}{}\n{definitions}", &kept[..kept.len() - last.text.len()], join([last].into_iter()))
        }
        Some(last) if !last.is_closed() => format!("{kept}\n;\n{definitions}"),
        _ => format!("{kept}\n\n{definitions}"),
    }
}
