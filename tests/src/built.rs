//! What `cargo xtask test` has built.

use std::env;
use std::fs;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::audio::{self, Audio};
use crate::state::State;

pub(crate) const FOLLOWED: &str = "followed.toml";

/// The bundles and the command, with a folder for one test's files.
pub struct Built {
    command: PathBuf,
    bundles: PathBuf,
    folder: TempDir,
}

/// The folder above the test program's `deps`.
pub fn products() -> PathBuf {
    env::current_exe().unwrap().ancestors().nth(2).unwrap().into()
}

pub fn fixture(name: &str) -> PathBuf {
    // Under Wine, this adds the drive.
    path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)).unwrap()
}

impl Built {
    /// `$WAVEFOLK_UNPACKED` names an unpacked archive to test instead.
    pub fn find() -> Result<Self, String> {
        let unpacked = env::var_os("WAVEFOLK_UNPACKED").map(PathBuf::from);
        let command = unpacked.clone().unwrap_or_else(products).join("wavefolk");
        let bundles = unpacked.unwrap_or_else(|| products().join("bundled"));
        let built = Self { command, bundles, folder: TempDir::new().unwrap() };
        if built.clap().exists() { Ok(built) } else { Err("there is no bundle; `cargo xtask test` makes one".into()) }
    }

    pub fn with_standalone() -> Result<Self, String> {
        let built = Self::find()?;
        let said = built.wavefolk().args(["play", "no-such-scene"]).output().unwrap().stderr;
        let lacking = String::from_utf8_lossy(&said).contains("--features standalone");
        if lacking { Err("the standalone was not built: it needs the ALSA and JACK headers".into()) } else { Ok(built) }
    }

    pub fn clap(&self) -> PathBuf {
        self.bundles.join("Wavefolk.clap")
    }

    pub fn vst3(&self) -> PathBuf {
        self.bundles.join("Wavefolk.vst3")
    }

    /// A path in this test's folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    /// Runs a program in this test's folder, and keeps it out of the user's own settings.
    pub fn confine(&self, mut command: Command) -> Command {
        let homes = ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"].map(|name| (name, self.path("home")));
        command.current_dir(self.folder.path()).envs(homes);
        if cfg!(target_os = "macos") {
            command.env("HOME", self.path("home"));
        }
        command
    }

    pub fn wavefolk(&self) -> Command {
        self.confine(Command::new(&self.command))
    }

    /// `wavefolk render` of a scene's text.
    pub fn render(&self, scene: &str, flags: &str) -> Audio {
        self.write("scene.toml", scene);
        succeed(self.wavefolk().args(["render", "scene.toml", "-o", "render.wav"]).args(flags.split_whitespace()));
        audio::read(&self.path("render.wav"))
    }

    /// `wavefolk export` of a scene's text.
    pub fn export(&self, scene: &str) -> PathBuf {
        self.write("scene.toml", scene);
        succeed(self.wavefolk().args(["export", "scene.toml", "-o", "scene.vstpreset"]));
        self.path("scene.vstpreset")
    }

    pub fn state(&self, scene: &str) -> State {
        State::in_vstpreset(&fs::read(self.export(scene)).unwrap())
    }

    /// A state that follows a file, through which [`crate::clap::Clap::rewrite`] runs new code with no editor.
    pub fn following(&self, scene: &str) -> State {
        self.state(scene).with("file", self.write(FOLLOWED, scene).to_str()).with("following", true)
    }
}

/// Runs a program that must not fail, and gives what it printed.
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let (printed, errors) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{command:?} ended with {}\n{printed}{errors}", output.status);
    printed.into()
}
