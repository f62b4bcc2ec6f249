//! Writes the page of the manual that comes from the table of built-ins.

use std::fs;

use anyhow::{Context, Result};

use crate::workspace::{self, Workspace};

const PAGE: &str = "docs/reference.md";

pub fn run(workspace: &Workspace) -> Result<()> {
    let mut cargo = workspace.cargo("run");
    let page = workspace::output(cargo.args(["--package", "wavefolk-core", "--example", "reference"]))?;
    fs::write(PAGE, page).with_context(|| format!("cannot write {PAGE}"))?;
    println!("Wrote {PAGE}");
    Ok(())
}
