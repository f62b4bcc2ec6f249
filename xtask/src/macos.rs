//! What macOS wants of a bundle: a description, a signature, and code for both kinds of processor.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::workspace;

/// Stands for both of [`TRIPLES`] as a `--target`.
pub const UNIVERSAL: &str = "universal-apple-darwin";
pub const TRIPLES: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];
/// The editor's window needs this version.
const OLDEST: &str = "14.0";

/// Replaces the framework's description, which has its own name and version and no oldest system, and signs again.
pub fn finish(bundle: &Path) -> Result<()> {
    let format = bundle.extension().context("a bundle's name ends in its format")?;
    fs::write(bundle.join("Contents/Info.plist"), description(&format.to_string_lossy()))?;
    sign(bundle)
}

fn description(format: &str) -> String {
    let entries = [
        ("CFBundleExecutable", "Wavefolk"),
        ("CFBundleIdentifier", &format!("org.wavefolk.{format}")),
        ("CFBundleName", "Wavefolk"),
        ("CFBundlePackageType", "BNDL"),
        ("CFBundleShortVersionString", env!("CARGO_PKG_VERSION")),
        ("CFBundleVersion", env!("CARGO_PKG_VERSION")),
        ("LSMinimumSystemVersion", OLDEST),
    ];
    let entries = String::from_iter(entries.map(|(key, text)| format!("  <key>{key}</key><string>{text}</string>\n")));
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n<dict>\n{entries}</dict>\n</plist>\n")
}

/// Makes one signed program of the builds for each processor.
pub fn join(programs: &[PathBuf], joined: &Path) -> Result<()> {
    joined.parent().map_or(Ok(()), fs::create_dir_all)?;
    workspace::run(Command::new("lipo").args(["-create", "-output"]).arg(joined).args(programs))?;
    sign(joined)
}

/// Apple silicon runs no code that is not signed. An ad-hoc signature needs no account.
fn sign(path: &Path) -> Result<()> {
    workspace::run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_format_has_its_own_identifier_and_states_the_oldest_system() {
        let text = description("vst3");
        assert!(text.contains("<key>CFBundleIdentifier</key><string>org.wavefolk.vst3</string>"), "{text}");
        assert!(text.contains("<key>LSMinimumSystemVersion</key><string>14.0</string>"), "{text}");
    }
}
