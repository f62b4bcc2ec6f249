//! The events of the current chunk, queued for each copy until their frame is rendered.

use crate::chunk::CHUNK;
use crate::dsp::Frame;
use crate::limits::{CHORD, RATE};
use crate::reserved::Reserved;
use crate::sound::{Bytes, PackedSound, Sound, Source, VoiceNeeds, Written};
use crate::state::{State, state};

/// Hits that one voice of one copy can take on the same frame.
const LAYERS: usize = 16;
/// Just after a swap, sounds can have parameters that the new code does not give. There are words for so many more in
/// each sound, and for so many sounds of any size.
const SPARE_PARAMS: usize = 4;
const SPARE_SOUNDS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Hit,
    Hold { key: u8 },
    Lift { key: u8 },
    Sustain { glide: Frame },
    Modulate { glide: Frame },
    Release,
    Stop,
    Cut,
}

#[derive(Clone, Copy)]
struct Event {
    offset: u8,
    action: Action,
    sound: Option<PackedSound>,
    next: Option<u32>,
}

#[derive(Clone, Copy, Default)]
struct List {
    ends: Option<(u32, u32)>,
    /// Whether an event that ends notes found no room.
    lost_ending: bool,
}

/// One pool for all copies, filled from the front, so that a quiet chunk touches little memory.
#[derive(Clone)]
pub(super) struct Events {
    pool: Box<[Event]>,
    /// The notes and the parameters of their sounds.
    words: Reserved<u32>,
    /// The rest of each event's sound. These are empty unless the code has written functions, or a synth that takes bytes.
    written: Box<[Written]>,
    bytes: Box<[Option<Bytes>]>,
    used: usize,
    lists: Box<[List]>,
    /// Whether any list has lost an ending in this chunk.
    has_lost: bool,
    /// The sound of the event that was last popped.
    sound: Sound,
}

// A swap comes between chunks, when the old bank has no event left.
state!(Events {
    pool: scratch,
    words: nested + no_adopt,
    written: scratch,
    bytes: scratch,
    used: value + no_adopt,
    lists: buffer + no_adopt,
    has_lost: value + no_adopt,
    sound: value + no_reset + no_adopt,
});

impl Events {
    fn capacity(copies: usize, needs: &VoiceNeeds, sample_rate: f32) -> usize {
        let ticks = (CHUNK as f64 * RATE / f64::from(sample_rate)).ceil() as usize;
        // A tick can modulate and hit, and a step can hit. The rest is for a release and a cut, and for a single
        // agent under a forearm on the keys.
        let keys = if needs.keys { 2 * CHORD } else { 0 };
        // Each layer of a pattern is a hit of its own.
        let layers = if needs.chords { if needs.crowd { LAYERS / 4 } else { LAYERS } } else { 0 };
        copies * (3 * ticks + 2 + keys + layers) + if needs.keys { 128 } else { 16 }
    }

    pub fn new(copies: usize, needs: &VoiceNeeds, sample_rate: f32) -> Self {
        let capacity = Self::capacity(copies, needs, sample_rate);
        let usual = PackedSound::words(if needs.chords { CHORD } else { 1 }, needs.params.len() + SPARE_PARAMS);
        let words = capacity * usual.min(PackedSound::MOST_WORDS) + SPARE_SOUNDS * PackedSound::MOST_WORDS;
        // Writing them maps their pages now, and not on the audio thread.
        let mut words = Reserved::from_iter(std::iter::repeat_n(u32::MAX, words));
        words.reset();
        let takes_bytes = Source::synth("betablocker").is_some_and(|source| needs.plays(source));
        Self {
            pool: vec![Event { offset: 0, action: Action::Release, sound: None, next: None }; capacity].into(),
            words,
            written: Box::default(),
            bytes: vec![None; if takes_bytes { capacity } else { 0 }].into(),
            used: 0,
            lists: vec![List::default(); copies].into(),
            has_lost: false,
            sound: Sound::new(Source::Silence),
        }
    }

    /// The same, with room for the arguments and effects of written functions.
    pub fn with_functions(self) -> Self {
        Self { written: vec![Written::default(); self.pool.len()].into(), ..self }
    }

    #[inline]
    pub fn push(&mut self, copy: usize, offset: usize, action: Action, sound: Option<&Sound>) {
        let list = &mut self.lists[copy];
        let Some(event) = self.pool.get_mut(self.used) else {
            list.lost_ending |= sound.is_none();
            self.has_lost |= sound.is_none();
            return;
        };
        (event.offset, event.action, event.next) = (offset.min(CHUNK - 1) as u8, action, None);
        event.sound = sound.and_then(|sound| PackedSound::new(sound, &mut self.words));
        if let Some(sound) = sound {
            if event.sound.is_none() {
                return;
            }
            self.bytes.get_mut(self.used).into_iter().for_each(|bytes| *bytes = sound.bytes);
            self.written.get_mut(self.used).into_iter().for_each(|written| *written = sound.written);
        }
        let index = self.used as u32;
        self.used += 1;
        if let Some((_, last)) = list.ends {
            self.pool[last as usize].next = Some(index);
        }
        list.ends = Some((list.ends.map_or(index, |(first, _)| first), index));
    }

    /// The offset of a copy's next event, or the end of the chunk.
    #[inline]
    pub fn next_offset(&self, copy: usize) -> usize {
        self.lists[copy].ends.map_or(CHUNK, |(first, _)| self.pool[first as usize].offset.into())
    }

    /// Whether a key waits to be played by a copy.
    pub fn will_hold(&self, copy: usize, key: u8) -> bool {
        let first = self.lists[copy].ends.map(|(first, _)| &self.pool[first as usize]);
        let mut waiting = std::iter::successors(first, |event| event.next.map(|next| &self.pool[next as usize]));
        waiting.any(|event| matches!(event.action, Action::Hold { key: held } if held == key))
    }

    /// A copy's next event, if it is due by `offset`. Where the action takes no sound, that is an earlier one.
    #[inline]
    pub fn pop(&mut self, copy: usize, offset: usize) -> Option<(Action, &mut Sound)> {
        let (first, last) = self.lists[copy].ends?;
        let event = Some(&self.pool[first as usize]).filter(|event| usize::from(event.offset) <= offset)?;
        self.lists[copy].ends = event.next.map(|next| (next, last));
        if let Some(packed) = &event.sound {
            packed.unpack(&self.words, &mut self.sound);
            self.written.get(first as usize).inspect(|written| self.sound.written = **written);
            self.bytes.get(first as usize).inspect(|bytes| self.sound.bytes = **bytes);
        }
        Some((event.action, &mut self.sound))
    }

    /// Whether a flood of events may have left one of this copy's notes hanging.
    #[inline]
    pub fn take_lost_ending(&mut self, copy: usize) -> bool {
        std::mem::take(&mut self.lists[copy].lost_ending)
    }

    /// Reclaims the pool once every event has been popped. Says whether any copy has lost an ending.
    pub fn end_chunk(&mut self) -> bool {
        self.used = 0;
        self.words.reset();
        std::mem::take(&mut self.has_lost)
    }
}
