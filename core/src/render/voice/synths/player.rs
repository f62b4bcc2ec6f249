//! What a synth implements, and how a voice holds synths without knowing their types.

use super::{Ending, row};
use crate::chunk::{Chunk, Span};
use crate::dsp::{Frame, Glide};
use crate::random::Random;
use crate::render::voice::Context;
use crate::sound::{KINDS, Param, Sound};
use crate::state::{State, boxed_state, state};
use fearless_simd::Level;
use std::any::Any;

/// What a note is told when it starts or changes.
pub struct Cue<'a> {
    pub sound: &'a Sound,
    /// This note's frequency.
    pub hz: f64,
    pub now: Frame,
    /// The frames in which to get there: none at the start.
    pub glide: Frame,
    pub sample_rate: f32,
}

impl Cue<'_> {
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
    pub sample_rate: f32,
    pub copy: usize,
    pub context: &'a Context<'a>,
    /// It falls from 1 to 0 through the note's release, and is above 1 before it.
    pub release: Glide,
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

    /// Writes the span, with finite values. It may write anything to the rest of `out`.
    fn render(&mut self, shared: &mut Self::Shared, play: &Play, out: &mut Chunk);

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

/// One synth for each slot of a voice.
pub trait Player: Any + State + Send {
    fn boxed_clone(&self) -> Box<dyn Player>;
    fn slots(&self) -> usize;
    fn start(&mut self, slot: usize, cue: &Cue, sustained: bool, random: Random);
    fn change(&mut self, slot: usize, cue: &Cue);
    fn render(&mut self, slot: usize, common: &mut dyn Any, play: &Play, out: &mut Chunk);
    fn is_over(&self, slot: usize) -> bool;
    /// Takes the notes of a player of the same kind that has fewer slots.
    fn take_over(&mut self, smaller: &mut dyn Player);
}

impl<T: Synth> Player for Box<[T]> {
    fn boxed_clone(&self) -> Box<dyn Player> {
        Box::new(self.clone())
    }

    fn slots(&self) -> usize {
        self.len()
    }

    fn start(&mut self, slot: usize, cue: &Cue, sustained: bool, random: Random) {
        self[slot].reset();
        self[slot].start(cue, sustained, random);
    }

    fn change(&mut self, slot: usize, cue: &Cue) {
        self[slot].change(cue);
    }

    fn render(&mut self, slot: usize, common: &mut dyn Any, play: &Play, out: &mut Chunk) {
        if let Some(shared) = common.downcast_mut() {
            self[slot].render(shared, play, out);
        }
    }

    fn is_over(&self, slot: usize) -> bool {
        self[slot].is_over()
    }

    fn take_over(&mut self, smaller: &mut dyn Player) {
        if let Some(smaller) = (smaller as &mut dyn Any).downcast_mut::<Self>() {
            self[..smaller.len()].swap_with_slice(smaller);
        }
    }
}

/// A [`Shared`] of any type.
pub trait Common: Any + State + Send {
    fn end_chunk(&mut self);
    fn boxed_clone(&self) -> Box<dyn Common>;
}

impl<T: Shared> Common for T {
    fn end_chunk(&mut self) {
        Shared::end_chunk(self);
    }

    fn boxed_clone(&self) -> Box<dyn Common> {
        Box::new(self.clone())
    }
}

boxed_state!(Player);
boxed_state!(Common);

/// What each kind of player shares within a bank.
#[derive(Clone)]
pub struct Commons {
    kinds: [Box<dyn Common>; KINDS],
}

state!(Commons { kinds: nested });

impl Commons {
    pub fn new(sample_rate: f32) -> Self {
        Self { kinds: std::array::from_fn(|player| (row(player).common)(sample_rate)) }
    }

    #[inline]
    pub fn of(&mut self, player: usize) -> &mut dyn Any {
        self.kinds[player].as_mut()
    }

    pub fn end_chunk(&mut self) {
        self.kinds.iter_mut().for_each(|common| common.as_mut().end_chunk());
    }
}

pub fn player<T: Synth>(slots: usize, sample_rate: f32) -> Box<dyn Player> {
    Box::new((0..slots).map(|_| T::new(sample_rate)).collect::<Box<[T]>>())
}

pub fn common<T: Synth>(sample_rate: f32) -> Box<dyn Common> {
    Box::new(T::Shared::new(sample_rate))
}
