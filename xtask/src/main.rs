//! Wavefolk's build tasks: `cargo xtask TASK`.

mod bundle;
mod docs;
mod files;
mod install;
mod licences;
mod macos;
mod package;
mod speed;
mod test;
mod windows;
mod workspace;
mod zip;

use anyhow::{Result, bail};

use workspace::Workspace;

const USAGE: &str = "\
Usage: cargo xtask TASK [OPTIONS]

  bundle    Build the CLAP and VST3 plugins into target/bundled
  docs      Write docs/reference.md from the table of built-ins
  install   Bundle, and copy the plugins to your plugin folders
  uninstall Remove the plugins from those folders; your scenes and settings stay
  package   Bundle, and make an archive to give away in target/package
  bench     Measure speed beside the peers; options name the parts to run
  soak      Render two hours with swaps, seeks and automation; an option gives other minutes
  test      Run all tests, those in real hosts too; options go to `cargo test`
  test-windows
            Package for Windows, and test the archive under Wine. `--linux PATH` names a Linux build of
            this version's command to compare with, so that none is built. Other options filter the tests

bundle, install and package make a release build unless given --debug or --profile.
Their other options go to `cargo build`. On macOS, --target universal-apple-darwin builds for both kinds of
processor, as package does unless given another target.

install and uninstall also take:
  --system              The folders for all users, which some hosts scan alone. It needs an administrator
  --clap-folder FOLDER  Another folder for the CLAP plugin
  --vst3-folder FOLDER  Another folder for the VST3 plugin
  --from FOLDER         Install the bundles in this folder, and build nothing";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (task, options) = arguments.split_first().map_or(("help", &[][..]), |(task, options)| (task, options));
    match task {
        "bundle" => bundle::run(&Workspace::enter()?, options).map(drop),
        "docs" => docs::run(&Workspace::enter()?),
        "install" => install::install(options),
        "uninstall" => install::uninstall(options),
        "package" => package::run(&Workspace::enter()?, options),
        "bench" => speed::bench(&Workspace::enter()?, options),
        "soak" => speed::soak(&Workspace::enter()?, options),
        "test" => test::run(&Workspace::enter()?, options),
        "test-windows" => windows::test::run(&Workspace::enter()?, options),
        "bundle-universal" => {
            bundle::run(&Workspace::enter()?, &[options, &[format!("--target={}", macos::UNIVERSAL)]].concat())
                .map(drop)
        }
        "known-packages" => Workspace::enter().and_then(|_| nice_plug_xtask::list_known_packages()),
        "help" | "--help" | "-h" => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("there is no task `{task}`\n\n{USAGE}"),
    }
}
