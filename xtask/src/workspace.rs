//! Where the project is, and how to run cargo in it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cargo_metadata::MetadataCommand;

pub struct Workspace {
    pub target: PathBuf,
}

impl Workspace {
    /// Makes the workspace's root the current folder.
    pub fn enter() -> Result<Self> {
        // Asked before moving, because CARGO_TARGET_DIR may be relative.
        let metadata = MetadataCommand::new().no_deps().exec().context("cannot read the workspace")?;
        env::set_current_dir(&metadata.workspace_root)?;
        Ok(Self { target: metadata.target_directory.into() })
    }

    pub fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = Command::new(env::var_os("CARGO").as_deref().map_or(Path::new("cargo"), Path::new));
        cargo.arg(subcommand).env("CARGO_TARGET_DIR", &self.target);
        // Cargo set these for this program. Some build scripts watch them, and would make the next build start over.
        for (name, _) in env::vars_os() {
            if name.to_str().is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")) {
                cargo.env_remove(name);
            }
        }
        cargo
    }
}

pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {}", spell(command)))?;
    ensure!(status.success(), "{} failed", spell(command));
    Ok(())
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {}", spell(command)))?;
    ensure!(output.status.success(), "{} failed:\n{}", spell(command), String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

fn spell(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_name().into_iter();
    let words: Vec<_> = program.chain(command.get_args()).map(|word| word.to_string_lossy()).collect();
    format!("`{}`", words.join(" "))
}
