//! A set of responses, which holds for any sample rate.

use std::sync::{Arc, Mutex, PoisonError};

use super::head::Head;
use super::mesh::Mesh;
use super::model;
use super::responses::Responses;

/// The heads that have been made, by their sample rate. Every edit of a scene asks for the same ones again.
struct Heads(Mutex<Vec<(f64, Arc<Head>)>>);

impl Heads {
    const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    fn at(&self, sample_rate: f64, make: impl FnOnce() -> Head) -> Arc<Head> {
        // The rate at which scenes are checked, the host's, and that of an export.
        const KEPT: usize = 3;
        let mut heads = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, head)) = heads.iter().find(|(rate, _)| *rate == sample_rate) {
            return head.clone();
        }
        if heads.len() >= KEPT {
            heads.retain(|(_, head)| Arc::strong_count(head) > 1);
        }
        let head = Arc::new(make());
        heads.push((sample_rate, head.clone()));
        head
    }
}

/// Measured ears.
pub struct Hrtf {
    responses: Responses,
    mesh: Arc<Mesh>,
    heads: Heads,
    /// What had to be changed for them to be used.
    pub(super) notes: Vec<String>,
}

impl Hrtf {
    pub(super) fn new(responses: Responses, notes: Vec<String>) -> Self {
        Self { mesh: Arc::new(Mesh::new(&responses.directions)), responses, heads: Heads::new(), notes }
    }

    /// These ears at a sample rate. The first call for a rate takes a while.
    pub fn head(&self, sample_rate: f64) -> Arc<Head> {
        self.heads.at(sample_rate, || Head::new(&self.responses, self.mesh.clone(), sample_rate))
    }

    /// The same for the built-in model.
    pub fn built_in(sample_rate: f64) -> Arc<Head> {
        static HEADS: Heads = Heads::new();
        HEADS.at(sample_rate, || {
            let responses = model::responses(sample_rate);
            Head::new(&responses, Arc::new(Mesh::new(&responses.directions)), sample_rate)
        })
    }
}

impl std::fmt::Debug for Hrtf {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Hrtf").field("directions", &self.responses.directions.len()).finish_non_exhaustive()
    }
}
