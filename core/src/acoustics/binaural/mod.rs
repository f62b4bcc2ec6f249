//! Sound for headphones.
//!
//! A source's direct sound is read from its line once, and goes through a [`HeadFilter`] of its own: the pair of responses for its
//! direction. Echoes and crowds are too many for that. They are mixed into the [bed](crate::scene::Layout::of_bed), which a
//! [`Decoder`] takes to the ears once for each bus.
//!
//! Both convolve directly, so nothing is delayed and a chunk may be cut anywhere.

mod convolver;
mod decoder;
mod filter;

pub use decoder::Decoder;
pub use filter::HeadFilter;
