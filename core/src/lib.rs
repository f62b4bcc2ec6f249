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
pub use compile::Score;
pub use problem::{Place, Problem};

mod bounce;

#[doc(hidden)]
pub mod acoustics;

#[doc(hidden)]
pub mod betablocker;

#[doc(hidden)]
pub mod builtins;

#[doc(hidden)]
pub mod chunk;

#[doc(hidden)]
pub mod clock;

#[doc(hidden)]
pub mod compile;

#[doc(hidden)]
pub mod dsp;

#[doc(hidden)]
pub mod engine;

#[doc(hidden)]
pub mod limits;

#[doc(hidden)]
pub mod plan;

#[doc(hidden)]
pub mod point;

#[doc(hidden)]
pub mod presets;

#[doc(hidden)]
pub mod problem;

#[doc(hidden)]
pub mod random;

#[doc(hidden)]
pub mod render;

#[doc(hidden)]
pub mod scene;

#[doc(hidden)]
pub mod script;

#[doc(hidden)]
pub mod sim;

#[doc(hidden)]
pub mod sound;

#[doc(hidden)]
pub mod state;

#[doc(hidden)]
pub mod terrain;

#[doc(hidden)]
pub mod units;

#[cfg(test)]
mod seeded;

#[cfg(test)]
#[global_allocator]
static ALLOCATOR: state::CountingAllocator = state::CountingAllocator;
