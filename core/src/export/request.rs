//! What is to be exported, and whether it can be.

use std::path::PathBuf;

use super::names::stem_files;
use super::wav::MOST_BYTES;
use super::{Bits, Clip, Metre, NamedFile};
use crate::host::Controls;
use crate::limits;
use crate::scene::{Locate, Scene};

/// A stretch of a song, and the files to make of it.
#[derive(Clone, Debug)]
pub struct Export {
    /// Where it starts, counted from 1.
    pub from_bar: f64,
    /// How long the transport runs.
    pub seconds: f64,
    /// Seconds for which the sound rings out after the stop.
    pub tail: f64,
    /// Beats a minute.
    pub tempo: f64,
    /// Of every bar.
    pub metre: Metre,
    /// Frames a second.
    pub sample_rate: u32,
    /// Of the mix and the stems.
    pub bits: Bits,
    /// Frames computed at a time.
    pub block: usize,
    /// How many threads may work on it. The files do not depend on that.
    pub threads: usize,
    /// The faders and macros.
    pub controls: Controls,
    /// The host's input from the start of the stretch, a vector for each channel.
    pub input: Vec<Vec<f32>>,
    /// What is played into the scene from there.
    pub midi_input: Clip,
    /// The WAV file of the mix.
    pub mix: Option<PathBuf>,
    /// The folder for a WAV file of each agent. It is made if it is missing.
    pub stems: Option<PathBuf>,
    /// The MIDI file.
    pub midi: Option<PathBuf>,
}

impl Export {
    /// Of nothing yet, with the scene's tempo, faders and macros.
    pub fn new(scene: &Scene) -> Self {
        Self {
            from_bar: 1.0,
            seconds: 0.0,
            tail: 0.0,
            tempo: scene.tempo,
            metre: Metre::default(),
            sample_rate: 48_000,
            bits: Bits::default(),
            block: 512,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            controls: Controls::of(scene),
            input: Vec::new(),
            midi_input: Clip::default(),
            mix: None,
            stems: None,
            midi: None,
        }
    }

    /// The length of so many bars.
    pub fn seconds_in(&self, bars: f64) -> f64 {
        bars * self.metre.beats() * 60.0 / self.tempo
    }

    pub(super) fn frames_in(&self, seconds: f64) -> usize {
        (seconds * f64::from(self.sample_rate)).round() as usize
    }

    /// Refuses a stretch that is past a limit.
    pub fn check(&self, scene: &Scene) -> Result<(), String> {
        let frame = scene.listener.layout.ears() * self.bits.bytes();
        let longest = (f64::from(MOST_BYTES) / frame as f64 / f64::from(self.sample_rate)).floor();
        if self.seconds + self.tail > longest {
            let seconds = self.seconds + self.tail;
            return Err(format!("{seconds} seconds are too long: a WAV file's limit of 4 GiB holds {longest} of them"));
        }
        if scene.world.locate == Locate::Chase && self.seconds_in(self.from_bar - 1.0) > limits::CHASE_SECONDS {
            let hours = limits::CHASE_SECONDS / 3600.0;
            return Err(format!("bar {} is past the limit of {hours} hours that a song is chased for", self.from_bar));
        }
        Ok(())
    }

    /// Every file that it writes.
    pub fn files(&self, scene: &Scene) -> Vec<NamedFile> {
        let mix = self.mix.iter().map(|path| (path.clone(), "the mix"));
        let midi = self.midi.iter().map(|path| (path.clone(), "the MIDI output"));
        self.stem_paths(scene).into_iter().map(|path| (path, "a stem")).chain(mix).chain(midi).collect()
    }

    /// In the order of the agents.
    pub(super) fn stem_paths(&self, scene: &Scene) -> Vec<PathBuf> {
        let Some(folder) = &self.stems else { return Vec::new() };
        let agents = Vec::from_iter(scene.agents.iter().map(|agent| agent.name.as_str()));
        stem_files(&agents).into_iter().map(|name| folder.join(name)).collect()
    }
}
