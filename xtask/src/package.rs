//! `cargo xtask package`.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::bundle::{self, CLAP, PACKAGE, VST3};
use crate::workspace::{self, Workspace};
use crate::{files, licences};

pub fn run(workspace: &Workspace, options: &[String]) -> Result<()> {
    let build = bundle::run(workspace, options)?;
    let system = build.triple.clone().unwrap_or_else(|| format!("{OS}-{ARCH}"));
    let name = format!("{PACKAGE}-{}-{system}", env!("CARGO_PKG_VERSION"));
    let folder = workspace.target.join("package");
    let contents = folder.join(&name);
    files::remove(&contents)?;
    fs::create_dir_all(&contents)?;

    let command = format!("{PACKAGE}{}", if system.contains("windows") { ".exe" } else { "" });
    let (bundled, products) = (bundle::folder(workspace), build.products(workspace));
    let built = [(&*bundled, CLAP), (&bundled, VST3), (&products, &command)];
    let written = ["presets", "docs", "README.md", "LICENSE"].map(|name| (Path::new("."), name));
    for (from, name) in built.into_iter().chain(written) {
        files::copy(&from.join(name), &contents.join(name))?;
    }
    fs::write(contents.join("THIRD-PARTY-LICENSES.txt"), licences::gather(workspace, &build)?)?;

    // Linux, macOS and Windows all come with a tar.
    let archive = format!("{name}.tar.gz");
    workspace::run(Command::new("tar").current_dir(&folder).args(["-czf", &archive, &name]))?;
    files::remove(&contents)?;
    println!("{}", folder.join(archive).display());
    Ok(())
}
