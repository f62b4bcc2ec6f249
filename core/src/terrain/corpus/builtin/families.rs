//! The recipes of the built-in corpus. Scenes depend on their order and their names.

use std::f64::consts::PI;

use super::take::Take;

const C2: f64 = 65.406_391;
const C3: f64 = 2.0 * C2;
const C4: f64 = 4.0 * C2;

/// One column's sound of a family.
#[derive(Clone, Copy)]
pub struct Variant {
    /// Its pitch over the first column's.
    pub ratio: f64,
    /// From 0 in the first column to 1 in the last.
    pub along: f64,
}

impl Variant {
    fn between(self, first: f64, last: f64) -> f64 {
        first * (last / first).powf(self.along)
    }
}

type Recipe = fn(&mut Take, Variant);

/// From the top row down.
pub const FAMILIES: [(&str, Recipe); 12] = [
    ("kick", kick),
    ("tom", tom),
    ("bass", bass),
    ("marimba", marimba),
    ("keys", keys),
    ("choir", choir),
    ("pluck", pluck),
    ("bell", bell),
    ("metal", metal),
    ("wood", wood),
    ("snare", snare),
    ("hat", hat),
];

fn kick(take: &mut Take, variant: Variant) {
    let (hz, bend, settle) = (variant.between(44.0, 66.0), variant.between(1.5, 5.0), variant.between(0.03, 0.012));
    take.glide(hz, bend, settle, 1.0, variant.between(0.8, 0.28));
    take.saturate(variant.between(1.0, 2.5));
    take.noise(variant.between(1200.0, 4000.0), 1.2, variant.between(0.02, 0.2), 0.02);
}

/// The lowest modes of a round membrane.
const MEMBRANE: [f64; 5] = [1.0, 1.594, 2.136, 2.296, 2.653];

fn tom(take: &mut Take, variant: Variant) {
    let (hz, seconds) = (C2 * variant.ratio, variant.between(0.7, 0.35));
    take.glide(hz, 0.35, 0.03, 1.0, seconds);
    for mode in &MEMBRANE[1..] {
        take.partial(hz * mode, 0.6 / (mode * mode), seconds / (1.5 * mode));
    }
    take.noise(variant.between(900.0, 2500.0), 1.3, 0.12, 0.04);
}

/// A sawtooth under a closing filter, beating slowly against a second fundamental.
fn bass(take: &mut Take, variant: Variant) {
    let (hz, seconds) = (C2 / 2.0 * variant.ratio, variant.between(1.0, 0.7));
    for harmonic in (1..=32).map(f64::from) {
        take.partial(hz * harmonic, 1.0 / harmonic, seconds / (1.0 + harmonic * harmonic / 40.0));
    }
    take.partial(hz * 1.004, 0.4, seconds);
    take.swell(0.003);
}

/// A bar whose overtones are tuned to the fourth and tenth harmonics.
fn marimba(take: &mut Take, variant: Variant) {
    let (hz, seconds) = (C3 * variant.ratio, variant.between(1.0, 0.5));
    take.partial(hz, 1.0, seconds);
    take.partial(hz * 3.99, 0.45, seconds / 4.0);
    take.partial(hz * 9.9, 0.15, seconds / 10.0);
    take.noise(hz * 5.0, 1.0, 0.06, 0.02);
    take.swell(0.001);
}

/// An electric piano: a body, and a tine that rings briefly.
fn keys(take: &mut Take, variant: Variant) {
    let (hz, seconds) = (C3 * variant.ratio, variant.between(1.3, 0.9));
    take.fm(hz, 1.0, variant.between(2.2, 1.3), 1.0, seconds);
    take.partial(hz * 2.003, 0.2, seconds * 0.8);
    take.partial(hz * 14.0, 0.06, 0.2);
    take.swell(0.002);
}

/// Two voices, a little apart, on a vowel that opens from "oo" to "ah" across the row.
fn choir(take: &mut Take, variant: Variant) {
    let hz = C3 * variant.ratio;
    let formants = [(variant.between(350.0, 800.0), 1.0), (variant.between(800.0, 1250.0), 0.5), (2700.0, 0.15)];
    for partial in (1..).map(|harmonic| hz * f64::from(harmonic)).take_while(|partial| *partial < 3200.0) {
        let level = formants.iter().map(|(centre, level)| level / (1.0 + ((partial - centre) / 110.0).powi(2))).sum();
        take.partial(partial * 1.002, level, 1.2);
        take.partial(partial * 0.997, level * 0.5, 1.2);
    }
    take.partial(hz, 0.4, 1.2);
    take.noise(2500.0, 0.8, 0.01, 0.6);
    take.swell(0.09);
}

/// A slightly stiff string, plucked nearer the bridge across the row.
fn pluck(take: &mut Take, variant: Variant) {
    let (hz, seconds, point) = (C3 * variant.ratio, variant.between(1.2, 0.7), variant.between(0.22, 0.12));
    for harmonic in (1..=28).map(f64::from) {
        let stretch = (1.0 + 1e-4 * (harmonic * harmonic - 1.0)).sqrt();
        take.partial(
            hz * harmonic * stretch,
            (PI * harmonic * point).sin() / harmonic,
            seconds / (0.8 + harmonic / 5.0),
        );
    }
    take.noise(3000.0, 1.0, 0.04, 0.015);
}

/// A church bell's hum, prime, minor third, fifth and nominal, and the partials above them.
fn bell(take: &mut Take, variant: Variant) {
    let (hz, seconds) = (C4 * variant.ratio, variant.between(1.6, 1.0));
    let partials = [(0.5, 0.3), (1.0, 1.0), (1.003, 0.4), (1.19, 0.4), (1.5, 0.2), (2.0, 0.8), (3.0, 0.4), (4.1, 0.25)];
    for (ratio, level) in partials.into_iter().chain([(5.4, 0.15), (6.8, 0.1)]) {
        take.partial(hz * ratio, level, seconds / f64::max(ratio, 1.0).powf(0.7));
    }
}

fn metal(take: &mut Take, variant: Variant) {
    let (hz, seconds) = (C4 * variant.ratio, variant.between(0.8, 0.4));
    take.fm(hz, 1.414, variant.between(5.0, 3.0), 1.0, seconds);
    take.fm(hz * 2.76, 0.73, 2.0, 0.4, seconds / 2.0);
    take.noise(5000.0, 1.0, 0.1, 0.04);
}

/// The modes of a free bar, heavily damped.
fn wood(take: &mut Take, variant: Variant) {
    let (hz, seconds) = (C4 * 1.5 * variant.ratio, variant.between(0.2, 0.1));
    for (ratio, level) in [(1.0, 1.0), (2.756, 0.5), (5.404, 0.25)] {
        take.partial(hz * ratio, level, seconds / f64::sqrt(ratio));
    }
    take.noise(hz * 3.0, 1.2, 0.3, 0.025);
}

fn snare(take: &mut Take, variant: Variant) {
    let (hz, seconds) = (variant.between(160.0, 300.0), variant.between(0.4, 0.2));
    take.glide(hz, 0.5, 0.008, variant.between(1.0, 0.5), 0.16);
    take.partial(hz * MEMBRANE[1], 0.4, 0.11);
    take.noise(variant.between(1800.0, 5500.0), 1.7, 0.45, seconds);
    take.saturate(1.0);
}

/// From open to closed.
fn hat(take: &mut Take, variant: Variant) {
    let (hz, seconds) = (variant.between(6500.0, 10_000.0), variant.between(0.7, 0.07));
    take.noise(hz, 0.7, 1.0, seconds);
    for ratio in [0.51, 0.67, 0.79, 0.94, 1.13, 1.31] {
        take.partial(hz * ratio, 0.25, seconds);
    }
}
