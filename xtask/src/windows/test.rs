//! `cargo xtask test-windows`: makes the Windows archive, unpacks it, and tests what comes out under Wine.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::TRIPLE;
use super::toolchain::{self, Tool, Toolchain};
use super::wine::{self, Wine};
use crate::bundle::{self, Build, PACKAGE};
use crate::workspace::{self, Workspace};
use crate::{files, package};

const TOOLS: [Tool; 2] = [("xdotool", "xdotool"), ("unzip", "unzip")];
/// What both systems play into each preset, so that the effects and the instruments sound too.
const INPUTS: &str = "--input input.wav --midi-in input.mid";

pub fn run(workspace: &Workspace, options: &[String]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "this task needs Linux; on Windows, run `cargo xtask test`");
    let (linux, for_tests) = match options {
        [flag, rest @ ..] if flag == "--linux" => {
            let (path, rest) = rest.split_first().context("--linux needs the path of a `wavefolk` command")?;
            (Some(fs::canonicalize(path).with_context(|| format!("cannot find {path}"))?), rest)
        }
        _ => (None, options),
    };
    let toolchain = Toolchain::find(&[&wine::TOOLS[..], &TOOLS].concat())?;
    let folder = workspace.target.join("windows");

    let build = Build::parse(&[format!("--target={TRIPLE}")])?;
    bundle::make(workspace, &build)?;
    let archive = package::archive(workspace, &build, &bundle::folder(workspace))?;
    let unpacked = unpack(&archive, &folder.join("Entpackt für Tests"))?;
    let from_linux = folder.join("from-linux");
    render_on_linux(&linux.map_or_else(|| build_for_linux(workspace), Ok)?, &from_linux)?;

    // The test crate alone, or its dependencies would change the features of the plugin's.
    let mut tests = workspace.cargo("test");
    toolchain.equip(workspace, &mut tests)?;
    tests.args(["--package=wavefolk-hosts", "--release", "--target", TRIPLE, "--no-fail-fast"]);
    tests.arg("--config=profile.release.package.wavefolk-hosts.opt-level=0");
    tests.args(["--test=command", "--test=hosts", "--test=wine", "--"]).args(for_tests);
    let xdotool = toolchain::program("xdotool").context("xdotool is gone")?;
    let paths = [("WAVEFOLK_UNPACKED", unpacked), ("WAVEFOLK_FROM_LINUX", from_linux), ("WAVEFOLK_XDOTOOL", xdotool)];
    tests.envs(paths.map(|(name, path)| (name, wine::path(&path))));
    // Wine has no Python, so the tests that need it must be allowed to skip.
    tests.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine").env_remove("CI");
    let wine = Wine::start(folder.join("prefix"))?;
    workspace::run(wine.adopt(&mut tests))
}

/// Gives the folder that has the command and the bundles.
fn unpack(archive: &Path, into: &Path) -> Result<PathBuf> {
    files::remove(into)?;
    workspace::run(Command::new("unzip").arg("-q").arg(archive).arg("-d").arg(into))?;
    Ok(into.join(archive.file_stem().context("an archive has a name")?))
}

fn build_for_linux(workspace: &Workspace) -> Result<PathBuf> {
    workspace::run(workspace.cargo("build").args(["--release", "--package", PACKAGE, "--bins"]))?;
    Ok(workspace.target.join("release").join(PACKAGE))
}

/// Writes what `tests/tests/wine` holds Windows to: each preset, and a state with its sound.
fn render_on_linux(command: &Path, folder: &Path) -> Result<()> {
    eprintln!("Rendering the presets on Linux");
    files::remove(folder)?;
    fs::create_dir_all(folder.join("presets"))?;
    let wavefolk = |words: &str| workspace::output(Command::new(command).current_dir(folder).args(words.split(' ')));
    fs::copy("tests/fixtures/scene-2.toml", folder.join("scene.toml"))?;
    wavefolk("export scene.toml -o scene.vstpreset")?;
    wavefolk("render scene.toml -o input.wav --midi input.mid")?;
    fs::write(folder.join("flags.txt"), INPUTS)?;
    for name in wavefolk("presets")?.lines().filter_map(|line| line.split(' ').next()) {
        wavefolk(&format!("render {name} -o presets/{name}.wav {INPUTS}"))?;
    }
    Ok(())
}
