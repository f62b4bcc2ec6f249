//! The `wavefolk` command.

mod betablocker;
mod check;
mod collect;
mod export;
mod flags;
mod play;
mod presets;
mod progress;
mod render;
mod source;
mod terminal;
mod terrain;
mod upgrade;

use std::process::ExitCode;

use clap::Parser;

use terminal::complain;

/// A live-coded instrument: agents roam a terrain and sound through simulated air.
#[derive(Parser)]
#[command(name = "wavefolk", version, after_help = "SCENE is a scene file, or the name of a preset.")]
enum Command {
    Render(render::Render),
    Check(check::Check),
    Upgrade(upgrade::Upgrade),
    Presets(presets::Presets),
    Export(export::Export),
    Collect(collect::Collect),
    Terrain(terrain::Terrain),
    Betablocker(betablocker::Betablocker),
    Play(play::Play),
}

fn main() -> ExitCode {
    let outcome = match Command::try_parse() {
        Ok(Command::Render(render)) => render.run(),
        Ok(Command::Check(check)) => check.run(),
        Ok(Command::Upgrade(upgrade)) => upgrade.run(),
        Ok(Command::Presets(presets)) => presets.run(),
        Ok(Command::Export(export)) => export.run(),
        Ok(Command::Collect(collect)) => collect.run(),
        Ok(Command::Terrain(terrain)) => terrain.run(),
        Ok(Command::Betablocker(betablocker)) => betablocker.run(),
        Ok(Command::Play(play)) => play.run(),
        Err(usage) => {
            _ = usage.print();
            return if usage.use_stderr() { ExitCode::FAILURE } else { ExitCode::SUCCESS };
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<source::Faulty>() => {
            complain(error);
            ExitCode::FAILURE
        }
        Err(error) => {
            complain(format!("wavefolk: {error:#}"));
            ExitCode::FAILURE
        }
    }
}
