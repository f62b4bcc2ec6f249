//! `cargo xtask bundle`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::workspace::{self, Workspace};

pub const PACKAGE: &str = "wavefolk";
pub const CLAP: &str = "Wavefolk.clap";
pub const VST3: &str = "Wavefolk.vst3";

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
    fn parse(options: &[String]) -> Result<Self> {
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

    pub fn target_option(&self) -> Option<String> {
        self.triple.as_ref().map(|triple| format!("--target={triple}"))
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
    let mut cargo = workspace.cargo("build");
    cargo.args(["--package", PACKAGE, "--profile", &build.profile]).args(build.target_option()).args(&build.rest);
    workspace::run(&mut cargo)?;
    let place: Vec<_> = build.target_option().into_iter().chain([format!("--profile={}", build.folder())]).collect();
    nice_plug_xtask::bundle(&workspace.target, PACKAGE, &place, false)?;
    Ok(build)
}

/// For the tasks that the framework's bundler does by itself.
pub fn delegate(task: &str, options: &[String]) -> Result<()> {
    let Build { profile, rest, .. } = Build::parse(options)?;
    let profile = (profile != "dev").then(|| format!("--profile={profile}"));
    nice_plug_xtask::main_with_args("cargo xtask", [task.into(), PACKAGE.into()].into_iter().chain(profile).chain(rest))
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
}
