//! Chord names as lead sheets write them: `C`, `Am7`, `F#m7b5`, `Bbmaj9`, `G7sus4`, `E7(#9)`, `C/E`.

use std::str::FromStr;

use super::note::letter;

/// A chord's tones, in no octave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chord {
    /// Semitones above C.
    pub(super) root: u8,
    /// The same for the note after a slash.
    pub(super) bass: Option<u8>,
    /// A bit for each semitone above the root.
    pub(super) tones: u16,
}

impl Chord {
    /// The number that stands for it in a ring or a pattern.
    pub fn code(self) -> f64 {
        f64::from(u32::from(self.tones) << 8 | u32::from(self.bass.unwrap_or(12)) << 4 | u32::from(self.root))
    }

    /// The chord with this code. Any other number gives some chord.
    pub fn from_code(code: f64) -> Self {
        let code = code as u32;
        let bass = Some((code >> 4 & 15) as u8).filter(|bass| *bass < 12);
        Self { root: (code & 15) as u8 % 12, bass, tones: (code >> 8 & 0xfff) as u16 | 1 }
    }
}

/// The semitones above the root of each degree of a chord, while its name is read.
struct Degrees {
    third: Option<u8>,
    fifth: Option<u8>,
    /// What a 7 or a greater number brings.
    seventh: u8,
    ninth: Option<u8>,
    /// A bit for each further tone.
    others: u16,
}

/// One part of a chord's name: its spellings, longest first, and what it does.
type Sign = (&'static [&'static str], fn(&mut Degrees));

/// The signs that come before the number. A word that starts with another stands before it.
const QUALITIES: &[Sign] = &[
    (&["major", "maj", "Maj", "MAJ", "M"], |chord| chord.seventh = 11),
    (&["Δ", "∆", "△", "^"], |chord| (chord.seventh, chord.others) = (11, 1 << 11)),
    (&["minor", "min", "Min", "mi", "m", "-"], |chord| chord.third = Some(3)),
    (&["dim", "°", "º", "o"], |chord| (chord.third, chord.fifth, chord.seventh) = (Some(3), Some(6), 9)),
    (&["ø", "Ø", "h"], |chord| (chord.third, chord.fifth, chord.others) = (Some(3), Some(6), 1 << 10)),
    (&["aug", "+"], |chord| chord.fifth = Some(8)),
    (&["dom"], |_| {}),
];

const NUMBERS: &[Sign] = &[
    (&["6/9", "69"], |chord| (chord.ninth, chord.others) = (Some(2), 1 << 9)),
    // The eleventh clashes with a major third, so a thirteenth leaves it out.
    (&["13"], |chord| (chord.ninth, chord.others) = (Some(2), 1 << chord.seventh | 1 << 9)),
    (&["11"], |chord| (chord.ninth, chord.others) = (Some(2), 1 << chord.seventh | 1 << 5)),
    (&["9"], |chord| (chord.ninth, chord.others) = (Some(2), 1 << chord.seventh)),
    (&["7"], |chord| chord.others = 1 << chord.seventh),
    (&["6"], |chord| chord.others = 1 << 9),
    (&["5"], |chord| chord.third = chord.third.filter(|_| chord.fifth != Some(7))),
    (&["2"], |chord| chord.ninth = Some(2)),
];

const CHANGES: &[Sign] = &[
    (&["sus2"], |chord| chord.third = Some(2)),
    (&["sus4", "sus"], |chord| chord.third = Some(5)),
    (&["add9", "add2"], |chord| chord.others |= 1 << 2),
    (&["add11", "add4"], |chord| chord.others |= 1 << 5),
    (&["add13", "add6"], |chord| chord.others |= 1 << 9),
    (&["b13", "b6"], |chord| chord.others = chord.others & !(1 << 9) | 1 << 8),
    (&["#11", "#4"], |chord| chord.others = chord.others & !(1 << 5) | 1 << 6),
    (&["b9", "-9"], |chord| (chord.ninth, chord.others) = (None, chord.others | 1 << 1)),
    (&["#9", "+9"], |chord| (chord.ninth, chord.others) = (None, chord.others | 1 << 3)),
    (&["b5", "-5"], |chord| chord.fifth = Some(6)),
    (&["#5", "+5", "aug", "+"], |chord| chord.fifth = Some(8)),
    (&["alt"], |chord| (chord.fifth, chord.ninth, chord.others) = (Some(8), Some(3), 1 << 10)),
    (&["no3", "omit3"], |chord| chord.third = None),
    (&["no5", "omit5"], |chord| chord.fifth = None),
];

impl Degrees {
    /// Applies the sign that the text starts with, and takes it off. False if there is none.
    fn take(&mut self, signs: &[Sign], text: &mut &str) -> bool {
        let mut spellings = signs.iter().flat_map(|(words, change)| words.iter().map(move |word| (word, change)));
        let Some((word, change)) = spellings.find(|(word, _)| text.starts_with(**word)) else { return false };
        change(self);
        *text = &text[word.len()..];
        true
    }
}

impl FromStr for Chord {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let refuse = |why: &str| format!("there is no chord {name:?}: {why}");
        let pitch_class = |text| letter(text, "#", "b").map(|(semitones, rest)| (semitones.rem_euclid(12) as u8, rest));
        // Tidal writes `c'maj7`.
        let plain = name.trim().replace('♯', "#").replace('♭', "b").replace(['(', ')', '\'', ':'], "");
        let (root, mut rest) = pitch_class(&plain).ok_or_else(|| refuse("it starts with a letter from A to G"))?;
        let mut degrees = Degrees { third: Some(4), fifth: Some(7), seventh: 10, ninth: None, others: 0 };
        while !rest.starts_with("omit") && degrees.take(QUALITIES, &mut rest) {}
        degrees.take(NUMBERS, &mut rest);
        while degrees.take(CHANGES, &mut rest) {}
        let bass = match rest.strip_prefix('/').map(pitch_class) {
            Some(Some((bass, ""))) => Some(bass),
            Some(_) => return Err(refuse("its bass is a letter from A to G, as in C/E")),
            None if rest.is_empty() => None,
            None => return Err(refuse("write it as in C, Cm, C7, Cmaj7, Cm7b5, Cdim7, Csus4, Cadd9, C13 or C7#9")),
        };
        let Degrees { third, fifth, ninth, others, .. } = degrees;
        let tones = [third, fifth, ninth].into_iter().flatten().fold(1 | others, |tones, tone| tones | 1 << tone);
        Ok(Self { root, bass, tones })
    }
}
