//! Notes for the host. Each note-on gets its own note-off, because a note stays in the list until that has gone.

use super::controllers::ControllerOut;
use super::sender::Sender;
use crate::clock::{Clock, GRACE, frame_of};
use crate::host::Midi;
use crate::reserved::Reserved;
use crate::state::state;
use crate::units::Beats;

/// Notes that are sounding or waiting for their time. More are not sent.
const NOTES: usize = 1024;
const HELD: u64 = u64::MAX;
/// A locate into a note sends it late only if it is at least twice this long, and has this much left.
const WORTH_CHASING: Beats = Beats(1.0);

/// When a note begins and ends, in frames.
#[derive(Clone, Copy, Debug)]
pub(super) struct NoteTimes {
    /// The played beat that it belongs on, if it is on the grid.
    pub played: Option<Beats>,
    pub on: u64,
    pub off: u64,
}

#[derive(Clone, Copy, Debug)]
struct Note {
    sender: Sender,
    channel: u8,
    key: u8,
    velocity: f32,
    times: NoteTimes,
    sounding: bool,
}

impl Note {
    /// When its next message is due. Note-offs go before the note-ons of the same frame.
    fn due(&self) -> (u64, bool) {
        (if self.sounding { self.times.off } else { self.times.on }, !self.sounding)
    }
}

#[derive(Clone)]
pub(super) struct MidiOut {
    notes: Reserved<Note>,
    pub controllers: ControllerOut,
    /// The seeks and loop wraps that it knows of.
    jumps: u32,
}

// A note that sounds outlives a reset, until its note-off has gone.
state!(MidiOut { notes: nested + no_reset, controllers: nested + no_reset, jumps: value }, before_reset: Self::end_all);

impl MidiOut {
    pub fn new() -> Self {
        Self { notes: Reserved::new(NOTES), controllers: ControllerOut::new(), jumps: 0 }
    }

    /// Keeps the notes that were played early on their beats through a change of tempo, and ends those that sound at a
    /// seek or a loop wrap, as a DAW's own notes do. A continuous voice sounds on, and so does its note.
    pub fn follow(&mut self, clock: &Clock) {
        for Note { times, .. } in self.notes.iter_mut().filter(|note| !note.sounding) {
            if let Some(played) = times.played {
                let on = frame_of(clock.time_of(played)).max(clock.frame());
                (times.on, times.off) = (on, on + times.off.saturating_sub(times.on));
            }
        }
        self.controllers.follow(clock);
        if std::mem::replace(&mut self.jumps, clock.jumps()) != clock.jumps() {
            self.end_where(|note| note.sounding && note.times.off != HELD);
        }
    }

    /// Of the notes that sound unknown to the host, sends those that are long or have only just begun, and drops the rest.
    pub fn chase(&mut self, clock: &Clock) {
        self.chase_unless(clock, |_| false);
    }

    /// The same in the place of `old`, whose notes end unless they sound here too. After a jump only a continuous voice's
    /// note is the same note.
    pub fn go_on_from(&mut self, old: &mut Self, jumped: bool, clock: &Clock) {
        old.notes.retain(|note| note.sounding);
        self.chase_unless(clock, |note| {
            let same = |other: &Note| {
                (other.channel, other.key) == (note.channel, note.key)
                    && (!jumped || other.times.off.min(note.times.off) == HELD)
            };
            old.notes.iter().position(same).map(|index| old.notes.remove(index)).is_some()
        });
        old.end_all();
        self.controllers.take_pedals(&mut old.controllers);
        self.notes.truncate(NOTES - old.notes.len());
        self.notes.append(&mut old.notes);
    }

    fn chase_unless(&mut self, clock: &Clock, mut host_has: impl FnMut(&Note) -> bool) {
        let (now, long) = (clock.frame(), clock.frames_in(WORTH_CHASING).0 as u64);
        self.jumps = clock.jumps();
        self.controllers.chase(now);
        self.notes.retain_mut(|note| {
            if !note.sounding || host_has(note) {
                return true;
            }
            let NoteTimes { on, off, .. } = note.times;
            (note.sounding, note.times) = (false, NoteTimes { played: None, on: now, off });
            let just_begun = now <= on + clock.frames_of(GRACE).0 as u64;
            off > now && (just_begun || off - now >= long && off - on >= 2 * long)
        });
    }

    pub fn end_all(&mut self) {
        self.end(|_| true);
    }

    pub fn play(&mut self, sender: Sender, channel: u8, note: f64, gain: f64, times: NoteTimes) {
        if let Some((key, velocity)) =
            Midi::key_of(note).zip(Midi::velocity_of(gain)).filter(|_| self.notes.len() < NOTES)
        {
            self.notes.push(Note { sender, channel, key, velocity, times, sounding: false });
        }
    }

    /// Makes these the notes that a continuous voice holds.
    #[inline]
    pub fn hold(&mut self, sender: Sender, channel: u8, notes: &[f64], gain: f64, now: u64) {
        let notes = if gain > 0.0 { notes } else { &[] };
        let held = |note: &Note| note.sender == sender && note.times.off == HELD;
        let is = |note: &Note, wanted: &f64| note.channel == channel && Some(note.key) == Midi::key_of(*wanted);
        for note in self.notes.iter_mut().filter(|note| held(note) && !notes.iter().any(|wanted| is(note, wanted))) {
            note.times.off = now;
        }
        for wanted in notes {
            // Waiting for another sender's note to end keeps two voices from taking one key back and forth.
            if !self.notes.iter().any(|note| is(note, wanted) && note.times.off > now) {
                self.play(sender, channel, *wanted, gain, NoteTimes { played: None, on: now, off: HELD });
            }
        }
    }

    /// Ends the notes that a continuous voice holds.
    pub fn let_go(&mut self, sender: Sender, now: u64) {
        self.hold(sender, 0, &[], 0.0, now);
    }

    /// Ends the notes of some slots, and forgets those that have not begun.
    pub fn end(&mut self, slots: impl Fn(usize) -> bool) {
        self.notes.retain(|note| note.sounding || !slots(note.sender.slot));
        self.end_where(|note| slots(note.sender.slot));
        self.controllers.end(slots);
    }

    /// Ends what some slots sound or hold. Steps that were played early still go out, so that none is lost.
    pub fn end_begun(&mut self, slots: impl Fn(usize) -> bool) {
        self.end_where(|note| (note.sounding || note.times.off == HELD) && slots(note.sender.slot));
        self.controllers.lift_pedals(slots);
    }

    fn end_where(&mut self, ends: impl Fn(&Note) -> bool) {
        self.notes.iter_mut().filter(|note| ends(note)).for_each(|note| note.times.off = 0);
    }

    /// Sends what is due in these frames, in order. What is overdue goes on the first of them.
    pub fn send(&mut self, frames: std::ops::Range<u64>, mut send: impl FnMut(u64, Sender, Midi)) {
        let mut now = frames.start;
        while let Some(next) = (0..self.notes.len()).min_by_key(|index| self.notes[*index].due()) {
            let Note { sender, channel, key, velocity, sounding, .. } = self.notes[next];
            now = now.max(self.notes[next].due().0);
            if now >= frames.end {
                break;
            }
            // On one frame, a controller goes after the notes that end and before those that begin.
            self.controllers.send(frames.start..now + u64::from(!sounding), &mut send);
            let on_this_key = |other: &Note| other.sounding && (other.channel, other.key) == (channel, key);
            if let Some(ending) = if sounding { Some(next) } else { self.notes.iter().position(on_this_key) } {
                send(now, self.notes.remove(ending).sender, Midi::NoteOff { channel, note: key });
            } else {
                self.notes[next].sounding = true;
                send(now, sender, Midi::NoteOn { channel, note: key, velocity });
            }
        }
        self.controllers.send(frames, &mut send);
    }
}
