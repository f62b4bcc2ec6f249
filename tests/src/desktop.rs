//! A display with no screen, and other programs that live for the length of a test.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crate::needs::program;

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

/// Ends the program when dropped.
pub struct Running(pub Child);

impl Running {
    pub fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}")))
    }
}

impl Drop for Running {
    /// Asks first, so that servers remove their sockets and shared memory.
    fn drop(&mut self) {
        if cfg!(windows) {
            _ = self.0.kill();
        } else if matches!(self.0.try_wait(), Ok(None)) {
            _ = Command::new("kill").arg(self.0.id().to_string()).status();
        }
        let started = Instant::now();
        while matches!(self.0.try_wait(), Ok(None)) && started.elapsed() < Duration::from_secs(3) {
            thread::sleep(Duration::from_millis(10));
        }
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// Xvfb with a window manager, without which no window gets the keyboard.
pub struct Desktop {
    /// The value for `DISPLAY`.
    pub display: String,
    _manager: Running,
    _server: Running,
}

impl Desktop {
    pub fn open() -> Result<Self, String> {
        let lacking = |reason| format!("there is no display: {reason}");
        let (xvfb, openbox) = (program("Xvfb").map_err(lacking)?, program("openbox").map_err(lacking)?);
        program("xdotool")?;
        // The server picks a free number, and prints it when it is ready.
        let options = ["-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp", "-noreset"];
        let mut server = Running::start(Command::new(xvfb).args(options).stdout(Stdio::piped()).stderr(Stdio::null()));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next();
        let display = format!(":{}", number.and_then(Result::ok).ok_or_else(|| lacking("Xvfb did not start".into()))?);
        let manager =
            Running::start(Command::new(openbox).env("DISPLAY", &display).stdout(Stdio::null()).stderr(Stdio::null()));
        let desktop = Self { display, _manager: manager, _server: server };
        wait_until("the window manager runs", || desktop.xdotool(&["get_num_desktops"]).is_some());
        Ok(desktop)
    }

    /// What it printed, unless it failed.
    pub fn xdotool(&self, arguments: &[&str]) -> Option<String> {
        let output = Command::new("xdotool").args(arguments).env("DISPLAY", &self.display).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
    }
}
