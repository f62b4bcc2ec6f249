//! Gathers the notes of a render, as a track for each agent.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::write::{self, SLOWEST_TEMPO, TICKS, TrackWriter};
use crate::engine::{Event, EventKind};
use crate::export::Metre;
use crate::host::{Controls, Midi};
use crate::scene::Scene;

/// A note from before the stretch is in it if it is twice this long and has this much left, as with a host's locate.
const WORTH_CHASING: i64 = TICKS as i64;

/// A note is cut to this, or to the length of the stretch if that is more.
const LONGEST_NOTE: i64 = 1024 * TICKS as i64;

/// General MIDI keeps this channel for drums.
const DRUM_CHANNEL: u8 = 9;

/// Its times are in frames, and later in ticks.
#[derive(Clone, Copy)]
struct Note {
    on: i64,
    /// `None` while it is held.
    off: Option<i64>,
    channel: u8,
    key: u8,
    velocity: f32,
    /// The key of the MIDI input that struck it.
    struck_by: Option<u8>,
}

#[derive(Default)]
struct Track {
    name: String,
    is_muted: bool,
    /// The notes of its hits, on the grid.
    hits: Vec<Note>,
    /// What it sent to the host. Only this has the notes of continuous voices, and controllers.
    sent: Vec<(i64, Midi)>,
}

/// What the agents have played.
pub(in crate::export) struct Transcript {
    tracks: Vec<Track>,
}

impl Transcript {
    pub fn new(scene: &Scene, controls: &Controls) -> Self {
        let tracks = scene.agents.iter().map(|agent| Track {
            name: agent.name.clone(),
            is_muted: controls.muted[agent.slot],
            ..Track::default()
        });
        Self { tracks: tracks.collect() }
    }

    /// `frame` counts from the start of the stretch.
    pub fn add(&mut self, frame: i64, event: &Event<'_>) {
        let Some(track) = self.tracks.iter_mut().find(|track| track.name == event.agent && !track.is_muted) else {
            return;
        };
        match event.kind {
            EventKind::Note { audible, gain, length, channel, early, key: struck_by, .. } => {
                let on = frame + early as i64;
                let off = length.map(|length| on.saturating_add_unsigned(length));
                let played = Midi::key_of(audible).zip(Midi::velocity_of(gain));
                track.hits.extend(played.map(|(key, velocity)| Note { on, off, channel, key, velocity, struck_by }));
            }
            EventKind::Midi(midi) => track.sent.push((frame, midi)),
            _ => {}
        }
    }

    /// Notes with no channel of their own come on the first. Each agent's get one that is free, so that two agents on one
    /// key do not end each other's notes when the file is played.
    fn share_out_channels(&mut self) {
        let is_loose = |note: &Note| note.channel == 0 && note.struck_by.is_none();
        let mut taken = HashSet::from([DRUM_CHANNEL]);
        let mut loose = Vec::new();
        for track in &mut self.tracks {
            let sent = paired(&track.sent);
            taken.extend(track.hits.iter().filter(|note| !is_loose(note)).chain(&sent).map(|note| note.channel));
            // An agent that sends on the first channel has asked for it.
            if track.hits.iter().any(is_loose) && !sent.iter().any(is_loose) {
                loose.push(track);
            }
        }
        for (track, channel) in loose.into_iter().zip((0..16).filter(|channel| !taken.contains(channel)).cycle()) {
            track.hits.iter_mut().filter(|note| is_loose(note)).for_each(|note| note.channel = channel);
        }
    }

    /// The MIDI file of a stretch of so many seconds, into which `input` was played.
    pub fn into_file(
        mut self,
        input: &[(i64, Midi)],
        tempo: f64,
        metre: Metre,
        seconds: f64,
        sample_rate: u32,
    ) -> Vec<u8> {
        self.share_out_channels();
        let tempo = tempo.max(SLOWEST_TEMPO);
        let ticks_in = |seconds: f64| (seconds * tempo / 60.0 * f64::from(TICKS)).round() as i64;
        let tick = |frame: i64| ticks_in(frame as f64 / f64::from(sample_rate));
        let (end, mut presses) = (ticks_in(seconds), HashMap::<_, Vec<_>>::new());
        for press in paired(input) {
            presses.entry((press.channel, press.key)).or_default().push(press);
        }
        let mut tracks = vec![TrackWriter::conductor(tempo, metre)];
        for track in self.tracks {
            let is_played = track.hits.iter().any(|note| note.struck_by.is_some());
            let controls = track.sent.iter().chain(input.iter().filter(|_| is_played));
            let mut messages = controls_within(controls.map(|(frame, midi)| (tick(*frame), *midi)), end);
            let notes = track.notes(&presses).into_iter();
            let notes = notes.map(|note| Note { on: tick(note.on), off: note.off.map(tick), ..note });
            messages.extend(notes_within(notes, end));
            // On one tick, notes end before a controller moves, and begin after it.
            messages.sort_by_key(|(tick, midi)| (*tick, rank(*midi)));
            let mut writer = TrackWriter::named(&track.name);
            messages.into_iter().for_each(|(tick, midi)| writer.message(tick as u64, midi));
            tracks.push(writer);
        }
        write::file(tracks, end as u64)
    }
}

impl Track {
    /// `presses` has the input's notes in order, by channel and key.
    fn notes(&self, presses: &HashMap<(u8, u8), Vec<Note>>) -> Vec<Note> {
        let as_pressed = |note: &Note| {
            let presses = presses.get(&(note.channel, note.struck_by?))?;
            let press = presses[..presses.partition_point(|press| press.on <= note.on)].last()?;
            Some(Note { off: press.off, velocity: press.velocity, ..*note })
        };
        let mut notes = Vec::from_iter(self.hits.iter().map(|note| as_pressed(note).unwrap_or(*note)));
        let of_hits = HashSet::<_>::from_iter(notes.iter().map(|note| (note.on, note.channel, note.key)));
        notes.extend(
            paired(&self.sent).into_iter().filter(|note| !of_hits.contains(&(note.on, note.channel, note.key))),
        );
        notes
    }
}

fn rank(midi: Midi) -> u8 {
    match midi {
        Midi::NoteOff { .. } => 0,
        Midi::NoteOn { .. } => 2,
        Midi::Expression { .. } => 3,
        _ => 1,
    }
}

/// The notes among some messages, in order.
fn paired(messages: &[(i64, Midi)]) -> Vec<Note> {
    let (mut notes, mut held) = (Vec::<Note>::new(), HashMap::<_, Vec<usize>>::new());
    for &(frame, midi) in messages {
        match midi {
            Midi::NoteOn { channel, note: key, velocity } => {
                held.entry((channel, key)).or_default().push(notes.len());
                notes.push(Note { on: frame, off: None, channel, key, velocity, struck_by: None });
            }
            Midi::NoteOff { channel, note } => {
                held.remove(&(channel, note)).into_iter().flatten().for_each(|index| notes[index].off = Some(frame));
            }
            _ => {}
        }
    }
    notes
}

/// All but the notes, up to the tick `end`. A controller that moved before the stretch begins it with its last value.
fn controls_within(messages: impl Iterator<Item = (i64, Midi)>, end: i64) -> Vec<(i64, Midi)> {
    let (mut before, mut within) = (BTreeMap::new(), Vec::new());
    for (tick, midi) in messages {
        match midi {
            Midi::NoteOn { .. } | Midi::NoteOff { .. } => {}
            Midi::Control { channel, number, .. } if tick < 0 => _ = before.insert((channel, number), (0, midi)),
            _ => within.extend((0..=end).contains(&tick).then_some((tick, midi))),
        }
    }
    before.into_values().chain(within).collect()
}

/// The messages of the notes that begin before the tick `end`.
fn notes_within(notes: impl Iterator<Item = Note>, end: i64) -> Vec<(i64, Midi)> {
    let belongs = |(note, off): &(Note, i64)| {
        (0..end).contains(&note.on) || note.on < 0 && *off >= WORTH_CHASING && off - note.on >= 2 * WORTH_CHASING
    };
    let mut notes = Vec::from_iter(notes.map(|note| (note, note.off.unwrap_or(end))).filter(belongs));
    notes.sort_by_key(|(note, _)| (note.channel, note.key, note.on));
    let mut messages = Vec::new();
    for on_one_key in notes.chunk_by(|(a, _), (b, _)| (a.channel, a.key) == (b.channel, b.key)) {
        for &(Note { on, channel, key: note, velocity, .. }, off) in on_one_key {
            // A key sounds one note at a time, so the next one on it ends this one.
            let on = on.max(0);
            let next = on_one_key.get(on_one_key.partition_point(|(other, _)| other.on <= on));
            let off = off.min(next.map_or(on + LONGEST_NOTE.max(end), |(next, _)| next.on)).max(on + 1);
            messages.extend([(on, Midi::NoteOn { channel, note, velocity }), (off, Midi::NoteOff { channel, note })]);
        }
    }
    messages
}
