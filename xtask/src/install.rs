//! `cargo xtask install`.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::bundle::{self, CLAP, VST3};
use crate::files;
use crate::workspace::Workspace;

pub fn run(workspace: &Workspace, options: &[String]) -> Result<()> {
    let (variable, folders) = match env::consts::OS {
        "windows" => ("LOCALAPPDATA", [r"Programs\Common\CLAP", r"Programs\Common\VST3"]),
        "macos" => ("HOME", ["Library/Audio/Plug-Ins/CLAP", "Library/Audio/Plug-Ins/VST3"]),
        _ => ("HOME", [".clap", ".vst3"]),
    };
    let home = PathBuf::from(env::var_os(variable).with_context(|| format!("{variable} is not set"))?);
    bundle::run(workspace, options)?;
    for (name, folder) in [CLAP, VST3].into_iter().zip(folders) {
        let installed = home.join(folder).join(name);
        replace(&bundle::folder(workspace).join(name), &installed)?;
        eprintln!("Installed {}", installed.display());
    }
    Ok(())
}

/// Writing over a library would crash a host that has it open, so the new one is made beside it and moved in.
fn replace(bundle: &Path, installed: &Path) -> Result<()> {
    let staged = installed.with_extension("new");
    installed.parent().map_or(Ok(()), fs::create_dir_all)?;
    files::remove(&staged)?;
    files::copy(bundle, &staged)?;
    files::remove(installed).context("close the programs that use the plugin, and try again")?;
    Ok(fs::rename(staged, installed)?)
}
