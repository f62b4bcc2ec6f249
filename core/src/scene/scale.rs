//! Scales, and the mapping of notes onto them.

use std::fmt;
use std::str::FromStr;

use super::text::excerpt;
use crate::problem::nearest;

/// The scale that moves no note, and so keeps fractions of a semitone.
const NONE: &str = "none";

/// Each scale's names, the usual one first, and its tones in semitones above the tonic.
const SCALES: &[(&[&str], &[u8])] = &[
    (&["chromatic"], &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
    (&["major", "ionian"], &[0, 2, 4, 5, 7, 9, 11]),
    (&["minor", "aeolian", "minor_natural"], &[0, 2, 3, 5, 7, 8, 10]),
    (&["dorian"], &[0, 2, 3, 5, 7, 9, 10]),
    (&["phrygian"], &[0, 1, 3, 5, 7, 8, 10]),
    (&["lydian"], &[0, 2, 4, 6, 7, 9, 11]),
    (&["mixolydian"], &[0, 2, 4, 5, 7, 9, 10]),
    (&["locrian"], &[0, 1, 3, 5, 6, 8, 10]),
    (&["minor_harmonic"], &[0, 2, 3, 5, 7, 8, 11]),
    (&["minor_melodic"], &[0, 2, 3, 5, 7, 9, 11]),
    (&["major_harmonic"], &[0, 2, 4, 5, 7, 8, 11]),
    (&["major_pentatonic", "pentatonic"], &[0, 2, 4, 7, 9]),
    (&["minor_pentatonic"], &[0, 3, 5, 7, 10]),
    (&["blues", "minor_blues"], &[0, 3, 5, 6, 7, 10]),
    (&["major_blues"], &[0, 2, 3, 4, 7, 9]),
    (&["whole_tone", "wholetone"], &[0, 2, 4, 6, 8, 10]),
    (&["diminished", "octatonic"], &[0, 2, 3, 5, 6, 8, 9, 11]),
    (&["dominant_diminished"], &[0, 1, 3, 4, 6, 7, 9, 10]),
    (&["augmented"], &[0, 3, 4, 7, 8, 11]),
    (&["altered", "super_locrian"], &[0, 1, 3, 4, 6, 8, 10]),
    (&["lydian_dominant", "acoustic"], &[0, 2, 4, 6, 7, 9, 10]),
    (&["phrygian_dominant"], &[0, 1, 4, 5, 7, 8, 10]),
    (&["double_harmonic"], &[0, 1, 4, 5, 7, 8, 11]),
    (&["minor_hungarian"], &[0, 2, 3, 6, 7, 8, 11]),
    (&["hirajoshi"], &[0, 2, 3, 7, 8]),
    (&["in_sen", "insen"], &[0, 1, 5, 7, 10]),
    (&["iwato"], &[0, 1, 5, 6, 10]),
    (&["fifths"], &[0, 7]),
    (&[NONE], &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
];

/// A scale on a tonic, written as `minor_harmonic A#`. The default is `chromatic C`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scale {
    row: u8,
    tonic: u8,
}

impl Scale {
    /// The names of the twelve notes, from C.
    pub const TONICS: [&'static str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

    /// The usual name of every scale.
    pub fn names() -> impl Iterator<Item = &'static str> {
        SCALES.iter().map(|(names, _)| names[0])
    }

    /// Without its tonic.
    pub fn name(&self) -> &'static str {
        SCALES[usize::from(self.row)].0[0]
    }

    /// Semitones above C.
    pub fn tonic(&self) -> usize {
        self.tonic.into()
    }

    /// Semitones above the tonic.
    pub fn tones(&self) -> &'static [u8] {
        SCALES[usize::from(self.row)].1
    }

    /// The number that stands for it in a snippet.
    pub fn code(self) -> f64 {
        f64::from(self.row) * 12.0 + f64::from(self.tonic)
    }

    /// The scale with this code. Any other number gives some scale.
    pub fn from_code(code: f64) -> Self {
        Self { row: (code as usize / 12 % SCALES.len()) as u8, tonic: (code as usize % 12) as u8 }
    }

    /// The semitones above the tonic of a degree, which counts the tones from 0. A fraction is floored.
    pub fn degree(&self, degree: f64) -> f64 {
        if self.name() == NONE {
            return degree;
        }
        let (degree, count) = ((degree + 1e-9).floor() as i64, self.tones().len() as i64);
        12.0 * degree.div_euclid(count) as f64 + f64::from(self.tones()[degree.rem_euclid(count) as usize])
    }

    /// Moves an interval to the nearest tone of the scale, the lower on a tie, then adds the tonic.
    pub fn map(&self, interval: f64) -> f64 {
        if self.name() == NONE {
            return interval + f64::from(self.tonic);
        }
        let octave = (interval / 12.0).floor() * 12.0;
        let within = interval - octave;
        let tones = self.tones().iter().map(|&tone| f64::from(tone)).chain([12.0]);
        let tone = tones.fold(0.0, |best, tone| if tone - within < within - best { tone } else { best });
        octave + tone + f64::from(self.tonic)
    }
}

impl FromStr for Scale {
    type Err = String;

    /// Takes any letter case, and the words in any order: `A# harmonic minor` is `minor_harmonic A#`.
    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.to_lowercase();
        let mut words: Vec<&str> =
            lower.split(|c: char| c.is_whitespace() || "_-,:".contains(c)).filter(|word| !word.is_empty()).collect();
        let found = words.iter().enumerate().find_map(|(at, word)| Some((at, tonic(word)?)));
        let tonic = found.map_or(0, |(at, tonic)| {
            words.remove(at);
            tonic
        });
        if let Some(row) = row(&words) {
            return Ok(Self { row, tonic });
        }
        if let (None, Some((last, name))) = (found, words.split_last())
            && row(name).is_some()
            && last.chars().count() <= 3
        {
            return Err(format!("`{last}` is not a tonic: write a letter from A to G, with # or b if need be"));
        }
        let name = excerpt(&words.join("_"));
        Err(match nearest(&name, SCALES.iter().flat_map(|(names, _)| names.iter().copied())) {
            Some(known) => format!("unknown scale `{name}`: did you mean `{known}`?"),
            None => {
                format!(
                    "unknown scale `{}`: the scales are {}",
                    excerpt(text),
                    Vec::from_iter(Self::names()).join(", ")
                )
            }
        })
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", self.name(), Self::TONICS[self.tonic()])
    }
}

fn row(words: &[&str]) -> Option<u8> {
    let is_it = |name: &&str| name.split('_').count() == words.len() && name.split('_').all(|w| words.contains(&w));
    SCALES.iter().position(|(names, _)| names.iter().any(is_it)).map(|row| row as u8)
}

fn tonic(word: &str) -> Option<u8> {
    let (letter, accidental) = word.split_at_checked(1)?;
    let natural = Scale::TONICS.iter().position(|name| name.eq_ignore_ascii_case(letter))? as u8;
    let raised = match accidental {
        "" => 0,
        "#" | "♯" => 1,
        "b" | "♭" => 11,
        _ => return None,
    };
    Some((natural + raised) % 12)
}
