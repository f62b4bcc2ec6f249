//! What an agent's code can reach, which is all that its bank allocates.

use super::catalogue::{KINDS, SYNTHS, Source, WRITTEN_KIND};
use super::description::Sound;
use super::param::{Param, ParamSet};
use crate::limits::CHORD;

/// Samples that overlap before the oldest is stolen.
const OVERLAP: usize = 4;
/// Notes that a voice with chords sounds at once: two chords of any size can ring under a third.
const RINGING: usize = 3 * CHORD;
/// The most slots for notes that one copy of a voice has.
const SLOTS: usize = u128::BITS as usize;
/// An agent with more copies than this is a crowd, whose voices each get less memory.
const CROWD: usize = 64;

/// A delay line is long enough for this tempo, within these seconds.
const SLOWEST_TEMPO: f64 = 40.0;
const DELAY_SECONDS: (f64, f64) = (0.1, 6.0);
/// The longest delay in whole notes, unless delays are as long as written.
const LONGEST_DELAY: f32 = 4.0;
/// For delays as long as written: the tempo that a line allows for, the seconds of a line whose length the compiler
/// cannot tell, and the seconds that all lines of one agent may add up to.
const SLOWEST_HOST_TEMPO: f64 = 20.0;
const UNKNOWN_DELAY_SECONDS: f64 = 60.0;
const AGENT_DELAY_SECONDS: f64 = 360.0;

/// A source that is not listed is silent, and an effect that is not listed is off.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct VoiceNeeds {
    /// Whether many notes can sound at once.
    pub chords: bool,
    /// Whether notes are held by keys.
    pub keys: bool,
    /// Whether each copy has a left and a right channel.
    pub stereo: bool,
    /// Whether each note has its own send to the reverb, which travels on channels of its own.
    pub sends: bool,
    /// Whether `.drive` is oversampled.
    pub oversamples: bool,
    /// Whether the notes of keys that are up ring on beside as many others as those that are held.
    pub keys_ring_on: bool,
    /// In whole notes, where it is known.
    pub longest_delay: Option<f64>,
    /// The most notes in unison, where it is known.
    pub widest_unison: Option<f64>,
    pub(crate) crowd: bool,
    /// The most slots for notes that a copy may have, where each takes much memory.
    pub(crate) most_slots: Option<usize>,
    /// The length of a delay line in seconds, where delays are as long as written.
    pub(crate) delay_seconds: Option<f64>,
    pub(crate) kinds: [bool; KINDS],
    pub(crate) params: ParamSet,
}

impl VoiceNeeds {
    /// Every synth and effect, on one channel and with no unison.
    pub fn everything() -> Self {
        let all = Self { kinds: [true; KINDS], params: ParamSet::ALL, ..Self::default() };
        Self { chords: true, keys: true, widest_unison: Some(1.0), ..all }
    }

    /// Any one drum or sample stands for all of them.
    pub fn add_source(&mut self, source: Source) {
        if let Some(kind) = source.kind() {
            self.kinds[kind] = true;
        }
    }

    /// Allows for whatever reads this parameter.
    pub fn add_param(&mut self, param: Param) {
        self.params.insert(param);
    }

    /// Tells it how many copies the agent has.
    pub fn set_copies(&mut self, copies: usize) {
        self.crowd = copies > CROWD;
    }

    /// Gives each copy no more slots for notes than this, as long as that leaves a few.
    pub fn limit_slots(&mut self, slots: usize) {
        self.most_slots = (slots < self.slots()).then_some(slots.max(OVERLAP));
    }

    /// Whether it can play a synth whose copies act on each other as they are rendered.
    pub(crate) fn couples_copies(&self) -> bool {
        ["kuramoto", "betablocker"].into_iter().filter_map(Source::synth).any(|source| self.plays(source))
    }

    /// Makes delays as long as written, as far as the agent's share of memory goes. `voices` counts those of all
    /// copies, and `tempo` is the scene's.
    pub fn lengthen_delays(&mut self, voices: usize, tempo: f64) {
        let whole_note = 240.0 / tempo.min(SLOWEST_HOST_TEMPO);
        let wanted = self.longest_delay.map_or(UNKNOWN_DELAY_SECONDS, |wholes| wholes * whole_note);
        let share = AGENT_DELAY_SECONDS / (voices * self.channels()).max(1) as f64;
        self.delay_seconds = Some(wanted.min(share));
    }

    /// The channels of one copy: 1, 2 or 4. Left comes before right, and the dry ones before the sends.
    pub fn channels(&self) -> usize {
        (1 + usize::from(self.stereo)) * (1 + usize::from(self.sends))
    }

    pub(crate) fn plays(&self, source: Source) -> bool {
        source.kind().is_some_and(|kind| self.kinds[kind])
    }

    /// Whether it can play a synth whose sound depends on where the agent stands.
    #[inline]
    pub(crate) fn reads_ground(&self) -> bool {
        SYNTHS.iter().zip(self.kinds).any(|(synth, plays)| synth.reads_ground && plays)
    }

    /// Whether a note can slide from the pitch of the last.
    pub(crate) fn slides(&self) -> bool {
        self.params.contains(Param::Glide)
    }

    /// The most notes in unison.
    pub(crate) fn unison(&self) -> usize {
        let count = Param::UnisonCount.legal(self.widest_unison.unwrap_or(f64::INFINITY));
        if self.params.contains(Param::UnisonCount) { count as usize } else { 1 }
    }

    /// The notes that a copy sounds before the oldest is stolen, and the further slots in which notes fade out. One
    /// synth sounds two: a note may start while the last is in its release.
    fn notes(&self, keys: bool) -> (usize, usize) {
        let overlaps = keys || self.overlaps();
        let (sounding, fading) = match () {
            _ if overlaps && self.crowd => (CHORD, CHORD),
            _ if overlaps => (RINGING, CHORD),
            _ if self.plays(Source::Kit(0)) => (OVERLAP, OVERLAP),
            _ => (2, 2),
        };
        let slots = self.most_slots.unwrap_or(SLOTS);
        let fading = (fading * self.unison()).min(slots / 4);
        ((sounding * self.unison()).min(slots - fading), fading)
    }

    /// Whether a sound may go into an oversampled shaper: that of the drive, or one in a written effect.
    pub(crate) fn shapes(&self, sound: &Sound) -> bool {
        self.oversamples && sound.get(Param::Drive) > 0.0 || sound.written.effects().next().is_some()
    }

    fn overlaps(&self) -> bool {
        self.chords || self.params.contains(Param::AdsrAttack) || self.kinds[WRITTEN_KIND]
    }

    /// The notes that sound before the oldest is stolen, unless a key holds it.
    pub(crate) fn polyphony(&self) -> usize {
        if self.keys && !self.keys_ring_on && !self.overlaps() { CHORD * self.unison() } else { self.most_held() }
    }

    /// The notes that sound before even such a one is.
    pub(crate) fn most_held(&self) -> usize {
        self.notes(self.keys).0
    }

    pub(crate) fn slots(&self) -> usize {
        let (sounding, fading) = self.notes(self.keys);
        sounding + fading
    }

    /// The longest delay that can be asked for, in whole notes.
    pub(crate) fn delay_limit(&self) -> f32 {
        if self.delay_seconds.is_some() { f32::INFINITY } else { LONGEST_DELAY }
    }

    /// The length of a delay line. A delay that does not fit is halved until it does.
    pub(crate) fn delay_frames(&self, sample_rate: f32) -> usize {
        if !self.params.contains(Param::DelayLength) {
            return 0;
        }
        let wholes = self.longest_delay.map_or(f64::INFINITY, |wholes| Param::DelayLength.legal(wholes).into());
        let short = (wholes * 240.0 / SLOWEST_TEMPO).clamp(DELAY_SECONDS.0, DELAY_SECONDS.1);
        (short.max(self.delay_seconds.unwrap_or(0.0)) * f64::from(sample_rate)).ceil() as usize + 1
    }
}
