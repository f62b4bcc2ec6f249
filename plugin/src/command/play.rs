//! `wavefolk play`.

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

#[cfg(feature = "standalone")]
impl Play {
    pub fn run(self) -> anyhow::Result<()> {
        use wavefolk::host::{Wavefolk, prepare};
        use wavefolk::studio::{Control, OscSettings, Studio};

        let source = crate::source::Source::find(self.scene.as_deref())?;
        // Broken code opens, since the editor is the place to mend it.
        let ears = source.parse()?.listener.layout.ears();
        anyhow::ensure!(source.is_file || !self.follow, "--follow needs a scene file");
        let studio = Studio::new();
        match self.scene.filter(|_| source.is_file) {
            Some(path) => studio.open(&path),
            None => studio.load_text(&source.text),
        }
        studio.settle();
        studio.notices().into_iter().for_each(crate::complain);
        studio.problems().into_iter().for_each(|problem| crate::complain(source.faulty(&[problem])));
        studio.follow(self.follow);
        // There may be no transport to start.
        studio.set(Control::Clock, 1.0);
        if let Some(listen) = self.osc {
            studio.set_osc(OscSettings { enabled: true, listen, send_to: self.osc_send });
        }

        let mut arguments = [vec!["wavefolk play --".into()], self.audio].concat();
        if ears > 2
            && !arguments.iter().any(|argument| argument.starts_with("-l") || argument.starts_with("--audio-layout"))
        {
            arguments.push(format!("--audio-layout={}", ears.ilog2()));
        }
        prepare(studio.clone());
        let played = nice_plug::prelude::nice_export_standalone_with_args::<Wavefolk, _>(arguments);
        if studio.unsaved() {
            crate::complain(format!("Your unsaved work is in {}", studio.rescue()?.display()));
        }
        anyhow::ensure!(played, "the audio device or the window did not open");
        Ok(())
    }
}
