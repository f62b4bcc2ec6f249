//! What the host says about time.

/// The host's transport at the first frame of a block. Beats are quarter notes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    /// Whether the song is running.
    pub playing: bool,
    /// Without one, the scene's tempo applies.
    pub tempo: Option<f64>,
    /// With neither this nor `seconds`, the clock runs by itself.
    pub beats: Option<f64>,
    /// The song's position in seconds.
    pub seconds: Option<f64>,
    /// The start and the end of an active loop, in beats.
    pub cycle: Option<(f64, f64)>,
    /// Where the current bar starts and how long it is, in beats. Without it, bars are four beats long.
    pub bar: Option<(f64, f64)>,
    /// The number of that bar from 0, if the host itself gives one.
    pub bar_number: Option<i32>,
    /// The position is not the host's own: the framework has split the host's block, and counted on from its start.
    pub extrapolated: bool,
}
