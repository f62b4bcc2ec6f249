//! What an agent's code can reach, which is all that its bank allocates.

use super::param::ParamSet;
use super::{Param, Source};
use crate::limits::CHORD;
use crate::render::voice::synths::{PLAYERS, player_of};

/// Samples that overlap before the oldest is stolen.
const OVERLAP: usize = 4;
/// A delay line is long enough for this tempo, within the limits. A length that does not fit is halved until it does.
const SLOWEST_TEMPO: f64 = 40.0;
const DELAY_SECONDS: (f64, f64) = (0.1, 6.0);

/// A source that is not listed is silent, and an effect that is not listed is off.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct VoiceNeeds {
    pub chords: bool,
    /// Whether notes are held by keys.
    pub keys: bool,
    /// In whole notes, where it is known.
    pub longest_delay: Option<f64>,
    pub(crate) players: [bool; PLAYERS],
    pub(crate) params: ParamSet,
}

impl VoiceNeeds {
    pub fn everything() -> Self {
        Self { chords: true, keys: true, longest_delay: None, players: [true; PLAYERS], params: ParamSet::ALL }
    }

    /// Any one drum or sample stands for all of them.
    pub fn add_source(&mut self, source: Source) {
        if let Some(player) = player_of(source) {
            self.players[player] = true;
        }
    }

    pub fn add_param(&mut self, param: Param) {
        self.params.insert(param);
    }

    pub(crate) fn plays(&self, source: Source) -> bool {
        player_of(source).is_some_and(|player| self.players[player])
    }

    /// The notes that a copy sounds before the oldest is stolen. One synth needs two: a note may start while the last
    /// is in its release.
    pub(crate) fn polyphony(&self) -> usize {
        if self.chords || self.keys {
            CHORD
        } else if self.plays(Source::Kit(0)) {
            OVERLAP
        } else {
            2
        }
    }

    /// Each note has another to fade out under it.
    pub(crate) fn slots(&self) -> usize {
        2 * self.polyphony()
    }

    pub(crate) fn delay_frames(&self, sample_rate: f32) -> usize {
        if !self.params.contains(Param::DelayLength) {
            return 0;
        }
        let wholes = self.longest_delay.map_or(f64::INFINITY, |wholes| Param::DelayLength.legal(wholes).into());
        let seconds = (wholes * 240.0 / SLOWEST_TEMPO).clamp(DELAY_SECONDS.0, DELAY_SECONDS.1);
        (seconds * f64::from(sample_rate)).ceil() as usize + 1
    }
}
