//! OSC over UDP. What arrives can change agents and shared values, and nothing else: no file, no setting.

mod address;
mod incoming;
mod outgoing;
#[cfg(test)]
mod tests;

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::time::{Duration, Instant};

use rosc::OscMessage;
use wavefolk_core::engine::Report;

use crate::project::{OscSettings, OscStatus, Project};

/// How long one round listens. A hit goes out at most about twice this late.
const LISTEN: Duration = Duration::from_millis(4);
/// How long a socket that cannot wait is left alone when it is empty.
const PAUSE: Duration = Duration::from_millis(1);
const POSITION_PERIOD: Duration = Duration::from_micros(33_333);
/// A port that is taken may come free, as when a host replaces one instance by another.
const RETRY: Duration = Duration::from_secs(1);
const LARGEST_PACKET: usize = 65_536;

/// One instance's sockets, which follow the project's OSC settings.
#[derive(Default)]
pub struct OscService {
    settings: OscSettings,
    port: Option<Port>,
    failed: Option<Instant>,
}

struct Port {
    listener: UdpSocket,
    sender: Option<(UdpSocket, SocketAddr)>,
    packet: Vec<u8>,
    positions_due: Instant,
}

impl OscService {
    /// One round: follows the settings, sends, and listens for a moment. Says whether OSC is open.
    pub fn exchange(&mut self, project: &Project, reports: &[Report]) -> bool {
        let settings = project.osc();
        if settings != self.settings || self.failed.is_some_and(|when| when.elapsed() > RETRY) {
            self.reopen(project, settings);
        }
        let Some(port) = &mut self.port else { return false };
        port.send(project, reports);
        port.listen(project);
        true
    }

    fn reopen(&mut self, project: &Project, settings: OscSettings) {
        *self = Self { settings, port: None, failed: None };
        let mut status = OscStatus::default();
        match settings.enabled.then(|| Port::open(settings)) {
            Some(Ok(port)) => {
                status.listening = port.listener.local_addr().ok();
                status.error = project.list_osc_ticket().err().map(|error| {
                    format!(
                        "OSC will be off when the project opens again, because your choice cannot be stored: {error}"
                    )
                });
                self.port = Some(port);
            }
            Some(Err(error)) => {
                status.error = Some(format!("Cannot listen on {}: {error}", settings.listen));
                self.failed = Some(Instant::now());
            }
            None => {}
        }
        project.update_osc_status(|old| *old = status);
    }
}

impl Port {
    fn open(settings: OscSettings) -> io::Result<Self> {
        let listener = UdpSocket::bind(settings.listen)?;
        // Winsock calls a socket's state indeterminate once a receive has timed out, so there it is polled.
        if cfg!(windows) {
            listener.set_nonblocking(true)?;
        } else {
            listener.set_read_timeout(Some(LISTEN))?;
        }
        // A socket of its own, which is never read: one that is bound to loopback cannot reach another computer.
        let sender = |target: SocketAddr| {
            let from: IpAddr = match target.ip() {
                IpAddr::V4(ip) => if ip.is_loopback() { Ipv4Addr::LOCALHOST } else { Ipv4Addr::UNSPECIFIED }.into(),
                IpAddr::V6(ip) => if ip.is_loopback() { Ipv6Addr::LOCALHOST } else { Ipv6Addr::UNSPECIFIED }.into(),
            };
            UdpSocket::bind((from, 0)).map(|socket| (socket, target))
        };
        let sender = settings.send_to.map(sender).transpose()?;
        Ok(Self { listener, sender, packet: vec![0; LARGEST_PACKET], positions_due: Instant::now() })
    }

    fn send(&mut self, project: &Project, reports: &[Report]) {
        let Some((socket, target)) = &self.sender else { return };
        let mut messages: Vec<OscMessage> = reports.iter().filter_map(outgoing::hit).collect();
        if Instant::now() >= self.positions_due {
            self.positions_due = Instant::now().max(self.positions_due + POSITION_PERIOD);
            messages.extend(outgoing::positions(project));
        }
        let packets = outgoing::packets(messages);
        let sent: usize =
            packets.filter(|(packet, _)| socket.send_to(packet, target).is_ok()).map(|(_, count)| count).sum();
        project.update_osc_status(|status| status.sent += sent as u64);
    }

    fn listen(&mut self, project: &Project) {
        let started = Instant::now();
        while started.elapsed() < LISTEN {
            match self.listener.recv(&mut self.packet) {
                Ok(length) => incoming::take(project, &self.packet[..length]),
                // Mostly that nothing has come. No error may make this loop spin.
                Err(_) => std::thread::sleep(LISTEN.saturating_sub(started.elapsed()).min(PAUSE)),
            }
        }
    }
}
