//! `cargo xtask bundle`.

use std::env::consts::OS;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::windows::{self, toolchain::Toolchain};
use crate::workspace::{self, Workspace};
use crate::{files, macos};

pub const PACKAGE: &str = "wavefolk";
pub const CLAP: &str = "Wavefolk.clap";
pub const VST3: &str = "Wavefolk.vst3";
pub const BUNDLES: [&str; 2] = [CLAP, VST3];

/// What to build, from the options of a task.
#[derive(Debug, PartialEq)]
pub struct Build {
    profile: String,
    pub triple: Option<String>,
    /// The other options, for cargo.
    pub rest: Vec<String>,
}

impl Build {
    /// The framework's bundler wants the package named, so that is allowed here too.
    pub fn parse(options: &[String]) -> Result<Self> {
        let mut build = Self { profile: "release".into(), triple: None, rest: Vec::new() };
        let mut options = options.strip_prefix(&[PACKAGE.to_owned()]).unwrap_or(options).iter();
        while let Some(option) = options.next() {
            let (flag, attached) =
                option.split_once('=').map_or((&**option, None), |(flag, value)| (flag, Some(value)));
            let mut value =
                || attached.or_else(|| Some(options.next()?)).with_context(|| format!("{flag} needs a value"));
            match flag {
                "-p" | "--package" => anyhow::ensure!(value()? == PACKAGE, "only {PACKAGE} can be bundled"),
                "-r" | "--release" => build.profile = "release".into(),
                "--debug" => build.profile = "dev".into(),
                "--profile" => build.profile = value()?.into(),
                "--target" => build.triple = Some(value()?.into()),
                _ => build.rest.push(option.clone()),
            }
        }
        Ok(build)
    }

    fn folder(&self) -> &str {
        if self.profile == "dev" { "debug" } else { &self.profile }
    }

    fn is_universal(&self) -> bool {
        self.triple.as_deref() == Some(macos::UNIVERSAL)
    }

    /// Whether it is for `"windows"`, `"darwin"` or `"linux"`.
    pub fn is_for(&self, system: &str) -> bool {
        self.triple.as_deref().unwrap_or(if cfg!(target_os = "macos") { "darwin" } else { OS }).contains(system)
    }

    /// What cargo builds for. None stands for this computer.
    pub fn triples(&self) -> Vec<&str> {
        if self.is_universal() { macos::TRIPLES.into() } else { Vec::from_iter(self.triple.as_deref()) }
    }

    pub fn target_options(&self) -> Vec<String> {
        self.triples().iter().map(|triple| format!("--target={triple}")).collect()
    }

    /// The folder that holds the `wavefolk` command.
    pub fn products(&self, workspace: &Workspace) -> PathBuf {
        workspace.target.join(self.triple.as_deref().unwrap_or_default()).join(self.folder())
    }
}

pub fn folder(workspace: &Workspace) -> PathBuf {
    workspace.target.join("bundled")
}

pub fn run(workspace: &Workspace, options: &[String]) -> Result<Build> {
    let build = Build::parse(options)?;
    make(workspace, &build)?;
    Ok(build)
}

pub fn make(workspace: &Workspace, build: &Build) -> Result<()> {
    let mut cargo = workspace.cargo("build");
    cargo.args(["--package", PACKAGE, "--profile", &build.profile]).args(build.target_options()).args(&build.rest);
    if build.is_for("windows") {
        // There it needs no headers.
        cargo.arg("--features=standalone");
    }
    if !cfg!(windows) && build.triple.as_deref() == Some(windows::TRIPLE) {
        Toolchain::find(&[])?.equip(workspace, &mut cargo)?;
    }
    workspace::run(&mut cargo)?;

    // A bundle would keep the library of an earlier build for another system.
    let bundles = BUNDLES.map(|name| folder(workspace).join(name));
    bundles.iter().try_for_each(|bundle| files::remove(bundle))?;
    let place = [build.target_options(), vec![format!("--profile={}", build.folder())]].concat();
    nice_plug_xtask::bundle(&workspace.target, PACKAGE, &place, build.is_universal())?;
    if build.is_for("darwin") {
        bundles.iter().try_for_each(|bundle| macos::finish(bundle))?;
    }
    if build.is_universal() {
        let commands = macos::TRIPLES.map(|triple| workspace.target.join(triple).join(build.folder()).join(PACKAGE));
        macos::join(&commands, &build.products(workspace).join(PACKAGE))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Build> {
        Build::parse(&line.split_whitespace().map(String::from).collect::<Vec<_>>())
    }

    #[test]
    fn the_frameworks_usual_arguments_mean_the_same_as_none() {
        for line in ["wavefolk --release", "-p wavefolk --release", "wavefolk", "--profile=release"] {
            assert_eq!(parse(line).unwrap(), parse("").unwrap(), "{line}");
        }
        assert_eq!(parse("").unwrap().folder(), "release");
    }

    #[test]
    fn other_options_are_left_for_cargo() {
        let build = parse("--debug --features standalone --target aarch64-apple-darwin --locked").unwrap();
        assert_eq!((build.folder(), build.triple.as_deref()), ("debug", Some("aarch64-apple-darwin")));
        assert_eq!(build.rest, ["--features", "standalone", "--locked"]);
        assert!(parse("--profile").is_err());
    }

    #[test]
    fn a_universal_build_is_for_both_of_apples_processors() {
        let build = parse("--target universal-apple-darwin").unwrap();
        assert_eq!(build.target_options(), ["--target=aarch64-apple-darwin", "--target=x86_64-apple-darwin"]);
        assert!(build.is_for("darwin") && !build.is_for("windows"));
    }
}
