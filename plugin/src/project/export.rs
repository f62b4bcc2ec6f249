//! Exporting audio, stems and MIDI, on a thread of its own and with an engine of its own.

use std::thread::{self, JoinHandle};

use wavefolk_core::engine::{Controls, Score};
use wavefolk_core::export::{self, Export, NamedFile, Observer};
use wavefolk_core::problem::Owner;
use wavefolk_core::terrain::Job;

use super::panics::cause;
use super::{Playing, Project};

/// A sentence for each thing that went amiss, or why nothing was written.
pub type ExportOutcome = Result<Vec<String>, String>;

/// An export that is under way. Dropping it cancels it.
pub struct ExportTask {
    job: Job,
    worker: Option<JoinHandle<ExportOutcome>>,
}

impl Project {
    /// An export of nothing yet, with the faders, mutes and macros as they stand, at the host's sample rate.
    pub fn new_export(&self) -> Export {
        let usual = Export::new(&self.playing().scene);
        let sample_rate = self.setup().map_or(usual.sample_rate, |setup| setup.sample_rate.round() as u32);
        Export { controls: Controls { free_clock: false, ..self.params.controls() }, sample_rate, ..usual }
    }

    /// Starts to export the scene that plays. Later changes to it make no difference.
    pub fn export(&self, export: Export) -> Result<ExportTask, String> {
        let (playing, job) = (self.playing(), Job::default());
        let (own, scene_file) = (job.clone(), self.file().map(|file| (file, "the scene")));
        let work = move || write(&export, &playing, scene_file, own);
        let worker = thread::Builder::new().name("wavefolk export".into()).spawn(work);
        Ok(ExportTask { job, worker: Some(worker.map_err(|error| format!("cannot start a thread: {error}"))?) })
    }
}

fn write(export: &Export, playing: &Playing, scene_file: Option<NamedFile>, job: Job) -> ExportOutcome {
    let scene = &playing.scene;
    export.check(scene)?;
    let mut inputs = export::scene_files(scene, &playing.assets);
    // These are also the files that Locate has found elsewhere.
    let found = playing.references()?.into_iter().flat_map(|reference| reference.files());
    inputs.extend(found.map(|file| (file, "a file of the scene")).chain(scene_file));
    export::protect(&export.files(scene), &inputs)?;

    let (old, mut assets) = (&playing.score, playing.assets.with_detached_takes());
    let compiled = Score::compile_after(Some(old), old.scene().clone(), &mut assets, &job);
    let score = compiled.map_err(|mut problems| problems.remove(0).message)?;
    let mut bounce = export.start(&score).map_err(|problem| problem.message)?;
    let mut rendered = export.render(&mut bounce, score.scene(), &mut Watched(job))?;
    let faults = rendered.faults.iter().map(|fault| match &fault.snippet {
        Some((Owner::Agent(name), _)) => format!("{name} stopped on the way: {}", fault.message),
        _ => fault.message.clone(),
    });
    let remarks = faults.chain(rendered.warnings.drain(..)).collect();
    rendered.keep().map(|()| remarks)
}

struct Watched(Job);

impl Observer for Watched {
    fn progress(&mut self, done: usize, all: usize) -> Result<(), String> {
        self.0.report("Exporting", done, all).map_err(|_| "it was cancelled".into())
    }
}

impl ExportTask {
    /// From 0 to 1.
    pub fn progress(&self) -> f32 {
        self.job.progress().1
    }

    /// It ends soon, and leaves every file as it was.
    pub fn cancel(&self) {
        self.job.cancel();
    }

    /// Gives the outcome once, when it has ended.
    pub fn take_outcome(&mut self) -> Option<ExportOutcome> {
        let ended = self.worker.take_if(|worker| worker.is_finished())?.join();
        Some(ended.unwrap_or_else(|panic| Err(format!("this is a bug in Wavefolk: {}", cause(&*panic)))))
    }
}

/// The host may unload the plugin's code next, so the thread must not outlive this.
impl Drop for ExportTask {
    fn drop(&mut self) {
        self.cancel();
        _ = self.worker.take().map(JoinHandle::join);
    }
}
