//! Keeps the estimate of load up to date, on a thread that holds up neither a frame nor a run.

use std::thread::{self, JoinHandle};

use wavefolk_core::terrain::Job;

use crate::project::{Forecast, ForecastRequest, Project};

/// Seconds without a change after which the code is looked at.
const PAUSE: f64 = 0.4;

#[derive(Default)]
pub struct Forecaster {
    /// The latest request, and when it came, until a worker has it.
    request: Option<ForecastRequest>,
    waiting_since: Option<f64>,
    worker: Option<(Job, JoinHandle<Option<Forecast>>)>,
    forecast: Option<Forecast>,
}

impl Forecaster {
    /// The latest forecast, which is a moment behind the typing.
    pub fn update(&mut self, project: &Project, now: f64) -> Option<&Forecast> {
        let request = Some(project.forecast_request());
        if request != self.request {
            (self.request, self.waiting_since) = (request, Some(now));
        }
        if let Some((_, worker)) = self.worker.take_if(|(_, worker)| worker.is_finished()) {
            self.forecast = worker.join().ok().flatten();
        }
        // The time starts again with each window.
        if self.worker.is_none()
            && self.waiting_since.take_if(|since| !(*since..*since + PAUSE).contains(&now)).is_some()
            && let Some(request) = self.request.clone()
        {
            let job = Job::default();
            let own = job.clone();
            let worker = thread::Builder::new().name("wavefolk load".into()).spawn(move || request.answer(&own));
            self.worker = worker.ok().map(|worker| (job, worker));
        }
        self.forecast.as_ref()
    }
}

/// The host may unload the plugin's code next, so no thread may outlive the editor.
impl Drop for Forecaster {
    fn drop(&mut self) {
        if let Some((job, worker)) = self.worker.take() {
            job.cancel();
            _ = worker.join();
        }
    }
}
