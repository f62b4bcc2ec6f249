//! Writes a Standard MIDI File of type 1.

use super::message::encode;
use crate::export::Metre;
use crate::host::Midi;

/// Ticks to the beat. It divides by 3 and 5, so tuplets lie exactly on it.
pub(super) const TICKS: u16 = 960;
/// A file counts the microseconds of a beat in 24 bits.
pub(super) const SLOWEST_TEMPO: f64 = 4.0;
const LONGEST_DELTA: u64 = (1 << 28) - 1;

const TEXT: u8 = 0x01;
const TRACK_NAME: u8 = 0x03;
const END_OF_TRACK: u8 = 0x2f;
const TEMPO: u8 = 0x51;
const TIME_SIGNATURE: u8 = 0x58;

/// One track's bytes. Its events must come in order.
#[derive(Default)]
pub(super) struct TrackWriter {
    bytes: Vec<u8>,
    tick: u64,
}

impl TrackWriter {
    /// The first track of a file, which has the tempo and the metre.
    pub fn conductor(tempo: f64, metre: Metre) -> Self {
        let mut track = Self::default();
        // A click on each of the metre's units, in MIDI clocks, and eight 32nd notes to the beat.
        track.meta(0, TIME_SIGNATURE, &[metre.count, metre.unit.ilog2() as u8, 96 / metre.unit, 8]);
        track.meta(0, TEMPO, &((60e6 / tempo).round() as u32).to_be_bytes()[1..]);
        track
    }

    pub fn named(name: &str) -> Self {
        let mut track = Self::default();
        track.meta(0, TRACK_NAME, name.as_bytes());
        track
    }

    pub fn message(&mut self, tick: u64, midi: Midi) {
        let mut bytes = Vec::new();
        if encode(midi, &mut bytes) {
            self.wait_until(tick);
            self.bytes.extend(bytes);
        }
    }

    fn meta(&mut self, tick: u64, kind: u8, body: &[u8]) {
        self.wait_until(tick);
        self.bytes.extend([0xff, kind]);
        self.quantity(body.len() as u64);
        self.bytes.extend(body);
    }

    fn wait_until(&mut self, tick: u64) {
        while tick - self.tick > LONGEST_DELTA {
            self.meta(self.tick + LONGEST_DELTA, TEXT, &[]);
        }
        self.quantity(tick - self.tick);
        self.tick = tick;
    }

    fn quantity(&mut self, number: u64) {
        let higher = [21, 14, 7].into_iter().filter(|shift| number >> shift > 0);
        self.bytes.extend(higher.map(|shift| (number >> shift) as u8 | 0x80).chain([number as u8 & 0x7f]));
    }
}

/// Every track lasts at least until the tick `end`, so that a host makes a clip of whole bars.
pub(super) fn file(tracks: Vec<TrackWriter>, end: u64) -> Vec<u8> {
    let chunk = |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_be_bytes(), body].concat();
    let mut bytes = chunk(b"MThd", [1, tracks.len() as u16, TICKS].map(u16::to_be_bytes).as_flattened());
    for mut track in tracks {
        track.meta(end.max(track.tick), END_OF_TRACK, &[]);
        bytes.extend(chunk(b"MTrk", &track.bytes));
    }
    bytes
}
