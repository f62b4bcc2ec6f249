//! `wavefolk render`.

mod events;
mod input;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Error, ensure};
use indicatif::ProgressBar;
use signal_hook::consts::{SIGINT, SIGTERM};
use wavefolk_core::engine::{Event, EventKind};
use wavefolk_core::export::{self, Bits, Clip, Export, Metre, NamedFile, Observer};
use wavefolk_core::scene::Scene;

use crate::flags::{SAMPLE_RATE, positive, seed, within};
use crate::source::SceneSource;
use crate::terminal::complain;
use events::Log;

const BARS: f64 = 8.0;
/// Endings that promise another format. Any other name may be a device or a pipe.
const NOT_WAV: [&str; 12] = ["aac", "aif", "aifc", "aiff", "caf", "flac", "m4a", "mp3", "oga", "ogg", "opus", "wma"];

/// Bounce a scene to a WAV file with a channel for each ear, to stems, or to MIDI
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Render {
    /// A scene file, or the name of a preset [default: the default preset]
    scene: Option<PathBuf>,
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav", required_unless_present_any = ["stems", "midi"])]
    output: Option<PathBuf>,
    /// Write DIR/AGENT.wav for each agent, after its fader and reverb and before the limiter
    #[arg(long, value_name = "DIR")]
    stems: Option<PathBuf>,
    /// Write every agent's notes, on a named track each
    #[arg(long, value_name = "OUT.mid")]
    midi: Option<PathBuf>,
    /// Bits in a sample: 16 and 24 are dithered integers, and 32 is float
    #[arg(long, value_name = "16|24|32", default_value = "32")]
    bits: Bits,
    /// The length in seconds
    #[arg(long, value_name = "S", value_parser = positive, conflicts_with = "bars")]
    seconds: Option<f64>,
    /// The length in bars [default: 8]
    #[arg(long, value_name = "N", value_parser = positive)]
    bars: Option<f64>,
    /// The bar to start at, counted from 1, as a host would
    #[arg(long, value_name = "N", default_value_t = 1.0, value_parser = within(1.0..=1e6, "a bar"))]
    from_bar: f64,
    /// Seconds for which the sound rings out after the end
    #[arg(long, value_name = "S", default_value_t = 0.0, value_parser = within(0.0..=3600.0, "a number of seconds"))]
    tail: f64,
    /// Beats a minute [default: the scene's]
    #[arg(long, value_name = "BPM", value_parser = within(1.0..=1000.0, "a tempo"))]
    tempo: Option<f64>,
    /// The time signature
    #[arg(long, value_name = "N/D", default_value_t)]
    metre: Metre,
    /// Frames a second
    #[arg(long, value_name = "HZ", default_value_t = SAMPLE_RATE, value_parser = within(8_000..=384_000u32, "a whole number"))]
    sample_rate: u32,
    /// Frames computed at a time; the sound does not depend on it
    #[arg(long, value_name = "FRAMES", default_value_t = 512, value_parser = within(1..=1usize << 20, "a whole number"))]
    block: usize,
    /// How many threads may work; the files do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = within(1..=256usize, "a whole number"))]
    threads: Option<usize>,
    /// The seed of all chance [default: the scene's]
    #[arg(long, value_name = "N", value_parser = seed)]
    seed: Option<u64>,
    /// A sound file for the `input` voice, at any rate. `.channel` reads its first four channels
    #[arg(long, value_name = "IN.wav")]
    input: Option<PathBuf>,
    /// A MIDI file to play into the scene, timed by its own tempo
    #[arg(long, value_name = "IN.mid")]
    midi_in: Option<PathBuf>,
    /// Also write every note, print, warning and error, as a JSON object on a line
    #[arg(long, value_name = "OUT.jsonl")]
    events: Option<PathBuf>,
    /// Also write what `.record` has made, a WAV file for each take
    #[arg(long, value_name = "FOLDER")]
    takes: Option<PathBuf>,
}

impl Render {
    pub fn run(self) -> anyhow::Result<()> {
        self.output.as_deref().map_or(Ok(()), check_ending)?;
        let mut source = SceneSource::find(self.scene.as_deref())?;
        let mut scene = source.parse()?;
        scene.seed = self.seed.unwrap_or(scene.seed);
        let mut export = self.request(&scene);
        export.check(&scene).map_err(Error::msg)?;
        self.protect(&export, &scene, &source)?;
        export.midi_input =
            self.midi_in.as_deref().map(Clip::read).transpose().map_err(Error::msg)?.unwrap_or_default();

        let score = source.compile(scene)?;
        if let Some(path) = &self.input {
            export.input = input::read(path, &score, self.sample_rate, export.seconds + self.tail)?;
        }
        let mut bounce = export.start(&score).map_err(|problem| source.faulty(&[problem]))?;
        let warnings = crate::check::warnings_before(&score, self.sample_rate, self.events.is_some());
        let interrupted = catch_interrupts()?;
        // The log may go beside the stems.
        let _folders = export.make_folders().map_err(Error::msg)?;
        let mut log = Log::new(self.events.as_deref())?;
        for warning in &warnings {
            complain(source.warning(warning));
            log.warn(warning);
        }
        let mut watcher = Watcher { source: &source, log, bar: crate::progress::bar("Rendering", 1), interrupted };
        let mut rendered = export.render_in_folders(&mut bounce, score.scene(), &mut watcher).map_err(Error::msg)?;
        watcher.bar.finish_and_clear();
        watcher.log.flush().map_err(Error::msg)?;
        let (faults, warnings) = (std::mem::take(&mut rendered.faults), std::mem::take(&mut rendered.warnings));
        let failures = Vec::from_iter([watcher.log.keep(), rendered.keep()].into_iter().filter_map(Result::err));
        ensure!(failures.is_empty(), failures.join("\n"));
        warnings.iter().for_each(|warning| complain(format_args!("warning: {warning}")));

        if let Some(folder) = &self.takes {
            bounce.keep_takes();
            wavefolk_core::travel::save_takes(source.assets.takes(), folder).map_err(Error::msg)?;
        }
        if faults.is_empty() { Ok(()) } else { Err(source.faulty(&faults).into()) }
    }

    fn request(&self, scene: &Scene) -> Export {
        let mut export = Export {
            from_bar: self.from_bar,
            tail: self.tail,
            tempo: self.tempo.unwrap_or(scene.tempo),
            metre: self.metre,
            sample_rate: self.sample_rate,
            bits: self.bits,
            block: self.block,
            mix: self.output.clone(),
            stems: self.stems.clone(),
            midi: self.midi.clone(),
            ..Export::new(scene)
        };
        export.threads = self.threads.unwrap_or(export.threads);
        export.seconds = self.seconds.unwrap_or(export.seconds_in(self.bars.unwrap_or(BARS)));
        export
    }

    fn protect(&self, export: &Export, scene: &Scene, source: &SceneSource) -> anyhow::Result<()> {
        let named = |path: &Option<PathBuf>, role| -> Option<NamedFile> { Some((path.clone()?, role)) };
        let outputs = Vec::from_iter(named(&self.events, "the events file").into_iter().chain(export.files(scene)));
        let mut inputs = source.files(scene);
        inputs.extend(named(&self.input, "the input").into_iter().chain(named(&self.midi_in, "the MIDI input")));
        export::protect(&outputs, &inputs).map_err(Error::msg)
    }
}

fn check_ending(output: &Path) -> anyhow::Result<()> {
    let is_among = |endings: &[&str]| wavefolk_core::samples::paths::has_extension(output, endings);
    ensure!(!is_among(&["mid", "midi"]), "--output writes audio: for MIDI, give --midi {}", output.display());
    ensure!(!is_among(&NOT_WAV), "render writes only WAV: name the output {}", output.with_extension("wav").display());
    Ok(())
}

/// Ctrl+C then takes the way out that removes the unfinished files.
fn catch_interrupts() -> std::io::Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, 1, interrupted.clone())?;
        signal_hook::flag::register(signal, interrupted.clone())?;
    }
    Ok(interrupted)
}

/// Shows a render's progress and its warnings, and logs its events.
struct Watcher<'a> {
    source: &'a SceneSource,
    log: Log,
    bar: ProgressBar,
    interrupted: Arc<AtomicBool>,
}

impl Observer for Watcher<'_> {
    fn event(&mut self, frame: u64, event: &Event<'_>) {
        self.log.write(frame, event);
        if let EventKind::Warning(raised) = event.kind {
            self.bar.suspend(|| complain(self.source.warning(&raised.problem())));
        }
    }

    fn progress(&mut self, done: usize, all: usize) -> Result<(), String> {
        if done == 0 {
            self.bar.set_length(all as u64);
        }
        self.bar.set_position(done as u64);
        if self.interrupted.load(Ordering::Relaxed) {
            return Err("interrupted; nothing was written".into());
        }
        self.log.check()
    }
}
