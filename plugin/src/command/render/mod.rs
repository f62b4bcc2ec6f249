//! `wavefolk render`.

mod events;
mod input;
mod speakers;

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, ensure};
use signal_hook::consts::{SIGINT, SIGTERM};
use wavefolk_core::Bounce;
use wavefolk_core::engine::EventKind;
use wavefolk_core::limits;
use wavefolk_core::problem::Problem;
use wavefolk_core::scene::{self, Locate};

use crate::flags::{SAMPLE_RATE, positive, seed, within};
use crate::source::{SceneSource, distinct};

const BARS: f64 = 8.0;
const BEATS_PER_BAR: f64 = 4.0;
/// A WAV file counts its bytes, the header's too, in 32 bits.
const WAV_BYTES: f64 = (u32::MAX - 1024) as f64;
/// Endings that promise another format. Any other name may be a device or a pipe.
const NOT_WAV: [&str; 12] = ["aac", "aif", "aifc", "aiff", "caf", "flac", "m4a", "mp3", "oga", "ogg", "opus", "wma"];

/// Bounce a scene to a 32-bit float WAV file, one channel for each ear
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Render {
    /// A scene file, or the name of a preset [default: the default preset]
    scene: Option<PathBuf>,
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    /// The length in seconds
    #[arg(long, value_name = "S", value_parser = positive, conflicts_with = "bars")]
    seconds: Option<f64>,
    /// The length in bars of four beats [default: 8]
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
    /// Frames a second
    #[arg(long, value_name = "HZ", default_value_t = SAMPLE_RATE, value_parser = within(8_000..=384_000u32, "a whole number"))]
    sample_rate: u32,
    /// Frames computed at a time; the sound does not depend on it
    #[arg(long, value_name = "FRAMES", default_value_t = 512, value_parser = within(1..=1usize << 20, "a whole number"))]
    block: usize,
    /// The seed of all chance [default: the scene's]
    #[arg(long, value_name = "N", value_parser = seed)]
    seed: Option<u64>,
    /// A sound file for the `input` voice, at any rate. `.channel` reads its first four channels
    #[arg(long, value_name = "IN.wav")]
    input: Option<PathBuf>,
    /// Also write every note, print, warning and error, as a JSON object on a line
    #[arg(long, value_name = "OUT.jsonl")]
    events: Option<PathBuf>,
    /// Also write what `.record` has made, a WAV file for each take
    #[arg(long, value_name = "FOLDER")]
    takes: Option<PathBuf>,
}

/// A render that is ready to start.
struct Take {
    bounce: Bounce,
    /// With the transport running, and then with it stopped.
    frames: usize,
    tail: usize,
    block: usize,
    format: hound::WavSpec,
    input: Vec<Vec<f32>>,
    /// Those known at the start.
    warnings: Vec<Problem>,
}

impl Render {
    pub fn run(self) -> anyhow::Result<()> {
        let ending = self.output.extension().unwrap_or_default();
        ensure!(
            !NOT_WAV.iter().any(|other| ending.eq_ignore_ascii_case(other)),
            "render writes only WAV: name the output {}",
            self.output.with_extension("wav").display()
        );
        let mut source = SceneSource::find(self.scene.as_deref())?;
        let mut scene = source.parse()?;
        scene.seed = self.seed.unwrap_or(scene.seed);
        for output in self.events.iter().chain([&self.output]) {
            source.protect(&scene, output)?;
            self.input.iter().try_for_each(|input| distinct(output, input, "the input"))?;
        }
        self.events.iter().try_for_each(|events| distinct(&self.output, events, "the events file"))?;

        let (tempo, ears, rate) = (self.tempo.unwrap_or(scene.tempo), scene.listener.layout.ears(), self.sample_rate);
        let seconds = self.seconds.unwrap_or(self.bars.unwrap_or(BARS) * BEATS_PER_BAR * 60.0 / tempo);
        let longest = (WAV_BYTES / (ears * size_of::<f32>()) as f64 / f64::from(rate)).floor();
        ensure!(
            seconds + self.tail <= longest,
            "{} seconds are too long: a WAV file's limit of 4 GiB holds {longest} of them",
            seconds + self.tail
        );
        let start = (self.from_bar - 1.0) * BEATS_PER_BAR * 60.0 / tempo;
        ensure!(
            start <= limits::CHASE_SECONDS || scene.world.locate != Locate::Chase,
            "bar {} is past the limit of {} hours that a song is chased for",
            self.from_bar,
            limits::CHASE_SECONDS / 3600.0
        );

        let score = source.compile(scene)?;
        let input =
            self.input.as_deref().map(|path| input::read(path, &score, rate, seconds + self.tail)).transpose()?;
        let mut bounce = source.start(&score, rate)?;
        let frames_in = |seconds: f64| (seconds * f64::from(rate)).round() as usize;
        bounce.tempo = tempo;
        bounce.frame = frames_in(start) as u64;
        if self.tail > 0.0 {
            bounce.end_after(frames_in(seconds));
        }
        let sample_format = hound::SampleFormat::Float;
        let take = Take {
            bounce,
            frames: frames_in(seconds),
            tail: frames_in(self.tail),
            block: self.block,
            format: hound::WavSpec { channels: ears as u16, sample_rate: rate, bits_per_sample: 32, sample_format },
            input: input.unwrap_or_default(),
            warnings: crate::check::warnings_before(&score, rate, self.events.is_some()),
        };
        let warn = |problem: &Problem| crate::terminal::complain(source.warning(problem));
        take.warnings.iter().for_each(warn);
        let faults = write(&self.output, |wav| match &self.events {
            Some(path) => write(path, |events| take.run(wav, Some(events), warn)),
            None => take.run(wav, None, warn),
        })?;
        if let Some(folder) = &self.takes {
            wavefolk_core::travel::save_takes(source.assets.takes(), folder).map_err(anyhow::Error::msg)?;
        }
        if faults.is_empty() { Ok(()) } else { Err(source.faulty(&faults).into()) }
    }
}

/// Writes a whole file, or leaves it as it was.
fn write<T>(path: &Path, fill: impl FnOnce(&mut File) -> anyhow::Result<T>) -> anyhow::Result<T> {
    // An error with no context is one of this file's own.
    scene::save_with(path, fill).map_err(|error| match error.source().is_none() && error.is::<io::Error>() {
        true => error.context(format!("cannot write {}", path.display())),
        false => error,
    })
}

impl Take {
    /// Gives the faults of the snippets. `warn` is told of the warnings that come up on the way.
    fn run(
        mut self,
        wav: &mut File,
        events: Option<&mut File>,
        warn: impl Fn(&Problem),
    ) -> anyhow::Result<Vec<Problem>> {
        // Ctrl+C then takes the way out that removes the unfinished files.
        let interrupted = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_shutdown(signal, 1, interrupted.clone())?;
            signal_hook::flag::register(signal, interrupted.clone())?;
        }
        let unwritten = "cannot write the audio";
        let mut writer = hound::WavWriter::new(BufWriter::new(&mut *wav), self.format).context(unwritten)?;
        let mut log = events::Log::new(events);
        self.warnings.iter().for_each(|warning| log.warn(warning));
        let mut ears = vec![vec![0.0; self.block]; self.format.channels.into()];
        let mut faults = Vec::new();
        let bar = crate::progress::bar("Rendering", (self.frames + self.tail) as u64);
        let parts = [0..self.frames, self.frames..self.frames + self.tail];
        for (start, end) in
            parts.into_iter().flat_map(|part| part.clone().step_by(self.block).map(move |start| (start, part.end)))
        {
            self.bounce.playing = start < self.frames;
            ensure!(!interrupted.load(Ordering::Relaxed), "interrupted; nothing was written");
            let frames = self.block.min(end - start);
            let input = Vec::from_iter(
                self.input.iter().map(|sound| sound.get(start..sound.len().min(start + frames)).unwrap_or_default()),
            );
            let mut output: Vec<_> = ears.iter_mut().map(|ear| &mut ear[..frames]).collect();
            self.bounce.render_with(&input, &mut output, &mut |event| {
                log.write(start, &event);
                if let EventKind::Error(failure) = event.kind {
                    let fault = failure.problem();
                    faults.extend(Some(fault).filter(|fault| !faults.contains(fault)));
                } else if let EventKind::Warning(raised) = event.kind {
                    bar.suspend(|| warn(&raised.problem()));
                }
            });
            log.check()?;
            let mut samples = (0..frames).flat_map(|frame| output.iter().map(move |ear| ear[frame]));
            samples.try_for_each(|sample| writer.write_sample(sample)).context(unwritten)?;
            bar.inc(frames as u64);
        }
        writer.finalize().context(unwritten)?;
        speakers::label(wav, self.format.channels).context(unwritten)?;
        log.finish()?;
        self.bounce.keep_takes();
        Ok(faults)
    }
}
