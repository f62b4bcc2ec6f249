//! `cargo xtask test`.

use std::process::Command;

use anyhow::Result;

use crate::bundle::PACKAGE;
use crate::workspace::{self, Workspace};

pub fn run(workspace: &Workspace, options: &[String]) -> Result<()> {
    // One selection of packages and features for the build and the tests, so that nothing is compiled twice.
    // This program is left out because Windows cannot replace it while it runs.
    let mut selection = vec!["--workspace", "--exclude=xtask"];
    if has_audio_headers() {
        selection.push("--features=wavefolk/standalone");
    }
    workspace::run(workspace.cargo("build").args(&selection).args(["--lib", "--bins", "--tests"]))?;
    // Into target/debug/bundled, where the host tests look, and where it does not displace a release build.
    nice_plug_xtask::bundle(&workspace.target.join("debug"), PACKAGE, &["--profile=.".into()], false)?;

    let mut tests = workspace.cargo("test");
    // Instances keep copies of edited work among the user's data, and those of tests do not belong there.
    let data = workspace.target.join("test-data");
    tests.env("XDG_DATA_HOME", &data);
    if cfg!(target_os = "macos") {
        // There that folder follows the home, which cargo itself has to keep.
        tests.arg(format!("--config=target.'cfg(unix)'.runner=['env', {:?}]", format!("HOME={}", data.display())));
    }
    let tested = workspace::run(tests.args(&selection).arg("--no-fail-fast").args(options));
    if options.is_empty() {
        workspace::run(workspace.cargo("test").arg("--package=xtask"))?;
    }
    tested
}

/// Whether the standalone can be built. If not, its test says that it skipped.
fn has_audio_headers() -> bool {
    let found = Command::new("pkg-config").args(["--exists", "alsa", "jack"]).status();
    !cfg!(target_os = "linux") || found.is_ok_and(|status| status.success())
}
