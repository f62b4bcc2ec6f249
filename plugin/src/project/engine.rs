//! The project's side of the running engine.

use std::sync::Arc;

use wavefolk_core::engine::{Command, Happening, Report, Setup, Snapshot, Watch, When};

use super::{Playing, Project, cause, lock};
use crate::audio::{AudioProcessor, EngineLink};

impl Project {
    /// Makes the audio thread's half, ready to play the scene. Any earlier processor hears no more from the project.
    pub fn processor(&self, setup: Setup) -> AudioProcessor {
        let (new_link, processor) = EngineLink::new(setup, self.params.clone());
        let mut link = lock(&self.link);
        let link = link.insert(new_link);
        let playing = self.playing();
        match link.run(&playing.score, When::Now) {
            Ok(run) => self.data().playing = Arc::new(Playing { run, ..Playing::clone(&playing) }),
            Err(problem) => {
                self.notify(format!("The scene cannot play at {} Hz: {}", setup.sample_rate, problem.message))
            }
        }
        processor
    }

    pub(super) fn linked<R>(&self, work: impl FnOnce(&mut EngineLink) -> R) -> Option<R> {
        lock(&self.link).as_mut().map(work)
    }

    /// Frees what the engine has retired, files its reports and passes them on, and looks at a followed file.
    pub fn poll(&self) -> Vec<Report> {
        self.look_at_file();
        let file_reports = |link: &mut EngineLink| {
            let reports = link.handle.reports();
            let panic = link.take_panic();
            let mut data = self.data();
            let current = data.playing.run;
            reports.iter().for_each(|report| data.journal.report(report, current));
            if let Some(panic) = &panic {
                let cause = cause(&**panic);
                data.journal.notify(format!(
                    "The sound has stopped, which is a bug in Wavefolk: {cause}. Run any code to start it again."
                ));
            }
            reports
        };
        self.linked(file_reports).unwrap_or_default()
    }

    /// `None` until the host has activated the plugin. `look` must not call the project.
    pub fn snapshot<R>(&self, look: impl FnOnce(&Snapshot) -> R) -> Option<R> {
        self.linked(|link| look(link.handle.snapshot()))
    }

    /// What has been played since the last call, which also asks for these variables. `None` as for a snapshot.
    pub fn inspect(&self, watches: &[Watch]) -> Option<Vec<Happening>> {
        self.linked(|link| link.handle.inspect(watches))
    }

    /// Does nothing until the host has activated the plugin.
    pub fn send(&self, command: Command) {
        self.linked(|link| link.handle.send(command));
    }

    /// Sets `world.NAME`, and says whether any snippet names it.
    pub fn share(&self, name: &str, value: f64) -> bool {
        self.linked(|link| link.handle.share(name, value)).unwrap_or_default()
    }

    /// The sample rate and the channels, once the host has activated the plugin.
    pub fn setup(&self) -> Option<Setup> {
        self.linked(|link| link.setup)
    }

    /// The share of real time that the audio callback takes.
    pub fn load(&self) -> f32 {
        self.linked(|link| link.load()).unwrap_or_default()
    }
}
