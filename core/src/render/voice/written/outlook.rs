//! What written functions read of the world, beyond what every voice does.

use std::sync::Arc;

use crate::chunk::Chunk;
use crate::render::voice::kit::Kit;
use crate::samples::Sample;

/// It holds for a whole chunk.
#[derive(Clone, Copy, Default)]
pub struct Outlook<'a> {
    /// The song's position in seconds at the start of the chunk.
    pub seconds: f64,
    /// What `read` can reach: the kit, and then the scene's samples.
    pub samples: &'a [Arc<Sample>],
    /// The sound of each agent in the chunk before this one.
    pub outputs: &'a [Chunk],
}

/// The [samples](Outlook::samples) that functions can read in a scene that has these.
pub fn readable_samples(samples: &[Arc<Sample>], sample_rate: f64) -> Arc<[Arc<Sample>]> {
    let kit = Kit::shared(sample_rate as f32);
    let drums = (0..).map_while(|drum| kit.get(drum)).map(|drum| Arc::new(drum.clone()));
    drums.chain(samples.iter().cloned()).collect()
}
