//! Wavefolk's engine: everything that computes, with no plugin framework and no GUI.
//!
//! The names exported here are the stable interface. The hidden modules serve the plugin crate of this
//! workspace and change with it.
//!
//! ```
//! use wavefolk_core::{Bounce, Score};
//!
//! let scene = r#"
//!     format = 1
//!     [[agent]]
//!     name = "pulse"
//!     code = 'synth("saw").time(1/8).note([0, 7], 1);'
//! "#;
//! let mut bounce = Bounce::new(&Score::parse(scene).unwrap(), 48_000.0).unwrap();
//! let (mut left, mut right) = ([0.0; 4800], [0.0; 4800]);
//! bounce.render(&mut [&mut left, &mut right]);
//! assert!(left.iter().any(|sample| sample.abs() > 0.01) && bounce.faults().is_empty());
//! ```

pub use bounce::Bounce;
pub use problem::{Place, Problem};
pub use sim::Score;

mod bounce;

// Clippy sees these as public, so that `missing_docs` holds for what one folder offers another.
#[cfg_attr(not(clippy), doc(hidden))]
pub mod acoustics;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod betablocker;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod builtins;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod chunk;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod clock;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod compile;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod dsp;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod engine;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod export;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod harmony;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod host;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod hrtf;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod limits;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod notation;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod patch;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod plan;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod point;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod presets;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod problem;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod protocol;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod random;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod render;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod reserved;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod samples;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod scene;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod script;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod sim;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod sound;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod state;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod terrain;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod travel;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod units;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod warning;

#[cfg(test)]
mod seeded;

#[cfg(test)]
#[global_allocator]
static ALLOCATOR: state::CountingAllocator = state::CountingAllocator;
