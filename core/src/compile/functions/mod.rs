//! The written synths and effects that a snippet plays: which function a name means, and how each is called.

mod calls;
mod plans;
mod scope;

pub(super) use calls::compile;
pub(super) use plans::enter;
pub(super) use scope::Scope;
pub use scope::{can_play, playable};
