//! What the scene costs, before and after a run, and the switch for shedding.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use wavefolk_core::compile::{self, cost};
use wavefolk_core::engine::Setup;
use wavefolk_core::problem::{Owner, Problem};
use wavefolk_core::scene::Document;
use wavefolk_core::terrain::Job;

use super::{Playing, Project};

/// The rate that is assumed until the host activates the plugin.
const SAMPLE_RATE: f64 = 48_000.0;

/// What `check` would say of a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct Forecast {
    /// Of real time.
    pub percent: f64,
    /// Whether it is of drafts that have not been run.
    pub is_draft: bool,
    /// Names the agent and the cause, if the load is near real time.
    pub overload: Option<Problem>,
    /// The compiler's other warnings, and those of the first seconds.
    pub warnings: Vec<Problem>,
}

/// All that a forecast depends on. It owns that, so that another thread can work it out.
#[derive(Clone)]
pub struct ForecastRequest {
    playing: Arc<Playing>,
    drafts: Vec<(Owner, String)>,
    setup: Option<Setup>,
}

impl PartialEq for ForecastRequest {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.playing, &other.playing) && self.drafts == other.drafts && self.setup == other.setup
    }
}

impl ForecastRequest {
    /// For the drafts, or for what plays if they do not compile. A heavy scene takes some tenths of a second.
    pub fn answer(&self, job: &Job) -> Option<Forecast> {
        let drafted = self.drafted(job);
        let score = &drafted.as_ref().unwrap_or(&self.playing).score;
        let fitted = compile::fit(score, self.setup.unwrap_or(score.setup(SAMPLE_RATE))).ok()?;
        let estimate = cost::estimate(&fitted.score, &fitted.air);
        Some(Forecast {
            percent: estimate.percent(),
            is_draft: drafted.is_some(),
            overload: estimate.overload,
            warnings: [score.warnings(), &fitted.left_out, &estimate.warnings].concat(),
        })
    }

    fn drafted(&self, job: &Job) -> Option<Playing> {
        self.drafts.first()?;
        let old = &self.playing;
        let mut document = Document::parse(&old.text).ok()?;
        self.drafts.iter().try_for_each(|(owner, code)| document.set_code(owner, code)).ok()?;
        let was_broken = |owner: &Owner, code: Option<&str>| old.silenced.contains(owner) && old.code(owner) == code;
        Playing::compile(Some(&old.score), document.to_string(), old.assets.clone(), job, was_broken).ok()
    }
}

impl Project {
    /// For the scene as it would be if the drafts were run. That of the terrain is left out, as it can take seconds.
    pub fn forecast_request(&self) -> ForecastRequest {
        let owners = self.edited().into_iter().filter(|owner| *owner != Owner::Terrain);
        let drafts = owners.map(|owner| (owner.clone(), self.draft(&owner))).collect();
        ForecastRequest { playing: self.playing(), drafts, setup: self.setup() }
    }

    /// Whether work is left out when a live block nears its time.
    pub fn sheds(&self) -> bool {
        !self.params.never_shed.load(Relaxed)
    }

    /// It is saved with the project.
    pub fn set_sheds(&self, on: bool) {
        self.params.never_shed.store(!on, Relaxed);
        self.data().changed();
    }
}
