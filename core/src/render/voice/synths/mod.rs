//! The sources of sound. A new synth is a file that implements [`Synth`], and a row in [`SYNTHS`].

mod betablocker;
mod fm;
mod grain;
mod kuramoto;
mod live;
mod noise;
mod oscillator;
mod player;
mod pluck;
mod sampler;
mod terrain;

pub(super) use player::{Commons, Cue, Play, Player};

use super::NOMINAL;
use crate::sound::{KINDS, SYNTHS, Source};
use player::{Common, Synth};

/// Whether a note that is hit and has no `.shape` needs the default envelope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Never,
    ByItself,
}

/// The code behind an entry of the catalogue.
pub(super) struct SynthCode {
    name: &'static str,
    /// The factor that makes it as loud as the sine.
    pub trim: f32,
    pub ending: Ending,
    pub player: fn(slots: usize, sample_rate: f32) -> Box<dyn Player>,
    common: fn(sample_rate: f32) -> Box<dyn Common>,
}

const fn code<T: Synth>(name: &'static str, trim: f32) -> SynthCode {
    SynthCode { name, trim, ending: T::ENDING, player: player::player::<T>, common: player::common::<T> }
}

/// For each kind of synth, in the order of the catalogue.
const CODE: [SynthCode; KINDS] = [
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
    code::<live::Input>("input", 1.0),
    code::<live::Echo>("echo", 1.0),
    code::<sampler::Sampler>("sample", 0.5),
];

const _: () = {
    let mut kind = 0;
    while kind < SYNTHS.len() {
        assert!(CODE[kind].name.eq_ignore_ascii_case(SYNTHS[kind].name), "the code is not in the catalogue's order");
        kind += 1;
    }
};

#[inline]
pub(super) fn row(kind: usize) -> &'static SynthCode {
    &CODE[kind]
}

#[inline]
pub(super) fn row_of(source: Source) -> Option<&'static SynthCode> {
    source.kind().map(row)
}
