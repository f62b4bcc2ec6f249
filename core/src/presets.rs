//! The scenes that come with Wavefolk.

#![warn(missing_docs)]

/// What a preset is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Finished music with a form.
    Piece,
    /// It is played from a keyboard.
    Instrument,
    /// It works on the host's input.
    Effect,
    /// Its comments teach the language.
    Lesson,
    /// It shows one idea.
    Demonstration,
}

impl Kind {
    /// Whether it is meant for making music. Lists keep these apart from the lessons and demonstrations.
    pub fn is_keeper(self) -> bool {
        matches!(self, Self::Piece | Self::Instrument | Self::Effect)
    }
}

/// A scene that comes with Wavefolk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preset {
    /// What the command and the Library call it.
    pub name: &'static str,
    /// What it is for.
    pub kind: Kind,
    /// The heading that it is listed under.
    pub group: &'static str,
    /// The scene file.
    pub text: &'static str,
}

macro_rules! presets {
    ($($kind:ident $group:literal: $($name:literal),+;)*) => {
        &[$($(Preset {
            name: $name,
            kind: Kind::$kind,
            group: $group,
            text: include_str!(concat!("../../presets/", $name, ".toml")),
        }),+),*]
    };
}

/// In the order of the lists: the keepers first.
pub const ALL: &[Preset] = presets! {
    Piece "Pieces": "default", "warehouse", "moths", "mirror-ball", "night-ferry", "canyon-dub",
        "breakneck", "backspin", "carousel", "starlings", "call-and-response", "marble-hall", "pendulums", "slow-tide",
        "singing-jars";

    Instrument "Instruments": "rotary-piano", "glide-bass", "flock-pad", "orbit-looper";

    Effect "Effects": "fx-flight", "fx-vocal", "fx-drums", "fx-pad";

    Lesson "Lessons": "lesson-1-voices", "lesson-2-rings", "lesson-3-motion", "lesson-4-terrain", "lesson-5-copies",
        "lesson-6-hearing";

    Demonstration "Sketches": "fly-by";
    Demonstration "Mercury": "mercury";
    Demonstration "Mob": "lines", "random-walks", "orbits", "sequences", "walls", "wave-terrain", "grid", "image", "corpus";
    Demonstration "Ensemble": "clapping-music";
    Demonstration "Swarms": "audioboids", "fireflies", "missing-fundamental", "doppler-flock";
    Demonstration "Betablocker": "arpeggiator", "figure-6", "heap-cluster";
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
