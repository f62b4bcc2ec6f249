//! The table of built-ins as the manual's reference page.

use super::{all_docs, names};
use crate::script::{Doc, Form};

const INTRODUCTION: &str = "\
# Reference

Everything that a snippet can name. [The language](language.md) has the rules behind it.

A `?` marks an argument that can be left out, and `...` one that can repeat. A function also works as a method of its
first argument: `reverse(ring)` is `ring.reverse()`.

<!-- Written by `cargo xtask docs` from the table of built-ins. Edit the table, not this page. -->
";

/// The text of `docs/reference.md`.
pub fn reference() -> String {
    let mut groups: Vec<&str> = Vec::new();
    for doc in all_docs() {
        if !groups.contains(&doc.group) {
            groups.push(doc.group);
        }
    }
    let links = groups.iter().map(|group| format!("[{group}](#{})", group.to_lowercase().replace(' ', "-")));
    let mut page = format!("{INTRODUCTION}\n{}\n", Vec::from_iter(links).join(" · "));
    for group in groups {
        page += &format!("\n## {group}\n\n| Name | What it does | Example |\n|---|---|---|\n");
        page.extend(all_docs().filter(|doc| doc.group == group).map(row));
    }
    page
}

fn row(doc: &Doc) -> String {
    let code = |text: &str| format!("`{text}`");
    let mut help = doc.help.to_owned();
    if doc.form == (Form::Variable { writable: true }) {
        help += " It can be set.";
    }
    let units = doc.params.iter().filter(|param| !param.unit.is_empty());
    let mut note = |label: &str, items: Vec<String>| {
        if !items.is_empty() {
            help += &format!("<br>{label}{}.", items.join(", "));
        }
    };
    note("", units.map(|param| format!("`{}`: {}", param.name, param.unit)).collect());
    let takes_name = doc.params.first().is_some_and(|param| param.name == "name");
    note("Names: ", names(doc.name).into_iter().filter(|_| takes_name).map(code).collect());
    note("Also called ", doc.aliases.iter().copied().map(code).collect());
    let example = Vec::from_iter(doc.example.lines().map(|line| code(line.trim()))).join("<br>");
    format!("| {} |\n", [code(&doc.signature()), help, example].map(|cell| cell.replace('|', "\\|")).join(" | "))
}
