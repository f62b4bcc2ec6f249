//! Wavefolk's build tasks: `cargo xtask TASK`.

mod bundle;
mod docs;
mod files;
mod install;
mod licences;
mod package;
mod speed;
mod test;
mod workspace;

use anyhow::{Result, bail};

use workspace::Workspace;

const USAGE: &str = "\
Usage: cargo xtask TASK [OPTIONS]

  bundle    Build the CLAP and VST3 plugins into target/bundled
  docs      Write docs/reference.md from the table of built-ins
  install   Bundle, and copy the plugins to your plugin folders
  package   Bundle, and make an archive to give away in target/package
  bench     Measure speed beside the peers; options name the parts to run
  soak      Render two hours with swaps, seeks and automation; an option gives other minutes
  test      Run all tests, those in real hosts too; options go to `cargo test`

bundle, install and package make a release build unless given --debug or --profile.
Their other options go to `cargo build`. On macOS, bundle-universal builds for both kinds of processor.";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (task, options) = arguments.split_first().map_or(("help", &[][..]), |(task, options)| (task, options));
    match task {
        "bundle" => bundle::run(&Workspace::enter()?, options).map(drop),
        "docs" => docs::run(&Workspace::enter()?),
        "install" => install::run(&Workspace::enter()?, options),
        "package" => package::run(&Workspace::enter()?, options),
        "bench" => speed::bench(&Workspace::enter()?, options),
        "soak" => speed::soak(&Workspace::enter()?, options),
        "test" => test::run(&Workspace::enter()?, options),
        "bundle-universal" | "known-packages" => bundle::delegate(task, options),
        "help" | "--help" | "-h" => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("there is no task `{task}`\n\n{USAGE}"),
    }
}
