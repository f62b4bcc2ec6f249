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

use super::{NOMINAL, Source};
use player::{Common, Synth};

/// Whether a note that is hit and has no `.shape` needs the default envelope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Never,
    ByItself,
}

pub struct SynthRow {
    pub name: &'static str,
    pub help: &'static str,
    /// The factor that makes it as loud as the sine.
    pub(super) trim: f32,
    /// Whether its frequency is the note's.
    pub(crate) tuned: bool,
    pub(crate) reads_ground: bool,
    pub(super) ending: Ending,
    pub(super) player: fn(slots: usize, sample_rate: f32) -> Box<dyn Player>,
    common: fn(sample_rate: f32) -> Box<dyn Common>,
}

impl SynthRow {
    const fn new<T: Synth>(name: &'static str, trim: f32, help: &'static str) -> Self {
        Self {
            name,
            help,
            trim,
            tuned: T::TUNED,
            reads_ground: T::READS_GROUND,
            ending: T::ENDING,
            player: player::player::<T>,
            common: player::common::<T>,
        }
    }
}

pub const SYNTHS: &[SynthRow] = &[
    SynthRow::new::<oscillator::Sine>("sine", NOMINAL, "A pure tone."),
    SynthRow::new::<oscillator::Triangle>("triangle", 0.3, "A soft tone with faint odd harmonics."),
    SynthRow::new::<oscillator::Saw>("saw", 0.28, "A bright tone with every harmonic."),
    SynthRow::new::<oscillator::Square>("square", 0.17, "A hollow tone with odd harmonics."),
    SynthRow::new::<noise::Noise>("noise", 0.2, "White noise."),
    SynthRow::new::<fm::Fm>("fm", 0.235, "One sine bends another: keys, bells and brass."),
    SynthRow::new::<pluck::Pluck>("pluck", 0.4, "A plucked string."),
    SynthRow::new::<terrain::Terrain>("terrain", 0.17, "The terrain along an orbit around the agent, as a waveform."),
    SynthRow::new::<grain::Grain>("grain", 0.7, "A cloud of short grains of the sample underfoot."),
    SynthRow::new::<kuramoto::Kuramoto>("kuramoto", 0.42, "Sines that pull each other into step, or into noise."),
    SynthRow::new::<betablocker::Betablocker>("betablocker", 0.28, "The stack of a tiny computer, as a waveform."),
    SynthRow::new::<live::Input>("input", 1.0, "The host's sidechain."),
    SynthRow::new::<live::Echo>("echo", 1.0, "What this agent hears of the others."),
];

const SAMPLER: SynthRow = SynthRow::new::<sampler::Sampler>("sample", 0.5, "A drum of the kit, or a sample.");

/// There is a kind of player for each synth, and one for the sampler.
pub(crate) const PLAYERS: usize = SYNTHS.len() + 1;

#[inline]
pub(crate) fn player_of(source: Source) -> Option<usize> {
    match source {
        Source::Synth(index) => (index < SYNTHS.len()).then_some(index),
        Source::Kit(_) | Source::Sample(_) => Some(SYNTHS.len()),
        Source::Silence => None,
    }
}

#[inline]
pub(super) fn row(player: usize) -> &'static SynthRow {
    SYNTHS.get(player).unwrap_or(&SAMPLER)
}

#[inline]
pub(super) fn row_of(source: Source) -> Option<&'static SynthRow> {
    player_of(source).map(row)
}
