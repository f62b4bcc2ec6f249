//! The rows of the built-in written functions.

use crate::sound::Role;

/// A parameter after `freq` and `gate`, or after `sound`.
pub struct WrittenParam {
    /// As in the source.
    pub name: &'static str,
    /// Empty for a plain number.
    pub unit: &'static str,
    /// Its value where a call leaves it out. One that takes a name has none.
    pub default: Option<f64>,
}

/// A built-in effect, or a synth of the library.
pub struct WrittenInfo {
    /// As in `.fx("name")` or `synth("name")`.
    pub name: &'static str,
    /// Which of those.
    pub role: Role,
    /// One line.
    pub help: &'static str,
    /// In order.
    pub params: &'static [WrittenParam],
    /// A complete snippet.
    pub example: &'static str,
    /// The function, and those that it calls.
    pub source: &'static str,
}

impl WrittenInfo {
    /// The one with this name.
    pub fn named(role: Role, name: &str) -> Option<&'static Self> {
        WRITTEN.iter().find(|info| info.role == role && info.name.eq_ignore_ascii_case(name))
    }
}

macro_rules! rows {
    ($($role:ident $name:literal ($($param:literal $unit:literal $(= $default:expr)?),*) $help:literal, $example:literal;)*) => {
        &[$(WrittenInfo {
            name: $name,
            role: Role::$role,
            help: $help,
            params: &[$(WrittenParam { name: $param, unit: $unit, default: rows!(@default $($default)?) }),*],
            example: $example,
            source: include_str!(concat!($name, ".rhai")),
        }),*]
    };
    (@default) => { None };
    (@default $default:expr) => { Some($default) };
}

/// All of them.
pub const WRITTEN: &[WrittenInfo] = rows! {
    Effect "chorus" ("rate" "Hz" = 0.6, "depth" "0 to 1" = 0.5, "mix" "0 to 1" = 0.45)
        "Thickens the sound with two swaying copies.",
        "synth(\"saw\").note(0, 2).fx(\"chorus\");";
    Effect "phaser" ("rate" "Hz" = 0.4, "depth" "0 to 1" = 0.8, "feedback" "-0.9 to 0.9" = 0.4)
        "Three notches that sweep up and down.",
        "synth(\"saw\").note(0, 1).fx(\"phaser\", 0.2);";
    Effect "comb" ("hz" "Hz" = 220.0, "feedback" "-1 to 1" = 0.8)
        "Rings at a pitch and its harmonics.",
        "sample(\"hat*8\").fx(\"comb\", \"220 330\", 0.95);";
    Effect "crush" ("bits" "1 to 24" = 5.0, "hz" "Hz" = 8000.0)
        "Fewer bits and a lower sample rate.",
        "sample(\"kick snare\").fx(\"crush\", 4, 6000);";
    Effect "fuzz" ("drive" "0 to 100" = 8.0)
        "Heavy distortion, with no aliases.",
        "synth(\"triangle\").note(\"0 0 3 5\", 1).fx(\"fuzz\", 20);";
    Effect "fold" ("amount" "0 to 20" = 3.0)
        "Folds the wave over on itself, with no aliases.",
        "synth(\"sine\").note(0, 1).fx(\"fold\", 3 + 2 * sin(secs));";
    Effect "vowel" ("which" "0 to 4 for a, e, i, o, u" = 0.0)
        "The resonances of a mouth.",
        "synth(\"saw\").fx(\"vowel\", \"0 1 2 3\").note(0, 1);";
    Effect "shift" ("semitones" "-24 to 24" = 12.0, "mix" "0 to 1" = 1.0)
        "Shifts the pitch, and keeps the length.",
        "synth(\"pluck\").note(\"0 3 7\", 2).fx(\"shift\", 7, 0.5);";
    Effect "compress" ("threshold_db" "dB" = -20.0, "ratio" "" = 4.0, "attack_ms" "ms" = 0.3, "release_ms" "ms" = 80.0)
        "Evens out the level.",
        "sample(\"kick hat snare hat\").fx(\"compress\", -30, 6);";
    Effect "duck" ("agent" "its name in quotes", "depth" "0 to 1" = 0.8, "release_ms" "ms" = 120.0)
        "Turns the sound down while the agent that it names sounds, or with no name on every beat.",
        "synth(\"saw\").note(0, 1).fx(\"duck\");";
    Effect "tremolo" ("rate" "Hz" = 5.0, "depth" "0 to 1" = 0.7)
        "The level sways.",
        "synth(\"triangle\").note(0, 3).fx(\"tremolo\", tempo / 15);";
    Synth "acid" ("cutoff" "Hz" = 250.0, "resonance" "0 to 1" = 0.75, "decay_ms" "ms" = 250.0)
        "A squelching bass.",
        "synth(\"acid\").note(\"0 0 12 0 3 0 10 12\").glide(\"0 0 60 0\");";
    Synth "supersaw" ("spread" "cents" = 40.0, "cutoff" "Hz" = 7000.0)
        "Seven detuned saws, for leads and pads.",
        "synth(\"supersaw\").chords(\"<Am F C G>\");";
    Synth "epiano" ("brightness" "about 0 to 2" = 1.0)
        "An electric piano.",
        "synth(\"epiano\").chords(\"<Dm7 G7 Cmaj7>\");";
    Synth "bell" ("ring_ms" "ms" = 6000.0)
        "A church bell, which rings on after its step.",
        "synth(\"bell\").pitch(\"e5 c5 d5 g4\");";
    Synth "bowed" ("vibrato" "cents" = 14.0, "pressure" "0 to 1" = 0.5)
        "A bowed string.",
        "synth(\"bowed\").pitch(\"<g3 d4 bb3>\");";
    Synth "formant" ("which" "0 to 4 for a, e, i, o, u" = 0.0, "vibrato" "cents" = 20.0)
        "A voice that sings a vowel.",
        "synth(\"formant\", \"0 3 1 2\").pitch(\"c3 eb3\");";
    Synth "bassdrum" ("decay_ms" "ms" = 450.0, "punch" "about 0 to 2" = 1.0)
        "A kick drum, tuned to the note.",
        "synth(\"bassdrum\").time(1/4).pitch(31);";
    Synth "snaredrum" ("decay_ms" "ms" = 350.0, "snap" "about 0 to 2" = 1.0)
        "A snare drum, tuned a twelfth above the note.",
        "synth(\"snaredrum\").time(1/2, 1/4);";
};
