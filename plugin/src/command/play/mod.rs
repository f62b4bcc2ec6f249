//! `wavefolk play`.

#[cfg(feature = "standalone")]
mod standalone;

use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

/// Open the editor with no DAW, on JACK or the system's audio
#[derive(clap::Args)]
#[cfg_attr(not(feature = "standalone"), allow(dead_code))]
pub struct Play {
    /// A scene file, or the name of a preset [default: the default preset]
    scene: Option<PathBuf>,
    /// Run the scene file again whenever another program saves it
    #[arg(long)]
    follow: bool,
    /// Play with no editor, until Ctrl+C
    #[arg(long)]
    no_window: bool,
    /// Take OSC on this port of loopback, or at this address
    #[arg(long, value_name = "[HOST:]PORT", value_parser = address)]
    osc: Option<SocketAddr>,
    /// Send positions and hits there
    #[arg(long, value_name = "[HOST:]PORT", value_parser = address, requires = "osc")]
    osc_send: Option<SocketAddr>,
    /// Options for audio and MIDI, such as `--backend jack`; `-- --help` lists them
    #[arg(last = true, value_name = "AUDIO OPTIONS")]
    audio: Vec<String>,
}

fn address(text: &str) -> Result<SocketAddr, String> {
    if let Ok(port) = text.parse() {
        return Ok((Ipv4Addr::LOCALHOST, port).into());
    }
    let found = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    found.ok_or_else(|| "give a port such as 9000, or an address such as 127.0.0.1:9000".into())
}

#[cfg(not(feature = "standalone"))]
impl Play {
    pub fn run(self) -> anyhow::Result<()> {
        anyhow::bail!(
            "this build cannot play by itself. In Wavefolk's source folder, run\n\n    \
             cargo install --locked --path plugin --features standalone\n\n\
             On Linux that needs the ALSA and JACK headers (Debian: libasound2-dev libjack-jackd2-dev pkg-config)."
        )
    }
}
