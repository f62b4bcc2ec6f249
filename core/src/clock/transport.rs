//! What the host says about time.

/// The host's transport at the first frame of a block. Beats are quarter notes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    pub playing: bool,
    /// Without one, the scene's tempo applies.
    pub tempo: Option<f64>,
    /// With neither this nor `seconds`, the clock runs by itself.
    pub beats: Option<f64>,
    pub seconds: Option<f64>,
    /// The start and the end of an active loop, in beats.
    pub cycle: Option<(f64, f64)>,
    /// Where the current bar starts and how long it is, in beats. Without it, bars are four beats long.
    pub bar: Option<(f64, f64)>,
}
