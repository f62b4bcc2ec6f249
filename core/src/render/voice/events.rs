//! The events of the current chunk, queued for each copy until their frame is rendered.

use crate::chunk::CHUNK;
use crate::dsp::Frame;
use crate::limits::{CHORD, RATE};
use crate::sound::{Sound, Source, VoiceNeeds, Written};
use crate::state::state;

/// Hits that one voice of one copy can take on the same frame.
const LAYERS: usize = 16;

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
    offset: usize,
    action: Action,
    /// Left over from an earlier event where the action takes none.
    sound: Sound<()>,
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
    /// The rest of each event's sound. It is empty unless the code has written functions.
    written: Box<[Written]>,
    used: usize,
    lists: Box<[List]>,
}

// A swap comes between chunks, when the old bank has no event left.
state!(Events { pool: scratch, written: scratch, used: value + no_adopt, lists: buffer + no_adopt });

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
        let blank = Event {
            offset: 0,
            action: Action::Release,
            sound: Sound::new(Source::Silence).with_written(()),
            next: None,
        };
        let pool = vec![blank; Self::capacity(copies, needs, sample_rate)].into();
        Self { pool, written: Box::default(), used: 0, lists: vec![List::default(); copies].into() }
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
            return;
        };
        (event.offset, event.action, event.next) = (offset.min(CHUNK - 1), action, None);
        if let Some(sound) = sound {
            event.sound = sound.with_written(());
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
        self.lists[copy].ends.map_or(CHUNK, |(first, _)| self.pool[first as usize].offset)
    }

    /// Whether a key waits to be played by a copy.
    pub fn will_hold(&self, copy: usize, key: u8) -> bool {
        let first = self.lists[copy].ends.map(|(first, _)| &self.pool[first as usize]);
        let mut waiting = std::iter::successors(first, |event| event.next.map(|next| &self.pool[next as usize]));
        waiting.any(|event| matches!(event.action, Action::Hold { key: held } if held == key))
    }

    /// A copy's next event, if it is due by `offset`.
    #[inline]
    pub fn pop(&mut self, copy: usize, offset: usize) -> Option<(Action, Sound)> {
        let (first, last) = self.lists[copy].ends?;
        let event = Some(&self.pool[first as usize]).filter(|event| event.offset <= offset)?;
        self.lists[copy].ends = event.next.map(|next| (next, last));
        Some((event.action, event.sound.with_written(self.written.get(first as usize).copied().unwrap_or_default())))
    }

    /// Whether a flood of events may have left one of this copy's notes hanging.
    #[inline]
    pub fn take_lost_ending(&mut self, copy: usize) -> bool {
        std::mem::take(&mut self.lists[copy].lost_ending)
    }

    /// Reclaims the pool once every event has been popped.
    pub fn end_chunk(&mut self) {
        self.used = 0;
    }
}
