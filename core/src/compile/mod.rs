//! From a scene to its programs, needs and cost.

pub(crate) mod names;
mod needs;
pub(crate) mod plan;
pub(crate) mod score;
mod snippet;

pub use score::Score;
