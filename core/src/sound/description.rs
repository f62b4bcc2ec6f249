//! What a voice should sound like, in plain numbers.

use super::bytes::Bytes;
use super::catalogue::Source;
use super::param::{DEFAULTS, Param, ParamSet};
use super::written::{FunctionCall, Written};
use crate::limits::CHORD;
use crate::point::Point;

/// MIDI note 60 in Hz: the pitch of a synth that is given none, and the one at which a sample plays as recorded.
pub const MIDDLE_C: f64 = 261.625_565_300_598_6;

/// The largest send to the reverb.
pub const FULL_SEND: f32 = 4.0;

/// One hit, or the present state of a continuous voice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sound {
    /// What plays it.
    pub source: Source,
    /// The frames for which a hit is held before its release. With none it runs its course: its envelope, or its sample.
    pub gate: Option<u32>,
    /// Whether a MIDI key holds it.
    pub is_keyed: bool,
    /// How much of it goes to the reverb, up to [`FULL_SEND`], where each note has its own send.
    pub send: f32,
    /// A factor on the gain that stays with the note, whatever the gain does later: a key's velocity, for one.
    pub velocity: f32,
    /// Whether the notes of the last hit bend to these pitches when it is modulated.
    pub bends: bool,
    /// Whether the pitch was written as a frequency, and not as a note.
    pub in_hertz: bool,
    /// Where the agent is, in cells.
    pub position: Point,
    /// The index of the sample under the agent.
    pub underfoot: Option<usize>,
    /// For a synth that takes data.
    pub bytes: Option<Bytes>,
    /// The arguments of a written synth, and the written effects.
    pub written: Written,
    pub(super) notes: [f64; CHORD],
    pub(super) note_count: usize,
    pub(super) pitched: bool,
    pub(super) chord: bool,
    pub(super) values: [f32; Param::COUNT],
    pub(super) given: ParamSet,
}

impl Sound {
    /// Middle C, with every parameter at its default.
    #[inline]
    pub fn new(source: Source) -> Self {
        Self {
            source,
            gate: None,
            is_keyed: false,
            send: 0.0,
            velocity: 1.0,
            bends: false,
            in_hertz: false,
            position: Point::ZERO,
            underfoot: None,
            bytes: None,
            written: Written::default(),
            notes: [MIDDLE_C; CHORD],
            note_count: 1,
            pitched: false,
            chord: false,
            values: DEFAULTS,
            given: ParamSet::default(),
        }
    }

    /// Gives a parameter the legal value nearest to `value`.
    #[inline]
    pub fn set(&mut self, param: Param, value: f64) {
        self.values[param as usize] = param.legal(value);
        self.given.insert(param);
    }

    /// A parameter, given or by default.
    #[inline]
    pub fn get(&self, param: Param) -> f32 {
        self.values[param as usize]
    }

    /// Whether a parameter was given.
    #[inline]
    pub fn has(&self, param: Param) -> bool {
        self.given.contains(param)
    }

    /// Plays one note. The sign is ignored; zero, and what a synth cannot play under Nyquist, is silent.
    #[inline]
    pub fn set_pitch(&mut self, hz: f64) {
        self.set_chord([hz]);
        self.chord = false;
    }

    /// Plays the first [`CHORD`] of these frequencies. Unlike single notes, chords ring on under the next hit.
    #[inline]
    pub fn set_chord(&mut self, frequencies: impl IntoIterator<Item = f64>) {
        self.notes = [MIDDLE_C; CHORD];
        self.note_count = 0;
        for (note, hz) in self.notes.iter_mut().zip(frequencies) {
            *note = if hz.is_finite() { hz.abs() } else { 0.0 };
            self.note_count += 1;
        }
        (self.pitched, self.chord) = (true, true);
    }

    /// Frequencies in Hz.
    #[inline]
    pub fn notes(&self) -> &[f64] {
        &self.notes[..self.note_count]
    }

    /// The same sound, held by a MIDI key.
    pub fn keyed(&self) -> Self {
        Self { is_keyed: true, ..*self }
    }

    /// Whether it plays the host's input in stereo, which takes a `.width`.
    pub fn is_stereo_input(&self) -> bool {
        self.has(Param::Width) && Some(self.source) == Source::synth("input")
    }

    /// The call of its synth. No function answers it unless that is a written one.
    #[inline]
    pub fn synth_call(&self) -> FunctionCall<'_> {
        let function = if let Source::Synth(number) = self.source { number } else { 0 };
        FunctionCall { function, arguments: self.written.synth_arguments() }
    }

    /// Whether a pitch was given at all.
    pub fn is_pitched(&self) -> bool {
        self.pitched
    }

    /// Whether it was given as a chord, even of one note.
    pub fn is_chord(&self) -> bool {
        self.chord
    }
}
