//! `cargo xtask package`.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::bundle::{self, Build, CLAP, PACKAGE, VST3};
use crate::workspace::{self, Workspace};
use crate::{files, licences, macos, windows, zip};

pub fn run(workspace: &Workspace, options: &[String]) -> Result<()> {
    let mut build = Build::parse(options)?;
    if cfg!(target_os = "macos") {
        build.triple.get_or_insert(macos::UNIVERSAL.into());
    }
    bundle::make(workspace, &build)?;
    println!("{}", archive(workspace, &build, &bundle::folder(workspace))?.display());
    Ok(())
}

/// Packs what is built already, with the bundles in `bundled`.
pub fn archive(workspace: &Workspace, build: &Build, bundled: &Path) -> Result<PathBuf> {
    let system = build.triple.clone().unwrap_or_else(|| format!("{OS}-{ARCH}"));
    let name = format!("{PACKAGE}-{}-{system}", env!("CARGO_PKG_VERSION"));
    let folder = workspace.target.join("package");
    let contents = folder.join(&name);
    files::remove(&contents)?;
    fs::create_dir_all(&contents)?;

    let command = format!("{PACKAGE}{}", if build.is_for("windows") { ".exe" } else { "" });
    let products = build.products(workspace);
    let built = [(bundled, CLAP), (bundled, VST3), (&products, &command)];
    let written = ["presets", "docs", "README.md", "LICENSE"].map(|name| (Path::new("."), name));
    for (from, name) in built.into_iter().chain(written) {
        files::copy(&from.join(name), &contents.join(name))?;
    }
    fs::write(contents.join("THIRD-PARTY-LICENSES.txt"), licences::gather(workspace, build)?)?;

    let archive = format!("{name}.{}", if build.is_for("windows") { "zip" } else { "tar.gz" });
    if build.is_for("windows") {
        [CLAP, &command].iter().try_for_each(|name| windows::imports::check(&contents.join(name)))?;
        zip::pack(&contents, &name, &folder.join(&archive))?;
    } else {
        // Apple's tar would add a `._` file for each extended attribute, and those break a bundle's signature.
        let mut tar = Command::new("tar");
        workspace::run(tar.current_dir(&folder).env("COPYFILE_DISABLE", "1").args(["-czf", &archive, &name]))?;
    }
    files::remove(&contents)?;
    Ok(folder.join(archive))
}
