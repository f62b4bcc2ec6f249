//! A sound as it waits in a queue. Most of a [`Sound`] is parameters that were not given, and those are left out.

use super::catalogue::Source;
use super::description::Sound;
use super::param::{DEFAULTS, Param, ParamSet};
use crate::limits::CHORD;
use crate::point::Point;

/// All of a sound but its bytes and its written functions. Its notes and its parameters lie in a list of words.
#[derive(Clone, Copy, Debug)]
pub struct PackedSound {
    source: Source,
    gate: Option<u32>,
    send: f32,
    velocity: f32,
    position: Point,
    underfoot: Option<u32>,
    given: ParamSet,
    /// Where its words begin.
    start: u32,
    note_count: u8,
    flags: [bool; 5],
}

impl PackedSound {
    /// The most words that a sound can take.
    pub const MOST_WORDS: usize = Self::words(CHORD, Param::COUNT);

    /// The words for so many notes and parameters.
    pub const fn words(notes: usize, params: usize) -> usize {
        2 * notes + params
    }

    /// Adds a sound's words to a list, unless its capacity is too small.
    #[inline]
    pub fn new(sound: &Sound, words: &mut Vec<u32>) -> Option<Self> {
        let Sound {
            source,
            gate,
            is_keyed,
            send,
            velocity,
            bends,
            in_hertz,
            position,
            underfoot,
            bytes: _,
            written: _,
            notes: _,
            note_count,
            pitched,
            chord,
            ref values,
            given,
        } = *sound;
        if Self::words(note_count, given.len()) > words.capacity() - words.len() {
            return None;
        }
        let start = words.len() as u32;
        sound.notes().iter().for_each(|note| words.extend(bytemuck::must_cast::<f64, [u32; 2]>(*note)));
        given.each(|param| words.push(values[param].to_bits()));
        let (flags, underfoot) = ([is_keyed, bends, in_hertz, pitched, chord], underfoot.map(|index| index as u32));
        Some(Self {
            source,
            gate,
            send,
            velocity,
            position,
            underfoot,
            given,
            start,
            note_count: note_count as u8,
            flags,
        })
    }

    /// Makes `sound` the one that was packed, but for its bytes and its written functions.
    #[inline]
    pub fn unpack(&self, words: &[u32], sound: &mut Sound) {
        (sound.source, sound.gate, sound.send, sound.velocity) = (self.source, self.gate, self.send, self.velocity);
        (sound.position, sound.underfoot) = (self.position, self.underfoot.map(|index| index as usize));
        [sound.is_keyed, sound.bends, sound.in_hertz, sound.pitched, sound.chord] = self.flags;
        sound.note_count = self.note_count.into();
        let (notes, values) = words[self.start as usize..].split_at(2 * sound.note_count);
        for (note, words) in sound.notes.iter_mut().zip(notes.as_chunks().0) {
            *note = bytemuck::must_cast::<[u32; 2], f64>(*words);
        }
        if sound.given != self.given {
            (sound.values, sound.given) = (DEFAULTS, self.given);
        }
        let mut values = values.iter();
        self.given.each(|param| sound.values[param] = values.next().map_or(0.0, |bits| f32::from_bits(*bits)));
    }
}
