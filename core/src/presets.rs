//! The scenes that come with Wavefolk.

#![warn(missing_docs)]

/// A scene that comes with Wavefolk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preset {
    /// What the command and the Library call it.
    pub name: &'static str,
    /// The heading that it is listed under.
    pub group: &'static str,
    /// The scene file.
    pub text: &'static str,
}

macro_rules! presets {
    ($($group:literal: $($name:literal),+;)*) => {
        &[$($(Preset { name: $name, group: $group, text: include_str!(concat!("../../presets/", $name, ".toml")) }),+),*]
    };
}

/// In the order of the lists.
pub const ALL: &[Preset] = presets! {
    "Start": "default";

    "Lessons": "lesson-1-voices", "lesson-2-rings", "lesson-3-motion", "lesson-4-terrain", "lesson-5-copies",
        "lesson-6-hearing";

    "Pieces": "carousel", "starlings", "canyon-dub", "pendulums", "slow-tide", "call-and-response", "fly-by", "marble-hall";

    "Effects": "fx-flight", "fx-vocal", "fx-drums", "fx-pad";

    "Mercury": "mercury";

    "Mob": "lines", "random-walks", "orbits", "sequences", "walls", "wave-terrain", "grid", "image", "corpus";
    "Ensemble": "clapping-music";
    "Swarms": "audioboids", "fireflies", "missing-fundamental", "doppler-flock";
    "Betablocker": "arpeggiator", "figure-6", "heap-cluster";
};

/// What a new instance plays.
pub const DEFAULT: &Preset = &ALL[0];

/// What a new instance of the effect plays.
pub const EFFECT: &Preset = {
    let mut index = 0;
    while !ALL[index].name.eq_ignore_ascii_case("fx-flight") {
        index += 1;
    }
    &ALL[index]
};

/// By name, in any letter case.
pub fn find(name: &str) -> Option<&'static Preset> {
    ALL.iter().find(|preset| preset.name.eq_ignore_ascii_case(name))
}
