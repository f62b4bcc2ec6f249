//! Plays a stretch of a song into its files. None of them replaces an older one until all are whole.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::Export;
use super::midi::Transcript;
use super::pipeline;
use super::transport::{Receiver, Transport};
use super::wav::{Format, WavWriter};
use crate::bounce::Bounce;
use crate::engine::{Event, EventKind, Score, Stems};
use crate::problem::Problem;
use crate::scene::{Draft, Scene};

/// Watches an export.
pub trait Observer {
    /// Something happened on a frame of the stretch. Errors and warnings from before it are given for its first.
    fn event(&mut self, _frame: u64, _event: &Event<'_>) {}

    /// So many frames of all are done. An error ends the export, and nothing is written.
    fn progress(&mut self, _done: usize, _all: usize) -> Result<(), String> {
        Ok(())
    }
}

/// Nobody.
impl Observer for () {}

/// Whole files that are yet to take their places. Dropping it removes them.
pub struct Rendered {
    /// What has stopped agents.
    pub faults: Vec<Problem>,
    /// A sentence for each file that was clipped.
    pub warnings: Vec<String>,
    drafts: Vec<(PathBuf, Draft)>,
    // After the drafts, which are in them.
    folders: NewFolders,
}

impl Rendered {
    /// Puts the files in their places. One that fails, as when a DAW holds it open, does not cost the others.
    pub fn keep(mut self) -> Result<(), String> {
        let kept = self.drafts.drain(..).map(|(path, draft)| draft.keep().map_err(unwritten(&path)));
        let failures = Vec::from_iter(kept.filter_map(Result::err));
        if !failures.is_empty() {
            return Err(failures.join("\n"));
        }
        self.folders.0.clear();
        Ok(())
    }
}

/// The folders that were made for an export, the innermost first. They go again if it fails.
#[derive(Default)]
pub struct NewFolders(Vec<PathBuf>);

impl NewFolders {
    fn make(folder: &Path) -> Result<Self, String> {
        let new = Self(folder.ancestors().take_while(|folder| !folder.exists()).map(Path::to_owned).collect());
        let made = if folder.is_file() { Err(io::Error::other("it is a file")) } else { fs::create_dir_all(folder) };
        made.map(|()| new).map_err(|error| format!("cannot make the folder {}: {error}", folder.display()))
    }
}

impl Drop for NewFolders {
    fn drop(&mut self) {
        self.0.iter().for_each(|folder| _ = fs::remove_dir(folder));
    }
}

fn unwritten(path: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("cannot write {}: {error}", path.display())
}

/// The mix or a stem, on its way to its file.
struct AudioFile {
    path: PathBuf,
    /// The engine's output that it takes: 0 is the mix, and a stem is 1 more than its slot.
    output: usize,
    writer: WavWriter<BufWriter<Draft>>,
}

impl AudioFile {
    fn new(path: PathBuf, output: usize, format: Format, name: &str) -> Result<Self, String> {
        let start = |draft| WavWriter::new(BufWriter::with_capacity(1 << 16, draft), format, name);
        let writer = Draft::new(&path).and_then(start).map_err(unwritten(&path))?;
        Ok(Self { path, output, writer })
    }

    fn finish(self, rendered: &mut Rendered) -> Result<(), String> {
        if self.writer.clipped > 0.0 {
            rendered.warnings.push(format!(
                "{} was clipped, as it peaks {:.1} dB over full scale: turn its agent down, or use 32 bits",
                self.path.display(),
                20.0 * self.writer.clipped.log10()
            ));
        }
        let draft = self.writer.finish().and_then(|out| Ok(out.into_inner()?)).and_then(Draft::synced);
        rendered.drafts.push((self.path.clone(), draft.map_err(unwritten(&self.path))?));
        Ok(())
    }
}

impl Export {
    /// Fails when the score needs too much memory.
    pub fn start(&self, score: &Score) -> Result<Bounce, Problem> {
        let stems = if self.stems.is_some() { Stems::Agents } else { Stems::None };
        let mut bounce = Bounce::with_stems(score, self.sample_rate.into(), stems)?;
        (bounce.tempo, bounce.metre, bounce.controls) = (self.tempo, self.metre.beats(), self.controls);
        Ok(bounce)
    }

    /// Makes the folder of the stems, for as long as the result is held or files are kept in it.
    pub fn make_folders(&self) -> Result<NewFolders, String> {
        Ok(self.stems.as_deref().map(NewFolders::make).transpose()?.unwrap_or_default())
    }

    /// Plays what [`Export::start`] gave for this scene.
    pub fn render(&self, bounce: &mut Bounce, scene: &Scene, observer: &mut dyn Observer) -> Result<Rendered, String> {
        let folders = self.make_folders()?;
        Ok(Rendered { folders, ..self.render_in_folders(bounce, scene, observer)? })
    }

    /// The same, for a caller that holds what [`Export::make_folders`] gave, because it puts files of its own there.
    pub fn render_in_folders(
        &self,
        bounce: &mut Bounce,
        scene: &Scene,
        observer: &mut dyn Observer,
    ) -> Result<Rendered, String> {
        let folders = NewFolders::default();
        let mut rendered = Rendered { faults: Vec::new(), warnings: Vec::new(), drafts: Vec::new(), folders };
        let files = self.audio_files(scene)?;
        let midi = self.midi.as_ref().map(|path| Ok::<_, String>((path, Draft::new(path).map_err(unwritten(path))?)));
        let midi = midi.transpose()?;
        let transcript = midi.is_some().then(|| Transcript::new(scene, &self.controls));

        let (ears, mut transport) = (bounce.channels(), Transport::new(self, bounce, scene));
        let (faults, whole) = (&mut rendered.faults, transport.whole.clone());
        let mut destination = Destination { files, ears, transcript, faults, observer, whole };
        destination.show_progress(transport.at)?;
        pipeline::play(&mut transport, &mut destination, self.threads)
            .unwrap_or_else(|| transport.play_all(&mut destination))?;

        let Destination { files, transcript, .. } = destination;
        files.into_iter().try_for_each(|file| file.finish(&mut rendered))?;
        if let Some(((path, mut draft), transcript)) = midi.zip(transcript) {
            let keys = self.midi_input.up_to(self.seconds, self.sample_rate);
            let bytes = transcript.into_file(&keys, self.tempo, self.metre, self.seconds, self.sample_rate);
            let draft = draft.write_all(&bytes).and_then(|()| draft.synced()).map_err(unwritten(path))?;
            rendered.drafts.push((path.clone(), draft));
        }
        Ok(rendered)
    }

    fn audio_files(&self, scene: &Scene) -> Result<Vec<AudioFile>, String> {
        let frames = self.frames_in(self.seconds) + self.frames_in(self.tail);
        let format = Format { layout: scene.listener.layout, sample_rate: self.sample_rate, bits: self.bits, frames };
        let mix = self.mix.iter().map(|path| AudioFile::new(path.clone(), 0, format, ""));
        let stems = self.stem_paths(scene).into_iter().zip(&scene.agents);
        mix.chain(stems.map(|(path, agent)| AudioFile::new(path, 1 + agent.slot, format, &agent.name))).collect()
    }
}

/// Hands what is played to the files and to the observer.
struct Destination<'a> {
    files: Vec<AudioFile>,
    ears: usize,
    transcript: Option<Transcript>,
    faults: &'a mut Vec<Problem>,
    observer: &'a mut dyn Observer,
    whole: Range<i64>,
}

impl Destination<'_> {
    fn show_progress(&mut self, at: i64) -> Result<(), String> {
        self.observer.progress((at - self.whole.start) as usize, (self.whole.end - self.whole.start) as usize)
    }
}

impl Receiver for Destination<'_> {
    fn buffers(&self, frames: usize) -> Vec<Vec<f32>> {
        let is_used = |output| output == 0 || self.files.iter().any(|file| file.output == output);
        let outputs = 1 + self.files.iter().map(|file| file.output).max().unwrap_or(0);
        let buffer = |channel| vec![0.0; if is_used(channel / self.ears) { frames } else { 0 }];
        (0..outputs * self.ears).map(buffer).collect()
    }

    fn event(&mut self, frame: i64, event: &Event<'_>) {
        self.transcript.iter_mut().for_each(|transcript| transcript.add(frame, event));
        if let EventKind::Error(failure) = event.kind {
            self.faults.extend(Some(failure.problem()).filter(|fault| !self.faults.contains(fault)));
        }
        if frame >= 0 || matches!(event.kind, EventKind::Error(_) | EventKind::Warning(_)) {
            self.observer.event(frame.max(0) as u64, event);
        }
    }

    fn audio(&mut self, frames: Range<i64>, buffers: &mut [Vec<f32>]) -> Result<(), String> {
        let [first, last] =
            [frames.start.max(0).min(frames.end), frames.end].map(|edge| (edge - frames.start) as usize);
        let channels = Vec::from_iter(buffers.iter_mut().map(|all| all.get_mut(first..last).unwrap_or_default()));
        for file in &mut self.files {
            file.writer.write(&channels[file.output * self.ears..][..self.ears]).map_err(unwritten(&file.path))?;
        }
        self.show_progress(frames.end)
    }
}
