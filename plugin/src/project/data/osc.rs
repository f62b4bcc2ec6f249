//! Whether and where the project speaks OSC.
//!
//! A state can come from anyone, inside a project or a host's preset, so it cannot turn OSC on by its own word. Turning
//! it on issues a random ticket, which goes into the state and into a file among the user's settings. A loaded state
//! has OSC on only if that file lists its ticket with the same addresses.

use std::fs::{self, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// What the user has chosen for OSC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct OscSettings {
    /// Whether any socket is open.
    pub enabled: bool,
    /// Where commands are taken.
    pub listen: SocketAddr,
    /// Where positions and hits go.
    pub send_to: Option<SocketAddr>,
}

impl Default for OscSettings {
    fn default() -> Self {
        let local = |port| SocketAddr::from((Ipv4Addr::LOCALHOST, port));
        Self { enabled: false, listen: local(9000), send_to: Some(local(9001)) }
    }
}

/// What the OSC service has done since its settings last changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OscStatus {
    /// The address that is bound.
    pub listening: Option<SocketAddr>,
    /// Why it is not, or what else went wrong.
    pub error: Option<String>,
    /// Messages that were taken.
    pub received: u64,
    /// Packets and messages that were not.
    pub dropped: u64,
    /// Messages that went out.
    pub sent: u64,
}

/// The settings with their ticket, as a state stores them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OscState {
    #[serde(flatten)]
    pub settings: OscSettings,
    ticket: String,
    #[serde(skip)]
    pub status: OscStatus,
}

impl OscState {
    /// Takes the user's choice, and issues a new ticket for it.
    pub fn choose(&mut self, settings: OscSettings) {
        let random = || RandomState::new().hash_one(std::time::SystemTime::now());
        self.ticket = format!("{:016x}{:016x}", random(), random());
        self.settings = settings;
    }

    /// Adds the ticket to the user's file, if OSC is on.
    pub fn store_ticket(&self) -> io::Result<()> {
        if !self.settings.enabled || self.is_in(list()) {
            return Ok(());
        }
        let path = tickets()?;
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        OpenOptions::new().create(true).append(true).open(path)?.write_all(format!("{}\n", self.entry()).as_bytes())
    }

    fn entry(&self) -> String {
        let send_to = self.settings.send_to.map_or("-".into(), |address| address.to_string());
        format!("{} {} {send_to}", self.ticket, self.settings.listen)
    }

    fn is_in(&self, list: io::Result<String>) -> bool {
        list.is_ok_and(|list| list.lines().any(|line| line == self.entry()))
    }

    /// Takes over a state's settings, and says whether OSC had to be turned off.
    pub fn restore(&mut self, saved: Self) -> bool {
        self.restore_by(saved, list)
    }

    fn restore_by(&mut self, saved: Self, list: impl FnOnce() -> io::Result<String>) -> bool {
        let own = self.settings == saved.settings && self.ticket == saved.ticket;
        let refused = saved.settings.enabled && !own && !saved.is_in(list());
        // The addresses go too: a stranger's would be one click from being used.
        let saved = if refused || !saved.settings.enabled && !saved.is_local() { Self::default() } else { saved };
        (self.settings, self.ticket) = (saved.settings, saved.ticket);
        refused
    }

    fn is_local(&self) -> bool {
        self.settings.send_to.iter().chain([&self.settings.listen]).all(|address| address.ip().is_loopback())
    }
}

fn tickets() -> io::Result<PathBuf> {
    Ok(dirs::config_dir().ok_or(io::ErrorKind::NotFound)?.join("wavefolk").join("osc-tickets"))
}

fn list() -> io::Result<String> {
    fs::read_to_string(tickets()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::Project;

    #[test]
    fn a_state_opens_with_osc_on_only_with_the_ticket_and_the_addresses_that_the_user_chose() {
        let project = Project::new();
        project.set_osc(OscSettings { enabled: true, ..OscSettings::default() });
        let own = project.data().osc.clone();
        let opened = |saved: &OscState| {
            let mut osc = OscState::default();
            osc.restore_by(saved.clone(), || Ok(format!("another\n{}\n", own.entry())));
            osc.settings
        };
        assert_eq!(opened(&own), own.settings);
        let moved = OscSettings { listen: (Ipv4Addr::LOCALHOST, 9002).into(), ..own.settings };
        for forged in [OscState { ticket: "0".into(), ..own.clone() }, OscState { settings: moved, ..own.clone() }] {
            assert_eq!(opened(&forged), OscSettings::default());
        }
    }
}
