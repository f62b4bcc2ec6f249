//! Whether one copy's voice sounds, and how loudly.

use crate::dsp::Glide;

/// A voice that is asleep holds no state and costs nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct Status {
    pub awake: bool,
    /// Whether it has sent anything to the reverb since it woke.
    pub sends: bool,
    /// Its meter.
    pub level: f32,
    /// It falls from 1 to 0 in a cut.
    pub gate: Glide,
}
