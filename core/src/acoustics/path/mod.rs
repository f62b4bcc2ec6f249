//! The way from a source to a receiver: its delay, its filter, and its crossfades.
//!
//! | Word | Meaning |
//! |---|---|
//! | receiver | The listener, or an agent that hears |
//! | segment | A source's motion from one jump to the next |
//! | tap | One moving read of the source's delay line. It follows one segment |
//! | knot | The delay and its slope on a chunk boundary, where it is solved. A cubic joins two knots |
//! | plan | To find a chunk's last knot, and from it the curves of delay, gain and filter |
//! | coast | To go on at the last knot's slope with no solving, while fading out |
//! | era | A count that changes when the receiver jumps or the law changes, which makes its taps out of date |
//! | pace | Frames that sound takes for a metre. Slowness is a factor on it |

mod arrivals;
pub mod batch;
pub mod crossfade;
pub mod curve;
pub mod image;
pub mod lanes;
pub mod outlet;
pub mod solver;
pub mod tap;
