//! The manual is true: its code compiles, and its reference is the table of built-ins.

use std::fs;
use std::path::{Path, PathBuf};

use wavefolk_core::builtins;
use wavefolk_core::engine::Score;

use crate::rig::{assert_none, problems};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

/// The code that the README and the pages under docs/ fence as a language, each with its file and line.
fn fenced(language: &str) -> Vec<(String, String)> {
    let pages = [root().to_owned(), root().join("docs")].map(|folder| fs::read_dir(folder).unwrap());
    let pages = pages.into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut blocks = Vec::new();
    for page in pages.filter(|path: &PathBuf| path.extension().is_some_and(|extension| extension == "md")) {
        let text = read(&page);
        let mut lines = text.lines().map(str::trim_start).zip(1..);
        while let Some((_, line)) = lines.find(|(text, _)| text.strip_prefix("```") == Some(language)) {
            let code = lines.by_ref().map(|(text, _)| text).take_while(|text| *text != "```");
            blocks.push((format!("{}:{line}", page.display()), Vec::from_iter(code).join("\n")));
        }
    }
    assert!(!blocks.is_empty(), "the manual has no {language}");
    blocks
}

#[test]
fn the_reference_is_up_to_date() {
    assert!(read(&root().join("docs/reference.md")) == builtins::reference(), "run `cargo xtask docs`");
}

#[test]
fn every_built_in_has_help_and_an_example_that_compiles() {
    assert_none(builtins::docs().filter_map(|doc| {
        let complaint = match problems("", doc.example).first() {
            Some(problem) => problem.to_string(),
            None if doc.help.is_empty() || doc.group.is_empty() => "it has no help or no group".into(),
            None if !doc.example.contains(doc.name) => "its example does not use it".into(),
            None => return None,
        };
        Some(format!("{}: {complaint}", doc.signature()))
    }));
}

#[test]
fn every_snippet_in_the_manual_compiles() {
    assert_none(
        fenced("rhai").iter().filter_map(|(place, code)| Some(format!("{place}: {}", problems("", code).first()?))),
    );
}

#[test]
fn every_scene_in_the_manual_compiles() {
    assert_none(
        fenced("toml").iter().filter_map(|(place, text)| Some(format!("{place}: {}", Score::parse(text).err()?[0]))),
    );
}
