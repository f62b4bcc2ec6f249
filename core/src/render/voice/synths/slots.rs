//! How a voice holds synths without knowing their types.

use super::synth::{Cue, Play, Shared, Synth};
use crate::chunk::Chunk;
use crate::dsp::Phasor;
use crate::random::Random;
use crate::state::{State, boxed_state};
use std::any::Any;

/// One synth of the same kind for each slot of a voice.
pub trait SynthSlots: Any + State + Send {
    fn boxed_clone(&self) -> Box<dyn SynthSlots>;
    fn slots(&self) -> usize;
    fn start(&mut self, slot: usize, cue: &Cue, sustained: bool, random: Random);
    fn change(&mut self, slot: usize, cue: &Cue);
    fn purify(&mut self, _slot: usize) {}
    fn oscillator(&self, _slot: usize) -> Option<(Phasor, bool)> {
        None
    }
    fn render(&mut self, slot: usize, common: &mut dyn Any, play: &Play, out: &mut Chunk);
    fn render_stereo(
        &mut self,
        slot: usize,
        common: &mut dyn Any,
        play: &Play,
        mid: &mut Chunk,
        side: &mut Chunk,
    ) -> bool;
    fn is_over(&self, slot: usize) -> bool;
    /// Takes the notes of fewer slots of the same kind.
    fn take_over(&mut self, smaller: &mut dyn SynthSlots);
}

boxed_state!(SynthSlots);

impl<T: Synth> SynthSlots for Box<[T]> {
    fn boxed_clone(&self) -> Box<dyn SynthSlots> {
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

    fn purify(&mut self, slot: usize) {
        self[slot].purify();
    }

    fn oscillator(&self, slot: usize) -> Option<(Phasor, bool)> {
        self[slot].oscillator()
    }

    fn render(&mut self, slot: usize, common: &mut dyn Any, play: &Play, out: &mut Chunk) {
        if let Some(shared) = common.downcast_mut() {
            self[slot].render(shared, play, out);
        }
    }

    fn render_stereo(
        &mut self,
        slot: usize,
        common: &mut dyn Any,
        play: &Play,
        mid: &mut Chunk,
        side: &mut Chunk,
    ) -> bool {
        common.downcast_mut().is_some_and(|shared| self[slot].render_stereo(shared, play, mid, side))
    }

    fn is_over(&self, slot: usize) -> bool {
        self[slot].is_over()
    }

    fn take_over(&mut self, smaller: &mut dyn SynthSlots) {
        if let Some(smaller) = (smaller as &mut dyn Any).downcast_mut::<Self>() {
            self[..smaller.len()].swap_with_slice(smaller);
        }
    }
}

/// A [`Shared`] of any type.
pub trait Common: Any + State + Send {
    fn boxed_clone(&self) -> Box<dyn Common>;
    fn end_chunk(&mut self);
}

boxed_state!(Common);

impl<T: Shared> Common for T {
    fn boxed_clone(&self) -> Box<dyn Common> {
        Box::new(self.clone())
    }

    fn end_chunk(&mut self) {
        Shared::end_chunk(self);
    }
}

pub fn slots<T: Synth>(slots: usize, sample_rate: f32) -> Box<dyn SynthSlots> {
    Box::new((0..slots).map(|_| T::new(sample_rate)).collect::<Box<[T]>>())
}

pub fn common<T: Synth>(sample_rate: f32) -> Box<dyn Common> {
    Box::new(T::Shared::new(sample_rate))
}
