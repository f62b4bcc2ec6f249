//! Estimates the share of one core that a score takes.
//!
//! What a snippet costs depends on its loops, its rate and its rhythm, which only running it shows. So the start of the
//! score is simulated with no sound, and what that sends to the renderer is priced. Nothing is timed: the same score
//! gives the same figure on every computer, and the prices are those of the one in `docs/performance.md`.

mod ears;
mod estimate;
mod hearing;
mod load;
mod prices;
mod room;
mod tally;
mod trial;

pub use estimate::{ceiling, estimate, load_from};
pub use load::{AgentLoad, Estimate, Load};
pub(crate) use prices::STEP;
