//! What the voices of one chunk say to each other and to the recorder: their chokes, and the sound to be recorded.

use super::voice::{Choke, ChokeGroup};
use crate::chunk::{Chunk, SILENCE, Span, add_span};
use crate::limits;
use crate::protocol::{VoiceAction, VoiceId};
use crate::sound::{Param, Sound};
use crate::warning::Warning;

/// More hits than this in one chunk choke nothing further.
const MOST_CHOKES: usize = 128;

/// What `.record` asks of a voice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Recording {
    take: usize,
    /// The length of a lap.
    pub beats: f64,
}

impl Recording {
    /// If the sound is to be recorded.
    pub fn of(sound: &Sound) -> Option<Self> {
        let beats = 4.0 * exact(sound.get(Param::TakeLength));
        sound.has(Param::Take).then(|| Self { take: sound.get(Param::Take) as usize, beats })
    }
}

/// A length as the fraction that was written. In single precision a third would leave the grid by frames an hour.
fn exact(wholes: f32) -> f64 {
    const PARTS: f64 = (1024 * 9 * 5 * 7) as f64;
    let fraction = (f64::from(wholes) * PARTS).round() / PARTS;
    if fraction as f32 == wholes { fraction } else { wholes.into() }
}

/// One chunk of all the voices that record into a take.
#[derive(Clone, Copy)]
pub struct Tap {
    take: usize,
    /// The length of a lap.
    pub beats: f64,
    /// Their sum.
    pub sound: Chunk,
}

/// The taps of one chunk.
#[derive(Clone, Copy, Default)]
pub struct Taps {
    /// The song's position at the chunk's start.
    pub beats: f64,
    /// The tempo there.
    pub beats_per_frame: f64,
    taps: [Option<Tap>; limits::TAKES],
}

impl Taps {
    pub(super) fn begin_chunk(&mut self, beats: f64, beats_per_frame: f64) {
        (self.beats, self.beats_per_frame) = (beats, beats_per_frame);
        self.taps.iter_mut().for_each(|tap| *tap = None);
    }

    /// A warning for a lap that a take cannot hold at this tempo.
    pub(super) fn warning(&self, recording: Recording, sample_rate: f64) -> Option<Warning> {
        const TOO_LONG: Warning =
            Warning::new("`.record` asks for {} s at this tempo, past the limit of {} s for a take");
        let seconds = recording.beats / self.beats_per_frame / sample_rate;
        (seconds > limits::TAKE_SECONDS).then(|| TOO_LONG.with([seconds, limits::TAKE_SECONDS]))
    }

    /// Says that a voice records in this span, and adds each channel that it has sound on.
    pub(super) fn add<'a>(&mut self, recording: Recording, span: &Span, sounds: impl Iterator<Item = &'a Chunk>) {
        let Recording { take, beats } = recording;
        let Some(slot) = self.taps.iter_mut().find(|slot| slot.as_ref().is_none_or(|tap| tap.take == take)) else {
            return;
        };
        let tap = slot.get_or_insert(Tap { take, beats, sound: SILENCE });
        sounds.for_each(|sound| add_span(sound, &mut tap.sound, span));
    }

    /// The tap of the take with this number, if any voice records into it.
    pub fn of(&self, take: usize) -> Option<&Tap> {
        self.taps.iter().flatten().find(|tap| tap.take == take)
    }
}

/// The hits of one chunk that choke.
#[derive(Clone, Copy)]
pub(super) struct Chokes {
    chokes: [Choke; MOST_CHOKES],
    count: usize,
}

impl Default for Chokes {
    fn default() -> Self {
        Self { chokes: [Choke { offset: 0, group: ChokeGroup::Voice, from: (0, 0, 0) }; MOST_CHOKES], count: 0 }
    }
}

impl Chokes {
    /// `loops` says whether the agent's code has `.looping`.
    #[inline]
    pub fn notice(&mut self, id: VoiceId, offset: usize, action: VoiceAction<'_>, loops: bool) {
        let (VoiceAction::Hit(sound) | VoiceAction::Hold(_, sound)) = action else { return };
        for group in ChokeGroup::of(sound).into_iter().chain(loops.then_some(ChokeGroup::Voice)) {
            if let Some(slot) = self.chokes.get_mut(self.count) {
                *slot = Choke { offset, group, from: (id.agent, id.voice, id.copy) };
                self.count += 1;
            }
        }
    }

    pub fn all(&self) -> &[Choke] {
        &self.chokes[..self.count]
    }

    pub fn clear(&mut self) {
        self.count = 0;
    }
}
