//! What a synth implements.

use crate::chunk::{Chunk, Span};
use crate::dsp::blocks::Row;
use crate::dsp::{Frame, Glide, Phasor};
use crate::random::Random;
use crate::render::voice::context::{Context, Warnings};
use crate::sound::{Param, Sound};
use crate::state::State;
use fearless_simd::Level;

/// Whether a note that is hit and has no `.shape` needs the default envelope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Never,
    ByItself,
}

/// What a note is told when it starts or changes.
pub struct Cue<'a> {
    pub sound: &'a Sound,
    /// This note's frequency.
    pub hz: f64,
    /// Where in its cycle it starts, from 0 to 1.
    pub phase: f64,
    pub now: Frame,
    /// The frames in which to get there: none at the start.
    pub glide: Frame,
    pub sample_rate: f32,
    pub(in crate::render::voice) warnings: &'a Warnings,
}

impl Cue<'_> {
    /// An oscillator that starts now, at this note's frequency.
    pub fn phasor(&self) -> Phasor {
        Phasor::starting(self.cycles_per_frame(), self.now).shifted(self.phase)
    }

    pub fn cycles_per_frame(&self) -> f64 {
        self.hz / f64::from(self.sample_rate)
    }

    pub fn steer(&self, glide: &mut Glide, target: f32) {
        glide.to(target, self.now, self.glide);
    }

    /// How fast a recording plays: its speed, transposed by the note.
    pub fn speed(&self) -> f32 {
        (f64::from(self.sound.get(Param::Speed)) * self.hz / crate::sound::MIDDLE_C).clamp(-64.0, 64.0) as f32
    }
}

/// What a note is asked to render.
pub struct Play<'a> {
    pub level: Level,
    /// The time of the chunk's first frame.
    pub start: Frame,
    pub span: Span,
    /// Whether the span starts only because the host's block does. Nothing may then be done that its frame alone would
    /// not call for.
    pub resumed: bool,
    pub sample_rate: f32,
    pub copy: usize,
    pub context: &'a Context<'a>,
    /// It falls from 1 to 0 through the note's release, and is above 1 before it.
    pub release: Glide,
    /// The waves that the bank has computed for its written notes.
    pub waves: &'a [Row],
}

impl Play<'_> {
    #[inline]
    pub fn time(&self, offset: usize) -> Frame {
        self.start + offset as Frame
    }
}

/// The state of one note. Only `new` may allocate, and the output may not depend on how a chunk is split into spans.
pub trait Synth: State + Clone + Send + 'static {
    /// What all notes of this synth in one bank share.
    type Shared: Shared;
    const ENDING: Ending = Ending::Never;

    fn new(sample_rate: f32) -> Self;

    /// Begins a note, just after a reset. [`Synth::change`] follows at once, with the same cue.
    fn start(&mut self, _cue: &Cue, _sustained: bool, _random: Random) {}

    fn change(&mut self, _cue: &Cue) {}

    /// Says that the note may go into an oversampled shaper from now on, which would bring out its faintest aliases.
    fn purify(&mut self) {}

    /// Its phasor if it is one of the classic waves, and whether it has been purified.
    fn oscillator(&self) -> Option<(Phasor, bool)> {
        None
    }

    /// Writes the span, with finite values. It may write anything to the rest of `out`.
    fn render(&mut self, shared: &mut Self::Shared, play: &Play, out: &mut Chunk);

    /// The same in a stereo bank, as half the sum and half the difference of left and right. False if it has written
    /// no side.
    fn render_stereo(&mut self, shared: &mut Self::Shared, play: &Play, mid: &mut Chunk, _side: &mut Chunk) -> bool {
        self.render(shared, play, mid);
        false
    }

    /// Whether it has fallen silent for good. This is asked between chunks, of a synth that ends by itself.
    fn is_over(&self) -> bool {
        false
    }
}

/// State of a whole bank. Every bank has it for every synth, since an adopted note may need it, so keep it small.
pub trait Shared: State + Clone + Send + 'static {
    fn new(sample_rate: f32) -> Self;

    /// Called after each chunk in which the bank sounded.
    fn end_chunk(&mut self) {}
}

impl Shared for () {
    fn new(_: f32) {}
}
