//! One channel of a bank: the effects of every copy, and the rows in which a group of copies is processed.

use super::effects::{Chain, ChainTracks};
use crate::dsp::blocks::Row;
use crate::sound::VoiceNeeds;
use crate::state::{State, state};

#[derive(Clone)]
pub(super) struct Channel {
    /// A mono bank has only the left.
    pub is_right: bool,
    /// Whether it carries the notes' shares for the reverb, and not the whole notes.
    pub is_send: bool,
    pub chains: Box<[Chain]>,
    pub signals: Box<[Row]>,
    pub tracks: ChainTracks,
}

// The bank resets the chain of a copy when that falls asleep, so a reset need not visit them all.
state!(Channel {
    is_right: fixed,
    is_send: fixed,
    chains: nested + no_reset + no_adopt,
    signals: scratch,
    tracks: nested,
});

impl Channel {
    /// The channels that a bank needs, in the order of its output.
    pub fn all(copies: usize, lanes: usize, needs: &VoiceNeeds, sample_rate: f32) -> Box<[Self]> {
        let sides = 1 + usize::from(needs.stereo);
        let channel = |index: usize| Self {
            is_right: index % sides == 1,
            is_send: index >= sides,
            chains: (0..copies).map(|_| Chain::new(needs, sample_rate)).collect(),
            signals: vec![Row::SILENT; lanes].into(),
            tracks: ChainTracks::new(lanes),
        };
        (0..needs.channels()).map(channel).collect()
    }

    /// Takes over the chains of the same channel among `old`. If the banks are `alike`, it takes them all at once.
    pub fn adopt_chains(&mut self, old: &mut [Self], alike: bool) {
        match old.iter_mut().find(|old| (old.is_right, old.is_send) == (self.is_right, self.is_send)) {
            Some(old) if alike => std::mem::swap(&mut self.chains, &mut old.chains),
            Some(old) => self.chains.adopt(&mut old.chains),
            None => {}
        }
    }
}
