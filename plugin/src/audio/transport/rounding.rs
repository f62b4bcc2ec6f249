//! Some hosts, such as Ardour, round their position to 1,920 pulses per quarter note (PPQ). Uncorrected, that moves each
//! hit by up to a quarter of a millisecond, and shakes whatever a snippet computes from `beats`.

use wavefolk_core::clock::Transport;

/// In beats. The pulses of other hosts are multiples of this one.
const PULSE: f64 = 1.0 / 1920.0;

#[derive(Default)]
pub struct PpqRounding {
    /// The tempo of the last block, and where the host's position for that block leads.
    due: Option<(f64, f64)>,
    /// What was added to the host's position.
    correction: f64,
}

impl PpqRounding {
    /// Leaves alone a host whose positions are exact.
    pub fn refine(&mut self, transport: Transport, frames: usize, sample_rate: f64) -> Transport {
        let Transport { playing: true, beats: Some(beats), tempo: Some(tempo), .. } = transport else {
            *self = Self::default();
            return transport;
        };
        let frame = tempo / 60.0 / sample_rate;
        let due = self.due.filter(|(before, _)| *before == tempo).map(|(_, due)| due);
        // The framework counts on exactly through the parts of a split block.
        if due.is_none_or(|due| (due - beats).abs() > 1e-6 * PULSE) {
            let is_on_pulse = (beats / PULSE - (beats / PULSE).round()).abs() < 1e-4;
            // The time is rounded too, but only to a frame. It fits if the song has had one tempo so far.
            let by_time = transport.seconds.map(|now| now * tempo / 60.0).filter(|guess| (guess - beats).abs() > frame);
            let guesses = [due.map(|due| due + self.correction), by_time];
            let fitting = guesses.into_iter().flatten().find(|guess| is_on_pulse && (guess - beats).abs() < PULSE);
            self.correction = fitting.map_or(0.0, |guess| guess - beats);
        }
        self.due = Some((tempo, beats + frames as f64 * frame));
        Transport { beats: Some(beats + self.correction), ..transport }
    }
}
