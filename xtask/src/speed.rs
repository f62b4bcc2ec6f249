//! `cargo xtask bench` and `cargo xtask soak`.

use anyhow::Result;

use crate::bundle::PACKAGE;
use crate::workspace::{self, Workspace};

const CORE: &str = "--package=wavefolk-core";
/// The one part that is not in core, and that needs the whole plugin built.
const PLUGIN_PART: &str = "plugin";

pub fn bench(workspace: &Workspace, parts: &[String]) -> Result<()> {
    if parts != [PLUGIN_PART] {
        workspace::run(workspace.cargo("bench").args([CORE, "--bench=speed", "--"]).args(parts))?;
    }
    if parts.is_empty() || parts.iter().any(|part| part == PLUGIN_PART) {
        workspace::run(workspace.cargo("run").args(["--release", "--package", PACKAGE, "--example=bench_editor"]))?;
    }
    Ok(())
}

pub fn soak(workspace: &Workspace, minutes: &[String]) -> Result<()> {
    workspace::run(workspace.cargo("run").args(["--release", CORE, "--example=soak", "--"]).args(minutes))
}
