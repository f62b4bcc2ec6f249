//! A Windows of our own: Wine on a display with no screen, scaled to 150% and with a German keyboard.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result};

use super::toolchain::{GCC, Tool};
use crate::workspace;

pub const TOOLS: [Tool; 4] = [
    ("wine", "wine wine64 fonts-wine"),
    ("wineserver", "wine"),
    ("Xvfb", "xvfb libgl1-mesa-dri"),
    ("setxkbmap", "x11-xkb-utils"),
];
/// Dots per inch, of which 96 are 100%; and that each program says for itself whether it scales, as on Windows 10.
const SCALING: [(&str, &str); 2] = [("LogPixels", "144"), ("DpiScalingVer", "4096")];

/// Dropping it ends Wine and the display.
pub struct Wine {
    prefix: PathBuf,
    display: String,
    server: Child,
}

impl Wine {
    /// `prefix` is the folder of Wine's drive and registry, which is made on first use.
    pub fn start(prefix: PathBuf) -> Result<Self> {
        fs::create_dir_all(&prefix)?;
        // The server picks a free number, and prints it when it is ready.
        let options = "-displayfd 1 -screen 0 1920x1200x24 -nolisten tcp -noreset".split(' ');
        let server = Command::new("Xvfb").args(options).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let mut wine = Self { prefix, display: String::new(), server };
        let number = wine.server.stdout.take().and_then(|printed| BufReader::new(printed).lines().next());
        wine.display = format!(":{}", number.context("Xvfb did not start")??);
        wine.run("setxkbmap", &["de"])?;

        wine.run("wine", &["wineboot", "--init"])?;
        for (name, value) in SCALING {
            let desktop = r"HKCU\Control Panel\Desktop";
            wine.run("wine", &["reg", "add", desktop, "/v", name, "/t", "REG_DWORD", "/d", value, "/f"])?;
        }
        wine.supply_random_numbers()?;
        // The scale is read as Wine starts. This server stays, so that no test has to start one.
        wine.run("wineserver", &["--wait"])?;
        wine.run("wineserver", &["--persistent"])?;
        wine.run("wine", &["wineboot"])?;
        Ok(wine)
    }

    /// Has the Windows programs that a command starts run here.
    pub fn adopt<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("WINEPREFIX", &self.prefix).env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY");
        // No offers to download .NET or a browser, and no entries in the user's menus.
        command.env("WINEDLLOVERRIDES", "mscoree,mshtml=;winemenubuilder.exe=");
        // The locale decides how Wine spells file names and composes dead keys.
        command.env("LC_ALL", "C.UTF-8").env_remove("XMODIFIERS");
        command.env("WINEDEBUG", env::var_os("WINEDEBUG").unwrap_or("-all".into()))
    }

    /// Wine's services outlive the program that starts them, and would hold a pipe open. So they write to a file.
    fn run(&self, program: &str, arguments: &[&str]) -> Result<()> {
        let path = self.prefix.with_extension("log");
        let log = fs::File::create(&path)?;
        let mut command = Command::new(program);
        self.adopt(&mut command).args(arguments).stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
        workspace::run(&mut command).with_context(|| fs::read_to_string(path).unwrap_or_default())
    }

    fn supply_random_numbers(&self) -> Result<()> {
        let library = self.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if library.exists() {
            return Ok(());
        }
        workspace::run(Command::new(GCC).args(["-shared", "xtask/src/windows/prng.c", "-o"]).arg(library))
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        _ = self.run("wineserver", &["--kill"]);
        // Asked and not killed, so that it removes its socket.
        _ = Command::new("kill").arg(self.server.id().to_string()).status();
        _ = self.server.wait();
    }
}

/// An absolute path as Windows programs see it.
pub fn path(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', "\\")
}
