//! The studio's end of the line to the audio thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};

use rtrb::{Consumer, Producer, RingBuffer};
use wavefolk_core::engine::{Command, Engine, EngineHandle, Report, Score, Setup, Snapshot, When};
use wavefolk_core::problem::Problem;

use super::player::{Dials, Wreck};
use super::{Player, Playing, Studio, cause, lock};

pub(super) struct Link {
    setup: Setup,
    remote: EngineHandle,
    dials: Arc<Dials>,
    wrecks: Consumer<Wreck>,
    spares: Producer<Box<Engine>>,
    /// The player has lost its engine to a panic.
    stranded: bool,
}

impl Link {
    /// After a panic, this is also what gives the player a new engine.
    pub fn run(&mut self, score: &Score, when: When) -> Result<u64, Problem> {
        if !self.stranded {
            return self.remote.run(score, when);
        }
        let (engine, mut remote) = Engine::new(self.setup);
        let run = remote.run(score, When::Now)?;
        self.stranded = self.spares.push(Box::new(engine)).is_err();
        self.remote = remote;
        Ok(run)
    }

    /// Makes the next block start the scene from nothing, as a new instance would.
    pub fn start_afresh(&self) {
        self.dials.afresh.store(true, Release);
    }

    /// The same, but only if the host then moves its position, as it does for a bounce.
    pub fn start_afresh_on_jump(&self) {
        self.dials.afresh_on_jump.store(true, Relaxed);
    }
}

impl Studio {
    /// Makes the audio thread's half, ready to play the scene. Any earlier player hears no more from the studio.
    pub fn player(&self, setup: Setup) -> Player {
        let (engine, remote) = Engine::new(setup);
        let ((wrecked, wrecks), (spares, spare)) = (RingBuffer::new(1), RingBuffer::new(1));
        let dials = Arc::new(Dials::default());
        let mut link = lock(&self.link);
        let link = link.insert(Link { setup, remote, dials: dials.clone(), wrecks, spares, stranded: false });
        let playing = self.playing();
        match link.run(&playing.score, When::Now) {
            Ok(run) => self.session().playing = Arc::new(Playing { run, ..Playing::clone(&playing) }),
            Err(problem) => {
                self.notify(format!("The scene cannot play at {} Hz: {}", setup.sample_rate, problem.message))
            }
        }
        Player::new(setup, engine, self.desk.clone(), dials, (wrecked, spare))
    }

    pub(super) fn linked<R>(&self, work: impl FnOnce(&mut Link) -> R) -> Option<R> {
        lock(&self.link).as_mut().map(work)
    }

    /// Frees what the engine has retired, files its reports and passes them on, and looks at a followed file.
    pub fn tend(&self) -> Vec<Report> {
        self.look_at_file();
        let file_reports = |link: &mut Link| {
            let (reports, wreck) = (link.remote.reports(), link.wrecks.pop().ok());
            let mut session = self.session();
            let current = session.playing.run;
            reports.iter().for_each(|report| session.journal.report(report, current));
            if let Some((_, panic)) = &wreck {
                link.stranded = true;
                let cause = cause(&**panic);
                session.journal.notify(format!(
                    "The sound has stopped, which is a bug in Wavefolk: {cause}. Run any code to start it again."
                ));
            }
            reports
        };
        self.linked(file_reports).unwrap_or_default()
    }

    /// `None` until the host has activated the plugin. `look` must not call the studio.
    pub fn snapshot<R>(&self, look: impl FnOnce(&Snapshot) -> R) -> Option<R> {
        self.linked(|link| look(link.remote.snapshot()))
    }

    pub fn send(&self, command: Command) {
        self.linked(|link| link.remote.send(command));
    }

    /// Sets `world.NAME`, and says whether any snippet names it.
    pub fn share(&self, name: &str, value: f64) -> bool {
        self.linked(|link| link.remote.share(name, value)).unwrap_or_default()
    }

    pub fn setup(&self) -> Option<Setup> {
        self.linked(|link| link.setup)
    }

    /// The share of real time that the audio callback takes.
    pub fn load(&self) -> f32 {
        self.linked(|link| link.dials.load.load(Relaxed)).unwrap_or_default()
    }

    /// Where the host's current bar starts and how long it is, in beats.
    pub fn bar(&self) -> Option<(f64, f64)> {
        self.linked(|link| (link.dials.bar_start.load(Relaxed), link.dials.bar_length.load(Relaxed)))
            .filter(|(_, length)| *length > 0.0)
    }
}
