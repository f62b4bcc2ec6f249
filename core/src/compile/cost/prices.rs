//! What each piece of work costs, in nanoseconds. `cargo xtask bench load` holds these to measurements.

use std::sync::Arc;

use crate::samples::{Interpolation, Sample};
use crate::sound::{MIDDLE_C, Param, SYNTHS, Sound, Source};

/// One step of a snippet. The steps of a tick include its overhead.
pub const STEP: f64 = 1.6;
/// Starting one note, and gliding a voice to a tick's new settings.
pub const HIT: f64 = 600.0;
pub const UPDATE: f64 = 150.0;

// The rest are for each frame of audio.

/// The mixer and the limiter, for each of the listener's ears.
pub const MIXER: f64 = 8.0;
/// An agent's bus, and its reverb.
pub const AGENT: f64 = 1.5;
pub const REVERB: f64 = 31.0;
/// A copy, alive or not; each voice that it may use; and following its motion.
pub const COPY: f64 = 0.2;
pub const SILENT_VOICE: f64 = 0.05;
pub const MOTION: f64 = 0.5;
/// A voice that sounds, beside its notes and effects.
pub const VOICE: f64 = 0.6;
/// A source that sounds: writing its line, splitting it into a prism's bands, and solving its delay while it moves.
pub const LINE: f64 = 0.6;
pub const SPLIT: f64 = 9.0;
pub const SOLVE: f64 = 0.9;
/// Reading a line for one ear. Walls and strong absorption add a filter, and `high` quality a longer interpolator.
pub const READ: f64 = 0.8;
pub const FILTER: f64 = 1.0;
pub const SINC: f64 = 4.7;
/// Finding that a source has nothing for a hearer, and checking a line of sight for walls.
pub const SILENT_PATH: f64 = 0.08;
pub const SIGHT: f64 = 0.15;
/// An ear's mixture, level and onsets, and its analysis of pitch or brightness.
pub const EAR: f64 = 4.0;
pub const SPECTRUM: f64 = 29.0;

/// A factor on the work of so many sources or paths, of which the processor's caches hold about `cached`.
pub fn memory_factor(count: f64, cached: f64) -> f64 {
    1.0 + 0.8 * count / (count + cached)
}

/// A synth's price for one note.
type SynthPrice = (&'static str, fn(&Sound) -> f64);

const SYNTH_PRICES: &[SynthPrice] = &[
    ("sine", |_| 1.0),
    ("triangle", |_| 1.3),
    ("saw", |_| 1.2),
    ("square", |_| 1.5),
    ("noise", |_| 1.0),
    ("fm", |_| 3.0),
    ("pluck", |_| 7.0),
    ("terrain", |_| 15.0),
    ("grain", |sound| 2.0 + 5.6 * (value(sound, Param::GrainSize) / 1e3 * value(sound, Param::GrainDensity)).min(16.0)),
    ("kuramoto", |_| 25.0),
    ("betablocker", |_| 12.0),
    ("input", |_| 0.5),
    ("echo", |_| 0.5),
];

/// Each effect's price, by the parameter that turns it on.
const EFFECT_PRICES: &[(Param, f64)] = &[
    (Param::Lowpass, 0.9),
    (Param::Highpass, 0.9),
    (Param::Bandpass, 0.9),
    (Param::Bite, 1.0),
    (Param::SweepPeriod, 1.9),
    (Param::Drive, 3.0),
    (Param::DelayLength, 4.5),
];

/// A drum or a sample as recorded, and one that has to be interpolated.
const SAMPLE: f64 = 1.5;
const TRANSPOSED_SAMPLE: f64 = 5.6;
/// What a second channel adds, and the splices of a stretch.
const STEREO_SAMPLE: f64 = 2.5;
const STRETCH: f64 = 15.0;

pub fn value(sound: &Sound, param: Param) -> f64 {
    sound.get(param).into()
}

/// What a file costs beyond [`note`]: a longer kernel the faster it is read, a second channel, and splices.
pub fn resampling(sound: &Sound, samples: &[Arc<Sample>]) -> f64 {
    let Source::Sample(number) = sound.source else { return 0.0 };
    let Some(sample) = samples.get(number).filter(|sample| sample.interpolation == Interpolation::Long) else {
        return 0.0;
    };
    let speed = value(sound, Param::Speed).abs() * sound.notes().first().map_or(1.0, |hz| hz / MIDDLE_C);
    let kernel = TRANSPOSED_SAMPLE + if sample.is_stereo() { STEREO_SAMPLE } else { 0.0 };
    kernel * (speed / 2.0).clamp(1.0, 16.0) - note(sound) + if sound.has(Param::Stretch) { STRETCH } else { 0.0 }
}

/// One of a sound's notes.
pub fn note(sound: &Sound) -> f64 {
    match sound.source {
        Source::Synth(row) => {
            let price = SYNTH_PRICES.iter().find(|(name, _)| *name == SYNTHS[row].name);
            price.map_or(0.0, |(_, price)| price(sound))
        }
        Source::Silence => 0.0,
        _ if sound.is_pitched() || sound.has(Param::Speed) => TRANSPOSED_SAMPLE,
        _ => SAMPLE,
    }
}

/// The voice that plays a sound, with its effects.
pub fn voice(sound: &Sound) -> f64 {
    VOICE + EFFECT_PRICES.iter().filter(|(param, _)| sound.has(*param)).map(|(_, price)| price).sum::<f64>()
}

#[test]
fn every_synth_has_a_price() {
    for (row, synth) in SYNTHS.iter().enumerate() {
        assert!(note(&Sound::new(Source::Synth(row))) > 0.0, "{} has no price", synth.name);
    }
}
