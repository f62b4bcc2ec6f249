//! The hosts that are driven from Python.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::built::{self, Built};

/// The scripts of `tests/python`, under the first interpreter that has their packages: `$WAVEFOLK_PYTHON`, the
/// environment in `target/venv`, or `python3`.
pub struct Python(PathBuf);

impl Python {
    pub fn with(module: &str) -> Result<Self, String> {
        let venv =
            built::products().with_file_name("venv").join(if cfg!(windows) { "Scripts/python" } else { "bin/python" });
        let candidates = env::var_os("WAVEFOLK_PYTHON").map(PathBuf::from).into_iter().chain([venv, "python3".into()]);
        let probe = format!(
            "import importlib.util as u, sys; sys.exit(not (u.find_spec('{module}') and u.find_spec('numpy')))"
        );
        let has_it =
            |python: &PathBuf| Command::new(python).args(["-c", &probe]).output().is_ok_and(|ran| ran.status.success());
        let hint = "python3 -m venv target/venv && target/venv/bin/pip install -r tests/python/requirements.txt";
        { candidates }.find(has_it).map(Self).ok_or_else(|| format!("no Python has {module}; try `{hint}`"))
    }

    /// Runs in the test's folder. `WAVEFOLK_VST3` names the bundle.
    pub fn script(&self, name: &str, built: &Built) -> Command {
        let mut command = built.confine(Command::new(&self.0));
        command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("python").join(name)).env("WAVEFOLK_VST3", built.vst3());
        command
    }
}
