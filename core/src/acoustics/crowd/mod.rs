//! Hearing in a crowd, at a cost that grows with the number of agents and not with its square.
//!
//! Each hearer follows its few strongest sources by exact paths (`ranking`, `near`). The others are *far*, and are
//! heard in two ways:
//!
//! - **For a level** (`level`), 32 samples of every far source stand for one chunk or several. They are summed at their
//!   true delays before they are squared, since sources of like pitch interfere, and a sum of powers would miss by decibels.
//! - **For a mixture** (`regions`), which onsets, spectra and `echo` need, the hearers of a region share one mix of all
//!   sources, made at a post among them. Each takes its own and its near sources out of that again.
//!
//! Both get their delays and gains from `emitters`, sixteen at a time and with no state for a pair.

mod dulling;
mod ear;
mod emitters;
mod hearing;
mod level;
mod near;
mod ranking;
mod regions;
mod shadows;
mod strided;
mod survey;
mod tap;

pub use hearing::Crowd;
