//! Note names.

/// The octave of a name that has none, as in Strudel.
const USUAL_OCTAVE: i32 = 3;

/// The frequency of a MIDI note.
pub fn hertz(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

/// The semitones above C of the letter that starts a text, with its sharps or flats, and the rest of the text.
pub(super) fn letter<'a>(text: &'a str, sharps: &str, flats: &str) -> Option<(i32, &'a str)> {
    let (letter, mut rest) = text.split_at_checked(1)?;
    let letter = letter.chars().next().filter(char::is_ascii_alphabetic)?.to_ascii_lowercase();
    let mut semitones = "c.d.ef.g.a.b".find(letter)? as i32;
    for _ in 0..2 {
        if let Some(after) = rest.strip_prefix(|sign| sharps.contains(sign)) {
            (semitones, rest) = (semitones + 1, after);
        } else if let Some(after) = rest.strip_prefix(|sign| flats.contains(sign)) {
            (semitones, rest) = (semitones - 1, after);
        }
    }
    Some((semitones, rest))
}

/// The MIDI note of a name such as `c4` (60), `F#2`, `eb` or Tidal's `cs4` and `ef4`.
pub fn note_named(name: &str) -> Option<f64> {
    let (semitones, octave) = letter(name, "#s♯", "bf♭")?;
    let octave = if octave.is_empty() { USUAL_OCTAVE } else { octave.parse().ok()? };
    (-1..=10).contains(&octave).then(|| f64::from(12 * (octave + 1) + semitones))
}
