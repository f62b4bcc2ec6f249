//! What each piece of work costs, in nanoseconds. `cargo xtask bench load` holds these to measurements.

use crate::dsp::blocks::LANES;
use crate::dsp::partials;
use crate::plan::Plan;
use crate::render::voice::Bank;
use crate::samples::{Interpolation, Sample};
use crate::sound::{Function, MIDDLE_C, Param, SYNTHS, Sound, Source, VoiceNeeds};

/// One step of a snippet. The steps of a tick include its overhead.
pub const STEP: f64 = 1.9;
/// The share of its steps that a snippet really takes if it skips the calls of its voices.
pub const STEADY: f64 = 0.75;
/// Starting one note, and gliding a voice to a tick's new settings.
pub const HIT: f64 = 900.0;
pub const UPDATE: f64 = 350.0;

/// One body in one step of collisions, and the forecast of one moving body in one tick.
pub const COLLISION: f64 = 150.0;
pub const FORECAST: f64 = 40.0;

// The rest are for each frame of audio.

/// The mixer and the limiter, for each of the listener's ears, and what holding true peaks adds while that works.
pub const MIXER: f64 = 5.0;
pub const TRUE_PEAKS: f64 = 80.0;
/// An agent's bus, and its reverb.
pub const AGENT: f64 = 1.0;
pub const REVERB: f64 = 26.0;
/// A copy, alive or not; each voice that it may use; and following its motion.
pub const COPY: f64 = 0.13;
pub const SILENT_VOICE: f64 = 0.05;
pub const MOTION: f64 = 0.12;
/// A voice that sounds, beside its notes and effects.
pub const VOICE: f64 = 0.8;
/// The share of a voice's price that is left where sixteen copies fill a vector.
const SIDE_BY_SIDE: f64 = 0.3;
/// A source that sounds: writing its line, splitting it into a prism's bands, and solving its delay while it moves.
pub const LINE: f64 = 0.35;
pub const SPLIT: f64 = 18.0;
pub const SOLVE: f64 = 0.3;
/// What a beam adds to a path that is solved.
pub const BEAM: f64 = 0.9;
/// Reading a line for one ear. Walls and strong absorption add a filter, and `high` quality a longer interpolator.
pub const READ: f64 = 0.45;
pub const FILTER: f64 = 0.7;
pub const SINC: f64 = 2.6;
/// Each further channel that shares a read, and the exact filter of standard air.
pub const CHANNEL: f64 = 0.1;
pub const STANDARD_AIR: f64 = 1.6;
/// That filter on a direct path of up to so many metres times the `absorption`.
pub const THIN_AIR: (f64, f64) = (0.55, 200.0);
/// On headphones: a still source's own filter and each of its taps, which motion doubles, and each tap of a bed's decoder.
pub const HEAD: f64 = 3.0;
pub const HEAD_TAP: f64 = 0.03;
pub const BED_TAP: f64 = 0.47;
/// What a path adds for a hearer that reads `heard.direction`.
pub const COMPASS: f64 = 0.15;
/// What an echo adds to its read, and a moving wall to that. The way of a source to the tail.
pub const ECHO: f64 = 0.45;
pub const MOVING_WALL: f64 = 8.0;
pub const SEND: f64 = 4.5;
/// For each source: minding its echoes, and looking for its painted and moving walls.
pub const ECHO_UPKEEP: f64 = 0.4;
pub const REFLECTOR_SEARCH: f64 = 0.5;
/// Sixteen channels of an agent's echoes through the walls' bands, and the tail of a mix.
pub const WALL_FILTER: f64 = 9.0;
pub const TAIL: f64 = 45.0;
/// What a path to a hearer adds to that, having only one ear to share its planning among.
pub const TO_HEARER: f64 = 0.45;
/// Finding that a source has nothing for a hearer, and checking a line of sight for walls.
pub const SILENT_PATH: f64 = 0.075;
pub const SIGHT: f64 = 0.1;
/// An ear's mixture, level and onsets, and its analyses of pitch and of brightness or octaves.
pub const EAR: f64 = 3.5;
pub const PITCH: f64 = 20.0;
pub const CENTROID: f64 = 11.0;

/// In a crowd, for a line that sounds: following it, and copying and measuring it for levels.
pub const EMITTER: f64 = 1.2;
pub const SAMPLED_LINE: f64 = 1.8;
/// For a hearer there: choosing its near sources, checking its lines of sight, sampling one line in every chunk, and
/// one read of a line for a region.
pub const CROWD_EAR: f64 = 1.5;
pub const CROWD_SIGHT: f64 = 7.0;
pub const SAMPLED: f64 = 0.025;
pub const FAR_TAP: f64 = 0.25;

/// A factor on the work of so many sources or paths, of which the processor's caches hold about `cached`.
pub fn memory_factor(count: f64, cached: f64) -> f64 {
    1.0 + 1.3 * count / (count + cached)
}

/// The factor on the price of an agent's voices while so many of its copies sound. Side by side, a whole vector is paid
/// for if any of its copies does.
pub fn side_by_side(plan: &Plan, sounding: f64) -> f64 {
    let copies = plan.copies.len();
    if Bank::crowd_bytes(copies, &plan.needs) == 0 || sounding <= 0.0 {
        return 1.0;
    }
    // The living copies of a pool lie together, and its price is scaled up to a full one.
    if plan.hatches {
        return SIDE_BY_SIDE;
    }
    let busy = 1.0 - (1.0 - (sounding / copies as f64).min(1.0)).powi(LANES.min(copies) as i32);
    SIDE_BY_SIDE * busy * copies.next_multiple_of(LANES) as f64 / sounding
}

/// A synth's price for one note.
type SynthPrice = (&'static str, fn(&Sound) -> f64);

const SYNTH_PRICES: &[SynthPrice] = &[
    ("sine", |_| 1.0),
    ("triangle", |_| 1.4),
    ("saw", |_| 1.1),
    ("square", |_| 1.4),
    ("noise", |_| 0.6),
    ("fm", |_| 2.0),
    ("pluck", |_| 5.5),
    ("terrain", |_| 11.0),
    ("grain", |sound| 2.0 + 5.6 * (value(sound, Param::GrainSize) / 1e3 * value(sound, Param::GrainDensity)).min(3.5)),
    ("kuramoto", |sound| 14.0 + 3.0 * value(sound, Param::Oscillators)),
    ("betablocker", |_| 12.0),
    ("input", |_| 0.3),
    ("echo", |_| 4.0),
];

/// Each effect's price, by the parameter that turns it on.
const EFFECT_PRICES: &[(Param, f64)] = &[
    (Param::Lowpass, 0.6),
    (Param::Highpass, 0.6),
    (Param::Bandpass, 0.6),
    (Param::Bite, 0.8),
    (Param::SweepPeriod, 1.2),
    (Param::Drive, 2.0),
    (Param::DelayLength, 6.0),
];

/// What oversampling adds to the drive.
const OVERSAMPLING: f64 = 14.0;
/// Each partial of a high wave that goes into a shaper.
const PARTIAL: f64 = 0.14;

/// What a written note or effect costs beside its code: its inputs, its envelope and its place in the mix.
const WRITTEN: f64 = 1.2;

/// A drum or a sample as recorded, and transposed.
const SAMPLE: f64 = 1.5;
const TRANSPOSED: f64 = 5.0;
/// One of the user's files, which has a longer interpolator, and what a second channel adds.
const FILE: f64 = 5.6;
const STEREO_FILE: f64 = 2.5;
/// What the splices of a stretch add.
const STRETCH: f64 = 15.0;

pub fn value(sound: &Sound, param: Param) -> f64 {
    sound.get(param).into()
}

/// Whether what this parameter belongs to is in use.
pub fn is_on(sound: &Sound, param: Param) -> bool {
    sound.has(param) && sound.get(param) != 0.0
}

/// One of a sound's notes, with its unison. `sample` is the one that it plays, unless it is a synth or a drum.
pub fn note(sound: &Sound, sample: Option<&Sample>) -> f64 {
    let one = match sound.source {
        Source::Synth(row) => {
            let price = SYNTH_PRICES.iter().find(|(name, _)| SYNTHS.get(row).is_some_and(|synth| synth.name == *name));
            price.map_or(0.0, |(_, price)| price(sound))
        }
        Source::Kit(_) | Source::Sample(_) => sampler(sound, sample),
        Source::Silence => 0.0,
    };
    one * value(sound, Param::UnisonCount).floor()
}

/// What summing their partials adds to all the notes of a sound.
pub fn partials(sound: &Sound, needs: &VoiceNeeds, sample_rate: f64) -> f64 {
    let is_wave = || ["triangle", "saw", "square"].into_iter().any(|name| Source::synth(name) == Some(sound.source));
    let notes = if needs.shapes(sound) && is_wave() { sound.notes() } else { &[] };
    let count: usize = notes.iter().map(|hz| partials::count((hz / sample_rate) as f32)).sum();
    PARTIAL * count as f64 * value(sound, Param::UnisonCount).floor()
}

/// One note of a written synth, or one channel of an effect, when so many run side by side.
pub fn written(function: &Function, together: usize) -> f64 {
    WRITTEN + function.patch.cost(together)
}

fn sampler(sound: &Sound, sample: Option<&Sample>) -> f64 {
    let stretch = if is_on(sound, Param::Stretch) { STRETCH } else { 0.0 };
    let Some(file) = sample.filter(|sample| sample.interpolation == Interpolation::Long) else {
        let is_transposed = sound.is_pitched() || sound.has(Param::Speed) || is_on(sound, Param::Fit);
        return stretch + if is_transposed { TRANSPOSED } else { SAMPLE };
    };
    // The faster it is read, the longer the interpolator that keeps aliases out.
    let speed = value(sound, Param::Speed).abs() * sound.notes().first().map_or(1.0, |hz| hz / MIDDLE_C);
    stretch + (FILE + if file.is_stereo() { STEREO_FILE } else { 0.0 }) * (speed / 2.0).clamp(1.0, 16.0)
}

/// One channel of the voice that plays a sound, with its effects.
pub fn voice(sound: &Sound, needs: &VoiceNeeds) -> f64 {
    let oversampling = if needs.oversamples && is_on(sound, Param::Drive) { OVERSAMPLING } else { 0.0 };
    VOICE
        + oversampling
        + EFFECT_PRICES.iter().filter(|(param, _)| is_on(sound, *param)).map(|(_, price)| price).sum::<f64>()
}

#[test]
fn every_synth_has_a_price() {
    for (row, synth) in SYNTHS.iter().enumerate() {
        assert!(note(&Sound::new(Source::Synth(row)), None) > 0.0, "{} has no price", synth.name);
    }
}
