//! What a scene's format number stands for. The reader turns it into these, and nothing below it sees the number.

/// The behaviours that differ between formats and have no key of their own. In format 1 all are off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// A step sees its own song position, and not that of the latest tick.
    pub steps_see_own_position: bool,
    /// A delay is as long as written, and not halved until it fits its line.
    pub delays_as_written: bool,
    /// Each hit has its own reverb send, and not the agent's largest.
    pub sends_per_hit: bool,
    /// A terrain's samples are numbered 1, 2, 10, and their root notes and loops are read.
    pub natural_samples: bool,
    /// Air absorbs as ISO 9613-1 says, and not by a square law.
    pub standard_air: bool,
    /// A body's sound does not trail it where its path is known ahead, and its jumps keep their hits.
    pub motion_on_time: bool,
    /// A drum is sent and reported as its key in General MIDI, and not as note 60.
    pub general_midi_drums: bool,
    /// `.drive` is oversampled.
    pub clean_drive: bool,
    /// A key on two channels is two notes, released notes make way past 24 and not past 8, and the pedal holds notes
    /// even in a scene that reads it.
    pub full_keyboard: bool,
    /// The limiter holds the wave between the samples under -1 dB, and not the samples under 0 dB.
    pub true_peaks: bool,
    /// In a crowd, an agent hears its near sources exactly and the far ones together, and has no path from each.
    pub crowd_hearing: bool,
}

impl Settings {
    /// Whether an upgrade would change nothing.
    pub fn is_newest(self) -> bool {
        self == Self::of(i64::MAX)
    }

    pub(super) fn of(format: i64) -> Self {
        let two = format >= 2;
        Self {
            steps_see_own_position: two,
            delays_as_written: two,
            sends_per_hit: two,
            natural_samples: two,
            standard_air: two,
            motion_on_time: two,
            general_midi_drums: two,
            clean_drive: two,
            full_keyboard: two,
            true_peaks: two,
            crowd_hearing: two,
        }
    }
}
