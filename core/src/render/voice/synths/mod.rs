//! The sources of sound. A new synth is a file that implements [`Synth`], its line in [`CODE`], and its row
//! in `sound/catalogue.rs`.

mod betablocker;
mod fm;
mod grain;
mod input;
mod kuramoto;
mod live;
mod noise;
mod oscillator;
mod pluck;
mod sampler;
mod slots;
mod synth;
mod terrain;
mod written;

pub(super) use oscillator::{WAVES, wave_of};
pub(super) use slots::SynthSlots;
pub(super) use synth::{Cue, Ending, Play};
pub(super) use written::WrittenSynth;

use super::context::NOMINAL;
use crate::sound::{KINDS, SYNTHS, Source};
use crate::state::state;
use slots::Common;
use std::any::Any;
use synth::Synth;

/// The code behind an entry of the catalogue.
pub(super) struct SynthCode {
    name: &'static str,
    /// The factor that makes it as loud as the sine.
    pub trim: f32,
    pub ending: Ending,
    pub slots: fn(slots: usize, sample_rate: f32) -> Box<dyn SynthSlots>,
    common: fn(sample_rate: f32) -> Box<dyn Common>,
}

const fn code<T: Synth>(name: &'static str, trim: f32) -> SynthCode {
    SynthCode { name, trim, ending: T::ENDING, slots: slots::slots::<T>, common: slots::common::<T> }
}

/// For each kind of synth, in the order of the catalogue.
pub(super) const CODE: [SynthCode; KINDS] = [
    code::<oscillator::Sine>("sine", NOMINAL),
    code::<oscillator::Triangle>("triangle", 0.3),
    code::<oscillator::Saw>("saw", 0.28),
    code::<oscillator::Square>("square", 0.17),
    code::<noise::Noise>("noise", 0.2),
    code::<fm::Fm>("fm", 0.235),
    code::<pluck::Pluck>("pluck", 0.4),
    code::<terrain::Terrain>("terrain", 0.17),
    code::<grain::Grain>("grain", 0.7),
    code::<kuramoto::Kuramoto>("kuramoto", 0.42),
    code::<betablocker::Betablocker>("betablocker", 0.28),
    code::<input::Input>("input", 1.0),
    code::<live::Echo>("echo", 1.0),
    code::<sampler::Sampler>("sample", sampler::TRIM),
    code::<WrittenSynth>("fn", NOMINAL),
];

const _: () = {
    let mut kind = 0;
    while kind < SYNTHS.len() {
        assert!(CODE[kind].name.eq_ignore_ascii_case(SYNTHS[kind].name), "the code is not in the catalogue's order");
        kind += 1;
    }
};

#[inline]
pub(super) fn code_of(source: Source) -> Option<&'static SynthCode> {
    source.kind().map(|kind| &CODE[kind])
}

/// What the notes of each kind of synth share within a bank.
#[derive(Clone)]
pub(super) struct Commons {
    kinds: [Box<dyn Common>; KINDS],
}

state!(Commons { kinds: nested });

impl Commons {
    pub fn new(sample_rate: f32) -> Self {
        Self { kinds: std::array::from_fn(|kind| (CODE[kind].common)(sample_rate)) }
    }

    #[inline]
    pub fn of(&mut self, kind: usize) -> &mut dyn Any {
        self.kinds[kind].as_mut()
    }

    pub fn end_chunk(&mut self) {
        self.kinds.iter_mut().for_each(|common| common.as_mut().end_chunk());
    }
}
