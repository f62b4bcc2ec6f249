//! `cargo xtask install` and `cargo xtask uninstall`.

mod options;
#[cfg(test)]
mod tests;

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Error, Result, ensure};

use crate::bundle::{self, BUNDLES};
use crate::files;
use crate::workspace::Workspace;
use options::{Options, Scope};

const CLOSE_HOSTS: &str = "close the programs that use the plugin, and try again";

pub fn install(options: &[String]) -> Result<()> {
    let options = Options::parse(options)?;
    let bundled = match &options.from {
        Some(folder) => {
            options.refuse_the_rest()?;
            folder.clone()
        }
        None => {
            let workspace = Workspace::enter()?;
            bundle::run(&workspace, &options.rest)?;
            bundle::folder(&workspace)
        }
    };
    let places = options.places()?;
    // An administrator's run builds nothing, since the user could not build again over what it left.
    let again = format!("install {} --from {}", options.spelt(), quoted(&bundled));
    let staged = stage(&bundled, &places).map_err(|error| with_advice(error, &again))?;
    move_in(&staged, &places)?;
    places.iter().for_each(|place| eprintln!("Installed {}", place.display()));
    tell_of_other_copies(&places);
    Ok(())
}

/// Scenes, samples, settings and recovered work are elsewhere, and stay.
pub fn uninstall(options: &[String]) -> Result<()> {
    let options = Options::parse(options)?;
    options.refuse_the_rest()?;
    ensure!(options.from.is_none(), "--from is an option of install");
    let places = options.places()?;
    for place in &places {
        let was_there = place.symlink_metadata().is_ok();
        let removed = files::remove(&staging_place(place)).and_then(|()| files::remove(place));
        // Windows gives the same error for a library that is loaded as for one that is not the user's.
        let removed = if cfg!(windows) { removed.context(CLOSE_HOSTS) } else { removed };
        removed.map_err(|error| with_advice(error, &format!("uninstall {}", options.spelt())))?;
        eprintln!("{} {}", if was_there { "Removed" } else { "There is no" }, place.display());
    }
    tell_of_other_copies(&places);
    Ok(())
}

/// Copies of the bundles beside their places. They are removed when this is dropped.
struct Staged(Vec<PathBuf>);

impl Drop for Staged {
    fn drop(&mut self) {
        self.0.iter().for_each(|copy| _ = files::remove(copy));
    }
}

fn staging_place(place: &Path) -> PathBuf {
    place.with_added_extension("new")
}

/// Writing over a library would crash a host that has it open, so the new ones are made beside the old.
fn stage(bundled: &Path, places: &[PathBuf]) -> Result<Staged> {
    for name in BUNDLES {
        ensure!(bundled.join(name).exists(), "there is no {name} in {}", bundled.display());
    }
    let staged = Staged(places.iter().map(|place| staging_place(place)).collect());
    for (name, copy) in BUNDLES.into_iter().zip(&staged.0) {
        let folder = copy.parent().context("a bundle lies in a folder")?;
        fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        files::remove(copy)?;
        files::copy(&bundled.join(name), copy)?;
    }
    Ok(staged)
}

fn move_in(staged: &Staged, places: &[PathBuf]) -> Result<()> {
    staged.0.iter().zip(places).try_for_each(|(copy, place)| {
        files::remove(place).context(CLOSE_HOSTS)?;
        fs::rename(copy, place).with_context(|| format!("cannot make {}", place.display()))
    })
}

/// If the user lacks the right, says how an administrator runs `task`.
fn with_advice(error: Error, task: &str) -> Error {
    if error.downcast_ref::<io::Error>().is_none_or(|cause| cause.kind() != ErrorKind::PermissionDenied) {
        return error;
    }
    error.context(if cfg!(windows) {
        format!(
            "this may need an administrator. In a terminal opened with Run as administrator:\n\n  cargo xtask {task}"
        )
    } else {
        let program = env::current_exe().unwrap_or_else(|_| "target/debug/xtask".into());
        format!("this needs an administrator:\n\n  sudo {} {task}", quoted(&program))
    })
}

/// A path as one word of a shell's command.
fn quoted(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) {
        format!("\"{}\"", text.trim_end_matches('\\'))
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// A host that finds two copies may load the older.
fn tell_of_other_copies(places: &[PathBuf]) {
    for (scope, option) in [(Scope::User, ""), (Scope::System, " --system")] {
        let usual = scope.folders().into_iter().flatten().zip(BUNDLES).map(|(folder, name)| folder.join(name));
        for other in usual.filter(|other| other.exists() && !places.contains(other)) {
            eprintln!("Hosts also find {}, which `cargo xtask uninstall{option}` removes", other.display());
        }
    }
}
