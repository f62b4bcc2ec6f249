//! The licences of the crates that go into the plugin and the command.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use cargo_metadata::{CargoOpt, MetadataCommand};

use crate::bundle::{Build, PACKAGE};
use crate::workspace::{self, Workspace};

const PREFACE: &str = "\
Wavefolk is built with the crates listed here. The licence files that they come with follow the list, each text once.
A crate that comes with none is under the standard text of the licence that the list names, and its copyright is held
by the authors named there. The source of each is at https://crates.io/crates/NAME.
";

pub fn gather(workspace: &Workspace, build: &Build) -> Result<String> {
    // With every feature, so that the list holds for a build with or without the standalone.
    let mut tree = workspace.cargo("tree");
    tree.args(["--package", PACKAGE, "--all-features", "--edges=normal", "--prefix=none"]).args(build.target_options());
    let tree = workspace::output(&mut tree)?;
    let used: BTreeSet<_> = tree.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();
    let host = workspace::output(Command::new("rustc").args(["--print", "host-tuple"]))?;
    let triples = if build.triple.is_some() { build.triples() } else { vec![host.trim()] };
    let platform = Vec::from_iter(triples.iter().map(|triple| format!("--filter-platform={triple}")));
    let metadata = MetadataCommand::new().features(CargoOpt::AllFeatures).other_options(platform).exec()?;

    let (mut page, mut texts) = (format!("{PREFACE}\n"), BTreeMap::<String, Vec<String>>::new());
    for package in metadata.packages.iter().filter(|package| package.source.is_some()) {
        let name = format!("{} v{}", package.name, package.version);
        if !used.contains(&name) {
            continue;
        }
        let licence = package.license.as_deref().unwrap_or("see its licence file");
        let authors = if package.authors.is_empty() {
            format!("the authors of {}", package.name)
        } else {
            package.authors.join(", ")
        };
        writeln!(page, "{name}: {licence}; by {authors}")?;
        let folder = package.manifest_path.parent().context("a manifest lies in a folder")?;
        let declared = package.license_file.iter().map(|file| folder.join(file).into());
        for file in licence_files(folder.as_std_path(), 2)?.into_iter().chain(declared) {
            let text = String::from_utf8_lossy(&fs::read(file)?).replace('\r', "");
            texts.entry(text.trim().into()).or_default().push(name.clone());
        }
    }
    for (text, names) in texts {
        writeln!(page, "\n{}\n{}\n\n{text}", "=".repeat(100), names.join(", "))?;
    }
    Ok(page)
}

/// Also looks in subfolders, where the licences of bundled fonts and libraries are.
fn licence_files(folder: &Path, depth: u32) -> Result<Vec<PathBuf>> {
    let lowercase = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_named = |name: &str| ["licen", "copying", "copyright", "notice"].iter().any(|word| name.contains(word));
    let holds_licences = lowercase(folder) == "fonts" || lowercase(folder).starts_with("licen");
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = lowercase(&path);
        if path.is_dir() && depth > 0 {
            found.extend(licence_files(&path, depth - 1)?);
        } else if path.is_file()
            && !name.ends_with(".rs")
            && (is_named(&name) || holds_licences && name.ends_with(".txt"))
        {
            found.push(path);
        }
    }
    Ok(found)
}
