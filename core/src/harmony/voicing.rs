//! Puts the tones of each chord in the octaves that are nearest to the chord before.

use super::Chord;
use crate::limits::CHORD;

/// The MIDI note around which chords lie.
const CENTRE: f64 = 62.0;
/// How far the mean of a chord may stray from there. It is over the distance between two inversions of a triad, so
/// there is always a choice.
const REACH: f64 = 5.0;
/// A chord of this many tones has its root below the others, which in close position would be a cluster with it.
const EXTENDED: u32 = 5;

/// The MIDI notes of one hit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Notes {
    notes: [f64; CHORD],
    count: usize,
}

impl Notes {
    /// In the order in which they were added.
    pub fn as_slice(&self) -> &[f64] {
        &self.notes[..self.count]
    }

    /// Adds a note, unless there are [`CHORD`] already.
    pub fn push(&mut self, note: f64) {
        if let Some(place) = self.notes.get_mut(self.count) {
            *place = note;
            self.count += 1;
        }
    }
}

impl FromIterator<f64> for Notes {
    fn from_iter<I: IntoIterator<Item = f64>>(notes: I) -> Self {
        let mut all = Self::default();
        notes.into_iter().take(CHORD).for_each(|note| all.push(note));
        all
    }
}

/// Leads the voices through a progression, one chord after another.
#[derive(Clone, Copy, Debug, Default)]
pub struct VoiceLeading {
    /// The upper voices of the latest chord, from low to high.
    upper: Notes,
    bass: Option<u8>,
}

impl VoiceLeading {
    /// Moves to the inversion of a chord that takes the least motion. The first is the one nearest the centre.
    pub fn lead_to(&mut self, chord: Chord) {
        let is_extended = chord.tones.count_ones() >= EXTENDED;
        self.bass = chord.bass.or(is_extended.then_some(chord.root));
        let tones = chord.tones & !u16::from(is_extended && self.bass == Some(chord.root));
        let has = |note: &u8| tones >> ((note - chord.root) % 12) & 1 == 1;
        let inversions = (48..68).filter(has).map(|low| Notes::from_iter((low..low + 12).filter(has).map(f64::from)));
        let cost = |notes: &Notes| {
            let notes = notes.as_slice();
            let stray = (notes.iter().sum::<f64>() / notes.len() as f64 - CENTRE).abs();
            // Straying only breaks ties, until it is out of reach.
            motion(self.upper.as_slice(), notes) + stray * if stray > REACH { 100.0 } else { 0.01 }
        };
        let best = inversions.map(|notes| (cost(&notes), notes)).min_by(|a, b| a.0.total_cmp(&b.0));
        self.upper = best.map_or(self.upper, |(_, notes)| notes);
    }

    /// The notes of the latest chord, from low to high.
    pub fn notes(&self) -> Notes {
        let upper = self.upper.as_slice();
        // The bass is at least a minor third under the rest.
        let ceiling = upper.first().map_or(CENTRE, |lowest| lowest - 3.0).min(52.0);
        let bass = self.bass.map(|bass| ceiling - (ceiling - f64::from(bass)).rem_euclid(12.0));
        bass.into_iter().chain(upper.iter().copied()).collect()
    }
}

/// The semitones that the voices move in all. Between chords of different sizes, each note goes to the nearest.
fn motion(from: &[f64], to: &[f64]) -> f64 {
    let gaps = |a: &[f64], b: &[f64]| -> f64 {
        a.iter().filter_map(|note| b.iter().map(|other| (note - other).abs()).reduce(f64::min)).sum()
    };
    if from.len() == to.len() {
        from.iter().zip(to).map(|(from, to)| (from - to).abs()).sum()
    } else {
        (gaps(from, to) + gaps(to, from)) / 2.0
    }
}
