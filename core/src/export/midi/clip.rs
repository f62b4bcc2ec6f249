//! MIDI to play into a scene.

use std::collections::BTreeSet;
use std::path::Path;

use super::read;
use crate::host::Midi;
use crate::scene::read_capped;

/// Some hours of a dense performance.
const MOST_BYTES: usize = 16 << 20;
/// The sustain and the sostenuto pedal.
const PEDALS: [u8; 2] = [64, 66];

/// Messages in order, each with its time in seconds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clip(pub Vec<(f64, Midi)>);

impl Clip {
    /// From a MIDI file of type 0 or 1, timed by the file's own tempo.
    pub fn read(path: &Path) -> Result<Self, String> {
        let messages =
            read_capped(path, MOST_BYTES).map_err(|error| error.to_string()).and_then(|bytes| read::messages(&bytes));
        messages.map(Self).map_err(|cause| format!("cannot read the MIDI file {}: {cause}", path.display()))
    }

    /// The messages before a stop, each with its frame. At the stop keys and pedals are let go, as a host does it.
    pub(in crate::export) fn up_to(&self, seconds: f64, sample_rate: u32) -> Vec<(i64, Midi)> {
        let frame = |seconds: f64| (seconds * f64::from(sample_rate)).round() as i64;
        let stop = frame(seconds);
        let all = self.0.iter().map(|(seconds, midi)| (frame(*seconds), *midi));
        let mut played = Vec::from_iter(all.take_while(|(frame, _)| *frame < stop));
        let (mut keys, mut pedals) = (BTreeSet::new(), BTreeSet::new());
        for (_, midi) in &played {
            match *midi {
                Midi::NoteOn { channel, note, .. } => keys.insert((channel, note)),
                Midi::NoteOff { channel, note } => keys.remove(&(channel, note)),
                Midi::Control { channel, number, value: 0.0 } => pedals.remove(&(channel, number)),
                Midi::Control { channel, number, .. } if PEDALS.contains(&number) => pedals.insert((channel, number)),
                _ => false,
            };
        }
        played.extend(keys.into_iter().map(|(channel, note)| (stop, Midi::NoteOff { channel, note })));
        played
            .extend(pedals.into_iter().map(|(channel, number)| (stop, Midi::Control { channel, number, value: 0.0 })));
        played
    }
}
